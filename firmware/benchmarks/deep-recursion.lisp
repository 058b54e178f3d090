;;; Sorts 4,000 numbers by merging, with every list function written as a plain recursion.
;;;
;;; None is a loop, so both stacks grow as long as the list, far beyond what the chip holds.

(defconstant +size+ 4000)

;;; The numbers below +SIZE+, out of order: 1237 has no factor in common with it.
(defun scrambled (n)
  (if-zerop n (progn (kill n) nil)
    (let* ((n m (dup n)))
      (cons (mod (* n 1237) +size+) (scrambled (1- m))))))

;;; Gives every other item, and the rest.
(defun deal (items)
  (if-null items (dup items)
    (dlet* (((item . items) items))
      (let* ((these those (deal items)))
        (values (cons item those) these)))))

(defun merge-lists (as bs)
  (if-null as (progn (kill as) bs)
    (if-null bs (progn (kill bs) as)
      (dlet* (((a . as) as) ((b . bs) bs))
        (let* ((first a b (l< a b)))
          (if first (cons a (merge-lists as (cons b bs)))
            (cons b (merge-lists (cons a as) bs))))))))

(defun merge-sort (items)
  (let* ((these those (deal items)))
    (if-null those (progn (kill those) these)
      (merge-lists (merge-sort these) (merge-sort those)))))

;;; How many items equal their place, counting from INDEX.
(defun in-place (items index)
  (if-null items (progn (kill items) (kill index) 0)
    (dlet* (((item . items) items))
      (let* ((index next (dup index)))
        (+ (if (= item index) 1 0) (in-place items (1+ next)))))))

(defun work () (in-place (merge-sort (scrambled +size+)) 0))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
