;;; Numbers: integers of any size, and single floats. Two arguments go straight to an instruction;
;;; these definitions serve other counts, and the functions as values.

(defconstant most-positive-fixnum 4611686018427387903)
(defconstant most-negative-fixnum -4611686018427387904)
(defconstant most-positive-single-float 3.4028235e38)
(defconstant most-negative-single-float -3.4028235e38)
(defconstant least-positive-normalized-single-float 1.1754944e-38)
(defconstant array-dimension-limit 4294967295)
(defconstant single-float-epsilon 5.960465e-8)

(%definline integerp (x) (or (%fixnump x) (%bignump x)))
(%definline rationalp (x) (integerp x))
(%definline realp (x) (numberp x))
(%definline complexp (x) nil)
(%definline realpart (number) number)
(%definline imagpart (number) (* 0 number))
(%definline numerator (integer) integer)
(%definline denominator (integer) 1)

(defun + (&rest numbers) (%fold (lambda (a b) (+ a b)) 0 numbers))
(defun * (&rest numbers) (%fold (lambda (a b) (* a b)) 1 numbers))
(defun - (first &rest more) (if more (%fold (lambda (a b) (- a b)) first more) (%negate first)))
(defun / (first &rest more)
  (if more (%fold #'%exact-quotient first more) (%exact-quotient 1 first)))
(defun max (first &rest more) (%fold #'%larger first more))
(defun min (first &rest more) (%fold #'%smaller first more))
(defun logand (&rest integers) (%fold (lambda (a b) (logand a b)) -1 integers))
(defun logior (&rest integers) (%fold (lambda (a b) (logior a b)) 0 integers))
(defun logxor (&rest integers) (%fold (lambda (a b) (logxor a b)) 0 integers))
(defun gcd (&rest integers) (%fold #'%gcd 0 integers))
(defun lcm (&rest integers) (%fold #'%lcm 1 integers))

(define-compiler-macro - (only) (list '%negate only))
(define-compiler-macro / (first second &rest more)
  (%fold-form '%exact-quotient first (cons second more)))
(define-compiler-macro max (first &rest more) (%fold-form '%larger first more))
(define-compiler-macro min (first &rest more) (%fold-form '%smaller first more))
(define-compiler-macro gcd (first second) (list '%gcd first second))

(%definline %larger (a b) (if (> b a) b a))
(%definline %smaller (a b) (if (< b a) b a))

(defun = (first &rest more) (%chain (lambda (a b) (= a b)) first more))
(defun < (first &rest more) (%chain (lambda (a b) (< a b)) first more))
(defun > (first &rest more) (%chain (lambda (a b) (> a b)) first more))
(defun <= (first &rest more) (%chain (lambda (a b) (<= a b)) first more))
(defun >= (first &rest more) (%chain (lambda (a b) (>= a b)) first more))
(defun /= (first &rest more) (%all-differ (lambda (a b) (= a b)) (cons first more)))

(define-compiler-macro = (&rest numbers) (%chain-form '= numbers))
(define-compiler-macro < (&rest numbers) (%chain-form '< numbers))
(define-compiler-macro > (&rest numbers) (%chain-form '> numbers))
(define-compiler-macro <= (&rest numbers) (%chain-form '<= numbers))
(define-compiler-macro >= (&rest numbers) (%chain-form '>= numbers))
(define-compiler-macro /= (first second) (list 'not (list '= first second)))

;;; Division. A quotient of integers that is not whole would be a ratio, so it traps; but one that
;;; is at once made a float, or rounded, never exists.

(%definline %divisor (number)
  (%if-reached %catch-condition
               (if (zerop number) (%fail 'division-by-zero "division by zero" number) number)
               number))

(%definline %exact-quotient (a b)
  (let ((quotient (%divide a (%divisor b))))
    (if (and (floatp quotient) (not (floatp b)) (not (floatp a))) (%refuse-ratio a b) quotient)))

(%definline %refuse-ratio (a b)
  (%trap "the result is a ratio, and the machine has none; use floor or float" (list '/ a b)))

(defun %division-p (form) (and (consp form) (eq (car form) '/) (cddr form) (null (cdddr form))))

(%definline float (number &optional prototype) (%float number))

(define-compiler-macro float (form &optional (prototype 1.0))
  (cond ((not (floatp prototype)) nil)
        ((%division-p form)
         `(progn ,prototype (%float (%divide ,(second form) (%divisor ,(third form))))))
        (t `(progn ,prototype (%float ,form)))))

(defun %rounding-form (name form) (and (%division-p form) `(%round-quotient #',name ,@(cdr form))))

;;; A remainder that would be a ratio is a symbol that says so.
(%definline %round-quotient (rounding a b)
  (multiple-value-bind (quotient remainder)
      (if (or (floatp a) (floatp b)) (%funcall rounding (%divide a b)) (%funcall rounding a b))
    (values quotient (if (or (floatp remainder) (zerop remainder)) remainder :unsupported-ratio))))

(define-compiler-macro floor (form) (%rounding-form 'floor form))
(define-compiler-macro ceiling (form) (%rounding-form 'ceiling form))
(define-compiler-macro truncate (form) (%rounding-form 'truncate form))
(define-compiler-macro round (form) (%rounding-form 'round form))

(%definline truncate (number &optional (divisor 1))
  (let ((quotient (if (or (floatp number) (floatp divisor))
                      (%fix (%divide number (%divisor divisor)))
                      (%quotient number (%divisor divisor)))))
    (values quotient (- number (* quotient divisor)))))

(defun %floor (number divisor)
  (multiple-value-bind (quotient remainder) (truncate number divisor)
    (if (and (not (zerop remainder)) (not (eq (minusp remainder) (minusp divisor))))
        (values (1- quotient) (+ remainder divisor))
        (values quotient remainder))))

(%definline floor (number &optional (divisor 1))
  (if (%if-expanding t (or (floatp number) (floatp divisor)))
      (%floor number divisor)
      (%linear 2 (%op divmod) number (%divisor divisor))))

(defun ceiling (number &optional (divisor 1))
  (multiple-value-bind (quotient remainder) (truncate number divisor)
    (if (and (not (zerop remainder)) (eq (minusp remainder) (minusp divisor)))
        (values (1+ quotient) (- remainder divisor))
        (values quotient remainder))))

(defun round (number &optional (divisor 1))
  (multiple-value-bind (quotient remainder) (truncate number divisor)
    (let ((twice (abs (* 2 remainder))))
      (cond ((or (< twice (abs divisor)) (and (= twice (abs divisor)) (evenp quotient)))
             (values quotient remainder))
            ((eq (minusp remainder) (minusp divisor)) (values (1+ quotient) (- remainder divisor)))
            (t (values (1- quotient) (+ remainder divisor)))))))

(defmacro %as-float (form)
  `(multiple-value-bind (%quotient %remainder) ,form (values (float %quotient) %remainder)))

(defun ffloor (number &optional (divisor 1)) (%as-float (floor number divisor)))
(defun fceiling (number &optional (divisor 1)) (%as-float (ceiling number divisor)))
(defun ftruncate (number &optional (divisor 1)) (%as-float (truncate number divisor)))
(defun fround (number &optional (divisor 1)) (%as-float (round number divisor)))

;;; Integers.

(defun %gcd (a b) (if (zerop b) (abs a) (%gcd b (rem a b))))
(defun %lcm (a b) (if (or (zerop a) (zerop b)) 0 (abs (* (%quotient a (%gcd a b)) b))))

(defun signum (number)
  (let ((sign (cond ((plusp number) 1) ((minusp number) -1) (t number))))
    (if (floatp number) (float sign) sign)))

(defun isqrt (integer) (%if-expanding (%fix (sqrt integer)) (%linear 1 (isqrt) integer)))

(defun integer-length (integer)
  (%if-expanding (if (<= -1 integer 0) 0 (1+ (integer-length (ash integer -1))))
                 (%linear 1 (integer-length) integer)))

(defun %integer-power (base power result)
  (let ((result (if (oddp power) (* result base) result)))
    (if (> power 1) (%integer-power (* base base) (ash power -1) result) result)))

(%definline expt (base power)
  (cond ((eq power 2) (* base base))
        ((or (floatp base) (floatp power)) (%float-power base power))
        ((minusp power) (/ 1 (%integer-power base (- power) 1)))
        (t (%integer-power base power 1))))

(%definline lognot (integer) (- -1 integer))
(%definline logandc1 (a b) (logand (lognot a) b))
(%definline logandc2 (a b) (logand a (lognot b)))
(%definline logorc1 (a b) (logior (lognot a) b))
(%definline logorc2 (a b) (logior a (lognot b)))
(%definline logeqv (a b) (lognot (logxor a b)))
(%definline lognand (a b) (lognot (logand a b)))
(%definline lognor (a b) (lognot (logior a b)))
(%definline logtest (a b) (not (zerop (logand a b))))
(%definline logbitp (index integer) (oddp (ash integer (- index))))

(defun logcount (integer)
  (do ((rest (if (minusp integer) (lognot integer) integer) (logand rest (1- rest)))
       (count 0 (1+ count)))
      ((zerop rest) count)))

(%definline byte (size position) (cons size position))
(%definline %byte-mask (byte) (1- (ash 1 (car byte))))
(defun ldb (byte integer) (logand (ash integer (- (cdr byte))) (%byte-mask byte)))

(defun dpb (new byte integer)
  (logior (logandc2 integer (ash (%byte-mask byte) (cdr byte)))
          (ash (logand new (%byte-mask byte)) (cdr byte))))

;;; The same numbers on every run, from Park and Miller's generator.

(defvar *random-state* (vector 20011))

(defun make-random-state (&optional state) (copy-seq (if (vectorp state) state *random-state*)))

(defun random (limit &optional (state *random-state*))
  (flet ((next () (1- (setf (svref state 0) (mod (* (svref state 0) 48271) 2147483647)))))
    (cond ((not (plusp limit)) (%fail 'type-error "the limit of random must be above zero" limit))
          ((floatp limit) (* limit (%divide (float (ash (next) -7)) 16777216.0)))
          (t (do ((bits (next) (+ (* bits 2147483646) (next)))
                  (rest (ash limit -20) (ash rest -30)))
                 ((zerop rest) (mod bits limit)))))))
