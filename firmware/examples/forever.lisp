;;; An endless list in a single cell, which is its own tail and is still reclaimed.

(defun add-up (prices discounts)
  (if-null prices (progn (kill prices) (kill discounts) 0)
    (dlet* (((price . prices) prices) ((discount . discounts) discounts))
      (+ (- price discount) (add-up prices discounts)))))

;;; 10 off the first price, 5 off the second and 1 off all the rest, however many there are.
(let* ((discounts shown (dup (list* 10 5 (forever 1)))))
  (print shown)
  (add-up '(100 100 100 100 100) discounts))
