;;; Counts the ways to split the weights 1 to 32 into two piles of equal weight. There are 2^32
;;; subsets, but a table remembers each subproblem, and only a few thousand of those arise.

(defconstant +size+ 32)

;;; Gives the number of subsets of the weights 1 to LARGEST that add up to GOAL, and the table.
(defun ways (memo goal largest)
  (if-plusp goal
    (if-zerop largest (progn (kill goal) (values largest memo))
      (let* ((goal g (dup goal)) (largest l (dup largest))
             (key copy (dup (cons g l)))
             (known memo (table-ref memo copy)))
        (if-null known
          (let* ((count memo (with-and-without memo goal largest)) (count kept (dup count)))
            (kill known)
            (values count (table-set memo key kept)))
          (progn (kill goal) (kill largest) (kill key) (values known memo)))))
    (progn (kill largest) (values (if (zerop goal) 1 0) memo))))

(defun with-and-without (memo goal largest)
  (let* ((goal g (dup goal)) (largest weight (dup largest)) (smaller s (dup (1- largest)))
         (with memo (table-call memo (- g weight) s))
         (without memo (table-call memo goal smaller)))
    (values (+ with without) memo)))

(defun work ()
  (let* ((half (/ (* +size+ (1+ +size+)) 4))
         (count memo (table-call (make-table #'ways) half +size+)))
    (kill memo)
    (/ count 2)))

(defconstant +answer+ 15796439)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
