;;; Characters and strings. Letters have two cases in ASCII, Latin-1, Greek and Cyrillic.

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
    (or (both-case-p character) (and (<= 223 code 591) (/= code 247)) (<= #x3041 code #xd7a3))))

(defun digit-char-p (character &optional (radix 10))
  (let* ((code (char-code character))
         (weight (cond ((<= 48 code 57) (- code 48))
                       ((<= 65 code 90) (- code 55))
                       ((<= 97 code 122) (- code 87)))))
    (and weight (< weight radix) weight)))

(defun digit-char (weight &optional (radix 10))
  (and (< weight radix) (code-char (+ weight (if (< weight 10) 48 55)))))

(defun alphanumericp (character) (if (digit-char-p character) t (alpha-char-p character)))
(defun graphic-char-p (character)
  (or (<= 32 (char-code character) 126) (>= (char-code character) 160)))
(defun %whitespacep (character) (%member character '(#\Space #\Tab #\Newline #\Return #\Page)))

(defun standard-char-p (character) (or (eq character #\Newline) (<= 32 (char-code character) 126)))

(defun char-name (character)
  (cond ((eq character #\Space) "Space")
        ((not (graphic-char-p character)) (subseq (prin1-to-string character) 2))))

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
(defun char/= (first &rest more) (%all-differ #'eq (cons first more)))
(defun char-not-equal (first &rest more) (%all-differ #'char-equal (cons first more)))

(defun %code-comparison (operator characters)
  (cons operator (%mapcar (lambda (character) (list 'char-code character)) characters)))

(define-compiler-macro char= (&rest characters) (%code-comparison '= characters))
(define-compiler-macro char/= (&rest characters) (%code-comparison '/= characters))
(define-compiler-macro char< (&rest characters) (%code-comparison '< characters))
(define-compiler-macro char> (&rest characters) (%code-comparison '> characters))
(define-compiler-macro char<= (&rest characters) (%code-comparison '<= characters))
(define-compiler-macro char>= (&rest characters) (%code-comparison '>= characters))

;;; A string that can be changed is a flexible vector whose storage is one of the machine's.

(%definline stringp (x) (%stringp (%storage x)))
(%definline simple-string-p (x) (stringp x))
(%definline %plain-string (string)
  (if (%flexiblep string) (%list-to-string (%elements string)) string))

(defun %flexible-string (characters)
  (%if-expanding (%list-to-string characters)
                 (%make-flexible (list-length characters) (%list-to-string characters) nil)))

(%definline %fresh-string (characters)
  (%if-reached %store-character (%flexible-string characters) (%list-to-string characters)))

(defun %store-character (value string index) (%store-element value string index))

(%definline char (string index) (%element string index))
(%definline schar (string index) (%element string index))
(%definline (setf char) (value string index) (%store-character value string index))
(%definline (setf schar) (value string index) (%store-character value string index))

(defun make-string (length &key (initial-element #\Nul) element-type)
  (let ((characters (%make-list length initial-element nil)))
    (%if-reached %store-element (%flexible-string characters) (%list-to-string characters))))

(defun %characters (designator)
  (cond ((stringp designator) (%elements designator))
        ((symbolp designator) (%symbol-characters designator))
        ((characterp designator) (list designator))
        (t (%fail 'type-error "not a string, a symbol or a character" designator))))

(defun string (designator)
  (if (stringp designator) designator (%list-to-string (%characters designator))))

(defun %capitalized (characters in-word)
  (and characters
       (let ((first (car characters)))
         (cons (if in-word (char-downcase first) (char-upcase first))
               (%capitalized (cdr characters) (alphanumericp first))))))

(defun %convert-case (conversion designator start end)
  (let ((characters (%characters designator)))
    (%fresh-string (append (%take start characters)
                           (%funcall conversion (%range characters start end))
                           (and end (nthcdr end characters))))))

(defun %upcased (characters) (%mapcar #'char-upcase characters))
(defun %downcased (characters) (%mapcar #'char-downcase characters))

(defun string-upcase (string &key (start 0) end) (%convert-case #'%upcased string start end))
(defun string-downcase (string &key (start 0) end) (%convert-case #'%downcased string start end))

(defun string-capitalize (string &key (start 0) end)
  (%convert-case (lambda (characters) (%capitalized characters nil)) string start end))

(defun nstring-upcase (string &rest keys) (replace string (apply #'string-upcase string keys)))
(defun nstring-downcase (string &rest keys) (replace string (apply #'string-downcase string keys)))
(defun nstring-capitalize (string &rest keys)
  (replace string (apply #'string-capitalize string keys)))

(defun %trimmed (bag characters)
  (let ((bag (%elements bag)))
    (%member-if (lambda (character) (not (%member character bag))) characters)))

(defun string-left-trim (bag string) (%fresh-string (%trimmed bag (%characters string))))

(defun string-right-trim (bag string)
  (%fresh-string (%reverse (%trimmed bag (%reverse (%characters string))))))

(defun string-trim (bag string) (string-left-trim bag (string-right-trim bag string)))

;;; If the order of the strings (-1, 0 or 1) is among those wanted, the index at which they part.
(defun %compare-strings (wanted fold left right &key (start1 0) end1 (start2 0) end2)
  (flet ((code (rest)
           (cond ((null rest) -1) (fold (%folded-code (car rest))) (t (%payload (car rest))))))
    (do ((left (%range (%characters left) start1 end1) (cdr left))
         (right (%range (%characters right) start2 end2) (cdr right))
         (index start1 (1+ index)))
        ((or (null left) (/= (code left) (code right)))
         (and (%member (signum (- (code left) (code right))) wanted) index)))))

(%definline %compare (wanted fold left right keys)
  (values (if keys
              (apply #'%compare-strings wanted fold left right keys)
              (%compare-strings wanted fold left right))))

(defun string= (left right &rest keys)
  (if (and (%stringp left) (%stringp right) (null keys))
      (%equal left right)
      (and (%compare '(0) nil left right keys) t)))

(defun string/= (left right &rest keys) (%compare '(-1 1) nil left right keys))
(defun string< (left right &rest keys) (%compare '(-1) nil left right keys))
(defun string> (left right &rest keys) (%compare '(1) nil left right keys))
(defun string<= (left right &rest keys) (%compare '(-1 0) nil left right keys))
(defun string>= (left right &rest keys) (%compare '(0 1) nil left right keys))
(defun string-equal (left right &rest keys) (and (%compare '(0) t left right keys) t))
(defun string-not-equal (left right &rest keys) (%compare '(-1 1) t left right keys))
(defun string-lessp (left right &rest keys) (%compare '(-1) t left right keys))
(defun string-greaterp (left right &rest keys) (%compare '(1) t left right keys))
(defun string-not-greaterp (left right &rest keys) (%compare '(-1 0) t left right keys))
(defun string-not-lessp (left right &rest keys) (%compare '(0 1) t left right keys))

(defun parse-integer (string &key (start 0) end (radix 10) junk-allowed)
  (let ((rest (%slice string start end)) (index start) (sign 1) (value nil))
    (flet ((advance () (incf index) (pop rest)))
      (%while (%whitespacep (car rest)) (advance))
      (when (%member (car rest) '(#\+ #\-)) (setq sign (if (eq (advance) #\-) -1 1)))
      (%while (and rest (digit-char-p (car rest) radix))
        (setq value (+ (* (or value 0) radix) (digit-char-p (advance) radix))))
      (unless junk-allowed
        (%while (%whitespacep (car rest)) (advance))
        (when (or rest (null value)) (%fail 'parse-error "not an integer" string))))
    (values (and value (* sign value)) index)))
