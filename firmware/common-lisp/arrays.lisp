;;; Arrays. A simple vector is a box, and a string is the machine's own, which never changes. Any
;;; other array is a wrapper: an immutable vector that begins with its kind.
;;;
;;;   #(%array dimensions rows)   rows are boxes of boxes, so that the machine checks every index
;;;   #(%flexible state)          state is a box: length, storage, whether it has a fill pointer

(%definline %wraps (x kind) (and (%wrapperp x) (eq (%vref x 0) kind)))
(%definline %flexiblep (x) (%if-reached %make-flexible (%wraps x '%flexible) nil))
(%definline %state (flexible) (%vref flexible 1))

(defun %make-flexible (length storage has-fill-pointer)
  (%gather '%flexible (%as-box (%gather length storage has-fill-pointer))))

(%definline %storage (vector) (if (%flexiblep vector) (%vref (%state vector) 1) vector))

(%definline %vector-length (vector)
  (cond ((%flexiblep vector) (%vref (%state vector) 0))
        ((%wrapperp vector) (%linear nil (%op trap-type) vector))
        (t (%vlength vector))))

(defun simple-vector-p (x) (and (%boxp x) (not (%structurep x))))
(defun vectorp (x) (or (%stringp x) (simple-vector-p x) (%flexiblep x)))
(defun arrayp (x) (or (vectorp x) (%wraps x '%array)))

(defun %box-to-list (box count list)
  (if (plusp count) (%box-to-list box (1- count) (cons (%vref box (1- count)) list)) list))

(defun %list-to-box (list)
  (labels ((fill (box index list)
             (cond (list (%vset box index (car list)) (fill box (1+ index) (cdr list)))
                   (t box))))
    (fill (%as-box (%make-vector (%list-length list 0) 0)) 0 list)))

(defun %resized-box (box length filler)
  (let ((new (%as-box (%make-vector length filler))))
    (dotimes (index (min length (%vlength box)) new)
      (%vset new index (%vref box index)))))

(defun vector (&rest items) (%list-to-box items))
(define-compiler-macro vector (&rest items)
  (and (< (%list-length items 0) 17) `(%as-box (%gather ,@items))))

;;; The boxes of a constant. See tools/compiler/common-lisp/constant.c.
(defun %thaw (datum)
  (cond ((consp datum) (cons (%thaw (car datum)) (%thaw (cdr datum))))
        ((not (%wrapperp datum)) datum)
        ((null (%vref datum 0)) (%list-to-box (%thaw (%vref datum 1))))
        (t (let ((contents (%thaw (%vref datum 1))))
             (%array-of (loop repeat (%vref datum 0)
                              for level = contents then (car level)
                              collect (list-length level))
                        contents)))))

;;; Making them.

(defun %filled-rows (dimensions item)
  (let ((box (%as-box (%make-vector (if dimensions (car dimensions) 1) item))))
    (when (cdr dimensions)
      (dotimes (index (car dimensions)) (%vset box index (%filled-rows (cdr dimensions) item))))
    box))

(defun %rows-of (dimensions contents)
  (cond ((null dimensions) (vector contents))
        ((/= (length contents) (car dimensions))
         (%fail 'error "the initial contents do not fit the dimensions" contents))
        ((cdr dimensions)
         (%list-to-box (mapcar (lambda (row) (%rows-of (cdr dimensions) row))
                               (%elements contents))))
        (t (%list-to-box (%elements contents)))))

(defun %wrapped (dimensions rows)
  (if (and dimensions (null (cdr dimensions))) rows (%gather '%array dimensions rows)))

(defun %dimensions (dimensions) (if (listp dimensions) dimensions (list dimensions)))

(defun %array-of (dimensions contents)
  (%wrapped (%dimensions dimensions) (%rows-of (%dimensions dimensions) contents)))

(defun %filled-array (dimensions item)
  (%wrapped (%dimensions dimensions) (%filled-rows (%dimensions dimensions) item)))

(defun %character-type-p (type) (%member type '(character base-char standard-char)))

(defun %blank (type)
  (cond ((%character-type-p type) #\Nul)
        ((%member (if (consp type) (car type) type)
                  '(single-float double-float short-float long-float))
         0.0)
        (t 0)))

(%definline %simple-array (dimensions &key element-type (initial-element '%missing)
                                      (initial-contents '%missing))
  (if (eq initial-contents '%missing)
      (%filled-array dimensions
                     (if (eq initial-element '%missing) (%blank element-type) initial-element))
      (%array-of dimensions initial-contents)))

(defun make-array (dimensions &key element-type (initial-element '%missing)
                                (initial-contents '%missing) fill-pointer adjustable)
  (let ((array (%simple-array dimensions :element-type element-type :initial-element initial-element
                                         :initial-contents initial-contents))
        (text (%character-type-p element-type)))
    (if (and (%boxp array) (or text fill-pointer adjustable))
        (%make-flexible (if (numberp fill-pointer) fill-pointer (%vlength array))
                        (if text (%list-to-string (%elements array)) array)
                        (and fill-pointer t))
        array)))

;;; A program that makes no flexible vector never has to test for one.
(defun %simple-keys-p (keys)
  (or (null keys)
      (and (or (%member (car keys) '(:initial-element :initial-contents))
               (and (eq (car keys) :element-type)
                    (%constant-form-p (cadr keys))
                    (not (%character-type-p (%constant-value (cadr keys))))))
           (%simple-keys-p (cddr keys)))))

(define-compiler-macro make-array (dimensions &rest keys)
  (and (%simple-keys-p keys) `(%simple-array ,dimensions ,@keys)))

;;; Elements.

(%definline %element (vector index) (%vref (%storage vector) index))

;;; A program that reaches this may change any vector, so `copy-seq` and `make-string` give it
;;; strings that can be changed.
(%definline %store-element (value vector index)
  (cond ((%flexiblep vector) (%store-flexibly (%state vector) index value))
        ((%stringp vector)
         (%trap "this string cannot be changed: make one with make-string or copy-seq" vector))
        (t (%vset vector index value)))
  value)

(%definline %store-in-box (value box index) (%vset box index value) value)

;;; The storage is taken out for the change, so that a string is unshared and need not be copied.
(defun %store-flexibly (state index value)
  (let ((storage (%linear 2 (vswap) state 1 nil)))
    (when (and (%stringp storage) (not (characterp value))) (%linear nil (%op trap-type) value))
    (%vset state 1 (%linear 1 (vset) storage index value))))

;;; The box that holds an element, and its index there.
(defun %locate (array subscripts)
  (if (%wraps array '%array)
      (do ((rows (%vref array 2) (%vref rows (car rest))) (rest subscripts (cdr rest)))
          ((null (cdr rest))
           (unless (= (list-length subscripts) (list-length (%vref array 1)))
             (%linear nil (%op trap-index) subscripts))
           (values rows (if rest (car rest) 0))))
      (if (and subscripts (null (cdr subscripts)))
          (values array (car subscripts))
          (%linear nil (%op trap-index) subscripts))))

(defun aref (array &rest subscripts)
  (multiple-value-bind (vector index) (%locate array subscripts) (%element vector index)))

(defun (setf aref) (value array &rest subscripts)
  (multiple-value-bind (vector index) (%locate array subscripts)
    (%store-element value vector index)))

(defun %row-form (array subscripts)
  (%fold-form '%vref `(%vref ,array 2) (butlast subscripts)))

(define-compiler-macro aref (array first &rest more)
  (if more
      (%fold-form '%vref (list '%vref array 2) (cons first more))
      (list '%element array first)))

(define-compiler-macro (setf aref) (value array first &rest more)
  (if more
      `(%store-in-box ,value ,(%row-form array (cons first more)) ,@(last more))
      (list '%store-element value array first)))

(%definline svref (vector index) (%vref vector index))
(%definline (setf svref) (value vector index) (%store-in-box value vector index))
(%definline bit (array index) (%element array index))
(%definline (setf bit) (value array index) (%store-element value array index))
(%definline sbit (array index) (%element array index))
(%definline (setf sbit) (value array index) (%store-element value array index))

(defun array-dimensions (array)
  (if (%wraps array '%array) (%vref array 1) (list (%vlength (%storage array)))))

(defun array-dimension (array axis) (elt (array-dimensions array) axis))
(defun array-rank (array) (list-length (array-dimensions array)))
(defun array-total-size (array) (reduce #'* (array-dimensions array)))

(defun array-in-bounds-p (array &rest subscripts)
  (every (lambda (index limit) (< -1 index limit)) subscripts (array-dimensions array)))

(defun array-row-major-index (array &rest subscripts)
  (let ((total 0))
    (mapc (lambda (index limit) (setq total (+ (* total limit) index))) subscripts
          (array-dimensions array))
    total))

(defun %subscripts (array index)
  (let ((subscripts nil))
    (dolist (limit (reverse (array-dimensions array)))
      (push (mod index limit) subscripts)
      (setq index (floor index limit)))
    (if (zerop index) subscripts (%linear nil (%op trap-index) index))))

(defun row-major-aref (array index) (apply #'aref array (%subscripts array index)))

(defun (setf row-major-aref) (value array index)
  (apply #'(setf aref) value array (%subscripts array index)))

(defun array-element-type (array) (if (stringp array) 'character t))

;;; Fill pointers, and growing.

(defun array-has-fill-pointer-p (array) (and (%flexiblep array) (%vref (%state array) 2)))
(defun adjustable-array-p (array) (%flexiblep array))

(defun fill-pointer (vector)
  (if (array-has-fill-pointer-p vector)
      (%vref (%state vector) 0)
      (%fail 'type-error "this has no fill pointer" vector)))

(defun (setf fill-pointer) (length vector)
  (fill-pointer vector)
  (unless (<= 0 length (%vlength (%storage vector))) (%linear nil (%op trap-index) length))
  (%vset (%state vector) 0 length)
  length)

(defun vector-push (item vector)
  (let ((index (fill-pointer vector)))
    (when (< index (%vlength (%storage vector)))
      (%store-flexibly (%state vector) index item)
      (%vset (%state vector) 0 (1+ index))
      index)))

(defun %resize (flexible length filler)
  (let* ((old (%storage flexible))
         (new (%resized-box old length (if (and (%stringp old) (eq filler 0)) #\Nul filler))))
    (%vset (%state flexible) 1 (if (%stringp old) (%list-to-string (%elements new)) new))))

(defun vector-push-extend (item vector &optional extension)
  (or (vector-push item vector)
      (let ((length (fill-pointer vector)))
        (%resize vector (+ length (or extension (max length 1))) 0)
        (vector-push item vector))))

(defun vector-pop (vector)
  (if (plusp (fill-pointer vector))
      (aref vector (decf (fill-pointer vector)))
      (%fail 'error "there is nothing left to pop" vector)))

(defun adjust-array (array dimensions &key element-type (initial-element 0) fill-pointer)
  (let ((length (car (%dimensions dimensions))))
    (cond ((%boxp array) (%resized-box array length initial-element))
          ((%flexiblep array)
           (%resize array length initial-element)
           (when (or fill-pointer (not (array-has-fill-pointer-p array)))
             (%vset (%state array) 0 (if (numberp fill-pointer) fill-pointer length)))
           array)
          (t (%trap "adjust-array is supported only for vectors" dimensions)))))
