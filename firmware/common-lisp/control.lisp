;;; Macros for choice and iteration.

(defmacro prog1 (first &body more)
  (let ((result (%host-gensym)))
    `(let ((,result ,first)) ,@more ,result)))

(defmacro prog2 (first second &body more) `(progn ,first (prog1 ,second ,@more)))

(defun %prog-form (binder bindings body)
  `(block nil (,binder ,bindings ,@(%declarations body) (tagbody ,@(%statements body)))))

(defmacro prog (bindings &body body) (%prog-form 'let bindings body))
(defmacro prog* (bindings &body body) (%prog-form 'let* bindings body))

(defun %pairs (items)
  (cond ((null items) nil)
        ((cdr items) (cons (list (car items) (cadr items)) (%pairs (cddr items))))
        (t (%host-error "this has no value to go with it" (car items)))))

(defmacro psetq (&rest pairs)
  (let ((steps (%mapcar (lambda (pair) (cons (%host-gensym) pair)) (%pairs pairs))))
    `(let ,(%mapcar (lambda (step) (list (first step) (third step))) steps)
       ,@(%mapcar (lambda (step) `(setq ,(second step) ,(first step))) steps)
       nil)))

(defun %do-steps (specifications)
  (let ((first (car specifications)))
    (cond ((null specifications) nil)
          ((and (consp first) (cdddr first))
           (%host-error "a variable of `do` is (name first-value next-value)" first))
          ((and (consp first) (cddr first))
           (list* (car first) (third first) (%do-steps (cdr specifications))))
          (t (%do-steps (cdr specifications))))))

(defun %do-form (binder setter specifications ending body)
  (let ((top (%host-gensym)) (end (%host-gensym)))
    `(block nil
       (,binder ,(%mapcar (lambda (each) (if (consp each) (list (first each) (second each)) each))
                          specifications)
         ,@(%declarations body)
         (tagbody
            ,top
            (if ,(car ending) (go ,end))
            ,@(%statements body)
            (,setter ,@(%do-steps specifications))
            (go ,top)
            ,end)
         ,@(cdr ending)))))

(defmacro do (variables ending &body body) (%do-form 'let 'psetq variables ending body))
(defmacro do* (variables ending &body body) (%do-form 'let* 'setq variables ending body))

(defun %check-header (header message)
  (unless (and (consp header) (consp (cdr header)) (null (cdddr header)))
    (%host-error message header)))

(defmacro dotimes (header &body body)
  (%check-header header "`dotimes` begins with (variable count [result])")
  (let ((variable (first header)) (count (%host-gensym)))
    `(do ((,count ,(second header)) (,variable 0 (1+ ,variable)))
         ((>= ,variable ,count) ,@(cddr header))
       ,@body)))

;;; A loop with no block around it.
(defmacro %while (test &body body)
  (let ((top (%host-gensym)))
    `(tagbody ,top (when ,test ,@body (go ,top)))))

(defmacro %each (variable list &body body)
  (let ((rest (%host-gensym)))
    `(let ((,rest ,list))
       (%while ,rest
         (let ((,variable (car ,rest)))
           ,@(%declarations body)
           (setq ,rest (cdr ,rest))
           ,@(%statements body))))))

(defmacro dolist (header &body body)
  (%check-header header "`dolist` begins with (variable list [result])")
  `(block nil
     (%each ,(first header) ,(second header) ,@(%declarations body) (tagbody ,@(%statements body)))
     ,@(and (cddr header) `((let ((,(first header) nil)) ,(third header))))))

;;; `test` makes a form of the variable and a clause's keys. `failure` is for the e... forms.
(defun %case-form (subject clauses test failure)
  (let ((key (%host-gensym)))
    `(let ((,key ,subject))
       (cond ,@(%mapcar (lambda (clause)
                          (unless (consp clause)
                            (%host-error "a clause is (keys form...)" clause))
                          (cons (or (and (not failure) (%member (car clause) '(t otherwise)) t)
                                    (%funcall test key (car clause)))
                                (or (cdr clause) '(nil))))
                        clauses)
             ,@(and failure `((t (%fail 'type-error ,failure ,key))))))))

(defun %key-test (variable keys)
  (cond ((listp keys) `(or ,@(%mapcar (lambda (key) (%key-test-one variable key)) keys)))
        (t (%key-test-one variable keys))))

(defun %key-test-one (variable key)
  (list (if (%bignump key) 'eql 'eq) variable (list 'quote key)))

(defmacro case (subject &body clauses) (%case-form subject clauses #'%key-test nil))

(defmacro ecase (subject &body clauses)
  (%case-form subject clauses #'%key-test "no clause of ecase matches"))

(defmacro ccase (subject &body clauses) `(ecase ,subject ,@clauses))
(defmacro typecase (subject &body clauses) (%case-form subject clauses #'%type-test nil))

(defmacro etypecase (subject &body clauses)
  (%case-form subject clauses #'%type-test "no clause of etypecase matches"))

(defmacro ctypecase (subject &body clauses) `(etypecase ,subject ,@clauses))

;;; Multiple values.

(defmacro multiple-value-setq (variables form)
  `(values (setf (values ,@variables) ,form)))

(defmacro multiple-value-call (function &rest forms)
  `(apply ,function (append ,@(%mapcar (lambda (form) `(multiple-value-list ,form)) forms))))

(defmacro nth-value (index form)
  (if (and (%fixnump index) (< index 8))
      (let ((variables (%mapcar (lambda (each) (%host-gensym)) (%make-list (1+ index) nil nil))))
        `(multiple-value-bind ,variables ,form ,(nth index variables)))
      `(nth ,index (multiple-value-list ,form))))

;;; Declarations and packages. Only `special` means anything, and there is one package.

(defun %proclamation (declaration)
  (if (and (consp declaration) (eq (car declaration) 'special))
      `(progn ,@(%mapcar (lambda (name) `(defvar ,name)) (cdr declaration)) (values))
      '(values)))

(defmacro declaim (&rest declarations) `(progn ,@(%mapcar #'%proclamation declarations)))

(defmacro proclaim (form)
  (if (%constant-form-p form)
      (%proclamation (%constant-value form))
      `(if (eq (car ,form) 'special)
           (%trap "a variable cannot be made special as the program runs" 'proclaim)
           (values))))

(defmacro in-package (name &rest options) nil)
(defmacro defpackage (name &rest options) nil)
(defmacro use-package (&rest arguments) t)
(defmacro export (&rest arguments) t)
(defmacro import (&rest arguments) t)
(defmacro shadow (&rest arguments) t)
(defmacro make-package (name &rest options) `(string ,name))
(defmacro provide (name) t)
(defmacro with-compilation-unit (options &body body) `(progn ,@body))
(defmacro require (&rest arguments) nil)
(defmacro define-compiler-macro (name parameters &body body) `',name)

;;; The form, in a program that uses the function `feature`, or in a macro; else nil.
(defmacro %if-possible (feature form) `(%if-expanding ,form (%if-reached ,feature ,form nil)))

(defvar *features* '(:rondo :common-lisp :ansi-cl))
(defun lisp-implementation-type () "Rondo")

;;; The standard allows documentation to be discarded.
(defun documentation (x type) nil)
(defun (setf documentation) (text x type) text)

;;; Destructuring.

(defun %pattern-mismatch (datum) (%fail 'error "this does not fit the lambda list" datum))

(%definline %pattern-cell (list whole) (if (consp list) list (%pattern-mismatch whole)))

(defun %unknown-keyword-p (plist keywords)
  (and plist
       (or (null (cdr plist))
           (not (%member (car plist) keywords))
           (%unknown-keyword-p (cddr plist) keywords))))

;;; Bindings for `let*` that match a pattern to the value of a form, and then `more`.
(defun %pattern-bindings (pattern form more)
  (let ((whole (%host-gensym)))
    (cond ((and pattern (symbolp pattern)) `((,pattern ,form) ,@more))
          (t `((,whole ,form) ,@(%section-bindings pattern nil whole whole more))))))

(defun %section-bindings (pattern section rest whole more)
  (let ((item (and (consp pattern) (car pattern))) (next (%host-gensym)))
    (cond ((null pattern)
           (if (%member section '(nil &optional))
               `((,next (if ,rest (%pattern-mismatch ,whole))) ,@more)
               more))
          ((atom pattern) (%pattern-bindings pattern rest more))
          ((%member item '(&whole &environment))
           (%pattern-bindings (cadr pattern) (and (eq item '&whole) whole)
                              (%section-bindings (cddr pattern) section rest whole more)))
          ((%member item '(&rest &body))
           (%pattern-bindings (cadr pattern) rest
                              (%section-bindings (cddr pattern) '&rest rest whole more)))
          ((and (eq item '&key) (not (%member '&allow-other-keys pattern)))
           `((,next (if (%unknown-keyword-p ,rest ',(%pattern-keywords (cdr pattern)))
                        (%pattern-mismatch ,whole)))
             ,@(%section-bindings (cdr pattern) item rest whole more)))
          ((%member item '(&optional &key &allow-other-keys &aux))
           (%section-bindings (cdr pattern) item rest whole more))
          ((eq section '&aux) (cons item (%section-bindings (cdr pattern) section rest whole more)))
          ((eq section '&key)
           `((,next (getf ,rest ',(%parameter-keyword item) '%missing))
             ,@(%default-bindings item (%parameter-name item) `(not (eq ,next '%missing)) next
                                  (%section-bindings (cdr pattern) section rest whole more))))
          (t (let ((after `((,next (cdr ,rest))
                            ,@(%section-bindings (cdr pattern) section next whole more))))
               (if section
                   (%default-bindings item (if (consp item) (car item) item) `(consp ,rest)
                                      `(car ,rest) after)
                   (%pattern-bindings item `(car (%pattern-cell ,rest ,whole)) after)))))))

(defun %default-bindings (item name given value more)
  (let ((item (if (consp item) item (list item))))
    (%pattern-bindings name `(if ,given ,value ,(second item))
                       (if (third item) `((,(third item) ,given) ,@more) more))))

(defun %parameter-name (item)
  (cond ((atom item) item) ((atom (car item)) (car item)) (t (cadar item))))

(defun %parameter-keyword (item)
  (if (and (consp item) (consp (car item)))
      (caar item)
      (%intern (symbol-name (%parameter-name item)) :keyword)))

(defun %pattern-keywords (pattern)
  (and pattern
       (not (eq (car pattern) '&aux))
       (cons (%parameter-keyword (car pattern)) (%pattern-keywords (cdr pattern)))))

(defmacro destructuring-bind (pattern form &body body)
  `(let* ,(%pattern-bindings pattern form nil) ,@body))

;;; The body of a macro whose lambda list has patterns.
(defmacro %destructure-call (name operands pattern &body body)
  (if (eq (car pattern) '&whole)
      `(let ((,(cadr pattern) (cons ',name ,operands)))
         (destructuring-bind ,(cddr pattern) ,operands ,@body))
      `(destructuring-bind ,pattern ,operands ,@body)))

;;; Expansion, for macros to use; the running program has no macros.

(defun macroexpand-1 (form &optional environment)
  (%if-expanding (let ((expansion (%host-macroexpand form)))
                   (if expansion (values (car expansion) t) (values form nil)))
                 (%trap "macroexpand needs a constant form: no macro exists at run time" form)))

(defun macroexpand (form &optional environment)
  (multiple-value-bind (expansion expanded) (macroexpand-1 form)
    (values (if expanded (macroexpand expansion) form) expanded)))

(defun %expansion-now (expander form)
  (and (%constant-form-p form)
       (multiple-value-bind (expansion expanded) (%funcall expander (%constant-value form))
         `(values ',expansion ,expanded))))

(define-compiler-macro macroexpand-1 (form) (%expansion-now #'macroexpand-1 form))
(define-compiler-macro macroexpand (form) (%expansion-now #'macroexpand form))

(defun constantp (form &optional environment) (%constant-form-p form))

;;; Time is counted in cycles.

(defconstant internal-time-units-per-second 1000000000)
(%definline get-internal-real-time () (%linear 1 (cycles)))
(%definline get-internal-run-time () (%linear 1 (cycles)))

(defun %report-time (start)
  (let ((cycles (- (get-internal-real-time) start)))
    (%with-sink (sink *trace-output*)
      (%emit-string (%emit-number (%emit-string (%emit-fresh-line sink) "; ") cycles) " cycles
"))))

(defmacro time (form)
  (let ((start (%host-gensym)))
    `(let ((,start (get-internal-real-time)))
       (multiple-value-prog1 ,form (%report-time ,start)))))
