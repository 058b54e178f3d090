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

;;; Comparing two parts. Each is given as storage that can be indexed, and the bounds there.

;;; Gives the storage and the end. A list is copied only as far as that.
(defun %indexed-part (sequence start end)
  (if (listp sequence)
      (let ((box (%list-to-box (if end (%take end sequence) sequence))))
        (values box (%checked-end box start end)))
      (values (%storage sequence) (%checked-end sequence start end))))

;;; How many pairs of elements are the same, up to `limit`, from those indices on by `step`.
(defun %count-same (same left index1 right index2 step limit)
  (do ((count 0 (1+ count)) (index1 index1 (+ index1 step)) (index2 index2 (+ index2 step)))
      ((or (= count limit) (not (%funcall same (%vref left index1) (%vref right index2)))) count)))

(defun search (part whole &key key test test-not (start1 0) end1 (start2 0) end2 from-end)
  (multiple-value-bind (part end1) (%indexed-part part start1 end1)
    (multiple-value-bind (whole end2) (%indexed-part whole start2 end2)
      (let* ((same (%ordering (%two-way-test test test-not) key))
             (length (- end1 start1))
             (last (- end2 length)))
        (do ((index (if from-end last start2) (if from-end (1- index) (1+ index))))
            ((not (<= start2 index last)) nil)
          (when (= (%count-same same part start1 whole index 1 length) length) (return index)))))))

(defun mismatch (left right &key key test test-not (start1 0) end1 (start2 0) end2 from-end)
  (multiple-value-bind (left end1) (%indexed-part left start1 end1)
    (multiple-value-bind (right end2) (%indexed-part right start2 end2)
      (let* ((same (%ordering (%two-way-test test test-not) key))
             (limit (min (- end1 start1) (- end2 start2)))
             (count (if from-end
                        (%count-same same left (1- end1) right (1- end2) -1 limit)
                        (%count-same same left start1 right start2 1 limit))))
        (cond ((= count (- end1 start1) (- end2 start2)) nil)
              (from-end (- end1 count))
              (t (+ start1 count)))))))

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
  (let ((items (%slice sequence start end)) (result nil))
    (dolist (item (if from-end (%reverse items) items))
      (cond ((and (or (null count) (plusp count)) (%funcall match item))
             (setq result (%append new result) count (and count (1- count))))
            (t (push item result))))
    (%with-part sequence start end (if from-end result (%reverse result)))))

(defun %remove (match wanted sequence start end from-end count)
  (if (and (listp sequence) (eq start 0) (not end) (not count))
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
  (let ((seen (%table-for items items test test-not)) (result nil))
    (cond ((not seen)
           (loop for (item . later) on items
                 unless (%among item (if from-end result later) key test test-not)
                   do (push item result))
           (%reverse result))
          (from-end (%first-of-each items key seen))
          (t (%reverse (%first-of-each (%reverse items) key seen))))))

(defun remove-duplicates (sequence &key key test test-not (start 0) end from-end)
  (%with-part sequence start end
              (%without-duplicates (%slice sequence start end) key test test-not from-end)))

(defun delete (item sequence &rest keys) (apply #'remove item sequence keys))
(defun delete-if (predicate sequence &rest keys) (apply #'remove-if predicate sequence keys))
(defun delete-if-not (predicate sequence &rest keys)
  (apply #'remove-if-not predicate sequence keys))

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

(defun delete-duplicates (sequence &rest keys) (apply #'remove-duplicates sequence keys))
