;;; Numbers in decimal, written to a sink (see print.lisp).

(defun %put-number (sink n)
  (let* ((n float (%op is-float n)))
    (if float (%put-float sink n) (%put-integer sink n))))

(defun %put-integer (sink n)
  (declare (%free))
  (let* ((sink (if (minusp n) (%put-char sink #\-) sink)) (n big (%op is-bignum (abs n))))
    (if big
        (let* ((sign digits (%unpack n)))
          (dlet* (((first . rest) (%reverse digits)))
            (%put-groups (%put-padded sink first 1) rest)))
        (%put-padded sink n 1))))

(defun %put-groups (sink groups)
  (if-null groups (progn (kill groups) sink)
    (dlet* (((group . groups) groups))
      (%put-groups (%put-padded sink group 9) groups))))

;;; N, with zeros before it to make up WIDTH.
(defun %put-padded (sink n width)
  (declare (%free))
  (if (and (< n 10) (<= width 1)) (%put sink (+ n 48))
    (let* ((above digit (divmod n 10)))
      (%put (%put-padded sink above (1- width)) (+ digit 48)))))

;;; As in Common Lisp: 0.001 up to 9999999.0 as they are, and the rest like 1.0e7.
(defun %put-float (sink x)
  (declare (%free))
  (let* ((sink (if (>= (%op payload x) %sign-bit) (%put-char sink #\-) sink)))
    (if (zerop x) (%put-string sink "0.0")
      (let* ((digits k (%float-digits (abs x))))
        (if (<= -2 k 7)
            (%put-with-point sink digits k)
            (%put-integer (%put-char (%put-with-point sink digits 1) #\e) (1- k)))))))

;;; The point goes after K digits, and there is at least one digit on each side of it.
(defun %put-with-point (sink digits k)
  (declare (%free))
  (if (< k 1) (%put-with-point sink (cons 0 digits) (1+ k))
    (let* ((digit rest (%op carcdr? digits)) (sink (%put sink (+ (or digit 0) 48))))
      (if (> k 1)
          (%put-with-point sink rest (1- k))
          (%put-digits (%put-char sink #\.) (or rest '(0)))))))

(defun %put-digits (sink digits)
  (if-null digits (progn (kill digits) sink)
    (dlet* (((digit . digits) digits))
      (%put-digits (%put sink (+ digit 48)) digits))))
