;;; Updates a vector of 1,000 elements 10,000 times, and keeps a version after every PERIOD of them.

(defun update (n period current kept)
  (if-zerop n (progn (kill n) (kill period) (kill kept) (kill current) 'done)
    (let* ((n a (dup n)) (n b (dup n)) (period p (dup period))
           (current (vset current (mod a 1000) 'changed)))
      (if (= (mod b p) 0)
          (let* ((current version (dup current)))
            (kill kept)
            (update (1- n) period current version))
          (update (1- n) period current kept)))))

(defun experiment (period) (update 10000 period (make-vector 1000 nil) nil))
