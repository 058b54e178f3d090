;;; 1000!, divided back down to 1, as in ../big-factorial.lisp. Run it with --auto.

(defconstant +size+ 1000)

(defun factorial (n)
  (do ((factor n (1- factor)) (product 1 (* product factor)))
      ((zerop factor) product)))

;;; Divides by N, N - 1 and so on. Gives the last quotient and the sum of the remainders.
(defun divide-down (product n)
  (let ((remainders 0))
    (loop for divisor from n above 0
          do (multiple-value-bind (quotient remainder) (floor product divisor)
               (setf product quotient)
               (incf remainders remainder)))
    (values product remainders)))

(defun work ()
  (let ((product (factorial +size+)))
    (multiple-value-bind (one remainders) (divide-down product +size+)
      (list (mod product 1009) one remainders))))

(defparameter *answer* '(782 1 0))

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer *answer*))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
