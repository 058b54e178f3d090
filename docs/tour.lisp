;;; The program of the panel's guided tour.

;;; Pairs each name with a running total of the prices.
(defun tally (names prices total bill)
  (if-null names
    (progn (kill names) (kill prices) (kill total) bill)
    (dlet* (((name . names) names)
            ((price . prices) prices))
      (let* ((total due (dup (+ total price))))
        (tally names prices total
               (cons (cons name due) bill))))))

(defun checkout (basket prices)
  (let* ((basket names (dup basket))
         (bill (with-anchored-pointer (view) (names)
                 (tally view prices 0 nil))))
    (values basket bill)))

(print 'checkout)
(checkout (list 'tea 'jam 'figs 'rye 'oil 'salt)
          (list 3 5 8 4 9 1))
