;;; A structure is a box of its slots, after its layout: (%structure (name ancestor...) :slot...).

(defun %structurep (x)
  (and (%boxp x) (plusp (%vlength x)) (consp (%vref x 0)) (eq (car (%vref x 0)) '%structure)))

(defun %instancep (x type) (and (%structurep x) (%member type (second (%vref x 0))) t))

(defun %checked-instance (x type) (if (%instancep x type) x (%wrong-type x type)))

(defun %copy-instance (structure) (%resized-box structure (%vlength structure) nil))

(defun copy-structure (x) (if (%structurep x) (%copy-instance x) (%wrong-type x 'structure-object)))

;;; While macros are expanded: (name lineage slots accessors) for each structure so far. A slot
;;; named nil holds the name of a structure with a :type, or fills its :initial-offset.
(defvar %structures nil)

(defun %join-names (&rest parts)
  (%intern (%list-to-string (%append-all (%mapcar #'%characters parts))) nil))

;;; The option's operands, or `default` if it is not there or has none.
(defun %structure-option (name options default)
  (or (cdr (%assoc name options)) (list default)))

(defun %as-list (x) (if (consp x) x (list x)))

(defun %included-structure (include)
  (and include
       (or (%assoc (car include) %structures)
           (%host-error "this is not the name of a structure" (car include)))))

(defun %inherited-slots (parent changes)
  (let ((changes (%mapcar #'%as-list changes)))
    (%mapcar (lambda (slot) (or (%assoc (car slot) changes) slot)) (third parent))))

;;; The slots without names that come before a structure's own.
(defun %unnamed-slots (name options)
  (%make-list (or (second (%assoc :initial-offset options)) 0) '(nil nil)
              (and (%assoc :type options) (%assoc :named options) `((nil ',name)))))

;;; The lambda list of a constructor, with each slot's own default where it gives none.
(defun %constructor-parameters (parameters slots)
  (let ((optional nil))
    (%mapcar (lambda (parameter)
               (when (%member parameter '(&optional &key &rest &aux))
                 (setq optional (%member parameter '(&optional &key))))
               (let ((slot (and optional (null (cdr (%as-list parameter)))
                                (%assoc (car (%as-list parameter)) slots))))
                 (if slot (list (first slot) (second slot)) parameter)))
             parameters)))

(defun %constructor (name parameters slots maker)
  (let ((given (%append (%mapcar #'%parameter-name parameters)
                        (%mapcar (lambda (each) (third (%as-list each))) parameters))))
    `(%definline ,name ,(%constructor-parameters parameters slots)
       ,(%funcall maker (%mapcar (lambda (slot) (or (car (%member (car slot) given)) (second slot)))
                                 slots)))))

;;; Its variables are not the slots' names, which the defaults might use and which might be special.
(defun %keyword-constructor (name slots maker)
  (let ((variables (%mapcar (lambda (slot) (if (car slot) (%host-gensym) (second slot))) slots)))
    `(%definline ,name (&key ,@(mapcan (lambda (slot variable)
                                         (and (car slot)
                                              `(((,(%parameter-keyword (car slot)) ,variable)
                                                 ,(second slot)))))
                                       slots variables))
       ,(%funcall maker variables))))

(defun %constructors (name options slots maker)
  (let ((forms nil) (standard (%join-names "MAKE-" name)))
    (%each option (if (%assoc :constructor options) options '((:constructor)))
      (when (and (eq (car option) :constructor) (or (null (cdr option)) (second option)))
        (push (if (cddr option)
                  (%constructor (second option) (third option) slots maker)
                  (%keyword-constructor (or (second option) standard) slots maker))
              forms)))
    forms))

(defun %accessor-names (name options slots)
  (let ((prefix (if (%assoc :conc-name options)
                    (second (%assoc :conc-name options))
                    (%join-names name "-"))))
    (%mapcar (lambda (slot) (and (car slot) (%join-names (or prefix "") (car slot)))) slots)))

;;; `it` is a form that checks the variable %it, and gives it.
(defun %accessor (name slot index type it)
  `((%definline ,name (%it) ,(if (eq type 'list) `(nth ,index %it) `(%vref ,it ,index)))
    ,@(cond ((getf (cddr slot) :read-only) nil)
            ((eq type 'list)
             `((defsetf ,name (%it) (%new) (list 'setf (list 'nth ,index %it) %new))))
            (t `((%definline (setf ,name) (%new %it) (%store-in-box %new ,it ,index)))))))

;;; One that an ancestor has defined stays as it is, since it must take the ancestor too.
(defun %accessors (names slots index type it inherited)
  (and slots
       (%append (and (car names)
                     (not (%member (car names) inherited))
                     (%accessor (car names) (car slots) index type it))
                (%accessors (cdr names) (cdr slots) (1+ index) type it inherited))))

(defun %check-structure-options (options)
  (%each option options
    (unless (%member (car option) '(:conc-name :constructor :copier :predicate :include :type :named
                                    :initial-offset :print-function :print-object))
      (%host-error "this is not an option of `defstruct`" option)))
  (when (%member (second (%as-list (second (%assoc :type options)))) '(bit character base-char))
    (%refuse "this `:type` of `defstruct`" "a structure cannot be a string or a bit vector")))

(defmacro defstruct (header &rest slots)
  (let* ((name (car (%as-list header)))
         (options (%mapcar #'%as-list (cdr (%as-list header))))
         (include (cdr (%assoc :include options)))
         (parent (%included-structure include))
         (slots (append (%inherited-slots parent (cdr include))
                        (%unnamed-slots name options)
                        (%mapcar #'%as-list (if (%stringp (car slots)) (cdr slots) slots))))
         (accessors (%accessor-names name options slots))
         (structure (list name (cons name (second parent)) slots
                          (%append accessors (fourth parent)))))
    (%check-structure-options options)
    (push structure %structures)
    `(progn ,@(if (%assoc :type options)
                  (%typed-functions structure options (fourth parent))
                  (%instance-functions structure options (fourth parent)))
            ,(%printer-form name options)
            ',name)))

;;; What #S(name slot value ...) is evaluated as.
(defmacro %structure-literal (name &rest slots)
  (%included-structure (list name))
  (cons (%join-names "MAKE-" name)
        (mapcan (lambda (pair) `(,(%intern (string (first pair)) :keyword) ',(second pair)))
                (%pairs slots))))

;;; Each structure's name and its (function structure stream), if it has a printer of its own.
(defvar %structure-printers nil)

(defun %add-printer (name function)
  (%makes-structures)
  (push (cons name function) %structure-printers))

(defun %printer-form (name options)
  (let ((object (second (%assoc :print-object options)))
        (old (second (%assoc :print-function options))))
    (cond (object `(%add-printer ',name #',object))
          (old `(%add-printer ',name (lambda (%it %stream) (funcall #',old %it %stream 0))))
          (t '(%makes-structures)))))

(defun %copier-and-predicate (name options copy test)
  (let ((copier (car (%structure-option :copier options (%join-names "COPY-" name))))
        (predicate (car (%structure-option :predicate options (%join-names name "-P")))))
    `(,@(and copier `((%definline ,copier (%it) ,copy)))
      ,@(and predicate test `((%definline ,predicate (%it) ,test))))))

;;; The guard of the accessors takes a structure of this very type at a glance, by its layout.
(defun %instance-functions (structure options inherited)
  (let* ((name (first structure))
         (slots (third structure))
         (layout (%join-names name "%LAYOUT"))
         (it (list (%join-names name "%GUARD") '%it)))
    `(,@(%constructors name options slots
                       (lambda (values) `(%vouch (,(car it) (vector ,layout ,@values)))))
      (defconstant ,layout
        '(%structure ,(second structure)
                     ,@(%mapcar (lambda (slot) (%parameter-keyword (car slot))) slots)))
      (%defguard ,(car it) (%it)
        (if (and (%if-reached %catches-traps (%boxp %it) t) (eq (%vref %it 0) ,layout))
            %it
            (%checked-instance %it ',name)))
      ,@(%accessors (fourth structure) slots 1 nil it inherited)
      ,@(%copier-and-predicate name options `(%copy-instance ,it) `(%instancep %it ',name)))))

(defun %typed-functions (structure options inherited)
  (let* ((name (first structure))
         (slots (third structure))
         (type (car (%as-list (second (%assoc :type options)))))
         (at (position `(nil ',name) slots :test #'equal)))
    `(,@(%constructors name options slots (lambda (values) (cons type values)))
      ,@(%accessors (fourth structure) slots 0 type '%it inherited)
      ,@(%copier-and-predicate
         name options '(copy-seq %it)
         (and at `(eq (,(if (eq type 'list) '%list-element '%vector-element) %it ,at) ',name))))))

;;; These give nil for anything that has no such element.
(defun %list-element (x index)
  (and (consp x) (if (zerop index) (car x) (%list-element (cdr x) (1- index)))))

(defun %vector-element (x index) (and (vectorp x) (< index (length x)) (aref x index)))
