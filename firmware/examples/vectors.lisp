;;; Vectors are values: changed in place while unshared, and copied once when they are shared.
;;;
;;; Of the five updates here, only the first one after the `dup` copies anything: the board and the
;;; one row that changes. `--stats` shows the two as heap.copies_on_write.

(defun empty-row () (make-vector 3 '-))

;;; The row is taken out, changed and put back, so it is never shared for the sake of the update.
(defun mark (board row column player)
  (let* ((row place (dup row))
         (cells board (vswap board row nil)))
    (vset board place (vset cells column player))))

(let* ((board (vector (empty-row) (empty-row) (empty-row)))
       (board (mark (mark (mark board 1 1 'x) 0 0 'o) 2 0 'x))
       (saved board (dup board))
       (board (mark (mark board 0 2 'o) 0 1 'x)))
  (print saved)
  (print board))

(values (vconcat (list-to-vector '(1 2)) (vector 3 4))
        (vector-to-list (subvector #(a b c d) 1 3))
        (vconcat "naïve " "café"))
