;;; Takeuchi's function: 63,609 calls and nothing but arithmetic, so it measures calling.

(defun tak (x y z)
  (let* ((descend y x (l< y x)))
    (if descend
        (let* ((x x2 (dup x)) (y y2 (dup y)) (z z2 (dup z))
               (x x3 (dup x)) (y y3 (dup y)) (z z3 (dup z)))
          (tak (tak (1- x) y z)
               (tak (1- y2) z2 x2)
               (tak (1- z3) x3 y3)))
        (progn (kill x) (kill y) z))))

(defun work () (tak 18 12 6))

(defconstant +answer+ 7)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
