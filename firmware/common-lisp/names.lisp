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

;;; Whether the symbol names something of that kind.
(defmacro %names-p (symbol kind)
  `(%if-expanding (%host-names-p ,symbol ,kind) (,(%join-names "%NAMES-" kind) ,symbol)))

(defmacro %quoted-p (symbol kind) `(and (%member ,symbol ',(%host-quoted kind)) t))

;;; The choices stand in functions that no macro calls, or they would be made too soon.
(defun %names-macros (symbol) (%quoted-p (%other-operator symbol) :macros))
(defun %names-constants (symbol) (%quoted-p (%other-variable symbol) :constants))

(%definline %symbol (x) (if (symbolp x) x (%wrong-type x 'symbol)))

;;; A standard symbol that comes from `intern` or `read` may have a meaning that was not compiled.

(defmacro %standard-names (kind) `',(%host-standard-names kind))

(defun %listed-name-p (text names-by-length)
  (let* ((length (%vlength text)) (names (nth length names-by-length)))
    (do ((start 0 (+ start length))) ((or (null names) (>= start (%vlength names))))
      (when (do ((at 0 (1+ at))) ((= at length) t)
              (unless (eq (%vref text at) (%vref names (+ start at))) (return nil)))
        (return t)))))

(defun %refuse-if-listed (symbol names-by-length)
  (when (and (symbolp symbol)
             (not (%quoted-p symbol :standard))
             (%listed-name-p (%symbol-text symbol) names-by-length))
    (%trap "this standard name was not compiled in: quote it somewhere in the program" symbol)))

(defun %check-variable-name (symbol) (%refuse-if-listed symbol (%standard-names :variables)))
(defun %check-operator-name (symbol) (%refuse-if-listed symbol (%standard-names :operators)))

(%definline %other-variable (symbol)
  (%if-reached %finds-symbols (%check-variable-name symbol) nil)
  symbol)

(%definline %other-operator (symbol)
  (%if-reached %finds-symbols (%check-operator-name symbol) nil)
  symbol)

;;; Functions.

;;; A symbol that no call names keeps its function here.
(defvar %other-functions nil)

(defun %quoted-function (symbol)
  (%among-quoted :functions symbol name (and (%fboundp name) (function name))
                 (progn (%other-operator symbol)
                        (%if-reached %set-quoted-function (getf %other-functions symbol) nil))))

(defun %set-quoted-function (symbol function)
  (%among-quoted :own-functions symbol name
                 (if function (%set-function name function) (%unset-function name))
                 (if (%quoted-p symbol :standard)
                     (%refuse "this change to a standard function" "its calls are already compiled")
                     (setf (getf %other-functions (%other-operator symbol)) function))))

(%definline %function-name (name)
  (if (consp name)
      (%refuse "a name such as (setf f) that is not a constant" "only symbols are looked up")
      (%symbol name)))

(defun symbol-function (symbol)
  (or (%if-expanding (%host-function symbol) (%quoted-function symbol))
      (%if-expanding (%host-error "this macro calls a function that is not yet defined" symbol)
                     (%linear nil (%op trap-undefined)
                              (%if-reached %catches-traps (%symbol symbol) symbol)))))

(%definline fdefinition (name) (symbol-function (%function-name name)))

(defun fboundp (name)
  (%if-expanding (%host-evaluate (list '%fboundp name))
                 (or (and (%quoted-function (%function-name name)) t)
                     (and (%names-macros name) (not (eq name 'declare))))))

(%definline %change-function (name function)
  (%if-expanding (%refuse "defining a function in a macro's own code"
                          "the program would not see it")
                 (%set-quoted-function (%function-name name) function)))

(defun (setf symbol-function) (function symbol) (%change-function symbol function) function)
(defun fmakunbound (name) (%change-function name nil) name)

(defun %quoted-name-p (form)
  (or (%quoted-symbol-p form)
      (and (consp form) (eq (car form) 'quote) (consp (cadr form)) (eq (caadr form) 'setf))))

(define-compiler-macro symbol-function (form)
  (and (%quoted-symbol-p form) (%if-expanding (%host-function (cadr form)) nil)
       `(%globally (function ,(cadr form)))))

(define-compiler-macro fdefinition (form)
  (and (%quoted-name-p form)
       (if (symbolp (cadr form)) `(symbol-function ,form) `(%globally (function ,(cadr form))))))

(define-compiler-macro fboundp (form)
  (and (%quoted-name-p form)
       (if (consp (cadr form))
           `(%fboundp ,(cadr form))
           `(or (%fboundp ,(cadr form))
                (%if-reached %set-quoted-function (and (%quoted-function ,form) t) nil)))))

(define-compiler-macro fmakunbound (form)
  (and (%quoted-name-p form) `(progn (%unset-function ,(cadr form)) ,form)))

(define-compiler-macro (setf symbol-function) (function form)
  (and (%quoted-name-p form) (list '%set-function (cadr form) function)))

(defmacro (setf fdefinition) (function form) `(%setf symbol-function ,function ,form))

(defun compiled-function-p (x) (functionp x))
(defun function-lambda-expression (function) (values nil t nil))

(defun special-operator-p (symbol)
  (and (%member (%symbol symbol)
                '(block catch eval-when flet function go if labels let let* load-time-value locally
                  macrolet multiple-value-call multiple-value-prog1 progn progv quote return-from
                  setq symbol-macrolet tagbody the throw unwind-protect))
       t))

(defun macro-function (symbol &optional environment)
  (and (%names-p (%symbol symbol) :macros)
       (not (special-operator-p symbol))
       (not (eq symbol 'declare))
       (lambda (form environment) (values (macroexpand-1 (cons symbol (cdr form)) environment)))))

;;; Variables.

;;; A symbol that the program never names as a variable keeps its value here.
(defvar %other-values nil)

(defun %quoted-value (symbol)
  (%among-quoted :variables symbol name name
                 (let ((value (getf %other-values (%other-variable symbol) '%missing)))
                   (cond ((%constant-form-p symbol) symbol)
                         ((eq value '%missing) (%linear nil (%op trap-unbound) symbol))
                         (t value)))))

(%definline %set-other-value (symbol value)
  (if (constantp symbol)
      (%fail 'error "this is a constant, and cannot be changed" symbol)
      (setf (getf %other-values (%other-variable symbol)) value)))

(defun %set-quoted-value (symbol value)
  (%among-quoted :assignable symbol name (setq name value) (%set-other-value symbol value)))

(defun %quoted-bound-p (symbol)
  (%among-quoted :variables symbol name (%boundp name)
                 (or (%constant-form-p symbol)
                     (not (eq (getf %other-values (%other-variable symbol) '%missing) '%missing)))))

;;; What a global holds before its first value, taken from one that never gets any.
(defun %unbound-mark ()
  (let ((mark (%linear 1 (%op swap-global %never-bound) nil)))
    (%linear 0 (%op set-global %never-bound) mark)
    mark))

(defun %unbind-quoted (symbol)
  (%among-quoted :assignable symbol name (setq name (%unbound-mark))
                 (%set-other-value symbol '%missing))
  symbol)

(defun symbol-value (symbol)
  (%if-expanding (%host-evaluate (%symbol symbol)) (%quoted-value (%symbol symbol))))

(defun set (symbol value)
  (%if-expanding (%host-evaluate (list 'setq symbol (list 'quote value)))
                 (%set-quoted-value (%symbol symbol) value)))

(defun boundp (symbol)
  (%if-expanding (or (%constant-form-p symbol) (%host-evaluate (list '%boundp symbol)))
                 (%quoted-bound-p (%symbol symbol))))

(defun makunbound (symbol)
  (%if-expanding (%refuse "`makunbound` in a macro's own code" "the program would not see it")
                 (%unbind-quoted (%symbol symbol))))

(defun %named-variable-p (form) (and (%quoted-symbol-p form) (not (%constant-form-p (cadr form)))))

(define-compiler-macro symbol-value (form)
  (and (%named-variable-p form) `(locally (declare (special ,(cadr form))) ,(cadr form))))

(define-compiler-macro set (form value)
  (and (%named-variable-p form)
       `(let ((%value ,value))
          (locally (declare (special ,(cadr form))) (setq ,(cadr form) %value)))))

(define-compiler-macro boundp (form) (and (%named-variable-p form) `(%boundp ,(cadr form))))

(defmacro (setf symbol-value) (value form) `(set ,form ,value))

(defun constantp (form &optional environment)
  (or (%constant-form-p form) (and (symbolp form) (%names-p form :constants))))

;;; Gives each symbol the value that stands beside it in a list, or with none makes it unbound.
(defun %set-each (symbols holders)
  (dolist (symbol symbols)
    (let ((holder (pop holders))) (if holder (set symbol (car holder)) (makunbound symbol)))))

(defun %call-with-bindings (symbols values thunk)
  (let ((old (%mapcar (lambda (symbol) (and (boundp symbol) (list (symbol-value symbol))))
                      symbols)))
    (unwind-protect (progn (%set-each symbols (%mapcar #'list values)) (%funcall thunk))
      (%set-each symbols old))))

(defmacro progv (symbols values &body body)
  `(%call-with-bindings ,symbols ,values (lambda () (progn ,@body))))

;;; The form is evaluated when its value is first wanted.
(defmacro load-time-value (form &optional read-only)
  (let ((holder (%host-gensym)))
    `(progn (defvar ,holder (%globally ,form)) ,holder)))
