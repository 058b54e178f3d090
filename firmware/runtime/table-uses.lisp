;;; What tables make easy: unique cells, memoised functions, sparse arrays, sets and relations.

;;; Hash consing. `ucons` gives the table's one cell with that car and cdr, and the table. The parts
;;; are compared with `eql`, so a call takes the same time however large they are.

(defun make-ucons-table () (make-table nil #'%same-parts nil #'%hash-parts))

(defun %same-parts (a b)
  (dlet* (((a-head . a-tail) a) ((b-head . b-tail) b))
    (if (eql a-head b-head) (eql a-tail b-tail) (progn (kill a-tail) (kill b-tail) nil))))

(defun %hash-parts (cell)
  (dlet* (((head . tail) cell))
    (+ (ash (eql-hash head) 1) (eql-hash tail))))

(defun ucons (table head tail)
  (let* ((cell key (dup (cons head tail))) (known table (table-ref table key)))
    (if-null known
      (let* ((cell key (dup cell)) (cell value (dup cell)))
        (kill known)
        (values cell (table-set table key value)))
      (progn (kill cell) (values known table)))))

;;; Memoising. (funcall function memo argument) gives a result and the memo, and recurs through
;;; (table-call memo argument). It runs once for each argument, even if its result is nil.

(defun memoize (function)
  (%make-table (lambda (memo argument) (%recall memo argument function)) nil nil))

(defun %recall (memo argument function)
  (let* ((argument key (dup argument))
         (known memo (%table-lookup memo key #'%recall))
         (absent known mark (leq known #'%recall)))
    (kill mark)
    (if absent
        (let* ((argument key (dup argument))
               (result memo (funcall function memo argument))
               (result kept (dup result)))
          (kill known)
          (values result (%table-store memo key kept)))
        (progn (kill argument) (kill function) (values known memo)))))

;;; Sparse arrays, of any rank and without bounds. Only elements that differ from the default take
;;; cells. The node-def gives the default.

(defun make-sparse-array (default)
  (%make-table (lambda (array) (values default array)) nil nil))

(defun sparse-ref (array index)
  (let* ((default array (table-call array)))
    (%table-lookup array index default)))

(defun sparse-set (array index value)
  (let* ((default array (table-call array)) (value copy (dup value)))
    (if (equal copy default)
        (progn (kill value) (%table-remove array index))
        (%table-store array index value))))

;;; Sets, as in SETL: a set is the keys of a table. Each operation changes its first operand in
;;; place if that is unshared, and otherwise copies it once.

(defun list-to-set (members) (%adjoin-all (%op new-table nil) members))

(defun %adjoin-all (set members)
  (if-null members (progn (kill members) set)
    (dlet* (((member . members) members))
      (%adjoin-all (%table-store set member t) members))))

;;; Calls (funcall step state key value) on each element newer than the locator AFTER.
(defun %fold-elements (step state table after)
  (let* ((table locator (%op locator-newer table after)))
    (if-null locator (progn (kill step) (kill table) (kill locator) state)
      (let* ((table locator key (%op locator-key table locator))
             (table locator value (%op locator-value table locator))
             (step again (dup step)))
        (%fold-elements again (funcall step state key value) table locator)))))

;;; Where both have a key, the value is B's.
(defun table-union (a b) (%fold-elements #'%table-store a b nil))

(defun table-difference (a b)
  (%fold-elements (lambda (a key value) (kill value) (%table-remove a key)) a b nil))

(defun table-intersection (a b)
  (let* ((keys a (table-keys a)))
    (%keep-common a b keys)))

(defun %keep-common (a b keys)
  (if-null keys (progn (kill keys) (kill b) a)
    (dlet* (((key . keys) keys))
      (let* ((key copy (dup key)) (b locator hash (%table-search b copy)))
        (kill hash)
        (%keep-common (if locator (progn (kill key) a) (%table-remove a key)) b keys)))))

;;; Relations, as in SETL. A relation is a table from each X to the set of what X is related to.

;;; f{x}
(defun relation-ref (relation x)
  (let* ((image relation (table-ref relation x)))
    (values (if-null image (progn (kill image) (make-table)) image) relation)))

;;; f{x} = y
(defun relation-set (relation x image)
  (let* ((count image (table-count image)))
    (table-set relation x (if (zerop count) (progn (kill image) nil) image))))

;;; f[x] = y. The members of XS share the one set, until one's image is changed.
(defun relation-set-all (relation xs image)
  (declare (%free))
  (let* ((count image (table-count image)) (image (and (plusp count) image)))
    (%fold-elements (lambda (relation x value) (kill value) (table-set relation x image))
                    relation xs nil)))

;;; f{x} with y: the image is taken out, so that it is changed in place.
(defun relation-add (relation x y)
  (declare (%free))
  (let* ((image relation (table-swap relation x t)))
    (table-set relation x (table-set (or image (make-table)) y t))))
