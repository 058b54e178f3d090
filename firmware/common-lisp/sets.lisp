;;; Lists as sets. The order of each result is that of SBCL for short lists. A test always gets an
;;; element of the first list as its first argument.

(%definline %among (item list key test test-not)
  (member (%keyed key item) list :key key :test test :test-not test-not))

(%definline adjoin (item list &key key test test-not)
  (if (%among item list key test test-not) list (cons item list)))

;;; An empty hash table, if both lists are so long that one is quicker than comparing every pair,
;;; and the test is one that a table can have.
(defun %table-for (left right test test-not)
  (%if-expanding nil
                 (let ((name (and (nthcdr 16 left) (nthcdr 16 right) (not test-not)
                                  (%table-test-name (or test 'eql)))))
                   (and name (%new-table name)))))

;;; A function that tells whether an element of `list` is among `others`. They are the first list
;;; if `swapped` is true.
(defun %membership (list others swapped key test test-not)
  (let ((table (%table-for list others test test-not)))
    (cond (table (dolist (other others) (setf (gethash (%keyed key other) table) t))
                 (lambda (item) (gethash (%keyed key item) table)))
          ((and swapped (or test test-not))
           (let ((same (%two-way-test test test-not)))
             (lambda (item) (%among item others key (lambda (a b) (%funcall same b a)) nil))))
          (t (lambda (item) (%among item others key test test-not))))))

;;; Pushes on `result` the elements of `list` that are among `others`, or those that are not.
(defun %select (wanted list others result swapped key test test-not)
  (let ((among (%membership list others swapped key test test-not)))
    (dolist (item list result)
      (when (if (%funcall among item) wanted (not wanted)) (push item result)))))

(defun union (left right &key key test test-not)
  (if (< (list-length left) (list-length right))
      (%select nil right left left t key test test-not)
      (%select nil left right right nil key test test-not)))

(defun intersection (left right &key key test test-not)
  (%select t left right nil nil key test test-not))

(defun set-difference (left right &key key test test-not)
  (if right (%select nil left right nil nil key test test-not) left))

(defun set-exclusive-or (left right &key key test test-not)
  (%select nil right left (%select nil left right nil nil key test test-not) t key test test-not))

(defun subsetp (left right &key key test test-not)
  (%every (%membership left right nil key test test-not) left))

(defun nunion (left right &rest keys) (apply #'union left right keys))
(defun nintersection (left right &rest keys) (apply #'intersection left right keys))
(defun nset-difference (left right &rest keys) (apply #'set-difference left right keys))
(defun nset-exclusive-or (left right &rest keys) (apply #'set-exclusive-or left right keys))
