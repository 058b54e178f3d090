;;; Quicksort of 8,000 numbers in a list. Nothing is shared, so it sorts in the same cells.

(defconstant +size+ 8000)

;;; The numbers below +size+, scrambled: I times a prime, modulo the size, is a permutation, and
;;; dealing it into two piles, over and over, breaks up its regular stride.
(defun strided (i numbers)
  (if-zerop i (progn (kill i) numbers)
    (let* ((i copy (dup i)))
      (strided (1- i) (cons (mod (* copy 4943) +size+) numbers)))))

(defun deal (numbers seed left right)
  (if-null numbers (progn (kill numbers) (kill seed) (revappend left right))
    (dlet* (((number . numbers) numbers))
      (let* ((seed coin (dup (logand (+ (* seed 1664525) 1013904223) #xffffffff))))
        (if (< coin #x80000000)
            (deal numbers seed (cons number left) right)
            (deal numbers seed left (cons number right)))))))

(defun partition (numbers pivot below above)
  (if-null numbers (progn (kill numbers) (values below pivot above))
    (dlet* (((number . numbers) numbers))
      (let* ((less number pivot (l< number pivot)))
        (if less
            (partition numbers pivot (cons number below) above)
            (partition numbers pivot below (cons number above)))))))

;;; The numbers in order, followed by REST.
(defun quicksort (numbers rest)
  (if-null numbers (progn (kill numbers) rest)
    (dlet* (((pivot . numbers) numbers))
      (let* ((below pivot above (partition numbers pivot nil nil)))
        (quicksort below (cons pivot (quicksort above rest)))))))

;;; How far the list counts 0, 1, 2...
(defun counts-to (numbers expected)
  (if-null numbers (progn (kill numbers) expected)
    (dlet* (((number . numbers) numbers))
      (let* ((right number expected (l= number expected)))
        (kill number)
        (if right (counts-to numbers (1+ expected)) (progn (kill numbers) expected))))))

(defun work ()
  (counts-to (quicksort (deal (deal (strided +size+ nil) 1 nil nil) 2 nil nil) nil) 0))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
