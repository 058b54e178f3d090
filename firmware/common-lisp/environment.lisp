;;; What a program can ask about the system that it runs on, and the calendar.

(defvar *load-verbose* nil)
(defvar *load-print* nil)
(defvar *compile-verbose* nil)
(defvar *compile-print* nil)

(defun lisp-implementation-version () nil)
(defun machine-type () "Rondo")
(defun machine-version () nil)
(defun machine-instance () nil)
(defun software-type () nil)
(defun software-version () nil)
(defun short-site-name () nil)
(defun long-site-name () nil)

;;; The machine has none of these.
(defun pathnamep (x) nil)
(defun readtablep (x) nil)
(defun interactive-stream-p (stream) nil)

(defmacro shadowing-import (&rest arguments) t)

;;; The time zone is Greenwich's. Years are counted from March, so that a leap day ends one.

(defun %days-before-march (year)
  (+ (* 365 year) (floor year 4) (- (floor year 100)) (floor year 400)))

(%definline %days-before-month (month) (values (floor (+ (* 153 month) 2) 5)))

;;; The first of January 1900, a Monday, in days from the first of March of the year 0.
(defconstant %epoch 693901)

(defun encode-universal-time (second minute hour date month year &optional zone)
  (when (< year 100) (%refuse "a year of two digits" "the machine does not know the present year"))
  (multiple-value-bind (carry month) (floor (- month 3) 12)
    (let ((days (+ (%days-before-march (+ year carry)) (%days-before-month month) date -1)))
      (+ second (* 60 (+ minute (* 60 (+ hour (or zone 0) (* 24 (- days %epoch))))))))))

(defun decode-universal-time (time &optional zone)
  (multiple-value-bind (days seconds) (floor (- time (* 3600 (or zone 0))) 86400)
    (let* ((day (+ days %epoch))
           (year (do ((year (floor day 365) (1- year))) ((<= (%days-before-march year) day) year)))
           (day (- day (%days-before-march year)))
           (month (floor (+ (* 5 day) 2) 153)))
      (values (mod seconds 60) (mod (floor seconds 60) 60) (floor seconds 3600)
              (1+ (- day (%days-before-month month))) (1+ (mod (+ month 2) 12))
              (if (< month 10) year (1+ year)) (mod days 7) nil (or zone 0)))))
