;;; Quotients that would be ratios for a moment, the keywords of `write`, and macros on places.

(defun report (hits tries)
  (format t "~&~a of ~d:~10t~,2f ~$~%" hits tries (/ hits tries) (/ (* 100 hits) tries))
  (list (* 100.0 (/ hits tries)) (- (/ hits tries) 1.0 (/ 1 4)) (sqrt (/ tries hits))))

(print (report 3 8))
(print (list (+ (/ 6 3) 1) (* (/ 8 2) (/ 4 2) 1.5) (format nil "~v,1f ~a" (/ 8 2) 1.25e1 (/ 4 2))))

(print (funcall (read-from-string "report") 1 4))

(write '(5 (six "seven" (8)) 9 10) :base 2 :case :upcase :length 3 :level 2)
(let ((*print-escape* nil)) (write "bare") (write "quoted" :readably t))

(defmacro double-in-place (place)
  (multiple-value-bind (names forms stores writer reader) (get-setf-expansion place)
    `(let* (,@(mapcar #'list names forms) (,(first stores) (* 2 ,reader))) ,writer)))

(let ((grid (make-array '(2 2) :initial-element 1)) (corner '(1 0)))
  (incf (apply #'aref grid corner) 4)
  (print (list grid (coerce 'same 'symbol) (coerce 2.5 'real) (ignore-errors (coerce 1 'symbol)))))

(let ((row (vector 1 2 3)) (index 0) (total 5))
  (double-in-place (aref row (incf index)))
  (double-in-place total)
  (nsubstitute-if 0 #'oddp row)
  (list row index total (nsubstitute 'x 1 (list 1 2)) (nsubstitute-if-not 0 #'oddp (list 1 2))
        (logorc1 5 2) (logorc2 5 2) (symbol-name (copy-symbol 'row))))
