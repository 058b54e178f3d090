;;; `setf`, and the macros that read a place and write it.

(defconstant %cons-places
  '(car cdr first second third fourth fifth sixth seventh eighth ninth tenth rest nth nthcdr last
    caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
    caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
    cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr))

(defun %refuse-place (place)
  (%refuse (concatenate 'string "`setf` of `" (%symbol-text (car place)) "`")
           (concatenate 'string "like `rplaca` and `rplacd` it changes a cons in place, and conses "
                        "never change on this machine")
           "build a new list, or use a structure or an array"))

;;; Gives the bindings that evaluate the place's operands, a form that reads it, and a function from
;;; the form of a value to a form that stores that and gives it. A place that takes some other
;;; number of values than one gives that number too.
(defun %place (place)
  (let* ((defined (%defined-expansion place))
         (expansion (and (not defined) (%host-macroexpand place))))
    (cond (defined (%place-of-expansion (car defined)))
          (expansion (%place (car expansion)))
          ((symbolp place) (values nil place (lambda (value) `(setq ,place ,value))))
          ((or (atom place) (not (symbolp (car place))))
           (%host-error "this is not a place that can be assigned" place))
          ((%member (car place) %cons-places) (%refuse-place place))
          ((eq (car place) 'the) (%place (third place)))
          ((eq (car place) 'getf) (%property-place (second place) (third place) (fourth place)))
          ((eq (car place) 'ldb) (%byte-place 'ldb 'dpb (second place) (third place)))
          ((eq (car place) 'mask-field)
           (%byte-place 'mask-field 'deposit-field (second place) (third place)))
          ((eq (car place) 'values) (%values-place (%places (cdr place))))
          ((eq (car place) 'apply) (%applied-place place))
          (t (%call-place (car place) (cdr place) nil nil)))))

;;; The expander of `define-setf-expander` or `defsetf` is a macro with a name of its own, which
;;; expands to the list of its five values.
(defun %place-macro (name) (%join-names "%PLACE-" name "%0"))

;;; While macros are expanded: the names that have one.
(defvar %defined-places nil)

(defun %defined-expansion (place)
  (and (consp place) (%member (car place) %defined-places)
       (%host-macroexpand (cons (%place-macro (car place)) (cdr place)))))

(defun %place-of-expansion (expansion)
  (multiple-value-bind (variables forms stores writer reader) (values-list expansion)
    (values (mapcar #'list variables forms)
            reader
            (lambda (value) `(multiple-value-bind ,stores ,value ,writer))
            (list-length stores))))

(defun %gensyms (count) (and (plusp count) (cons (%host-gensym) (%gensyms (1- count)))))

(defun %values-place (places)
  (values (%append-all (%mapcar #'first places))
          `(values ,@(%mapcar #'second places))
          (lambda (value)
            (let ((held (%gensyms (list-length places))))
              `(multiple-value-bind ,held ,value
                 (values ,@(mapcar (lambda (place each) (%funcall (third place) each))
                                   places held)))))
          (list-length places)))

(defun %applied-place (place)
  (unless (and (consp (second place)) (eq (car (second place)) 'function))
    (%host-error "as a place, `apply` needs #'name" place))
  (let ((name (second (second place))))
    (multiple-value-bind (bindings call) (%call-place name (cddr place) nil nil)
      (values bindings
              `(apply #',name ,@(cdr call))
              (lambda (value) `(apply #'(setf ,name) ,value ,@(cdr call)))))))

(defun %values-form (variables)
  (if (and variables (null (cdr variables))) (car variables) (cons 'values variables)))

(defun get-setf-expansion (place &optional environment)
  (%if-expanding (multiple-value-bind (bindings reader writer count) (%place place)
                   (let ((new (%gensyms (or count 1))))
                     (values (%mapcar #'first bindings) (%mapcar #'second bindings) new
                             (%funcall writer (%values-form new)) reader)))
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

(defun %byte-place (read write specifier place)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((byte (%host-gensym)) (new (%host-gensym)))
      (values `((,byte ,specifier) ,@bindings)
              `(,read ,byte ,reader)
              (lambda (value)
                `(let ((,new ,value)) ,(%funcall writer `(,write ,new ,byte ,reader)) ,new))))))

;;; Stores (change reader) in the place.
(defun %update-form (place change)
  (multiple-value-bind (bindings reader writer) (%place place)
    (let ((form (%funcall writer (%funcall change reader))))
      (if bindings `(let* ,bindings ,form) form))))

(defun %assignment (place value)
  (if (symbolp place) `(setq ,place ,value) (%update-form place (lambda (reader) value))))

(defmacro setf (&rest pairs)
  `(progn ,@(%mapcar (lambda (pair) (%assignment (first pair) (second pair))) (%pairs pairs))))

;;; Each place as (bindings reader writer).
(defun %places (places) (%mapcar (lambda (place) (multiple-value-list (%place place))) places))

;;; A store is (place variables): the variables hold the values that the place is to get.
(defun %stores (places)
  (%mapcar (lambda (place) (list place (%gensyms (or (fourth place) 1)))) (%places places)))

(defun %store-form (store) (%funcall (third (first store)) (%values-form (second store))))

(defun %with-operands (stores form)
  `(let* ,(%append-all (%mapcar (lambda (store) (first (first store))) stores)) ,form))

;;; Gives each store the values of its form, in order, and then does `body`.
(defun %with-values (stores forms body)
  (if stores
      `(multiple-value-bind ,(second (car stores)) ,(car forms)
         ,(%with-values (cdr stores) (cdr forms) body))
      body))

(defun %store-all (stores) `(progn ,@(%mapcar #'%store-form stores) nil))
(defun %readers (stores) (%mapcar (lambda (store) (second (first store))) stores))

(defmacro psetf (&rest pairs)
  (let* ((pairs (%pairs pairs)) (stores (%stores (%mapcar #'first pairs))))
    (labels ((in-order (rest pairs)
               (if rest
                   (%with-operands (list (car rest))
                                   (%with-values (list (car rest)) (cdar pairs)
                                                 (in-order (cdr rest) (cdr pairs))))
                   (%store-all stores))))
      (in-order stores pairs))))

(defmacro rotatef (&rest places)
  (let* ((stores (%stores places)) (readers (%readers stores)))
    (%with-operands stores
                    (%with-values stores `(,@(cdr readers) ,(car readers)) (%store-all stores)))))

(defmacro shiftf (first &rest more)
  (let* ((stores (%stores (cons first (butlast more))))
         (readers (%readers stores))
         (old (%gensyms (list-length (second (car stores))))))
    (%with-operands stores
                    `(multiple-value-bind ,old ,(car readers)
                       ,(%with-values stores `(,@(cdr readers) ,@(last more)) (%store-all stores))
                       ,(%values-form old)))))

;;; Stores (function old-value operand...) in the place. The old value is read last. `before` are
;;; the operands that come in front of it.
(defun %modify-form (place function before operands)
  (let ((held (%mapcar (lambda (form) (if (%constant-form-p form) form (%host-gensym))) operands)))
    (%update-form place
                  (lambda (reader)
                    `(let ,(%filter (lambda (pair) (eq (first pair) (second pair))) nil
                                    (mapcar #'list held operands))
                       (,function ,@before ,reader ,@held))))))

(defun %step-form (operator place amount)
  (if (%constant-form-p amount)
      (%update-form place (lambda (reader)
                            (if (eq amount 1)
                                (list (if (eq operator '+) '1+ '1-) reader)
                                (list operator reader amount))))
      (%modify-form place operator nil (list amount))))

(defmacro incf (place &optional (amount 1)) (%step-form '+ place amount))
(defmacro decf (place &optional (amount 1)) (%step-form '- place amount))

(defmacro push (item place)
  (let ((held (%host-gensym)))
    `(let ((,held ,item)) ,(%update-form place (lambda (reader) `(cons ,held ,reader))))))

(defmacro pushnew (item place &rest keys)
  (let ((held (%host-gensym)))
    `(let ((,held ,item)) ,(%modify-form place 'adjoin (list held) keys))))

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

(defmacro define-setf-expander (name parameters &body body)
  (push name %defined-places)
  `(progn (defmacro ,(%place-macro name) (&rest %operands)
            (multiple-value-list
             (block ,name (%destructure-call ,name %operands ,parameters ,@body))))
          ',name))

;;; The five values for a place of `defsetf`. (make operands stores) gives the form that stores.
(defun %defsetf-expansion (name operands count make)
  (multiple-value-bind (bindings reader) (%call-place name operands nil nil)
    (let ((stores (%gensyms count)))
      (values (%mapcar #'first bindings) (%mapcar #'second bindings) stores
              (%funcall make (cdr reader) stores) reader))))

(defmacro defsetf (name updater &rest more)
  (let ((short (and updater (symbolp updater))))
    `(define-setf-expander ,name (&rest %forms)
       (%defsetf-expansion
        ',name %forms ,(if short 1 (list-length (car more)))
        (lambda (%operands %stores)
          ,(if short
               `(cons ',updater (append %operands %stores))
               `(destructuring-bind ,(car more) %stores
                  (block ,name (%destructure-call ,name %operands ,updater ,@(cdr more))))))))))

(defun %argument-forms (parameters)
  (cond ((null parameters) nil)
        ((eq (car parameters) '&optional) (%argument-forms (cdr parameters)))
        ((eq (car parameters) '&rest) (cadr parameters))
        (t `(cons ,(%parameter-name (car parameters)) ,(%argument-forms (cdr parameters))))))

(defmacro define-modify-macro (name parameters function &optional documentation)
  `(defmacro ,name (%place ,@parameters)
     (%modify-form %place ',function nil ,(%argument-forms parameters))))
