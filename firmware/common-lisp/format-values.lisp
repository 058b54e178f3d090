;;; The directives of `format` that write one argument. Each function gives a list of characters.

(defun %format-value (letter x colon at parameters)
  (case letter
    ((#\a #\s #\w)
     (%padded (if (and colon (null x)) '(#\( #\)) (%printed x (%escapes-p letter)))
              at (first parameters) (second parameters) (third parameters) (fourth parameters)))
    (#\c (%directive (%format-character x colon at)))
    ((#\d #\b #\o #\x)
     (%directive (%format-integer x (case letter (#\d 10) (#\b 2) (#\o 8) (t 16)) colon at
                                  parameters)))
    (#\r (%directive (%format-radix x colon at parameters)))
    ((#\f #\e #\g #\$)
     (cond ((not (numberp x))
            (%padded (%reverse (%emit-in-radix nil x 10)) (eq letter #\$)
                     (if (eq letter #\$) (third parameters) (first parameters)) nil nil nil))
           ((eq letter #\f) (%directive (%format-fixed (float x) at parameters)))
           ((eq letter #\e) (%directive (%format-exponential (float x) at parameters)))
           ((eq letter #\g) (%directive (%format-general (float x) at parameters)))
           (t (%directive (%format-money (float x) colon at parameters)))))
    (t (%trap "format: this directive is not supported" letter))))

(defun %escapes-p (letter) (case letter (#\s t) (#\w (or *print-escape* *print-readably*))))

(defun %format-character (character colon at)
  (cond ((and colon (or (eq character #\Space) (not (graphic-char-p character))))
         (%elements (char-name character)))
        ((and at (not colon)) (%printed character t))
        (t (list character))))

(defun %format-radix (x colon at parameters)
  (cond ((car parameters) (%format-integer x (car parameters) colon at (cdr parameters)))
        (at (%roman x colon))
        (t (%elements (if colon (%ordinal x) (%cardinal x))))))

(defun %printed (x escape) (%reverse (%emit-object nil x escape)))

(defun %padded (characters on-left width step least pad)
  (let ((count (or least 0)) (length (list-length characters)))
    (%while (< (+ count length) (or width 0)) (incf count (or step 1)))
    (if on-left
        (%make-list count (or pad #\Space) characters)
        (%append characters (%make-list count (or pad #\Space) nil)))))

(defun %sign (negative at) (cond (negative '(#\-)) (at '(#\+))))

(defun %grouped (digits comma interval)
  (let ((count -1) (result nil))
    (dolist (digit (%reverse digits) result)
      (when (and (zerop (mod (incf count) interval)) result) (push comma result))
      (push digit result))))

(defun %format-integer (x radix colon at parameters)
  (if (integerp x)
      (let ((digits (%reverse (%emit-integer nil (abs x) radix))))
        (%padded (%append (%sign (minusp x) at)
                          (if colon
                              (%grouped digits (or (third parameters) #\,)
                                        (or (fourth parameters) 3))
                              digits))
                 t (first parameters) nil nil (second parameters)))
      (%reverse (%emit-in-radix nil x radix))))

;;; Floats.

(defun %negative-p (x) (>= (%payload x) #x80000000))

;;; Gives the integer n with the fewest digits, and p, such that n * 10^p reads as x.
(defun %shortest-decimal (x)
  (if (zerop x)
      (values 0 0)
      (multiple-value-bind (digits k) (%linear 2 (%float-digits) (abs x))
        (values (%fold (lambda (n digit) (+ (* n 10) digit)) 0 digits)
                (- k (list-length digits))))))

;;; The magnitude of x times 10^places, as an integer. Digits that x does not have are zeros.
(defun %scaled (x places)
  (multiple-value-bind (n power) (%shortest-decimal x)
    (if (>= (+ power places) 0)
        (* n (%integer-power 10 (+ power places) 1))
        (let ((above (* (abs (%whole x)) (%integer-power 10 (max places 0) 1)))
              (below (* (%whole 1) (%integer-power 10 (max (- places) 0) 1))))
          (values (floor (+ above above below) (* 2 below)))))))

;;; The digits of n before a point that is `places` from its end, and after it.
(defun %split-at-point (n places)
  (let* ((digits (and (plusp n) (%reverse (%emit-number nil n))))
         (before (- (list-length digits) places)))
    (if (minusp before)
        (values nil (%make-list (- before) #\0 digits))
        (values (%take before digits) (nthcdr before digits)))))

(defun %without-final-zeros (digits)
  (%reverse (member #\0 (%reverse digits) :test-not #'eq)))

(defun %fitted (characters width overflow pad)
  (if (and width overflow (> (list-length characters) width))
      (%make-list width overflow nil)
      (%padded characters t width nil nil pad)))

(defun %format-fixed (x at parameters)
  (multiple-value-bind (width given scale overflow pad) (values-list parameters)
    (let* ((scale (or scale 0))
           (sign (%sign (%negative-p x) at))
           (natural (max 0 (- (+ (nth-value 1 (%shortest-decimal x)) scale))))
           (room (and width (- width (list-length sign) 1
                               (list-length (values (%split-at-point (%scaled x (+ natural scale))
                                                                     natural))))))
           (places (or given (if width (max 0 (min natural room)) natural))))
      (multiple-value-bind (whole fraction) (%split-at-point (%scaled x (+ places scale)) places)
        (unless (or given (and width (< room 1)))
          (setq fraction (or (%without-final-zeros fraction) '(#\0))))
        (when (and (null whole) (or (null width) (> room (list-length fraction))))
          (setq whole '(#\0)))
        (%fitted (append sign whole '(#\.) fraction) width overflow pad)))))

(defun %format-money (x colon at parameters)
  (multiple-value-bind (places least width pad) (values-list parameters)
    (multiple-value-bind (whole fraction) (%split-at-point (%scaled x (or places 2)) (or places 2))
      (let ((sign (%sign (%negative-p x) at))
            (number (append (%padded whole t (or least 1) nil nil #\0) '(#\.) fraction)))
        (if colon
            (%append sign (%padded number t (- (or width 0) (list-length sign)) nil nil pad))
            (%padded (%append sign number) t width nil nil pad))))))

;;; Gives the power of ten that x lies just below, and how many digits x needs.
(defun %decimal-order (x)
  (multiple-value-bind (n power) (%shortest-decimal x)
    (let ((count (list-length (%digits n 10))))
      (values (+ power count) count))))

(defun %exponent-characters (exponent width marker)
  (append (list (or marker #\e)) (%sign (minusp exponent) t)
          (%padded (%digits (abs exponent) 10) t width nil nil #\0)))

;;; The scale is the number of digits before the point; below one, that of the zeros after it.
(defun %format-exponential (x at parameters)
  (multiple-value-bind (width given exponent-width scale overflow pad marker)
      (values-list parameters)
    (multiple-value-bind (order count) (%decimal-order x)
      (let* ((scale (or scale 1))
             (sign (%sign (%negative-p x) at))
             (exponent (if (zerop x) 0 (- order scale)))
             (room (and width (- width (list-length sign) (max scale 0) 1
                                 (list-length (%exponent-characters exponent exponent-width nil)))))
             (places (cond (given (if (plusp scale) (max (- given scale -1) 0) given))
                           (t (max (min (- count scale) (or room count)) (- 1 scale) 0))))
             (digits (%scaled x (- places exponent))))
        (when (>= digits (%integer-power 10 (max (+ places scale) 0) 1))
          (setq digits (floor digits 10) exponent (1+ exponent)))
        (multiple-value-bind (whole fraction) (%split-at-point digits places)
          (unless (or given (and room (< room 1)))
            (setq fraction (or (%without-final-zeros fraction) '(#\0))))
          (when (and (null whole) (or (null room) (plusp scale) (> room (list-length fraction))))
            (setq whole '(#\0)))
          (if (and width overflow exponent-width
                   (nthcdr exponent-width (%digits (abs exponent) 10)))
              (%make-list width overflow nil)
              (%fitted (append sign whole '(#\.) fraction
                               (%exponent-characters exponent exponent-width marker))
                       width overflow pad)))))))

;;; As by ~f, with spaces where the exponent would stand, if x is neither large nor small.
(defun %format-general (x at parameters)
  (multiple-value-bind (width given exponent-width scale overflow pad marker)
      (values-list parameters)
    (multiple-value-bind (order count) (%decimal-order x)
      (let* ((gap (+ (or exponent-width 2) 2))
             (digits (or given (max order (- count (min order 0))))))
        (if (<= 0 order digits)
            (append (%format-fixed x at (list (and width (- width gap)) (- digits order) nil
                                              overflow pad))
                    (%make-list gap #\Space nil))
            (%format-exponential x at
                                 (list width digits exponent-width scale overflow pad marker)))))))

;;; Numbers in words.

(defconstant %numerals
  '((1000 . "M") (900 . "CM") (500 . "D") (400 . "CD") (100 . "C") (90 . "XC") (50 . "L")
    (40 . "XL") (10 . "X") (9 . "IX") (5 . "V") (4 . "IV") (1 . "I")))

(defconstant %small-numbers
  '("zero" "one" "two" "three" "four" "five" "six" "seven" "eight" "nine" "ten" "eleven" "twelve"
    "thirteen" "fourteen" "fifteen" "sixteen" "seventeen" "eighteen" "nineteen"))

(defconstant %tens '("twenty" "thirty" "forty" "fifty" "sixty" "seventy" "eighty" "ninety"))

(defconstant %thousands
  '(" thousand" " million" " billion" " trillion" " quadrillion" " quintillion" " sextillion"
    " septillion" " octillion" " nonillion" " decillion"))

;;; Old numerals have no pairs such as IV.
(defun %roman (n old)
  (unless (< 0 n (if old 5000 4000)) (%fail 'error "format: no Roman numeral for" n))
  (loop for (value . letters) in %numerals
        unless (and old (= (length letters) 2))
          append (loop while (>= n value) do (decf n value) append (%elements letters))))

(defun %cardinal (n)
  (flet ((split (unit name joint)
           (multiple-value-bind (high low) (floor n unit)
             (concatenate 'string (if (eq unit 10) "" (%cardinal high)) name
                          (if (zerop low) "" joint) (if (zerop low) "" (%cardinal low))))))
    (cond ((minusp n) (concatenate 'string "negative " (%cardinal (- n))))
          ((< n 20) (nth n %small-numbers))
          ((< n 100) (split 10 (nth (- (floor n 10) 2) %tens) "-"))
          ((< n 1000) (split 100 " hundred" " "))
          (t (loop for name in %thousands
                   for unit = 1000 then (* unit 1000)
                   when (< n (* unit 1000)) return (split unit name " ")
                   finally (%trap "format: too large to write in words" n))))))

(defun %ordinal (n)
  (let ((words (%cardinal n)))
    (loop for (ending . replacement) in '(("one" . "first") ("two" . "second") ("three" . "third")
                                          ("ve" . "fth") ("eight" . "eighth") ("nine" . "ninth")
                                          ("y" . "ieth") ("" . "th"))
          for start = (- (length words) (length ending))
          when (and (>= start 0) (string= (subseq words start) ending))
            return (concatenate 'string (subseq words 0 start) replacement))))
