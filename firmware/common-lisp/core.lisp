;;; The library of `--auto`, in Common Lisp. docs/common-lisp.md says how to add to it.
;;;
;;; This file is what macros are built from, so it uses no macro: only special forms, primitives
;;; and itself.

(%definline listp (x) (if x (consp x) t))
(%definline endp (list) (if (consp list) nil (if list (%wrong-type list 'list "not a list") t)))
(%definline identity (x) x)
(%definline list (&rest items) items)

(defun list* (first &rest more) (%spread-last first more))

(defun %spread-last (first more)
  (if more (cons first (%spread-last (car more) (cdr more))) first))

;;; A macro may recurse only so deep, so for macros the functions that walk a whole form are loops.
(defun %append (front back)
  (%if-expanding (revappend (revappend front nil) back)
                 (if front (cons (car front) (%append (cdr front) back)) back)))

(defun append (&rest lists) (%append-all lists))

(defun %append-all (lists)
  (if (cdr lists) (%append (car lists) (%append-all (cdr lists))) (car lists)))

(define-compiler-macro append (first &rest more)
  (if more (list '%append first (cons 'append more)) (list 'values first)))

(defun revappend (list tail)
  (%if-expanding (let ((rest list) (done tail))
                   (tagbody next (when rest (setq done (cons (car rest) done) rest (cdr rest))
                                   (go next)))
                   done)
                 (if list (revappend (cdr list) (cons (car list) tail)) tail)))

(%definline %reverse (list) (revappend list nil))

(defun %list-length (list count)
  (%if-expanding (let ((rest list) (length count))
                   (tagbody next (when rest (setq length (1+ length) rest (cdr rest)) (go next)))
                   length)
                 (if list (%list-length (cdr list) (1+ count)) count)))

(defun %mapcar (function list)
  (%if-expanding
   (let ((rest list) (done nil))
     (tagbody next (when rest (setq done (cons (%funcall function (car rest)) done) rest (cdr rest))
                     (go next)))
     (revappend done nil))
   (if list (cons (%funcall function (car list)) (%mapcar function (cdr list))) nil)))

(defun %member (item list)
  (%if-expanding (let ((rest list))
                   (tagbody next (when (and rest (not (eql item (car rest))))
                                   (setq rest (cdr rest))
                                   (go next)))
                   rest)
                 (cond ((null list) nil)
                       ((eql item (car list)) list)
                       (t (%member item (cdr list))))))

(defun %assoc (item alist)
  (%if-expanding (let ((rest alist))
                   (tagbody next (when (and rest (not (and (car rest) (eql item (caar rest)))))
                                   (setq rest (cdr rest))
                                   (go next)))
                   (car rest))
                 (cond ((null alist) nil)
                       ((and (eql item (caar alist)) (car alist)) (car alist))
                       (t (%assoc item (cdr alist))))))

(defun getf (plist indicator &optional default)
  (cond ((null plist) default)
        ((eq (car plist) indicator) (cadr plist))
        (t (getf (cddr plist) indicator default))))

(defun %make-list (count item list)
  (if (plusp count) (%make-list (1- count) item (cons item list)) list))

;;; Stops the program. Nothing can catch this: it is for what the machine cannot do faithfully.
(%definline %trap (message datum)
  (%if-expanding (%host-error message datum)
                 (%linear nil (%op trap-error) (list message datum))))

;;; An error of the program's, which `handler-case` can catch.
(%definline %fail (type message datum)
  (%if-reached %catch-condition (%signal-failure type message datum) nil)
  (%trap message datum))

(%definline %wrong-type (datum expected &optional message)
  (%if-reached %catch-condition (%signal-wrong-type datum expected) nil)
  (if message
      (%trap message datum)
      (%trap "this value is not of this type" (list datum expected))))

;;; Stops the program at what is valid Common Lisp but not supported. In a macro, it makes a trap of
;;; the macro's call. The help is for the warning that the front end gives.
(%definline %refuse (what reason &optional help)
  (%if-expanding (%host-refuse (%plain-string what) (%plain-string reason) help)
                 (%linear nil (%op trap-error) (%refusal-text what reason))))

;;; In the place of a form that could not be compiled: see failure.c.
(%definline %failed-form (number message)
  (%if-expanding (%host-error message nil) (%linear nil (%op trap-error) message)))

(defun %refusal-text (what reason)
  (%linear 1 (vconcat) (%linear 1 (vconcat) what " is not supported: ") reason))

;;; A function that the standard makes change a list gives the new list by a tail call of this. The
;;; front end follows each call that can lead here with one of the next two: see change.h.
(defvar %change-is-pending nil)

(defun %changed-list (old new)
  (labels ((same (old new)
             (or (null old) (and (eql (car old) (car new)) (same (cdr old) (cdr new))))))
    (setq %change-is-pending (not (same old new)))
    new))

(%definline %take-change () (setq %change-is-pending nil))

(%definline %drop-change ()
  (when %change-is-pending
    (%refuse "`nsubstitute` of a list, for its effect alone,"
             "conses never change on this machine, so use the list that it gives")))

;;; Ratios and big integers share a type of the machine's.

(%definline %ratiop (x)
  (%if-expanding (%large-ratio-p x)
                 (%if-reached %makes-ratios (and (%large-number-p x) (%large-ratio-p x)) nil)))

(%definline %bignump (x)
  (%if-expanding (and (%large-number-p x) (not (%large-ratio-p x)))
                 (%if-reached %makes-ratios
                              (and (%large-number-p x) (not (%large-ratio-p x)))
                              (%large-number-p x))))

;;; Functions as values.

(defun values (&rest values) (values-list values))
(defun values-list (list) (values-list list))
(defun funcall (function &rest arguments) (apply function arguments))
(defun %funcall (function &rest arguments) (apply function arguments))
(defun apply (function first &rest more) (apply function (%spread-last first more)))
(%definline functionp (x) (or (%routinep x) (%closurep x)))
(defun constantly (value) (lambda (&rest arguments) value))
(defun complement (function) (lambda (&rest arguments) (not (apply function arguments))))

;;; Facts about a program, for %if-reached. The front end marks the first if the program has the
;;; name of a function as data, the second if it can find a symbol by its name, and the next four
;;; by its constants and primitives.
(defun %names-functions () nil)
(defun %finds-symbols () nil)
(defun %makes-floats () nil)
(defun %means-doubles () nil)
(defun %makes-boxes () nil)
(defun %makes-ratios () nil)
(%definline %makes-structures () nil)

;;; The function that a designator stands for.
(%definline %function (designator)
  (%if-expanding (if (symbolp designator) (symbol-function designator) designator)
                 (%if-reached %names-functions
                              (if (symbolp designator) (symbol-function designator) designator)
                              designator)))

;;; How a function with optional or keyword parameters takes a list of arguments apart.

(%definline %next-required (arguments)
  (if arguments
      (values (car arguments) (cdr arguments))
      (%linear nil (%op trap-arguments) "too few arguments")))

(%definline %next-optional (arguments default)
  (if arguments (values (car arguments) (cdr arguments)) (values default nil)))

(%definline %check-no-more (arguments)
  (when arguments (%linear nil (%op trap-arguments) arguments)))

;;; `keywords` is t if any will do.
(defun %check-keywords (arguments keywords)
  (labels ((check (rest)
             (cond ((null rest) (values))
                   ((and (cdr rest)
                         (or (eq keywords t)
                             (%member (car rest) keywords)
                             (eq (car rest) :allow-other-keys)
                             (getf arguments :allow-other-keys)))
                    (check (cddr rest)))
                   (t (%linear nil (%op trap-arguments) rest)))))
    (check arguments)))

(%definline %is-value (word)
  (multiple-value-bind (word unbound) (%linear 2 (%op is-unbound) word)
    (not unbound)))

;;; For macros.

(defun %constant-form-p (form)
  (cond ((consp form) (eq (car form) 'quote))
        ((symbolp form) (or (null form) (eq form t) (keywordp form)))
        (t t)))

(defun %quoted-symbol-p (form)
  (and (consp form) (eq (car form) 'quote) (symbolp (cadr form))))

(defun %constant-value (form) (if (consp form) (cadr form) form))

(defun %declaration-p (form) (and (consp form) (eq (car form) 'declare)))

(defun %declarations (body)
  (and (%declaration-p (car body)) (cons (car body) (%declarations (cdr body)))))

(defun %statements (body)
  (if (%declaration-p (car body)) (%statements (cdr body)) body))

;;; (operator (operator first second) third) and so on.
(defun %fold-form (operator first more)
  (if more (%fold-form operator (list operator first (car more)) (cdr more)) first))

;;; (let ((a ..) (b ..) (c ..)) (and (operator a b) (operator b c)))
(defun %chain-form (operator operands)
  (let ((bindings (%mapcar (lambda (operand) (list (%host-gensym) operand)) operands)))
    (labels ((tests (rest)
               (and (cdr rest) (cons (list operator (caar rest) (caadr rest)) (tests (cdr rest))))))
      (and (cdr bindings) (list 'let bindings (cons 'and (tests bindings)))))))

;;; Whether each of the items and the next pass the test.
(defun %chain (test first more)
  (or (null more)
      (and (%funcall test first (car more)) (%chain test (car more) (cdr more)))))

(defun %fold (function result items)
  (if items (%fold function (%funcall function result (car items)) (cdr items)) result))

;;; Whether no two of the items pass the test.
(defun %all-differ (test items)
  (labels ((absent (item rest)
             (or (null rest) (and (not (%funcall test item (car rest))) (absent item (cdr rest))))))
    (or (null items) (and (absent (car items) (cdr items)) (%all-differ test (cdr items))))))
