;;; The sixth derivative of a product, as in ../differentiate.lisp. Run it with --auto.

(defconstant +order+ 6)

;;; An expression is a number, the symbol x, or (OPERATOR a b) with + - or *.
(defun derivative (expression)
  (if (atom expression)
      (if (eq expression 'x) 1 0)
      (let ((operator (first expression)) (a (second expression)) (b (third expression)))
        (if (eq operator '*)
            `(+ (* ,(derivative a) ,b) (* ,a ,(derivative b)))
            (list operator (derivative a) (derivative b))))))

(defun differentiate (expression times)
  (dotimes (i times expression)
    (setf expression (derivative expression))))

(defun value-at (expression x)
  (if (atom expression)
      (if (numberp expression) expression x)
      (let ((a (value-at (second expression) x)) (b (value-at (third expression) x)))
        (case (first expression)
          (* (* a b))
          (+ (+ a b))
          (t (- a b))))))

(defparameter *product* '(* (* (+ (* x x) 1) (- (* x (* x x)) 2)) (+ (* x (* x x)) x)))

(defun work () (value-at (differentiate *product* +order+) 3))

(defconstant +answer+ 182880)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
