;;; Hash consing: equal trees become one tree, so 4,096 leaves need 12 cells and `eq` compares them.

;;; Gives a full binary tree, and the table of unique cells.
(defun grow (cells tree height)
  (if-zerop height (progn (kill height) (values tree cells))
    (let* ((left right (dup tree)) (tree cells (ucons cells left right)))
      (grow cells tree (1- height)))))

(let* ((one cells (grow (make-ucons-table) 'leaf 12))
       (other cells (grow cells 'leaf 12))
       (count cells (table-count cells)))
  (kill cells)
  (list 'same (eq one other) 'cells count))
