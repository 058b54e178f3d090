;;; Raises x + y + z + 1 to the 15th power, by squaring, as a sparse polynomial in three variables.

(defconstant +power+ 15)

;;; A polynomial is a list of terms, (monomial . coefficient), in falling order. A monomial holds
;;; the three exponents in a byte each, so multiplying monomials is adding them.
(defconstant +base+ '((#x10000 . 1) (#x100 . 1) (1 . 1) (0 . 1)))

;;; SUM + FACTOR * MONOMIAL * TERMS, after the terms of DONE, which is reversed.
(defun add-multiple (sum terms monomial factor done)
  (if-null terms (progn (kill terms) (kill monomial) (kill factor) (revappend done sum))
    (dlet* ((((m . c) . terms) terms))
      (let* ((monomial shift (dup monomial)) (factor scale (dup factor))
             (sum done (add-term sum (+ m shift) (* c scale) done)))
        (add-multiple sum terms monomial factor done)))))

;;; Moves terms from SUM to DONE as far as MONOMIAL's place, and adds the term there.
(defun add-term (sum monomial coefficient done)
  (if-null sum (values sum (cons (cons monomial coefficient) done))
    (dlet* ((((m . c) . sum) sum))
      (let* ((before m monomial (l> m monomial)))
        (if before (add-term sum monomial coefficient (cons (cons m c) done))
          (let* ((same m monomial (l= m monomial)))
            (if same
                (progn (kill m) (values sum (cons (cons monomial (+ c coefficient)) done)))
                (values (cons (cons m c) sum) (cons (cons monomial coefficient) done)))))))))

;;; SUM + A * B.
(defun multiply (a b sum)
  (if-null a (progn (kill a) (kill b) sum)
    (dlet* ((((monomial . coefficient) . a) a))
      (let* ((b row (dup b)))
        (multiply a b (add-multiple sum row monomial coefficient nil))))))

(defun power (base n)
  (let* ((last n one (l= n 1)))
    (kill one)
    (if last (progn (kill n) base)
      (if-oddp n
        (let* ((base factor (dup base)))
          (multiply factor (power base (1- n)) nil))
        (let* ((root again (dup (power base (ash n -1)))))
          (multiply root again nil))))))

;;; The number of terms, the largest coefficient and the sum of them all.
(defun summary (terms count largest total)
  (if-null terms (progn (kill terms) (list count largest total))
    (dlet* ((((_ . coefficient) . terms) terms))
      (let* ((coefficient copy (dup coefficient)))
        (summary terms (1+ count) (max largest coefficient) (+ total copy))))))

(defun work () (summary (power +base+ +power+) 0 0 0))

;;; The sum is the value where x, y and z are 1, which is 4^15.
(defconstant +answer+ '(816 15765750 1073741824))

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
