;;; Lists. Each function is a loop, so the stacks stay shallow however long the list is, and each
;;; cell that it makes is one that it has just taken apart, unless that cell is shared.

(defun revappend (items tail)
  (if-null items (progn (kill items) tail)
    (dlet* (((item . items) items))
      (revappend items (cons item tail)))))

(defun %reverse (items) (revappend items nil))

(defun reverse (sequence)
  (if-atom sequence (if-null sequence sequence (%reverse-vector sequence)) (%reverse sequence)))

(defun append (front back)
  (if-null back (progn (kill back) front)
    (revappend (%reverse front) back)))

(defun length (sequence)
  (let* ((sequence cell (%op is-cons sequence)))
    (if cell (%count-cells sequence 0)
      (if-null sequence (progn (kill sequence) 0)
        (let* ((count sequence (vlength sequence)))
          (kill sequence)
          count)))))

(defun %count-cells (items count)
  (if-null items (progn (kill items) count)
    (dlet* (((_ . items) items))
      (%count-cells items (1+ count)))))

(defun nthcdr (count items)
  (if-plusp count
    (if-null items (progn (kill count) items)
      (dlet* (((_ . items) items))
        (nthcdr (1- count) items)))
    (if-zerop count (progn (kill count) items)
      (progn (kill items) (%op trap-index count)))))

(defun nth (index items) (car (nthcdr index items)))

(defun mapcar (function items) (%map-onto function items nil))

(defun %map-onto (function items done)
  (if-null items (progn (kill function) (revappend done items))
    (dlet* (((item . items) items))
      (let* ((function again (dup function)))
        (%map-onto again items (cons (funcall function item) done))))))

;;; A stable merge sort. (funcall before a b) says whether a must come before b.
(defun sort (items before)
  (let* ((items count (%reverse-and-count items nil 0)))
    (if-zerop count (progn (kill count) (kill before) items)
      (let* ((sorted rest (%sort-first count items before)))
        (kill rest)
        sorted))))

(defun %reverse-and-count (items done count)
  (if-null items (progn (kill items) (values done count))
    (dlet* (((item . items) items))
      (%reverse-and-count items (cons item done) (1+ count)))))

;;; Sorts the first COUNT of BACKWARDS, the input reversed, and gives the rest too.
(defun %sort-first (count backwards before)
  (declare (%free))
  (if (= count 1)
      (dlet* (((item . backwards) backwards))
        (values (list item) backwards))
      (let* ((half (ash count -1))
             (late backwards (%sort-first (- count half) backwards before))
             (early backwards (%sort-first half backwards before)))
        (values (%merge early late before nil) backwards))))

(defun %merge (early late before done)
  (declare (%free))
  (if-null early (revappend done late)
    (if-null late (revappend done early)
      (dlet* (((a . early) early) ((b . late) late))
        (if (funcall before b a)
            (%merge (cons a early) late before (cons b done))
            (%merge early (cons b late) before (cons a done)))))))
