;;; A structure is a box of its slots, after the list (%structure (name ancestor...) :slot...).

(defun %structurep (x)
  (and (%boxp x) (plusp (%vlength x)) (consp (%vref x 0)) (eq (car (%vref x 0)) '%structure)))

(defun %instancep (x type) (and (%structurep x) (%member type (second (%vref x 0))) t))

(defun copy-structure (structure) (%resized-box structure (%vlength structure) nil))

;;; While macros are expanded: (name lineage slots) for each structure so far.
(defvar %structures nil)

(defun %join-names (&rest parts)
  (%intern (%list-to-string (%append-all (%mapcar #'%characters parts))) nil))

;;; The option's operands, or `default` if it is not there or has none.
(defun %structure-option (name options default)
  (or (cdr (%assoc name options)) (list default)))

(defun %as-list (x) (if (consp x) x (list x)))

(defun %inherited-slots (include)
  (let ((parent (or (%assoc (car include) %structures)
                    (%host-error "this is not the name of a structure" (car include))))
        (changes (%mapcar #'%as-list (cdr include))))
    (values (second parent)
            (%mapcar (lambda (slot) (or (%assoc (car slot) changes) slot)) (third parent)))))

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
  (let ((given (%mapcar #'%parameter-name parameters)))
    `(%definline ,name ,(%constructor-parameters parameters slots)
       ,(%funcall maker (%mapcar (lambda (slot) (or (car (%member (car slot) given)) (second slot)))
                                 slots)))))

;;; Its variables are not the slots' names, which the defaults might use and which might be special.
(defun %keyword-constructor (name slots maker)
  (let ((variables (%mapcar (lambda (slot) (%host-gensym)) slots)))
    `(%definline ,name (&key ,@(mapcar (lambda (slot variable)
                                         `((,(%parameter-keyword (car slot)) ,variable)
                                           ,(second slot)))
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

(defun %accessors (prefix slots index type)
  (and slots
       (let ((name (if prefix (%join-names prefix (caar slots)) (caar slots))))
         `((%definline ,name (%it) ,(if (eq type 'list) `(nth ,index %it) `(%vref %it ,index)))
           ,@(cond ((getf (cddar slots) :read-only) nil)
                   ((eq type 'list)
                    `((defsetf ,name (%it) (%new) (list 'setf (list 'nth ,index %it) %new))))
                   (t `((%definline (setf ,name) (%new %it) (%store-in-box %new %it ,index)))))
           ,@(%accessors prefix (cdr slots) (1+ index) type)))))

(defmacro defstruct (header &rest slots)
  (let* ((name (car (%as-list header)))
         (options (%mapcar #'%as-list (cdr (%as-list header))))
         (own (%mapcar #'%as-list (if (%stringp (car slots)) (cdr slots) slots))))
    (%each option options
      (unless (%member (car option) '(:conc-name :constructor :copier :predicate :include :type
                                      :named :print-function :print-object))
        (%host-error "this option of `defstruct` is not supported" option)))
    (multiple-value-bind (ancestors inherited)
        (if (%assoc :include options) (%inherited-slots (cdr (%assoc :include options))) nil)
      (push (list name (cons name ancestors) (%append inherited own)) %structures)
      `(progn ,@(%structure-functions (car %structures) options)
              ,(%printer-form name options)
              ',name))))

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

(defun %structure-functions (structure options)
  (let* ((name (first structure))
         (slots (third structure))
         (type (car (%as-list (second (%assoc :type options)))))
         (head (cond ((not type)
                      `('(%structure ,(second structure)
                                     ,@(%mapcar (lambda (slot) (%parameter-keyword (car slot)))
                                                slots))))
                     ((%assoc :named options) `(',name))))
         (copier (car (%structure-option :copier options (%join-names "COPY-" name))))
         (predicate (car (%structure-option :predicate options (%join-names name "-P")))))
    `(,@(%constructors name options slots
                       (lambda (values) `(,(if (eq type 'list) 'list 'vector) ,@head ,@values)))
      ,@(%accessors (if (%assoc :conc-name options)
                        (second (%assoc :conc-name options))
                        (%join-names name "-"))
                    slots (if head 1 0) type)
      ,@(and copier `((%definline ,copier (%it) (,(if type 'copy-seq 'copy-structure) %it))))
      ,@(and predicate head
             `((%definline ,predicate (%it)
                 ,(if type
                      `(and (typep %it ',type) (plusp (length %it)) (eq (elt %it 0) ',name))
                      `(%instancep %it ',name))))))))
