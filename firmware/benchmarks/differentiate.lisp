;;; Symbolic differentiation: the sixth derivative of a product, with no simplifying, and its
;;; value at a point. The product rule shares subexpressions, so the result is a large graph.

(defconstant +order+ 6)

;;; An expression is a number, the symbol x, or (OPERATOR a b) with + - or *.
(defun derivative (expression)
  (if-atom expression (if (eq expression 'x) 1 0)
    (dlet* (((operator a b) expression))
      (let* ((operator which (dup operator)))
        (if (eq which '*)
            (let* ((a a2 (dup a)) (b b2 (dup b)))
              (list '+ (list '* (derivative a) b) (list operator a2 (derivative b2))))
            (list operator (derivative a) (derivative b)))))))

(defun differentiate (expression times)
  (if-zerop times (progn (kill times) expression)
    (differentiate (derivative expression) (1- times))))

(defun value-at (expression x)
  (if-atom expression
    (if-numberp expression (progn (kill x) expression) (progn (kill expression) x))
    (dlet* (((operator a b) expression))
      (let* ((x x2 (dup x)) (a (value-at a x)) (b (value-at b x2)) (operator which (dup operator)))
        (cond ((eq which '*) (kill operator) (* a b))
              ((eq operator '+) (+ a b))
              (t (- a b)))))))

;;; (x^2 + 1) (x^3 - 2) (x^3 + x) is x^8 + 2x^6 + ..., whose sixth derivative is 8!/2 x^2 + 2 * 6!.
(defconstant +product+ '(* (* (+ (* x x) 1) (- (* x (* x x)) 2)) (+ (* x (* x x)) x)))

(defun work () (value-at (differentiate +product+ +order+) 3))

(defconstant +answer+ 182880)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
