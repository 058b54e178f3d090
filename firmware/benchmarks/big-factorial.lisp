;;; Computes 1000!, which has 2,568 digits, and divides it back down to 1.

(defconstant +size+ 1000)

(defun factorial (n product)
  (if-zerop n (progn (kill n) product)
    (let* ((n factor (dup n)))
      (factorial (1- n) (* product factor)))))

;;; Divides by N, N - 1 and so on. Gives the last quotient and the sum of the remainders.
(defun divide-down (product n remainders)
  (if-zerop n (progn (kill n) (values product remainders))
    (let* ((n divisor (dup n)) (product remainder (truncate product divisor)))
      (divide-down product (1- n) (+ remainders remainder)))))

(defun work ()
  (let* ((product copy (dup (factorial +size+ 1)))
         (one remainders (divide-down product +size+ 0)))
    (list (mod copy 1009) one remainders)))

;;; By Wilson's theorem 1008! is -1 modulo the prime 1009, so 1000! * 8! is too.
(defconstant +answer+ '(782 1 0))

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
