;;; Makes 10,000 pairs of functions that call each other, calls one of each, and lets them go.

(defun by-labels (yes no)
  (labels ((even (n) (if-zerop n (progn (kill n) yes) (odd (1- n))))
           (odd (n) (if-zerop n (progn (kill n) no) (even (1- n)))))
    #'even))

;;; The same by the usual knot: each function is stored in a mutable array that it also captures.
(defun member-of (knot other answer)
  (lambda (n)
    (if-zerop n (progn (kill n) (kill knot) (kill other) answer)
      (let* ((next knot (vref knot other)))
        (kill knot)
        (kill answer)
        (funcall next (1- n))))))

(defun by-knot (yes no)
  (let* ((knot a (dup (%op as-array (make-vector 2 nil))))
         (knot b (dup knot))
         (even knot (vref (vset (vset knot 0 (member-of a 1 yes)) 1 (member-of b 0 no)) 0)))
    (kill knot)
    even))

(defun churn (n maker last)
  (if-zerop n (progn (kill n) (kill maker) last)
    (let* ((maker make (dup maker)))
      (kill last)
      (churn (1- n) maker (funcall (funcall make (list 'even) (list 'odd)) 7)))))

(defun experiment (knot) (churn 10000 (if knot #'by-knot #'by-labels) nil))
