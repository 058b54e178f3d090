;;; Input, from the console or a string. A string's stream is a structure of the characters left.

;;; Characters of the console that have been looked at and put back.
(defvar %unread nil)

(defun make-string-input-stream (string &optional (start 0) end)
  (%as-box (%gather '(%structure (string-stream) :characters) (%slice string start end))))

(defmacro with-input-from-string (header &body body)
  (destructuring-bind (variable string &key (start 0) end) header
    `(let ((,variable (make-string-input-stream ,string ,start ,end))) ,@body)))

(%definline %input (stream) (or stream *standard-input*))

;;; Nil at the end.
(defun %next-character (stream)
  (cond ((not (eq stream t)) (pop (svref stream 1)))
        (%unread (pop %unread))
        (t (%linear 1 (read-char)))))

(defun unread-char (character &optional stream)
  (if (eq (%input stream) t) (push character %unread) (push character (svref (%input stream) 1)))
  nil)

(defun %end-of-input (eof-error-p eof-value)
  (if eof-error-p (%fail 'end-of-file "the input has ended" t) eof-value))

(defun read-char (&optional stream (eof-error-p t) eof-value)
  (or (%next-character (%input stream)) (%end-of-input eof-error-p eof-value)))

(defun peek-char (&optional skip stream (eof-error-p t) eof-value)
  (let ((character (%next-character (%input stream))))
    (cond ((null character) (%end-of-input eof-error-p eof-value))
          ((if (eq skip t) (%whitespacep character) (and skip (not (eq character skip))))
           (peek-char skip stream eof-error-p eof-value))
          (t (unread-char character stream) character))))

(defun read-line (&optional stream (eof-error-p t) eof-value)
  (do ((character (read-char stream nil) (read-char stream nil)) (sink nil (cons character sink)))
      ((%member character '(nil #\Newline))
       (values (if (or character sink) (%sink-to-string sink) (%end-of-input eof-error-p eof-value))
               (null character)))))

;;; `read` knows lists, quotes, strings, symbols, integers and floats, and traps on the rest.

;;; The next character that is neither white nor in a comment, which stays unread.
(defun %upcoming (stream)
  (let ((character (peek-char t stream nil)))
    (cond ((eq character #\;) (read-line stream nil) (%upcoming stream))
          (t character))))

(defun read (&optional stream (eof-error-p t) eof-value)
  (case (%upcoming stream)
    ((nil) (%end-of-input eof-error-p eof-value))
    (#\( (read-char stream) (%read-list stream))
    (#\' (read-char stream) (list 'quote (read stream)))
    (#\" (read-char stream) (%sink-to-string (%read-string stream nil)))
    (t (%token-value (%read-token stream)))))

(defun %read-list (stream)
  (if (eq (%upcoming stream) #\))
      (progn (read-char stream) nil)
      (let ((item (read stream)))
        (if (eq item '%dot) (car (%read-list stream)) (cons item (%read-list stream))))))

(defun %read-string (stream sink)
  (let ((character (read-char stream)))
    (case character
      (#\" sink)
      (#\\ (%read-string stream (cons (read-char stream) sink)))
      (t (%read-string stream (cons character sink))))))

(defun %read-token (stream)
  (let ((character (read-char stream nil)))
    (cond ((or (null character) (%whitespacep character)) nil)
          ((%member character '(#\( #\) #\' #\" #\;)) (unread-char character stream))
          ((%member character '(#\# #\| #\\ #\` #\,))
           (%trap "read does not support this syntax" character))
          (t (cons (char-upcase character) (%read-token stream))))))

;;; Gives the value of the digits at the front, after `value`; how many they are; and the rest.
(defun %leading-digits (characters value count)
  (let ((digit (and characters (digit-char-p (car characters)))))
    (if digit
        (%leading-digits (cdr characters) (+ (* value 10) digit) (1+ count))
        (values value count characters))))

(defun %signed (characters)
  (values (if (eq (car characters) #\-) -1 1)
          (if (%member (car characters) '(#\+ #\-)) (cdr characters) characters)))

(defun %token-number (token)
  (multiple-value-bind (sign rest) (%signed token)
    (let ((digits 0) (whole 0) (places 0) (exponent nil))
      (multiple-value-setq (digits whole rest) (%leading-digits rest 0 0))
      (when (eq (car rest) #\.)
        (multiple-value-setq (digits places rest) (%leading-digits (cdr rest) digits 0)))
      (when (and (plusp whole) (eq (car rest) #\/) (cdr rest) (digit-char-p (cadr rest)))
        (%trap "read has met a ratio, and the machine has none" (%list-to-string token)))
      (when (%member (car rest) '(#\E #\F #\S #\D #\L))
        (multiple-value-bind (sign after) (%signed (cdr rest))
          (multiple-value-bind (value count after) (%leading-digits after 0 0)
            (when (plusp count) (setq exponent (* sign value) rest after)))))
      (cond ((or rest (zerop (+ whole places))) nil)
            ((and (zerop places) (not exponent)) (* sign digits))
            (t (let ((power (- (or exponent 0) places)))
                 (* sign (%float-quotient (* digits (%integer-power 10 (max power 0) 1))
                                          (%integer-power 10 (max (- power) 0) 1)))))))))

(defun %token-value (token)
  (cond ((null token) (%fail 'parse-error "read has met a stray character" #\)))
        ((%equal token '(#\.)) '%dot)
        ((%token-number token))
        ((eq (car token) #\:) (%intern (%list-to-string (cdr token)) :keyword))
        (t (%intern (%list-to-string token) nil))))

(defun read-from-string (string &optional (eof-error-p t) eof-value &key (start 0) end)
  (let* ((stream (make-string-input-stream string start end))
         (value (read stream eof-error-p eof-value)))
    (values value (- (or end (length string)) (list-length (svref stream 1))))))
