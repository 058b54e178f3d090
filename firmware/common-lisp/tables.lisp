;;; Hash tables: #(%hash-table test box), where the box holds one of the machine's tables. A change
;;; takes the table out of the box, so that it is unshared and changes in place.

(%definline hash-table-p (x) (%wraps x '%hash-table))

(%definline %table-box (table)
  (if (hash-table-p table) (%vref table 2) (%linear nil (%op trap-type) table)))

(%definline %table (table) (%vref (%table-box table) 0))
(%definline %take-table (box) (values (%linear 2 (vswap) box 0 nil)))

;;; Keys are `equalp` when what this makes of them is `equal`.
(defun %folded-key (key)
  (cond ((characterp key) (char-downcase key))
        ((floatp key) (if (= key (%fix key)) (%fix key) key))
        ((consp key) (cons (%folded-key (car key)) (%folded-key (cdr key))))
        ((or (vectorp key) (%structurep key)) (%gather (%folded-key (%elements key))))
        ((arrayp key) (%gather (%vref key 1) (%folded-key (%vref key 2))))
        (t key)))

(defun %plain-key (key)
  (cond ((consp key) (cons (%plain-key (car key)) (%plain-key (cdr key))))
        ((stringp key) (%plain-string key))
        (t key)))

(defun %empty-table (test)
  (%linear 1 (%make-table)
           nil
           (and (%member test '(eq eql)) (%linear 1 (function eql)))
           (case test
             (equalp #'%folded-key)
             (equal (%if-reached %make-flexible #'%plain-key nil)))))

(defun make-hash-table (&key (test 'eql) size rehash-size rehash-threshold)
  (let ((test (cond ((%member test '(eq eql equal equalp)) test)
                    ((eq test #'eq) 'eq)
                    ((eq test #'eql) 'eql)
                    ((eq test #'equal) 'equal)
                    ((eq test #'equalp) 'equalp)
                    (t (%trap "the test of a hash table is eq, eql, equal or equalp" test)))))
    (%gather '%hash-table test (vector (%empty-table test)))))

(defun hash-table-test (table) (%table-box table) (%vref table 1))

(defun hash-table-count (table) (nth-value 1 (%linear 2 (%op table-size) (%table table))))

(%definline gethash (key table &optional default)
  (let ((value (%linear 2 (%table-lookup) (%table table) key '%missing)))
    (if (eq value '%missing) (values default nil) (values value t))))

(defun (setf gethash) (value key table &optional default)
  (let ((box (%table-box table)))
    (%vset box 0 (%linear 1 (%table-store) (%take-table box) key value))
    value))

(defun remhash (key table)
  (let ((box (%table-box table)) (count (hash-table-count table)))
    (%vset box 0 (%linear 1 (%table-remove) (%take-table box) key))
    (< (hash-table-count table) count)))

(defun clrhash (table)
  (%vset (%table-box table) 0 (%empty-table (hash-table-test table)))
  table)

;;; Each (key . value), oldest first.
(defun %hash-entries (table)
  (let ((held (%table table)) (locator nil) (entries nil))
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
                  '(and %entries (let ((%entry (pop %entries))) (values t (car %entry) (cdr %entry))))))
       ,@body)))

(defun %tables-equalp (a b)
  (and (hash-table-p a) (hash-table-p b)
       (eq (hash-table-test a) (hash-table-test b))
       (= (hash-table-count a) (hash-table-count b))
       (every (lambda (entry) (equalp (cdr entry) (gethash (car entry) b '%missing)))
              (%hash-entries a))))

(defun sxhash (x) (%linear 1 (%hash) 0 (%plain-key x)))
