;;; Functions of integers of any size.

(defun %check-integer (n)
  (declare (%free))
  (let* ((n small (%op is-integer n)) (n big (%op is-bignum n)))
    (if (or small big) n (%op trap-type n))))

(defun lognot (n) (- -1 (%check-integer n)))

;;; Each gives a quotient, rounded down or toward zero, and a remainder.
(defun floor (a b) (divmod a b))

(defun truncate (a b)
  (declare (%free))
  (let* ((a small (%op is-integer a)))
    (if small (values (quotient a b) (rem a b)) (%truncate a b))))

(defun gcd (a b) (%euclid (%check-integer a) (%check-integer b)))

(defun %euclid (a b)
  (declare (%free))
  (if (zerop b) (abs a) (%euclid b (rem a b))))

(defun lcm (a b)
  (declare (%free))
  (let* ((common (gcd a b)))
    (if (zerop common) 0 (abs (* (quotient a common) b)))))

;;; BASE is any number. A negative POWER divides, with the meaning that `/` has.
(defun expt (base power)
  (declare (%free))
  (let* ((base float (%op is-float base)) (one (if float 1.0 1)))
    (if (minusp (%check-integer power))
        (/ 1 (%multiply-powers one base (- power)))
        (%multiply-powers one base power))))

(defun %multiply-powers (product base power)
  (declare (%free))
  (let* ((product (if (oddp power) (* product base) product)))
    (if (<= power 1) product (%multiply-powers product (* base base) (ash power -1)))))

;;; The bits that N needs in two's complement, without its sign.
(defun integer-length (n)
  (let* ((n (%check-integer n)))
    (%count-bits (if-minusp n (- -1 n) n) 32 0)))

(defun %count-bits (n step count)
  (declare (%free))
  (if (zerop step) (+ count n)
    (let* ((above (ash n (- step))))
      (if (zerop above)
          (%count-bits n (ash step -1) count)
          (%count-bits above step (+ count step))))))

;;; Newton's method, from a power of two that is too large.
(defun isqrt (n)
  (declare (%free))
  (cond ((minusp (%check-integer n)) (%op trap-domain n))
        ((zerop n) n)
        (t (%refine-root n (ash 1 (ash (1+ (integer-length n)) -1))))))

(defun %refine-root (n root)
  (declare (%free))
  (let* ((next (ash (+ root (quotient n root)) -1)))
    (if (< next root) (%refine-root n next) root)))
