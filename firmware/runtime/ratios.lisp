;;; Ratios, for Common Lisp; Linear Lisp's own `/` never makes one.
;;;
;;; A ratio has the type of a big integer, so every instruction hands it to an assist. It is a
;;; vector of three: a sign, 1 or -1, as a big integer has; a numerator; and a denominator above 1
;;; that has no factor in common with it. In a program that can make ratios, --auto puts each
;;; %rational-MNEMONIC of this file in the place of the assist of that name.

;;; Until the first ratio is made, the assists need not look for one.
(defconstant %ratios-exist nil)

(defun %expect-ratios () (%op set-global %ratios-exist t))

;;; Gives X, and whether it is a ratio.
(defun %is-ratio (x)
  (let* ((x big (%op is-bignum x)))
    (if big
        (let* ((length x (vlength (%op as-vector x)))) (values (%op as-bignum x) (eq length 3)))
        (values x nil))))

(defun %search-for-ratio (a b)
  (let* ((a ratio (%is-ratio a)))
    (if ratio (values a b t)
      (let* ((b ratio (%is-ratio b))) (values a b ratio)))))

(defun %either-is-ratio (a b)
  (if (%op global %ratios-exist) (%search-for-ratio a b) (values a b nil)))

;;; The numerator and the denominator of a ratio or an integer.
(defun %terms (x)
  (declare (%free))
  (let* ((x ratio (%is-ratio x)))
    (if ratio
        (let* ((sign above below (%op spread3 (%op as-vector x)))) (values above below))
        (values (%check-integer x) 1))))

(defun %numerator (x) (let* ((above below (%terms x))) (kill below) above))
(defun %denominator (x) (let* ((above below (%terms x))) (kill above) below))

;;; The terms have no common factor, and BELOW is positive.
(defun %from-terms (above below)
  (declare (%free))
  (if (eq below 1) above
    (progn (%expect-ratios) (%op as-bignum (vector (if (minusp above) -1 1) above below)))))

;;; Sums and products cancel before they multiply, as in Knuth's section 4.5.1, so that Euclid's
;;; algorithm gets the smallest numbers that it can.

(defun %add-rationals (x y)
  (declare (%free))
  (let* ((a b (%terms x))
         (c d (%terms y))
         (common (%euclid b d))
         (b (quotient b common))
         (sum (+ (* a (quotient d common)) (* c b)))
         (left (%euclid sum common)))
    (%from-terms (quotient sum left) (* b (quotient d left)))))

;;; A/B times C/D, where only D may be negative.
(defun %multiply-terms (a b c d)
  (declare (%free))
  (let* ((outer (if (minusp d) (- (%euclid a d)) (%euclid a d))) (inner (%euclid c b)))
    (%from-terms (* (quotient a outer) (quotient c inner))
                 (* (quotient b inner) (quotient d outer)))))

(defun %divide-rationals (x y)
  (declare (%free))
  (let* ((a b (%terms x)) (c d (%terms y)))
    (if (zerop c) (%op trap-division a) (%multiply-terms a b d c))))

;;; Two integers that are to each other as X and Y are.
(defun %cross-products (x y)
  (let* ((a b (%terms x)) (c d (%terms y))) (values (* a d) (* c b))))

;;; The assists. A ratio that meets a float becomes one, except in a comparison.

(defun %add-mixed (a b)
  (let* ((exact a b (%exact a b))) (if exact (%add-rationals a b) (+ a b))))

(defun %rational-+ (a b)
  (let* ((a b ratio (%either-is-ratio a b))) (if ratio (%add-mixed a b) (%assist-+ a b))))

(defun %rational-- (a b)
  (let* ((a b ratio (%either-is-ratio a b))) (if ratio (%add-mixed a (- b)) (%assist-- a b))))

(defun %rational-1+ (n)
  (let* ((n ratio (%is-ratio n))) (if ratio (%add-rationals n 1) (%assist-1+ n))))

(defun %rational-1- (n)
  (let* ((n ratio (%is-ratio n))) (if ratio (%add-rationals n -1) (%assist-1- n))))

(defun %rational-neg (n)
  (let* ((n ratio (%is-ratio n)))
    (if ratio (let* ((above below (%terms n))) (%from-terms (- above) below)) (%assist-neg n))))

