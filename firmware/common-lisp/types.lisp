;;; Types. One that is a constant becomes a test as the program is compiled.

(defconstant %type-predicates
  '((atom . atom) (cons . consp) (list . listp) (null . null) (symbol . symbolp)
    (keyword . keywordp) (boolean . %booleanp) (number . numberp) (real . numberp)
    (rational . rationalp) (ratio . %ratiop) (integer . integerp) (signed-byte . integerp)
    (fixnum . %fixnump) (bignum . %bignump) (bit . %bitp) (unsigned-byte . %naturalp)
    (float . floatp) (single-float . floatp) (short-float . floatp) (double-float . %doublep)
    (long-float . %doublep) (character . characterp) (base-char . characterp)
    (standard-char . %standard-character-p) (string . stringp) (base-string . stringp)
    (simple-string . simple-string-p) (simple-base-string . simple-string-p) (vector . vectorp)
    (simple-vector . simple-vector-p) (bit-vector . bit-vector-p)
    (simple-bit-vector . simple-bit-vector-p) (array . arrayp) (simple-array . %simple-array-p)
    (sequence . %sequencep) (hash-table . hash-table-p) (function . functionp)
    (compiled-function . functionp) (structure-object . %structure-object-p) (stream . streamp)))

;;; A single float stands for a double only in a program that writes one, or that may ask `coerce`
;;; for one.
(defun %doublep (x)
  (and (%if-reached %means-doubles t (%if-reached coerce (%names-doubles-p) nil)) (floatp x)))

;;; This is expanded when it is first reached, which is after the whole program.
(defun %names-doubles-p ()
  (or (%quoted-p 'double-float :standard) (%quoted-p 'long-float :standard)))

