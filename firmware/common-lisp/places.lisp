;;; `setf`, and the macros that read a place and write it.

(defconstant %cons-places
  '(car cdr first second third fourth fifth sixth seventh eighth ninth tenth rest nth nthcdr last
    caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
    caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
    cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))

(defun %refuse-place (place)
  (%host-error (concatenate 'string "`setf` of `" (%symbol-text (car place))
                            "` is not supported: like `rplaca` and `rplacd` it changes a cons in "
                            "place, and conses never change on this machine; build a new list, or "
                            "use a structure or an array")
               place))

;;; Gives the bindings that evaluate the place's operands, a form that reads it, and a function from
;;; the form of a value to a form that stores that and gives it.
(defun %place (place)
  (let ((expansion (%host-macroexpand place)))
    (cond (expansion (%place (car expansion)))
          ((symbolp place) (values nil place (lambda (value) `(setq ,place ,value))))
          ((or (atom place) (not (symbolp (car place))))
           (%host-error "this is not a place that can be assigned" place))
          ((%member (car place) %cons-places) (%refuse-place place))
          ((eq (car place) 'the) (%place (third place)))
          ((eq (car place) 'getf) (%property-place (second place) (third place) (fourth place)))
          ((eq (car place) 'ldb) (%byte-place (second place) (third place)))
          ((eq (car place) 'apply) (%applied-place place))
          (t (%call-place (car place) (cdr place) nil nil)))))

(defun %applied-place (place)
  (unless (and (consp (second place)) (eq (car (second place)) 'function))
    (%host-error "as a place, `apply` needs #'name" place))
  (let ((name (second (second place))))
    (multiple-value-bind (bindings call) (%call-place name (cddr place) nil nil)
      (values bindings
              `(apply #',name ,@(cdr call))
              (lambda (value) `(apply #'(setf ,name) ,value ,@(cdr call)))))))

(defun get-setf-expansion (place &optional environment)
  (%if-expanding (multiple-value-bind (bindings reader writer) (%place place)
                   (let ((new (%host-gensym)))
                     (values (%mapcar #'first bindings) (%mapcar #'second bindings) (list new)
                             (%funcall writer new) reader)))
                 (%trap "get-setf-expansion works only in a macro" place)))

(defun %call-place (name operands bindings arguments)
  (cond ((null operands)
         (let ((arguments (%reverse arguments)))
           (values (%reverse bindings)
                   (cons name arguments)
                   (lambda (value) `(%setf ,name ,value ,@arguments)))))
        ((%constant-form-p (car operands))
         (%call-place name (cdr operands) bindings (cons (car operands) arguments)))
        (t (let ((held (%host-gensym)))
             (%call-place name (cdr operands) (cons (list held (car operands)) bindings)
                          (cons held arguments))))))

(defun %property-place (place indicator default)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((key (%host-gensym)) (otherwise (%host-gensym)) (new (%host-gensym)))
      (values `(,@bindings (,key ,indicator) (,otherwise ,default))
              `(getf ,reader ,key ,otherwise)
              (lambda (value)
                `(let ((,new ,value))
                   ,(%funcall writer `(%put-property ,reader ,key ,new))
                   ,new))))))

(defun %byte-place (specifier place)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((byte (%host-gensym)) (new (%host-gensym)))
      (values `((,byte ,specifier) ,@bindings)
              `(ldb ,byte ,reader)
              (lambda (value)
                `(let ((,new ,value)) ,(%funcall writer `(dpb ,new ,byte ,reader)) ,new))))))

