;;; Mutually recursive functions in a table, one of them replaced while the program runs.
;;;
;;; They call each other through the table, as in Franco and Friedman's paper, so the others see the
;;; new one. No function points to the table: there is no cycle, and nothing leaks.

;;; The table's node-def: (table-call scope 'name n) calls the function that is stored under NAME.
(defun dispatch (scope name n)
  (let* ((function scope (table-ref scope name)))
    (funcall function scope n)))

;;; The steps of Collatz's sequence from N down to 1.
(defun steps (scope n)
  (let* ((done n one (l= n 1)))
    (kill one)
    (if done (progn (kill n) (values 0 scope))
      (if-evenp n (table-call scope 'even n) (table-call scope 'odd n)))))

;;; A function that takes one step with RULE, and counts COST for it.
(defun stepper (rule cost)
  (lambda (scope n)
    (let* ((rest scope (table-call scope 'steps (funcall rule n))))
      (values (+ cost rest) scope))))

(defun make-scope ()
  (let* ((scope (table-set (make-table #'dispatch) 'steps #'steps))
         (scope (table-set scope 'even (stepper (lambda (n) (/ n 2)) 1))))
    (table-set scope 'odd (stepper (lambda (n) (1+ (* 3 n))) 1))))

;;; The new `odd` takes the halving that always follows it too, as a single step.
(let* ((before scope (table-call (make-scope) 'steps 27))
       (scope (table-set scope 'odd (stepper (lambda (n) (/ (1+ (* 3 n)) 2)) 1)))
       (after scope (table-call scope 'steps 27)))
  (kill scope)
  (list 'before before 'after after))
