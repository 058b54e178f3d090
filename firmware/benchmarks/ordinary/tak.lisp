;;; Takeuchi's function, as in ../tak.lisp. Run it with --auto.

(defun tak (x y z)
  (if (< y x)
      (tak (tak (1- x) y z)
           (tak (1- y) z x)
           (tak (1- z) x y))
      z))

(defun work () (tak 18 12 6))

(defconstant +answer+ 7)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
