;;; Sequences: searching, removing and substituting. `match` is a function of an element.

(defun %position-in-vector (match vector start end from-end)
  (let ((end (%checked-end vector start end)) (step (if from-end -1 1)))
    (do ((index (if from-end (1- end) start) (+ index step)) (past (if from-end (1- start) end)))
        ((= index past) nil)
      (when (%funcall match (aref vector index)) (return index)))))

(defun %find (match sequence start end from-end)
  (if (listp sequence)
      (let ((items (%range sequence start end)))
        (car (%member-if match (if from-end (%reverse items) items))))
      (let ((index (%position-in-vector match sequence start end from-end)))
        (and index (aref sequence index)))))

(defun %position (match sequence start end from-end)
  (if (listp sequence)
      (let* ((items (%range sequence start end))
             (index (if from-end (+ start (list-length items) -1) start)))
        (dolist (item (if from-end (%reverse items) items))
          (when (%funcall match item) (return index))
          (incf index (if from-end -1 1))))
      (%position-in-vector match sequence start end from-end)))

(defun %count (match sequence start end from-end)
  (let ((items (%slice sequence start end)) (count 0))
    (dolist (item (if from-end (%reverse items) items) count)
      (when (%funcall match item) (incf count)))))

(defun find (item sequence &key key test test-not (start 0) end from-end)
  (%find (%matcher item key test test-not) sequence start end from-end))

(defun find-if (predicate sequence &key key (start 0) end from-end)
  (%find (%judge predicate key) sequence start end from-end))

(defun find-if-not (predicate sequence &key key (start 0) end from-end)
  (%find (%denier predicate key) sequence start end from-end))

(defun position (item sequence &key key test test-not (start 0) end from-end)
  (%position (%matcher item key test test-not) sequence start end from-end))

(defun position-if (predicate sequence &key key (start 0) end from-end)
  (%position (%judge predicate key) sequence start end from-end))

(defun position-if-not (predicate sequence &key key (start 0) end from-end)
  (%position (%denier predicate key) sequence start end from-end))

(defun count (item sequence &key key test test-not (start 0) end from-end)
  (%count (%matcher item key test test-not) sequence start end from-end))

(defun count-if (predicate sequence &key key (start 0) end from-end)
  (%count (%judge predicate key) sequence start end from-end))

(defun count-if-not (predicate sequence &key key (start 0) end from-end)
  (%count (%denier predicate key) sequence start end from-end))

;;; Comparing two parts. Each is a list, or else a box or a string with an index and an end.

;;; Gives the part and its end.
(defun %comparable-part (sequence start end)
  (if (listp sequence)
      (values (%range sequence start end) nil)
      (values (%storage sequence) (%checked-end sequence start end))))

(%definline %part-ended-p (part index end) (if end (= index end) (null part)))

;;; Gives the index at which the left part stops matching, whether it has ended there, and whether
;;; the right one has.
(defun %compare-parts (same left index1 end1 right index2 end2)
  (let ((ended1 (%part-ended-p left index1 end1)) (ended2 (%part-ended-p right index2 end2)))
    (if (or ended1 ended2
            (not (%funcall same (if end1 (%vref left index1) (car left))
                           (if end2 (%vref right index2) (car right)))))
        (values index1 ended1 ended2)
        (%compare-parts same (if end1 left (cdr left)) (1+ index1) end1
                        (if end2 right (cdr right)) (1+ index2) end2))))

(defun search (part whole &key key test test-not (start1 0) end1 (start2 0) end2 from-end)
  (multiple-value-bind (part end1) (%comparable-part part start1 end1)
    (multiple-value-bind (whole end2)
        (%comparable-part (if (and from-end (listp whole)) (%list-to-box whole) whole) start2 end2)
      (let ((same (%ordering (%two-way-test test test-not) key)))
        (do ((index (if from-end end2 start2) (if from-end (1- index) (1+ index)))
             (whole whole (if end2 whole (cdr whole))))
            ((nth-value 1 (%compare-parts same part start1 end1 whole index end2)) index)
          (when (if from-end (= index start2) (%part-ended-p whole index end2)) (return nil)))))))

(defun %first-mismatch (same left start1 end1 right start2 end2)
  (multiple-value-bind (left end1) (%comparable-part left start1 end1)
    (multiple-value-bind (right end2) (%comparable-part right start2 end2)
      (multiple-value-bind (index ended1 ended2)
          (%compare-parts same left start1 end1 right start2 end2)
        (and (not (and ended1 ended2)) index)))))

(defun mismatch (left right &key key test test-not (start1 0) end1 (start2 0) end2 from-end)
  (let ((same (%ordering (%two-way-test test test-not) key)))
    (if from-end
        (let* ((left (%reverse (%slice left start1 end1)))
               (count (%first-mismatch same left 0 nil
                                       (%reverse (%slice right start2 end2)) 0 nil)))
          (and count (- (+ start1 (list-length left)) count)))
        (%first-mismatch same left start1 end1 right start2 end2))))

