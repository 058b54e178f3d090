;;; The length of a shared list, with and without an anchor: the same answer, in fewer cycles.
;;;
;;; Taking apart a shared cell must count the new pointers to its parts, and uncount them when they
;;; die. An anchor holds one counted pointer for a while, so that all that is reached through it
;;; goes uncounted. With `--set rc=classic` the machine has no anchors, and the two walks are alike.

;;; `cdr` takes a cell apart with no anchor of its own, as `dlet*` would set.
(defun count-cells (items count)
  (if-null items (progn (kill items) count)
    (count-cells (cdr items) (1+ count))))

(defun counted-length (items) (count-cells items 0))

(defun anchored-length (items)
  (with-anchored-pointer (view) (items)
    (count-cells view 0)))

(defun blanks (n items)
  (if-zerop n (progn (kill n) items)
    (blanks (1- n) (cons 'blank items))))

;;; Prints the length that FUNCTION finds while the list is shared, and gives the cycles it took.
(defun measure (function)
  (let* ((kept shared (dup (blanks 200 nil)))
         (start (cycles))
         (count (funcall function shared))
         (end (cycles)))
    (print (list 'length count 'first (car kept)))
    (- end start)))

(list 'counted (measure #'counted-length) 'anchored (measure #'anchored-length))
