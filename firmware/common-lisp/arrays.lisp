;;; Arrays. A simple vector is a box, and a string is the machine's own, which never changes. Any
;;; other array is a wrapper: an immutable vector that begins with its kind.
;;;
;;;   #(%array dimensions rows [element-type adjustable])
;;;       Rows are boxes of boxes, so that the machine checks every index. A simple array of any
;;;       elements leaves out the last two, since a longer wrapper is dearer to read.
;;;   #(%flexible state element-type adjustable)
;;;       The state is a box: length, storage, whether it has a fill pointer.
;;;
;;; The element type is t, bit or character. An array is simple unless it is adjustable.

(%definline %wraps (x kind) (and (%wrapperp x) (eq (%vref x 0) kind)))

(%definline %flexiblep (x)
  (%if-expanding (%wraps x '%flexible) (%if-reached %make-flexible (%wraps x '%flexible) nil)))

(%definline %state (flexible) (%vref flexible 1))

;;; While macros are expanded: whether one has made a flexible vector.
(defvar %macros-have-flexibles nil)

(defun %make-flexible (length storage has-fill-pointer element-type adjustable)
  (%if-expanding (setq %macros-have-flexibles t) nil)
  (%gather '%flexible (%as-box (%gather length storage has-fill-pointer)) element-type adjustable))

;;; A string that can be changed, or a bit vector.
(defun %simple-flexible (storage element-type)
  (%make-flexible (%vlength storage) storage nil element-type nil))

(%definline %storage (vector) (if (%flexiblep vector) (%vref (%state vector) 1) vector))

(%definline %vector-length (vector)
  (cond ((%flexiblep vector) (%vref (%state vector) 0))
        ((%wrapperp vector) (%linear nil (%op trap-type) vector))
        (t (%vlength vector))))

(defun simple-vector-p (x) (and (%boxp x) (not (%structurep x))))
(defun vectorp (x) (or (%stringp x) (simple-vector-p x) (%flexiblep x)))
(defun arrayp (x) (or (vectorp x) (%wraps x '%array)))
(defun bit-vector-p (x) (and (%flexiblep x) (eq (%vref x 2) 'bit)))
(defun simple-bit-vector-p (x) (and (bit-vector-p x) (not (%vref x 3))))
(defun %checked-array (x) (if (arrayp x) x (%wrong-type x 'array)))

(defun %box-to-list (box count list)
  (if (plusp count) (%box-to-list box (1- count) (cons (%vref box (1- count)) list)) list))

(defun %list-to-box (list)
  (labels ((fill (box index list)
             (cond (list (%vset box index (car list)) (fill box (1+ index) (cdr list)))
                   (t box))))
    (fill (%new-box (%list-length list 0) 0) 0 list)))

(%definline %new-box (length filler) (%as-box (%make-vector length filler)))

;;; Copies the elements of a box or a string, from `start` up to `end`, into a box at `index`.
(defun %copy-elements (target index source start end)
  (cond ((< start end)
         (%vset target index (%vref source start))
         (%copy-elements target (1+ index) source (1+ start) end))
        (t target)))

(defun %resized-box (box length filler)
  (%copy-elements (%new-box length filler) 0 box 0 (min length (%vlength box))))

;;; The box must be new, and hold only characters: it becomes the string.
(%definline %box-to-string (box)
  (%if-expanding (%list-to-string (%elements box)) (%linear 1 (%op as-string) box)))

(%definline %checked-character (x) (if (characterp x) x (%linear nil (%op trap-type) x)))

(defun %checked-string (box)
  (dotimes (index (%vlength box) (%box-to-string box)) (%checked-character (%vref box index))))

;;; A simple vector of that element type, from a new box that is fit for it.
(%definline %typed-vector (element-type box)
  (cond ((eq element-type t) box)
        ((eq element-type 'bit) (%if-expanding (%bit-vector box) (%unforeseen-bit-vector box)))
        (t (%new-string (%box-to-string box)))))

;;; For a function that learns only as it runs that it is to make a bit vector. Every access to a
;;; vector is dearer in a program that can make one, so the program must show some sign of them.
;;; This is expanded when it is first reached, which is after the whole program.
(defun %unforeseen-bit-vector (box)
  (macrolet ((choice ()
               (if (intersection '(bit bit-vector simple-bit-vector) (%host-quoted :standard))
                   '(%bit-vector box)
                   '(%if-reached %make-flexible
                                 (%bit-vector box)
                                 (%refuse "a bit vector in a program that never names one"
                                          "write #* or 'bit-vector anywhere in it")))))
    (choice)))

(defun %bit-vector (box)
  (dotimes (index (%vlength box) (%simple-flexible box 'bit))
    (unless (%bitp (%vref box index)) (%wrong-type (%vref box index) 'bit))))

(defun vector (&rest items) (%list-to-box items))
(define-compiler-macro vector (&rest items)
  (and (< (%list-length items 0) 17) `(%as-box (%gather ,@items))))

;;; The boxes of a constant. See tools/compiler/common-lisp/constant.c.
(defun %thaw (datum)
  (cond ((consp datum) (cons (%thaw (car datum)) (%thaw (cdr datum))))
        ((not (%wrapperp datum)) datum)
        ((null (%vref datum 0)) (%list-to-box (%thaw (%vref datum 1))))
        ((eq (%vref datum 0) :ratio) (%if-reached %makes-ratios (%thaw-ratio (%vref datum 1)) nil))
        ((eq (%vref datum 0) :bit)
         (%if-reached %make-flexible (%bit-vector (%list-to-box (%vref datum 1))) nil))
        (t (let ((contents (%thaw (%vref datum 1))))
             (%simple-array (loop repeat (%vref datum 0)
                                  for level = contents then (car level)
                                  collect (list-length level))
                            0
                            :initial-contents contents)))))

;;; Making them.

(defun %filled-rows (dimensions item)
  (let ((box (%new-box (if dimensions (car dimensions) 1) item)))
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

;;; What the machine cannot do with an array is refused by the name of its keyword.
(defun %check-array-options (initial-element initial-contents displaced-to offset)
  (when (or displaced-to offset)
    (%refuse "`:displaced-to`" "an array here cannot share the elements of another"))
  (unless (or (eq initial-element '%missing) (eq initial-contents '%missing))
    (%fail 'error "an array cannot have both :initial-element and :initial-contents"
           initial-element)))

(defun %wrapped (dimensions rows element-type adjustable)
  (if (and (eq element-type t) (not adjustable))
      (%gather '%array dimensions rows)
      (%gather '%array dimensions rows element-type adjustable)))

(%definline %described-p (wrapper) (> (%vlength wrapper) 3))

(%definline %dimensions (dimensions) (if (listp dimensions) dimensions (list dimensions)))
(%definline %one-dimension-p (dimensions) (and dimensions (null (cdr dimensions))))

;;; What an element is until it is given a value.
(defun %blank (type)
  (cond ((eq (upgraded-array-element-type type) 'character) #\Nul)
        ((%float-type-p (%type-head (%expanded-type type))) 0.0)
        (t 0)))

(%definline %initial-rows (dimensions blank initial-element initial-contents)
  (if (eq initial-contents '%missing)
      (%filled-rows dimensions (if (eq initial-element '%missing) blank initial-element))
      (%rows-of dimensions initial-contents)))

(%definline %simple-array (dimensions blank &key element-type (initial-element '%missing)
                                      (initial-contents '%missing))
  (let* ((dimensions (%dimensions dimensions))
         (rows (%initial-rows dimensions blank initial-element initial-contents)))
    (if (%one-dimension-p dimensions) rows (%wrapped dimensions rows t nil))))

(defun %checked-fill-pointer (fill-pointer size)
  (cond ((%member fill-pointer '(nil t)) size)
        ((and (%fixnump fill-pointer) (<= 0 fill-pointer size)) fill-pointer)
        (t (%wrong-type fill-pointer `(integer 0 ,size)))))

(defun %array-of-rows (dimensions rows element-type fill-pointer adjustable)
  (let ((adjustable (and (or adjustable fill-pointer) t)))
    (cond ((not (%one-dimension-p dimensions))
           (when fill-pointer (%fail 'error "only a vector can have a fill pointer" dimensions))
           (%wrapped dimensions rows element-type adjustable))
          ((and (eq element-type t) (not adjustable)) rows)
          (t (%make-flexible (%checked-fill-pointer fill-pointer (%vlength rows))
                             (if (eq element-type 'character) (%checked-string rows) rows)
                             (and fill-pointer t) element-type adjustable)))))

(defun %any-array (dimensions upgraded blank
                   &key element-type (initial-element '%missing) (initial-contents '%missing)
                        fill-pointer adjustable displaced-to displaced-index-offset)
  (%check-array-options initial-element initial-contents displaced-to displaced-index-offset)
  (let ((dimensions (%dimensions dimensions)))
    (%array-of-rows dimensions (%initial-rows dimensions blank initial-element initial-contents)
                    upgraded fill-pointer adjustable)))

(defun make-array (dimensions &rest keys)
  (let ((type (getf keys :element-type t)))
    (apply #'%any-array dimensions (upgraded-array-element-type type) (%blank type) keys)))

(defun %keys-among-p (keys keywords)
  (or (null keys)
      (and (cdr keys) (%member (car keys) keywords) (%keys-among-p (cddr keys) keywords))))

;;; A program that makes no flexible vector never has to test for one.
(define-compiler-macro make-array (dimensions &rest keys)
  (and (%keys-among-p keys '(:element-type :initial-element :initial-contents :fill-pointer
                             :adjustable))
       (%constant-form-p (getf keys :element-type t))
       (let* ((type (%constant-value (getf keys :element-type t)))
              (upgraded (upgraded-array-element-type type)))
         (if (and (eq upgraded t)
                  (or (%keys-among-p keys '(:element-type :initial-element))
                      (%keys-among-p keys '(:element-type :initial-contents))))
             `(%simple-array ,dimensions ,(%blank type) ,@keys)
             `(%any-array ,dimensions ',upgraded ,(%blank type) ,@keys)))))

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

;;; The storage is taken out for the change, so that a string is unshared and need not be copied. If
;;; an error can be handled, it must come before that, while the vector is whole.
(defun %store-flexibly (state index value)
  (%if-reached %catches-traps (%check-store (%vref state 1) index value) nil)
  (%if-expanding (%store-in-macro state index value)
                 (let ((storage (%linear 2 (vswap) state 1 nil)))
                   (when (%stringp storage) (%checked-character value))
                   (%vset state 1 (%linear 1 (vset) storage index value)))))

(defun %store-in-macro (state index value)
  (let* ((storage (%vref state 1))
         (box (if (%stringp storage) (%resized-box storage (%vlength storage) 0) storage)))
    (%vset box index value)
    (when (%stringp storage) (%vset state 1 (%box-to-string box)))))

(defun %check-store (storage index value)
  (%vref storage index)
  (when (%stringp storage) (%checked-character value)))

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

;;; The array. Only for a program that could handle the error is its rank checked.
(%definline %of-rank (array rank) (%if-reached %catches-traps (%checked-rank array rank) array))

(defun %checked-rank (array rank)
  (if (= (array-rank array) rank)
      array
      (%fail 'simple-error "the number of subscripts is not the array's rank" rank)))

(defun %row-form (array subscripts)
  (%fold-form '%vref `(%vref (%of-rank ,array ,(list-length subscripts)) 2) (butlast subscripts)))

(define-compiler-macro aref (array first &rest more)
  (if more
      `(%vref ,(%row-form array (cons first more)) ,@(last more))
      `(%element (%of-rank ,array 1) ,first)))

(define-compiler-macro (setf aref) (value array first &rest more)
  (if more
      `(%store-in-box ,value ,(%row-form array (cons first more)) ,@(last more))
      `(%store-element ,value (%of-rank ,array 1) ,first)))

(%definline svref (vector index) (%vref vector index))
(%definline (setf svref) (value vector index) (%store-in-box value vector index))
(defun array-dimensions (array)
  (if (%wraps array '%array)
      (%vref array 1)
      (list (%vlength (%storage (%checked-array array))))))

(defun array-dimension (array axis) (elt (array-dimensions array) axis))
(defun array-rank (array) (list-length (array-dimensions array)))
(defun array-total-size (array) (reduce #'* (array-dimensions array)))

(defun array-in-bounds-p (array &rest subscripts)
  (unless (= (list-length subscripts) (array-rank array)) (%linear nil (%op trap-index) subscripts))
  (every (lambda (index limit) (< -1 index limit)) subscripts (array-dimensions array)))

(defun array-row-major-index (array &rest subscripts)
  (unless (apply #'array-in-bounds-p array subscripts) (%linear nil (%op trap-index) subscripts))
  (let ((total 0))
    (mapc (lambda (index limit) (setq total (+ (* total limit) index))) subscripts
          (array-dimensions array))
    total))

;;; The vector that holds an element, and its index there.
(defun %locate-row-major (array index)
  (if (%wraps array '%array)
      (let ((subscripts nil) (rest index))
        (dolist (limit (%reverse (%vref array 1)))
          (push (mod rest (max limit 1)) subscripts)
          (setq rest (floor rest (max limit 1))))
        (if (zerop rest) (%locate array subscripts) (%linear nil (%op trap-index) index)))
      (values array index)))

(defun row-major-aref (array index)
  (multiple-value-bind (vector index) (%locate-row-major array index) (%element vector index)))

(defun (setf row-major-aref) (value array index)
  (multiple-value-bind (vector index) (%locate-row-major array index)
    (%store-element value vector index)))

(defun array-element-type (array)
  (cond ((%stringp array) 'character)
        ((%flexiblep array) (%vref array 2))
        ((%boxp (%checked-array array)) t)
        ((%described-p array) (%vref array 3))
        (t t)))

(defun array-displacement (array) (%checked-array array) (values nil 0))
