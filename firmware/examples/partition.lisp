;;; A memoised search for some of the weights that add up to a goal.
;;;
;;; The answer depends on the goal and on the weights that remain, so both are in the key. Keyed by
;;; the goal alone, the search for 7 in (1 3 2 2) would learn that (2) cannot make 4, and later
;;; wrongly refuse to make 4 from (2 2).

;;; `memoize` calls this once for each problem, which is (goal . weights).
(defun solve (memo problem)
  (dlet* (((goal . weights) problem))
    (if-plusp goal
      (if-null weights (progn (kill goal) (values weights memo))
        (dlet* (((weight . others) weights))
          (let* ((goal g (dup goal)) (others o (dup others))
                 (found memo (table-call memo (cons (- g weight) o))))
            (if found (progn (kill goal) (kill others) (values t memo))
              (table-call memo (cons goal others))))))
      (progn (kill weights) (values (zerop goal) memo)))))

(defun reachable (goal weights)
  (let* ((found memo (table-call (memoize #'solve) (cons goal weights)))
         (count memo (table-count memo)))
    (kill memo)
    (list (if found 'yes 'no) 'after count 'subproblems)))

(values (reachable 7 '(1 3 2 2))
        (reachable 41 '(2 4 6 8 10 12 14 16 18 20)))
