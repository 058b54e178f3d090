;;; Merge sort of a list, in the list's own cells and with no reference count ever changed.
;;;
;;; `l<` compares two numbers and gives them back, so a comparison needs no `dup`.

;;; Deals the items alternately into two piles.
(defun deal (items left right)
  (if-null items (progn (kill items) (values left right))
    (dlet* (((item . items) items))
      (deal items right (cons item left)))))

(defun merge (left right)
  (if-null left (progn (kill left) right)
    (if-null right (progn (kill right) left)
      (dlet* (((a . left) left) ((b . right) right))
        (let* ((less a b (l< a b)))
          (if less
              (cons a (merge left (cons b right)))
              (cons b (merge (cons a left) right))))))))

(defun merge-sort (items)
  (let* ((left right (deal items nil nil)))
    (if-null left (progn (kill left) right)
      (merge (merge-sort left) (merge-sort right)))))

(merge-sort (list 31 4 15 9 26 5 35 8 97 93))
