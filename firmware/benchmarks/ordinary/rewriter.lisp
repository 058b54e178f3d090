;;; Arithmetic on unary numbers by rewriting, as in ../rewriter.lisp. Run it with --auto.

(defconstant +size+ 10)

;;; A term is (OPERATOR argument...) or a symbol. In a rule, an integer is a variable.
(defparameter *rules*
  '(((plus zero 1) 1)
    ((plus (next 1) 2) (next (plus 1 2)))
    ((times zero 1) zero)
    ((times (next 1) 2) (plus 2 (times 1 2)))
    ((factorial zero) (next zero))
    ((factorial (next 1)) (times (next 1) (factorial 1)))
    ((fibonacci zero) zero)
    ((fibonacci (next zero)) (next zero))
    ((fibonacci (next (next 1))) (plus (fibonacci (next 1)) (fibonacci 1)))))

;;; Gives BINDINGS with the pattern's variables added, or the symbol `fail`.
(defun match (pattern term bindings)
  (cond ((atom pattern)
         (cond ((numberp pattern) (acons pattern term bindings))
               ((eq pattern term) bindings)
               (t 'fail)))
        ((atom term) 'fail)
        (t (let ((bindings (match (car pattern) (car term) bindings)))
             (if (eq bindings 'fail) bindings (match (cdr pattern) (cdr term) bindings))))))

;;; The normal form of TEMPLATE, whose variables are bound to normal forms.
(defun instantiate (template bindings)
  (cond ((consp template) (rewrite (cons (car template) (instantiate-all (cdr template) bindings))))
        ((numberp template) (cdr (assoc template bindings)))
        (t template)))

(defun instantiate-all (templates bindings)
  (and templates
       (cons (instantiate (car templates) bindings) (instantiate-all (cdr templates) bindings))))

;;; Applies the first rule that matches TERM, whose arguments are in normal form.
(defun rewrite (term)
  (dolist (rule *rules* term)
    (let ((bindings (match (first rule) term nil)))
      (unless (eq bindings 'fail)
        (return (instantiate (second rule) bindings))))))

(defun unary (n) (if (zerop n) 'zero (list 'next (unary (1- n)))))

(defun decimal (term)
  (loop until (atom term) count t do (setf term (second term))))

;;; Adds up 4! + fib(9) + 2i.
(defun work ()
  (loop for i from +size+ downto 1
        sum (decimal (instantiate `(plus (plus (factorial ,(unary 4)) (fibonacci ,(unary 9)))
                                         (times ,(unary i) ,(unary 2)))
                                  nil))))

(defconstant +answer+ (* +size+ (+ 24 34 +size+ 1)))

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
