;;; Linear Lisp in terms of Common Lisp. Nothing here counts references or changes an object: a
;;; linear program means what it would if every value were immutable. What is not defined here is
;;; SBCL's own: the reader, the printer, arithmetic, lists, closures and multiple values.

(defpackage :linear
  (:use :common-lisp)
  (:shadow #:defun #:defconstant #:lambda #:labels #:let* #:/ #:equal #:print #:princ #:sort))
(in-package :linear)

;;; A random program may take for ever, or double a list in each round of a loop.

(defvar *allowance*)

(cl:defun spend (work)
  (when (minusp (decf *allowance* work))
    (throw 'too-long :too-long)))

(defstruct (table (:constructor make-table (&optional node-def pred func)))
  node-def pred func
  (entries '()))                        ; (key . element), oldest first

(cl:defun spend-on (x &optional (rate 1))
  "Pays for as much as a copy of X would take, and gives X."
  (spend (* rate (if (integerp x) (1+ (expt (ash (integer-length x) -5) 2)) 1)))
  (typecase x
    (cons (spend-on (car x) rate) (spend-on (cdr x) rate))
    (vector (loop for element across x do (spend-on element rate)))
    (table (spend-on (table-entries x) rate)))
  x)

;;; Forms.

(defmacro lambda (parameters &body body) `(cl:lambda ,parameters (spend 4) ,@body))
(defmacro defun (name parameters &body body)
  `(setf (symbol-function ',name) (lambda ,parameters ,@body)))
(defmacro defconstant (name form) `(set ',name ,form))

;;; What a local function captures is copied with no `dup`, and under rc=copy that costs its size. A
;;; generated function begins by naming each such variable.
(defmacro labels (functions &body body)
  `(cl:labels ,(loop for (name parameters . forms) in functions
                     collect `(,name ,parameters
                               (spend 4)
                               ,@(loop for form in forms while (symbolp form)
                                       collect `(spend-on ,form 0.05))
                               ,@forms))
     ,@body))

(cl:defun variable-for (name) (if (eq name '_) (gensym) name))

(defmacro let* (bindings &body body)
  (if (null bindings)
      `(progn ,@body)
      `(multiple-value-call
           (cl:lambda ,(mapcar #'variable-for (butlast (first bindings)))
             (let* ,(rest bindings) ,@body))
         ,@(last (first bindings)))))

(cl:defun match (pattern x)
  "The parts of X, one for each name in PATTERN."
  (etypecase pattern
    (null (assert (null x)))
    (symbol (list x))
    (cons (assert (consp x))
          (append (match (car pattern) (car x)) (match (cdr pattern) (cdr x))))))

(defmacro dlet* (bindings &body body)
  `(let* ,(loop for (pattern form) in bindings
                collect `(,@(match pattern pattern) (values-list (match ',pattern ,form))))
     ,@body))

(defmacro with-anchored-pointer ((name) (form) &body body) `(let ((,name ,form)) ,@body))
(defmacro %values (count form) (ecase count (1 `(values ,form))))
(defmacro %value-list (form) `(multiple-value-list ,form))

(macrolet ((define-tests (&rest tests)
             `(progn
                ,@(loop for test in tests
                        collect `(defmacro ,(intern (format nil "IF-~a" test)) (x then else)
                                   (list 'if (list ',test x) then else))
                        collect `(defun ,(intern (format nil "~a2" test)) (x)
                                   (values x (,test x))))))
           (define-comparisons (&rest tests)
             `(progn ,@(loop for test in tests
                             collect `(defun ,(intern (format nil "L~a" test)) (a b)
                                        (values (,test a b) a b))))))
  (define-tests null atom zerop minusp plusp evenp oddp)
  (define-comparisons < > >= = eq))

;;; Functions.

(cl:defun dup (x) (values (spend-on x) x))
(cl:defun kill (x) (declare (ignore x)) (values))
(cl:defun lcons (a b) (cons a b))
(cl:defun carcdr (x) (values (car x) (cdr x)))
(cl:defun forever (x) (let ((cell (list (spend-on x)))) (setf (cdr cell) cell)))
(cl:defun sort (list before) (stable-sort (copy-list list) before))
(cl:defun print (x) (prin1 (spend-on x)) (terpri) (values))
(cl:defun princ (x) (cl:princ (spend-on x)) (values))

;;; SBCL 2.2.9's `float` rounds a few ratios the wrong way. So take 30 bits or so, of which the last
;;; says whether any more follow, and round those.
(cl:defun nearest-float (q)
  (let ((shift (- (integer-length (numerator q)) (integer-length (denominator q)) 30)))
    (multiple-value-bind (whole part) (floor (abs q) (expt 2 shift))
      (scale-float (float (* (signum q) (logior whole (signum (numerator part))))) shift))))

(cl:defun / (a b) (let ((q (cl:/ a b))) (if (typep q 'ratio) (nearest-float q) q)))
(cl:defun quotient (a b) (values (truncate a b)))
(cl:defun divmod (a b) (floor a b))
(cl:defun fix (x) (values (truncate x)))
(cl:defun pair+ (a b c d) (values (+ a b) (+ c d)))
(cl:defun pair* (a b c d) (values (* a b) (* c d)))

(cl:defun equal (a b)
  (spend 1)
  (typecase a
    (cons (and (consp b) (equal (car a) (car b)) (equal (cdr a) (cdr b))))
    (simple-vector (and (simple-vector-p b) (= (length a) (length b)) (every #'equal a b)))
    (t (cl:equal a b))))

(cl:defun make-vector (count x) (spend-on (make-array count :initial-element x)))
(cl:defun vlength (v) (values (length v) v))
(cl:defun vref (v i) (values (spend-on (aref v i)) v))
(cl:defun vset (v i x) (let ((new (copy-seq v))) (setf (aref new i) x) new))
(cl:defun vswap (v i x) (values (aref v i) (vset v i x)))
(cl:defun vconcat (a b) (spend-on (concatenate (if (stringp a) 'string 'vector) a b)))
(cl:defun subvector (v start end) (subseq v start end))
(cl:defun list-to-vector (list) (coerce list 'vector))
(cl:defun list-to-string (list) (coerce list 'string))
(cl:defun vector-to-list (v) (coerce v 'list))

(cl:defun entry (table key)
  (let ((func (or (table-func table) #'identity)))
    (assoc (funcall func key) (table-entries table)
           :key func :test (or (table-pred table) #'equal))))

(cl:defun table-set (table key x)
  (let ((new (copy-table table)) (old (entry table key)) (entries (table-entries table)))
    (setf (table-entries new)
          (cond ((null x) (remove old entries))
                (old (substitute (cons (car old) x) old entries))
                (t (append entries (list (cons key x))))))
    new))

(cl:defun table-ref (table key) (values (spend-on (cdr (entry table key))) table))
(cl:defun table-count (table) (values (length (table-entries table)) table))
(cl:defun table-keys (table) (values (spend-on (mapcar #'car (table-entries table))) table))
(cl:defun table-call (table &rest arguments) (apply (table-node-def table) table arguments))
(cl:defun list-to-set (keys)
  (reduce (cl:lambda (table key) (table-set table key t)) keys :initial-value (make-table)))

(defmethod print-object ((table table) stream)
  (format stream "#<table ~d>" (table-count table)))
