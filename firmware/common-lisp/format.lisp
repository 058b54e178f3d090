;;; `format`. A control string is parsed into characters and directives; a directive is
;;; (letter colon at parameters . clauses), and each clause is (closing-directive . items).

(defun format (destination control &rest arguments)
  (%format destination (%parse-any-control control) arguments))

(defmacro formatter (control)
  (let ((items (%parse-control control)))
    `(lambda (%destination &rest %arguments)
       ,@(%needed-directives items)
       (%format-stream %destination ',items %arguments))))

;;; Gives the arguments that are left.
(defun %format-stream (stream items arguments)
  (let ((state (vector nil arguments arguments nil)))
    (%with-sink (sink stream)
      (setf (svref state 0) sink)
      (%format-items state items)
      (shiftf (svref state 0) nil))
    (svref state 1)))

(defun %format-to-string (control arguments) (%format nil (%parse-any-control control) arguments))

(defun %format (destination items arguments)
  (flet ((run (sink)
           (let ((state (vector sink arguments arguments nil)))
             (%format-items state items)
             (svref state 0))))
    (cond ((null destination) (%sink-to-string (run nil)))
          ((%if-possible %make-flexible
                         (and (stringp destination)
                              (dolist (c (%reverse (run nil)) t)
                                (vector-push-extend c destination))))
           nil)
          (t (%with-sink (sink (if (eq destination t) nil destination)) (run sink))))))

;;; A program has the function that serves a directive only if one of its control strings needs it.
(defconstant %directive-functions
  '((#\t . %tab-width) (#\* . %format-skip) (#\p . %format-plural) (#\^ . %format-escape)
    (#\{ . %format-iteration) (#\[ . %chosen-clause) (#\( . %format-converted)
    (#\< . %format-justified) (#\? . %format-indirect) (#\c . %format-character)
    (#\d . %format-integer) (#\b . %format-integer) (#\o . %format-integer)
    (#\x . %format-integer) (#\r . %format-radix) (#\f . %format-fixed)
    (#\e . %format-exponential) (#\g . %format-general) (#\$ . %format-money)))

(defmacro %directive (call) `(%if-possible ,(car call) ,call))

(defmacro %need-all-directives ()
  `(progn ,@(%mapcar (lambda (entry) `#',(cdr entry)) %directive-functions)))

(defun %parse-any-control (control)
  (%need-all-directives)
  (if (functionp control) `((:function nil nil nil ,control)) (%parse-control control)))

(defun %needed-directives (items)
  (%append-all
   (%mapcar (lambda (item)
              (and (consp item)
                   (let* ((indirect (and (eq (car item) #\{) (null (cdr (fifth item)))))
                          (function (cdr (%assoc (if indirect #\? (car item))
                                                 %directive-functions))))
                     `(,@(and function `(#',function))
                       ,@(%needed-directives (%append-all (%mapcar #'cdr (cddddr item))))))))
            items)))

;;; A constant string is parsed as the program is compiled, and one with only the plainest
;;; directives becomes a chain of writes.
(define-compiler-macro format (destination control &rest arguments)
  (and (%stringp control)
       (let* ((bindings (%mapcar (lambda (argument) (list (%host-gensym) argument)) arguments))
              (writes (%plain-writes (%elements control) nil (%mapcar #'first bindings)))
              (chain `(let* ,(%mapcar (lambda (write) (list '%sink write)) writes) %sink)))
         (cond ((or (%member nil writes) (not (%member destination '(t nil))))
                (%parsed-format destination control arguments))
               (destination `(let ,bindings (%with-sink (%sink nil) ,chain)))
               (t `(let (,@bindings (%sink nil)) (%sink-to-string ,chain)))))))

(defun %parsed-format (destination control arguments)
  (let ((items (%parse-control control)))
    `(progn ,@(%needed-directives items)
            (%format ,destination ',items (list ,@arguments)))))

;;; Forms that write to %sink, with nil for a directive that is not so plain.
(defun %plain-writes (characters text arguments)
  (let ((letter (and (eq (car characters) #\~) (cdr characters) (char-downcase (cadr characters)))))
    (cond ((eq letter #\%) (%plain-writes (cddr characters) (cons #\Newline text) arguments))
          ((and characters (not (eq (car characters) #\~)))
           (%plain-writes (cdr characters) (cons (car characters) text) arguments))
          (text (cons (list '%emit-string '%sink (%list-to-string (%reverse text)))
                      (%plain-writes characters nil arguments)))
          ((null characters) nil)
          ((eq letter #\&)
           (cons '(%emit-fresh-line %sink) (%plain-writes (cddr characters) nil arguments)))
          ((and arguments (%member letter '(#\a #\s #\d)))
           (cons (if (eq letter #\d)
                     (list '%emit-decimal '%sink (car arguments))
                     (list '%emit-object '%sink (car arguments) (eq letter #\s)))
                 (%plain-writes (cddr characters) nil (cdr arguments))))
          (t '(nil)))))

(defun %emit-decimal (sink x)
  (if (integerp x) (%emit-number sink x) (%emit-in-radix sink x 10)))

;;; What is not an integer is written as by ~a, with any rationals in it in that radix.
(defun %emit-in-radix (sink x radix)
  (let ((*print-base* radix) (*print-radix* nil)) (%emit-object sink x nil)))

;;; Parsing.

(defun %parse-control (control)
  (multiple-value-bind (items closer) (%parse-items (%elements control))
    (if closer (%fail 'error "format: a closing directive has no opening" control) items)))

(defun %parse-parameter (rest)
  (case (car rest)
    (#\' (values (cadr rest) (cddr rest)))
    ((#\v #\V) (values :next (cdr rest)))
    (#\# (values :count (cdr rest)))
    (t (let ((sign (if (eq (car rest) #\-) -1 1)) (value nil))
         (when (%member (car rest) '(#\- #\+)) (pop rest))
         (%while (and rest (digit-char-p (car rest)))
           (setq value (+ (* 10 (or value 0)) (* sign (digit-char-p (pop rest))))))
         (values value rest)))))

(defun %parse-directive (rest)
  (let ((parameters nil) (parameter nil) (colon nil) (at nil))
    (loop (multiple-value-setq (parameter rest) (%parse-parameter rest))
          (push parameter parameters)
          (if (eq (car rest) #\,) (pop rest) (return)))
    (%while (%member (car rest) '(#\: #\@))
      (if (eq (pop rest) #\:) (setq colon t) (setq at t)))
    (unless rest (%fail 'error "format: the string ends in a directive" #\~))
    (values (list (char-downcase (car rest)) colon at (%reverse parameters)) (cdr rest))))

;;; Gives the items, the directive that ends them if one does, and the characters after that.
(defun %parse-items (rest)
  (let ((items nil) (directive nil))
    (%while rest
      (cond ((not (eq (car rest) #\~)) (push (pop rest) items))
            (t (multiple-value-setq (directive rest) (%parse-directive (cdr rest)))
               (case (car directive)
                 ((#\} #\] #\) #\> #\;)
                  (return-from %parse-items (values (%reverse items) directive rest)))
                 ((#\{ #\[ #\( #\<) (multiple-value-bind (clauses after) (%parse-clauses rest)
                                      (setq rest after)
                                      (push (%append directive clauses) items)))
                 (#\Newline (when (third directive) (push #\Newline items))
                            (%while (and (not (second directive)) (%whitespacep (car rest)))
                              (pop rest)))
                 (t (push directive items))))))
    (values (%reverse items) nil nil)))

(defun %parse-clauses (rest)
  (multiple-value-bind (items closer rest) (%parse-items rest)
    (unless closer (%fail 'error "format: a directive is never closed" (car items)))
    (multiple-value-bind (more rest)
        (if (eq (car closer) #\;) (%parse-clauses rest) (values nil rest))
      (values (acons closer items more) rest))))

;;; Running. The state is a box of the sink, the arguments that are left, all the arguments, and
;;; whether the list of a ~:{ is on its last element.

(defmacro %writing (state form)
  `(let ((sink (svref ,state 0))) (%vset ,state 0 nil) (%vset ,state 0 ,form) t))

(defun %next-argument (state)
  (if (svref state 1)
      (pop (svref state 1))
      (%fail 'error "format: too few arguments" (svref state 2))))

;;; Gives nil if a ~^ has ended the items; :all if it was a ~:^.
(defun %format-items (state items)
  (dolist (item items t)
    (let ((outcome (if (characterp item)
                       (%writing state (%emit sink item))
                       (%format-directive state item))))
      (unless (eq outcome t) (return outcome)))))

(defun %format-directive (state directive)
  (let ((letter (first directive)) (colon (second directive)) (at (third directive))
        (parameters (mapcar (lambda (parameter)
                              (case parameter
                                (:next (%next-argument state))
                                (:count (list-length (svref state 1)))
                                (t parameter)))
                            (fourth directive)))
        (clauses (cddddr directive)))
    (case letter
      ((#\% #\~ #\|)
       (let ((character (case letter (#\% #\Newline) (#\| #\Page) (t letter))))
         (%writing state (%emit-repeated sink character (or (car parameters) 1)))))
      (#\& (or (eq (car parameters) 0)
               (%writing state (%emit-repeated (%emit-fresh-line sink) #\Newline
                                               (1- (or (car parameters) 1))))))
      (#\t (%writing state (%emit-repeated sink #\Space
                                           (%directive (%tab-width (%column sink) at parameters)))))
      (#\* (%directive (%format-skip state colon at (car parameters))))
      (#\^ (%directive (%format-escape state colon parameters)))
      (#\{ (%directive (%format-iteration state colon at (car parameters) (car clauses))))
      (#\[ (%format-items state (cdr (%directive (%chosen-clause state colon at (car parameters)
                                                                 clauses)))))
      (#\( (%directive (%format-converted state colon at (cdar clauses))))
      (#\< (%directive (%format-justified state colon at parameters clauses)))
      (#\? (%directive (%format-indirect state at)))
      (#\p (%directive (%format-plural state colon at)))
      ((#\_ #\i) t)
      (:function (%if-possible %parse-any-control (%format-by-function state (car clauses))))
      (t (let ((characters (%format-value letter (%next-argument state) colon at parameters)))
           (%writing state (%emit-all sink characters)))))))

;;; A control that is a function takes a stream and the arguments, and gives those that it leaves.
(defun %format-by-function (state function)
  (let* ((stream (%sink-stream (shiftf (svref state 0) nil) nil))
         (left (apply function stream (svref state 1))))
    (setf (svref state 0) (svref stream 1) (svref state 1) (and (listp left) left))
    t))

(defun %format-indirect (state at)
  (let ((items (%parse-any-control (%next-argument state))))
    (if at (%format-items state items) (%format-with state (%next-argument state) items nil))
    t))

(defun %format-plural (state colon at)
  (when colon (%format-skip state t nil 1))
  (let ((one (eql (%next-argument state) 1)))
    (%writing state (%emit-string sink (if at (if one "y" "ies") (if one "" "s"))))))

(defun %tab-width (column relative parameters)
  (let ((target (or (first parameters) 1)) (step (or (second parameters) 1)))
    (cond (relative (+ target (if (zerop step) 0 (mod (- (+ column target)) step))))
          ((< column target) (- target column))
          ((zerop step) 0)
          (t (- step (mod (- column target) step))))))

(defun %format-skip (state colon at count)
  (let ((done (- (list-length (svref state 2)) (list-length (svref state 1)))))
    (setf (svref state 1)
          (nthcdr (cond (at (or count 0)) (colon (- done (or count 1))) (t (+ done (or count 1))))
                  (svref state 2)))
    t))

(defun %format-escape (state colon parameters)
  (cond ((not (cond ((third parameters)
                     (apply (if (characterp (car parameters)) #'char<= #'<=) parameters))
                    ((second parameters) (eql (first parameters) (second parameters)))
                    ((car parameters) (eq (car parameters) 0))
                    (colon (svref state 3))
                    (t (null (svref state 1)))))
         t)
        (colon :all)))

;;; Runs the items on other arguments.
(defun %format-with (state arguments items last)
  (let* ((inner (vector (shiftf (svref state 0) nil) arguments arguments last))
         (outcome (%format-items inner items)))
    (setf (svref state 0) (svref inner 0))
    outcome))

;;; Gives the characters that the items write, and their outcome.
(defun %format-aside (state items)
  (let* ((outer (shiftf (svref state 0) nil)) (outcome (%format-items state items)))
    (values (%reverse (shiftf (svref state 0) outer)) outcome)))

(defun %format-iteration (state colon at limit clause)
  (let* ((items (or (cdr clause) (%directive (%parse-any-control (%next-argument state)))))
         (list (if at (svref state 1) (%next-argument state)))
         (inner (vector (shiftf (svref state 0) nil) list list nil)))
    (loop for turn from 0
          while (and (or (svref inner 1) (and (zerop turn) (second (car clause))))
                     (or (null limit) (< turn limit))
                     (if colon
                         (not (eq (%format-with inner (pop (svref inner 1)) items
                                                (null (svref inner 1)))
                                  :all))
                         (eq (%format-items inner items) t))))
    (setf (svref state 0) (svref inner 0))
    (when at (setf (svref state 1) (svref inner 1)))
    t))

(defun %chosen-clause (state colon at index clauses)
  (cond (colon (if (%next-argument state) (second clauses) (first clauses)))
        (at (if (car (svref state 1)) (first clauses) (%next-argument state)))
        (t (let ((index (or index (%next-argument state))))
             (or (and (>= index 0) (nth index clauses))
                 (second (member-if (lambda (clause) (second (car clause))) clauses)))))))

(defun %format-converted (state colon at items)
  (multiple-value-bind (characters outcome) (%format-aside state items)
    (%writing state (%emit-all sink (%converted characters colon at)))
    outcome))

(defun %converted (characters colon at)
  (cond ((and colon at) (%upcased characters))
        (colon (%capitalized characters nil))
        (at (let ((word (member-if #'alphanumericp characters)))
              (append (ldiff characters word)
                      (and word (cons (char-upcase (car word)) (%downcased (cdr word)))))))
        (t (%downcased characters))))

(defun %format-justified (state colon at parameters clauses)
  (when (some (lambda (clause) (second (car clause))) clauses)
    (%refuse "`~:>` or `~:;` in the `~<` of `format`" "there is no pretty printer"))
  (let* ((pieces (loop for clause in clauses
                       for (piece outcome)
                         = (multiple-value-list (%format-aside state (cdr clause)))
                       while (eq outcome t) collect piece))
         (pieces (or pieces '(nil)))
         (pieces (if (or colon (and (not at) (null (cdr pieces)))) (cons nil pieces) pieces))
         (pieces (if at (append pieces '(nil)) pieces))
         (gaps (1- (list-length pieces)))
         (text (reduce #'+ pieces :key #'list-length))
         (least (or (first parameters) 0))
         (step (or (second parameters) 1))
         (excess (max (- (+ text (* gaps (or (third parameters) 0))) least) 0))
         (room (- (+ least (* step (ceiling excess step))) text)))
    (dolist (piece pieces t)
      (let ((width (if (plusp gaps) (floor room gaps) 0)))
        (%writing state
                  (%emit-repeated (%emit-all sink piece) (or (fourth parameters) #\Space) width))
        (decf room width)
        (decf gaps)))))
