;;; From a symbol to its function or its value. Each of these is a choice among the symbols that the
;;; program has as data, made once all of the program has been seen.

(defmacro %among-quoted (kind subject name template otherwise)
  (let ((groups (%groups-of 400 (%host-quoted kind))))
    (flet ((clauses (symbols)
             (%mapcar (lambda (each) `((eq ,subject ',each) ,(subst each name template))) symbols)))
      `(cond ,@(%mapcar (lambda (group) `((%member ,subject ',group) (cond ,@(clauses group))))
                        (cdr groups))
             ,@(clauses (car groups))
             (t ,otherwise)))))

;;; Each clause of a `cond` lies one deeper than the last, so a long choice is made in two steps.
(defun %groups-of (size list)
  (let ((groups nil) (group nil) (count 0))
    (%each item list
      (when (= count size)
        (setq groups (cons (%reverse group) groups) group nil count 0))
      (setq group (cons item group) count (1+ count)))
    (cons (%reverse group) groups)))

(defun %quoted-function (symbol) (%among-quoted :functions symbol name (function name) nil))

(defun symbol-function (symbol)
  (or (%if-expanding (%host-function symbol) (%quoted-function symbol))
      (%if-expanding (%host-error "this macro calls a function that is not yet defined" symbol)
                     (%linear nil (%op trap-undefined) symbol))))

(%definline fdefinition (symbol) (symbol-function symbol))

(defun fboundp (symbol) (and (%if-expanding (%host-function symbol) (%quoted-function symbol)) t))

(defun (setf symbol-function) (function symbol)
  (%among-quoted :own-functions symbol name (%set-function name function)
                 (%trap "no call of this name was compiled, so it cannot be given a function"
                        symbol)))

(define-compiler-macro symbol-function (form)
  (and (%quoted-symbol-p form) (%if-expanding (%host-function (cadr form)) nil)
       (list 'function (cadr form))))

(define-compiler-macro (setf symbol-function) (function form)
  (and (%quoted-symbol-p form) (list '%set-function (cadr form) function)))

(defmacro (setf fdefinition) (function form) `(%setf symbol-function ,function ,form))

;;; A symbol that the program never names as a variable keeps its value here.
(defvar %other-values nil)

(defun symbol-value (symbol)
  (%among-quoted :variables symbol name name
                 (let ((value (getf %other-values symbol '%missing)))
                   (cond ((%constant-form-p symbol) symbol)
                         ((eq value '%missing) (%linear nil (%op trap-unbound) symbol))
                         (t value)))))

(defun set (symbol value)
  (%among-quoted :assignable symbol name (setq name value)
                 (setf (getf %other-values symbol) value)))

(defun boundp (symbol)
  (%among-quoted :variables symbol name (%boundp name)
                 (or (%constant-form-p symbol)
                     (not (eq (getf %other-values symbol '%missing) '%missing)))))

(defun %named-variable-p (form) (and (%quoted-symbol-p form) (not (%constant-form-p (cadr form)))))

(define-compiler-macro symbol-value (form)
  (and (%named-variable-p form) `(locally (declare (special ,(cadr form))) ,(cadr form))))

(define-compiler-macro set (form value)
  (and (%named-variable-p form)
       `(let ((%value ,value))
          (locally (declare (special ,(cadr form))) (setq ,(cadr form) %value)))))

(define-compiler-macro boundp (form) (and (%named-variable-p form) `(%boundp ,(cadr form))))

(defmacro (setf symbol-value) (value form) `(set ,form ,value))
