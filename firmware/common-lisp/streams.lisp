;;; Streams. The console is the wrapper #(%stream). Any other stream is a structure:
;;;
;;;   for output to a string    a sink, and the string that it adds to, if any
;;;   for input from a string   the string, the index of the next character, and the end
;;;   for a broadcast           a sink, and the streams that get what is written to it
;;;
;;; Sinks are those of the runtime library: the console's column, or a list of characters, newest
;;; first.

(defvar %console (%gather '%stream))
(defvar *standard-output* %console)
(defvar *standard-input* %console)
(defvar *error-output* %console)
(defvar *trace-output* %console)
(defvar *terminal-io* %console)
(defvar *query-io* %console)
(defvar *debug-io* %console)
(defvar %console-column 0)

(defun streamp (x) (or (%wraps x '%stream) (%instancep x 'stream)))
(defun %checked-stream (x) (if (streamp x) x (%wrong-type x 'stream)))
(defun input-stream-p (stream) (or (%wrapperp (%checked-stream stream)) (stringp (%vref stream 1))))
(defun output-stream-p (stream) (or (not (input-stream-p stream)) (%wrapperp stream)))
(defun open-stream-p (stream) (%checked-stream stream) t)
(defun stream-element-type (stream) (%checked-stream stream) 'character)

;;; The stream that a designator stands for.
(%definline %stream (designator standard)
  (cond ((null designator) standard) ((eq designator t) *terminal-io*) (t designator)))

;;; Output.

(defun %sink-stream (sink target)
  (%as-box (%gather '(%structure (string-stream stream) :sink :target) sink target)))

(defun make-string-output-stream (&key (element-type 'character))
  (%check-string-type element-type)
  (%sink-stream nil nil))

(defun make-broadcast-stream (&rest streams)
  (%passes-output-on)
  (%as-box (%gather '(%structure (broadcast-stream stream) :sink :target) nil
                    (cons :streams (%mapcar #'%checked-stream streams)))))

(defun %string-filler (string)
  (%passes-output-on)
  (fill-pointer string)
  (%sink-stream (and (plusp (length string)) (list (char string (1- (length string))))) string))

(defun %sink-to-string (sink) (%fresh-string (%reverse sink)))

(defun get-output-stream-string (stream)
  (unless (%instancep stream 'string-stream) (%wrong-type stream 'string-stream))
  (prog1 (%sink-to-string (%vref stream 1)) (%vset stream 1 nil)))

(defmacro with-output-to-string ((variable &optional string &key (element-type ''character))
                                 &body body)
  (let ((stream (%host-gensym)))
    `(let ((,stream ,(if string `(%string-filler ,string) '(%sink-stream nil nil))))
       (%check-string-type ,element-type)
       (let ((,variable ,stream)) ,@body)
       ,@(and (not string) `((get-output-stream-string ,stream))))))

(defun %passes-output-on () nil)

;;; Gives the target of a stream the characters that its sink has gained since it was `old`.
(defun %pass-on (target old sink)
  (let ((characters (%reverse (%take (- (list-length sink) (list-length old)) sink))))
    (if (consp target)
        (dolist (stream (cdr target)) (write-sequence characters stream))
        (dolist (character characters) (vector-push-extend character target)))))

;;; What a macro writes to the console is dropped.
(defun %take-sink (stream)
  (cond ((%wrapperp stream) (%if-expanding nil %console-column))
        ((%if-reached %passes-output-on (%vref stream 2) nil) (%vref stream 1))
        (t (prog1 (%vref stream 1) (%vset stream 1 nil)))))

;;; A stream that passes its output on keeps only the last character, for `fresh-line`.
(defun %give-sink (stream sink)
  (cond ((%wrapperp stream) (setq %console-column sink))
        ((%if-reached %passes-output-on (%vref stream 2) nil)
         (%if-reached %passes-output-on (%pass-on (%vref stream 2) (%vref stream 1) sink) nil)
         (%vset stream 1 (and sink (list (car sink)))))
        (t (%vset stream 1 sink)))
  nil)

;;; The body gives the sink back. Its value is nil.
(defmacro %with-sink (header &body body)
  `(let* ((%stream (%stream ,(second header) *standard-output*))
          (,(first header) (%take-sink %stream)))
     (%give-sink %stream (progn ,@body))))

(%definline clear-output (&optional stream) nil)
(%definline finish-output (&optional stream) nil)
(%definline force-output (&optional stream) nil)

;;; Input.

;;; Characters of the console that have been looked at and put back.
(defvar %unread nil)

(defun make-string-input-stream (string &optional (start 0) end)
  (unless (stringp string) (%wrong-type string 'string))
  (%as-box (%gather '(%structure (string-stream stream) :string :index :end) string start
                    (%checked-end string start end))))

(defmacro with-input-from-string ((variable string &key index (start 0) end) &body body)
  (let ((stream (%host-gensym)))
    `(let ((,stream (make-string-input-stream ,string ,start ,end)))
       (multiple-value-prog1 (let ((,variable ,stream)) ,@body)
         ,(and index `(setf ,index (%vref ,stream 2)))))))

(%definline %input (designator) (%stream designator *standard-input*))

;;; Nil at the end.
(defun %next-character (stream)
  (cond ((%wrapperp stream) (if %unread (pop %unread) (%linear 1 (read-char))))
        ((< (%vref stream 2) (%vref stream 3))
         (char (%vref stream 1) (1- (incf (svref stream 2)))))))

(defun unread-char (character &optional stream)
  (if (%wrapperp (%input stream)) (push character %unread) (decf (svref (%input stream) 2)))
  nil)

(defun %end-of-input (eof-error-p eof-value)
  (if eof-error-p (%fail 'end-of-file "the input has ended" t) eof-value))

(defun read-char (&optional stream (eof-error-p t) eof-value recursive-p)
  (or (%next-character (%input stream)) (%end-of-input eof-error-p eof-value)))

;;; The machine waits for input without counting cycles, so to a program input is always ready.
(defun read-char-no-hang (&optional stream (eof-error-p t) eof-value recursive-p)
  (read-char stream eof-error-p eof-value))

(defun listen (&optional stream) (and (peek-char nil stream nil) t))
(%definline clear-input (&optional stream) nil)

(defun peek-char (&optional skip stream (eof-error-p t) eof-value recursive-p)
  (let ((character (%next-character (%input stream))))
    (cond ((null character) (%end-of-input eof-error-p eof-value))
          ((if (eq skip t) (%whitespacep character) (and skip (not (eq character skip))))
           (peek-char skip stream eof-error-p eof-value))
          (t (unread-char character stream) character))))

(defun read-line (&optional stream (eof-error-p t) eof-value recursive-p)
  (do ((character (read-char stream nil) (read-char stream nil)) (sink nil (cons character sink)))
      ((%member character '(nil #\Newline))
       (values (if (or character sink) (%sink-to-string sink) (%end-of-input eof-error-p eof-value))
               (null character)))))

(defun read-sequence (sequence stream &key (start 0) end)
  (do ((index start (1+ index)) (end (+ start (%part-length sequence start end))))
      ((or (= index end) (not (listen stream))) index)
    (setf (elt sequence index) (read-char stream))))

;;; Asks until the answer is one of the two words.
(defun %ask (yes no control arguments)
  (loop (when control (format *query-io* "~&~? " control arguments))
        (format *query-io* "~:[~&~;~](~a or ~a) " control yes no)
        (let ((answer (string-trim " " (read-line *query-io*))))
          (cond ((string-equal answer yes) (return t))
                ((string-equal answer no) (return nil))))))

(defun y-or-n-p (&optional control &rest arguments) (%ask "y" "n" control arguments))
(defun yes-or-no-p (&optional control &rest arguments) (%ask "yes" "no" control arguments))
