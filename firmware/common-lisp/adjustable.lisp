;;; Fill pointers, and arrays that change their size. arrays.lisp describes the layouts.

(defun array-has-fill-pointer-p (array)
  (if (%flexiblep array) (%vref (%state array) 2) (progn (%checked-array array) nil)))

(defun adjustable-array-p (array)
  (cond ((%flexiblep array) (%vref array 3))
        ((%wrapperp (%checked-array array)) (and (%described-p array) (%vref array 4)))))

(defun fill-pointer (vector)
  (if (and (%flexiblep vector) (%vref (%state vector) 2))
      (%vref (%state vector) 0)
      (%fail 'type-error "this has no fill pointer" vector)))

(defun (setf fill-pointer) (length vector)
  (fill-pointer vector)
  (unless (and (%fixnump length) (<= 0 length (%vlength (%storage vector))))
    (%linear nil (%op trap-index) length))
  (%vset (%state vector) 0 length)
  length)

(defun vector-push (item vector)
  (let ((index (fill-pointer vector)))
    (when (< index (%vlength (%storage vector)))
      (%store-flexibly (%state vector) index item)
      (%vset (%state vector) 0 (1+ index))
      index)))

(defun %grow (flexible size)
  (let ((old (%storage flexible)))
    (%vset (%state flexible) 1 (if (%stringp old)
                                   (%box-to-string (%resized-box old size #\Nul))
                                   (%resized-box old size 0)))))

;;; `extension` is only the least by which it grows: doubling keeps many pushes linear.
(defun vector-push-extend (item vector &optional (extension 1))
  (or (vector-push item vector)
      (let ((length (fill-pointer vector)))
        (%grow vector (+ length (max extension length 1)))
        (vector-push item vector))))

(defun vector-pop (vector)
  (if (plusp (fill-pointer vector))
      (aref vector (decf (fill-pointer vector)))
      (%fail 'error "there is nothing left to pop" vector)))

;;; Copies into `new` the elements that have the same subscripts in `old`.
(defun %copy-rows (new old rank)
  (let ((count (min (%vlength new) (%vlength old))))
    (if (> rank 1)
        (dotimes (index count) (%copy-rows (%vref new index) (%vref old index) (1- rank)))
        (%copy-elements new 0 old 0 count))))

(defun %adjusted-fill-pointer (array fill-pointer)
  (cond ((array-has-fill-pointer-p array) (or fill-pointer (fill-pointer array)))
        (fill-pointer (%fail 'error "this array has no fill pointer to adjust" array))))

(defun %adjust-in-place (array new)
  (unless (%flexiblep array)
    (%refuse "`adjust-array` of an adjustable array that is not a vector"
             "only a vector changes its size in place; leave out :adjustable and use the result"))
  (%copy-elements (%state array) 0 (%state new) 0 2)
  array)

(defun adjust-array (array dimensions
                     &key (element-type (array-element-type array)) (initial-element '%missing)
                          (initial-contents '%missing) fill-pointer displaced-to
                          displaced-index-offset)
  (%check-array-options initial-element initial-contents displaced-to displaced-index-offset)
  (let* ((dimensions (%dimensions dimensions))
         (type (array-element-type array))
         (adjustable (adjustable-array-p array))
         (rows (%initial-rows dimensions (%blank element-type) initial-element initial-contents)))
    (unless (and (= (list-length dimensions) (array-rank array))
                 (eq (upgraded-array-element-type element-type) type))
      (%fail 'error "adjust-array cannot change the rank or the element type" array))
    (when (eq initial-contents '%missing)
      (%copy-rows rows (if (%wraps array '%array) (%vref array 2) (%storage array))
                  (list-length dimensions)))
    (let ((new (%array-of-rows dimensions rows type (%adjusted-fill-pointer array fill-pointer)
                               adjustable)))
      (if adjustable (%adjust-in-place array new) new))))
