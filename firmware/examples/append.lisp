;;; Append: the front list is taken apart, and its cells are used again for the result.
;;;
;;; `dlet*` recycles a cell that nothing else points to, and `cons` takes that same cell back. In
;;; `--stats`, heap.new_cells is 5: those that the two `list` forms made.

(defun join (front back)
  (if-null front (progn (kill front) back)
    (dlet* (((item . rest) front))
      (cons item (join rest back)))))

(join (list 'a 'b 'c) (list 'd 'e))
