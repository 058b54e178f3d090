;;; Tables: the ARRAYs of Franco and Friedman, on the locator instructions.
;;;
;;; The hardware finds the locators that a table has under a hash; this file hashes keys, matches
;;; them, and copies a shared table before a change. A table carries nil when all three of its
;;; functions are the defaults, and otherwise its rules: #(node-def pred func hasher).

(defun %make-table (node-def pred func)
  (declare (%free))
  (if (or node-def pred func)
      (%make-hashed-table node-def (or pred #'equal) (or func #'identity)
                          (if (or (eq pred #'eq) (eq pred #'eql)) #'%hash-identity #'%hash))
      (%op new-table nil)))

;;; (funcall hasher 0 x) must be the same for any two results of FUNC that PRED matches.
(defun %make-hashed-table (node-def pred func hasher)
  (%op new-table (vector node-def pred func hasher)))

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

(defun table-count (table)
  (let* ((table count (%op table-size table)))
    (values count table)))

(defun table-keys (table) (%collect-keys table nil nil))

(defun %collect-keys (table before keys)
  (let* ((table locator (%op locator-older table before)))
    (if-null locator (progn (kill locator) (values keys table))
      (let* ((table locator key (%op locator-key table locator)))
        (%collect-keys table locator (cons key keys))))))
