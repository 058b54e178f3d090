;;; Symbols: their names, properties, values and functions. The machine knows a symbol only as a
;;; number, and the image holds the printed name of each.

;;; The printed names of the symbols made since the run began, newest first.
(defvar %made-symbols nil)
(defvar %made-count 0)
(defvar *gensym-counter* 1)

(%definline %image-names () (%linear 1 (%op constant %symbol-names)))

(defun %symbol-text (symbol)
  (%if-expanding (%host-text symbol)
                 (let ((beyond (- (%payload symbol) (%vlength (%image-names)))))
                   (if (minusp beyond)
                       (%vref (%image-names) (%payload symbol))
                       (nth (- %made-count beyond 1) %made-symbols)))))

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
      (%fail 'type-error "not a symbol" symbol)))

;;; Whether the name reads back as it is, and not as a number or several words.
(defun %plain-name-p (characters)
  (let ((digits (if (%member (car characters) '(#\+ #\-)) (cdr characters) characters)))
    (and (notevery (lambda (c) (eq c #\.)) characters)
         (not (eq (car characters) #\#))
         (notany (lambda (c) (or (lower-case-p c) (char<= c #\Space) (find c "\"'(),:;\\`|")))
                 characters)
         (not (and (some #'digit-char-p digits)
                   (<= (count #\. digits) 1)
                   (every (lambda (c) (or (digit-char-p c) (eq c #\.))) digits))))))

(defun %name-text (prefix name)
  (let ((characters (%elements name)))
    (%list-to-string
     (%append prefix
              (if (%plain-name-p characters)
                  (%mapcar #'char-downcase characters)
                  `(#\| ,@(mapcan (lambda (c) (if (find c "|\\") (list #\\ c) (list c))) characters)
                        #\|))))))

(%definline %numbered-symbol (number) (%linear 1 (%op as-symbol) number))

(defun %new-symbol (text)
  (push text %made-symbols)
  (%numbered-symbol (+ (%vlength (%image-names)) (1- (incf %made-count)))))

;;; The symbol in a list, or nil if there is none.
(defun %find-symbol (text)
  (dotimes (number (%vlength (%image-names)))
    (when (%equal (%vref (%image-names) number) text)
      (return-from %find-symbol (list (%numbered-symbol number)))))
  (let ((number (+ (%vlength (%image-names)) %made-count)))
    (dolist (made %made-symbols)
      (decf number)
      (when (%equal made text) (return (list (%numbered-symbol number)))))))

(defun %keyword-package-p (package) (and package (string= package "KEYWORD")))

(defun %text-in-package (name package) (%name-text (and (%keyword-package-p package) '(#\:)) name))

(defun %intern (name package)
  (%if-expanding (%host-symbol name (if (%keyword-package-p package) :keyword t))
                 (let* ((text (%text-in-package name package)) (found (%find-symbol text)))
                   (if found (car found) (%new-symbol text)))))

(defun intern (name &optional package) (%intern name package))

(defun find-symbol (name &optional package)
  (%if-expanding (%intern name package) (car (%find-symbol (%text-in-package name package)))))

(defvar *package* "COMMON-LISP-USER")
(defun find-package (name) (string name))
(defun symbol-package (symbol) (if (keywordp symbol) "KEYWORD" *package*))

(defun make-symbol (name)
  (%if-expanding (%host-symbol name nil) (%new-symbol (%name-text '(#\# #\:) name))))

(defun copy-symbol (symbol) (make-symbol (symbol-name symbol)))

(defun gensym (&optional (prefix "G"))
  (%if-expanding (%host-gensym)
                 (make-symbol (if (stringp prefix)
                                  (format nil "~a~d" prefix (1- (incf *gensym-counter*)))
                                  (format nil "G~d" prefix)))))

(defun gentemp (&optional (prefix "T"))
  (%intern (format nil "~a~d" prefix (1- (incf *gensym-counter*))) nil))

;;; Property lists, by the number of their symbol. The box grows as it must.

(defvar %property-lists (%as-box (%make-vector 0 nil)))

(%definline symbol-plist (symbol)
  (let ((lists %property-lists))
    (cond ((not (symbolp symbol)) (%fail 'type-error "not a symbol" symbol))
          ((< (%payload symbol) (%vlength lists)) (%vref lists (%payload symbol))))))

(defun (setf symbol-plist) (plist symbol)
  (let ((number (%payload symbol)))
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
