;;; The digits of big integers.
;;;
;;; A big integer is a sign, 1 or -1, and a list of digits in base 10^9, so that printing is linear
;;; and two digits multiply within a word. The list is stored lowest digit first. Each loop here
;;; takes it apart from that end and conses its result, which therefore comes out highest first;
;;; such a list is called `high`. The cells of an unshared operand become the result's. No step on
;;; digits overflows.
;;;
;;; Under (declare (%free)), as in much of the library, the compiler places each dup and kill.

(defconstant %base 1000000000)
(defconstant %two-to-32 #x100000000) ; a digit times this still fits a word
(defconstant %least-integer -4611686018427387904)

;;; Gives the sign and the digits, at least one, of an integer of any size.
(defun %unpack (n)
  (let* ((n big (%op is-bignum n)))
    (if big (%op spread2 (%op as-vector n))
      (if-minusp n (values -1 (%small-digits n)) (values 1 (%small-digits (- n)))))))

;;; A magnitude in a word is held negated, because the least integer has no opposite.
(defun %small-digits (negated)
  (let* ((above digit (divmod negated -1000000000)))
    (cons (- digit) (if-zerop above (progn (kill above) nil) (%small-digits (- above))))))

;;; The integer whose magnitude is that of NEGATED followed by HIGH. It is small if it can be.
(defun %pack (sign negated high)
  (declare (%free))
  (if-null high (* (- sign) negated)
    (dlet* (((digit . high) high))
      (if (>= negated (quotient (+ %least-integer digit (max sign 0)) %base))
          (%pack sign (- (* negated %base) digit) high)
          (%op as-bignum (vector sign (revappend high (cons digit (%small-digits negated)))))))))

;;; DIGITS * FACTOR + CARRY, pushed onto HIGH. Gives the carry out, which may be negative, and HIGH.
(defun %scale (digits factor carry high)
  (declare (%free))
  (if-null digits (values carry high)
    (dlet* (((digit . digits) digits))
      (let* ((carry digit (divmod (+ (* digit factor) carry) %base)))
        (%scale digits factor carry (cons digit high))))))

;;; A + B * FACTOR + CARRY, likewise: the one loop behind sums, products and quotients.
(defun %combine (a b factor carry high)
  (declare (%free))
  (if-null a (%scale b factor carry high)
    (if-null b (%scale a 1 carry high)
      (dlet* (((x . a) a) ((y . b) b))
        (let* ((carry digit (divmod (+ (* y factor) x carry) %base)))
          (%combine a b factor carry (cons digit high)))))))

;;; A + B * SIGN. A negative carry out means that the digits are a complement.
(defun %add (a b sign)
  (declare (%free))
  (let* ((a-sign a (%unpack a)) (b-sign b (%unpack b))
         (carry high (%combine a b (* a-sign b-sign sign) 0 nil)))
    (if (minusp carry)
        (let* ((borrow high (%scale (%reverse high) -1 0 nil)))
          (%pack (- a-sign) (- carry borrow) high))
        (%pack a-sign (- carry) high))))

;;; SUM + A * B, pushed onto HIGH: a row for each digit of B. The last row uses up A.
(defun %multiply-rows (sum a b high)
  (declare (%free))
  (dlet* (((digit . b) b))
    (if-null b (%combine sum a digit 0 high)
      (let* ((carry row (%combine sum a digit 0 nil)))
        (dlet* (((finished . sum) (revappend row (list carry))))
          (%multiply-rows sum a b (cons finished high)))))))

(defun %multiply (long short)
  (declare (%free))
  (let* ((sign a (%unpack long))
         (sign (if (minusp short) (- sign) sign))
         (short (abs short))
         (carry high (if (<= short %two-to-32)
                         (%scale a short 0 nil)
                         (let* ((one b (%unpack short))) (%multiply-rows nil a b nil)))))
    (%pack sign (- carry) high)))

;;; Divides by a DIVISOR of at most 2^32. Gives the quotient's digits and the remainder.
(defun %short-divide (high divisor quotient remainder)
  (declare (%free))
  (if-null high (values quotient remainder)
    (dlet* (((digit . high) high))
      (let* ((digit remainder (divmod (+ (* remainder %base) digit) divisor)))
        (%short-divide high divisor (cons digit quotient) remainder)))))

;;; Long division, as in Knuth's Algorithm D. Both operands are first scaled, so that the divisor's
;;; leading digit is at least half the base and a guess from it is never much too large.
(defun %long-divide (digits divisor)
  (declare (%free))
  (let* ((scale (quotient %base (1+ (car (%reverse divisor)))))
         (top high (%scale digits scale 0 nil))
         (zero scaled (%scale divisor scale 0 nil))
         (lead (car scaled))
         (divisor window high (%first-window scaled nil nil (cons top high)))
         (digits window (%divide-steps window high divisor lead nil)))
    (values digits (quotient (%pack 1 0 window) scale))))

;;; Reverses SCALED, and splits as many digits off HIGH. Gives the three lists.
(defun %first-window (scaled divisor window high)
  (if-null scaled (progn (kill scaled) (values divisor (%reverse window) high))
    (dlet* (((digit . scaled) scaled))
      (if-null high (%first-window scaled (cons digit divisor) window high)
        (dlet* (((next . high) high))
          (%first-window scaled (cons digit divisor) (cons next window) high))))))

;;; WINDOW, highest first, is the remainder so far; each step brings down a digit of HIGH.
(defun %divide-steps (window high divisor lead digits)
  (declare (%free))
  (if-null high (values digits window)
    (dlet* (((next . high) high) ((top second . window) window))
      (let* ((guess (quotient (+ (* top %base) second) lead))
             (low (cons next (revappend window (list second))))
             (carry window (%combine low divisor (- guess) 0 nil))
             (digit window (%add-back guess (+ top carry) window divisor)))
        (%divide-steps window high divisor lead (cons digit digits))))))

(defun %add-back (guess top window divisor)
  (declare (%free))
  (if (minusp top)
      (let* ((carry window (%combine (%reverse window) divisor 1 0 nil)))
        (%add-back (1- guess) (+ top carry) window divisor))
      (values guess window)))
