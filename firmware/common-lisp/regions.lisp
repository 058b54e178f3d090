;;; Rondo's own: the regions of a run that are measured (docs/measuring.md).

(%definline begin-region () (%linear 0 (begin-region)) nil)
(%definline end-region () (%linear 0 (end-region)) nil)

(%definline enter-region (name) (%linear 0 (enter-region) name) nil)
(%definline leave-region (name) (%linear 0 (leave-region) name) nil)

(defmacro with-region (name &body body)
  (let ((region (%host-gensym)))
    `(let ((,region ,name))
       (enter-region ,region)
       (unwind-protect (progn ,@body) (leave-region ,region)))))
