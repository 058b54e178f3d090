;;; Places: the order in which their parts are evaluated, and the ways to define one.

(defmacro show (&rest forms)
  `(progn ,@(mapcar (lambda (form) `(format t "~s~%" (multiple-value-list ,form))) forms)))

(defvar *trail* nil)
(defun step-to (x) (push x *trail*) x)
(defmacro traced (form) `(let ((*trail* nil)) (list (multiple-value-list ,form) (reverse *trail*))))

(let ((v (vector 'a 'b 'c 'd)) (x 1) (y 2) (z 3))
  (show (traced (psetf (aref v (step-to 0)) (step-to 'p) (aref v (step-to 1)) (step-to 'q)))
        (traced (rotatef (aref v (step-to 0)) (aref v (step-to 3))))
        (traced (setf (values (aref v (step-to 2)) x) (values (step-to 'r) 5)))
        (shiftf x y (incf x))
        (shiftf (values x y) (values y z) (values 8 9))
        (psetf (values x y) (floor 7 2) z x)
        (rotatef (values x y) (values y x))
        (rotatef)
        (multiple-value-setq () (floor 9 2))
        (list v x y z)))

(let ((v (vector 1 2)) (x 0))
  (symbol-macrolet ((cell (aref v (step-to 0))))
    (show (traced (psetq cell (step-to 5) x cell)) (list v x))))

(define-modify-macro scalef (&optional (factor 2)) *)
(let ((n 3) (set (list 1)))
  (show (scalef n (setq n 5)) (scalef n) (pushnew 2 set :test (progn (push 2 set) #'=))))

(defun pair-of (v) (values (aref v 0) (aref v 1)))
(defsetf pair-of (v) (a b) `(values (setf (aref ,v 0) ,a) (setf (aref ,v 1) ,b)))

(defmacro head-of (v) `(aref ,v 0))
(defsetf head-of (v &key (at 1)) (new) `(setf (aref ,v ,at) ,new))

(define-setf-expander doubled (place &environment environment)
  (multiple-value-bind (variables forms stores writer reader) (get-setf-expansion place environment)
    (let ((new (gensym)))
      (values variables forms (list new)
              `(let ((,(first stores) (/ ,new 2))) ,writer ,new)
              `(* 2 ,reader)))))

(let ((v (vector 1 2)) (n 0))
  (show (setf (pair-of v) (values 3 4))
        (setf (head-of v) 9)
        (traced (incf (doubled (aref v (step-to 0))) 4))
        (setf (mask-field (byte 2 1) n) 255)
        (list v n)))

(let ((v (vector 5)))
  (show (handler-bind ((type-error (lambda (c) (store-value (1- (type-error-datum c))))))
          (traced (ccase (aref v (step-to 0)) ((2 3) 'small))))
        (handler-case (etypecase 1 (symbol 0) (cons 1))
          (type-error (c) (type-error-expected-type c)))
        (case (/ 2 4) (1/2 'half))))

(show (destructuring-bind (&key a &aux (b a)) '(:z 1 :a 2 :allow-other-keys t) (list a b))
      (destructuring-bind (&whole (w . more) a &optional ((b c) '(1 2))) '(0) (list w more a b c))
      (handler-case (destructuring-bind (a &aux b) '(1 2) (list a b)) (error () 'too-long)))
