;;; Walks one list twice, so the first walk is over shared cells.

(defconstant +size+ 10)

(defun count-up (n items)
  (if-zerop n
      (progn (kill n) items)
      (let* ((n m (dup n))) (count-up (1- n) (cons m items)))))

(defun total (items sum)
  (if-null items
      (progn (kill items) sum)
      (dlet* (((item . items) items)) (total items (+ item sum)))))

(let* ((one other (dup (count-up +size+ nil))))
  (+ (total one 0) (total other 0)))
