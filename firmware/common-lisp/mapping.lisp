;;; Sequences: mapping, reducing and quantifying.

;;; A cursor walks one of several sequences in step: it is the rest of a list, or a vector to be
;;; read at the index that they all share.
(defun %cursor-ended-p (cursor index)
  (if (listp cursor) (null cursor) (>= index (%checked-length cursor))))

;;; Calls (visit row) with a list of the elements at each index in turn, until it gives true or a
;;; sequence ends. Gives what it last gave.
(defun %some-row (visit cursors index)
  (and (not (%member-if (lambda (cursor) (%cursor-ended-p cursor index)) cursors))
       (or (%funcall visit (%mapcar (lambda (at) (if (listp at) (car at) (aref at index))) cursors))
           (%some-row visit (%mapcar (lambda (at) (if (listp at) (cdr at) at)) cursors)
                      (1+ index)))))

(defun %map-rows (function sequences)
  (let ((results nil))
    (%some-row (lambda (row) (push (apply function row) results) nil) sequences 0)
    (%reverse results)))

(%definline %map (function first &rest more)
  (cond ((null more) (mapcar function (%slice first 0 nil)))
        ((and (listp first) (listp (car more)) (null (cdr more)))
         (mapcar function first (car more)))
        (t (%map-rows function (cons first more)))))

(defun map (type function first &rest more)
  (let ((results (apply #'%map function first more)))
    (and type (%sequence-of-type type results))))

(define-compiler-macro map (type function first &rest more)
  (let ((results `(%map ,function ,first ,@more)))
    (cond ((not (%constant-form-p type)) nil)
          ((%constant-value type) `(%sequence-of-type ,type ,results))
          (t `(progn ,results nil)))))

;;; The size of the result counts, and not its fill pointer, which is then set.
(defun map-into (result function &rest sequences)
  (when (consp result) (%refuse-list "`map-into` on a list"))
  (unless (%sequencep result) (%wrong-type result 'sequence))
  (let ((size (if result (array-total-size result) 0)) (index 0))
    (when (plusp size)
      (%some-row (lambda (row)
                   (setf (aref result index) (apply function row))
                   (= (incf index) size))
                 sequences 0))
    (when (and result (array-has-fill-pointer-p result)) (setf (fill-pointer result) index))
    result))

;;; Reducing and quantifying.

(defun %reduce (binary function sequence &key key from-end (start 0) end (initial-value nil given))
  (let* ((items (%slice sequence start end))
         (items (if from-end (%reverse items) items))
         (items (if key (mapcar key items) items))
         (items (if given (cons initial-value items) items)))
    (cond ((null items) (values (funcall function)))
          (from-end (%fold (lambda (result item) (%funcall binary item result)) (car items)
                           (cdr items)))
          (t (%fold binary (car items) (cdr items))))))

(defun reduce (function sequence &rest keys)
  (apply #'%reduce (%function function) function sequence keys))

(defun %reduce-whole (binary function sequence)
  (let ((items (if (listp sequence) sequence (%slice sequence 0 nil))))
    (if items (%fold binary (car items) (cdr items)) (values (funcall function)))))

(define-compiler-macro reduce (function sequence &rest keys)
  (let ((reducer (if keys '%reduce '%reduce-whole)))
    (if (and (consp function) (eq (car function) 'function) (symbolp (cadr function)))
        `(,reducer ,(%binary-form function) ,function ,sequence ,@keys)
        `(let ((%function (%function ,function)))
           (,reducer %function %function ,sequence ,@keys)))))

(defun %some (predicate list)
  (and list (or (%funcall predicate (car list)) (%some predicate (cdr list)))))

(defun %every (predicate list)
  (or (null list) (and (%funcall predicate (car list)) (%every predicate (cdr list)))))

(defun %some-element (predicate vector)
  (dotimes (index (%checked-length vector))
    (let ((found (%funcall predicate (aref vector index))))
      (when found (return found)))))

(defun %every-element (predicate vector)
  (dotimes (index (%checked-length vector) t)
    (unless (%funcall predicate (aref vector index)) (return nil))))

(%definline some (predicate first &rest more)
  (cond (more (%some-row (lambda (row) (apply predicate row)) (cons first more) 0))
        ((listp first) (%some (%function predicate) first))
        (t (%some-element (%function predicate) first))))

(%definline every (predicate first &rest more)
  (cond (more (not (%some-row (lambda (row) (not (apply predicate row))) (cons first more) 0)))
        ((listp first) (%every (%function predicate) first))
        (t (%every-element (%function predicate) first))))

(defun notany (predicate first &rest more) (not (apply #'some predicate first more)))
(defun notevery (predicate first &rest more) (not (apply #'every predicate first more)))
