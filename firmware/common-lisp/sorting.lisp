;;; Sorting, by merging; it is stable.

(defun %merge (before left right merged)
  (cond ((null left) (revappend merged right))
        ((null right) (revappend merged left))
        ((%funcall before (car right) (car left))
         (%merge before left (cdr right) (cons (car right) merged)))
        (t (%merge before (cdr left) right (cons (car left) merged)))))

;;; Gives the first `count` elements sorted, and the rest of the list.
(defun %merge-sort (before list count)
  (if (= count 1)
      (values (list (car list)) (cdr list))
      (multiple-value-bind (left list) (%merge-sort before list (ash count -1))
        (multiple-value-bind (right list) (%merge-sort before list (ash (1+ count) -1))
          (values (%merge before left right nil) list)))))

(defun %ordering (predicate key)
  (if key (lambda (a b) (%funcall predicate (funcall key a) (funcall key b))) predicate))

(defun %sort (sequence predicate &key key)
  (let ((items (if (listp sequence) sequence (%slice sequence 0 nil))))
    (%in-place sequence
               (and items
                    (values (%merge-sort (%ordering predicate key) items (list-length items)))))))

(defun sort (sequence predicate &key key) (%sort sequence (%function predicate) :key key))
(defun stable-sort (sequence predicate &key key) (%sort sequence (%function predicate) :key key))

(define-compiler-macro sort (sequence predicate &rest keys)
  `(%sort ,sequence ,(%binary-form predicate) ,@keys))

(defun %merged (left right predicate &key key)
  (%merge (%ordering (%function predicate) key) (%slice left 0 nil) (%slice right 0 nil) nil))

(defun merge (type left right predicate &key key)
  (%sequence-of-type type (%merged left right predicate :key key)))

(define-compiler-macro merge (type left right predicate &rest keys)
  (and (%constant-form-p type) `(%sequence-of-type ,type (%merged ,left ,right ,predicate ,@keys))))
