;;; Quicksort of 3,000 numbers in a vector, as in ../vector-quicksort.lisp. Run it with --auto.

(defconstant +size+ 3000)

;;; Fisher and Yates's shuffle.
(defun shuffle (v seed)
  (loop for i from (1- +size+) above 0
        do (setf seed (mod (* seed 48271) 2147483647))
           (rotatef (aref v i) (aref v (mod seed (1+ i))))))

;;; Hoare's partition. Gives the last index of the lower part.
(defun partition (v i j pivot)
  (loop (loop while (< (aref v i) pivot) do (incf i))
        (loop while (> (aref v j) pivot) do (decf j))
        (unless (< i j) (return j))
        (rotatef (aref v i) (aref v j))
        (incf i)
        (decf j)))

(defun quicksort (v low high)
  (when (< low high)
    (let ((middle (partition v low high (aref v low))))
      (quicksort v low middle)
      (quicksort v (1+ middle) high))))

(defun work ()
  (let ((v (make-array +size+)))
    (dotimes (i +size+) (setf (aref v i) i))
    (shuffle v 1)
    (quicksort v 0 (1- +size+))
    (loop for i below +size+ count (= (aref v i) i))))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
