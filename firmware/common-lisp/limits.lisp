;;; The limits of the machine's numbers, arrays and calls.

(defconstant most-positive-fixnum 4611686018427387903)
(defconstant most-negative-fixnum -4611686018427387904)
(defconstant array-dimension-limit 4294967295)
(defconstant array-total-size-limit 4294967295)
(defconstant array-rank-limit 65)
(defconstant call-arguments-limit 256)
(defconstant lambda-parameters-limit 256)
(defconstant multiple-values-limit 256)

(defconstant lambda-list-keywords
  '(&allow-other-keys &aux &body &environment &key &optional &rest &whole))

;;; There is one format of float. A constant that is written as a double gets the warning that the
;;; program's own doubles get.

(defconstant pi 3.14159265d0)

(defconstant most-positive-short-float 3.4028235e38)
(defconstant most-negative-short-float -3.4028235e38)
(defconstant least-positive-short-float 1.4012985e-45)
(defconstant least-negative-short-float -1.4012985e-45)
(defconstant least-positive-normalized-short-float 1.1754944e-38)
(defconstant least-negative-normalized-short-float -1.1754944e-38)
(defconstant short-float-epsilon 5.960465e-8)
(defconstant short-float-negative-epsilon 2.9802326e-8)

(defconstant most-positive-single-float 3.4028235e38)
(defconstant most-negative-single-float -3.4028235e38)
(defconstant least-positive-single-float 1.4012985e-45)
(defconstant least-negative-single-float -1.4012985e-45)
(defconstant least-positive-normalized-single-float 1.1754944e-38)
(defconstant least-negative-normalized-single-float -1.1754944e-38)
(defconstant single-float-epsilon 5.960465e-8)
(defconstant single-float-negative-epsilon 2.9802326e-8)

(defconstant most-positive-double-float 3.4028235d38)
(defconstant most-negative-double-float -3.4028235d38)
(defconstant least-positive-double-float 1.4012985d-45)
(defconstant least-negative-double-float -1.4012985d-45)
(defconstant least-positive-normalized-double-float 1.1754944d-38)
(defconstant least-negative-normalized-double-float -1.1754944d-38)
(defconstant double-float-epsilon 5.960465d-8)
(defconstant double-float-negative-epsilon 2.9802326d-8)

(defconstant most-positive-long-float 3.4028235d38)
(defconstant most-negative-long-float -3.4028235d38)
(defconstant least-positive-long-float 1.4012985d-45)
(defconstant least-negative-long-float -1.4012985d-45)
(defconstant least-positive-normalized-long-float 1.1754944d-38)
(defconstant least-negative-normalized-long-float -1.1754944d-38)
(defconstant long-float-epsilon 5.960465d-8)
(defconstant long-float-negative-epsilon 2.9802326d-8)
