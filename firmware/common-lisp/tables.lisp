;;; Hash tables: #(%hash-table test box), where the box holds one of the machine's tables. A change
;;; takes the table out of the box, so that it is unshared and changes in place.

(%definline hash-table-p (x) (%wraps x '%hash-table))

(%definline %table-box (table)
  (if (hash-table-p table) (%vref table 2) (%linear nil (%op trap-type) table)))

(%definline %table (table) (%vref (%table-box table) 0))
(%definline %take-table (box) (values (%linear 2 (vswap) box 0 nil)))

;;; A macro has an association list in place of the machine's table, newest first.
(defun %listed-entry (key table) (assoc key (%table table) :test (%vref table 1)))

(defun %list-entry (key table value)
  (let ((old (%listed-entry key table)))
    (if old (substitute (cons key value) old (%table table)) (acons key value (%table table)))))

;;; Keys are `equalp` when what this makes of them is `equal`.
(defun %folded-key (key)
  (cond ((characterp key) (char-downcase key))
        ((floatp key)
         (if (= key (%fix key)) (%fix key) (%if-reached %makes-ratios (rational key) key)))
        ((consp key) (cons (%folded-key (car key)) (%folded-key (cdr key))))
        ((or (vectorp key) (%structurep key)) (%gather (%folded-key (%elements key))))
        ((arrayp key) (%gather (%vref key 1) (%folded-key (%vref key 2))))
        ((hash-table-p key)
         (%refuse "a hash table in the key of an `equalp` table" "its entries have no order"))
        (t key)))

(defun %plain-key (key)
  (cond ((consp key) (cons (%plain-key (car key)) (%plain-key (cdr key))))
        ((stringp key) (%plain-string key))
        ((bit-vector-p key) (%gather (%elements key)))
        (t key)))

(defun %empty-table (test)
  (%if-expanding nil
                 (%linear 1 (%make-table)
                          nil
                          (and (%member test '(eq eql)) (%linear 1 (function eql)))
                          (case test
                            (equalp #'%folded-key)
                            (equal (%if-reached %make-flexible #'%plain-key nil))))))

;;; Nil for a test that no table can have.
(defun %table-test-name (test)
  (cond ((%member test '(eq eql equal equalp)) test)
        ((eq test #'eq) 'eq)
        ((eq test #'eql) 'eql)
        ((eq test #'equal) 'equal)
        ((eq test #'equalp) 'equalp)))

;;; The standard makes the other three keywords hints, and the machine's tables need none.
(defun make-hash-table (&key (test 'eql) size rehash-size rehash-threshold)
  (%new-table (or (%table-test-name test)
                  (%trap "the test of a hash table is eq, eql, equal or equalp" test))))

(defun %new-table (test) (%gather '%hash-table test (vector (%empty-table test))))

(define-compiler-macro make-hash-table (&key (test ''eql))
  (let ((name (and (consp test) (%member (car test) '(quote function))
                   (%member (cadr test) '(eq eql equal equalp)))))
    (and name `(%new-table ',(car name)))))

(defun hash-table-test (table) (%table-box table) (%vref table 1))
(defun hash-table-size (table) (hash-table-count table))
(defun hash-table-rehash-size (table) (%table-box table) 1)
(defun hash-table-rehash-threshold (table) (%table-box table) 1)

(defun hash-table-count (table)
  (%if-expanding (list-length (%table table))
                 (nth-value 1 (%linear 2 (%op table-size) (%table table)))))

(%definline gethash (key table &optional default)
  (let ((value (%if-expanding (cdr (or (%listed-entry key table) '(nil . %missing)))
                              (%linear 2 (%table-lookup) (%table table) key '%missing))))
    (if (eq value '%missing) (values default nil) (values value t))))

(defun (setf gethash) (value key table &optional default)
  (let ((box (%table-box table)))
    (%vset box 0 (%if-expanding (%list-entry key table value)
                                (%linear 1 (%table-store) (%take-table box) key value)))
    value))

(defun remhash (key table)
  (let ((box (%table-box table)) (count (hash-table-count table)))
    (%vset box 0 (%if-expanding (remove (%listed-entry key table) (%table table))
                                (%linear 1 (%table-remove) (%take-table box) key)))
    (< (hash-table-count table) count)))

(defun clrhash (table)
  (%vset (%table-box table) 0 (%empty-table (hash-table-test table)))
  table)

;;; Each (key . value), oldest first.
(defun %hash-entries (table)
  (%if-expanding (%reverse (%table table)) (%table-entries (%table table))))

(defun %table-entries (held)
  (let ((locator nil) (entries nil))
    (%while (setq locator (nth-value 1 (%linear 2 (%op locator-older) held locator)))
      (push (cons (nth-value 2 (%linear 3 (%op locator-key) held locator))
                  (nth-value 2 (%linear 3 (%op locator-value) held locator)))
            entries))
    entries))

(defun maphash (function table)
  (dolist (entry (%hash-entries table)) (funcall function (car entry) (cdr entry))))

(defmacro with-hash-table-iterator (header &body body)
  `(let ((%entries (%hash-entries ,(second header))))
     (macrolet ((,(first header) ()
                  '(and %entries
                        (let ((%entry (pop %entries))) (values t (car %entry) (cdr %entry))))))
       ,@body)))

(defun %tables-equalp (a b)
  (and (hash-table-p a) (hash-table-p b)
       (eq (hash-table-test a) (hash-table-test b))
       (= (hash-table-count a) (hash-table-count b))
       (every (lambda (entry) (equalp (cdr entry) (gethash (car entry) b '%missing)))
              (%hash-entries a))))

(defun sxhash (x)
  (logand (%linear 1 (%hash) 0 (if (symbolp x) (symbol-name x) (%plain-key x)))
          most-positive-fixnum))
