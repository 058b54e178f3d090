;;; Structural equality, and a hash that agrees with it. Vectors and strings are values, so they
;;; compare by content; tables, closures and mutable arrays compare by identity.

(defun equal (a b)
  (declare (%free))
  (let* ((same a b (leq a b)))
    (or same
        (if-atom a (if-symbolp a nil (%equal-atoms a b))
          (if-atom b nil (%equal-cells a b))))))

;;; A `forever` cell equals only another, so the walk always ends.
(defun %equal-cells (a b)
  (declare (%free))
  (let* ((a a-endless (%op forever2 a)) (b b-endless (%op forever2 b)))
    (cond (a-endless (and b-endless (equal (car a) (car b))))
          (b-endless nil)
          (t (dlet* (((a-head . a) a) ((b-head . b) b))
               (and (equal a-head b-head) (equal a b)))))))

;;; Whether TYPE, a number from `type2`, is that of a vector, a string or a big integer.
(defun %has-contents (type)
  (declare (%free))
  (and (>= type 9) (or (<= type 10) (= type 12))))

(defun %equal-atoms (a b)
  (declare (%free))
  (let* ((a a-type (%op type2 a)) (b b-type (%op type2 b)))
    (and (%has-contents a-type)
         (= a-type b-type)
         (let* ((a-length a (vlength (%op as-vector a))) (b-length b (vlength (%op as-vector b))))
           (and (= a-length b-length) (%equal-elements a b (1- a-length)))))))

(defun %equal-elements (a b index)
  (declare (%free))
  (or (minusp index)
      (let* ((x a (vref a index)) (y b (vref b index)))
        (and (equal x y) (%equal-elements a b (1- index))))))

;;; Mixes X into the hash H. Values that are `equal` mix alike, and so do numbers that are `=`.
(defun %hash (h x)
  (if-atom x
    (let* ((x integer (%op is-integer x)))
      (if integer (%op hash h x)
        (if-symbolp x (%op hash h x) (%hash-atom h x))))
    (%hash-cell h x)))

(defun %hash-cell (h cell)
  (let* ((cell endless (%op forever2 cell)))
    (if endless (%hash h (car cell))
      (dlet* (((head . tail) cell))
        (%hash (%hash (1+ h) head) tail)))))

(defun %hash-atom (h x)
  (declare (%free))
  (let* ((x type (%op type2 x)) (x float (%op is-float x)))
    (cond ((%has-contents type)
           (let* ((length x (vlength (%op as-vector x))))
             (%hash-elements h x (1- length))))
          ((and float (= x (fix x))) (%hash h (fix x)))
          (t (%op hash h x)))))

(defun %hash-elements (h vector index)
  (declare (%free))
  (if (minusp index) h
    (let* ((element vector (vref vector index)))
      (%hash-elements (%hash h element) vector (1- index)))))

;;; The hash for `eq` and `eql`: it does not look inside an object, unless that is a big integer.
(defun %hash-identity (h x)
  (let* ((x big (%op is-bignum x)))
    (if big (%hash h x) (%op hash h x))))
