;;; Makes strings: splits a sentence into words, turns each into pig Latin, numbers it, and joins
;;; them again. Run it with --auto.

(defparameter *sentence*
  "values move on the stack so that only a copy makes two of one and only a kill makes none")

(defun words (text)
  (loop for start = 0 then (1+ end)
        for end = (position #\Space text :start start)
        collect (subseq text start end)
        while end))

(defun pig-latin (word)
  (concatenate 'string (subseq word 1) (subseq word 0 1) "ay"))

(defun numbered (word number)
  (format nil "~a~d" (string-upcase word) number))

(defun join (words)
  (reduce (lambda (text word) (concatenate 'string text " " word)) words))

(defun work ()
  (let ((text (join (loop for word in (words *sentence*)
                          for number from 1
                          collect (numbered (pig-latin word) number)))))
    (list (length text) (subseq (reverse text) 0 8))))

(defconstant +answer+ '(159 "02YANENO"))

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
