;;; Sequences. Most of these work on a list of the elements, and make the result from that.

(%definline length (sequence)
  (if (listp sequence) (%list-length sequence 0) (%vector-length sequence)))

(defun %elements (sequence)
  (if (listp sequence) sequence (%box-to-list (%storage sequence) (%vector-length sequence) nil)))

;;; A sequence of the same kind as `model`.
(defun %like (model list)
  (cond ((listp model) list)
        ((stringp model) (%fresh-string list))
        (t (%list-to-box list))))

(defun %sequence-of-type (type list)
  (case (if (consp type) (car type) type)
    ((list cons) list)
    ((string simple-string base-string simple-base-string) (%fresh-string list))
    ((vector simple-vector array simple-array)
     (if (and (consp type) (%character-type-p (cadr type)))
         (%fresh-string list)
         (%list-to-box list)))
    (t (%fail 'type-error "not a type of sequence" type))))

(defun %range (list start end)
  (cond ((and end (> start end)) (%linear nil (%op trap-index) start))
        ((and (plusp start) (null (nthcdr (1- start) list))) (%linear nil (%op trap-index) start))
        (end (%take (- end start) (nthcdr start list)))
        (t (nthcdr start list))))

;;; The elements from `start` up to `end`.
(defun %slice (sequence start end)
  (cond ((listp sequence) (%range sequence start end))
        ((<= 0 start (or end start) (%vector-length sequence))
         (let ((storage (%storage sequence)) (list nil))
           (do ((index (or end (%vector-length sequence)) (1- index)))
               ((<= index start) list)
             (push (%vref storage (1- index)) list))))
        (t (%linear nil (%op trap-index) (or end start)))))

(defun elt (sequence index)
  (cond ((listp sequence) (car (or (nthcdr index sequence) (%linear nil (%op trap-index) index))))
        ((< index (%vector-length sequence)) (aref sequence index))
        (t (%linear nil (%op trap-index) index))))

(defun (setf elt) (value sequence index)
  (if (listp sequence)
      (%trap "a list cannot be changed in place: conses never change" sequence)
      (setf (aref sequence index) value)))

(defun subseq (sequence start &optional end)
  (%like sequence (copy-list (%slice sequence start end))))

(defun (setf subseq) (new sequence start &optional end)
  (replace sequence new :start1 start :end1 end)
  new)

(defun copy-seq (sequence)
  (if (stringp sequence)
      (%if-reached %store-element
                   (%flexible-string (%elements sequence))
                   (%plain-string sequence))
      (%like sequence (copy-list (%elements sequence)))))

(%definline reverse (sequence)
  (if (listp sequence) (%reverse sequence) (%like sequence (%reverse (%elements sequence)))))

;;; What a function that may destroy its argument gives: a vector that can change holds the result.
(defun %in-place (sequence list)
  (if (or (listp sequence) (%stringp sequence))
      (%like sequence list)
      (let ((index -1))
        (dolist (item list sequence) (%store-element item sequence (incf index))))))

(%definline nreverse (sequence)
  (if (listp sequence) (%reverse sequence) (%in-place sequence (%reverse (%elements sequence)))))

(defun concatenate (type &rest sequences)
  (%sequence-of-type type (%append-all (%mapcar #'%elements sequences))))

(defun make-sequence (type count &key (initial-element nil given))
  (cond ((listp (%sequence-of-type type nil)) (%make-list count initial-element nil))
        ((stringp (%sequence-of-type type nil))
         (make-string count :initial-element (if given initial-element #\Nul)))
        (t (make-array count :initial-element (if given initial-element 0)))))

(defun map (type function first &rest more)
  (let ((results (if more
                     (%map-tails function (%mapcar #'%elements (cons first more)) t)
                     (mapcar function (%elements first)))))
    (and type (%sequence-of-type type results))))

(defun map-into (result function &rest sequences)
  (replace result (if sequences
                      (%map-tails function (%mapcar #'%elements sequences) t)
                      (mapcar (lambda (old) (funcall function)) (%elements result)))))

(defun fill (sequence item &key (start 0) end)
  (loop for index from start below (or end (length sequence)) do (setf (elt sequence index) item))
  sequence)

(defun replace (target source &key (start1 0) end1 (start2 0) end2)
  (loop for index from start1 below (or end1 (length target))
        for item in (%slice source start2 end2)
        do (setf (elt target index) item))
  target)

;;; Reducing and quantifying.

(defun %reduce (binary function sequence &key key from-end (start 0) end (initial-value nil given))
  (let* ((items (if key (mapcar key (%slice sequence start end)) (%slice sequence start end)))
         (items (if from-end (%reverse items) items))
         (items (if given (cons initial-value items) items)))
    (cond ((null items) (values (funcall function)))
          (from-end (%fold (lambda (result item) (%funcall binary item result)) (car items)
                           (cdr items)))
          (t (%fold binary (car items) (cdr items))))))

(defun reduce (function sequence &rest keys)
  (apply #'%reduce (%function function) function sequence keys))

(define-compiler-macro reduce (function sequence &rest keys)
  (if (and (consp function) (eq (car function) 'function) (symbolp (cadr function)))
      `(%reduce ,(%binary-form function) ,function ,sequence ,@keys)
      `(let ((%function (%function ,function))) (%reduce %function %function ,sequence ,@keys))))

(defun %some (predicate list)
  (and list (or (%funcall predicate (car list)) (%some predicate (cdr list)))))

(defun %every (predicate list)
  (or (null list) (and (%funcall predicate (car list)) (%every predicate (cdr list)))))

(defun %zip (first more) (%map-tails #'list (%mapcar #'%elements (cons first more)) t))

(%definline some (predicate first &rest more)
  (if more
      (%some (lambda (row) (apply predicate row)) (%zip first more))
      (%some (%function predicate) (%elements first))))

(%definline every (predicate first &rest more)
  (if more
      (%every (lambda (row) (apply predicate row)) (%zip first more))
      (%every (%function predicate) (%elements first))))

(defun notany (predicate first &rest more) (not (apply #'some predicate first more)))
(defun notevery (predicate first &rest more) (not (apply #'every predicate first more)))

;;; Searching. `match` is a function of an element.

(defun %find (match sequence start end from-end)
  (let ((items (%slice sequence start end)))
    (car (%member-if match (if from-end (%reverse items) items)))))

(defun %position (match sequence start end from-end)
  (let* ((items (%slice sequence start end))
         (index (if from-end (+ start (list-length items) -1) start)))
    (dolist (item (if from-end (%reverse items) items))
      (when (%funcall match item) (return index))
      (incf index (if from-end -1 1)))))

(defun %count (match sequence start end)
  (let ((count 0))
    (dolist (item (%slice sequence start end) count)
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
  (%count (%matcher item key test test-not) sequence start end))

(defun count-if (predicate sequence &key key (start 0) end from-end)
  (%count (%judge predicate key) sequence start end))

(defun count-if-not (predicate sequence &key key (start 0) end from-end)
  (%count (%denier predicate key) sequence start end))

;;; How many elements at the front of two lists match.
(defun %common-prefix (left right key test)
  (do ((count 0 (1+ count)) (left left (cdr left)) (right right (cdr right)))
      ((not (and left right (funcall test (%keyed key (car left)) (%keyed key (car right)))))
       count)))

(defun search (part whole &key key (test #'eql) (start1 0) end1 (start2 0) end2 from-end)
  (let* ((part (%slice part start1 end1)) (length (list-length part)) (found nil))
    (do ((rest (%slice whole start2 end2) (cdr rest)) (index start2 (1+ index)))
        (nil)
      (when (= (%common-prefix part rest key test) length) (setq found index))
      (when (or (null rest) (and found (not from-end))) (return found)))))

(defun mismatch (left right &key key (test #'eql) (start1 0) end1 (start2 0) end2 from-end)
  (let* ((left (%slice left start1 end1))
         (right (%slice right start2 end2))
         (count (if from-end
                    (%common-prefix (%reverse left) (%reverse right) key test)
                    (%common-prefix left right key test))))
    (cond ((= count (list-length left) (list-length right)) nil)
          (from-end (- (+ start1 (list-length left)) count))
          (t (+ start1 count)))))

;;; Removing and substituting. `delete` may change its argument, but need not.

(defun %filter (match wanted list)
  (cond ((null list) nil)
        ((if (%funcall match (car list)) wanted (not wanted))
         (cons (car list) (%filter match wanted (cdr list))))
        (t (%filter match wanted (cdr list)))))

;;; The elements of the list `new` take the place of each element that matches.
(defun %edit (match new sequence start end from-end count)
  (let ((items (%slice sequence start end)) (result nil))
    (dolist (item (if from-end (%reverse items) items))
      (cond ((and (or (null count) (plusp count)) (%funcall match item))
             (setq result (%append new result) count (and count (1- count))))
            (t (push item result))))
    (%like sequence (append (%slice sequence 0 start)
                            (if from-end result (%reverse result))
                            (and end (%slice sequence end nil))))))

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

(defun remove-duplicates (sequence &key key test test-not from-end)
  (let ((result nil))
    (loop for (item . later) on (%elements sequence)
          unless (%among item (if from-end result later) key test test-not) do (push item result))
    (%like sequence (%reverse result))))

(defun delete (item sequence &rest keys) (apply #'remove item sequence keys))
(defun delete-if (predicate sequence &rest keys) (apply #'remove-if predicate sequence keys))
(defun delete-if-not (predicate sequence &rest keys)
  (apply #'remove-if-not predicate sequence keys))

(defun %replaced (old new) (if (listp old) new (replace old new)))

(defun nsubstitute (new item sequence &rest keys)
  (%replaced sequence (apply #'substitute new item sequence keys)))
(defun nsubstitute-if (new predicate sequence &rest keys)
  (%replaced sequence (apply #'substitute-if new predicate sequence keys)))
(defun nsubstitute-if-not (new predicate sequence &rest keys)
  (%replaced sequence (apply #'substitute-if-not new predicate sequence keys)))

(defun delete-duplicates (sequence &rest keys) (apply #'remove-duplicates sequence keys))

;;; Sorting, by merging; it is stable.

(defun %merge (before left right merged)
  (cond ((null left) (revappend merged right))
        ((null right) (revappend merged left))
        ((%funcall before (car right) (car left))
         (%merge before left (cdr right) (cons (car right) merged)))
        (t (%merge before (cdr left) right (cons (car left) merged)))))

;;; Gives the first `count` elements sorted, and the rest of the list.
(defun %merge-sort (before list count)
  (if (= count 1)
      (values (list (car list)) (cdr list))
      (multiple-value-bind (left list) (%merge-sort before list (ash count -1))
        (multiple-value-bind (right list) (%merge-sort before list (ash (1+ count) -1))
          (values (%merge before left right nil) list)))))

(defun %ordering (predicate key)
  (if key (lambda (a b) (%funcall predicate (funcall key a) (funcall key b))) predicate))

(defun %sort (sequence predicate &key key)
  (let ((items (%elements sequence)))
    (%in-place sequence
               (and items
                    (values (%merge-sort (%ordering predicate key) items (list-length items)))))))

(defun sort (sequence predicate &key key) (%sort sequence (%function predicate) :key key))
(defun stable-sort (sequence predicate &key key) (%sort sequence (%function predicate) :key key))

(define-compiler-macro sort (sequence predicate &rest keys)
  `(%sort ,sequence ,(%binary-form predicate) ,@keys))

(defun merge (type left right predicate &key key)
  (%sequence-of-type
   type (%merge (%ordering (%function predicate) key) (%elements left) (%elements right) nil)))
