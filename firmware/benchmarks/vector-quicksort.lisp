;;; Quicksort of 3,000 numbers in a vector, which is never shared and so is never copied.

(defconstant +size+ 3000)

(defun count-into (v i)
  (if-minusp i (progn (kill i) v)
    (let* ((i index (dup i)) (i value (dup i)))
      (count-into (vset v index value) (1- i)))))

(defun exchange (v i j)
  (let* ((i again (dup i)) (x v (vref v i)) (y v (vswap v j x)))
    (vset v again y)))

;;; Fisher and Yates's shuffle of elements 0 to I.
(defun shuffle (v i seed)
  (if-zerop i (progn (kill i) (kill seed) v)
    (let* ((seed random (dup (mod (* seed 48271) 2147483647))) (i last (dup i)) (i limit (dup i)))
      (shuffle (exchange v last (mod random (1+ limit))) (1- i) seed))))

;;; Each scan gives the first index, from I on, whose element is on the wrong side of the pivot.
(defun scan-up (v i pivot)
  (let* ((i index (dup i)) (x v (vref v index)) (less x pivot (l< x pivot)))
    (kill x)
    (if less (scan-up v (1+ i) pivot) (values v i pivot))))

(defun scan-down (v i pivot)
  (let* ((i index (dup i)) (x v (vref v index)) (more x pivot (l> x pivot)))
    (kill x)
    (if more (scan-down v (1- i) pivot) (values v i pivot))))

;;; Hoare's partition. Gives the vector and the last index of its lower part.
(defun partition (v i j pivot)
  (let* ((v i pivot (scan-up v i pivot))
         (v j pivot (scan-down v j pivot))
         (apart i j (l< i j)))
    (if apart
        (let* ((i left (dup i)) (j right (dup j)))
          (partition (exchange v left right) (1+ i) (1- j) pivot))
        (progn (kill i) (kill pivot) (values v j)))))

(defun quicksort (v low high)
  (let* ((several low high (l< low high)))
    (if several
        (let* ((low first (dup low)) (low i (dup low)) (high j (dup high))
               (pivot v (vref v first))
               (v middle (partition v i j pivot))
               (middle end (dup middle)))
          (quicksort (quicksort v low end) (1+ middle) high))
        (progn (kill low) (kill high) v))))

;;; How many of the elements up to I equal their index.
(defun in-place (v i count)
  (if-minusp i (progn (kill v) (kill i) count)
    (let* ((i index (dup i)) (x v (vref v index)) (right x i (l= x i)))
      (kill x)
      (in-place v (1- i) (if right (1+ count) count)))))

(defun work ()
  (let* ((v (shuffle (count-into (make-vector +size+ 0) (1- +size+)) (1- +size+) 1)))
    (in-place (quicksort v 0 (1- +size+)) (1- +size+) 0)))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
