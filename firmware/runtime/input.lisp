;;; Reading the console, which is UTF-8. Each reader gives nil at the end of the input.

(defun read-char ()
  (declare (%free))
  (let* ((byte (read-byte)))
    (and byte
         (code-char (cond ((< byte #x80) byte)
                          ((< byte #xc0) (%not-utf-8))
                          ((< byte #xe0) (%read-continuation (- byte #xc0) 1 #x80))
                          ((< byte #xf0) (%read-continuation (- byte #xe0) 2 #x800))
                          (t (%read-continuation (- byte #xf0) 3 #x10000)))))))

;;; Reads COUNT more bytes of a character. Below LEAST, its sequence is longer than it need be.
(defun %read-continuation (code count least)
  (declare (%free))
  (if (zerop count)
      (if (and (<= least code #x10ffff) (not (<= #xd800 code #xdfff))) code (%not-utf-8))
      (let* ((byte (read-byte)))
        (if (and byte (<= #x80 byte #xbf))
            (%read-continuation (+ (* code 64) (- byte #x80)) (1- count) least)
            (%not-utf-8)))))

(defun %not-utf-8 () (%op trap-error "the console's input is not UTF-8"))

;;; The line comes without its LF or CR LF.
(defun read-line ()
  (declare (%free))
  (let* ((first (read-char)))
    (and first (list-to-string (%reverse (%read-rest-of-line first nil))))))

(defun %read-rest-of-line (character backwards)
  (declare (%free))
  (cond ((null character) backwards)
        ((eq character #\Newline) (if (eq (car backwards) #\Return) (cdr backwards) backwards))
        (t (%read-rest-of-line (read-char) (cons character backwards)))))

;;; The next word of the input must be an integer. The blank after it is read too.
(defun read-integer ()
  (declare (%free))
  (let* ((word (%read-word nil)))
    (and word
         (or (%word-to-integer word)
             (%op trap-error (vconcat "not an integer: " (list-to-string (%reverse word))))))))

(defun %blankp (character) (<= (char-code character) 32))

(defun %read-word (backwards)
  (declare (%free))
  (let* ((character (read-char)))
    (cond ((null character) backwards)
          ((%blankp character) (or backwards (%read-word nil)))
          (t (%read-word (cons character backwards))))))

;;; Gives nil unless the string is an optional sign and digits, with any blanks around them.
(defun parse-integer (string)
  (%word-to-integer (%skip-blanks (%reverse (%skip-blanks (vector-to-list string))))))

(defun %skip-blanks (characters)
  (declare (%free))
  (if-null characters nil
    (dlet* (((character . rest) characters))
      (if (%blankp character) (%skip-blanks rest) (cons character rest)))))

;;; The word comes last character first, so each nine characters make a digit of a big integer, and
;;; the time is linear.
(defun %word-to-integer (backwards)
  (declare (%free))
  (let* ((front high (%gather-digits backwards 0 1 nil)))
    (cond ((null high) nil)
          ((or (null front) (equal front '(#\+))) (%pack 1 0 high))
          ((equal front '(#\-)) (%pack -1 0 high))
          (t nil))))

;;; Gives the characters from the first that is no digit, and the digits, highest first.
(defun %gather-digits (backwards digit weight high)
  (declare (%free))
  (let* ((character rest (%op carcdr? backwards)))
    (cond ((not (and character (<= 48 (char-code character) 57)))
           (values (and character (cons character rest)) (if (= weight 1) high (cons digit high))))
          ((= weight %base) (%gather-digits (cons character rest) 0 1 (cons digit high)))
          (t (%gather-digits rest (+ digit (* weight (- (char-code character) 48)))
                             (* weight 10) high)))))
