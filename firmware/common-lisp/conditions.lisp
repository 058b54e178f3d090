;;; Errors. A condition is a structure of its types, its slots as a property list, and the function
;;; that reports it. `handler-case` is a catch whose tag is (%handler type...).

;;; (name parents defaults reporter), where each default is (slot initargs thunk).
(defvar %condition-types
  '((condition ()) (warning (condition)) (serious-condition (condition)) (error (serious-condition))
    (simple-condition (condition)) (simple-error (simple-condition error))
    (simple-warning (simple-condition warning)) (type-error (error)) (control-error (error))
    (parse-error (error)) (end-of-file (error)) (arithmetic-error (error))
    (division-by-zero (arithmetic-error))))

(defun %condition-ancestry (type)
  (let ((entry (or (%assoc type %condition-types) (%trap "not a type of condition" type))))
    (cons entry (%append-all (%mapcar #'%condition-ancestry (second entry))))))

(defun %condition-of-type (type initargs)
  (let ((ancestry (%condition-ancestry type)) (slots initargs) (reporter nil))
    (%makes-structures)
    (dolist (entry ancestry)
      (setq reporter (or reporter (fourth entry)))
      (dolist (slot (third entry))
        (let ((value (getf slots (first slot) '%missing)))
          (dolist (initarg (second slot))
            (when (eq value '%missing) (setq value (getf initargs initarg '%missing))))
          (when (and (eq value '%missing) (third slot)) (setq value (%funcall (third slot))))
          (setq slots (list* (first slot) value slots)))))
    (%as-box (%gather (list '%structure (%mapcar #'first ancestry) :slots :report) slots
                      reporter))))

(defun make-condition (type &rest initargs) (%condition-of-type type initargs))

(defun %condition-slot (condition slot)
  (let ((value (getf (%vref condition 1) slot '%missing)))
    (if (eq value '%missing) (%fail 'error "this slot of the condition has no value" slot) value)))

(defun (setf %condition-slot) (value condition slot)
  (%vset condition 1 (%put-property (%vref condition 1) slot value))
  value)

(defun simple-condition-format-control (condition) (%condition-slot condition :format-control))
(defun simple-condition-format-arguments (condition) (getf (%vref condition 1) :format-arguments))

(defun %condition-report (condition)
  (let ((reporter (%vref condition 2)) (control (getf (%vref condition 1) :format-control)))
    (cond ((stringp reporter) reporter)
          (reporter (with-output-to-string (stream) (%funcall reporter condition stream)))
          (control (%format-to-string control (simple-condition-format-arguments condition)))
          (t (format nil "Condition COMMON-LISP-USER::~a was signalled."
                     (symbol-name (type-of condition)))))))

(defun %options-named (name options)
  (cond ((null options) nil)
        ((eq (car options) name) (cons (cadr options) (%options-named name (cddr options))))
        (t (%options-named name (cddr options)))))

(defun %slot-functions (name options)
  (append (mapcar (lambda (reader) `(defun ,reader (%it) (%condition-slot %it ',name)))
                  (append (%options-named :reader options) (%options-named :accessor options)))
          (mapcar (lambda (writer)
                    `(defun (setf ,writer) (%new %it) (setf (%condition-slot %it ',name) %new)))
                  (%options-named :accessor options))))

(defmacro define-condition (name parents slots &rest options)
  (let ((slots (mapcar (lambda (slot) (if (consp slot) slot (list slot))) slots))
        (report (second (%assoc :report options))))
    (dolist (option options)
      (unless (%member (car option) '(:report :documentation))
        (%host-error "this option of `define-condition` is not supported" option)))
    `(progn
       (push (list ',name ',(or parents '(condition))
                   (list ,@(mapcar (lambda (slot)
                                     (let ((initform (%options-named :initform (cdr slot))))
                                       `(list ',(car slot) ',(%options-named :initarg (cdr slot))
                                              ,(and initform `(lambda () ,@initform)))))
                                   slots))
                   ,(if (or (null report) (stringp report)) report `(function ,report)))
             %condition-types)
       ,@(mapcan (lambda (slot) (%slot-functions (car slot) (cdr slot))) slots)
       ',name)))

(defun %condition-from (datum arguments simple-type)
  (cond ((stringp datum)
         (%condition-of-type simple-type (list :format-control datum :format-arguments arguments)))
        ((symbolp datum) (%condition-of-type datum arguments))
        (t datum)))

(defun %signal (condition)
  (dolist (entry %undo)
    (let ((tag (and (null (car entry)) (cadr entry))))
      (when (and (consp tag) (eq (car tag) '%handler) (%funcall (cdr tag) condition))
        (%throw tag (list '%signalled condition))))))

(defun %signal-failure (type message datum)
  (%signal (%condition-of-type type
                               `(:format-control "~a: ~s" :format-arguments (,message ,datum)))))

(%definline %raise (condition)
  (%if-reached %catch-condition (%signal condition) nil)
  (%stop (%condition-report condition)))

(%definline %stop (message)
  (%if-expanding (%host-error message nil) (%linear nil (%op trap-error) (%plain-string message))))

(defun error (datum &rest arguments)
  (if (stringp datum)
      (%if-reached %catch-condition
                   (%raise (%condition-from datum arguments 'simple-error))
                   (%stop (%format-to-string datum arguments)))
      (%raise (%condition-from datum arguments 'simple-error))))

;;; A program that handles nothing needs only the message.
(define-compiler-macro error (datum &rest arguments)
  (and (%stringp datum)
       (list '%if-reached '%catch-condition
             (list '%raise (list '%condition-from datum (cons 'list arguments) ''simple-error))
             (list '%stop (list* 'format nil datum arguments)))))

(defun cerror (continuation datum &rest arguments) (apply #'error datum arguments))

(defun signal (datum &rest arguments) (%signal (%condition-from datum arguments 'simple-condition)))

;;; The console is the only way out of the machine, and warnings do not belong on it.
(defun warn (datum &rest arguments) (%signal (%condition-from datum arguments 'simple-warning)))

;;; Gives the thunk's values as a list, or (%signalled condition) for one that `handles` accepts.
(defun %catch-condition (handles thunk) (%catch (cons '%handler handles) thunk))

(defmacro handler-case (form &rest clauses)
  (let ((outcome (%host-gensym))
        (handlers (remove :no-error clauses :key #'first))
        (otherwise (%assoc :no-error clauses)))
    `(let ((,outcome (%catch-condition
                      (lambda (,outcome) (typep ,outcome '(or ,@(mapcar #'first handlers))))
                      (lambda () ,form))))
       (if (eq (car ,outcome) '%signalled)
           (typecase (second ,outcome)
             ,@(mapcar (lambda (clause)
                         `(,(first clause)
                           (let ,(and (second clause) `((,(caadr clause) (second ,outcome))))
                             ,@(cddr clause))))
                       handlers))
           ,(if otherwise `(apply (lambda ,@(cdr otherwise)) ,outcome) `(values-list ,outcome))))))

(defmacro ignore-errors (&body body)
  `(handler-case (progn ,@body) (error (%condition) (values nil %condition))))

(defmacro assert (test &optional places datum &rest arguments)
  `(unless ,test
     ,(if datum `(error ,datum ,@arguments) `(%fail 'simple-error "assertion failed" ',test))))

(defmacro check-type (place type &optional description)
  `(unless (typep ,place ',type)
     (%fail 'type-error "check-type failed" (list ',place ,place ',type))))
