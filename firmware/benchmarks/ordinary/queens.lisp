;;; The nine queens, as in ../queens.lisp. Run it with --auto.

(defconstant +size+ 9)

(defun attacked (column board)
  (loop for queen in board
        for distance from 1
        thereis (= (abs (- queen column)) distance)))

;;; The solutions that put the next queen in one of UNTRIED. PASSED holds the other free columns.
(defun solutions (untried passed board)
  (if (null untried)
      (if passed 0 1)
      (let ((column (first untried)) (later (rest untried)))
        (if (attacked column board)
            (solutions later (cons column passed) board)
            (+ (solutions (revappend passed later) nil (cons column board))
               (solutions later (cons column passed) board))))))

(defun work () (solutions (loop for column from +size+ downto 1 collect column) nil nil))

(defconstant +answer+ 352)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
