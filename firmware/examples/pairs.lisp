;;; The parallel instructions: a dot product as one multiplication and two additions of pairs.
;;;
;;; The top of the stack is a set of busses, so several ALUs can work on it in the same clock. The
;;; permutation unit then squeezes out the gaps.

(defun dot-product (u v)
  (dlet* (((u1 u2 u3 u4) u) ((v1 v2 v3 v4) v))
    (let* ((a b c d (pair* u1 v1 u2 v2 u3 v3 u4 v4))
           (e f (pair+ a b c d)))
      (+ e f))))

(values (dot-product '(1 2 3 4) '(5 6 7 8))
        (dot-product '(0.5 0.5 0.5 0.5) '(1 2 3 4)))
