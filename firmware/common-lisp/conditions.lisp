;;; Conditions. One is a structure of its types, its slots as a property list, and the function that
;;; reports it. The standard slots go by their initargs.

;;; (name parents slots reporter defaults). A slot is (name initargs thunk), and a default is
;;; (initarg . thunk).
(defvar %condition-types
  '((condition ()) (warning (condition)) (serious-condition (condition)) (error (serious-condition))
    (simple-condition (condition)) (simple-error (simple-condition error)) (type-error (error))
    (simple-warning (simple-condition warning)) (style-warning (warning))
    (simple-type-error (simple-condition type-error)) (control-error (error))
    (program-error (error)) (parse-error (error)) (stream-error (error))
    (end-of-file (stream-error)) (reader-error (parse-error stream-error))
    (arithmetic-error (error)) (division-by-zero (arithmetic-error))
    (floating-point-inexact (arithmetic-error)) (floating-point-overflow (arithmetic-error))
    (floating-point-underflow (arithmetic-error))
    (floating-point-invalid-operation (arithmetic-error)) (cell-error (error))
    (unbound-variable (cell-error)) (undefined-function (cell-error)) (unbound-slot (cell-error))
    (file-error (error)) (package-error (error)) (print-not-readable (error))
    (storage-condition (serious-condition))))

