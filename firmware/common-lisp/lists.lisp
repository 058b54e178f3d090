;;; Lists. A function with keyword arguments is a small inline choice, so that a call that gives
;;; none goes straight to a plain loop.

(%definline equal (a b)
  (%if-expanding (if %macros-have-flexibles (%equal-contents a b) (%equal a b))
                 (%if-reached %make-flexible (%equal-contents a b) (%equal a b))))

(defun %equal-contents (a b)
  (cond ((eql a b) t)
        ((consp a)
         (and (consp b) (%equal-contents (car a) (car b)) (%equal-contents (cdr a) (cdr b))))
        ((stringp a) (and (stringp b) (%equal (%plain-string a) (%plain-string b))))
        (t (and (bit-vector-p a) (bit-vector-p b) (%equal (%elements a) (%elements b))))))

;;; It serves structures too.
(defun %vectors-equalp (a b)
  (and (= (%vector-length a) (%vector-length b))
       (dotimes (index (%vector-length a) t)
         (unless (equalp (%element a index) (%element b index)) (return nil)))))

(defun equalp (a b)
  (cond ((eq a b) t)
        ((numberp a) (and (numberp b) (= a b)))
        ((characterp a) (and (characterp b) (char-equal a b)))
        ((consp a) (and (consp b) (equalp (car a) (car b)) (equalp (cdr a) (cdr b))))
        ((%structurep a) (and (%structurep b) (not (streamp a)) (%vectors-equalp a b)))
        ((vectorp a) (and (vectorp b) (%vectors-equalp a b)))
        ((arrayp a) (and (arrayp b) (not (vectorp b))
                         (equalp (%vref a 1) (%vref b 1)) (equalp (%vref a 2) (%vref b 2))))
        (t (%if-possible %new-table (%tables-equalp a b)))))