(defun %multiply-mixed (x y)
  (let* ((exact x y (%exact x y)))
    (if exact (let* ((a b (%terms x)) (c d (%terms y))) (%multiply-terms a b c d)) (* x y))))

(defun %rational-* (a b)
  (let* ((a b ratio (%either-is-ratio a b))) (if ratio (%multiply-mixed a b) (%assist-* a b))))

(defun %rational-/ (a b)
  (declare (%free))
  (let* ((exact a b (%exact a b)) (a b ratio (%either-is-ratio a b)))
    (cond ((not exact) (/ a b))
          (ratio (%divide-rationals a b))
          (t (let* ((quotient remainder (%truncate a b)))
               (if (zerop remainder) quotient (%divide-rationals a b)))))))

(defun %rational-quotient (a b)
  (let* ((a b ratio (%either-is-ratio a b)))
    (if ratio (let* ((a b (%cross-products a b))) (quotient a b)) (%assist-quotient a b))))

(defun %rational-divmod (a b)
  (declare (%free))
  (let* ((a b ratio (%either-is-ratio a b)))
    (if ratio
        (let* ((above below (%cross-products a b)) (quotient lost (divmod above below)))
          (values quotient (- a (* quotient b))))
        (%assist-divmod a b))))

(defun %rational-rem (a b)
  (declare (%free))
  (let* ((exact a b (%exact a b)) (a b ratio (%either-is-ratio a b)))
    (cond ((not exact) (rem a b))
          (ratio (- a (* (quotient a b) b)))
          (t (%assist-rem a b)))))

(defun %rational-fix (n)
  (let* ((n ratio (%is-ratio n)))
    (if ratio (let* ((above below (%terms n))) (quotient above below)) (%assist-fix n))))

(defun %rational-float (n) (let* ((above below (%terms n))) (%ratio-to-float above below)))

;;; The root of A/B is that of A * B, over B. It is found to 64 more bits than it has.
(defun %rational-sqrt (n)
  (declare (%free))
  (let* ((above below (%terms n)))
    (if (eq below 1) (%assist-sqrt above)
      (%ratio-to-float (isqrt (ash (* above below) 128)) (ash below 64)))))

;;; The same number, as a ratio or an integer.
(defun %exactly (x)
  (declare (%free))
  (let* ((x float (%op is-float x)))
    (if float
        (let* ((mantissa exponent (%decode-float x))
               (above (ash (if (minusp x) (- mantissa) mantissa) (max exponent 0))))
          (%divide-rationals above (ash 1 (max (- exponent) 0))))
        x)))

;;; An integer with the sign of A - B.
(defun %compare-rationals (a b)
  (let* ((a b ratio (%either-is-ratio a b)))
    (if ratio (let* ((a b (%cross-products (%exactly a) (%exactly b)))) (- a b)) (%compare a b))))

(defun %rational-< (a b) (minusp (%compare-rationals a b)))
(defun %rational-> (a b) (plusp (%compare-rationals a b)))
(defun %rational-<= (a b) (not (plusp (%compare-rationals a b))))
(defun %rational->= (a b) (not (minusp (%compare-rationals a b))))
(defun %rational-= (a b) (zerop (%compare-rationals a b)))
(defun %rational-eql (a b) (%rational-= a b))

(defun %rational-l< (a b) (declare (%free)) (values a b (%rational-< a b)))
(defun %rational-l> (a b) (declare (%free)) (values a b (%rational-> a b)))
(defun %rational-l<= (a b) (declare (%free)) (values a b (%rational-<= a b)))
(defun %rational-l>= (a b) (declare (%free)) (values a b (%rational->= a b)))
(defun %rational-l= (a b) (declare (%free)) (values a b (%rational-= a b)))

;;; A ratio has no bits. But the compiler divides by a power of two with a shift to the right, so
;;; that one rounds a ratio down.

(defun %no-ratio (n) (let* ((n ratio (%is-ratio n))) (if ratio (%op trap-type n) n)))

(defun %rational-ash (n count)
  (if-minusp count (%assist-ash n (%no-ratio count)) (%assist-ash (%no-ratio n) (%no-ratio count))))

(defun %rational-logand (a b) (%assist-logand (%no-ratio a) (%no-ratio b)))
(defun %rational-logior (a b) (%assist-logior (%no-ratio a) (%no-ratio b)))
(defun %rational-logxor (a b) (%assist-logxor (%no-ratio a) (%no-ratio b)))
