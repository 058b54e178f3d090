;;; Makes closures: Takeuchi's function in continuation-passing style, and a sieve of lazy streams.
;;; Run it with --auto.

(defun tak (x y z then)
  (if (< y x)
      (tak (1- x) y z
           (lambda (a)
             (tak (1- y) z x
                  (lambda (b)
                    (tak (1- z) x y (lambda (c) (tak a b c then)))))))
      (funcall then z)))

;;; A stream is its first element, and a function that gives the rest.
(defun integers-from (n)
  (cons n (lambda () (integers-from (1+ n)))))

(defun stream-rest (stream)
  (funcall (cdr stream)))

(defun stream-remove-if (unwanted stream)
  (if (funcall unwanted (car stream))
      (stream-remove-if unwanted (stream-rest stream))
      (cons (car stream) (lambda () (stream-remove-if unwanted (stream-rest stream))))))

(defun sieve (stream)
  (let ((prime (car stream)))
    (cons prime
          (lambda ()
            (sieve (stream-remove-if (lambda (n) (zerop (mod n prime))) (stream-rest stream)))))))

(defun stream-nth (n stream)
  (if (zerop n) (car stream) (stream-nth (1- n) (stream-rest stream))))

(defun work ()
  (list (tak 12 8 4 #'identity) (stream-nth 59 (sieve (integers-from 2)))))

(defconstant +answer+ '(5 281))

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
