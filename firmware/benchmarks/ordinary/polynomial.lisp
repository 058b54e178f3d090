;;; (x + y + z + 1)^15 as a sparse polynomial, as in ../polynomial.lisp. Run it with --auto.

(defconstant +power+ 15)

;;; A polynomial is a list of terms, (monomial . coefficient), in falling order. A monomial holds
;;; the three exponents in a byte each, so multiplying monomials is adding them.
(defparameter *base* '((#x10000 . 1) (#x100 . 1) (1 . 1) (0 . 1)))

;;; SUM + FACTOR * SHIFT * TERMS.
(defun add-multiple (sum terms shift factor)
  (let ((done '()))
    (dolist (term terms (revappend done sum))
      (let ((monomial (+ (car term) shift)) (coefficient (* (cdr term) factor)))
        (loop while (and sum (> (caar sum) monomial)) do (push (pop sum) done))
        (when (and sum (= (caar sum) monomial)) (incf coefficient (cdr (pop sum))))
        (push (cons monomial coefficient) done)))))

(defun multiply (a b)
  (let ((sum '()))
    (dolist (term a sum)
      (setf sum (add-multiple sum b (car term) (cdr term))))))

(defun power (base n)
  (cond ((= n 1) base)
        ((oddp n) (multiply base (power base (1- n))))
        (t (let ((root (power base (ash n -1)))) (multiply root root)))))

;;; The number of terms, the largest coefficient and the sum of them all.
(defun work ()
  (loop for (nil . coefficient) in (power *base* +power+)
        count t into count
        maximize coefficient into largest
        sum coefficient into total
        finally (return (list count largest total))))

(defparameter *answer* '(816 15765750 1073741824))

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer *answer*))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
