;;; Strings. One that can be changed is a flexible vector whose storage is one of the machine's.

(%definline stringp (x) (%stringp (%storage x)))
(defun simple-string-p (x) (and (stringp x) (not (adjustable-array-p x))))
(%definline %plain-string (string) (if (%flexiblep string) (%active-string string) string))

(defun %active-string (flexible)
  (if (= (%vector-length flexible) (%vlength (%storage flexible)))
      (%storage flexible)
      (%box-to-string (%box-of-part flexible 0 nil))))

;;; What `copy-seq` and `make-string` give.
(%definline %changeable-string (plain)
  (%if-reached %store-element (%simple-flexible plain 'character) plain))

;;; What any other function gives for a new string.
(%definline %new-string (plain)
  (%if-reached %store-character (%simple-flexible plain 'character) plain))

(%definline %fresh-string (characters) (%new-string (%list-to-string characters)))

(defun %store-character (value string index) (%store-element value string index))

(%definline char (string index) (%element string index))
(%definline schar (string index) (%element string index))
(%definline (setf char) (value string index) (%store-character value string index))
(%definline (setf schar) (value string index) (%store-character value string index))

;;; There is one type of string, which serves for every type of character.
(%definline %check-string-type (element-type) (unless element-type (%refuse-empty-type)))

(defun make-string (length &key (initial-element #\Nul) (element-type 'character))
  (%check-string-type element-type)
  (%changeable-string (%box-to-string (%new-box length (%checked-character initial-element)))))

(defun %characters (designator)
  (cond ((stringp designator) (%elements designator))
        ((symbolp designator) (%symbol-characters designator))
        ((characterp designator) (list designator))
        (t (%wrong-type designator '(or string symbol character)))))

(defun string (designator)
  (if (stringp designator) designator (%list-to-string (%characters designator))))

(defun %capitalized (characters in-word)
  (and characters
       (let ((first (car characters)))
         (cons (if in-word (char-downcase first) (char-upcase first))
               (%capitalized (cdr characters) (alphanumericp first))))))

(defun %convert-case (conversion designator start end)
  (let ((string (string designator)))
    (%with-part string start end (%funcall conversion (%slice string start end)))))

(defun %convert-case-in-place (conversion string start end)
  (unless (stringp string) (%wrong-type string 'string))
  (let ((index start))
    (dolist (character (%funcall conversion (%slice string start end)) string)
      (unless (eq character (char string index)) (setf (char string index) character))
      (incf index))))

(defun %upcased (characters) (%mapcar #'char-upcase characters))
(defun %downcased (characters) (%mapcar #'char-downcase characters))
(defun %capitalized-words (characters) (%capitalized characters nil))

(defun string-upcase (string &key (start 0) end) (%convert-case #'%upcased string start end))
(defun string-downcase (string &key (start 0) end) (%convert-case #'%downcased string start end))

(defun string-capitalize (string &key (start 0) end)
  (%convert-case #'%capitalized-words string start end))

(defun nstring-upcase (string &key (start 0) end)
  (%convert-case-in-place #'%upcased string start end))

(defun nstring-downcase (string &key (start 0) end)
  (%convert-case-in-place #'%downcased string start end))

(defun nstring-capitalize (string &key (start 0) end)
  (%convert-case-in-place #'%capitalized-words string start end))

(defun %trim (bag designator left right)
  (let* ((string (string designator)) (bag (%slice bag 0 nil)) (start 0) (end (length string)))
    (%while (and left (< start end) (%member (char string start) bag)) (incf start))
    (%while (and right (< start end) (%member (char string (1- end)) bag)) (decf end))
    (subseq string start end)))

(defun string-left-trim (bag string) (%trim bag string t nil))
(defun string-right-trim (bag string) (%trim bag string nil t))
(defun string-trim (bag string) (%trim bag string t t))

;;; If the order of the strings (-1, 0 or 1) is among those wanted, the index at which they part.
(defun %compare-strings (wanted fold left right &key (start1 0) end1 (start2 0) end2)
  (multiple-value-bind (left end1) (%comparable-part (string left) start1 end1)
    (multiple-value-bind (right end2) (%comparable-part (string right) start2 end2)
      (flet ((code (string index end)
               (cond ((= index end) -1)
                     (fold (%folded-code (%vref string index)))
                     (t (%payload (%vref string index))))))
        (loop for index1 from start1
              for index2 from start2
              for order = (- (code left index1 end1) (code right index2 end2))
              when (or (/= order 0) (= index1 end1))
                return (and (%member (signum order) wanted) index1))))))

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
  (%check-radix radix)
  (let ((end (%checked-end string start end)) (index start) (sign 1) (value nil))
    (flet ((next () (and (< index end) (char string index)))
           (advance () (char string (1- (incf index)))))
      (%while (%whitespacep (next)) (advance))
      (when (%member (next) '(#\+ #\-)) (setq sign (if (eq (advance) #\-) -1 1)))
      (%while (and (next) (%digit-weight (next) radix))
        (setq value (+ (* (or value 0) radix) (%digit-weight (advance) radix))))
      (unless junk-allowed
        (%while (%whitespacep (next)) (advance))
        (when (or (next) (null value)) (%fail 'parse-error "not an integer" string))))
    (values (and value (* sign value)) index)))
