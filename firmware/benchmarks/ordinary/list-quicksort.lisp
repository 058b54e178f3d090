;;; Quicksort of 8,000 numbers in a list, as in ../list-quicksort.lisp. Run it with --auto.

(defconstant +size+ 8000)

(defun strided (count)
  (let ((numbers '()))
    (loop for i from count above 0 do (push (mod (* i 4943) +size+) numbers))
    numbers))

(defun deal (numbers seed)
  (let ((left '()) (right '()))
    (dolist (number numbers (revappend left right))
      (setf seed (logand (+ (* seed 1664525) 1013904223) #xffffffff))
      (if (< seed #x80000000) (push number left) (push number right)))))

;;; The numbers in order, followed by REST.
(defun quicksort (numbers rest)
  (if (null numbers)
      rest
      (let ((pivot (first numbers)) (below '()) (above '()))
        (dolist (number (rest numbers))
          (if (< number pivot) (push number below) (push number above)))
        (quicksort below (cons pivot (quicksort above rest))))))

;;; How far the list counts 0, 1, 2...
(defun counts-to (numbers)
  (let ((expected 0))
    (dolist (number numbers expected)
      (if (= number expected) (incf expected) (return expected)))))

(defun work () (counts-to (quicksort (deal (deal (strided +size+) 1) 2) nil)))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
