;;; The start of every generated program: what its calls use, and how their results are shown.

(defvar *noted* nil)
(defvar *variable* 7)
(defconstant +constant+ 8)
(defstruct point x y)
(defstruct (pixel (:include point)) colour)
(deftype small (&optional (most 3)) `(integer 0 ,most))
(deftype row (&optional size) `(simple-vector ,size))

;;; Showing what was noted, after the call, shows the order of evaluation and what the call changed.
(defun noted (x) (push x *noted*) x)

(defun rank (x) (cond ((characterp x) (char-code x)) ((realp x) x) (t 50)))
(defun odd (x) (oddp (round (rank x))))
(defun halved (x) (floor (rank x) 2))
(defun before (a b) (< (rank a) (rank b)))
(defun twice (x) (list x x))

(defun flexible (type contents &optional fill-pointer)
  (make-array (length contents) :element-type type :initial-contents contents
                                :fill-pointer fill-pointer :adjustable t))

(defun table (test &rest plist)
  (let ((table (make-hash-table :test test)))
    (loop for (key value) on plist by #'cddr do (setf (gethash key table) value))
    table))

(defun owner (&rest plist)
  (let ((symbol (make-symbol "OWNER")))
    (setf (symbol-plist symbol) plist)
    symbol))

(defun sorted (list) (sort (mapcar #'prin1-to-string list) #'string<))

(defun visible (x)
  (cond ((consp x) (cons (visible (car x)) (visible (cdr x))))
        ((and (characterp x) (> (char-code x) 127)) (list :character (char-code x)))
        ((functionp x) :function)
        ((packagep x) (package-name x))
        ((typep x 'random-state) :random-state)
        ((typep x 'condition) :condition)
        ((hash-table-p x)
         (cons (hash-table-test x)
               (sorted (loop for key being the hash-keys of x using (hash-value value)
                             collect (cons key value)))))
        ((typep x 'string-stream)
         (if (input-stream-p x) (read-line x nil) (get-output-stream-string x)))
        ((streamp x) :stream)
        ((and (vectorp x) (array-has-fill-pointer-p x)) (list x :fill-pointer))
        ((and x (symbolp x) (not (symbol-package x))) (list x (symbol-plist x)))
        (t x)))

;;; signatures.lisp says what each trait means.
(defun show (number traits values)
  (let ((result (car values)))
    (format t "~&~d ~s ~s~%" number
            (cond ((member :true traits) (and result t))
                  ((member :set traits) (sorted result))
                  ((member :kind traits) (list (realp result) (symbolp result) (stringp result)))
                  ((member :close traits) (round (* 100 result)))
                  (t (visible values)))
            (list (and (member :fresh traits) result (member result *noted*) :shared)
                  (if (member :destroys traits) (length *noted*) (visible *noted*))))
    (setq *noted* nil)))
