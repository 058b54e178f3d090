;;; Tables: the ARRAYs of Franco and Friedman, on the locator instructions.
;;;
;;; The hardware finds the locators that a table has under a hash; this file hashes keys, matches
;;; them, and copies a shared table before a change. A table carries nil when all three of its
;;; functions are the defaults, and otherwise its rules: #(node-def pred func hasher).

;;; (funcall hasher 0 x) must be the same for any two results of FUNC that PRED matches.
(defun %make-hashed-table (node-def pred func hasher)
  (declare (%free))
  (%op new-table (vector node-def (or pred #'equal) (or func #'identity) hasher)))

(defun %make-table (node-def pred func)
  (declare (%free))
  (if (or node-def pred func)
      (%make-hashed-table node-def pred func
                          (cond ((or (eq pred #'eq) (eq pred #'eql)) #'%hash-identity)
                                ((eq pred #'table-equal) #'%hash-contents)
                                (t #'%hash)))
      (%op new-table nil)))

(defun %make-table-with-hash (node-def pred func hash)
  (if-null hash (progn (kill hash) (%make-table node-def pred func))
    (%make-hashed-table node-def pred func (lambda (h key) (%hash h (funcall hash key))))))

;;; Gives the node-def and the table; `table-call` is compiled to this and a `funcall`.
(defun %table-node-def (table)
  (let* ((table rules (%op table-info table))
         (node-def (if-null rules rules
                     (let* ((node-def rules (vref rules 0))) (kill rules) node-def))))
    (if-null node-def
      (progn (kill node-def) (kill table) (%op trap-undefined 'node-def))
      (values node-def table))))

;;; Searching. Gives the table, the locator of KEY or nil, and the hash of KEY.

(defun %table-search (table key)
  (declare (%free))
  (let* ((table rules (%op table-info table)))
    (if-null rules
      (let* ((hash (%hash 0 key))
             (table locator (%op locate table hash))
             (table locator (%match-equal table locator key)))
        (values table locator hash))
      (let* ((node-def pred func hasher (%op spread4 rules))
             (key (funcall func key))
             (hash (funcall hasher 0 key))
             (table locator (%op locate table hash))
             (table locator (%match-by table locator key pred func)))
        (values table locator hash)))))

(defun %match-equal (table locator key)
  (declare (%free))
  (if-null locator (values table locator)
    (let* ((table locator stored (%op locator-key table locator)))
      (if (equal key stored) (values table locator)
        (let* ((table locator (%op locate-next table locator)))
          (%match-equal table locator key))))))

(defun %match-by (table locator key pred func)
  (declare (%free))
  (if-null locator (values table locator)
    (let* ((table locator stored (%op locator-key table locator)))
      (if (funcall pred key (funcall func stored)) (values table locator)
        (let* ((table locator (%op locate-next table locator)))
          (%match-by table locator key pred func))))))

;;; Copy on write. An anchored table counts as shared.

(defun %own-table (table)
  (let* ((table alone (%op unshared2 table)))
    (if alone table
      (let* ((table copy (%op clone-table table)))
        (%copy-elements table nil copy)))))

(defun %copy-elements (table after copy)
  (let* ((table locator (%op locator-newer table after)))
    (if-null locator (progn (kill table) (kill locator) copy)
      (let* ((table locator hash (%op locator-hash table locator))
             (table locator key (%op locator-key table locator))
             (table locator value (%op locator-value table locator)))
        (%copy-elements table locator (%op locator-add copy hash key value))))))

;;; Elements. These three give nil no special meaning.

(defun %table-lookup (table key absent)
  (let* ((table locator hash (%table-search table key)))
    (kill hash)
    (if-null locator (progn (kill locator) (values absent table))
      (let* ((table locator value (%op locator-value table locator)))
        (kill locator) (kill absent)
        (values value table)))))

(defun %table-store (table key value)
  (let* ((key copy (dup key)) (table locator hash (%table-search (%own-table table) copy)))
    (if-null locator (progn (kill locator) (%op locator-add table hash key value))
      (let* ((table old (%op locator-swap table locator value)))
        (kill hash) (kill key) (kill old)
        table))))

(defun %table-remove (table key)
  (let* ((table locator hash (%table-search (%own-table table) key)))
    (kill hash)
    (if-null locator (progn (kill locator) table)
      (%op locator-remove table locator))))

(defun table-ref (table key) (%table-lookup table key nil))

(defun table-set (table key value)
  (if-null value (progn (kill value) (%table-remove table key))
    (%table-store table key value)))

;;; The old element is moved out, so it stays unshared if it was.
(defun table-swap (table key value)
  (declare (%free))
  (let* ((table locator hash (%table-search (%own-table table) key)))
    (if-null locator (values nil (if value (%op locator-add table hash key value) table))
      (let* ((table old (%op locator-swap table locator value)))
        (values old (if value table (%op locator-remove table locator)))))))

(defun table-count (table)
  (let* ((table count (%op table-size table)))
    (values count table)))

(defun table-keys (table) (%collect-keys table nil nil))

(defun %collect-keys (table before keys)
  (let* ((table locator (%op locator-older table before)))
    (if-null locator (progn (kill locator) (values keys table))
      (let* ((table locator key (%op locator-key table locator)))
        (%collect-keys table locator (cons key keys))))))

;;; Tables as values.

(defun table-equal (a b)
  (declare (%free))
  (let* ((a a-table (%op is-table a)) (b b-table (%op is-table b)))
    (if (and a-table b-table (not (eq a b)))
        (let* ((a m (%op table-size a)) (b n (%op table-size b)))
          (and (= m n) (%elements-within a nil b) (or (%plain-rules a b) (%elements-within b nil a))))
        (equal a b))))

;;; Under other rules, two keys of one table may both match one key of the other.
(defun %plain-rules (a b)
  (declare (%free))
  (let* ((a a-rules (%op table-info a)) (b b-rules (%op table-info b)))
    (not (or a-rules b-rules))))

;;; Whether B has each element of A that is newer than the locator AFTER.
(defun %elements-within (a after b)
  (declare (%free))
  (let* ((a locator (%op locator-newer a after)))
    (or (null locator)
        (let* ((a locator key (%op locator-key a locator))
               (a locator value (%op locator-value a locator))
               (other b (table-ref b key)))
          (and (equal value other) (%elements-within a locator b))))))

;;; The hash for `table-equal`: a sum, so that the order of the elements does not matter.
(defun %hash-contents (h x)
  (let* ((x table (%op is-table x)))
    (if table (%op hash h (%sum-hashes x nil 0)) (%hash h x))))

(defun %sum-hashes (table after sum)
  (declare (%free))
  (let* ((table locator (%op locator-newer table after)))
    (if-null locator sum
      (let* ((table locator hash (%op locator-hash table locator))
             (table locator value (%op locator-value table locator)))
        (%sum-hashes table locator (+ sum (%hash hash value)))))))
