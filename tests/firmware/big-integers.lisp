;;; For big_integers.c: reads A, B and a shift, and prints what every operation makes of them.

(defun float-sized (n) (< (abs n) #xffffff8000000000000000000000000))

(defun print-arithmetic (a b)
  (declare (%free))
  (print (list (+ a b) (- a b) (* a b) (- a) (abs a) (1+ a) (1- a))))

(defun print-divisions (a b)
  (declare (%free))
  (let* ((down over (floor a b)))
    (print (list (quotient a b) (rem a b) (mod a b) down over (/ (* a b) b)))))

(defun print-bits (a b shift)
  (declare (%free))
  (print (list (logand a b) (logior a b) (logxor a b) (lognot a) (ash a shift) (integer-length a))))

(defun print-tests (a b)
  (declare (%free))
  (let* ((less a b (l< a b)) (more a b (l> a b)) (same a b (l= a b))
         (at-most a b (l<= a b)) (at-least a b (l>= a b)))
    (print (list less more same at-most at-least (eql a b) (equal a b)
                 (minusp a) (plusp a) (zerop a) (evenp a) (oddp a))))
  (print (list (< (+ a 0) (+ b 0)) (> (+ a 0) (+ b 0)) (= (+ a 0) (+ b 0))
               (<= (+ a 0) (+ b 0)) (>= (+ a 0) (+ b 0)))))

(defun print-floats (a b)
  (declare (%free))
  (when (float-sized a)
    (print (list (fix (float a)) (< a (float a)) (= (float a) a) (fix (+ a 0.0))))
    (unless (zerop (rem a b))
      (print (%op payload (/ a b)))
      nil)))

(defun try-all ()
  (declare (%free))
  (let* ((a (read-integer)) (b (read-integer)) (shift (read-integer)))
    (when a
      (print-arithmetic a b)
      (print-divisions a b)
      (print-bits a b shift)
      (print-tests a b)
      (print-floats a b)
      (try-all))))

(try-all)
