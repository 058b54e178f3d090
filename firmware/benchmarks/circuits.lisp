;;; Compiles arithmetic on 4-bit words into gates, by a large constant base of rewriting rules.
;;;
;;; Each law below becomes a circuit, copied afresh at each step, which is then tried on some inputs. The
;;; rules are only ever read, and so is each term while it is matched: the work that anchors are for.

;;; For each operator, its rules: the patterns of its arguments, and what replaces it. An integer is
;;; a variable. A bit is `on`, `off`, an input or a gate; a word is (word 8s 4s 2s 1s).
(defconstant +rules+
  '((not ((on) off) ((off) on) (((not 1)) 1))
    (and ((on 1) 1) ((1 on) 1) ((off 1) off) ((1 off) off)
         (((not 1) (not 2)) (not (or 1 2))))
    (or ((off 1) 1) ((1 off) 1) ((on 1) on) ((1 on) on)
        (((not 1) (not 2)) (not (and 1 2))))
    (xor ((off 1) 1) ((1 off) 1) ((on 1) (not 1)) ((1 on) (not 1))
         (((not 1) 2) (not (xor 1 2))) ((1 (not 2)) (not (xor 1 2))))
    (nand ((1 2) (not (and 1 2))))
    (nor ((1 2) (not (or 1 2))))
    (same-bit ((1 2) (not (xor 1 2))))
    (implies ((1 2) (or (not 1) 2)))
    (pick ((on 1 2) 1) ((off 1 2) 2) (((not 1) 2 3) (pick 1 3 2))
          ((1 2 3) (or (and 1 2) (and (not 1) 3))))
    (majority ((1 2 off) (and 1 2)) ((1 2 on) (or 1 2)) ((1 off 2) (and 1 2)) ((1 on 2) (or 1 2))
              ((1 2 3) (or (and 1 2) (and 3 (or 1 2)))))
    (sum-bit ((1 2 3) (xor (xor 1 2) 3)))
    (all ((1 2 3 4) (and (and 1 2) (and 3 4))))
    (any ((1 2 3 4) (or (or 1 2) (or 3 4))))
    (number ((zero) (word off off off off)) ((one) (word off off off on))
            ((two) (word off off on off)) ((three) (word off off on on))
            ((five) (word off on off on)) ((eight) (word on off off off))
            ((fifteen) (word on on on on)))
    (input ((a) (word a3 a2 a1 a0)) ((b) (word b3 b2 b1 b0)) ((c) (word c3 c2 c1 c0)))
    (sign (((word 1 2 3 4)) 1))
    (odd (((word 1 2 3 4)) 4))
    (zero (((word 1 2 3 4)) (not (any 1 2 3 4))))
    (parity (((word 1 2 3 4)) (xor (xor 1 2) (xor 3 4))))
    (invert (((word 1 2 3 4)) (word (not 1) (not 2) (not 3) (not 4))))
    (both (((word 1 2 3 4) (word 5 6 7 8)) (word (and 1 5) (and 2 6) (and 3 7) (and 4 8))))
    (either (((word 1 2 3 4) (word 5 6 7 8)) (word (or 1 5) (or 2 6) (or 3 7) (or 4 8))))
    (differ (((word 1 2 3 4) (word 5 6 7 8)) (word (xor 1 5) (xor 2 6) (xor 3 7) (xor 4 8))))
    (mask ((1 (word 2 3 4 5)) (word (and 1 2) (and 1 3) (and 1 4) (and 1 5))))
    (choose ((1 (word 2 3 4 5) (word 6 7 8 9))
             (word (pick 1 2 6) (pick 1 3 7) (pick 1 4 8) (pick 1 5 9))))
    (double (((word 1 2 3 4)) (word 2 3 4 off)))
    (halve (((word 1 2 3 4)) (word off 1 2 3)))
    (turn (((word 1 2 3 4)) (word 2 3 4 1)))
    (mirror (((word 1 2 3 4)) (word 4 3 2 1)))
    (gray ((1) (differ 1 (halve 1))))
    (ungray (((word 1 2 3 4)) (word 1 (xor 1 2) (sum-bit 1 2 3) (parity (word 1 2 3 4)))))
    (carry-2 ((1 2 3 4 5) (majority 1 3 (majority 2 4 5))))
    (add-with (((word 1 2 3 4) (word 5 6 7 8) 9)
               (word (sum-bit 1 5 (majority 2 6 (carry-2 3 4 7 8 9)))
                     (sum-bit 2 6 (carry-2 3 4 7 8 9))
                     (sum-bit 3 7 (majority 4 8 9))
                     (sum-bit 4 8 9))))
    (carry-with (((word 1 2 3 4) (word 5 6 7 8) 9) (carry-2 1 2 5 6 (carry-2 3 4 7 8 9))))
    (add ((1 2) (add-with 1 2 off)))
    (subtract ((1 2) (add-with 1 (invert 2) on)))
    (next ((1) (add-with 1 (number zero) on)))
    (negate ((1) (next (invert 1))))
    (multiply ((1 (word 2 3 4 5))
               (add (add (mask 5 1) (double (mask 4 1)))
                    (double (double (add (mask 3 1) (double (mask 2 1))))))))
    (same ((1 2) (zero (differ 1 2))))
    (at-least ((1 2) (carry-with 1 (invert 2) on)))
    (below ((1 2) (not (at-least 1 2))))
    (least ((1 2) (choose (below 1 2) 1 2)))
    (greatest ((1 2) (choose (below 1 2) 2 1)))
    (magnitude ((1) (choose (sign 1) (negate 1) 1)))
    (mean ((1 2) (add (both 1 2) (halve (differ 1 2)))))))

