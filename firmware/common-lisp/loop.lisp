;;; The `loop` macro. Its clauses are parsed into these, each list newest first.

(defvar %loop-input nil)
(defvar %loop-name nil)
(defvar %loop-end nil)        ; the tag that ends the loop
(defvar %loop-bindings nil)
(defvar %loop-prologue nil)
(defvar %loop-first nil)      ; steps and tests before the first turn,
(defvar %loop-later nil)      ; and after each
(defvar %loop-body nil)
(defvar %loop-epilogue nil)
(defvar %loop-result nil)
(defvar %loop-totals nil)     ; (name variable kind) for each accumulation
(defvar %loop-it nil)

(defmacro loop (&rest clauses)
  (if (or (null clauses) (consp (car clauses)))
      `(block nil (%while t ,@clauses))
      (let ((%loop-input clauses) (%loop-name nil) (%loop-end (%host-gensym)) (%loop-bindings nil)
            (%loop-prologue nil) (%loop-first nil) (%loop-later nil) (%loop-body nil)
            (%loop-epilogue nil) (%loop-result nil) (%loop-totals nil) (%loop-it nil))
        (%while %loop-input (%loop-clause))
        (%loop-form %loop-first %loop-later nil))))

;;; What ends both the first steps and the later ones is written once, at the top of the loop.
(defun %loop-form (first later common)
  (if (and first (eq (car first) (car later)))
      (%loop-form (cdr first) (cdr later) (cons (car first) common))
      (let ((top (%host-gensym)))
        `(block ,%loop-name
           (let* ,(%reverse %loop-bindings)
             (macrolet ((loop-finish () '(go ,%loop-end)))
               (symbol-macrolet ,(%loop-lists %loop-totals)
                 (tagbody
                    ,@(%reverse %loop-prologue) ,@(%reverse first)
                    ,top ,@common ,@(%reverse %loop-body) ,@(%reverse later) (go ,top)
                    ,%loop-end)
                 ,@(%reverse %loop-epilogue)
                 ,%loop-result)))))))

;;; A list is collected backwards, so its name stands for the reverse.
(defun %loop-lists (totals)
  (cond ((null totals) nil)
        ((and (caar totals) (eq (third (car totals)) :list))
         (cons `(,(caar totals) (%reverse ,(cadar totals))) (%loop-lists (cdr totals))))
        (t (%loop-lists (cdr totals)))))

(defun %loop-peek ()
  (let ((word (car %loop-input)))
    (and word (symbolp word) (%if-expanding (%host-symbol word :keyword) nil))))

(defun %loop-next ()
  (unless %loop-input (%host-error "this `loop` ends in the middle of a clause" nil))
  (let ((next (car %loop-input)))
    (setq %loop-input (cdr %loop-input))
    next))

(defun %loop-accept (words)
  (let ((word (%loop-peek)))
    (and (%member word words) (progn (%loop-next) word))))

(defun %loop-expect (words message)
  (or (%loop-accept words) (%host-error message (car %loop-input))))

(defun %loop-forms ()
  (and (consp (car %loop-input)) (cons (%loop-next) (%loop-forms))))

(defun %loop-type ()
  (cond ((%loop-accept '(:of-type)) (%loop-next))
        ((and %loop-input (%member (car %loop-input) '(fixnum float t nil))) (%loop-next))))

(defun %loop-zero (type)
  (cond ((%member type '(float single-float double-float short-float long-float)) 0.0)
        ((%member type '(fixnum integer number)) 0)))

(defun %loop-bind (variable value)
  (setq %loop-bindings (cons (list variable value) %loop-bindings))
  variable)

(defun %loop-hold (form) (if (%constant-form-p form) form (%loop-bind (%host-gensym) form)))

(defun %loop-declare (pattern)
  (cond ((consp pattern) (%loop-declare (car pattern)) (%loop-declare (cdr pattern)))
        (pattern (%loop-bind pattern nil))))

(defun %loop-assign (pattern form)
  (cond ((null pattern) `(progn ,form))
        ((atom pattern) `(setq ,pattern ,form))
        (t (let ((cell (%host-gensym)))
             `(let ((,cell ,form))
                ,(%loop-assign (car pattern) `(car ,cell))
                ,(%loop-assign (cdr pattern) `(cdr ,cell)))))))

(defun %loop-step (first later)
  (setq %loop-first (revappend first %loop-first) %loop-later (revappend later %loop-later)))

(defun %loop-emit (form) (setq %loop-body (cons form %loop-body)))

(defun %loop-stop-if (test) `(if ,test (go ,%loop-end)))

(defun %loop-clause ()
  (case (%loop-accept '(:named :with :for :as :repeat :while :until :initially :finally))
    (:named (setq %loop-name (%loop-next)))
    (:with (%loop-with nil))
    ((:for :as) (%loop-for nil))
    (:repeat (let* ((count (%loop-bind (%host-gensym) (%loop-next)))
                    (steps `(,(%loop-stop-if `(<= ,count 0)) (setq ,count (1- ,count)))))
               (%loop-step steps steps)))
    (:while (%loop-test (%loop-stop-if `(not ,(%loop-next)))))
    (:until (%loop-test (%loop-stop-if (%loop-next))))
    (:initially (setq %loop-prologue (revappend (%loop-forms) %loop-prologue)))
    (:finally (setq %loop-epilogue (revappend (%loop-forms) %loop-epilogue)))
    (t (%loop-emit (%loop-action)))))

