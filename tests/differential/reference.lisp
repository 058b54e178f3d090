;;; sbcl --script reference.lisp
;;; Reads programs from standard input, each followed by :end. Answers each with a line that says how
;;; it ended and how many bytes follow, and then with what `rondo run` must print.

(load (merge-pathnames "linear.lisp" *load-truename*))
(in-package :linear)

(cl:defun read-program ()
  (loop for form = (read *standard-input* nil :none)
        when (eq form :none) do (sb-ext:exit :abort t)
        until (eq form :end)
        collect form))

;;; The interpreter would expand a macro each time that it came to it.
(cl:defun run-program (forms)
  (let ((*allowance* 25000) (results '()))
    (catch 'too-long
      (handler-case
          (dolist (form forms)
            (setf results (multiple-value-list (eval (sb-walker:macroexpand-all form)))))
        ((or cell-error program-error) (condition)
          (format t "~a" condition)
          (return-from run-program :refused))
        (error () (return-from run-program :trapped)))
      (format t "~@[~&~{~s~%~}~]" (spend-on results))
      :halted)))

(cl:defun serve ()
  (setf *print-pretty* nil *print-case* :downcase sb-ext:*evaluator-mode* :interpret)
  (loop (let ((text (make-string-output-stream)) (forms (read-program)))
          (let ((ending (let ((*standard-output* text)) (run-program forms)))
                (printed (get-output-stream-string text)))
            (format t "~a ~d~%~a" ending (length printed) printed)
            (finish-output)))))

(serve)
