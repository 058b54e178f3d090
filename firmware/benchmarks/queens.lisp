;;; Counts the ways to place nine queens. Every partial board is shared by all its extensions.

(defconstant +size+ 9)

;;; Whether a queen in COLUMN is attacked by one of BOARD, whose first is DISTANCE rows away.
(defun attacked (column distance board)
  (if-null board (progn (kill column) (kill distance) board)
    (dlet* (((queen . board) board))
      (let* ((column here (dup column))
             (diagonal gap distance (l= (abs (- queen here)) distance)))
        (kill gap)
        (if diagonal (progn (kill column) (kill distance) (kill board) t)
          (attacked column (1+ distance) board))))))

;;; The solutions that put the next queen in one of UNTRIED. PASSED holds the other free columns.
(defun solutions (untried passed board)
  (if-null untried (progn (kill untried) (kill board) (if passed 0 1))
    (dlet* (((column . untried) untried))
      (let* ((column tested (dup column)) (board seen (dup board)))
        (if (attacked tested 1 seen)
            (solutions untried (cons column passed) board)
            (let* ((column placed (dup column)) (board under (dup board))
                   (untried later (dup untried)) (passed earlier (dup passed)))
              (+ (solutions (revappend earlier later) nil (cons placed under))
                 (solutions untried (cons column passed) board))))))))

(defun columns (n)
  (if-zerop n (progn (kill n) nil)
    (let* ((n column (dup n)))
      (cons column (columns (1- n))))))

(defun work () (solutions (columns +size+) nil nil))

(defconstant +answer+ 352)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
