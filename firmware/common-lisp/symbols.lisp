;;; Symbols: their names, properties, values and functions. The machine knows a symbol only as a
;;; number, and the image holds the printed name of each.

;;; The printed names of the symbols made since the run began, newest first.
(defvar %made-symbols nil)
(defvar %made-count 0)

;;; A hash table from the number of each such symbol to its printed name, and from the printed name
;;; of each symbol that has been looked for and found to that symbol.
(defvar %symbol-table nil)
(defvar *gensym-counter* 1)

(%definline %image-names () (%linear 1 (%op constant %symbol-names)))

(defun %symbol-text (symbol)
  (%if-expanding (%host-text symbol)
                 (let ((beyond (- (%payload symbol) (%vlength (%image-names)))))
                   (if (minusp beyond)
                       (%vref (%image-names) (%payload symbol))
                       (%if-reached %new-symbol (values (gethash beyond %symbol-table)) nil)))))

(defun keywordp (x) (and (symbolp x) (eq (%vref (%symbol-text x) 0) #\:)))

(defun %unescaped (characters barred)
  (let ((first (car characters)) (rest (cdr characters)))
    (cond ((null characters) nil)
          ((eq first #\|) (%unescaped rest (not barred)))
          ((eq first #\\) (cons (car rest) (%unescaped (cdr rest) barred)))
          (t (cons (if barred first (char-upcase first)) (%unescaped rest barred))))))

(defun %symbol-characters (symbol)
  (let* ((string (%symbol-text symbol)) (text (%box-to-list string (%vlength string) nil)))
    (%unescaped (cond ((eq (car text) #\:) (cdr text))
                      ((and (eq (car text) #\#) (eq (cadr text) #\:)) (cddr text))
                      (t text))
                nil)))

(defun symbol-name (symbol)
  (if (symbolp symbol)
      (%list-to-string (%symbol-characters symbol))
      (%wrong-type symbol 'symbol)))

(defun %uninternedp (symbol)
  (let ((text (%symbol-text symbol)))
    (and (eq (%vref text 0) #\#) (eq (%vref text 1) #\:))))

;;; Whether the name reads back as it is, and not as a number or several words.
(defun %plain-name-p (characters)
  (and (not (%every (lambda (c) (eq c #\.)) characters))
       (not (eq (car characters) #\#))
       (%every (lambda (c) (not (or (lower-case-p c) (%special-in-name-p c)))) characters)
       (not (%number-syntax-p characters 10))))

(defun %special-in-name-p (c)
  (or (char<= c #\Space) (%member c '(#\" #\' #\( #\) #\, #\: #\; #\\ #\` #\|))))

(defun %escaped (c) (if (%member c '(#\| #\\)) (list #\\ c) (list c)))

(defun %name-text (prefix name)
  (let ((characters (if (stringp name) (%elements name) (%wrong-type name 'string))))
    (%list-to-string
     (%append prefix
              (if (%plain-name-p characters)
                  (%mapcar #'char-downcase characters)
                  `(#\| ,@(mapcan #'%escaped characters) #\|))))))

(%definline %numbered-symbol (number) (%linear 1 (%op as-symbol) number))

(defun %ready-symbol-table () (or %symbol-table (setq %symbol-table (%new-table 'equal))))

(defun %new-symbol (text)
  (push text %made-symbols)
  (setf (gethash %made-count (%ready-symbol-table)) text)
  (%numbered-symbol (+ (%vlength (%image-names)) (1- (incf %made-count)))))

;;; How many times the image's names have been searched. After a few it is cheaper to put them all
;;; in the table.
(defvar %image-searches 0)

(defun %search-image (text)
  (when (= (incf %image-searches) 16)
    (dotimes (number (%vlength (%image-names)))
      (setf (gethash (%vref (%image-names) number) %symbol-table) (%numbered-symbol number))))
  (dotimes (number (%vlength (%image-names)) (values nil nil))
    (when (%equal (%vref (%image-names) number) text)
      (return (values (setf (gethash text %symbol-table) (%numbered-symbol number)) t)))))

;;; Gives the interned symbol with that printed name, and whether there is one.
(defun %find-symbol (text)
  (multiple-value-bind (symbol found) (gethash text (%ready-symbol-table))
    (if (or found (>= %image-searches 16)) (values symbol found) (%search-image text))))

(defun %add-symbol (text) (setf (gethash text %symbol-table) (%new-symbol text)))

;;; `home` is :keyword or nil.
(defun %text-at-home (name home) (%name-text (and home '(#\:)) name))

(defun %intern (name home)
  (%if-expanding (%host-symbol (%plain-string name) (or home t))
                 (let ((text (%text-at-home name home)))
                   (multiple-value-bind (symbol found) (%find-symbol text)
                     (if found symbol (%add-symbol text))))))

;;; A standard symbol exists even if the program has never named it.
(defun %find-in-package (text package)
  (multiple-value-bind (symbol found) (%find-symbol text)
    (let ((status (%name-status text found package)))
      (values (and status (if found symbol (%add-symbol text))) status))))

(defun find-symbol (name &optional (package *package*))
  (%if-expanding (let ((symbol (%intern name (%home package))))
                   (values symbol (%name-status (%symbol-text symbol) t package)))
                 (%find-in-package (%text-at-home name (%home package)) package)))

(defun intern (name &optional (package *package*))
  (multiple-value-bind (symbol status) (find-symbol name package)
    (values (if status symbol (%intern name (%home package))) status)))

(defun make-symbol (name)
  (%if-expanding (%host-symbol (%plain-string name) nil)
                 (%new-symbol (%name-text '(#\# #\:) name))))

(defun copy-symbol (symbol &optional copy-properties)
  (let ((copy (make-symbol (symbol-name symbol))))
    (when copy-properties
      (setf (symbol-plist copy) (copy-list (symbol-plist symbol)))
      (%if-expanding nil (when (boundp symbol) (set copy (symbol-value symbol)))))
    copy))

(defun %numbered-name (prefix number)
  (%check-count number)
  (%sink-to-string (%emit-number (%reverse (%characters prefix)) number)))

(defun gensym (&optional (prefix "G"))
  (%if-expanding (%host-gensym)
                 (make-symbol (if (stringp prefix)
                                  (prog1 (%numbered-name prefix *gensym-counter*)
                                    (incf *gensym-counter*))
                                  (%numbered-name "G" prefix)))))

(defvar %gentemp-counter 0)

(defun gentemp (&optional (prefix "T") (package *package*))
  (unless (stringp prefix) (%wrong-type prefix 'string))
  (multiple-value-bind (symbol status)
      (intern (%numbered-name prefix (incf %gentemp-counter)) package)
    (if (%if-expanding nil status) (gentemp prefix package) symbol)))

;;; Property lists, by the number of their symbol. The box grows as it must.

(defvar %property-lists (%as-box (%make-vector 0 nil)))

(%definline symbol-plist (symbol)
  (let ((lists %property-lists))
    (cond ((not (symbolp symbol)) (%wrong-type symbol 'symbol))
          ((< (%payload symbol) (%vlength lists)) (%vref lists (%payload symbol))))))

(defun (setf symbol-plist) (plist symbol)
  (let ((number (if (symbolp symbol) (%payload symbol) (%wrong-type symbol 'symbol))))
    (when (>= number (%vlength %property-lists))
      (setq %property-lists (%resized-box %property-lists (+ number (ash number -1) 1) nil)))
    (%vset %property-lists number plist)
    plist))

(defun get (symbol indicator &optional default) (getf (symbol-plist symbol) indicator default))

(defun (setf get) (value symbol indicator &optional default)
  (setf (symbol-plist symbol) (%put-property (symbol-plist symbol) indicator value))
  value)

(defun get-properties (plist indicators)
  (cond ((null plist) (values nil nil nil))
        ((%member (car plist) indicators) (values (car plist) (cadr plist) plist))
        (t (get-properties (cddr plist) indicators))))

(defun remprop (symbol indicator) (remf (symbol-plist symbol) indicator))

(defun %put-property (plist indicator value)
  (labels ((replaced (rest)
             (if (eq (car rest) indicator)
                 (list* indicator value (cddr rest))
                 (list* (car rest) (cadr rest) (replaced (cddr rest))))))
    (if (eq (getf plist indicator '%missing) '%missing)
        (list* indicator value plist)
        (replaced plist))))

(defun %remove-property (plist indicator)
  (if (eq (car plist) indicator)
      (cddr plist)
      (list* (car plist) (cadr plist) (%remove-property (cddr plist) indicator))))