;;; Stores (change reader) in the place.
(defun %update-form (place change)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((form (%funcall writer (%funcall change reader))))
      (if bindings `(let* ,bindings ,form) form))))

(defun %assignment (place value)
  (cond ((symbolp place) `(setq ,place ,value))
        ((and (consp place) (eq (car place) 'values))
         (let ((pairs (%mapcar (lambda (each) (list each (%host-gensym))) (cdr place))))
           `(multiple-value-bind ,(%mapcar #'second pairs) ,value
              (values ,@(%mapcar (lambda (pair) (cons 'setf pair)) pairs)))))
        (t (%update-form place (lambda (reader) value)))))

(defmacro setf (&rest pairs)
  `(progn ,@(%mapcar (lambda (pair) (%assignment (first pair) (second pair))) (%pairs pairs))))

;;; Each place as (bindings reader writer).
(defun %places (places) (%mapcar (lambda (place) (multiple-value-list (%place place))) places))

;;; Evaluates the places' operands, then the forms, and stores each in its place.
(defun %parallel-form (places forms)
  (let ((held (%mapcar (lambda (form) (list (%host-gensym) form)) forms)))
    `(let* (,@(%append-all (%mapcar #'first places)) ,@held)
       ,@(mapcar (lambda (place binding) (%funcall (third place) (first binding))) places held)
       ,(and (nthcdr (%list-length places 0) held) (caar (last held))))))

(defmacro psetf (&rest pairs)
  (let ((pairs (%pairs pairs)))
    (%parallel-form (%places (%mapcar #'first pairs)) (%mapcar #'second pairs))))

(defmacro rotatef (&rest places)
  (let* ((places (%places places)) (readers (%mapcar #'second places)))
    (and places (%parallel-form places `(,@(cdr readers) ,(car readers))))))

(defmacro shiftf (first &rest more)
  (let* ((places (%places (cons first (butlast more)))) (readers (%mapcar #'second places)))
    (%parallel-form places `(,@(cdr readers) ,@(last more) ,(car readers)))))

(defun %step-form (operator place amount)
  (if (%constant-form-p amount)
      (%update-form place (lambda (reader)
                            (if (eq amount 1)
                                (list (if (eq operator '+) '1+ '1-) reader)
                                (list operator reader amount))))
      (let ((held (%host-gensym)))
        (%update-form place (lambda (reader) `(let ((,held ,amount)) (,operator ,reader ,held)))))))

(defmacro incf (place &optional (amount 1)) (%step-form '+ place amount))
(defmacro decf (place &optional (amount 1)) (%step-form '- place amount))

(defmacro push (item place)
  (let ((held (%host-gensym)))
    `(let ((,held ,item)) ,(%update-form place (lambda (reader) `(cons ,held ,reader))))))

(defmacro pushnew (item place &rest keys)
  (let ((held (%host-gensym)))
    `(let ((,held ,item)) ,(%update-form place (lambda (reader) `(adjoin ,held ,reader ,@keys))))))

(defmacro pop (place)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((list (%host-gensym)) (item (%host-gensym)))
      `(let* (,@bindings (,list ,reader) (,item (car ,list)))
         ,(%funcall writer `(cdr ,list))
         ,item))))

(defmacro remf (place indicator)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((key (%host-gensym)))
      `(let* (,@bindings (,key ,indicator))
         (unless (eq (getf ,reader ,key '%missing) '%missing)
           ,(%funcall writer `(%remove-property ,reader ,key))
           t)))))

(defmacro defsetf (name updater &rest more)
  (if (and updater (symbolp updater))
      `(progn (defmacro (setf ,name) (value &rest operands) `(,',updater ,@operands ,value)) ',name)
      `(progn (defmacro (setf ,name) (%value &rest %operands)
                (let ((,(caar more) (%host-gensym)))
                  (list 'let (list (list ,(caar more) %value))
                        (destructuring-bind ,updater %operands ,@(cdr more)))))
              ',name)))

(defun %argument-forms (parameters)
  (cond ((null parameters) nil)
        ((eq (car parameters) '&optional) (%argument-forms (cdr parameters)))
        ((eq (car parameters) '&rest) (cadr parameters))
        (t `(cons ,(%parameter-name (car parameters)) ,(%argument-forms (cdr parameters))))))

(defmacro define-modify-macro (name parameters function &optional documentation)
  `(defmacro ,name (%place ,@parameters)
     (%update-form %place
                   (lambda (%reader) (list* ',function %reader ,(%argument-forms parameters))))))
