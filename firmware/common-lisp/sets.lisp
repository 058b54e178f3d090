;;; Lists as sets. The order of each result is that of SBCL for short lists. A test always gets an
;;; element of the first list as its first argument.

(%definline %among (item list key test test-not)
  (member (%keyed key item) list :key key :test test :test-not test-not))

(%definline adjoin (item list &key key test test-not)
  (if (%among item list key test test-not) list (cons item list)))

;;; Whether a hash table is quicker than comparing every pair. A macro's tables are no quicker.
(%definline %long-p (list)
  (%if-expanding nil (let ((rest (cddddr list))) (and rest (cddddr (cddddr (cddddr rest)))))))

;;; An empty hash table, if the test is one that a table can have.
(defun %table-for (test test-not)
  (let ((name (and (not test-not) (%table-test-name (or test 'eql)))))
    (and name (%new-table name))))

(defun %table-of (list key test test-not)
  (let ((table (%table-for test test-not)))
    (when table (dolist (item list table) (setf (gethash (%keyed key item) table) t)))))

;;; Pushes on `result` the elements of `list` that are among `others`, or those that are not.
(defun %select (wanted list others result key test test-not)
  (let ((table (and (%long-p others) (%long-p list) (%table-of others key test test-not))))
    (dolist (item list result)
      (when (if (if table (gethash (%keyed key item) table) (%among item others key test test-not))
                wanted
                (not wanted))
        (push item result)))))

(defun %swapped (test)
  (if (%table-test-name test) test (lambda (a b) (funcall test b a))))

;;; Pushes on `result` the elements of `right` that are not in `left`.
(%definline %only-in-right (left right result key test test-not)
  (%select nil right left result key (and test (%swapped test)) (and test-not (%swapped test-not))))

(defun union (left right &key key test test-not)
  (if (< (list-length left) (list-length right))
      (%only-in-right left right left key test test-not)
      (%select nil left right right key test test-not)))

(defun intersection (left right &key key test test-not)
  (%select t left right nil key test test-not))

(defun set-difference (left right &key key test test-not)
  (if right (%select nil left right nil key test test-not) left))

(defun set-exclusive-or (left right &key key test test-not)
  (%only-in-right left right (%select nil left right nil key test test-not) key test test-not))

(defun subsetp (left right &key key test test-not)
  (not (%select nil left right nil key test test-not)))

(defun nunion (left right &rest keys) (apply #'union left right keys))
(defun nintersection (left right &rest keys) (apply #'intersection left right keys))
(defun nset-difference (left right &rest keys) (apply #'set-difference left right keys))
(defun nset-exclusive-or (left right &rest keys) (apply #'set-exclusive-or left right keys))
