;;; Between floats and integers of any size. A float's payload is its IEEE 754 bits: a sign, eight
;;; bits of exponent and 23 of fraction.

(defconstant %sign-bit #x80000000)
(defconstant %hidden-bit #x800000)
(defconstant %two-to-24 16777216)
(defconstant %two-to-25 33554432)
(defconstant %two-to-50 1125899906842624)
(defconstant %bits-of-two-to-25 #x4c000000)
(defconstant %bits-of-infinity #x7f800000)

;;; Gives M and E, such that the magnitude of X is M * 2^E.
(defun %decode-float (x)
  (declare (%free))
  (let* ((exponent fraction (divmod (%op payload (abs x)) %hidden-bit)))
    (if (zerop exponent)
        (values fraction -149)
        (values (+ fraction %hidden-bit) (- exponent 150)))))

(defun %assist-fix (x)
  (declare (%free))
  (let* ((x big (%op is-bignum x)))
    (if big x
      (let* ((mantissa exponent (%decode-float x)))
        (%shift-left (if (minusp x) (- mantissa) mantissa) exponent)))))

(defun %assist-float (n) (%ratio-to-float n 1))

(defun %assist-sqrt (n)
  (declare (%free))
  (let* ((root (isqrt n)))
    (%round-to-float root (- n (* root root)) 1 0)))

(defun %ratio-to-float (a b)
  (declare (%free))
  (let* ((quotient remainder (divmod (abs a) (abs b)))
         (x (%round-to-float quotient remainder (abs b) 0)))
    (if (eq (minusp a) (minusp b)) x (- x))))

;;; The float nearest to (WHOLE + REMAINDER / DIVISOR) * 2^SCALE. It moves the point 25 bits at a
;;; time, until WHOLE has 25 to 50 bits or counts halves of the smallest float. Once bits have been
;;; shifted out of WHOLE, all that matters of REMAINDER is whether it is zero.
(defun %round-to-float (whole remainder divisor scale)
  (declare (%free))
  (cond ((> scale 128) (%op trap-overflow 'float))
        ((>= whole %two-to-50)
         (let* ((whole lost (divmod whole %two-to-25)))
           (%round-to-float whole (+ remainder lost) divisor (+ scale 25))))
        ((and (< whole %two-to-24) (> scale -150))
         (let* ((more remainder (divmod (* remainder %two-to-25) divisor)))
           (%round-to-float (+ (* whole %two-to-25) more) remainder divisor (- scale 25))))
        (t (%scaled-float (+ whole whole (if (zerop remainder) 0 1)) (1- scale)))))

;;; BITS * 2^SCALE, rounded once, by the float unit. Below 2^25 the result is subnormal, and a
;;; leading bit is lent to it so that it is rounded at the right place.
(defun %scaled-float (bits scale)
  (declare (%free))
  (let* ((pattern (if (< bits %two-to-25)
                      (- (%op payload (float (+ bits %two-to-25))) %bits-of-two-to-25)
                      (+ (%op payload (float bits)) (* scale %hidden-bit)))))
    (if (< pattern %bits-of-infinity) (%op as-float pattern) (%op trap-overflow 'float))))

;;; The fewest decimal digits that read back as X, which is positive, by the free-format method of
;;; Steele and White. Gives the digits and K, such that X is 0.DIGITS * 10^K.
;;;
;;; X is VALUE / UNIT, and any number from BELOW under it to ABOVE over it, in the same units, reads
;;; as X. If the mantissa is even the two ends do too: SLACK is then 1, so that < acts as <=.
(defun %float-digits (x)
  (declare (%free))
  (let* ((mantissa exponent (%decode-float x))
         (mantissa exponent (%normalize mantissa exponent))
         (gap (ash 1 (max exponent 0)))
         (below (if (= mantissa %hidden-bit) gap (* 2 gap))))
    (%find-point (* 4 mantissa gap) (ash 4 (max (- exponent) 0)) below (* 2 gap)
                 (if (evenp mantissa) 1 0) 0)))

;;; Like SBCL, this prints a subnormal float as if it had all 24 bits.
(defun %normalize (mantissa exponent)
  (declare (%free))
  (if (< mantissa %hidden-bit)
      (%normalize (* mantissa 2) (1- exponent))
      (values mantissa exponent)))

(defun %find-point (value unit below above slack k)
  (declare (%free))
  (cond ((< unit (+ value above slack))
         (%find-point value (* unit 10) below above slack (1+ k)))
        ((>= unit (+ (* (+ value above) 10) slack))
         (%find-point (* value 10) unit (* below 10) (* above 10) slack (1- k)))
        (t (values (%next-digits value unit below above slack) k))))

(defun %next-digits (value unit below above slack)
  (declare (%free))
  (let* ((digit value (divmod (* value 10) unit))
         (below (* below 10))
         (above (* above 10))
         (down (< value (+ below slack)))
         (up (< unit (+ value above slack))))
    (cond ((and down (or (not up) (< (* value 2) unit))) (list digit))
          (up (list (1+ digit)))
          (t (cons digit (%next-digits value unit below above slack))))))
