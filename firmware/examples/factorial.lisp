;;; Factorial three ways: by recursion, by a loop, and through the Y combinator.
;;;
;;; Every variable is used exactly once on every path. `dup` makes two of a value and `kill` none;
;;; `if-zerop` looks at a variable without using it up.

;;; Each call leaves a multiplication waiting on the instruction stack.
(defun recursive (n)
  (if-zerop n (1+ n)
    (let* ((n copy (dup n)))
      (* n (recursive (1- copy))))))

;;; A call in last place leaves nothing waiting. The loop turns in a ring, and fetches no code.
(defun iterative (n product)
  (if-zerop n (progn (kill n) product)
    (let* ((n factor (dup n)))
      (iterative (1- n) (* product factor)))))

;;; Recursion with no name to call: Y hands KERNEL a function that stands for the whole.
(defun y (kernel)
  (apply-to-itself
   (lambda (self)
     (lambda (x) (funcall (funcall kernel (apply-to-itself self)) x)))))

(defun apply-to-itself (f)
  (let* ((f copy (dup f)))
    (funcall f copy)))

(defun factorial-kernel (factorial)
  (lambda (n)
    (if-zerop n (progn (kill factorial) (1+ n))
      (let* ((n copy (dup n)))
        (* n (funcall factorial (1- copy)))))))

(values (recursive 10)
        (iterative 10 1)
        (funcall (y #'factorial-kernel) 10))
