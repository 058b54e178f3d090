;;; Throws: looks for each leaf of a tree, and leaves the search by `throw` when it is found; and
;;; multiplies lists of numbers, leaving at the first zero. Run it with --auto.

(defun make-tree (low high)
  (if (= low high)
      low
      (let ((middle (floor (+ low high) 2)))
        (cons (make-tree low middle) (make-tree (1+ middle) high)))))

(defun search-tree (tree wanted depth)
  (cond ((consp tree)
         (search-tree (car tree) wanted (1+ depth))
         (search-tree (cdr tree) wanted (1+ depth)))
        ((eql tree wanted) (throw 'found depth))))

(defun product (numbers)
  (cond ((null numbers) 1)
        ((zerop (car numbers)) (throw 'zero 0))
        (t (* (car numbers) (product (cdr numbers))))))

(defun work ()
  (let ((tree (make-tree 0 6)))
    (loop for i below 1000
          sum (catch 'found (search-tree tree (mod i 7) 0))
          sum (catch 'zero (product (list 3 (mod i 2) 5 (mod i 3) 7))))))

(defconstant +answer+ 55253)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
