;;; Streams, packages and the variables of the printer and the reader.

(defmacro show (&rest forms)
  `(progn ,@(mapcar (lambda (form) `(format t "~s~%" (multiple-value-list ,form))) forms)))

(let ((outer *standard-output*))
  (show (with-output-to-string (*standard-output*) (format outer "outside~%") (format t "inside"))
        (list (streamp outer) (streamp t) (symbolp outer))))

(let ((text (make-array 0 :element-type 'character :fill-pointer 0 :adjustable t)) (place nil))
  (show (with-output-to-string (out text) (format out "a~&b") (length text))
        text
        (with-input-from-string (in "one two three" :start 4 :index place) (read in))
        place
        (with-input-from-string (in "ab") (unread-char (read-char in) in) (read-line in))))

(let* ((left (make-string-output-stream)) (both (make-broadcast-stream left left)))
  (show (format both "~a" 12) (get-output-stream-string left) (princ 1 (make-broadcast-stream))))

(defstruct (tag (:print-object (lambda (tag stream)
                                 (print-unreadable-object (tag stream :type t)
                                   (write (tag-text tag) :stream stream)))))
  text)

(show (format nil "~a ~s" (make-tag :text "x") (make-tag :text "x"))
      (ignore-errors (equalp (make-tag :text "x") (make-tag :text "X")))
      (format nil (formatter "~a-~a") 1 2)
      (map 'list #'char-code (format nil "~:c~:c" (code-char 173) #\Tab))
      (format nil "~? ~{~}" "~a" '(1) (formatter "<~a>") '(2 3))
      (let ((*read-base* 16)) (read-from-string "(ff 1/a 10.)"))
      (let ((*print-base* 16) (*print-radix* t)) (prin1-to-string '(255 face 1/16)))
      (with-standard-io-syntax (prin1-to-string '(:a "b" 1.5)))
      (mapcar (lambda (text) (handler-case (read-from-string text) (error () 'bad)))
              '(")" "(a . b c)" "(. a)" "..." "#*2" "#2(1 2 3)" "1/0" "(a")))

;; Vectors, since under rc=copy no list is shared. The cycle is cut again, or it would leak.
(let* ((shared (vector 1)) (name (make-symbol "G")) (ring (vector shared shared name name nil)))
  (setf (aref ring 4) ring)
  (show (write-to-string ring :circle t) (let ((*print-circle* t)) (princ-to-string ring)))
  (setf (aref ring 4) nil))

(defpackage :streams-test (:nicknames :streams-nickname))

(show (package-name (find-package :streams-nickname))
      (find-package "NO SUCH PACKAGE")
      (eq (symbol-package 'apple) *package*)
      (symbol-package (gensym))
      (multiple-value-list (intern "NEVER SEEN"))
      (multiple-value-list (intern "NEVER SEEN"))
      (find-symbol "STILL NEVER SEEN")
      (let ((*gensym-counter* 5)) (list (gensym) (gensym "X") *gensym-counter*)))

(values #*0110 (make-array 3 :element-type 'bit :fill-pointer 2))
