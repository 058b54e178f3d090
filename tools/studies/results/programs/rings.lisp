;;; Makes 10,000 objects that point to themselves, goes round each three times, and lets it go.

(defun uncounted-ring (item) (cdr (cdr (cdr (forever item)))))

(defun follow (ring) (let* ((next ring (vref ring 1))) (kill ring) next))

(defun counted-ring (item)
  (let* ((ring self (dup (%op as-array (vector item nil)))))
    (follow (follow (follow (vset ring 1 self))))))

(defun churn (n make)
  (if-zerop n (progn (kill make) n)
    (let* ((make again (dup make)))
      (funcall make (list 'item))
      (churn (1- n) again))))

(defun experiment (make) (churn 10000 make))
