;;; Restarts. One is a structure. Only the program can invoke it: no debugger runs on the machine.

;;; Innermost first.
(defvar %restarts nil)

;;; (condition restart...) for each `with-condition-restarts` that is running.
(defvar %associations nil)

;;; The restarts that `warn`, `assert` and so on offer, in a program that can look for one.
(defmacro %offering (form &rest clauses)
  `(%if-reached compute-restarts (restart-case ,form ,@clauses) ,form))

(defun %make-restart (name function &key report-function interactive-function test-function)
  (%add-printer 'restart #'%print-restart)
  (vector '(%structure (restart) :name :function :report :test)
          name function report-function test-function))

(defun %print-restart (restart stream)
  (if (%vref restart 3) (funcall (%vref restart 3) stream) (princ (%vref restart 1) stream)))

(defun restart-name (restart)
  (if (%instancep restart 'restart) (%vref restart 1) (%wrong-type restart 'restart)))

;;; A restart that is tied to conditions is offered for no other.
(defun %offered-p (restart condition)
  (let ((tied nil))
    (dolist (association (and condition %associations))
      (when (%member restart (cdr association)) (push (car association) tied)))
    (and (or (null tied) (%member condition tied))
         (or (null (%vref restart 4)) (funcall (%vref restart 4) condition)))))

(defun compute-restarts (&optional condition)
  (remove-if-not (lambda (restart) (%offered-p restart condition)) %restarts))

(defun find-restart (designator &optional condition)
  (dolist (restart (compute-restarts condition))
    (when (or (eq restart designator) (eq (restart-name restart) designator)) (return restart))))

(defun %active-restart (designator condition)
  (or (car (%member designator %restarts))
      (find-restart designator condition)
      (%fail 'control-error "no such restart is active" designator)))

(defun invoke-restart (designator &rest arguments)
  (apply (%vref (%active-restart designator nil) 2) arguments))

(defun %invoke-if-active (name condition arguments)
  (let ((restart (find-restart name condition)))
    (and restart (apply #'invoke-restart restart arguments))))

(defun continue (&optional condition) (%invoke-if-active 'continue condition nil))
(defun use-value (value &optional condition) (%invoke-if-active 'use-value condition (list value)))

(defun store-value (value &optional condition)
  (%invoke-if-active 'store-value condition (list value)))

(defun muffle-warning (&optional condition)
  (invoke-restart (%active-restart 'muffle-warning condition)))

(defun abort (&optional condition)
  (invoke-restart (%active-restart 'abort condition))
  (%fail 'control-error "this restart has returned" 'abort))

(defmacro restart-bind (bindings &body body)
  `(let ((%restarts (list* ,@(mapcar (lambda (binding)
                                       `(%make-restart ',(first binding) ,@(cdr binding)))
                                     bindings)
                           %restarts)))
     ,@body))

(defmacro with-condition-restarts (condition restarts &body body)
  `(let ((%associations (cons (cons ,condition ,restarts) %associations))) ,@body))

;;; If the form is a call that signals, its condition is tied to the `count` newest restarts.
(defun %tying-form (form count)
  (let* ((call (macroexpand form t))
         (signaller (and (consp call) (car (%member (car call) '(signal error cerror warn %warn)))))
         (prompt (and (eq signaller 'cerror) '(%prompt)))
         (operands (and signaller (if prompt (cddr call) (cdr call)))))
    (if operands
        `(let (,@(and prompt `((%prompt ,(second call))))
               (%condition (%condition-from ,(car operands) (list ,@(cdr operands))
                                            ',(case signaller
                                                (signal 'simple-condition)
                                                (warn 'simple-warning)
                                                (t 'simple-error)))))
           (with-condition-restarts %condition (subseq %restarts 0 ,count)
             (,signaller ,@prompt %condition)))
        form)))

;;; Gives the options of a clause as `restart-bind` takes them, and the clause's forms.
(defun %restart-options (body options)
  (let ((option (and (cdr body) (car (%member (car body) '(:report :test :interactive)))))
        (value (cadr body)))
    (if option
        (%restart-options (cddr body)
                          (list* (case option
                                   (:report :report-function)
                                   (:test :test-function)
                                   (t :interactive-function))
                                 (if (stringp value)
                                     `(lambda (%stream) (write-string ,value %stream))
                                     `(function ,value))
                                 options))
        (values options body))))

(defmacro restart-case (form &rest clauses)
  (let ((tag (%host-gensym)) (outcome (%host-gensym)) (bindings nil) (arms nil) (count 0))
    (dolist (clause clauses)
      (multiple-value-bind (options body) (%restart-options (cddr clause) nil)
        (push `(,(first clause)
                (lambda (&rest %arguments) (%throw ,tag (list* '%restarted ,count %arguments)))
                ,@options)
              bindings)
        (push `(,count (apply (lambda ,(second clause) ,@body) (cddr ,outcome))) arms)
        (incf count)))
    `(let* ((,tag (%new-tag))
            (,outcome (%catch ,tag (lambda ()
                                     (restart-bind ,(%reverse bindings)
                                       ,(%tying-form form count))))))
       (if (eq (car ,outcome) '%restarted)
           (case (second ,outcome) ,@arms)
           (values-list ,outcome)))))

(defmacro with-simple-restart ((name control &rest arguments) &body body)
  `(restart-case (progn ,@body)
     (,name () :report (lambda (%stream) (format %stream ,control ,@arguments)) (values nil t))))
