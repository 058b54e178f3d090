;;; The anchored-pointer paper's `length`, of a shared list of N lists.

(defun build (n items)
  (if-zerop n (progn (kill n) items)
    (build (1- n) (cons (list 'item) items))))

(defun count-items (items)
  (if-null items (progn (kill items) 0)
    (dlet* (((item . items) items))
      (kill item)
      (1+ (count-items items)))))

(defun experiment (n)
  (let* ((kept items (dup (build n nil))))
    (begin-region)
    (count-items items)
    (end-region)
    (length kept)))