(defun %booleanp (x) (or (null x) (eq x t)))
(%definline %bitp (x) (or (eq x 0) (eq x 1)))
(defun %naturalp (x) (and (integerp x) (not (minusp x))))
(defun %sequencep (x) (or (listp x) (vectorp x)))
(defun %standard-character-p (x) (and (characterp x) (standard-char-p x)))
(defun %simple-array-p (x) (and (arrayp x) (not (adjustable-array-p x))))
(defun %structure-object-p (x) (and (%structurep x) (not (%instancep x 'condition))))

(defun %float-type-p (type)
  (%member type '(float single-float short-float double-float long-float)))

;;; Type specifiers.

(defun %type-head (type) (if (consp type) (car type) type))

;;; The operand at that position, counted from 1; * if it is left out.
(defun %type-operand (type position)
  (let ((rest (and (consp type) (nthcdr position type))))
    (if rest (car rest) '*)))

(defun %cons-part-type (type position)
  (let ((part (%type-operand type position)))
    (if (eq part '*) t part)))

;;; While the program is compiled, a type of `deftype` is a macro with a name of its own. As it
;;; runs, this holds (name . expander) for each.
(defvar %defined-types nil)

(defun %type-macro (name) (%join-names "%TYPE-" name "%0"))

;;; In `deftype`, a parameter that is left out is * and not nil.
(defun %wild-defaults (parameters optional)
  (let ((item (and (consp parameters) (car parameters))))
    (cond ((atom parameters) parameters)
          ((%member item '(&optional &key &rest &body &aux &whole &environment &allow-other-keys))
           (cons item (%wild-defaults (cdr parameters) (%member item '(&optional &key)))))
          (t (cons (if (and optional (null (cdr (%as-list item)))) `(,@(%as-list item) '*) item)
                   (%wild-defaults (cdr parameters) optional))))))

(defmacro deftype (name parameters &body body)
  (let ((expansion `(block ,name
                      (%destructure-call ,name %operands ,(%wild-defaults parameters nil) ,@body))))
    `(progn (defmacro ,(%type-macro name) (&rest %operands) ,expansion)
            (%if-reached %expanded-type
                         (push (cons ',name (lambda (%operands) ,expansion)) %defined-types)
                         nil)
            ',name)))

;;; What a type of `deftype` stands for; any other type is itself.
(defun %expanded-type (type)
  (let* ((head (%type-head type))
         (operands (and (consp type) (cdr type)))
         (expansion (%if-expanding (and (symbolp head)
                                        (%host-macroexpand (cons (%type-macro head) operands)))
                                   (let ((expander (cdr (%assoc head %defined-types))))
                                     (and expander (list (%funcall expander operands)))))))
    (if expansion (%expanded-type (car expansion)) type)))

;;; Types of arrays.

(%definline %refuse-empty-type () (%refuse "the element type nil" "every array here has elements"))

;;; bit or character, if the type's form shows that it has only those; else t.
(defun upgraded-array-element-type (type &optional environment)
  (let* ((type (%expanded-type type))
         (operands (and (consp type) (cdr type)))
         (first (%type-operand type 1)))
    (flet ((common (types) (if (and types (%chain #'eq (car types) (cdr types))) (car types) t))
           (bit-if (test) (if test 'bit t)))
      (case (%type-head type)
        ((nil) (%refuse-empty-type))
        ((character base-char standard-char extended-char) 'character)
        (bit 'bit)
        (unsigned-byte (bit-if (eq first 1)))
        (mod (bit-if (%member first '(1 2))))
        (integer (bit-if (and (%bitp (%inclusive-bound first 1))
                              (%bitp (%inclusive-bound (%type-operand type 2) -1)))))
        ((member eql)
         (common (%mapcar (lambda (x) (if (characterp x) 'character (bit-if (%bitp x)))) operands)))
        (or (common (%mapcar #'%upgraded-operand operands)))
        (and (common (%filter (lambda (each) (eq each t)) nil
                              (%mapcar #'%upgraded-operand operands))))
        (t t)))))

(defun %upgraded-operand (type) (upgraded-array-element-type type))
(defun %inclusive-bound (bound step) (if (consp bound) (+ (car bound) step) bound))

;;; (simple element-type dimensions) for a type of arrays, else nil. The element type, the
;;; dimensions and each of them may be *.
(defun %array-type (type)
  (let ((first (%type-operand type 1)) (second (%type-operand type 2)))
    (flet ((element-type () (if (eq first '*) first (upgraded-array-element-type first))))
      (case (%type-head type)
        ((array simple-array)
         (list (eq (%type-head type) 'simple-array) (element-type)
               (if (%fixnump second) (%make-list second '* nil) second)))
        (vector `(nil ,(element-type) (,second)))
        (simple-vector `(t t (,first)))
        ((string base-string) `(nil character (,first)))
        ((simple-string simple-base-string) `(t character (,first)))
        (bit-vector `(nil bit (,first)))
        (simple-bit-vector `(t bit (,first)))))))

;;; Whether every array of the dimensions `given` has those `wanted`.
(defun %dimensions-fit-p (given wanted)
  (or (eq wanted '*)
      (eql given wanted)
      (and (consp given) (consp wanted)
           (%dimensions-fit-p (car given) (car wanted))
           (%dimensions-fit-p (cdr given) (cdr wanted)))))

(defun %array-of-type-p (x simple element-type dimensions)
  (and (if simple (%simple-array-p x) (arrayp x))
       (or (eq element-type '*) (eq element-type (array-element-type x)))
       (%dimensions-fit-p (array-dimensions x) dimensions)))

;;; Testing. A constant type and one that is known only as the program runs take the same steps.

(defun %range-type-p (head)
  (or (%member head '(integer rational real)) (%float-type-p head)))

(%definline %above-bound-p (x bound)
  (cond ((consp bound) (> x (car bound))) ((eq bound '*) t) (t (>= x bound))))

(%definline %below-bound-p (x bound)
  (cond ((consp bound) (< x (car bound))) ((eq bound '*) t) (t (<= x bound))))

(%definline %has-bits-p (x size) (or (eq size '*) (<= (integer-length x) size)))
(defun %magnitude-size (size) (if (eq size '*) size (1- size)))
(defun %unknown-type (type) (%fail 'error "this is not a type that can be tested" type))

;;; A form that tests the variable.
(defun %type-test (variable type)
  (let* ((type (%expanded-type type))
         (head (%type-head type))
         (operands (and (consp type) (cdr type)))
         (first (%type-operand type 1))
         (predicate (cdr (%assoc head %type-predicates))))
    (cond ((%member type '(t nil)) type)
          ((and predicate (null operands)) (list predicate variable))
          ((or (atom type) (eq head 'complex)) `(%instancep ,variable ',head))
          ((%member head '(and or not))
           (cons head (%mapcar (lambda (each) (%type-test variable each)) operands)))
          ((%member head '(member eql)) `(and ,(%key-test variable operands) t))
          ((eq head 'satisfies) `(and (,first ,variable) t))
          ((eq head 'mod) (%type-test variable `(integer 0 (,first))))
          ((eq head 'unsigned-byte) `(and (%naturalp ,variable) (%has-bits-p ,variable ',first)))
          ((eq head 'signed-byte)
           `(and (integerp ,variable) (%has-bits-p ,variable ',(%magnitude-size first))))
          ((eq head 'cons)
           `(and (consp ,variable) (typep (car ,variable) ',(%cons-part-type type 1))
                 (typep (cdr ,variable) ',(%cons-part-type type 2))))
          ((%range-type-p head)
           `(and (,predicate ,variable) (%above-bound-p ,variable ',first)
                 (%below-bound-p ,variable ',(%type-operand type 2))))
          ((%array-type type)
           `(%array-of-type-p ,variable ,@(%mapcar (lambda (part) `',part) (%array-type type))))
          (t `(%unknown-type ',type)))))

(defmacro %test-named-type (variable type)
  `(case ,type
     ,@(%mapcar (lambda (entry) `((,(car entry)) (,(cdr entry) ,variable))) %type-predicates)
     ((t) t)
     (t (%instancep ,variable ,type))))

(defun %named-type-p (x name) (%test-named-type x name))

(defun typep (x type &optional environment)
  (let ((type (%expanded-type type)))
    (if (consp type) (%compound-type-p x type) (%named-type-p x type))))

(defun %compound-type-p (x type)
  (let ((first (%type-operand type 1)))
    (case (car type)
      (or (some (lambda (each) (typep x each)) (cdr type)))
      (and (every (lambda (each) (typep x each)) (cdr type)))
      (not (not (typep x first)))
      ((member eql) (and (%member x (cdr type)) t))
      (satisfies (and (funcall first x) t))
      (mod (and (%naturalp x) (< x first)))
      (unsigned-byte (and (%naturalp x) (%has-bits-p x first)))
      (signed-byte (and (integerp x) (%has-bits-p x (%magnitude-size first))))
      (cons (and (consp x) (typep (car x) (%cons-part-type type 1))
                 (typep (cdr x) (%cons-part-type type 2))))
      (complex nil)
      (t (if (%range-type-p (car type))
             (and (%named-type-p x (car type)) (%above-bound-p x first)
                  (%below-bound-p x (%type-operand type 2)))
             (let ((parts (or (%array-type type) (%unknown-type type))))
               (%array-of-type-p x (first parts) (second parts) (third parts))))))))

(define-compiler-macro typep (form type)
  (and (%constant-form-p type)
       (let ((variable (%host-gensym)))
         `(let ((,variable ,form)) ,(%type-test variable (%constant-value type))))))

(defun %type-of-array (array)
  (let ((type (array-element-type array)) (dimensions (array-dimensions array)))
    (cond ((simple-vector-p array) (cons 'simple-vector dimensions))
          ((simple-bit-vector-p array) (cons 'simple-bit-vector dimensions))
          ((%simple-array-p array) (list 'simple-array type dimensions))
          ((bit-vector-p array) (cons 'bit-vector dimensions))
          ((vectorp array) (list* 'vector type dimensions))
          (t (list 'array type dimensions)))))

(defun type-of (x)
  (typecase x
    (null 'null)
    (boolean 'boolean)
    (keyword 'keyword)
    (symbol 'symbol)
    (cons 'cons)
    (bit 'bit)
    (fixnum (if (minusp x) 'fixnum '(integer 0 4611686018427387903)))
    (bignum (if (minusp x) 'bignum '(integer 4611686018427387904)))
    (ratio 'ratio)
    (float 'single-float)
    (standard-char 'standard-char)
    (character (if (< (char-code x) 128) 'base-char 'character))
    ((satisfies %structurep) (car (second (%vref x 0))))
    (array (%type-of-array x))
    (hash-table 'hash-table)
    (stream 'stream)
    (t 'compiled-function)))

;;; Converting.

(defun %coerce-to-function (x)
  (cond ((functionp x) x)
        ((symbolp x) (symbol-function x))
        ((consp x) (%refuse "`coerce` of a list to a function" "all code is made before the run"))
        (t (%wrong-type x 'function))))

(defun coerce (x type)
  (let* ((type (%expanded-type type)) (head (%type-head type)))
    (cond ((typep x type) x)
          ((and (%float-type-p head) (typep (float x) (cons 'float (cdr (%as-list type)))))
           (float x))
          ((and (%member head '(character base-char standard-char)) (typep (character x) type))
           (character x))
          ((eq head 'function) (%coerce-to-function x))
          ((eq head 'complex)
           (if (rationalp x) x (%refuse "`coerce` to `complex`" "there are no complex numbers")))
          ((%sequencep x) (%sequence-of-type type (%elements x)))
          (t (%wrong-type x type)))))

(define-compiler-macro coerce (form type)
  (and (%constant-form-p type)
       (let ((type (%expanded-type (%constant-value type))))
         (cond ((%member type '(double-float long-float)) `(float ,form 1d0))
               ((%float-type-p type) `(float ,form 1.0))
               ((eq type 'list) `(%elements ,form))
               ((eq type 'character) `(character ,form))
               ((%array-type type)
                `(let ((%it ,form))
                   (if (typep %it ',type) %it (%sequence-of-type ',type (%elements %it)))))
               ((%member type '(t number real rational integer fixnum))
                `(let ((%it ,form)) (if (typep %it ',type) %it (%wrong-type %it ',type))))))))
