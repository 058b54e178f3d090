;;; Streams and the printer. A stream is t, the console, or a structure that holds a sink. Sinks are
;;; those of the runtime library: the console's column, or a list of characters, newest first.

(defvar *standard-output* t)
(defvar *standard-input* t)
(defvar *error-output* t)
(defvar *trace-output* t)
(defvar *terminal-io* t)
(defvar *query-io* t)
(defvar *debug-io* t)
(defvar *print-case* :downcase)
(defvar *print-escape* t)
(defvar *print-pretty* nil)
(defvar *print-circle* nil)
(defvar *print-length* nil)
(defvar *print-level* nil)
(defvar *print-base* 10)
(defvar %console-column 0)

(defun %sink-stream (sink) (%as-box (%gather '(%structure (string-stream) :sink) sink)))
(defun make-string-output-stream () (%sink-stream nil))
(defun streamp (x) (or (eq x t) (%instancep x 'string-stream)))

(defun %sink-to-string (sink) (%fresh-string (%reverse sink)))

(defun get-output-stream-string (stream)
  (prog1 (%sink-to-string (%vref stream 1)) (%vset stream 1 nil)))

(defmacro with-output-to-string (header &body body)
  (when (second header)
    (%host-error "`with-output-to-string` cannot add to a string" (second header)))
  (let ((stream (%host-gensym)))
    `(let ((,stream (make-string-output-stream)))
       (let ((,(car header) ,stream)) ,@body)
       (get-output-stream-string ,stream))))

;;; What a macro writes to the console is dropped.
(defun %take-sink (stream)
  (if (eq stream t)
      (%if-expanding nil %console-column)
      (prog1 (%vref stream 1) (%vset stream 1 nil))))

(defun %give-sink (stream sink)
  (if (eq stream t) (setq %console-column sink) (%vset stream 1 sink))
  nil)

;;; The body gives the sink back. Its value is nil.
(defmacro %with-sink (header &body body)
  `(let* ((%stream (or ,(second header) *standard-output*)) (,(first header) (%take-sink %stream)))
     (%give-sink %stream (progn ,@body))))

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

(defun %emit-fresh-line (sink) (if (zerop (%column sink)) sink (%emit sink #\Newline)))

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

(defun %emit-symbol (sink symbol escape)
  (let ((text (%symbol-text symbol)))
    (cond ((and (eq *print-case* :downcase)
                (or escape (not (%member (%vref text 0) '(#\: #\# #\|)))))
           (%emit-string sink text))
          ((eq *print-case* :downcase) (%emit-all sink (%downcased (%symbol-characters symbol))))
          ((and escape (find #\| text)) (%emit-string sink text))
          (t (let ((characters (if escape (%upcased (%elements text)) (%symbol-characters symbol))))
               (%emit-all sink (if (eq *print-case* :capitalize)
                                   (%capitalized characters nil)
                                   characters)))))))

(defun %emit-quoted-string (sink string)
  (%if-expanding (%emit-string sink (%host-text string))
                 (%emit (%linear 1 (%put-characters) (%emit sink #\") string 0 (%vlength string) t)
                        #\")))

(defun %emit-quoted-character (sink character)
  (%if-expanding (%emit-string sink (%host-text character))
                 (%linear 1 (%put-character-name) (%emit-string sink "#\\") (%payload character))))

(defun %emit-items (sink items escape level count)
  (cond ((null items) (%emit sink #\)))
        ((atom items) (%emit (%emit-nested (%emit-string sink ". ") items escape level) #\)))
        ((and *print-length* (>= count *print-length*)) (%emit-string sink "...)"))
        (t (let ((sink (%emit-nested sink (car items) escape level)))
             (%emit-items (if (cdr items) (%emit sink #\Space) sink) (cdr items) escape level
                          (1+ count))))))

(defun %emit-list (sink prefix items escape level)
  (if (and *print-level* (>= level *print-level*))
      (%emit sink #\#)
      (%emit-items (%emit-string sink prefix) items escape (1+ level) 0)))

(defun %nested-lists (rows rank)
  (let ((items (%elements rows)))
    (if (> rank 1) (%mapcar (lambda (row) (%nested-lists row (1- rank))) items) items)))

(defun %emit-array (sink array escape level)
  (let* ((rank (list-length (%vref array 1)))
         (sink (%emit (%emit-number (%emit sink #\#) rank) #\A)))
    (if (zerop rank)
        (%emit-nested sink (%vref (%vref array 2) 0) escape level)
        (%emit-list sink "(" (%nested-lists (%vref array 2) rank) escape level))))

(defun %emit-structure (sink structure escape level)
  (let ((sink (%emit-symbol (%emit-string sink "#S(") (car (second (%vref structure 0))) escape))
        (index 0))
    (%each slot (cddr (%vref structure 0))
      (setq sink (%emit (%emit-symbol (%emit sink #\Space) slot t) #\Space))
      (setq sink (%emit-nested sink (%vref structure (incf index)) escape (1+ level))))
    (%emit sink #\))))

(defun %emit-table (sink table)
  (let ((sink (%emit-symbol (%emit-string sink "#<hash-table :test ") (hash-table-test table) t)))
    (%emit (%emit-number (%emit-string sink " :count ") (hash-table-count table)) #\>)))

(defun %emit-nested (sink x escape level)
  (cond ((symbolp x) (%emit-symbol sink x escape))
        ((numberp x)
         (if (or (eq *print-base* 10) (floatp x))
             (%emit-number sink x)
             (%emit-integer sink x *print-base*)))
        ((consp x) (%emit-list sink "(" x escape level))
        ((stringp x)
         (if escape
             (%emit-quoted-string sink (%plain-string x))
             (%emit-string sink (%plain-string x))))
        ((characterp x) (if escape (%emit-quoted-character sink x) (%emit sink x)))
        ((%if-possible %makes-boxes (%emit-container sink x escape level)))
        (t (%emit-string sink "#<function>"))))

;;; Gives nil for anything else.
(defun %emit-container (sink x escape level)
  (cond ((%if-possible %condition-of-type
                       (and (not escape) (%instancep x 'condition)
                            (%emit-nested sink (%condition-report x) nil level))))
        ((%if-possible %add-printer (and (%structurep x) (%emit-own-way sink x))))
        ((%structurep x) (%if-possible %makes-structures (%emit-structure sink x escape level)))
        ((vectorp x) (%emit-list sink "#(" (%elements x) escape level))
        ((%if-possible %wrapped (and (%wraps x '%array) (%emit-array sink x escape level))))
        ((%if-possible %new-table (and (hash-table-p x) (%emit-table sink x))))))

(defun %emit-own-way (sink structure)
  (let ((printer (some (lambda (name) (cdr (%assoc name %structure-printers)))
                       (second (%vref structure 0))))
        (stream (%sink-stream sink)))
    (and printer (progn (%funcall printer structure stream) (%vref stream 1)))))

(%definline %emit-object (sink x escape) (%emit-nested sink x escape 0))

(defun write (x &key stream (escape *print-escape*) pretty circle readably
                  ((:base *print-base*) *print-base*) ((:case *print-case*) *print-case*)
                  ((:length *print-length*) *print-length*) ((:level *print-level*) *print-level*))
  (%with-sink (sink stream) (%emit-object sink x (or escape readably)))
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
  (%with-sink (sink stream) (%emit sink character))
  character)

(defun fresh-line (&optional stream)
  (let ((needed nil))
    (%with-sink (sink stream) (setq needed (plusp (%column sink))) (%emit-fresh-line sink))
    needed))

(defun write-string (string &optional stream &key (start 0) end)
  (%with-sink (sink stream) (%emit-all sink (%slice string start end)))
  string)

(defun write-line (string &optional stream &key (start 0) end)
  (write-string string stream :start start :end end)
  (terpri stream)
  string)

(defun write-sequence (string stream &key (start 0) end)
  (write-string string stream :start start :end end))

(defmacro with-standard-io-syntax (&body body)
  `(let ((*print-case* :upcase) (*print-base* 10) (*print-length* nil) (*print-level* nil)) ,@body))

(%definline clear-input (&optional stream) nil)
(%definline finish-output (&optional stream) nil)
(%definline force-output (&optional stream) nil)
