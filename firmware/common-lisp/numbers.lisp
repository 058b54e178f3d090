;;; Numbers: integers and ratios of any size, and single floats. Two arguments go straight to an
;;; instruction; these definitions serve other counts, and the functions as values.

(%definline integerp (x) (or (%fixnump x) (%bignump x)))
(%definline rationalp (x) (or (%fixnump x) (%large-number-p x)))
(%definline realp (x) (numberp x))
(%definline complexp (x) nil)

(%definline %real (x) (if (numberp x) x (%wrong-type x 'real)))
(%definline %integer (x) (if (integerp x) x (%wrong-type x 'integer)))

;;; The same, where the check would cost every program cycles and only a wrong one could fail it.
(%definline %assumed-integer (x)
  (%if-reached %catches-traps (%integer x) (if (%ratiop x) (%wrong-type x 'integer) x)))

(%definline %rational (x) (if (rationalp x) x (%wrong-type x 'rational)))

(%definline realpart (number) (%real number))
(%definline conjugate (number) (%real number))
(%definline imagpart (number) (* 0 number))
(%definline numerator (x) (if (%ratiop x) (%numerator x) (%rational x)))
(%definline denominator (x) (cond ((%ratiop x) (%denominator x)) (t (%rational x) 1)))

;;; A sum does not begin with 0, which would take the sign from a zero.
(defun + (&rest numbers)
  (cond ((cdr numbers) (%fold (lambda (a b) (+ a b)) (car numbers) (cdr numbers)))
        (numbers (%real (car numbers)))
        (t 0)))

(defun * (&rest numbers) (%fold (lambda (a b) (* a b)) 1 numbers))
(defun - (first &rest more) (if more (%fold (lambda (a b) (- a b)) first more) (%negate first)))
(defun / (first &rest more)
  (if more (%fold #'%exact-quotient first more) (%exact-quotient 1 first)))
(defun max (first &rest more) (if more (%fold #'%larger first more) (%real first)))
(defun min (first &rest more) (if more (%fold #'%smaller first more) (%real first)))
(defun logand (&rest integers) (%fold (lambda (a b) (logand a b)) -1 integers))
(defun logior (&rest integers) (%fold (lambda (a b) (logior a b)) 0 integers))
(defun logxor (&rest integers) (%fold (lambda (a b) (logxor a b)) 0 integers))
(defun logeqv (&rest integers) (%fold (lambda (a b) (lognot (logxor a b))) -1 integers))
(defun gcd (&rest integers) (%fold (lambda (a b) (gcd a b)) 0 integers))
(defun lcm (&rest integers) (%fold #'%lcm 1 integers))

(define-compiler-macro - (only) (list '%negate only))
(define-compiler-macro / (first second &rest more)
  (%fold-form '%exact-quotient first (cons second more)))
(define-compiler-macro max (first &rest more) (and more (%fold-form '%larger first more)))
(define-compiler-macro min (first &rest more) (and more (%fold-form '%smaller first more)))
(define-compiler-macro logeqv (first second) (list 'lognot (list 'logxor first second)))
(define-compiler-macro gcd (first second) (list '%gcd-of-integers first second))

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

;;; Division. The instruction gives a float for integers that it cannot divide, and the ratio is
;;; then made from them. A quotient that is at once made a float, or rounded, needs no ratio.

(%definline %exact-quotient (a b)
  (let ((quotient (%divide a b)))
    (if (and (floatp quotient) (not (floatp b)) (not (floatp a))) (%ratio a b) quotient)))

(defun %thaw-ratio (terms) (%ratio (first terms) (second terms)))

(defun %division-p (form) (and (consp form) (eq (car form) '/) (cddr form) (null (cdddr form))))

(%definline float (number &optional prototype) (%float number))

(define-compiler-macro float (form &optional (prototype 1.0))
  (cond ((not (floatp prototype)) nil)
        ((%division-p form)
         `(progn ,prototype (%float (%divide ,(second form) ,(third form)))))
        (t `(progn ,prototype (%float ,form)))))

(defun %rounding-form (name form) (and (%division-p form) `(%round-quotient #',name ,@(cdr form))))

(%definline %round-quotient (rounding a b)
  (multiple-value-bind (quotient remainder)
      (if (or (floatp a) (floatp b)) (%funcall rounding (%divide a b)) (%funcall rounding a b))
    (values quotient (if (floatp remainder) remainder (%ratio remainder b)))))

(define-compiler-macro floor (form) (%rounding-form 'floor form))
(define-compiler-macro ceiling (form) (%rounding-form 'ceiling form))
(define-compiler-macro truncate (form) (%rounding-form 'truncate form))
(define-compiler-macro round (form) (%rounding-form 'round form))

(%definline truncate (number &optional (divisor 1))
  (let ((quotient (if (or (floatp number) (floatp divisor))
                      (%fix (%divide number divisor))
                      (%quotient number divisor))))
    (values quotient (- number (* quotient divisor)))))

(defun %floor (number divisor)
  (multiple-value-bind (quotient remainder) (truncate number divisor)
    (if (and (not (zerop remainder)) (not (eq (minusp remainder) (minusp divisor))))
        (values (1- quotient) (+ remainder divisor))
        (values quotient remainder))))

(%definline floor (number &optional (divisor 1))
  (if (%if-expanding t (or (floatp number) (floatp divisor)))
      (%floor number divisor)
      (%linear 2 (%op divmod) (%if-reached %catches-traps (%guard-division number divisor) number)
               divisor)))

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

;;; As in SBCL, these three leave its sign on a quotient of floats that they round to zero.
(defmacro %as-float (rounding)
  `(multiple-value-bind (quotient remainder) (,rounding number divisor)
     (values (if (and (zerop quotient) (or (floatp number) (floatp divisor)))
                 (float-sign (%divide number divisor) 0.0)
                 (float quotient))
             remainder)))

(defun ffloor (number &optional (divisor 1)) (%as-float floor))
(defun fceiling (number &optional (divisor 1)) (%as-float ceiling))
(defun ftruncate (number &optional (divisor 1)) (%as-float truncate))

(defun fround (number &optional (divisor 1))
  (multiple-value-bind (quotient remainder) (round number divisor)
    (values (float quotient) remainder)))

;;; From floats to ratios.

(defun rational (number)
  (if (floatp number)
      (multiple-value-bind (fraction exponent sign) (integer-decode-float number)
        (cond ((zerop fraction) 0)
              ((minusp exponent) (/ (* sign fraction) (ash 1 (- exponent))))
              (t (* sign (ash fraction exponent)))))
      (%rational number)))

;;; The rational with the least denominator that lies strictly between two positive ones.
(defun %simplest-between (low high)
  (let ((whole (ceiling low)))
    (if (< whole high)
        whole
        (let ((whole (1- whole)))
          (+ whole (/ (%simplest-between (/ (- high whole)) (/ (- low whole)))))))))

(defun rationalize (number)
  (if (and (floatp number) (not (zerop number)))
      (multiple-value-bind (fraction exponent sign) (integer-decode-float number)
        (if (minusp exponent)
            (let ((halves (ash 1 (- 1 exponent))))
              (* sign (%simplest-between (/ (1- (* 2 fraction)) halves)
                                         (/ (1+ (* 2 fraction)) halves))))
            (rational number)))
      (rational number)))

;;; Integers.

(defun %gcd (a b) (if (zerop b) (abs a) (%gcd b (rem a b))))

(%definline %gcd-of-integers (a b) (%gcd (%assumed-integer a) (%assumed-integer b)))

(defun %lcm (a b)
  (let ((common (gcd a b))) (if (zerop common) 0 (abs (* (%quotient a common) b)))))

(defun signum (number)
  (let ((sign (cond ((plusp number) 1) ((minusp number) -1) (t number))))
    (if (floatp number) (float sign) sign)))

(defun isqrt (integer)
  (%assumed-integer integer)
  (%if-reached %catches-traps (when (minusp integer) (%wrong-type integer '(integer 0))) nil)
  (%if-expanding (let ((root (ash 1 (ash (1+ (integer-length integer)) -1))))
                   (%while (and (plusp root) (> root (%quotient integer root)))
                     (setq root (ash (+ root (%quotient integer root)) -1)))
                   root)
                 (%linear 1 (isqrt) integer)))

(defun integer-length (integer)
  (%if-expanding (if (<= -1 integer 0) 0 (1+ (integer-length (ash integer -1))))
                 (%linear 1 (integer-length) (%assumed-integer integer))))

(defun %integer-power (base power result)
  (let ((result (if (oddp power) (* result base) result)))
    (if (> power 1) (%integer-power (* base base) (ash power -1) result) result)))

(%definline %natural-power (base power)
  (cond ((eq power 2) (* base base))
        ((floatp base) (%float-power base power))
        (t (%integer-power base power 1))))

(%definline expt (base power)
  (cond ((eq power 2) (* base base))
        ((or (floatp base) (floatp power) (%ratiop power)) (%float-power base power))
        ((minusp power) (/ 1 (%integer-power base (- power) 1)))
        (t (%integer-power base power 1))))

;;; So that the program is not taken to make ratios.
(define-compiler-macro expt (base power)
  (and (%fixnump power) (plusp power) (list '%natural-power base power)))

(%definline lognot (integer) (- -1 (%assumed-integer integer)))
(%definline logandc1 (a b) (logand (lognot a) b))
(%definline logandc2 (a b) (logand a (lognot b)))
(%definline logorc1 (a b) (logior (lognot a) b))
(%definline logorc2 (a b) (logior a (lognot b)))
(%definline lognand (a b) (lognot (logand a b)))
(%definline lognor (a b) (lognot (logior a b)))
(%definline logtest (a b) (not (zerop (logand a b))))

(%definline logbitp (index integer)
  (%if-reached %catches-traps (when (minusp index) (%wrong-type index '(integer 0))) nil)
  (oddp (ash integer (- index))))

(defun logcount (integer)
  (do ((rest (if (minusp (%assumed-integer integer)) (lognot integer) integer)
             (logand rest (1- rest)))
       (count 0 (1+ count)))
      ((zerop rest) count)))

(%definline byte (size position) (cons size position))
(%definline byte-size (byte) (car byte))
(%definline byte-position (byte) (cdr byte))
(%definline %byte-mask (byte) (1- (ash 1 (car byte))))
(defun ldb (byte integer) (logand (ash integer (- (cdr byte))) (%byte-mask byte)))

(defun dpb (new byte integer)
  (logior (logandc2 integer (ash (%byte-mask byte) (cdr byte)))
          (ash (logand new (%byte-mask byte)) (cdr byte))))

(defun ldb-test (byte integer) (not (zerop (ldb byte integer))))
(defun mask-field (byte integer) (ash (ldb byte integer) (cdr byte)))
(defun deposit-field (new byte integer) (dpb (ldb byte new) byte integer))

(defconstant boole-clr 0)
(defconstant boole-set 1)
(defconstant boole-1 2)
(defconstant boole-2 3)
(defconstant boole-c1 4)
(defconstant boole-c2 5)
(defconstant boole-and 6)
(defconstant boole-ior 7)
(defconstant boole-xor 8)
(defconstant boole-eqv 9)
(defconstant boole-nand 10)
(defconstant boole-nor 11)
(defconstant boole-andc1 12)
(defconstant boole-andc2 13)
(defconstant boole-orc1 14)
(defconstant boole-orc2 15)

(defun boole (operation a b)
  (%integer a)
  (%integer b)
  (case operation
    (0 0) (1 -1) (2 a) (3 b) (4 (lognot a)) (5 (lognot b))
    (6 (logand a b)) (7 (logior a b)) (8 (logxor a b)) (9 (lognot (logxor a b)))
    (10 (lognand a b)) (11 (lognor a b))
    (12 (logandc1 a b)) (13 (logandc2 a b)) (14 (logorc1 a b)) (15 (logorc2 a b))
    (t (%wrong-type operation '(integer 0 15)))))

;;; The same numbers on every run, from Park and Miller's generator.

(%definline %random-state (seed) (vector '(%structure (random-state) :seed) seed))
(defvar *random-state* (%random-state 20011))
(defun random-state-p (x) (%instancep x 'random-state))

;;; The machine has no source of chance, so a state made from t depends only on the earlier ones.
(defvar %fresh-seed 77017)

(defun make-random-state (&optional state)
  (%makes-structures)
  (%random-state (cond ((null state) (svref *random-state* 1))
                       ((eq state t) (setq %fresh-seed (mod (* %fresh-seed 16807) 2147483647)))
                       ((random-state-p state) (svref state 1))
                       (t (%wrong-type state '(or boolean random-state))))))

(defun random (limit &optional (state *random-state*))
  (flet ((next () (1- (setf (svref state 1) (mod (* (svref state 1) 48271) 2147483647)))))
    (cond ((or (not (plusp limit)) (%ratiop limit))
           (%wrong-type limit '(or (integer 1) (float (0.0)))
                        "the limit of random must be an integer or a float above zero"))
          ((floatp limit) (* limit (%divide (float (ash (next) -7)) 16777216.0)))
          (t (do ((bits (next) (+ (* bits 2147483646) (next)))
                  (rest (ash limit -20) (ash rest -30)))
                 ((zerop rest) (mod bits limit)))))))
