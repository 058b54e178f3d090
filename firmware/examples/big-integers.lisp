;;; Integers never wrap: on overflow, the machine hands the instruction to the library.
;;;
;;; Up to 20! each multiplication is one instruction. From then on it is a routine, which writes the
;;; new product into the cells of the old one.

(defun factorial (n product)
  (if-zerop n (progn (kill n) product)
    (let* ((n factor (dup n)))
      (factorial (1- n) (* product factor)))))

(print (factorial 20 1))
(print (factorial 30 1))
(print (/ (factorial 30 1) (factorial 28 1)))
(print (float (factorial 30 1)))
(print (1- (ash 1 127)))
(print (isqrt (* 2 (expt 10 60))))
(list (length (prin1-to-string (factorial 1000 1))) 'digits 'in '1000!)
