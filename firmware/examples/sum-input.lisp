;;; Console input: adds up the integers on standard input, of any size.
;;;
;;;     echo 1 2 99999999999999999999 | rondo run sum-input.lisp

(defun sum (total)
  (let* ((n (read-integer)))
    (if-null n (progn (kill n) total)
      (sum (+ total n)))))

(sum 0)
