;;; A table of 10,000 elements dies, and its cells are then wanted for a list. If COLLIDE, all the
;;; elements have one hash; they are added without a search, which would take 50 million steps.

(defun fill (n collide table)
  (declare (%free))
  (if (zerop n) table
    (fill (1- n) collide (if collide (%op locator-add table 0 n t) (table-set table n t)))))

(defun build (n items)
  (if-zerop n (progn (kill n) items)
    (build (1- n) (cons 0 items))))

(defun experiment (collide)
  (kill (fill 10000 collide (make-table)))
  (length (build 30000 nil)))