(defconstant +laws+
  '((same (subtract (add (input a) (input b)) (input b)) (input a))
    (same (multiply (multiply (input a) (input b)) (input c))
          (multiply (input a) (multiply (input b) (input c))))
    (same (add (both (input a) (input c)) (either (input a) (input c))) (add (input c) (input a)))
    (same (ungray (gray (turn (mirror (input c))))) (turn (mirror (input c))))
    (same (multiply (input c) (number three)) (add (double (input c)) (input c)))
    (at-least (greatest (input a) (input b)) (mean (input a) (input b)))
    (implies (odd (input b)) (nand (zero (magnitude (input b))) (odd (number one))))))

;;; Each lists the inputs that are on.
(defconstant +trials+ '((a0 a1 b1 b3 c2) (a3 a2 a0 b0 b1 b2 c0 c3) (a1 b0 b3 c0 c1 c2)))

;;; What follows KEY in the entry that it begins, or nil.
(defun lookup (key entries)
  (if-null entries (progn (kill key) entries)
    (dlet* ((((name . value) . entries) entries))
      (let* ((found name key (leq name key)))
        (kill name)
        (if found (progn (kill key) (kill entries) value)
          (progn (kill value) (lookup key entries)))))))

;;; Gives whether the term fits the pattern, and BINDINGS with the pattern's variables added.
(defun fits (pattern term bindings)
  (if-atom pattern
    (if-numberp pattern (values t (cons (cons pattern term) bindings))
      (values (eq pattern term) bindings))
    (if-atom term (progn (kill pattern) (kill term) (values nil bindings))
      (dlet* (((pattern . patterns) pattern) ((term . terms) term))
        (let* ((fit bindings (fits pattern term bindings)))
          (if fit (fits patterns terms bindings)
            (progn (kill patterns) (kill terms) (values nil bindings))))))))

(defun substitute (template bindings)
  (if-atom template
    (if-numberp template (lookup template bindings) (progn (kill bindings) template))
    (dlet* (((first . rest) template))
      (let* ((bindings again (dup bindings)))
        (cons (substitute first bindings) (substitute rest again))))))

(defun rewrite (term)
  (if-atom term term
    (dlet* (((operator . arguments) term))
      (let* ((operator key (dup operator)))
        (try-rules operator (rewrite-all arguments) (lookup key +rules+))))))

(defun rewrite-all (terms)
  (if-null terms terms
    (dlet* (((term . terms) terms))
      (cons (rewrite term) (rewrite-all terms)))))

(defun try-rules (operator arguments rules)
  (if-null rules (progn (kill rules) (cons operator arguments))
    (dlet* ((((patterns template) . rules) rules))
      (let* ((arguments copy (dup arguments)) (fit bindings (fits patterns copy nil)))
        (if fit
            (progn (kill operator) (kill arguments) (kill rules)
                   (rewrite (substitute template bindings)))
            (progn (kill template) (kill bindings) (try-rules operator arguments rules)))))))

(defun is-on (input ons)
  (if-null ons (progn (kill ons) (eq input 'on))
    (dlet* (((first . ons) ons))
      (let* ((found first input (leq first input)))
        (kill first)
        (if found (progn (kill input) (kill ons) t) (is-on input ons))))))

;;; The output of a circuit of `not`, `and`, `or` and `xor`.
(defun output (circuit ons)
  (if-atom circuit (is-on circuit ons)
    (dlet* (((gate left . rest) circuit))
      (if-null rest (progn (kill gate) (kill rest) (not (output left ons)))
        (let* ((ons again (dup ons)) (left (output left ons)) (right (output (car rest) again)))
          (if left (not (eq gate (if right 'xor 'and)))
            (if right (not (eq gate 'and)) (progn (kill gate) nil))))))))

(defun count-passes (circuit trials count)
  (if-null trials (progn (kill circuit) (kill trials) count)
    (dlet* (((ons . trials) trials))
      (let* ((circuit copy (dup circuit)))
        (count-passes circuit trials (if (output copy ons) (1+ count) count))))))

(defun try-laws (laws count)
  (if-null laws (progn (kill laws) count)
    (dlet* (((law . laws) laws))
      (try-laws laws (count-passes (rewrite law) +trials+ count)))))

(defun work () (try-laws +laws+ 0))

(defconstant +answer+ 21)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
