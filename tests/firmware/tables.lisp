;;; For tables.c: reads a modulus, then obeys commands of five integers on three tables.

;;; With a modulus of 0, keys are of many types and match by `equal`. Otherwise they are integers,
;;; and match if their remainders do.
(defconstant +modulus+ (read-integer))

(defun new-table ()
  (if (zerop +modulus+) (make-table) (make-table nil #'= (lambda (k) (mod k +modulus+)))))

(defun key (k)
  (declare (%free))
  (let* ((kind (if (zerop +modulus+) (mod k 5) 0)))
    (cond ((= kind 0) k)
          ((= kind 1) (list 'k (list k)))
          ((= kind 2) (vector k))
          ((= kind 3) (prin1-to-string k))
          (t (+ 100000000000000000000 k)))))

(defun get (tables r)
  (let* ((table tables (vref tables r))) (kill tables) table))

(defun change (table command other k x)
  (declare (%free))
  (cond ((= command 0) (table-set table (key k) (list x)))
        ((= command 1) (table-set table (key k) nil))
        ((= command 2) (let* ((value table (table-ref table (key k)))) (print value) table))
        ((= command 3) (let* ((count table (table-count table)) (keys table (table-keys table)))
                         (print (cons count keys))
                         table))
        ((= command 4) other)
        ((= command 5) (with-anchored-pointer (view) (other) (table-set view (key k) (list x))))
        ((= command 6) (table-union table other))
        ((= command 7) (table-difference table other))
        ((= command 8) (table-intersection table other))
        (t (new-table))))

(defun run (tables)
  (declare (%free))
  (let* ((command (read-integer))
         (r (read-integer)) (s (read-integer)) (k (read-integer)) (x (read-integer)))
    (and command
         (let* ((other (get tables s)) (table tables (vswap tables r nil)))
           (run (vset tables r (change table command other k x)))))))

(run (make-vector 3 (new-table)))
