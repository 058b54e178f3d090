;;; The quadratic formula: straight-line code, where the stack does little but rotate.
;;;
;;; There are no registers or frames to keep A, B and C in. Each is rolled to the top when the
;;; arithmetic needs it; `rondo build -S` shows the rolls.

(defun square (x)
  (let* ((x copy (dup x)))
    (* x copy)))

;;; The two roots of ax^2 + bx + c.
(defun roots (a b c)
  (let* ((a a2 (dup a))
         (b b2 (dup b))
         (spread spread2 (dup (sqrt (- (square b) (* 4 a c)))))
         (middle middle2 (dup (- b2)))
         (scale scale2 (dup (* 2 a2))))
    (list (/ (+ middle spread) scale)
          (/ (- middle2 spread2) scale2))))

(values (roots 1 -7 10)
        (roots 1 -1 -1))
