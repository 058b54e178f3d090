;;; sbcl --script oracle.lisp FILE...
;;; Writes to FILE.expected what `rondo run --auto FILE` must print: the program's own output, then the
;;; values of its last form. Each file has a package to itself.

(setf *print-pretty* nil *print-case* :downcase sb-ext:*evaluator-mode* :interpret)

(defun run-forms (path)
  (with-open-file (source path :external-format :utf-8)
    (loop with values = nil
          for form = (read source nil source)
          until (eq form source)
          do (setf values (multiple-value-list (eval form)))
          finally (return values))))

(dolist (path (rest sb-ext:*posix-argv*))
  (with-open-file (*standard-output* (format nil "~a.expected" path)
                                     :direction :output :if-exists :supersede :external-format :utf-8)
    (let ((*package* (make-package (gensym) :use '(:common-lisp))))
      (handler-bind ((warning #'muffle-warning))
        (format t "~@[~&~{~s~%~}~]" (run-forms path))))))
