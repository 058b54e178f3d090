;;; The printer. It writes what the host shows for a result, but on the machine and at its expense.
;;;
;;; Output goes to a sink, which each function takes first and gives back. A sink is an integer,
;;; the console's column, or a list of the characters so far, newest first.

(defun print (x) (kill (%put-char (%write 0 x #'%prin1-leaf) #\Newline)))
(defun prin1 (x) (kill (%write 0 x #'%prin1-leaf)))
(defun princ (x) (kill (%write 0 x #'%princ-leaf)))
(defun terpri () (write-byte 10))
(defun write-char (character) (kill (%put 0 (char-code character))))
(defun prin1-to-string (x) (list-to-string (%reverse (%write nil x #'%prin1-leaf))))
(defun princ-to-string (x) (list-to-string (%reverse (%write nil x #'%princ-leaf))))

;;; Characters.

(defun %put (sink code)
  (declare (%free))
  (if-numberp sink
    (progn (if (< code #x80) (write-byte code) (%write-utf-8 code))
           (if (= code 10) 0 (1+ sink)))
    (cons (code-char code) sink)))

(defun %put-char (sink character) (%put sink (%op payload character)))

(defun %write-utf-8 (code)
  (declare (%free))
  (cond ((< code #x800) (%write-sequence code #xc0 6))
        ((< code #x10000) (%write-sequence code #xe0 12))
        (t (%write-sequence code #xf0 18))))

(defun %write-sequence (code mark shift)
  (declare (%free))
  (let* ((bits rest (divmod code (ash 1 shift))))
    (write-byte (+ mark bits))
    (if (zerop shift) (values) (%write-sequence rest #x80 (- shift 6)))))

(defun %put-string (sink string)
  (let* ((end string (vlength string)))
    (%put-characters sink string 0 end nil)))

;;; If QUOTED, a backslash goes before each double quote and backslash.
(defun %put-characters (sink string index end quoted)
  (declare (%free))
  (if (= index end) sink
    (let* ((character string (vref string index))
           (escape (and quoted (or (eq character #\") (eq character #\\)))))
      (%put-characters (%put-char (if escape (%put-char sink #\\) sink) character)
                       string (1+ index) end quoted))))

;;; Lists and vectors. (funcall leaf sink x) writes anything else. LABEL counts `forever` cells.

(defun %write (sink x leaf)
  (let* ((sink label (%write-datum sink 1 x leaf)))
    (kill label)
    sink))

(defun %write-datum (sink label x leaf)
  (declare (%free))
  (let* ((x vector (%op is-vector x)) (x endless (%op forever2 x)))
    (cond (vector (let* ((end x (vlength x)))
                    (%write-elements (%put-string sink "#(") label x 0 end leaf)))
          (endless (%write-forever sink label x leaf))
          (t (if-atom x (values (funcall leaf sink x) label)
               (%write-cells (%put-char sink #\() label x leaf))))))

(defun %write-cells (sink label cells leaf)
  (declare (%free))
  (dlet* (((item . rest) cells))
    (let* ((sink label (%write-datum sink label item leaf))
           (rest endless (%op forever2 rest))
           (rest atom (atom2 rest)))
      (if (or atom endless)
          (%write-tail sink label rest leaf)
          (%write-cells (%put-char sink #\Space) label rest leaf)))))

(defun %write-tail (sink label tail leaf)
  (declare (%free))
  (if-null tail (values (%put-char sink #\)) label)
    (let* ((sink label (%write-datum (%put-string sink " . ") label tail leaf)))
      (values (%put-char sink #\)) label))))

(defun %write-elements (sink label vector index end leaf)
  (declare (%free))
  (if (= index end) (values (%put-char sink #\)) label)
    (let* ((element vector (vref vector index))
           (sink (if (zerop index) sink (%put-char sink #\Space)))
           (sink label (%write-datum sink label element leaf)))
      (%write-elements sink label vector (1+ index) end leaf))))

(defun %write-forever (sink label cell leaf)
  (declare (%free))
  (let* ((sink (%put-string (%put-integer (%put-char sink #\#) label) "=("))
         (sink next (%write-datum sink (1+ label) (car cell) leaf)))
    (values (%put-string (%put-integer (%put-string sink " . #") label) "#)") next)))

;;; Atoms: `prin1` writes them so that they read back, and `princ` for people.

(defun %prin1-leaf (sink x)
  (declare (%free))
  (if-numberp x (%put-number sink x)
    (if-symbolp x (%put-symbol sink x)
      (let* ((x string (%op is-string x)) (x character (%op is-character x)))
        (cond (string (let* ((end x (vlength x)))
                        (%put-char (%put-characters (%put-char sink #\") x 0 end t) #\")))
              (character (%put-character-name (%put-string sink "#\\") (char-code x)))
              (t (%put-opaque sink x)))))))

(defun %princ-leaf (sink x)
  (declare (%free))
  (let* ((x string (%op is-string x)) (x character (%op is-character x)))
    (cond (string (%put-string sink x))
          (character (%put-char sink x))
          ((symbolp x) (%put-bare-name sink (vector-to-list (prin1-to-string x))))
          (t (%prin1-leaf sink x)))))

(defun %put-symbol (sink symbol)
  (declare (%free))
  (let* ((number (%op payload symbol)) (count names (vlength (%op constant %symbol-names))))
    (if (< number count)
        (let* ((name names (vref names number))) (%put-string sink name))
        (%put-integer (%put-string sink "#:g") number))))

;;; A symbol's name without the colon of a keyword, or the marks that quote odd characters.
;;; Even a letter that was quoted comes out in lower case.
(defun %put-bare-name (sink name)
  (declare (%free))
  (dlet* (((first . rest) name))
    (%put-unquoted sink (cond ((eq first #\:) rest)
                              ((and (eq first #\#) (eq (car rest) #\:)) (cdr rest))
                              (t name)))))

(defun %put-unquoted (sink characters)
  (declare (%free))
  (if-null characters sink
    (dlet* (((first . rest) characters))
      (cond ((eq first #\|) (%put-unquoted sink rest))
            ((eq first #\\) (dlet* (((quoted . rest) rest))
                              (%put-unquoted (%put-char sink quoted) rest)))
            (t (%put-unquoted (%put-char sink (%small-letter first)) rest))))))

(defun %small-letter (character)
  (declare (%free))
  (let* ((code (char-code character)))
    (if (and (>= code 65) (<= code 90)) (code-char (+ code 32)) character)))

(defconstant %control-names
  '("Nul" "Soh" "Stx" "Etx" "Eot" "Enq" "Ack" "Bel" "Backspace" "Tab" "Newline" "Vt" "Page" "Return"
    "So" "Si" "Dle" "Dc1" "Dc2" "Dc3" "Dc4" "Nak" "Syn" "Etb" "Can" "Em" "Sub" "Esc" "Fs" "Gs" "Rs"
    "Us"))

(defun %put-character-name (sink code)
  (declare (%free))
  (cond ((< code 32) (%put-string sink (nth code %control-names)))
        ((= code 127) (%put-string sink "Rubout"))
        ((= code #xa0) (%put-string sink "No-break_space"))
        ((%invisible code) (%put-hexadecimal (%put-string sink "U+") code 12))
        (t (%put sink code))))

;;; Controls, marks that steer the text around them, and surrogates.
(defun %invisible (code)
  (declare (%free))
  (or (<= #x80 code #x9f) (= code #xad) (<= #x200b code #x200f) (<= #x2028 code #x202e)
      (<= #x2060 code #x2069) (<= #xd800 code #xdfff) (= code #xfeff)))

(defun %put-hexadecimal (sink n shift)
  (declare (%free))
  (if (minusp shift) sink
    (let* ((digit digits (vref "0123456789ABCDEF" (mod (ash n (- shift)) 16))))
      (%put-hexadecimal (%put-char sink digit) n (- shift 4)))))

(defun %put-opaque (sink x)
  (declare (%free))
  (let* ((x table (%op is-table x)) (x array (%op is-array x)))
    (cond (table (let* ((x size (%op table-size x)))
                   (%put-char (%put-integer (%put-string sink "#<table ") size) #\>)))
          (array (%write sink (%op as-vector x) #'%prin1-leaf))
          (t (%put-string sink "#<function>")))))
