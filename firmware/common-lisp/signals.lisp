;;; Signalling conditions, and handling them.

;;; Functions of a condition, innermost first: one for each `handler-bind` or `handler-case`.
(defvar %handlers nil)

;;; A program that does not reach this has no handlers, and its errors go straight to a trap.
(defun %catch-condition (handler thunk)
  (let ((%handlers (cons handler %handlers))) (%funcall thunk)))

(defun %signal (condition)
  (do ((rest %handlers (cdr rest))) ((null rest))
    (let ((%handlers (cdr rest))) (%funcall (car rest) condition))))

(defun %signal-new (type initargs) (%signal (%condition-of-type type initargs)))

(defun %signal-failure (type message datum)
  (%signal-new type `(:format-control "~a: ~s" :format-arguments (,message ,datum))))

(defun %signal-wrong-type (datum expected)
  (%signal-new 'type-error (list :datum datum :expected-type expected)))

(defun %condition-from (datum arguments simple-type)
  (cond ((or (stringp datum) (functionp datum))
         (%condition-of-type simple-type (list :format-control datum :format-arguments arguments)))
        ((symbolp datum) (%condition-of-type datum arguments))
        ((%instancep datum 'condition) datum)
        (t (%wrong-type datum '(or string symbol)))))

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

(defun signal (datum &rest arguments) (%signal (%condition-from datum arguments 'simple-condition)))

(defun cerror (continuation datum &rest arguments)
  (let ((condition (%condition-from datum arguments 'simple-error)))
    (%offering (error condition) (continue () nil))))

;;; The console is the only way out of the machine, and warnings do not belong on it. One is written
;;; only if *error-output* has been bound to a stream of the program's.
(defun warn (datum &rest arguments)
  (let ((condition (%condition-from datum arguments 'simple-warning)))
    (unless (%instancep condition 'warning) (%wrong-type condition 'warning))
    (%offering (%warn condition) (muffle-warning () nil))))

(defun %warn (condition)
  (%signal condition)
  (when (%boxp *error-output*) (format *error-output* "~&WARNING: ~a~%" condition)))

;;; A form that asks for the guards that handlers of these types need. A type that is not known to
;;; be narrow, such as `error` or (or ...), needs them all.
(defun %guards-form (types)
  (flet ((any-but (narrow)
           (some (lambda (type)
                   (not (or (%member type %own-conditions)
                            (%member type narrow)
                            (%member type '(warning simple-warning style-warning parse-error
                                            simple-condition simple-error end-of-file)))))
                 types)))
    (let ((narrow '(type-error division-by-zero floating-point-invalid-operation control-error
                    cell-error unbound-variable undefined-function)))
      `(progn ,(and (any-but nil) '(%catches-traps))
              ,(and (any-but (cons 'program-error narrow)) '(%catches-overflow))
              ,(and (any-but (list* 'arithmetic-error 'floating-point-overflow narrow))
                    '(%catches-argument-counts))))))

(defmacro handler-bind (bindings &body body)
  (let ((condition (%host-gensym)) (held (mapcar (lambda (binding) (%host-gensym)) bindings)))
    `(let ,(mapcar (lambda (variable binding) (list variable (second binding))) held bindings)
       ,(%guards-form (mapcar #'first bindings))
       (%catch-condition (lambda (,condition)
                           ,@(mapcar (lambda (variable binding)
                                       `(when (typep ,condition ',(first binding))
                                          (funcall ,variable ,condition)))
                                     held bindings))
                         (lambda () (progn ,@body))))))

;;; Gives the thunk's values as a list, or (%signalled condition) for one that `handles` accepts.
(defun %catch-handled (handles thunk)
  (let ((tag (%new-tag)))
    (flet ((handle (condition)
             (when (%funcall handles condition) (%throw tag (list '%signalled condition)))))
      (%catch tag (lambda () (%catch-condition #'handle thunk))))))

(defmacro handler-case (form &rest clauses)
  (let* ((outcome (%host-gensym))
         (handlers (remove :no-error clauses :key #'first))
         (types (mapcar #'first handlers))
         (otherwise (%assoc :no-error clauses)))
    `(let ((,outcome (%catch-handled (lambda (,outcome) (typep ,outcome '(or ,@types)))
                                     (lambda () ,(%guards-form types) ,form))))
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
  `(%while (not ,test)
     (%offering ,(if datum
                     `(error ,datum ,@arguments)
                     `(%fail 'simple-error "assertion failed" ',test))
                (continue () nil))))

(defmacro check-type (place type &optional description)
  `(%while (not (typep ,place ',type))
     (%offering (%wrong-type ,place ',type) (store-value (%new) (setf ,place %new)))))
