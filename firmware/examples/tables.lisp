;;; Tables, whose elements are hashed over the heap itself: counts, sets and a sparse array.

(defun tally (words counts)
  (if-null words (progn (kill words) counts)
    (dlet* (((word . words) words))
      (let* ((word key (dup word)) (count counts (table-ref counts key)))
        (tally words (table-set counts word (1+ (or count 0))))))))

(defun keys (table)
  (let* ((keys table (table-keys table)))
    (kill table)
    keys))

;;; Keys come back oldest first, and storing nil removes one.
(let* ((counts (tally '(to be or not to be) (make-table)))
       (twice counts (table-ref counts 'be)))
  (print twice)
  (print (keys (table-set counts 'not nil))))

;;; Keys match when PRED holds of what FUNC makes of them: here, when their lengths are equal.
(print (keys (tally '("one" "two" "three" "four" "five") (make-table nil #'= #'length))))

;;; SMALL is shared, so the union copies it. The difference then has it alone, and works in place.
(let* ((small same (dup (list-to-set '(1 2 3 4)))))
  (print (keys (table-union small (list-to-set '(3 5)))))
  (print (keys (table-difference same (list-to-set '(3 5))))))

;;; Only the elements that differ from the default take any cells.
(let* ((grid (sparse-set (make-sparse-array 0) '(1000000 -7) 42))
       (near grid (sparse-ref grid '(0 0)))
       (far grid (sparse-ref grid '(1000000 -7))))
  (kill grid)
  (list near far))
