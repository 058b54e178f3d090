;;; The printer. It writes to a sink, which streams.lisp describes.

(defvar *print-case* :downcase)
(defvar *print-escape* t)
(defvar *print-length* nil)
(defvar *print-level* nil)
(defvar *print-base* 10)
(defvar *print-radix* nil)
(defvar *print-gensym* t)
(defvar *print-array* t)
(defvar *print-readably* nil)

;;; Only a pretty printer would heed these.
(defvar *print-pretty* nil)
(defvar *print-right-margin* nil)
(defvar *print-miser-width* nil)
(defvar *print-lines* nil)

(%definline %emit (sink character)
  (%if-expanding (cons character sink) (%linear 1 (%put-char) sink character)))

(%definline %emit-string (sink string)
  (%if-expanding (revappend (%elements string) sink) (%linear 1 (%put-string) sink string)))

(defun %emit-all (sink characters)
  (if characters (%emit-all (%emit sink (car characters)) (cdr characters)) sink))

(defun %emit-repeated (sink character count)
  (if (plusp count) (%emit-repeated (%emit sink character) character (1- count)) sink))

(defun %column (sink)
  (if (numberp sink)
      sink
      (do ((rest sink (cdr rest)) (column 0 (1+ column)))
          ((or (null rest) (eq (car rest) #\Newline)) column))))

(%definline %line-begun-p (sink)
  (if (numberp sink) (plusp sink) (and sink (not (eq (car sink) #\Newline)))))

(defun %emit-fresh-line (sink) (if (%line-begun-p sink) (%emit sink #\Newline) sink))

(defun %emit-number (sink number)
  (%if-expanding (%emit-string sink (%host-text number))
                 (%if-reached %makes-floats
                              (%linear 1 (%put-number) sink number)
                              (%linear 1 (%put-integer) sink number))))

(defun %digits (natural radix)
  (let ((digits nil))
    (%while (or (plusp natural) (null digits))
      (multiple-value-bind (rest digit) (floor natural radix)
        (setq natural rest digits (cons (digit-char digit radix) digits))))
    digits))

(defun %emit-integer (sink integer radix)
  (if (eq radix 10)
      (%emit-number sink integer)
      (%emit-all (if (minusp integer) (%emit sink #\-) sink) (%digits (abs integer) radix))))

(defun %emit-rational (sink rational radix)
  (if (%ratiop rational)
      (%emit-integer (%emit (%emit-integer sink (numerator rational) radix) #\/)
                     (denominator rational) radix)
      (%emit-integer sink rational radix)))

(defun %emit-with-radix (sink rational radix)
  (case (if (and (eq radix 10) (integerp rational)) :point radix)
    (:point (%emit (%emit-number sink rational) #\.))
    (2 (%emit-rational (%emit-string sink "#b") rational radix))
    (8 (%emit-rational (%emit-string sink "#o") rational radix))
    (16 (%emit-rational (%emit-string sink "#x") rational radix))
    (t (%emit-rational (%emit (%emit-number (%emit sink #\#) radix) #\r) rational radix))))

;;; Only a name's capitals take the case of *print-case*.
(defun %in-print-case (characters)
  (case *print-case*
    (:downcase (%downcased characters))
    (:capitalize (mapcar (lambda (old new) (if (upper-case-p old) new old))
                         characters (%capitalized characters nil)))
    (t characters)))

;;; What marks a keyword or an uninterned symbol, and then the name in bars if it needs them.
(defun %emit-escaped-symbol (sink symbol)
  (let* ((name (%symbol-characters symbol))
         (sink (cond ((keywordp symbol) (%emit sink #\:))
                     ((and (%uninternedp symbol) (or *print-gensym* *print-readably*))
                      (%emit-string sink "#:"))
                     (t sink))))
    (%emit-all sink (if (or (%member #\| (%elements (%symbol-text symbol)))
                            (%number-syntax-p name *print-base*))
                        `(#\| ,@(mapcan #'%escaped name) #\|)
                        (%in-print-case name)))))

;;; The image holds the usual printed name of each symbol, which is escaped and in lower case.
(defun %emit-symbol (sink symbol escape)
  (let ((text (%symbol-text symbol)))
    (cond ((and (eq *print-case* :downcase)
                (if escape
                    (and *print-gensym* (<= *print-base* 10))
                    (not (%member (%vref text 0) '(#\: #\# #\|)))))
           (%emit-string sink text))
          (escape (%emit-escaped-symbol sink symbol))
          (t (%emit-all sink (%in-print-case (%symbol-characters symbol)))))))

(defun %emit-quoted-string (sink string)
  (%if-expanding (%emit-string sink (%host-text string))
                 (%emit (%linear 1 (%put-characters) (%emit sink #\") string 0 (%vlength string) t)
                        #\")))

(defun %emit-quoted-character (sink character)
  (%if-expanding (%emit-string sink (if (eq character #\Space) "#\\ " (%host-text character)))
                 (%linear 1 (%put-character-name) (%emit-string sink "#\\") (%payload character))))

(%definline %too-long-p (count)
  (and *print-length* (>= count *print-length*) (not *print-readably*)))

(defun %emit-items (sink items escape level count)
  (cond ((null items) (%emit sink #\)))
        ((or (atom items) (%if-reached %prints-circles (and (plusp count) (%label-of items)) nil))
         (%emit (%emit-nested (%emit-string sink ". ") items escape level) #\)))
        ((%too-long-p count) (%emit-string sink "...)"))
        (t (let ((sink (%emit-nested sink (car items) escape level)))
             (%emit-items (if (cdr items) (%emit sink #\Space) sink) (cdr items) escape level
                          (1+ count))))))

(%definline %too-deep-p (level)
  (and *print-level* (>= level *print-level*) (not *print-readably*)))

(defun %emit-list (sink prefix items escape level)
  (if (%too-deep-p level)
      (%emit sink #\#)
      (%emit-items (%emit-string sink prefix) items escape (1+ level) 0)))

(defun %emit-rows (sink rows rank escape level)
  (cond ((zerop rank) (%emit-nested sink rows escape level))
        ((%too-deep-p level) (%emit sink #\#))
        (t (let ((sink (%emit sink #\()))
             (dotimes (index (%vlength rows) (%emit sink #\)))
               (when (plusp index) (setq sink (%emit sink #\Space)))
               (when (%too-long-p index) (return (%emit-string sink "...)")))
               (setq sink (%emit-rows sink (%vref rows index) (1- rank) escape (1+ level))))))))

(defun %emit-array (sink array escape level)
  (let ((rank (list-length (%vref array 1))) (rows (%vref array 2)))
    (%emit-rows (%emit (%emit-number (%emit sink #\#) rank) #\A)
                (if (zerop rank) (%vref rows 0) rows) rank escape level)))

(defun %emit-bits (sink vector)
  (%fold #'%emit-number (%emit-string sink "#*") (%elements vector)))

(defun %emit-opaque (sink text)
  (when *print-readably* (%fail 'print-not-readable "this cannot be printed readably" text))
  (%emit-string sink text))

(defun %emit-structure (sink structure escape level)
  (if (%too-deep-p level)
      (%emit sink #\#)
      (let ((sink (%emit-symbol (%emit-string sink "#S(") (car (second (%vref structure 0))) t))
            (index 0))
        (dolist (slot (cddr (%vref structure 0)) (%emit sink #\)))
          (when (%too-long-p index) (return (%emit-string sink " ...)")))
          (setq sink (%emit (%emit-symbol (%emit sink #\Space) slot t) #\Space))
          (setq sink (%emit-nested sink (%vref structure (incf index)) escape (1+ level)))))))

(defun %emit-table (sink table)
  (let ((sink (%emit-symbol (%emit-opaque sink "#<hash-table :test ") (hash-table-test table) t)))
    (%emit (%emit-number (%emit-string sink " :count ") (hash-table-count table)) #\>)))

(%definline %emit-nested (sink x escape level)
  (%if-reached %prints-circles
               (%emit-labelled sink x escape level)
               (%emit-bare sink x escape level)))

(defun %emit-bare (sink x escape level)
  (cond ((symbolp x) (%emit-symbol sink x escape))
        ((numberp x)
         (cond ((and (eq *print-base* 10) (not *print-radix*) (not (%ratiop x)))
                (%emit-number sink x))
               ((floatp x) (%emit-number sink x))
               (*print-radix* (%emit-with-radix sink x *print-base*))
               (t (%emit-rational sink x *print-base*))))
        ((consp x) (%emit-list sink "(" x escape level))
        ((stringp x)
         (if escape
             (%emit-quoted-string sink (%plain-string x))
             (%emit-string sink (%plain-string x))))
        ((characterp x) (if escape (%emit-quoted-character sink x) (%emit sink x)))
        ((%if-possible %makes-boxes (%emit-container sink x escape level)))
        (t (%emit-opaque sink (if (functionp x) "#<function>" "#<stream>")))))

;;; Gives nil for anything else.
(defun %emit-container (sink x escape level)
  (cond ((%if-possible %condition-of-type
                       (and (not escape) (%instancep x 'condition)
                            (%emit-nested sink (%condition-report x) nil level))))
        ((%if-possible %add-printer (and (%structurep x) (%emit-own-way sink x escape))))
        ((%if-possible %new-package (packagep x))
         (%emit (%emit-quoted-string (%emit-opaque sink "#<package ") (car (%vref x 1))) #\>))
        ((%structurep x)
         (%if-possible %makes-structures
                       (and (not (streamp x)) (%emit-structure sink x escape level))))
        ((and (not *print-array*) (not *print-readably*) (arrayp x)) (%emit-string sink "#<array>"))
        ((bit-vector-p x) (%emit-bits sink x))
        ((vectorp x) (%emit-list sink "#(" (%elements x) escape level))
        ((%if-possible %wrapped (and (%wraps x '%array) (%emit-array sink x escape level))))
        ((%if-possible %new-table (and (hash-table-p x) (%emit-table sink x))))))

(defun %emit-own-way (sink structure escape)
  (let ((printer (some (lambda (name) (cdr (%assoc name %structure-printers)))
                       (second (%vref structure 0))))
        (stream (%sink-stream sink nil))
        (*print-escape* escape))
    (and printer (progn (%funcall printer structure stream) (%vref stream 1)))))

(%definline %emit-object (sink x escape)
  (%if-reached %prints-circles (%emit-with-labels sink x escape) (%emit-nested sink x escape 0)))

(defun write (x &key stream (escape *print-escape*) pretty right-margin miser-width lines
                  pprint-dispatch ((:circle *print-circle*) *print-circle*)
                  ((:readably *print-readably*) *print-readably*)
                  ((:base *print-base*) *print-base*) ((:radix *print-radix*) *print-radix*)
                  ((:case *print-case*) *print-case*) ((:gensym *print-gensym*) *print-gensym*)
                  ((:length *print-length*) *print-length*) ((:level *print-level*) *print-level*)
                  ((:array *print-array*) *print-array*))
  (%with-sink (sink stream) (%emit-object sink x (or escape *print-readably*)))
  x)

(defun write-to-string (x &rest keys)
  (with-output-to-string (stream) (apply #'write x :stream stream keys)))

(defun prin1 (x &optional stream) (%with-sink (sink stream) (%emit-object sink x t)) x)
(defun princ (x &optional stream) (%with-sink (sink stream) (%emit-object sink x nil)) x)

(defun print (x &optional stream)
  (%with-sink (sink stream) (%emit (%emit-object (%emit sink #\Newline) x t) #\Space))
  x)

(defun pprint (x &optional stream) (terpri stream) (prin1 x stream) (values))
(defun prin1-to-string (x) (%sink-to-string (%emit-object nil x t)))
(defun princ-to-string (x) (%sink-to-string (%emit-object nil x nil)))
(defun terpri (&optional stream) (%with-sink (sink stream) (%emit sink #\Newline)))
(defun write-char (character &optional stream)
  (%with-sink (sink stream) (%emit sink (%checked-character character)))
  character)

(defun fresh-line (&optional stream)
  (let ((needed nil))
    (%with-sink (sink stream) (setq needed (%line-begun-p sink)) (%emit-fresh-line sink))
    needed))

(defun write-string (string &optional stream &key (start 0) end)
  (unless (stringp string) (%wrong-type string 'string))
  (%with-sink (sink stream) (%emit-all sink (%slice string start end)))
  string)

(defun write-line (string &optional stream &key (start 0) end)
  (write-string string stream :start start :end end)
  (terpri stream)
  string)

(defun write-sequence (sequence stream &key (start 0) end)
  (dolist (character (%slice sequence start end) sequence) (write-char character stream)))

(defun %print-unreadable (object stream type identity body)
  (%with-sink (sink stream) (%emit-opaque sink "#<"))
  (when type (prin1 (type-of object) stream))
  (when (and type (or body (not identity))) (write-char #\Space stream))
  (when body (%funcall body))
  (when identity
    (write-string (if (or type body) " {" "{") stream)
    (write (%payload object) :stream stream :base 16 :radix nil)
    (write-char #\} stream))
  (write-char #\> stream)
  nil)

(defmacro print-unreadable-object ((object stream &key type identity) &body body)
  `(%print-unreadable ,object ,stream ,type ,identity ,(and body `(lambda () ,@body))))

(defmacro with-standard-io-syntax (&body body)
  `(let ((*print-case* :upcase) (*print-base* 10) (*print-radix* nil) (*print-escape* t)
         (*print-length* nil) (*print-level* nil) (*print-gensym* t) (*print-array* t)
         (*print-readably* t) (*print-pretty* nil) (*print-circle* nil) (*print-right-margin* nil)
         (*print-miser-width* nil) (*print-lines* nil) (*read-base* 10) (*read-eval* t)
         (*read-default-float-format* 'single-float) (*package* %user-package))
     ,@body))
