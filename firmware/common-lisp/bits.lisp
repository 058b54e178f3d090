;;; Arrays of bits. Each bit takes a word, as any other element does.

(defun bit (array &rest subscripts) (apply #'aref array subscripts))
(defun sbit (array &rest subscripts) (apply #'aref array subscripts))
(defun (setf bit) (value array &rest subscripts) (apply #'(setf aref) value array subscripts))
(defun (setf sbit) (value array &rest subscripts) (apply #'(setf aref) value array subscripts))

;;; A bit vector is always flexible, and its storage a box.
(%definline %bits (vector) (%vref (%state vector) 1))
(%definline %read-bit (vector index) (%vref (%bits vector) index))
(%definline %write-bit (value vector index) (%store-in-box value (%bits vector) index))

(defun %read-bit-form (array first more)
  (if more `(aref ,array ,first ,@more) `(%read-bit ,array ,first)))

(defun %write-bit-form (value array first more)
  (if more `(%setf aref ,value ,array ,first ,@more) `(%write-bit ,value ,array ,first)))

(define-compiler-macro bit (array first &rest more) (%read-bit-form array first more))
(define-compiler-macro sbit (array first &rest more) (%read-bit-form array first more))

(define-compiler-macro (setf bit) (value array first &rest more)
  (%write-bit-form value array first more))

(define-compiler-macro (setf sbit) (value array first &rest more)
  (%write-bit-form value array first more))

(defun %check-bit-array (array dimensions)
  (unless (and (eq (array-element-type array) 'bit) (equal (array-dimensions array) dimensions))
    (%wrong-type array `(array bit ,dimensions))))

;;; `result` is an array to fill, t for the first operand, or nil for a new array.
(defun %combine-bits (operation left right result)
  (let* ((dimensions (array-dimensions left))
         (result (if (eq result t) left (or result (make-array dimensions :element-type 'bit)))))
    (dolist (array (list left right result)) (%check-bit-array array dimensions))
    (dotimes (index (array-total-size left) result)
      (setf (row-major-aref result index)
            (logand (%funcall operation (row-major-aref left index) (row-major-aref right index))
                    1)))))

(defmacro %bitwise (operator)
  `(%combine-bits (lambda (a b) (,operator a b)) left right result))

(defun bit-and (left right &optional result) (%bitwise logand))
(defun bit-ior (left right &optional result) (%bitwise logior))
(defun bit-xor (left right &optional result) (%bitwise logxor))
(defun bit-eqv (left right &optional result) (%bitwise logeqv))
(defun bit-nand (left right &optional result) (%bitwise lognand))
(defun bit-nor (left right &optional result) (%bitwise lognor))
(defun bit-andc1 (left right &optional result) (%bitwise logandc1))
(defun bit-andc2 (left right &optional result) (%bitwise logandc2))
(defun bit-orc1 (left right &optional result) (%bitwise logorc1))
(defun bit-orc2 (left right &optional result) (%bitwise logorc2))
(defun bit-not (array &optional result) (bit-nor array array result))
