;;; Exits that leave a function: catch and throw, and what is built on them.

;;; What a throw has to pass, innermost first: (nil tag mark depth) for a catch, and
;;; (function . argument) for a special binding or an `unwind-protect`, whose call undoes it.
(defvar %undo nil)

(%definline %push-undo (function argument) (setq %undo (cons (cons function argument) %undo)))

(%definline %pop-undo ()
  (let* ((undo %undo) (entry (car undo)))
    (setq %undo (cdr undo))
    (cdr entry)))

(defun %enter-catch (tag thunk depth mark)
  (%push-undo nil (list tag mark depth))
  (let ((values (multiple-value-list (%funcall thunk))))
    (%pop-undo)
    values))

;;; Gives the thunk's values, or those thrown to the tag, as a list.
(%definline %catch (tag thunk)
  (%if-expanding (%host-catch tag (lambda () (multiple-value-list (%funcall thunk))))
                 (%linear 1 (%call-marked) tag thunk #'%enter-catch)))

(defun %catching-p (tag undo)
  (and undo
       (or (and (null (caar undo)) (eq (cadar undo) tag)) (%catching-p tag (cdr undo)))))

(defun %throw (tag values)
  (%if-expanding
   (%host-throw tag values)
   (if (%catching-p tag %undo)
       (%unwind-to tag values)
       (%fail 'control-error "throw to a tag that nothing catches, or to a block that has ended"
              tag))))

(defun %unwind-to (tag values)
  (let* ((undo %undo) (function (caar undo)) (argument (cdar undo)))
    (setq %undo (cdr undo))
    (cond (function (%funcall function argument) (%unwind-to tag values))
          ((eq (first argument) tag)
           (%linear 0 (%resume) values (second argument) (third argument))
           (%linear nil (%op trap-illegal) nil))
          (t (%unwind-to tag values)))))

(defmacro catch (tag &body body) `(values-list (%catch ,tag (lambda () (progn ,@body)))))
(defmacro throw (tag form) `(%throw ,tag (multiple-value-list ,form)))

(%definline %new-tag () (%as-box (%gather)))

;;; For a block that a closure returns from. The body takes the tag.
(defun %catch-return (body)
  (let ((tag (%new-tag)))
    (values-list (%catch tag (lambda () (%funcall body tag))))))

;;; For a tagbody that a closure goes to. The body takes the tag and where to resume, and a `go`
;;; throws that.
(defun %catch-go (body)
  (labels ((run (tag resume)
             (let ((next (car (%catch tag (lambda () (%funcall body tag resume))))))
               (and next (run tag next)))))
    (run (%new-tag) nil)))

(defun %protect (thunk cleanup)
  (%if-expanding (values-list (%host-protect (lambda () (multiple-value-list (%funcall thunk)))
                                             cleanup))
                 (progn (%push-undo cleanup nil)
                        (multiple-value-prog1 (%funcall thunk)
                          (%pop-undo)
                          (%funcall cleanup nil)))))

(defmacro unwind-protect (form &body cleanup)
  `(%protect (lambda () ,form) (lambda (,(%host-gensym)) ,@cleanup)))
