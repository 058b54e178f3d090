;;; The primitives that take any number of arguments, as functions: what #'+ and #'list give.
;;; The compiler puts a direct call in line, so none of these calls itself.

(defun %fold (f result xs)
  (if-null xs (progn (kill f) (kill xs) result)
    (dlet* (((x . xs) xs))
      (let* ((f g (dup f))) (%fold g (funcall f result x) xs)))))

(defun + (&rest xs) (%fold (lambda (a b) (+ a b)) 0 xs))
(defun * (&rest xs) (%fold (lambda (a b) (* a b)) 1 xs))
(defun - (x &rest xs) (if-null xs (progn (kill xs) (- x)) (%fold (lambda (a b) (- a b)) x xs)))
(defun / (x &rest xs) (if-null xs (progn (kill xs) (/ x)) (%fold (lambda (a b) (/ a b)) x xs)))
(defun logand (&rest xs) (%fold (lambda (a b) (logand a b)) -1 xs))
(defun logior (&rest xs) (%fold (lambda (a b) (logior a b)) 0 xs))
(defun logxor (&rest xs) (%fold (lambda (a b) (logxor a b)) 0 xs))

(defun %min2 (a b) (let* ((first a b (l<= a b))) (if first (progn (kill b) a) (progn (kill a) b))))
(defun %max2 (a b) (let* ((first a b (l>= a b))) (if first (progn (kill b) a) (progn (kill a) b))))
(defun min (x &rest xs) (%fold #'%min2 x xs))
(defun max (x &rest xs) (%fold #'%max2 x xs))

;; Whether each number stands in the relation to the next. The relation gives back both.
(defun %ordered (relation x xs)
  (if-null xs (progn (kill relation) (kill xs) (kill (+ x)) t)
    (dlet* (((y . xs) xs))
      (let* ((relation again (dup relation)) (holds x y (funcall relation x y)))
        (kill x)
        (if holds (%ordered again y xs) (progn (kill again) (kill y) (kill xs) nil))))))

(defun < (x &rest xs) (%ordered #'l< x xs))
(defun > (x &rest xs) (%ordered #'l> x xs))
(defun <= (x &rest xs) (%ordered #'l<= x xs))
(defun >= (x &rest xs) (%ordered #'l>= x xs))
(defun = (x &rest xs) (%ordered #'l= x xs))

(defun %last-as-tail (x xs)
  (if-null xs (progn (kill xs) x)
    (dlet* (((y . xs) xs)) (cons x (%last-as-tail y xs)))))

(defun list (&rest xs) xs)
(defun list* (x &rest xs) (%last-as-tail x xs))
(defun vector (&rest xs) (list-to-vector xs))
(defun values (&rest xs) (values-list xs))
(defun funcall (f &rest xs) (apply f xs))
(defun apply (f x &rest xs) (apply f (%last-as-tail x xs)))

(defun %each-pair (f xs)
  (if-null xs (progn (kill f) xs)
    (dlet* (((a b . xs) xs))
      (let* ((f g (dup f))) (cons (funcall f a b) (%each-pair g xs))))))

(defun pair+ (a b &rest xs) (values-list (%each-pair #'+ (list* a b xs))))
(defun pair* (a b &rest xs) (values-list (%each-pair #'* (list* a b xs))))

(defun make-table (&rest xs)
  (%dlet* (((node-def pred func hash . extra) xs))
    (if-null extra (progn (kill extra) (make-table node-def pred func hash))
      (%op trap-arguments (+ 4 (length extra))))))

(defun table-call (table &rest xs)
  (let* ((node-def table (%table-node-def table))) (apply node-def table xs)))
