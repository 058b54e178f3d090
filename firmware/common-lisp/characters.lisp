;;; Characters. Letters have two cases in ASCII, Latin-1, Greek and Cyrillic.

(%definline char-code (character)
  (if (characterp character) (%payload character) (%linear nil (%op trap-type) character)))

(%definline char-int (character) (char-code character))
(defconstant char-code-limit 1114112)

(defun %capital-code-p (code)
  (if (< code 192)
      (<= 65 code 90)
      (or (and (<= code 222) (/= code 215)) (and (<= 913 code 939) (/= code 930))
          (<= 1040 code 1071))))

(defun upper-case-p (character) (%capital-code-p (char-code character)))
(defun lower-case-p (character) (%capital-code-p (- (char-code character) 32)))
(defun both-case-p (character) (or (upper-case-p character) (lower-case-p character)))

(defun char-upcase (character)
  (if (lower-case-p character) (code-char (- (%payload character) 32)) character))

(defun char-downcase (character)
  (if (upper-case-p character) (code-char (+ (%payload character) 32)) character))

(defun alpha-char-p (character)
  (let ((code (char-code character)))
    (or (both-case-p character) (and (<= 223 code 591) (/= code 247)) (<= #x3041 code #xd7a3)
        (and (> code 169) (%member code '(170 181 186)) t))))

(%definline %check-radix (radix)
  (unless (or (eq radix 10) (<= 2 radix 36)) (%wrong-type radix '(integer 2 36))))

(defun %digit-weight (character radix)
  (let* ((code (char-code character))
         (weight (cond ((<= 48 code 57) (- code 48))
                       ((<= 65 code 90) (- code 55))
                       ((<= 97 code 122) (- code 87)))))
    (and weight (< weight radix) weight)))

(%definline digit-char-p (character &optional (radix 10))
  (%check-radix radix)
  (%digit-weight character radix))

(%definline digit-char (weight &optional (radix 10))
  (%check-radix radix)
  (%check-count weight)
  (and (< weight radix) (code-char (+ weight (if (< weight 10) 48 55)))))

(defun alphanumericp (character) (if (digit-char-p character) t (alpha-char-p character)))
(defun graphic-char-p (character)
  (or (<= 32 (char-code character) 126) (>= (char-code character) 160)))
(defun %whitespacep (character) (%member character '(#\Space #\Tab #\Newline #\Return #\Page)))

(defun standard-char-p (character) (or (eq character #\Newline) (<= 32 (char-code character) 126)))

(defun char-name (character)
  (let ((name (if (eq character #\Space) "Space" (subseq (prin1-to-string character) 2))))
    (%checked-character character)
    (and (> (length name) 1) name)))

(defconstant %character-nicknames
  '(("Null" . 0) ("Linefeed" . 10) ("Escape" . 27) ("Altmode" . 27) ("Delete" . 127)))

(defun name-char (designator)
  (let* ((name (string designator))
         (code (or (cdr (assoc name %character-nicknames :test #'string-equal))
                   (and (> (length name) 2) (string-equal name "U+" :end1 2)
                        (every (lambda (digit) (digit-char-p digit 16)) (subseq name 2))
                        (parse-integer name :start 2 :radix 16))
                   (loop for code from 0 to 160
                         for known = (and (not (< 32 code 127)) (char-name (code-char code)))
                         when (and known (string-equal known name)) return code))))
    (and code (< code char-code-limit) (code-char code))))

(defun character (designator)
  (let ((characters (%characters designator)))
    (if (and characters (null (cdr characters)))
        (car characters)
        (%fail 'type-error "not one character" designator))))

(defun %folded-code (character) (char-code (char-downcase character)))

(defmacro %comparing (operator code first more)
  `(%chain (lambda (a b) (,operator (,code a) (,code b))) ,first ,more))

(defun char= (first &rest more) (%comparing = char-code first more))
(defun char< (first &rest more) (%comparing < char-code first more))
(defun char> (first &rest more) (%comparing > char-code first more))
(defun char<= (first &rest more) (%comparing <= char-code first more))
(defun char>= (first &rest more) (%comparing >= char-code first more))
(defun char-equal (first &rest more) (%comparing = %folded-code first more))
(defun char-lessp (first &rest more) (%comparing < %folded-code first more))
(defun char-greaterp (first &rest more) (%comparing > %folded-code first more))
(defun char-not-greaterp (first &rest more) (%comparing <= %folded-code first more))
(defun char-not-lessp (first &rest more) (%comparing >= %folded-code first more))
(defun char/= (first &rest more) (%all-differ #'eq (%mapcar #'char-code (cons first more))))
(defun char-not-equal (first &rest more)
  (%all-differ #'eq (%mapcar #'%folded-code (cons first more))))

(defun %code-comparison (operator characters)
  (cons operator (%mapcar (lambda (character) (list 'char-code character)) characters)))

(define-compiler-macro char= (&rest characters) (%code-comparison '= characters))
(define-compiler-macro char/= (&rest characters) (%code-comparison '/= characters))
(define-compiler-macro char< (&rest characters) (%code-comparison '< characters))
(define-compiler-macro char> (&rest characters) (%code-comparison '> characters))
(define-compiler-macro char<= (&rest characters) (%code-comparison '<= characters))
(define-compiler-macro char>= (&rest characters) (%code-comparison '>= characters))