(defun nthcdr (count list)
  (cond ((not (plusp count)) (if (eq count 0) list (%wrong-type count '(integer 0))))
        (list (nthcdr (1- count) (cdr list)))))

(%definline nth (index list) (car (nthcdr index list)))

(define-compiler-macro nth (index list)
  (and (%fixnump index) (>= index 0) (< index 4)
       (list (car (nthcdr index '(first second third fourth))) list)))

(%definline list-length (list) (%list-length list 0))
(%definline acons (key value alist) (cons (cons key value) alist))

(%definline %check-count (count)
  (unless (and (integerp count) (>= count 0)) (%wrong-type count '(integer 0))))

(%definline %check-list (list) (unless (listp list) (%wrong-type list 'list)))

(defun %last-cell (list) (if (consp (cdr list)) (%last-cell (cdr list)) list))

(defun %last-cells (list count)
  (%check-list list)
  (%check-count count)
  (do ((lead list (cdr lead)) (ahead 0 (1+ ahead)))
      ((atom lead) list)
    (when (>= ahead count) (pop list))))

(%definline last (list &optional (count 1))
  (if (%if-expanding nil (eq count 1)) (%last-cell list) (%last-cells list count)))

(defun %take (count list)
  (cond ((not (plusp count)) nil)
        (list (cons (car list) (%take (1- count) (cdr list))))
        (t (%linear nil (%op trap-index) count))))

(defun butlast (list &optional (count 1))
  (%check-list list)
  (%check-count count)
  (do ((rest list (cdr rest)) (length 0 (1+ length)))
      ((atom rest) (if (zerop count) (%copy-list list) (%take (- length count) list)))))

(defun %ldiff (list tail)
  (cond ((eql list tail) nil)
        ((atom list) list)
        (t (cons (car list) (%ldiff (cdr list) tail)))))

(%definline ldiff (list tail) (%check-list list) (%ldiff list tail))

(defun tailp (tail list) (or (eql tail list) (and (consp list) (tailp tail (cdr list)))))
(defun %copy-list (list) (if (consp list) (cons (car list) (%copy-list (cdr list))) list))
(%definline copy-list (list) (%check-list list) (%copy-list list))
(%definline nreconc (list tail) (revappend list tail))
(defun copy-tree (tree) (if (consp tree) (cons (copy-tree (car tree)) (copy-tree (cdr tree))) tree))

(defun copy-alist (alist)
  (%mapcar (lambda (pair) (if (consp pair) (cons (car pair) (cdr pair)) pair)) alist))

(%definline make-list (count &key initial-element)
  (%check-count count)
  (%make-list count initial-element nil))

(defun pairlis (keys values &optional alist)
  (cond ((and keys values) (pairlis (cdr keys) (cdr values) (acons (car keys) (car values) alist)))
        ((or keys values) (%fail 'error "pairlis needs as many values as keys" (or keys values)))
        (t alist)))

;;; Mapping. %mapcar is in core.lisp.

;;; The results for successive tails of the lists, as far as the shortest goes.
(defun %map-tails (function lists take)
  (and (not (%member nil lists))
       (cons (values (apply function (if take (%mapcar #'car lists) lists)))
             (%map-tails function (%mapcar #'cdr lists) take))))

(defun %mapcar-2 (function left right)
  (and left right
       (cons (%funcall function (car left) (car right))
             (%mapcar-2 function (cdr left) (cdr right)))))

(defun mapcar (function list &rest more)
  (if more (%map-tails function (cons list more) t) (%mapcar (%function function) list)))

(define-compiler-macro mapcar (function list &rest more)
  (cond ((null more) (list '%mapcar (list '%function function) list))
        ((null (cdr more)) (list '%mapcar-2 (%binary-form function) list (car more)))))

;;; A function of two arguments, where the library's would take any number in a list.
(defun %binary-form (function)
  (if (and (consp function) (eq (car function) 'function)
           (%member (cadr function) '(+ - * / < > <= >= = max min append list string< char<)))
      (list 'lambda '(%left %right) (list (cadr function) '%left '%right))
      (list '%function function)))

(defun mapc (function list &rest more)
  (if more (%map-tails function (cons list more) t) (dolist (item list) (funcall function item)))
  list)

;;; As a loop, so that what the function assigns needs no box.
(define-compiler-macro mapc (function list)
  (and (consp function) (%member (car function) '(function lambda))
       (let ((whole (%host-gensym)) (item (%host-gensym)))
         `(let ((,whole ,list)) (%each ,item ,whole (funcall ,function ,item)) ,whole))))

(defun maplist (function list &rest more) (%map-tails function (cons list more) nil))
(defun mapl (function list &rest more) (%map-tails function (cons list more) nil) list)

(%definline mapcan (function list &rest more)
  (%append-all (if more (%map-tails function (cons list more) t) (mapcar function list))))

(defun mapcon (function list &rest more) (%append-all (%map-tails function (cons list more) nil)))

;;; The keyword arguments of a search, as one function of an element.

(defun %matcher (item key test test-not)
  (%judge (cond (test (let ((test (%function test))) (lambda (x) (%funcall test item x))))
                (test-not (lambda (x) (not (funcall test-not item x))))
                (t (lambda (x) (eql item x))))
          key))

;;; Their test, as a function of two elements.
(defun %two-way-test (test test-not)
  (cond (test (%function test))
        (test-not (lambda (a b) (not (funcall test-not a b))))
        (t (lambda (a b) (eql a b)))))

(%definline %judge (predicate key)
  (let ((predicate (%function predicate)))
    (if key (lambda (x) (%funcall predicate (funcall key x))) predicate)))

(%definline %denier (predicate key)
  (let ((judge (%judge predicate key)))
    (lambda (x) (not (%funcall judge x)))))

(%definline %keyed (key item) (if key (values (funcall key item)) item))

(defun %member-if (match list)
  (cond ((null list) nil)
        ((%funcall match (car list)) list)
        (t (%member-if match (cdr list)))))

(%definline member (item list &key key test test-not)
  (if (if key t (if test t test-not))
      (%member-if (%matcher item key test test-not) list)
      (%member item list)))

;;; The plain function, for a call whose only keyword argument is :test #'eq or :test #'eql.
(defun %plain-search (function item list keyword test)
  (and (eq keyword :test) (consp test) (%member (car test) '(quote function))
       (%member (cadr test) '(eq eql))
       (list function item list)))

(define-compiler-macro member (item list keyword test)
  (%plain-search '%member item list keyword test))
(define-compiler-macro assoc (item list keyword test)
  (%plain-search '%assoc item list keyword test))

(%definline member-if (predicate list &key key) (%member-if (%judge predicate key) list))
(%definline member-if-not (predicate list &key key) (%member-if (%denier predicate key) list))

(defun %assoc-if (match alist part)
  (dolist (pair alist)
    (when (and pair (%funcall match (if (eq part :car) (car pair) (cdr pair)))) (return pair))))

(%definline assoc (item alist &key key test test-not)
  (if (if key t (if test t test-not))
      (%assoc-if (%matcher item key test test-not) alist :car)
      (%assoc item alist)))

(defun assoc-if (predicate alist &key key) (%assoc-if (%judge predicate key) alist :car))
(defun assoc-if-not (predicate alist &key key) (%assoc-if (%denier predicate key) alist :car))
(defun rassoc (item alist &key key test test-not)
  (%assoc-if (%matcher item key test test-not) alist :cdr))
(defun rassoc-if (predicate alist &key key) (%assoc-if (%judge predicate key) alist :cdr))
(defun rassoc-if-not (predicate alist &key key) (%assoc-if (%denier predicate key) alist :cdr))

;;; Trees. `replacement` gives a cons whose cdr takes a subtree's place, or nil.

(defun %rewrite-tree (replacement tree)
  (let ((found (%funcall replacement tree)))
    (cond (found (cdr found))
          ((atom tree) tree)
          (t (let ((head (%rewrite-tree replacement (car tree)))
                   (tail (%rewrite-tree replacement (cdr tree))))
               (if (and (eq head (car tree)) (eq tail (cdr tree))) tree (cons head tail)))))))

(defun subst-if (new predicate tree &key key)
  (let ((match (%judge predicate key)))
    (%rewrite-tree (lambda (subtree) (and (%funcall match subtree) (cons nil new))) tree)))

(defun subst-if-not (new predicate tree &key key) (subst-if new (%denier predicate key) tree))
(defun subst (new old tree &key key test test-not)
  (subst-if new (%matcher old key test test-not) tree))

(defun sublis (alist tree &key key test test-not)
  (%rewrite-tree (lambda (subtree) (assoc (%keyed key subtree) alist :test test :test-not test-not))
                 tree))

(defun %same-trees-p (same left right)
  (if (consp left)
      (and (consp right)
           (%same-trees-p same (car left) (car right))
           (%same-trees-p same (cdr left) (cdr right)))
      (and (atom right) (%funcall same left right) t)))

(defun tree-equal (left right &key test test-not)
  (%same-trees-p (%two-way-test test test-not) left right))
