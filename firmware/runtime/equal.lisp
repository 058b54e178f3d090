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

;;; Hashing looks at no more than this many cells and elements of a key. A tree whose parts are
;;; shared can have exponentially many paths.
(defconstant %hash-budget 256)

;;; Mixes X into the hash H. Values that are `equal` mix alike, and so do numbers that are `=`.
(defun %hash (h x)
  (let* ((x integer (%op is-integer x)))
    (if integer (%op hash h x)
      (if-symbolp x (%op hash h x)
        (let* ((h budget (%hash-within h x %hash-budget))) (kill budget) h)))))

;;; These four also give what is left of the budget.
(defun %hash-within (h x budget)
  (let* ((x integer (%op is-integer x)))
    (if integer (values (%op hash h x) budget)
      (if-atom x
        (if-symbolp x (values (%op hash h x) budget) (%hash-atom h x budget))
        (if-zerop budget (progn (kill x) (values h budget)) (%hash-cell h x (1- budget)))))))

(defun %hash-cell (h cell budget)
  (let* ((cell endless (%op forever2 cell)))
    (if endless (%hash-within h (car cell) budget)
      (dlet* (((head . tail) cell))
        (let* ((h budget (%hash-within (1+ h) head budget)))
          (%hash-within h tail budget))))))

(defun %hash-atom (h x budget)
  (declare (%free))
  (let* ((x type (%op type2 x)) (x float (%op is-float x)))
    (cond ((%has-contents type)
           (let* ((length x (vlength (%op as-vector x))))
             (%hash-elements (+ h length) x 0 (1- length) budget)))
          ((and float (= x (fix x))) (%hash-within h (fix x) budget))
          (t (values (%op hash h x) budget)))))

;;; From both ends inward, since long strings often share one end.
(defun %hash-elements (h vector low high budget)
  (declare (%free))
  (if (or (> low high) (zerop budget)) (values h budget)
    (let* ((front (oddp budget))
           (element vector (vref vector (if front low high)))
           (h budget (%hash-within h element (1- budget))))
      (if front
          (%hash-elements h vector (1+ low) high budget)
          (%hash-elements h vector low (1- high) budget)))))

;;; The hash for `eq` and `eql`: it does not look inside an object, unless that is a big integer.
(defun %hash-identity (h x)
  (let* ((x big (%op is-bignum x)))
    (if big (%hash h x) (%op hash h x))))

(defun equal-hash (x) (%hash 0 x))
(defun eql-hash (x) (%hash-identity 0 x))
