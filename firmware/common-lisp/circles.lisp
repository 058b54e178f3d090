;;; *print-circle*: an object that is met twice is printed once, with a label.

;;; Only a program that uses the variable reaches this, and pays for the labels.
(defun %prints-circles () nil)
(defvar *print-circle* (%prints-circles))

;;; While an object is printed, a table from each of its parts to nil if it is met once, to t if it
;;; still needs its label, and then to its label.
(defvar %labels nil)
(defvar %label-count 0)

(%definline %label-of (x) (and %labels (values (gethash x %labels))))

(defun %note-parts (x)
  (cond ((not (or (consp x) (arrayp x) (%structurep x) (and (symbolp x) (%uninternedp x)))))
        ((nth-value 1 (gethash x %labels)) (setf (gethash x %labels) t))
        (t (setf (gethash x %labels) nil)
           (cond ((consp x) (%note-parts (car x)) (%note-parts (cdr x)))
                 ((%structurep x) (dolist (slot (cdr (%elements x))) (%note-parts slot)))
                 ((arrayp x)
                  (dotimes (index (if (vectorp x) (length x) (array-total-size x)))
                    (%note-parts (row-major-aref x index))))))))

(defun %emit-with-labels (sink x escape)
  (if (and *print-circle* (not %labels))
      (let ((%labels (%new-table 'eq)) (%label-count 0))
        (%note-parts x)
        (%emit-nested sink x escape 0))
      (%emit-nested sink x escape 0)))

(defun %emit-labelled (sink x escape level)
  (let ((label (%label-of x)))
    (flet ((marked (number mark) (%emit (%emit-number (%emit sink #\#) number) mark)))
      (cond ((null label) (%emit-bare sink x escape level))
            ((numberp label) (marked label #\#))
            (t (%emit-bare (marked (setf (gethash x %labels) (incf %label-count)) #\=)
                           x escape level))))))
