;;; Fills PERCENT of a heap of 65,536 cells with one table, at two cells an element, and replaces
;;; every element four times over. Then it measures as many searches that succeed as that fail.

(defun fill (key end table)
  (let* ((more key end (l< key end)))
    (if more
        (let* ((key k (dup key))) (fill (1+ key) end (table-set table k t)))
        (progn (kill key) (kill end) table))))

(defun replace-oldest (count old new table)
  (if-zerop count (progn (kill count) (kill old) (kill new) table)
    (let* ((old o (dup old)) (new n (dup new)))
      (replace-oldest (1- count) (1+ old) (1+ new) (table-set (table-set table o nil) n t)))))

(defun search (count key table)
  (if-zerop count (progn (kill count) (kill key) table)
    (let* ((key k (dup key)) (found table (table-ref table k)))
      (kill found)
      (search (1- count) (1+ key) table))))

(defun experiment (percent)
  (let* ((size a (dup (quotient (* percent 65536) 200)))
         (size b (dup size)) (size c (dup size)) (size d (dup size))
         (table (replace-oldest (* 4 a) 0 b (fill 0 c (make-table)))))
    (begin-region)
    (let* ((table (search (* 2 d) (* 4 size) table)))
      (end-region)
      (kill table)
      'done)))
