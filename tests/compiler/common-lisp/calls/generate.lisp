;;; sbcl --script generate.lisp ROOT/ COUNT
;;; Writes programs calls-N.lisp, with COUNT seeded calls for each function of each signature. A
;;; call that is an error in SBCL is left out. It fails if a standard function of the library under
;;; ROOT has no signature, if a keyword has no values, or if a signature gives no valid call.

(require :sb-introspect)

(setf *print-pretty* nil *print-case* :downcase sb-ext:*evaluator-mode* :interpret
      sb-ext:*default-external-format* :utf-8 *random-state* (sb-ext:seed-random-state 1))

(defparameter *root* (second sb-ext:*posix-argv*))
(defparameter *count* (parse-integer (third sb-ext:*posix-argv*)))
(defparameter *calls-in-a-program* 300)
(defparameter *attempts* 400)

(defun beside (name) (merge-pathnames name *load-truename*))

(defun forms-of (name)
  (with-open-file (source (beside name))
    (loop for form = (read source nil) while form collect form)))

(defun lines-of (path)
  (with-open-file (source path)
    (loop for line = (read-line source nil) while line collect line)))

(defparameter *kinds* (forms-of "arguments.lisp"))
(defparameter *signatures* (forms-of "signatures.lisp"))
(load (beside "prelude.lisp"))

(defun pick (list) (nth (random (length list)) list))

(defun argument (kind)
  "A form for the kind. The operands of a call may be kinds too."
  (cond ((assoc kind *kinds*) (argument (pick (cdr (assoc kind *kinds*)))))
        ((and (consp kind) (member (car kind) '(list copy-seq remove-duplicates
                                                make-string-input-stream)))
         (cons (car kind) (loop for operand in (cdr kind)
                                collect (if (keywordp operand) operand (argument operand)))))
        (t kind)))

;;; Keywords.

(defparameter *bounds* '((:start :end 0) (:start1 :end1 0) (:start2 :end2 1))
  "Each pair of bounds, and which of the call's sequences it is for.")

(defparameter *keywords-left-out*
  '(:displaced-index-offset :pprint-dispatch :allow-other-keys
    :hash-function :weakness :synchronized :suppress-errors)
  "Two that need what is refused, one that any call may get, and those that only SBCL has.")

(defun keywords-of (function)
  (loop for parameter in (cdr (member '&key (sb-introspect:function-lambda-list function)))
        for name = (if (consp parameter) (car parameter) parameter)
        for keyword = (if (consp name) (car name) (intern (string name) "KEYWORD"))
        until (member parameter lambda-list-keywords)
        unless (member keyword *keywords-left-out*) collect keyword))

(defun sequence-lengths (kinds arguments)
  (loop for kind in kinds
        for form in arguments
        when (member kind '(sequence new-sequence vector new-vector general-vector string new-string
                            name long-list digits source))
          collect (length (if (eq kind 'name) (string (eval form)) (eval form)))))

(defun bound-arguments (keywords lengths)
  (loop for (start-keyword end-keyword position) in *bounds*
        for length = (nth position lengths)
        when (and (member start-keyword keywords) (zerop (random 2)))
          append (let* ((end (random (1+ length))) (start (random (1+ end))))
                   (pick `(((,start-keyword ,start)) ((,end-keyword ,end))
                           ((,start-keyword ,start) (,end-keyword ,(pick (list end end nil)))))))))

(defun keyword-argument (keyword traits)
  (cond ((find keyword *bounds* :test #'member) nil)
        ((not (assoc keyword *kinds*)) (error "arguments.lisp has no values for ~s" keyword))
        ((not (member :plain traits)) (list keyword (argument keyword)))
        ((eq keyword :test) (list keyword (argument 'equivalence)))
        ((eq keyword :test-not) `(,keyword (complement ,(argument 'equivalence))))
        ((eq keyword :key) (list keyword (pick '(nil #'identity))))
        (t (list keyword (argument keyword)))))

(defun keyword-arguments (function traits lengths)
  (let* ((keywords (remove (pick '(:test :test-not :test-not)) (keywords-of function)))
         (pairs (append (loop for keyword in keywords
                              for pair = (keyword-argument keyword traits)
                              when (and pair (zerop (random 3))) collect pair)
                        (bound-arguments keywords lengths))))
    (append (loop for (nil . pair) in (sort (mapcar (lambda (pair) (cons (random 1.0) pair)) pairs)
                                            #'< :key #'car)
                  append pair)
            (and keywords (zerop (random 12)) '(:other 1 :allow-other-keys t)))))

;;; Calls.

(defun call-form (function arguments)
  "The compiler treats constant arguments, computed ones and a function's value in three ways."
  (flet ((note (form) (if (keywordp form) form `(noted ,form))))
    (ecase (random 3)
      (0 `(,function ,@(mapcar (lambda (form) (if (constantp form) form (note form))) arguments)))
      (1 `(,function ,@(mapcar #'note arguments)))
      (2 `(apply #',function (list ,@(mapcar #'note arguments)))))))

(defun random-call (function traits parameters)
  (let* ((optional (member '&optional parameters))
         (kinds (append (ldiff parameters optional)
                        (and optional (subseq (cdr optional) 0 (random (length optional))))))
         (arguments (mapcar #'argument kinds)))
    (call-form function
               (append arguments
                       (keyword-arguments function traits (sequence-lengths kinds arguments))))))

(defun valid-p (form)
  (let ((*standard-output* (make-broadcast-stream)))
    (handler-case (progn (eval form) t)
      ((or error warning) () nil))))

(defvar *number* 0)

(defun valid-call (function traits parameters)
  (loop repeat *attempts*
        for form = `(show ,*number* ',traits
                          (multiple-value-list ,(random-call function traits parameters)))
        when (valid-p form) do (incf *number*) (return form)
        finally (error "no call of ~s is valid with ~s" function parameters)))

(defun all-calls ()
  (loop for (functions . rest) in *signatures*
        for parameters = (member-if-not #'keywordp rest)
        for traits = (ldiff rest parameters)
        unless (member :elsewhere traits)
          append (loop for function in functions
                       append (loop repeat *count*
                                    collect (valid-call function traits parameters)))))

;;; The library.

(defun name-after (opening line)
  (let* ((start (mismatch opening line))
         (name (and (eql start (length opening))
                    (subseq line start (position #\Space line :start start)))))
    (and name (find-symbol (string-upcase name) "COMMON-LISP"))))

(defun library-functions ()
  (loop for path in (directory (merge-pathnames "firmware/common-lisp/*.lisp" *root*))
        append (loop for line in (lines-of path)
                     when (or (name-after "(defun " line) (name-after "(%definline " line))
                       collect it)))

(let ((missing (set-difference (library-functions)
                               (mapcan #'copy-list (mapcar #'car *signatures*)))))
  (when missing (error "signatures.lisp has nothing for ~s" missing)))

(loop for calls on (all-calls) by (lambda (rest) (nthcdr *calls-in-a-program* rest))
      for number from 0
      do (with-open-file (out (format nil "calls-~3,'0d.lisp" number)
                              :direction :output :if-exists :supersede)
           (format out "~{~a~%~}~v{~s~%~}(values)~%"
                   (lines-of (beside "prelude.lisp")) *calls-in-a-program* calls)))
