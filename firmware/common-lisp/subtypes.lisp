;;; `subtypep`. A is a subtype of B when (and A (not B)) is empty. The `and`, `or` and `not` of that
;;; type are multiplied out, until what is left is some basic types that an object must have, `ins`,
;;; and some that it must not, `outs`. A basic type is one of these:
;;;
;;;   (integer low high)  (ratio low high)  (single-float low high)  (double-float low high)
;;;   (array (simple element-type) dimensions)  (cons car-type cdr-type)  (class name ancestor...)
;;;   (member object...)  (satisfies what)
;;;
;;; Whether a type is empty has three answers: t, nil, and :maybe.

(defun subtypep (type supertype &optional environment)
  (let ((answer (%empty-type-p (list type (list 'not supertype)) nil nil)))
    (values (eq answer t) (not (eq answer :maybe)))))

(defmacro %both (first second)
  `(let ((%first ,first))
     (and %first (let ((%second ,second)) (if (eq %second t) %first %second)))))

(defmacro %either (first second)
  `(let ((%first ,first))
     (if (eq %first t) t (or ,second %first))))

;;; Each class that the standard names and that is no other basic type, and its parents.
(defconstant %class-parents
  '((symbol) (keyword symbol) (character) (standard-char character) (function)
    (compiled-function function) (generic-function function)
    (standard-generic-function generic-function) (hash-table) (package) (random-state) (readtable)
    (restart) (complex) (pathname) (logical-pathname pathname) (stream) (string-stream stream)
    (broadcast-stream stream) (concatenated-stream stream) (echo-stream stream)
    (file-stream stream) (synonym-stream stream) (two-way-stream stream) (structure-object)
    (standard-object) (class standard-object) (built-in-class class) (standard-class class)
    (structure-class class) (method) (standard-method method) (method-combination)))

;;; This is expanded when it is first reached, which is after the whole program.
(defun %all-lineages () (macrolet ((all () `',(%mapcar #'second %structures))) (all)))

;;; The name and all its ancestors, or nil if it names no class.
(defun %class-lineage (name)
  (let ((standard (%assoc name %class-parents))
        (structure (%assoc name (%if-expanding (%mapcar #'second %structures) (%all-lineages)))))
    (cond (standard (cons name (and (cdr standard) (%class-lineage (second standard)))))
          (structure (append structure '(structure-object)))
          ((%assoc name %condition-types) (%mapcar #'first (%condition-ancestry name))))))

(defun %basic-arrays (simple element-type dimensions)
  (loop for simplicity in (if simple '(t) '(t nil))
        append (loop for each in (if (eq element-type '*) '(t bit character) (list element-type))
                     collect `(%basic array (,simplicity ,each) ,dimensions))))

(defun %integer-bound (bound round step)
  (cond ((eq bound '*) bound)
        ((atom bound) (values (funcall round bound)))
        (t (+ (funcall round (car bound)) (if (zerop (mod (car bound) 1)) step 0)))))

;;; The type in simpler terms: (and ...), (or ...), (not ...), or a basic type after %basic.
(defun %simpler-type (type)
  (let ((head (%type-head type)) (low (%type-operand type 1)) (high (%type-operand type 2)))
    (case head
      ((t) '(and))
      ((nil extended-char) '(or))
      (atom '(not cons))
      (null '(member nil))
      (boolean '(member t nil))
      (list '(or cons null))
      (sequence '(or list vector))
      (base-char 'character)
      (number '(or real complex))
      (real `(or (rational ,low ,high) (float ,low ,high)))
      (rational `(or (integer ,low ,high) (%basic ratio ,low ,high)))
      (float `(or (single-float ,low ,high) (double-float ,low ,high)))
      ((single-float short-float) `(%basic single-float ,low ,high))
      ((double-float long-float) `(%basic double-float ,low ,high))
      (ratio '(%basic ratio * *))
      (integer `(%basic integer ,(%integer-bound low #'ceiling 1)
                        ,(%integer-bound high #'floor -1)))
      (fixnum `(integer ,most-negative-fixnum ,most-positive-fixnum))
      (bignum '(and integer (not fixnum)))
      (bit '(integer 0 1))
      (mod `(integer 0 (,low)))
      (unsigned-byte (if (eq low '*) '(integer 0) `(mod ,(ash 1 low))))
      (signed-byte (if (eq low '*) 'integer `(integer ,(ash -1 (1- low)) (,(ash 1 (1- low))))))
      (cons `(%basic cons ,(%cons-part-type type 1) ,(%cons-part-type type 2)))
      ((member eql) `(%basic member ,@(cdr type)))
      (t (cond ((%array-type type) (cons 'or (apply #'%basic-arrays (%array-type type))))
               ((not (%class-lineage head)) `(%basic satisfies ,type))
               ((and (eq low '*) (eq high '*)) `(%basic class ,@(%class-lineage head)))
               (t `(and ,head (%basic satisfies ,type))))))))

;;; Whether no object has all of `types` and `ins`, and none of `outs`.
(defun %empty-type-p (types ins outs)
  (if types (%empty-with-p (car types) t (cdr types) ins outs) (%empty-basic-p ins outs)))

;;; The same for objects that also have `type`, or that lack it if `wanted` is false.
(defun %empty-with-p (type wanted types ins outs)
  (let* ((type (%expanded-type type)) (head (%type-head type)))
    (flet ((parts () (if wanted (cdr type) (%mapcar (lambda (part) (list 'not part)) (cdr type)))))
      (cond ((eq head 'not) (%empty-with-p (second type) (not wanted) types ins outs))
            ((eq head (if wanted 'and 'or)) (%empty-type-p (append (parts) types) ins outs))
            ((%member head '(and or)) (%all-empty-p (parts) types ins outs))
            ((not (eq head '%basic)) (%empty-with-p (%simpler-type type) wanted types ins outs))
            ((not wanted) (%empty-type-p types ins (cons (cdr type) outs)))
            ((some (lambda (in) (%disjoint-p in (cdr type))) ins) t)
            (t (%empty-type-p types (cons (cdr type) ins) outs))))))

(defun %all-empty-p (choices types ins outs)
  (or (null choices)
      (%both (%empty-type-p (cons (car choices) types) ins outs)
             (%all-empty-p (cdr choices) types ins outs))))

;;; Whether two basic types are of different kinds. Only conditions have several parents.
(defun %disjoint-p (a b)
  (cond ((or (%member (car a) '(member satisfies)) (%member (car b) '(member satisfies))) nil)
        ((not (eq (car a) (car b))) t)
        ((eq (car a) 'array) (not (equal (second a) (second b))))
        ((eq (car a) 'class)
         (not (or (%member (second a) (cdr b)) (%member (second b) (cdr a))
                  (and (%member 'condition a) (%member 'condition b)))))))

(defun %of-kind (kind types) (remove-if-not (lambda (type) (eq (car type) kind)) types))
(defun %not-of-kind (kind types) (remove-if (lambda (type) (eq (car type) kind)) types))

(defun %empty-basic-p (ins outs)
  (let ((tests (%of-kind 'satisfies ins)) (denials (%of-kind 'satisfies outs)))
    (cond ((intersection tests denials :test #'equal) t)
          ((or tests denials)
           (or (%empty-basic-p (%not-of-kind 'satisfies ins) (%not-of-kind 'satisfies outs))
               :maybe))
          ((%assoc 'member ins)
           (notany (lambda (x)
                     (and (every (lambda (in) (%basic-type-p x in)) ins)
                          (notany (lambda (out) (%basic-type-p x out)) outs)))
                   (cdr (%assoc 'member ins))))
          (ins (%empty-kind-p ins (remove-if (lambda (out) (%disjoint-p out (car ins))) outs))))))

(defun %basic-type-p (x type)
  (case (car type)
    (class (typep x (second type)))
    (ratio (and (%ratiop x) (typep x (cons 'rational (cdr type)))))
    (array (and (%array-of-type-p x nil (second (second type)) (third type))
                (eq (%simple-array-p x) (first (second type)))))
    (t (typep x type))))

;;; `ins` are all of one kind, and `outs` are of that kind or are `member` types.
(defun %empty-kind-p (ins outs)
  (let* ((kind (caar ins))
         (objects (mapcan #'cdr (%of-kind 'member outs)))
         (outs (%not-of-kind 'member outs)))
    (case kind
      (class (%empty-class-p ins outs objects))
      (array (let ((dimensions (%fold #'%common-dimensions '* (%mapcar #'third ins))))
               (or (eq dimensions :none)
                   (some (lambda (out) (%dimensions-fit-p dimensions (third out))) outs))))
      (cons (%empty-cons-p (cons 'and (%mapcar #'second ins))
                           (cons 'and (%mapcar #'third ins)) outs))
      (t (%empty-numbers-p kind ins outs objects)))))

(defun %empty-class-p (ins outs objects)
  (or (some (lambda (out) (some (lambda (in) (and (%member (second out) (cdr in)) t)) ins)) outs)
      (and (some (lambda (in) (eq (second in) 'standard-char)) ins)
           (= (count-if #'%standard-character-p (remove-duplicates objects)) 96))))

(defun %common-dimensions (a b)
  (cond ((or (eq a '*) (eql a b)) b)
        ((eq b '*) a)
        ((and (consp a) (consp b))
         (let ((first (%common-dimensions (car a) (car b)))
               (rest (%common-dimensions (cdr a) (cdr b))))
           (if (or (eq first :none) (eq rest :none)) :none (cons first rest))))
        (t :none)))

;;; A cons escapes a type of conses by its car, or else by its cdr.
(defun %empty-cons-p (head tail outs)
  (%either (%either (%empty-type-p (list head) nil nil) (%empty-type-p (list tail) nil nil))
           (and outs
                (%both (%empty-cons-p `(and ,head (not ,(second (car outs)))) tail (cdr outs))
                       (%empty-cons-p head `(and ,tail (not ,(third (car outs)))) (cdr outs))))))

;;; Ranges. A bound is a number, a list of one that is itself left out, or *.

;;; The two zeros of a float are one point of a range, so a `member` of one does not cover it.
(defun %empty-numbers-p (kind ins outs objects)
  (let* ((numbers (remove-if-not (lambda (x) (%basic-type-p x (list kind '* '*))) objects))
         (points (remove-if (lambda (x) (and (floatp x) (zerop x) (not (%member (- x) numbers))))
                            numbers)))
    (%empty-range-p kind (%mapcar #'second ins) (%mapcar #'third ins)
                    (append (%mapcar (lambda (x) (list kind x x)) points) outs))))

(defun %nothing-between-p (kind low high)
  (and (not (eq low '*)) (not (eq high '*))
       (let ((from (car (%as-list low))) (to (car (%as-list high))))
         (if (eq kind 'integer)
             (> (%inclusive-bound low 1) (%inclusive-bound high -1))
             (or (> from to)
                 (and (= from to)
                      (or (consp low) (consp high) (and (eq kind 'ratio) (integerp from)))))))))

(defun %opposite-bound (bound) (if (consp bound) (car bound) (list bound)))

;;; A number escapes a range by lying below it, or else above it.
(defun %empty-range-p (kind lows highs outs)
  (or (some (lambda (low) (some (lambda (high) (%nothing-between-p kind low high)) highs)) lows)
      (and outs
           (let ((low (second (car outs))) (high (third (car outs))))
             (and (or (eq low '*)
                      (%empty-range-p kind lows (cons (%opposite-bound low) highs) (cdr outs)))
                  (or (eq high '*)
                      (%empty-range-p kind (cons (%opposite-bound high) lows) highs
                                      (cdr outs))))))))
