;;; Arithmetic on big integers. When an instruction overflows, or meets a big integer, the machine
;;; calls %assist-MNEMONIC in its place, with the operands untouched. Small arithmetic pays nothing.

;;; Gives t and the operands if neither is a float; otherwise nil and both as floats.
(defun %exact (a b)
  (declare (%free))
  (let* ((a a-float (%op is-float a)) (b b-float (%op is-float b)))
    (if (or a-float b-float) (values nil (float a) (float b)) (values t a b))))

(defun %assist-+ (a b) (let* ((exact a b (%exact a b))) (if exact (%add a b 1) (+ a b))))
(defun %assist-- (a b) (let* ((exact a b (%exact a b))) (if exact (%add a b -1) (- a b))))
(defun %assist-1+ (n) (%add n 1 1))
(defun %assist-1- (n) (%add n 1 -1))
(defun %assist-abs (n) (if-minusp n (- n) n))

(defun %assist-neg (n)
  (let* ((sign digits (%unpack n)))
    (%pack (- sign) 0 (%reverse digits))))

(defun %assist-* (a b)
  (declare (%free))
  (let* ((exact a b (%exact a b)) (a big (%op is-bignum a)))
    (cond ((not exact) (* a b))
          (big (%multiply a b))
          (t (%multiply b a)))))

;;; Division.

;;; Gives the quotient, rounded toward zero, and the remainder.
(defun %truncate (a b)
  (declare (%free))
  (let* ((sign digits (%unpack a))
         (quotient-sign (if (minusp b) (- sign) sign))
         (b (abs b))
         (digits remainder (if (<= b %two-to-32)
                               (%short-divide (%reverse digits) b nil 0)
                               (let* ((one divisor (%unpack b))) (%long-divide digits divisor)))))
    (values (%pack quotient-sign 0 (%reverse digits)) (if (minusp sign) (- remainder) remainder))))

(defun %assist-divmod (a b)
  (declare (%free))
  (let* ((quotient remainder (%truncate a b)))
    (if (if (minusp b) (plusp remainder) (minusp remainder))
        (values (1- quotient) (+ remainder b))
        (values quotient remainder))))

(defun %assist-quotient (a b)
  (let* ((quotient remainder (%truncate a b))) (kill remainder) quotient))

(defun %assist-rem (a b)
  (let* ((exact a b (%exact a b)))
    (if exact (let* ((quotient remainder (%truncate a b))) (kill quotient) remainder) (rem a b))))

(defun %assist-mod (a b)
  (let* ((exact a b (%exact a b)))
    (if exact (let* ((quotient remainder (divmod a b))) (kill quotient) remainder) (mod a b))))

(defun %assist-/ (a b)
  (declare (%free))
  (let* ((exact a b (%exact a b)))
    (if exact
        (let* ((quotient remainder (%truncate a b)))
          (if (zerop remainder) quotient (%ratio-to-float a b)))
        (/ a b))))

;;; Comparison.

(defun %sign (big)
  (let* ((sign big (vref (%op as-vector big) 0))) (kill big) sign))

;;; A small integer with the sign of A - B, one of which is big. A float that is near enough to a
;;; big integer to matter has no fraction, so it is compared exactly.
(defun %compare (a b)
  (declare (%free))
  (let* ((a a-big (%op is-bignum (fix a))) (b b-big (%op is-bignum (fix b))))
    (cond ((not b-big) (%sign a))
          ((not a-big) (- (%sign b)))
          (t (let* ((difference big (%op is-bignum (%add a b -1))))
               (if big (%sign difference) difference))))))

(defun %assist-< (a b) (minusp (%compare a b)))
(defun %assist-> (a b) (plusp (%compare a b)))
(defun %assist-<= (a b) (not (plusp (%compare a b))))
(defun %assist->= (a b) (not (minusp (%compare a b))))
(defun %assist-= (a b) (zerop (%compare a b)))
(defun %assist-eql (a b) (zerop (%compare a b)))

(defun %assist-l< (a b) (declare (%free)) (values a b (%assist-< a b)))
(defun %assist-l> (a b) (declare (%free)) (values a b (%assist-> a b)))
(defun %assist-l<= (a b) (declare (%free)) (values a b (%assist-<= a b)))
(defun %assist-l>= (a b) (declare (%free)) (values a b (%assist->= a b)))
(defun %assist-l= (a b) (declare (%free)) (values a b (%assist-= a b)))

(defun %assist-minusp2 (n) (declare (%free)) (values n (eq (%sign n) -1)))
(defun %assist-plusp2 (n) (declare (%free)) (values n (eq (%sign n) 1)))

(defun %lowest-digit (big)
  (let* ((digits big (vref (%op as-vector big) 1))) (kill big) (car digits)))

(defun %assist-evenp2 (n) (declare (%free)) (values n (evenp (%lowest-digit n))))
(defun %assist-oddp2 (n) (declare (%free)) (values n (oddp (%lowest-digit n))))

;;; Bits, 32 at a time.

(defun %assist-ash (n count)
  (declare (%free))
  (cond ((minusp (%check-integer count)) (%shift-right n (- count)))
        ((zerop (%check-integer n)) n)
        ((> count %two-to-32) (%op trap-overflow count))
        (t (%shift-left n count))))

(defun %shift-left (n count)
  (declare (%free))
  (if (<= count 32) (* n (ash 1 count)) (%shift-left (* n %two-to-32) (- count 32))))

(defun %shift-right (n count)
  (declare (%free))
  (let* ((n big (%op is-bignum n)))
    (cond ((not big) (ash n (- (min count 63))))
          ((zerop count) n)
          (t (let* ((step (min count 32)) (n lost (divmod n (ash 1 step))))
               (%shift-right n (- count step)))))))

(defun %assist-logand (a b) (%bitwise (lambda (a b) (logand a b)) a b))
(defun %assist-logior (a b) (%bitwise (lambda (a b) (logior a b)) a b))
(defun %assist-logxor (a b) (%bitwise (lambda (a b) (logxor a b)) a b))

;;; OPERATION comes back here for as long as what is above the low 32 bits is big.
(defun %bitwise (operation a b)
  (declare (%free))
  (let* ((a a-low (divmod a %two-to-32)) (b b-low (divmod b %two-to-32)))
    (+ (funcall operation a-low b-low) (* (funcall operation a b) %two-to-32))))
