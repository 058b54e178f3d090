;;; Lambda lists with patterns, for macros and `destructuring-bind`.

(defun %pattern-mismatch (datum) (%fail 'program-error "this does not fit the lambda list" datum))

(%definline %pattern-cell (list whole) (if (consp list) list (%pattern-mismatch whole)))

(defun %bad-keywords-p (plist keywords lenient)
  (and plist
       (or (atom plist)
           (atom (cdr plist))
           (not (or lenient (eq (car plist) :allow-other-keys) (%member (car plist) keywords)))
           (%bad-keywords-p (cddr plist) keywords lenient))))

(defun %keywords-fit-p (plist keywords lenient)
  (not (or (%bad-keywords-p plist keywords t)
           (%bad-keywords-p plist keywords (or lenient (getf plist :allow-other-keys))))))

;;; Bindings for `let*` that match a pattern to the value of a form, and then `more`.
(defun %pattern-bindings (pattern form more)
  (let ((whole (%host-gensym)))
    (cond ((and pattern (symbolp pattern)) `((,pattern ,form) ,@more))
          (t `((,whole ,form) ,@(%section-bindings pattern nil whole whole more))))))

(defun %section-bindings (pattern section rest whole more)
  (let ((item (and (consp pattern) (car pattern))) (next (%host-gensym)))
    (cond ((null pattern)
           (if (%member section '(nil &optional))
               `((,next (if ,rest (%pattern-mismatch ,whole))) ,@more)
               more))
          ((atom pattern) (%pattern-bindings pattern rest more))
          ((eq item '&whole)
           (%pattern-bindings (cadr pattern) whole
                              (%section-bindings (cddr pattern) section rest whole more)))
          ((%member item '(&rest &body))
           (%pattern-bindings (cadr pattern) rest
                              (%section-bindings (cddr pattern) '&rest rest whole more)))
          ((eq item '&key)
           `((,next (or (%keywords-fit-p ,rest ',(%pattern-keywords (cdr pattern))
                                         ,(and (%member '&allow-other-keys pattern) t))
                        (%pattern-mismatch ,whole)))
             ,@(%section-bindings (cdr pattern) item rest whole more)))
          ((%member item '(&allow-other-keys &optional))
           (%section-bindings (cdr pattern) item rest whole more))
          ((eq item '&aux)
           (%section-bindings nil section rest whole
                              (%section-bindings (cdr pattern) item rest whole more)))
          ((eq section '&aux) (cons item (%section-bindings (cdr pattern) section rest whole more)))
          ((eq section '&key)
           `((,next (getf ,rest ',(%parameter-keyword item) '%missing))
             ,@(%default-bindings item (%parameter-name item) `(not (eq ,next '%missing)) next
                                  (%section-bindings (cdr pattern) section rest whole more))))
          (t (let ((after `((,next (cdr ,rest))
                            ,@(%section-bindings (cdr pattern) section next whole more))))
               (if section
                   (%default-bindings item (if (consp item) (car item) item) `(consp ,rest)
                                      `(car ,rest) after)
                   (%pattern-bindings item `(car (%pattern-cell ,rest ,whole)) after)))))))

(defun %default-bindings (item name given value more)
  (let ((item (if (consp item) item (list item))))
    (%pattern-bindings name `(if ,given ,value ,(second item))
                       (if (third item) `((,(third item) ,given) ,@more) more))))

(defun %parameter-name (item)
  (cond ((atom item) item) ((atom (car item)) (car item)) (t (cadar item))))

(defun %parameter-keyword (item)
  (if (and (consp item) (consp (car item)))
      (caar item)
      (%intern (symbol-name (%parameter-name item)) :keyword)))

(defun %pattern-keywords (pattern)
  (and pattern
       (not (%member (car pattern) '(&aux &allow-other-keys)))
       (cons (%parameter-keyword (car pattern)) (%pattern-keywords (cdr pattern)))))

(defmacro destructuring-bind (pattern form &body body)
  `(let* ,(%pattern-bindings pattern form nil) ,@body))

;;; The body of a macro whose lambda list has patterns.
(defmacro %destructure-call (name operands pattern &body body)
  (let ((environment (%environment-parameter pattern))
        (pattern (%without-environment pattern)))
    `(let* (,@(and environment `((,environment t)))
            ,@(if (and (consp pattern) (eq (car pattern) '&whole))
                  (%pattern-bindings (cadr pattern) `(cons ',name ,operands)
                                     (%pattern-bindings (cddr pattern) operands nil))
                  (%pattern-bindings pattern operands nil)))
       ,@body)))

;;; The parameter after &environment is bound before all the others, wherever it stands.
(defun %environment-parameter (pattern)
  (and (consp pattern)
       (if (eq (car pattern) '&environment) (cadr pattern) (%environment-parameter (cdr pattern)))))

(defun %without-environment (pattern)
  (cond ((atom pattern) pattern)
        ((eq (car pattern) '&environment) (cddr pattern))
        (t (cons (car pattern) (%without-environment (cdr pattern))))))
