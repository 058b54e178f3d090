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
    (if (%member-if (lambda (step) (and (symbolp (second step)) (%host-macroexpand (second step))))
                    steps)
        `(psetf ,@pairs)
        `(let ,(%mapcar (lambda (step) (list (first step) (third step))) steps)
           ,@(%mapcar (lambda (step) `(setq ,(second step) ,(first step))) steps)
           nil))))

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
     ,@(and (cddr header) `((let ((,(first header) nil)) ,@(%declarations body) ,(third header))))))

;;; `test` makes a form of the variable and a clause's keys. `failure` makes one of the variable,
;;; for the forms that have no last choice of their own.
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
             ,@(and failure `((t ,(%funcall failure key))))))))

(defun %key-test (variable keys)
  (cond ((listp keys) `(or ,@(%mapcar (lambda (key) (%key-test-one variable key)) keys)))
        (t (%key-test-one variable keys))))

(defun %key-test-one (variable key)
  (list (if (and (numberp key) (not (%fixnump key)) (not (floatp key))) 'eql 'eq)
        variable (list 'quote key)))

;;; The types that the clauses of a `case`, and of a `typecase`, cover.
(defun %keys-type (clauses)
  (cons 'member (mapcan (lambda (clause) (if (listp (car clause)) (car clause) (list (car clause))))
                        clauses)))

(defun %clauses-type (clauses) (cons 'or (%mapcar #'car clauses)))

(defun %exhaustive-form (subject clauses test covered message)
  (%case-form subject clauses test
              (lambda (key) `(%wrong-type ,key ',(%funcall covered clauses) ,message))))

;;; A handler may store another value in the place, and the choice is then made again.
(defun %correctable-form (place clauses test covered)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((done (%host-gensym)) (again (%host-gensym)) (new (%host-gensym)))
      (flet ((failure (key)
               `(progn (%offering (%wrong-type ,key ',(%funcall covered clauses))
                                  (store-value (,new) ,(%funcall writer new)))
                       (go ,again))))
        `(let* ,bindings
           (block ,done
             (tagbody ,again (return-from ,done ,(%case-form reader clauses test #'failure)))))))))

(defmacro case (subject &body clauses) (%case-form subject clauses #'%key-test nil))

(defmacro ecase (subject &body clauses)
  (%exhaustive-form subject clauses #'%key-test #'%keys-type "no clause of ecase matches"))

(defmacro ccase (place &body clauses) (%correctable-form place clauses #'%key-test #'%keys-type))
(defmacro typecase (subject &body clauses) (%case-form subject clauses #'%type-test nil))

(defmacro etypecase (subject &body clauses)
  (%exhaustive-form subject clauses #'%type-test #'%clauses-type "no clause of etypecase matches"))

(defmacro ctypecase (place &body clauses)
  (%correctable-form place clauses #'%type-test #'%clauses-type))

;;; Multiple values.

(defmacro multiple-value-setq (variables form)
  `(values ,(if variables `(setf (values ,@variables) ,form) form)))

(defmacro multiple-value-call (function &rest forms)
  `(apply ,function (append ,@(%mapcar (lambda (form) `(multiple-value-list ,form)) forms))))

(defmacro nth-value (index form)
  (if (and (%fixnump index) (>= index 0) (< index 8))
      (let ((variables (%mapcar (lambda (each) (%host-gensym)) (%make-list (1+ index) nil nil))))
        `(multiple-value-bind ,variables ,form ,(nth index variables)))
      `(nth ,index (multiple-value-list ,form))))

;;; Declarations. Only `special` means anything.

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

(defmacro with-compilation-unit (options &body body) `(progn ,@body))
(defmacro define-compiler-macro (name parameters &body body) `',name)

;;; The form, in a program that uses the function `feature`, or in a macro; else nil.
(defmacro %if-possible (feature form) `(%if-expanding ,form (%if-reached ,feature ,form nil)))

(defvar *features* '(:rondo :common-lisp :ansi-cl))
(defun lisp-implementation-type () "Rondo")

;;; The standard allows documentation to be discarded.
(defun documentation (x type) nil)
(defun (setf documentation) (text x type) text)

;;; Expansion, for macros to use; the running program has no macros.

;;; An environment is t, for the scope of the macro's call, or nil.
(defun macroexpand-1 (form &optional environment)
  (%if-expanding (let ((expansion (if environment
                                       (%host-macroexpand form)
                                       (%host-evaluate `(%host-macroexpand ',form)))))
                   (if expansion (values (car expansion) t) (values form nil)))
                 (%trap "macroexpand needs a constant form: no macro exists at run time" form)))

(defun macroexpand (form &optional environment)
  (multiple-value-bind (expansion expanded) (macroexpand-1 form environment)
    (values (if expanded (macroexpand expansion environment) form) expanded)))

(defun %expansion-now (expander form)
  (and (%constant-form-p form)
       (multiple-value-bind (expansion expanded) (%funcall expander (%constant-value form))
         `(values ',expansion ,expanded))))

(define-compiler-macro macroexpand-1 (form) (%expansion-now #'macroexpand-1 form))
(define-compiler-macro macroexpand (form) (%expansion-now #'macroexpand form))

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
