;;; Copies on write: counts the walks that cross a grid of 4 by 4 squares from corner to corner and
;;; never meet themselves. Each step marks a square on a board that the other steps still hold.

;;; The board has a wall of marked squares around the grid, so that it is 6 by 6.
(defconstant +width+ 6)
(defconstant +start+ 7)
(defconstant +goal+ 28)

(defun empty-board ()
  (vector t t   t   t   t   t
          t nil nil nil nil t
          t nil nil nil nil t
          t nil nil nil nil t
          t nil nil nil nil t
          t t   t   t   t   t))

;;; The walks from SQUARE whose first step is one of STEPS.
(defun walks-by (board square steps)
  (if-null steps (progn (kill board) (kill square) (kill steps) 0)
    (dlet* (((step . steps) steps))
      (let* ((board copy (dup board)) (square from (dup square)))
        (+ (walks copy (+ from step)) (walks-by board square steps))))))

(defun walks (board square)
  (let* ((square index (dup square)) (square here (dup square)) (marked board (vref board index)))
    (if marked
        (progn (kill board) (kill square) (kill here) 0)
        (let* ((arrived here goal (l= here +goal+)))
          (kill goal)
          (if arrived
              (progn (kill board) (kill square) (kill here) 1)
              (walks-by (vset board here t) square (list 1 -1 +width+ (- +width+))))))))

(defun work () (walks (empty-board) +start+))

(defconstant +answer+ 184)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
