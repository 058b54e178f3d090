;;; Exponentials, logarithms and trigonometry. The machine has only single floats, so these work in
;;; fixed point, with 56 bits after the point, and round once at the end.

(defconstant %one 72057594037927936)
(defconstant %half-pi 113187804032455044)
(defconstant %log-2 49946518145322874)

;;; Half of pi with 184 bits after the point, for reducing large angles.
(defconstant %long-half-pi 38515813862747145629679947977008337678639552471074394009)

(defun %to-fixed (number)
  (cond ((and (floatp number) (< (abs number) 1.0e9)) (%fix (* number 7.2057594e16)))
        ((%ratiop number) (%fix (* number %one)))
        (t (ash (%fix number) 56))))

(%definline %from-fixed (fixed) (%divide (float fixed) 7.2057594e16))

;;; By halves, so that small operands need no big integer.
(defun %fixed* (a b)
  (let ((a-high (ash a -28)) (a-low (logand a #xfffffff))
        (b-high (ash b -28)) (b-low (logand b #xfffffff)))
    (+ (* a-high b-high) (ash (+ (* a-high b-low) (* a-low b-high)) -28))))

(defun %fixed/ (a b) (%quotient (ash a 56) b))
(%definline %float-quotient (a b) (float (%divide a b)))

(%definline %a-float (x) (if (floatp x) x (%wrong-type x 'float)))

(defun float-radix (float) (%a-float float) 2)
(defun float-digits (float) (%a-float float) 24)
(defun float-precision (float) (integer-length (values (integer-decode-float float))))

(defun integer-decode-float (float)
  (let* ((bits (%payload (%a-float float)))
         (exponent (logand (ash bits -23) 255))
         (fraction (logand bits #x7fffff)))
    (values (if (zerop exponent) fraction (+ fraction #x800000))
            (if (zerop (+ exponent fraction)) 0 (- (max exponent 1) 150))
            (if (>= bits #x80000000) -1 1))))

(defun decode-float (float)
  (multiple-value-bind (fraction exponent sign) (integer-decode-float float)
    (let ((bits (integer-length fraction)))
      (values (scale-float (float fraction) (- bits)) (if (zerop fraction) 0 (+ exponent bits))
              (float sign)))))

(defun float-sign (float &optional (magnitude 1.0))
  (* (nth-value 2 (integer-decode-float float)) (abs magnitude)))

(defun scale-float (float power)
  (cond ((or (zerop power) (zerop float)) float)
        ((plusp power) (scale-float (* float (ash 1 (min power 60))) (max (- power 60) 0)))
        (t (scale-float (%divide float (ash 1 (min (- power) 60))) (min (+ power 60) 0)))))

;;; The sine of the angle, after that many more quarter turns.
(defun %fixed-sine (angle quarters)
  (multiple-value-bind (turns rest)
      (if (< (abs angle) 32)
          (round (%to-fixed angle) %half-pi)
          (multiple-value-bind (turns rest) (round (ash (%to-fixed angle) 128) %long-half-pi)
            (values turns (ash rest -128))))
    (let* ((quadrant (mod (+ turns quarters) 4))
           (square (%fixed* rest rest))
           (sum (do ((term (if (evenp quadrant) rest %one)
                           (%quotient (%fixed* term square) (- (* n (1+ n)))))
                     (n (if (evenp quadrant) 2 1) (+ n 2))
                     (sum 0 (+ sum term)))
                    ((zerop term) sum))))
      (if (< quadrant 2) sum (- sum)))))

(%definline %tiny-p (number) (< (abs number) 1.0e-4))

(defun sin (angle) (if (%tiny-p angle) (float angle) (%from-fixed (%fixed-sine angle 0))))
(defun cos (angle) (%from-fixed (%fixed-sine angle 1)))

(defun tan (angle)
  (if (%tiny-p angle) (float angle) (%float-quotient (%fixed-sine angle 0) (%fixed-sine angle 1))))

;;; x + x^3/3 + x^5/5 ..., with `square` for x^2: negated, it gives the arc tangent.
(defun %odd-series (x square)
  (do ((power x (%fixed* power square)) (n 1 (+ n 2)) (sum 0 (+ sum (%quotient power n))))
      ((< (abs power) n) sum)))

;;; The angle of the point (x, y), whose coordinates are integers.
(defun %fixed-angle (y x)
  (cond ((minusp y) (- (%fixed-angle (- y) x)))
        ((minusp x) (- (* 2 %half-pi) (%fixed-angle y (- x))))
        ((zerop y) 0)
        ((> y x) (- %half-pi (%fixed-angle x y)))
        ((> (* 2 y) x) (- (ash %half-pi -1) (%fixed-angle (- x y) (+ x y))))
        (t (let ((slope (%fixed/ y x))) (%odd-series slope (- (%fixed* slope slope)))))))

;;; The number times 2^149, which is whole for any but a ratio.
(defun %whole (number)
  (if (floatp number)
      (multiple-value-bind (fraction exponent sign) (integer-decode-float number)
        (* sign (ash fraction (+ exponent 149))))
      (if (%ratiop number) (%fix (* number (ash 1 149))) (ash number 149))))

(defun atan (y &optional (x 1))
  (cond ((and (plusp x) (< (abs y) (* x 1.0e-4))) (%float-quotient y x))
        ((zerop y) (float-sign (float y) (if (minusp (float-sign (float x))) 3.1415927 0.0)))
        (t (%from-fixed (%fixed-angle (%whole y) (%whole x))))))

(defun phase (number) (if (minusp (if (floatp number) (float-sign number) number)) 3.1415927 0.0))

(defun %other-side (number)
  (if (> (abs number) 1)
      (%linear nil (%op trap-domain) number)
      (isqrt (- (* %one %one) (expt (%to-fixed number) 2)))))

(defun asin (number)
  (if (%tiny-p number)
      (float number)
      (%from-fixed (%fixed-angle (%to-fixed number) (%other-side number)))))

(defun acos (number) (%from-fixed (%fixed-angle (%other-side number) (%to-fixed number))))

;;; Gives m and k, with e^x = m * 2^k.
(defun %fixed-exp (x)
  (multiple-value-bind (power rest) (round x %log-2)
    (do ((term %one (%quotient (%fixed* term rest) n)) (n 1 (1+ n)) (sum 0 (+ sum term)))
        ((zerop term) (values sum (max -400 (min power 400)))))))

(defun %exp-to-float (x)
  (multiple-value-bind (fraction power) (%fixed-exp x) (scale-float (%from-fixed fraction) power)))

(defun exp (number) (%exp-to-float (%to-fixed number)))

(defun %fixed-log (number)
  (cond ((%ratiop number) (- (%fixed-log (numerator number)) (%fixed-log (denominator number))))
        ((plusp number) (%fixed-log-of-whole number))
        ((zerop number) (%divide 1 number))
        (t (%linear nil (%op trap-domain) number))))

;;; For an integer or a float.
(defun %fixed-log-of-whole (number)
  (multiple-value-bind (integer exponent)
      (if (floatp number) (integer-decode-float number) (values number 0))
    (let* ((bits (1- (integer-length (+ integer (ash integer -1)))))
           (fraction (ash integer (- 56 bits)))
           (x (%fixed/ (- fraction %one) (+ fraction %one))))
      (+ (* 2 (%odd-series x (%fixed* x x))) (* (+ exponent bits) %log-2)))))

(defun log (number &optional base)
  (cond ((null base) (%from-fixed (%fixed-log number)))
        ((zerop base) 0.0)
        (t (%float-quotient (%fixed-log number) (%fixed-log base)))))

(defun %float-power (base power)
  (cond ((zerop power) 1.0)
        ((eql power 2) (* base base))
        ((zerop base) (if (plusp power) 0.0 (%divide 1 base)))
        ((plusp base) (%exp-to-float (%fixed* (%fixed-log base) (%to-fixed power))))
        ((/= power (%fix power)) (%linear nil (%op trap-domain) base))
        (t (* (if (oddp (%fix power)) -1 1) (%float-power (- base) power)))))

;;; Gives e^x and e^-x in fixed point.
(defun %exponentials (number)
  (flet ((whole (x) (multiple-value-bind (fraction power) (%fixed-exp x) (ash fraction power))))
    (values (whole (%to-fixed number)) (whole (- (%to-fixed number))))))

(defun sinh (number)
  (multiple-value-bind (up down) (%exponentials number)
    (if (%tiny-p number) (float number) (%float-quotient (- up down) (* 2 %one)))))

(defun cosh (number)
  (multiple-value-bind (up down) (%exponentials number) (%float-quotient (+ up down) (* 2 %one))))

(defun tanh (number)
  (multiple-value-bind (up down) (%exponentials number)
    (if (%tiny-p number) (float number) (%float-quotient (- up down) (+ up down)))))

;;; The logarithm of x + sqrt(x^2 + offset).
(defun %hyperbolic-angle (number offset)
  (let ((x (%to-fixed number)))
    (%from-fixed (- (%fixed-log (+ x (isqrt (+ (* x x) (* offset %one %one))))) (* 56 %log-2)))))

(defun asinh (number)
  (cond ((%tiny-p number) (float number))
        ((minusp number) (- (asinh (- number))))
        (t (%hyperbolic-angle number 1))))

(defun acosh (number)
  (cond ((< number 1) (%linear nil (%op trap-domain) number))
        ((= number 1) 0.0)
        (t (%hyperbolic-angle number -1))))

(defun atanh (number)
  (if (%tiny-p number)
      (float number)
      (let ((x (%to-fixed number)))
        (%from-fixed (ash (- (%fixed-log (+ %one x)) (%fixed-log (- %one x))) -1)))))