;;; Removing and substituting. `delete` may change its argument, but need not.

(defun %filter (match wanted list)
  (cond ((null list) nil)
        ((if (%funcall match (car list)) wanted (not wanted))
         (cons (car list) (%filter match wanted (cdr list))))
        (t (%filter match wanted (cdr list)))))

;;; A sequence like this one, with the items in place of its part from `start` up to `end`.
(defun %with-part (sequence start end items)
  (%like sequence (%append (%slice sequence 0 start)
                           (if end (%append items (%slice sequence end nil)) items))))

;;; The elements of the list `new` take the place of each element that matches.
(defun %edit (match new sequence start end from-end count)
  (let* ((items (%slice sequence start end)) (rest (if from-end (%reverse items) items)) (done nil))
    (%while (and rest (or (null count) (plusp count)))
      (let ((item (pop rest)))
        (if (%funcall match item)
            (setq done (%append new done) count (and count (1- count)))
            (push item done))))
    (%with-part sequence start end (if from-end (revappend rest done) (revappend done rest)))))

(defun %remove (match wanted sequence start end from-end count)
  (if (and (listp sequence) (eq start 0) (not end) (not count) (not from-end))
      (%filter match wanted sequence)
      (%edit (if wanted (%denier match nil) match) nil sequence start end from-end count)))

(defun remove (item sequence &key key test test-not (start 0) end from-end count)
  (%remove (%matcher item key test test-not) nil sequence start end from-end count))

(%definline remove-if (predicate sequence &key key (start 0) end from-end count)
  (%remove (%judge predicate key) nil sequence start end from-end count))

(%definline remove-if-not (predicate sequence &key key (start 0) end from-end count)
  (%remove (%judge predicate key) t sequence start end from-end count))

(defun substitute (new item sequence &key key test test-not (start 0) end from-end count)
  (%edit (%matcher item key test test-not) (list new) sequence start end from-end count))

(defun substitute-if (new predicate sequence &key key (start 0) end from-end count)
  (%edit (%judge predicate key) (list new) sequence start end from-end count))

(defun substitute-if-not (new predicate sequence &key key (start 0) end from-end count)
  (%edit (%denier predicate key) (list new) sequence start end from-end count))

;;; Keeps the first of each group of items that the test of the empty hash table puts together.
(defun %first-of-each (items key seen)
  (%filter (lambda (item) (shiftf (gethash (%keyed key item) seen) t)) nil items))

(defun %without-duplicates (items key test test-not from-end)
  (let ((seen (and (%long-p items) (%table-for test test-not))) (result nil))
    (cond ((not seen)
           (loop for (item . later) on items
                 unless (%among item (if from-end result later) key test test-not)
                   do (push item result))
           (%reverse result))
          (from-end (%first-of-each items key seen))
          (t (%reverse (%first-of-each (%reverse items) key seen))))))

(defun remove-duplicates (sequence &key key test test-not (start 0) end from-end)
  (if (and (listp sequence) (eq start 0) (not end))
      (%without-duplicates sequence key test test-not from-end)
      (%with-part sequence start end
                  (%without-duplicates (%slice sequence start end) key test test-not from-end))))

;;; A vector with a fill pointer holds what is left itself, so that it can still be pushed on.
(defun %deleted (old new)
  (or (%if-possible %make-flexible
                    (and (%flexiblep old) (array-has-fill-pointer-p old)
                         (setf (fill-pointer old) (length new))
                         (%in-place old (%elements new))))
      new))

(defun delete (item sequence &rest keys) (%deleted sequence (apply #'remove item sequence keys)))

(defun delete-if (predicate sequence &rest keys)
  (%deleted sequence (apply #'remove-if predicate sequence keys)))

(defun delete-if-not (predicate sequence &rest keys)
  (%deleted sequence (apply #'remove-if-not predicate sequence keys)))

(%definline %replaced (old new)
  (cond ((listp old) (%changed-list old new))
        ((and (%stringp old) (%equal old (%plain-string new))) old)
        (t (replace old new))))

(defun nsubstitute (new item sequence &rest keys)
  (%replaced sequence (apply #'substitute new item sequence keys)))
(defun nsubstitute-if (new predicate sequence &rest keys)
  (%replaced sequence (apply #'substitute-if new predicate sequence keys)))
(defun nsubstitute-if-not (new predicate sequence &rest keys)
  (%replaced sequence (apply #'substitute-if-not new predicate sequence keys)))

(defun delete-duplicates (sequence &rest keys)
  (%deleted sequence (apply #'remove-duplicates sequence keys)))
