;;; Local functions that call each other share one environment, and no cycle is left to leak.
;;;
;;; `labels` moves the variables that its functions capture into that environment, where they are
;;; used freely. A function that escapes keeps it alive, and it is reclaimed as a unit.

;;; Gives a function that replaces the items of a list with FIRST and SECOND in turn.
(defun striper (first second)
  (labels ((odd-stripes (items)
             (if-null items items (cons first (even-stripes (cdr items)))))
           (even-stripes (items)
             (if-null items items (cons second (odd-stripes (cdr items))))))
    #'odd-stripes))

(let* ((stripe again (dup (striper 'red '(white spots)))))
  (values (funcall stripe '(1 2 3))
          (funcall again '(1 2))))
