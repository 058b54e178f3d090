;;; Counts down from N in three ways: by name, by a function that is passed itself as in Baker's
;;; `ifact1`, and through the Y combinator.

(defun by-name (n) (if-zerop n n (by-name (1- n))))

(defun by-itself (n self)
  (if-zerop n (progn (kill self) n)
    (let* ((self again (dup self))) (funcall self (1- n) again))))

(defun apply-to-itself (f) (let* ((f copy (dup f))) (funcall f copy)))

(defun y (kernel)
  (apply-to-itself
   (lambda (self) (lambda (n) (funcall (funcall kernel (apply-to-itself self)) n)))))

(defun kernel (next) (lambda (n) (if-zerop n (progn (kill next) n) (funcall next (1- n)))))

(defun named (n) (by-name n))
(defun self-passing (n) (by-itself n #'by-itself))
(defun through-y (n) (funcall (y #'kernel) n))

;;; The first call brings the code into the cache.
(defun experiment (way n)
  (let* ((way again (dup way)))
    (funcall way 2)
    (begin-region)
    (funcall again n)))
