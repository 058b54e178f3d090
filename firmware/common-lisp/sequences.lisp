;;; Sequences: making and copying them. Work that must visit every element of a vector may go
;;; through a list of them; work that can stop early, or covers only a part, goes by index.

(%definline length (sequence)
  (if (listp sequence) (%list-length sequence 0) (%vector-length sequence)))

(%definline %checked-length (vector)
  (if (%if-reached %makes-structures (%structurep vector) nil)
      (%wrong-type vector 'sequence)
      (%vector-length vector)))

(defun %elements (sequence)
  (if (listp sequence) sequence (%box-to-list (%storage sequence) (%vector-length sequence) nil)))

;;; A simple vector with the element type of `model`, from a new box that is fit for it.
(defun %vector-like (model box)
  (cond ((stringp model) (%new-string (%box-to-string box)))
        ((%if-possible %make-flexible (and (bit-vector-p model) (%bit-vector box))))
        (t box)))

;;; A sequence of the same kind as `model`.
(defun %like (model list)
  (cond ((listp model) list)
        ((stringp model) (%fresh-string list))
        (t (%vector-like model (%list-to-box list)))))

;;; The kind of sequence that a type asks for, which is `list` or an element type. Nil for any other
;;; type.
(defun %sequence-kind (type)
  (let* ((type (%expanded-type type)) (array (%array-type type)))
    (cond ((%member (%type-head type) '(list cons null)) 'list)
          ((and array (or (eq (third array) '*) (%one-dimension-p (third array))))
           (if (eq (second array) '*) t (second array))))))

(defun %checked-kind (type)
  (or (%sequence-kind type) (%fail 'type-error "not a type of sequence" type)))

(%definline %sequence-of-kind (kind list)
  (cond ((eq kind 'list) list)
        ((eq kind 'character) (%fresh-string list))
        (t (%typed-vector kind (%list-to-box list)))))

(defun %checked-sequence (sequence type)
  (if (typep sequence type) sequence (%wrong-type sequence type)))

(defun %sequence-of-type (type list)
  (%checked-sequence (%sequence-of-kind (%checked-kind type) list) type))

;;; For a constant type, the form that `make` gives for its kind, with a check of what else the type
;;; asks. Only a program that makes bit vectors then has to test for one.
(defun %typed-sequence-form (type make)
  (let* ((type (and (%constant-form-p type) (%expanded-type (%constant-value type))))
         (kind (%sequence-kind type)))
    (cond ((null kind) nil)
          ((and (atom type) (not (%member type '(cons null)))) (%funcall make kind))
          (t `(let ((%it ,(%funcall make kind)))
                (if (typep %it ',type) %it (%wrong-type %it ',type)))))))

(defun %vector-form (kind box)
  (case kind
    (character `(%new-string (%box-to-string ,box)))
    (bit `(%bit-vector ,box))
    (t box)))

(define-compiler-macro %sequence-of-type (type list)
  (%typed-sequence-form type (lambda (kind)
                               (case kind
                                 (list `(values ,list))
                                 (character `(%fresh-string ,list))
                                 (t (%vector-form kind `(%list-to-box ,list)))))))

;;; Parts.

;;; The end of a part of a vector, once both its bounds are checked.
(defun %checked-end (vector start end)
  (let* ((length (%checked-length vector)) (end (or end length)))
    (cond ((not (and (%fixnump end) (<= 0 end length))) (%linear nil (%op trap-index) end))
          ((not (and (%fixnump start) (<= 0 start end))) (%linear nil (%op trap-index) start))
          (t end))))

(defun %range (list start end)
  (cond ((and end (> start end)) (%linear nil (%op trap-index) start))
        ((and (plusp start) (null (nthcdr (1- start) list))) (%linear nil (%op trap-index) start))
        (end (%take (- end start) (nthcdr start list)))
        (t (nthcdr start list))))

;;; A list of the elements from `start` up to `end`.
(defun %slice (sequence start end)
  (if (listp sequence)
      (%range sequence start end)
      (let ((storage (%storage sequence)) (list nil))
        (do ((index (%checked-end sequence start end) (1- index)))
            ((<= index start) list)
          (push (%vref storage (1- index)) list)))))

;;; A new box of the elements of a vector from `start` up to `end`.
(defun %box-of-part (vector start end)
  (let ((end (%checked-end vector start end)))
    (%copy-elements (%new-box (- end start) 0) 0 (%storage vector) start end)))

(defun elt (sequence index)
  (cond ((listp sequence) (car (or (nthcdr index sequence) (%linear nil (%op trap-index) index))))
        ((< index (%vector-length sequence)) (aref sequence index))
        (t (%linear nil (%op trap-index) index))))

(defun %refuse-list (name)
  (%refuse name "a list cannot be changed in place, since conses never change"))

(defun (setf elt) (value sequence index)
  (cond ((listp sequence) (%refuse-list "`setf` of `elt` on a list"))
        ((< index (%vector-length sequence)) (setf (aref sequence index) value))
        (t (%linear nil (%op trap-index) index))))

(defun subseq (sequence start &optional end)
  (cond ((not (listp sequence)) (%vector-like sequence (%box-of-part sequence start end)))
        (end (%range sequence start end))
        (t (%append (%range sequence start nil) nil))))

(defun (setf subseq) (new sequence start &optional end)
  (replace sequence new :start1 start :end1 end)
  new)

(defun copy-seq (sequence)
  (if (stringp sequence)
      (%changeable-string (%box-to-string (%box-of-part sequence 0 nil)))
      (subseq sequence 0)))

(defun %reverse-vector (vector)
  (let* ((length (%checked-length vector)) (box (%new-box length 0)) (storage (%storage vector)))
    (dotimes (index length (%vector-like vector box))
      (%vset box index (%vref storage (- length index 1))))))

(%definline reverse (sequence)
  (if (listp sequence) (%reverse sequence) (%reverse-vector sequence)))

;;; What a function that may destroy its argument gives: a vector that can change holds the result.
(defun %in-place (sequence list)
  (if (or (listp sequence) (%stringp sequence))
      (%like sequence list)
      (let ((index -1))
        (dolist (item list sequence) (%store-element item sequence (incf index))))))

(%definline nreverse (sequence)
  (if (listp sequence)
      (%reverse sequence)
      (%in-place sequence (%reverse (%slice sequence 0 nil)))))

;;; Making.

(defun %joined-list (sequences)
  (and sequences (%append (%slice (car sequences) 0 nil) (%joined-list (cdr sequences)))))

;;; If it is for `text`, what is not a string is checked to hold only characters.
(defun %joined-box (sequences text)
  (let ((size 0) (index 0))
    (dolist (part sequences)
      (incf size (if (listp part) (list-length part) (%checked-length part)))
      (when (and text (not (stringp part)))
        (dolist (item (%elements part)) (%checked-character item))))
    (let ((box (%new-box size 0)))
      (dolist (part sequences box)
        (cond ((listp part) (dolist (item part) (%vset box index item) (incf index)))
              (t (%copy-elements box index (%storage part) 0 (%vector-length part))
                 (incf index (%vector-length part))))))))

(defun concatenate (type &rest sequences)
  (let ((kind (%checked-kind type)))
    (%checked-sequence (if (eq kind 'list)
                           (%joined-list sequences)
                           (%typed-vector kind (%joined-box sequences (eq kind 'character))))
                       type)))

(define-compiler-macro concatenate (type &rest sequences)
  (%typed-sequence-form
   type (lambda (kind)
          (if (eq kind 'list)
              `(%joined-list (list ,@sequences))
              (%vector-form kind `(%joined-box (list ,@sequences) ,(eq kind 'character)))))))

(defun %filled-list (size &key initial-element) (make-list size :initial-element initial-element))
(defun %filled-box (size &key (initial-element 0)) (%new-box size initial-element))

(defun make-sequence (type size &rest keys)
  (%checked-sequence (case (%checked-kind type)
                       (list (apply #'%filled-list size keys))
                       (character (apply #'make-string size keys))
                       (bit (%typed-vector 'bit (apply #'%filled-box size keys)))
                       (t (apply #'%filled-box size keys)))
                     type))

(define-compiler-macro make-sequence (type size &rest keys)
  (%typed-sequence-form type (lambda (kind)
                               (case kind
                                 (list `(%filled-list ,size ,@keys))
                                 (character `(make-string ,size ,@keys))
                                 (t (%vector-form kind `(%filled-box ,size ,@keys)))))))

;;; Changing in place.

(defun fill (sequence item &key (start 0) end)
  (cond ((not (listp sequence))
         (loop for index from start below (%checked-end sequence start end)
               do (setf (aref sequence index) item)))
        ((%range sequence start end) (%refuse-list "`fill` on a list")))
  sequence)

;;; The source is read whole before the target changes, since they may be one vector.
(defun replace (target source &key (start1 0) end1 (start2 0) end2)
  (let ((index start1) (room (%part-length target start1 end1)))
    (dolist (item (if (listp source)
                      (%range source start2 end2)
                      (%slice source start2
                              (min (%checked-end source start2 end2) (+ start2 room))))
                  target)
      (when (minusp (decf room)) (return target))
      (when (listp target) (%refuse-list "`replace` on a list"))
      (setf (aref target index) item)
      (incf index))))

(defun %part-length (sequence start end)
  (if (listp sequence)
      (list-length (%range sequence start end))
      (- (%checked-end sequence start end) start)))