;;; The entries of the type and its ancestors. One that several parents share follows them all.
(defun %condition-ancestry (type)
  (let ((entry (or (%assoc type %condition-types) (%fail 'error "not a type of condition" type)))
        (ancestors nil))
    (dolist (parent (%reverse (second entry)) (cons entry ancestors))
      (dolist (each (%reverse (%condition-ancestry parent)))
        (unless (%assoc (car each) ancestors) (push each ancestors))))))

(%definline %has-property (plist indicator) (not (eq (getf plist indicator '%missing) '%missing)))

(defun %with-default-initargs (initargs ancestry)
  (dolist (entry ancestry initargs)
    (dolist (default (fifth entry))
      (unless (%has-property initargs (car default))
        (setq initargs (%append initargs (list (car default) (%funcall (cdr default)))))))))

;;; A slot takes the first initarg that any type gives it, or else the first type's initform.
(defun %filled-slots (initargs descriptions)
  (let ((slots initargs))
    (do ((rest initargs (cddr rest))) ((null rest))
      (dolist (slot descriptions)
        (when (and (%member (car rest) (second slot)) (not (%has-property slots (first slot))))
          (setq slots (list* (first slot) (cadr rest) slots)))))
    (dolist (slot descriptions slots)
      (when (and (third slot) (not (%has-property slots (first slot))))
        (setq slots (list* (first slot) (%funcall (third slot)) slots))))))

(defun %condition-of-type (type initargs)
  (let ((ancestry (%condition-ancestry type)) (reporter nil))
    (%makes-structures)
    (dolist (entry ancestry) (setq reporter (or reporter (fourth entry))))
    (%as-box (%gather (list '%structure (%mapcar #'first ancestry) :slots :report)
                      (%filled-slots (%with-default-initargs initargs ancestry)
                                     (%append-all (%mapcar #'third ancestry)))
                      reporter))))

(defun make-condition (type &rest initargs) (%condition-of-type type initargs))

(defun %condition-slots (condition type)
  (if (%instancep condition type) (%vref condition 1) (%wrong-type condition type)))

(defun %condition-slot (condition slot type)
  (let ((value (getf (%condition-slots condition type) slot '%missing)))
    (if (eq value '%missing)
        (%fail 'unbound-slot "this slot of the condition has no value" slot)
        value)))

(defun (setf %condition-slot) (value condition slot type)
  (%vset condition 1 (%put-property (%condition-slots condition type) slot value))
  value)

(defun simple-condition-format-control (c) (%condition-slot c :format-control 'condition))

(defun simple-condition-format-arguments (c)
  (getf (%condition-slots c 'condition) :format-arguments))

(defun type-error-datum (c) (%condition-slot c :datum 'type-error))
(defun type-error-expected-type (c) (%condition-slot c :expected-type 'type-error))
(defun cell-error-name (c) (%condition-slot c :name 'cell-error))
(defun unbound-slot-instance (c) (%condition-slot c :instance 'unbound-slot))
(defun arithmetic-error-operation (c) (%condition-slot c :operation 'arithmetic-error))
(defun arithmetic-error-operands (c) (%condition-slot c :operands 'arithmetic-error))
(defun stream-error-stream (c) (%condition-slot c :stream 'stream-error))
(defun file-error-pathname (c) (%condition-slot c :pathname 'file-error))
(defun package-error-package (c) (%condition-slot c :package 'package-error))
(defun print-not-readable-object (c) (%condition-slot c :object 'print-not-readable))

;;; A control string and its arguments, for a condition with no reporter.
(defun %standard-report (condition)
  (let* ((slots (%vref condition 1)) (type (car (second (%vref condition 0)))))
    (cond ((getf slots :format-control)
           (values (getf slots :format-control) (getf slots :format-arguments)))
          ((%instancep condition 'type-error)
           (values "The value ~s is not of type ~s"
                   (list (getf slots :datum) (getf slots :expected-type))))
          ((%instancep condition 'unbound-variable)
           (values "The variable ~s is unbound." (list (getf slots :name))))
          ((%instancep condition 'undefined-function)
           (values "The function ~s is undefined." (list (getf slots :name))))
          ((getf slots :operation)
           (values "arithmetic error ~s signalled~%Operation was ~s."
                   (list type (cons (getf slots :operation) (getf slots :operands)))))
          ((%instancep condition 'arithmetic-error)
           (values "arithmetic error ~s signalled" (list type)))
          (t (values "Condition COMMON-LISP-USER::~a was signalled." (list (symbol-name type)))))))

(defun %condition-report (condition)
  (let ((reporter (%vref condition 2)))
    (cond ((stringp reporter) reporter)
          (reporter (with-output-to-string (stream) (%funcall reporter condition stream)))
          (t (multiple-value-bind (control arguments) (%standard-report condition)
               (%format-to-string control arguments))))))

;;; Defining types of condition.

;;; While macros are expanded: the names of the types that the program has defined.
(defvar %own-conditions nil)

(defun %options-named (name options)
  (cond ((null options) nil)
        ((eq (car options) name) (cons (cadr options) (%options-named name (cddr options))))
        (t (%options-named name (cddr options)))))

;;; Several types may give a slot the same reader, so a reader takes any condition.
(defun %slot-functions (name options)
  (let ((accessors (%options-named :accessor options))
        (place `(%condition-slot %it ',name 'condition)))
    (append (mapcar (lambda (reader) `(defun ,reader (%it) ,place))
                    (append (%options-named :reader options) accessors))
            (mapcar (lambda (writer) `(defun ,writer (%new %it) (setf ,place %new)))
                    (append (%options-named :writer options)
                            (mapcar (lambda (accessor) (list 'setf accessor)) accessors))))))

(defun %slot-description (slot)
  (when (eq (getf (cdr slot) :allocation) :class)
    (%refuse "`:allocation :class`" "a condition's slots are all its own"))
  (let ((initform (%options-named :initform (cdr slot))))
    `(list ',(car slot) ',(%options-named :initarg (cdr slot))
           ,(and initform `(lambda () ,@initform)))))

(defmacro define-condition (name parents slots &rest options)
  (let ((slots (mapcar #'%as-list slots)) (report (second (%assoc :report options))))
    (dolist (option options)
      (unless (%member (car option) '(:report :documentation :default-initargs))
        (%host-error "this is not an option of `define-condition`" option)))
    (push name %own-conditions)
    `(progn
       (push (list ',name ',(or parents '(condition))
                   (list ,@(mapcar #'%slot-description slots))
                   ,(if (or (null report) (stringp report)) report `(function ,report))
                   (list ,@(mapcar (lambda (pair) `(cons ',(first pair) (lambda () ,(second pair))))
                                   (%pairs (cdr (%assoc :default-initargs options))))))
             %condition-types)
       ,@(mapcan (lambda (slot) (%slot-functions (car slot) (cdr slot))) slots)
       ',name)))
