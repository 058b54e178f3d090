;;; Makes vectors: the first 60 rows of Pascal's triangle, each a new vector, and the powers of a
;;; matrix of two rows and two columns, each a new vector of four.

(defconstant +modulus+ 1000003)

;;; Sets elements 1 to I of NEW to the sums of their two neighbours in OLD.
(defun add-neighbours (new old i)
  (if-zerop i (progn (kill i) (kill old) new)
    (let* ((i right (dup i)) (i place (dup i)) (i left (dup (1- i)))
           (a old (vref old left)) (b old (vref old right)))
      (add-neighbours (vset new place (mod (+ a b) +modulus+)) old i))))

(defun pascal (row remaining)
  (if-zerop remaining (progn (kill remaining) row)
    (let* ((length row (vlength row)) (length last (dup length)))
      (pascal (add-neighbours (make-vector (1+ length) 1) row (1- last)) (1- remaining)))))

;;; Multiplies M by the matrix #(1 1 1 0), so many times.
(defun fibonacci (m remaining)
  (if-zerop remaining (progn (kill remaining) m)
    (let* ((a m (vref m 0)) (b m (vref m 1)) (c m (vref m 2)) (d m (vref m 3))
           (a a2 (dup a)) (c c2 (dup c)))
      (kill m)
      (fibonacci (vector (mod (+ a b) +modulus+) a2 (mod (+ c d) +modulus+) c2) (1- remaining)))))

(defun element (v i)
  (let* ((x v (vref v i))) (kill v) x))

(defun work ()
  (list (element (pascal (vector 1) 60) 30) (element (fibonacci (vector 1 0 0 1) 1000) 1)))

(defconstant +answer+ '(181108 369829))

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
