;;; A loop that takes the head off a shared list of 1,000 and goes on with a new list. Only one list
;;; is alive at a time, but each turn's anchor stands until the loop ends.

(defun build (n items)
  (if-zerop n (progn (kill n) items)
    (build (1- n) (cons 0 items))))

(defun turns (n items)
  (if-zerop n (progn (kill n) (length items))
    (let* ((items other (dup items)))
      (dlet* (((head . tail) items))
        (kill (+ head (length tail) (length other)))
        (turns (1- n) (build 1000 nil))))))

(defun experiment (n) (turns n (build 1000 nil)))
