;;; Builds a list, kills it at one stroke, and builds another from its cells.

(defun build (n items)
  (if-zerop n (progn (kill n) items)
    (build (1- n) (cons (list 'item) items))))

(defun experiment (n)
  (let* ((n m (dup n)))
    (kill (build n nil))
    (length (build m nil))))
