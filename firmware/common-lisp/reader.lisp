;;; `read`, with the standard syntax. It refuses what needs an evaluator, a cycle or a kind of data
;;; that the machine does not have.

(defvar *read-base* 10)
(defvar *read-eval* t)
(defvar *read-default-float-format* 'single-float)

(defun %bad-syntax (message datum) (%fail 'reader-error message datum))

;;; Gives the next object. For a comment it gives %nothing; for the dot of a list, %dot.
(defun %read-item (character stream)
  (case character
    (#\; (read-line stream nil) '%nothing)
    (#\( (%read-list #\) stream t))
    (#\) (%bad-syntax "read has met a stray character" character))
    (#\' (list 'quote (%read-object stream)))
    (#\" (%sink-to-string (%read-quoted #\" stream nil)))
    (#\# (%read-sharp stream))
    ((#\` #\,) (%refuse "a backquote in what `read` reads" "it makes code, which cannot be run"))
    (t (if (%whitespacep character)
           '%nothing
           (progn (unread-char character stream) (%token-value (%read-token stream nil)))))))

(defun read-preserving-whitespace (&optional stream (eof-error-p t) eof-value recursive-p)
  (let* ((character (read-char stream nil)) (item (and character (%read-item character stream))))
    (cond ((null character) (%end-of-input eof-error-p eof-value))
          ((eq item '%nothing) (read-preserving-whitespace stream eof-error-p eof-value))
          ((eq item '%dot) (%bad-syntax "read has met a stray character" #\.))
          (t item))))

(%definline %read-object (stream) (read-preserving-whitespace stream))

(defun read (&optional stream (eof-error-p t) eof-value recursive-p)
  (prog1 (read-preserving-whitespace stream eof-error-p eof-value)
    (when (and (not recursive-p) (%whitespacep (peek-char nil stream nil))) (read-char stream))))

(defun read-delimited-list (character &optional stream recursive-p)
  (%read-list character stream nil))

(defun read-from-string (string &optional (eof-error-p t) eof-value
                         &key (start 0) end preserve-whitespace)
  (let* ((stream (make-string-input-stream string start end))
         (value (read stream eof-error-p eof-value preserve-whitespace)))
    (values value (%vref stream 2))))

(defun %read-list (closer stream may-dot)
  (do ((character (read-char stream) (read-char stream)) (items nil))
      ((eq character closer) (%reverse items))
    (let ((item (%read-item character stream)))
      (cond ((eq item '%dot)
             (let ((rest (%read-list closer stream nil)))
               (unless (and may-dot items rest (null (cdr rest)))
                 (%bad-syntax "read has met a stray character" #\.))
               (return (revappend items (car rest)))))
            ((not (eq item '%nothing)) (push item items))))))

(defun %read-quoted (closer stream sink)
  (let ((character (read-char stream)))
    (cond ((eq character closer) sink)
          (t (%read-quoted closer stream
                           (cons (if (eq character #\\) (read-char stream) character) sink))))))

;;; Tokens. In one, an escaped run of characters is a list of them.

(defun %read-token (stream token)
  (let ((character (read-char stream nil)))
    (cond ((null character) (%reverse token))
          ((or (%whitespacep character) (%member character '(#\( #\) #\' #\" #\; #\` #\,)))
           (unread-char character stream)
           (%reverse token))
          (t (%read-token stream (cons (case character
                                         (#\\ (list (read-char stream)))
                                         (#\| (%reverse (%read-quoted #\| stream nil)))
                                         (t (char-upcase character)))
                                       token))))))

(defun %token-name (token)
  (%list-to-string (mapcan (lambda (part) (if (listp part) part (list part))) token)))

;;; All packages but that of the keywords are one, so a prefix is dropped.
(defun %token-symbol (token)
  (let ((colon (%member #\: token)))
    (if colon
        (let ((prefix (ldiff token colon)))
          (%intern (%token-name (if (eq (cadr colon) #\:) (cddr colon) (cdr colon)))
                   (if prefix (%home (%token-name prefix)) :keyword)))
        (%intern (%token-name token) nil))))

(defun %token-value (token)
  (cond ((%every (lambda (part) (eq part #\.)) token)
         (if (cdr token) (%bad-syntax "read has met a token of dots" (%token-name token)) '%dot))
        ((%number-syntax-p token *read-base*) (%token-number token *read-base*))
        (t (%token-symbol token))))

;;; Numbers.

;;; Gives the digits at the front, and the rest.
(defun %leading-digits (token radix)
  (if (and (characterp (car token)) (%digit-weight (car token) radix))
      (multiple-value-bind (digits rest) (%leading-digits (cdr token) radix)
        (values (cons (car token) digits) rest))
      (values nil token)))

(defun %unsigned (token) (if (%member (car token) '(#\+ #\-)) (cdr token) token))

(defun %all-digits-p (token radix)
  (multiple-value-bind (digits rest) (%leading-digits token radix) (and digits (null rest))))

(defun %rational-syntax-p (token radix)
  (multiple-value-bind (digits rest) (%leading-digits (%unsigned token) radix)
    (and digits (or (null rest) (and (eq (car rest) #\/) (%all-digits-p (cdr rest) radix))))))

;;; Gives the decimal digits before a point, those after it, and the rest.
(defun %decimal-parts (token)
  (multiple-value-bind (whole rest) (%leading-digits (%unsigned token) 10)
    (multiple-value-bind (fraction rest)
        (if (eq (car rest) #\.) (%leading-digits (cdr rest) 10) (values nil rest))
      (values whole fraction rest))))

(defun %number-syntax-p (token radix)
  (or (%rational-syntax-p token radix)
      (multiple-value-bind (whole fraction rest) (%decimal-parts token)
        (and (or whole fraction)
             (or (null rest)
                 (and (%member (car rest) '(#\E #\F #\S #\D #\L))
                      (%all-digits-p (%unsigned (cdr rest)) 10)))))))

;;; The value of the digits at the front, with their sign.
(defun %token-integer (token radix)
  (* (if (eq (car token) #\-) -1 1)
     (%fold (lambda (value digit) (+ (* value radix) (%digit-weight digit radix))) 0
            (values (%leading-digits (%unsigned token) radix)))))

(defun %token-rational (token radix)
  (let ((slash (%member #\/ token)))
    (cond ((not slash) (%token-integer token radix))
          ((zerop (%token-integer (cdr slash) radix))
           (%bad-syntax "read has met a ratio whose denominator is zero" (%token-name token)))
          (t (/ (%token-integer token radix) (%token-integer (cdr slash) radix))))))

(defun %token-number (token radix)
  (if (%rational-syntax-p token radix)
      (%token-rational token radix)
      (multiple-value-bind (whole fraction exponent) (%decimal-parts token)
        (let ((digits (%token-integer (%append whole fraction) 10))
              (power (- (%token-integer (cdr exponent) 10) (list-length fraction))))
          (* (if (eq (car token) #\-) -1 1)
             (if (or fraction exponent)
                 (%float-quotient (* digits (%integer-power 10 (max power 0) 1))
                                  (%integer-power 10 (max (- power) 0) 1))
                 digits))))))

;;; After #.

(defun %read-sharp (stream)
  (let ((count nil) (character (read-char stream)))
    (%while (digit-char-p character)
      (setq count (+ (* (or count 0) 10) (digit-char-p character)) character (read-char stream)))
    (case (char-upcase character)
      (#\' (list 'function (%read-object stream)))
      (#\( (%list-to-box (%counted-items (%read-list #\) stream nil) count)))
      (#\* (%read-bits stream count))
      (#\\ (%read-character stream))
      (#\: (make-symbol (%token-name (%read-token stream nil))))
      (#\| (%skip-comment stream nil 1))
      (#\B (%read-rational stream 2))
      (#\O (%read-rational stream 8))
      (#\X (%read-rational stream 16))
      (#\R (%read-rational stream count))
      ((#\. #\+ #\- #\= #\# #\A #\C #\P #\S)
       (%refuse (%list-to-string (list #\` #\# character #\`)) "`read` does not have this syntax"))
      (t (%bad-syntax "read has met a stray character after #" character)))))

;;; A count after # repeats the last item.
(defun %counted-items (items count)
  (let ((missing (if count (- count (list-length items)) 0)))
    (when (or (minusp missing) (and (plusp missing) (null items)))
      (%bad-syntax "read has met a vector whose elements do not fit its length" count))
    (%append items (%make-list missing (car (last items)) nil))))

(defun %read-bits (stream count)
  (let ((token (%read-token stream nil)))
    (when (and token (not (%all-digits-p token 2)))
      (%bad-syntax "read has met a bit that is not 0 or 1" (%token-name token)))
    (%typed-vector 'bit (%list-to-box (%counted-items (%mapcar #'digit-char-p token) count)))))

(defun %read-character (stream)
  (let* ((first (read-char stream)) (rest (%read-token stream nil)))
    (cond ((null rest) first)
          ((name-char (%token-name (cons first rest))))
          (t (%bad-syntax "read has met an unknown character" (%token-name (cons first rest)))))))

(defun %read-rational (stream radix)
  (let ((token (%read-token stream nil)))
    (if (%rational-syntax-p token radix)
        (%token-rational token radix)
        (%bad-syntax "read has met a token that is no number in its radix" (%token-name token)))))

(defun %skip-comment (stream previous depth)
  (if (zerop depth)
      '%nothing
      (let ((character (read-char stream)))
        (cond ((and (eq previous #\|) (eq character #\#)) (%skip-comment stream nil (1- depth)))
              ((and (eq previous #\#) (eq character #\|)) (%skip-comment stream nil (1+ depth)))
              (t (%skip-comment stream character depth))))))