(defun %loop-test (form)
  (if %loop-body (%loop-emit form) (%loop-step (list form) (list form))))

;;; `earlier` are the (pattern value) of the clauses that this one is joined to by `and`.
(defun %loop-with (earlier)
  (let* ((pattern (%loop-next))
         (type (%loop-type))
         (all (cons (list pattern
                          (%loop-hold (if (%loop-accept '(:=)) (%loop-next) (%loop-zero type))))
                    earlier)))
    (if (%loop-accept '(:and))
        (%loop-with all)
        (%each each all (%loop-bind-pattern (first each) (second each))))))

(defun %loop-bind-pattern (pattern form)
  (cond ((consp pattern)
         (let ((cell (%loop-hold form)))
           (%loop-bind-pattern (car pattern) `(car ,cell))
           (%loop-bind-pattern (cdr pattern) `(cdr ,cell))))
        (pattern (%loop-bind pattern form))))

;;; Each kind of `for` gives its first steps and its later steps.
(defun %loop-for (earlier)
  (let* ((pattern (%loop-next))
         (type (%loop-type))
         (all (cons (case (%loop-accept '(:in :on := :across :being))
                      (:in (%loop-for-in pattern (%loop-next)))
                      (:on (%loop-for-on pattern))
                      (:= (%loop-for-equals pattern))
                      (:across (%loop-for-across pattern))
                      (:being (%loop-for-table pattern))
                      (t (%loop-for-count (or pattern (%host-gensym)))))
                    earlier)))
    (cond ((%loop-accept '(:and)) (%loop-for all))
          (earlier (%loop-step (%loop-together (%mapcar #'first (%reverse all)))
                               (%loop-together (%mapcar #'second (%reverse all)))))
          (t (%loop-step (caar all) (cadar all))))))

;;; Clauses joined by `and` all work out their values before any of them assigns.
(defun %loop-together (clauses)
  (let ((values nil) (steps nil))
    (%each clause clauses
      (when (and (eq (caar clause) 'setq) (consp clause))
        (let ((held (%loop-bind (%host-gensym) nil)))
          (setq values (cons `(setq ,held ,(third (car clause))) values)
                clause (cons `(setq ,(cadar clause) ,held) (cdr clause)))))
      (setq steps (revappend clause steps)))
    (revappend values (%reverse steps))))

(defun %loop-tail-form (variable)
  (if (%loop-accept '(:by))
      (let ((function (%loop-next)))
        `(funcall ,(if (and (consp function) (eq (car function) 'function))
                       function
                       (%loop-hold function))
                  ,variable))
      `(cdr ,variable)))

(defun %loop-for-in (pattern list)
  (let* ((rest (%loop-bind (%host-gensym) list))
         (steps `(,(%loop-stop-if `(null ,rest))
                  ,(%loop-assign pattern `(car ,rest))
                  (setq ,rest ,(%loop-tail-form rest)))))
    (%loop-declare pattern)
    (list steps steps)))

(defun %loop-for-on (pattern)
  (let* ((plain (and pattern (atom pattern)))
         (rest (%loop-bind (if plain pattern (%host-gensym)) (%loop-next)))
         (steps `(,(%loop-stop-if `(atom ,rest))
                  ,@(and (not plain) (list (%loop-assign pattern rest)))))
         (advance `(setq ,rest ,(%loop-tail-form rest))))
    (unless plain (%loop-declare pattern))
    (list steps (cons advance steps))))

(defun %loop-for-equals (pattern)
  (%loop-declare pattern)
  (let* ((held (if (consp pattern) (%loop-bind (%host-gensym) nil) pattern))
         (spread (and (consp pattern) (list (%loop-assign pattern held))))
         (first (cons (%loop-assign held (%loop-next)) spread)))
    (list first (if (%loop-accept '(:then)) (cons (%loop-assign held (%loop-next)) spread) first))))

(defun %loop-for-across (pattern)
  (let* ((vector (%loop-bind (%host-gensym) (%loop-next)))
         (end (%loop-bind (%host-gensym) `(%vector-length ,vector)))
         (index (%loop-bind (%host-gensym) 0))
         (steps `(,(%loop-stop-if `(>= ,index ,end))
                  ,(%loop-assign pattern `(aref ,vector ,index))
                  (setq ,index (1+ ,index)))))
    (%loop-declare pattern)
    (list steps steps)))

(defun %loop-for-table (pattern)
  (%loop-expect '(:each :the) "`the` or `each` must follow `being`")
  (let* ((kind (%loop-expect '(:hash-key :hash-keys :hash-value :hash-values)
                             "only `hash-keys` and `hash-values` are supported after `being`"))
         (table (progn (%loop-expect '(:of :in) "`of` must come before the table") (%loop-next)))
         (other (and (%loop-accept '(:using)) (second (%loop-next)))))
    (%loop-for-in (if (%member kind '(:hash-key :hash-keys))
                      (cons pattern other)
                      (cons other pattern))
                  `(%hash-entries ,table))))

(defun %loop-for-count (variable)
  (let ((start nil) (limit nil) (step 1) (down nil) (strict nil) (word nil) (any nil))
    (%while (setq word
                  (%loop-accept '(:from :upfrom :downfrom :to :upto :downto :below :above :by)))
      (let ((value (%loop-hold (%loop-next))))
        (case word
          ((:from :upfrom :downfrom) (setq start value))
          (:by (setq step value))
          (t (setq limit value strict (%member word '(:below :above)))))
        (setq any t down (or down (%member word '(:downfrom :downto :above))))))
    (unless any
      (%host-error "`for` needs `in`, `on`, `=`, `across`, `being`, `from`, `to` or `below`"
                   (car %loop-input)))
    (%loop-bind variable (or start 0))
    (let* ((beyond (if down (if strict '<= '<) (if strict '>= '>)))
           (test (and limit (list (%loop-stop-if (list beyond variable limit))))))
      (list test (cons (%step-form (if down '- '+) variable step) test)))))

;;; A clause that does something on each turn, as a form.
(defun %loop-action ()
  (let* ((word (%loop-peek)) (written (%loop-next)))
    (case word
      ((:do :doing) `(progn ,@(%loop-forms)))
      (:return `(return-from ,%loop-name ,(%loop-value)))
      ((:if :when) (%loop-conditional (%loop-next)))
      (:unless (%loop-conditional `(not ,(%loop-next))))
      ((:always :never)
       (setq %loop-result t)
       `(,(if (eq word :always) 'unless 'when) ,(%loop-next) (return-from ,%loop-name nil)))
      (:thereis (let ((found (%host-gensym)))
                  `(let ((,found ,(%loop-next))) (if ,found (return-from ,%loop-name ,found)))))
      (:while (%loop-stop-if `(not ,(%loop-next))))
      (:until (%loop-stop-if (%loop-next)))
      ((:collect :collecting) (%loop-accumulate :list 'cons))
      ((:append :appending :nconc :nconcing) (%loop-accumulate :list 'revappend))
      ((:sum :summing) (%loop-accumulate :number '%loop-sum))
      ((:count :counting) (%loop-accumulate :number '%loop-count))
      ((:maximize :maximizing) (%loop-accumulate :extreme '%loop-maximum))
      ((:minimize :minimizing) (%loop-accumulate :extreme '%loop-minimum))
      (t (%host-error "this does not begin a clause of `loop`" written)))))

(%definline %loop-sum (value total) (+ total value))
(%definline %loop-count (value total) (if value (1+ total) total))
(%definline %loop-maximum (value best) (if (and best (<= value best)) best value))
(%definline %loop-minimum (value best) (if (and best (>= value best)) best value))

(defun %loop-value () (if (and %loop-it (%loop-accept '(:it))) %loop-it (%loop-next)))

(defun %loop-actions ()
  (let ((first (%loop-action)))
    (cons first (and (%loop-accept '(:and)) (%loop-actions)))))

(defun %loop-conditional (test)
  (let* ((%loop-it (%host-gensym))
         (then (%loop-actions))
         (else (and (%loop-accept '(:else)) (%loop-actions))))
    (%loop-accept '(:end))
    `(let ((,%loop-it ,test)) (if ,%loop-it (progn ,@then) (progn ,@else)))))

(defun %loop-accumulate (kind combiner)
  (let* ((value (%loop-value))
         (name (and (%loop-accept '(:into)) (%loop-next)))
         (type (%loop-type))
         (total (or (%assoc name %loop-totals) (%loop-total name kind type)))
         (held (%host-gensym)))
    (unless (eq (third total) kind)
      (%host-error "this `loop` accumulates in two ways that do not go together" value))
    `(let ((,held ,value)) (setq ,(second total) (,combiner ,held ,(second total))))))

(defun %loop-total (name kind type)
  (let ((variable (%loop-bind (if (and name (not (eq kind :list))) name (%host-gensym))
                              (and (eq kind :number) (or (%loop-zero type) 0)))))
    (unless name
      (setq %loop-result (case kind
                           (:list `(%reverse ,variable))
                           (:extreme `(or ,variable 0))
                           (t variable))))
    (car (setq %loop-totals (cons (list name variable kind) %loop-totals)))))
