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
(defvar %loop-totals nil)     ; (name variable kind tail) for each accumulation
(defvar %loop-variables nil)  ; bindings that wait for the end of the clauses joined by `and`

(defmacro loop (&rest clauses)
  (if (or (null clauses) (consp (car clauses)))
      `(block nil (%while t ,@clauses))
      (let ((%loop-input clauses) (%loop-name nil) (%loop-end (%host-gensym)) (%loop-bindings nil)
            (%loop-prologue nil) (%loop-first nil) (%loop-later nil) (%loop-body nil)
            (%loop-epilogue nil) (%loop-result nil) (%loop-totals nil) (%loop-variables nil))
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

;;; A list is collected backwards. Its tail is the atom that ended the last list appended to it.
(defun %loop-list (total) `(revappend ,(second total) ,(fourth total)))

(defun %loop-lists (totals)
  (cond ((null totals) nil)
        ((and (caar totals) (eq (third (car totals)) :list))
         (cons (list (caar totals) (%loop-list (car totals))) (%loop-lists (cdr totals))))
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

;;; What a variable of that type holds until it is given a value.
(defun %loop-zero (type)
  (let ((head (%type-head (%expanded-type type))))
    (cond ((%float-type-p head) 0.0)
          ((%member head '(fixnum integer rational real number bit mod unsigned-byte signed-byte))
           0))))

;;; The same for a pattern, whose type is a tree like it, or one type for all of it.
(defun %loop-zeros (pattern type)
  (cond ((atom pattern) (and pattern (%loop-zero type)))
        ((consp type)
         (cons (%loop-zeros (car pattern) (car type)) (%loop-zeros (cdr pattern) (cdr type))))
        (t (cons (%loop-zeros (car pattern) type) (%loop-zeros (cdr pattern) type)))))

(defun %loop-bind (variable value)
  (when (%assoc variable %loop-bindings)
    (%host-error "this `loop` binds the same variable twice" variable))
  (setq %loop-bindings (cons (list variable value) %loop-bindings))
  variable)

(defun %loop-hold (form) (if (%constant-form-p form) form (%loop-bind (%host-gensym) form)))

;;; A variable of the program's comes into scope only after the clauses that its own is joined to.
(defun %loop-variable (variable value)
  (setq %loop-variables (cons (list variable value) %loop-variables))
  variable)

(defun %loop-declare (pattern type)
  (labels ((declare-all (pattern zeros)
             (cond ((consp pattern)
                    (declare-all (car pattern) (car zeros))
                    (declare-all (cdr pattern) (cdr zeros)))
                   (pattern (%loop-variable pattern zeros)))))
    (declare-all pattern (%loop-zeros pattern type))))

(defun %loop-assign (pattern form)
  (cond ((null pattern) `(progn ,form))
        ((atom pattern) `(setq ,pattern ,form))
        (t (let ((cell (%host-gensym)))
             `(let ((,cell ,form))
                ,(%loop-assign (car pattern) `(car ,cell))
                ,(%loop-assign (cdr pattern) `(cdr ,cell)))))))

(defun %loop-step (first later)
  (setq %loop-first (revappend first %loop-first) %loop-later (revappend later %loop-later)))

(defun %loop-gives (form)
  (when (and %loop-result (not (eq %loop-result form)))
    (%host-error "this `loop` both accumulates a result and has `always` or `never`" nil))
  (setq %loop-result form))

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
    (t (%loop-emit (%loop-action nil)))))

(defun %loop-test (form)
  (if %loop-body (%loop-emit form) (%loop-step (list form) (list form))))

;;; `earlier` are the (pattern value) of the clauses that this one is joined to by `and`.
(defun %loop-with (earlier)
  (let* ((pattern (%loop-next))
         (type (%loop-type))
         (all (cons (list pattern
                          (%loop-hold (if (%loop-accept '(:=))
                                          (%loop-next)
                                          `',(%loop-zeros pattern type))))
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
                      (:in (%loop-for-in pattern type (%loop-next)))
                      (:on (%loop-for-on pattern type))
                      (:= (%loop-for-equals pattern type))
                      (:across (%loop-for-across pattern type))
                      (:being (%loop-for-table pattern type))
                      (t (%loop-for-count (or pattern (%host-gensym)) type)))
                    earlier)))
    (cond ((%loop-accept '(:and)) (%loop-for all))
          (earlier (%loop-step (%loop-together (%mapcar #'first (%reverse all)))
                               (%loop-together (%mapcar #'second (%reverse all)))))
          (t (%loop-step (caar all) (cadar all))))
    (%each each (%reverse %loop-variables) (%loop-bind (first each) (second each)))
    (setq %loop-variables nil)))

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

(defun %loop-for-in (pattern type list)
  (let* ((rest (%loop-bind (%host-gensym) list))
         (steps `(,(%loop-stop-if `(null ,rest))
                  ,(%loop-assign pattern `(car ,rest))
                  (setq ,rest ,(%loop-tail-form rest)))))
    (%loop-declare pattern type)
    (list steps steps)))

(defun %loop-for-on (pattern type)
  (let* ((plain (and pattern (atom pattern)))
         (list (%loop-hold (%loop-next)))
         (rest (%loop-variable (if plain pattern (%host-gensym)) list))
         (steps `(,(%loop-stop-if `(atom ,rest))
                  ,@(and (not plain) (list (%loop-assign pattern rest)))))
         (advance `(setq ,rest ,(%loop-tail-form rest))))
    (unless plain (%loop-declare pattern type))
    (list steps (cons advance steps))))

(defun %loop-for-equals (pattern type)
  (%loop-declare pattern type)
  (let* ((held (if (consp pattern) (%loop-bind (%host-gensym) nil) pattern))
         (spread (and (consp pattern) (list (%loop-assign pattern held))))
         (first (cons (%loop-assign held (%loop-next)) spread)))
    (list first (if (%loop-accept '(:then)) (cons (%loop-assign held (%loop-next)) spread) first))))

(defun %loop-for-across (pattern type)
  (let* ((vector (%loop-bind (%host-gensym) (%loop-next)))
         (end (%loop-bind (%host-gensym) `(%vector-length ,vector)))
         (index (%loop-bind (%host-gensym) 0))
         (steps `(,(%loop-stop-if `(>= ,index ,end))
                  ,(%loop-assign pattern `(aref ,vector ,index))
                  (setq ,index (1+ ,index)))))
    (%loop-declare pattern type)
    (list steps steps)))

(defun %loop-for-table (pattern type)
  (%loop-expect '(:each :the) "`the` or `each` must follow `being`")
  (when (%member (%loop-peek) '(:symbol :symbols :present-symbol :present-symbols :external-symbol
                                :external-symbols))
    (%refuse "`loop` over the symbols of a package" "there is one package"))
  (let* ((kind (%loop-expect '(:hash-key :hash-keys :hash-value :hash-values)
                             "only `hash-keys` and `hash-values` are supported after `being`"))
         (table (progn (%loop-expect '(:of :in) "`of` must come before the table") (%loop-next)))
         (other (and (%loop-accept '(:using)) (second (%loop-next)))))
    (if (%member kind '(:hash-key :hash-keys))
        (%loop-for-in (cons pattern other) (cons type nil) `(%hash-entries ,table))
        (%loop-for-in (cons other pattern) (cons nil type) `(%hash-entries ,table)))))

(defun %loop-for-count (variable type)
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
    (%loop-variable variable (or start (%loop-zero type) 0))
    (let* ((beyond (if down (if strict '<= '<) (if strict '>= '>)))
           (test (and limit (list (%loop-stop-if (list beyond variable limit))))))
      (list test (cons (%step-form (if down '- '+) variable step) test)))))

;;; A clause that does something on each turn, as a form. `it` is the variable that holds the value
;;; of a test, for the clause that comes right after that test.
(defun %loop-action (it)
  (let* ((word (%loop-peek)) (written (%loop-next)))
    (case word
      ((:do :doing) `(progn ,@(%loop-forms)))
      (:return `(return-from ,%loop-name ,(%loop-value it)))
      ((:if :when) (%loop-conditional t (%loop-next)))
      (:unless (%loop-conditional nil (%loop-next)))
      ((:always :never)
       (%loop-gives t)
       `(,(if (eq word :always) 'unless 'when) ,(%loop-next) (return-from ,%loop-name nil)))
      (:thereis (let ((found (%host-gensym)))
                  `(let ((,found ,(%loop-next))) (if ,found (return-from ,%loop-name ,found)))))
      (:while (%loop-stop-if `(not ,(%loop-next))))
      (:until (%loop-stop-if (%loop-next)))
      ((:collect :collecting) (%loop-accumulate it :list 'cons))
      ((:append :appending :nconc :nconcing) (%loop-accumulate it :list '%loop-append))
      ((:sum :summing) (%loop-accumulate it :number '%loop-sum))
      ((:count :counting) (%loop-accumulate it :number '%loop-count))
      ((:maximize :maximizing) (%loop-accumulate it :extreme '%loop-maximum))
      ((:minimize :minimizing) (%loop-accumulate it :extreme '%loop-minimum))
      (t (%host-error "this does not begin a clause of `loop`" written)))))

(%definline %loop-sum (value total) (+ total value))
(%definline %loop-count (value total) (if value (1+ total) total))
(%definline %loop-maximum (value best) (if (and best (<= value best)) best value))
(%definline %loop-minimum (value best) (if (and best (>= value best)) best value))

;;; Gives the new total and the atom that ends the list.
(defun %loop-append (list total)
  (if (consp list) (%loop-append (cdr list) (cons (car list) total)) (values total list)))

(defun %loop-value (it) (if (and it (%loop-accept '(:it))) it (%loop-next)))

(defun %loop-actions (it)
  (let ((first (%loop-action it)))
    (cons first (and (%loop-accept '(:and)) (%loop-actions nil)))))

(defun %loop-conditional (wanted test)
  (let* ((it (%host-gensym))
         (then `(progn ,@(%loop-actions it)))
         (else `(progn ,@(and (%loop-accept '(:else)) (%loop-actions nil)))))
    (%loop-accept '(:end))
    `(let ((,it ,test)) ,(if wanted `(if ,it ,then ,else) `(if ,it ,else ,then)))))

(defun %loop-accumulate (it kind combiner)
  (let* ((value (%loop-value it))
         (name (and (%loop-accept '(:into)) (%loop-next)))
         (type (%loop-type))
         (total (or (%assoc name %loop-totals) (%loop-total name kind type)))
         (variable (second total))
         (held (%host-gensym)))
    (unless (eq (third total) kind)
      (%host-error "this `loop` accumulates in two ways that do not go together" value))
    `(let ((,held ,value))
       ,(if (eq combiner '%loop-append)
            `(multiple-value-setq (,variable ,(fourth total)) (%loop-append ,held ,variable))
            `(setq ,variable (,combiner ,held ,variable))))))

;;; A list's name is no variable, but it is bound all the same, so that no other clause can use it.
(defun %loop-total (name kind type)
  (when (and name (eq kind :list)) (%loop-bind name nil))
  (let* ((variable (%loop-bind (if (and name (not (eq kind :list))) name (%host-gensym))
                               (and (eq kind :number) (or (%loop-zero type) 0))))
         (total (list name variable kind (and (eq kind :list) (%loop-bind (%host-gensym) nil)))))
    (unless name
      (%loop-gives (case kind
                     (:list (%loop-list total))
                     (:extreme `(or ,variable ,(or (%loop-zero type) 0)))
                     (t variable))))
    (setq %loop-totals (cons total %loop-totals))
    total))
