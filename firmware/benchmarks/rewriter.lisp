;;; A term rewriter that does arithmetic on unary numbers. Its rules are a constant, so with anchors
;;; the matcher walks them, again and again, without touching a count.

(defconstant +size+ 10)

;;; A term is (OPERATOR argument...) or a symbol. In a rule, an integer is a variable.
(defconstant +rules+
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
  (if-atom pattern
    (if-numberp pattern (cons (cons pattern term) bindings)
      (if (eq pattern term) bindings (progn (kill bindings) 'fail)))
    (if-atom term (progn (kill pattern) (kill term) (kill bindings) 'fail)
      (dlet* (((pattern . patterns) pattern) ((term . terms) term))
        (let* ((failed bindings mark (leq (match pattern term bindings) 'fail)))
          (kill mark)
          (if failed (progn (kill patterns) (kill terms) bindings)
            (match patterns terms bindings)))))))

(defun lookup (variable bindings)
  (dlet* ((((name . value) . bindings) bindings))
    (let* ((found name variable (leq name variable)))
      (kill name)
      (if found (progn (kill variable) (kill bindings) value)
        (progn (kill value) (lookup variable bindings))))))

;;; The normal form of TEMPLATE, whose variables are bound to normal forms.
(defun instantiate (template bindings)
  (if-atom template
    (if-numberp template (lookup template bindings) (progn (kill bindings) template))
    (dlet* (((operator . arguments) template))
      (rewrite (cons operator (instantiate-all arguments bindings)) +rules+))))

(defun instantiate-all (templates bindings)
  (dlet* (((template . templates) templates))
    (if-null templates (cons (instantiate template bindings) templates)
      (let* ((bindings again (dup bindings)))
        (cons (instantiate template bindings) (instantiate-all templates again))))))

;;; Applies the first of RULES that matches TERM, whose arguments are in normal form.
(defun rewrite (term rules)
  (if-null rules (progn (kill rules) term)
    (dlet* ((((pattern template) . rules) rules))
      (let* ((term copy (dup term)) (failed bindings mark (leq (match pattern copy nil) 'fail)))
        (kill mark)
        (if failed (progn (kill bindings) (kill template) (rewrite term rules))
          (progn (kill term) (kill rules) (instantiate template bindings)))))))

(defun unary (n)
  (if-zerop n (progn (kill n) 'zero) (list 'next (unary (1- n)))))

(defun decimal (term count)
  (if-atom term (progn (kill term) count)
    (dlet* (((_ smaller) term))
      (decimal smaller (1+ count)))))

;;; Adds up 4! + fib(9) + 2i, for each I from 1 to COUNT.
(defun total (count sum)
  (if-zerop count (progn (kill count) sum)
    (let* ((count i (dup count))
           (term `(plus (plus (factorial ,(unary 4)) (fibonacci ,(unary 9)))
                        (times ,(unary i) ,(unary 2)))))
      (total (1- count) (decimal (instantiate term nil) sum)))))

(defun work () (total +size+ 0))

(defconstant +answer+ (* +size+ (+ 24 34 +size+ 1)))

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
