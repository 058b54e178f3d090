;;; The towers of Hanoi, to run on a printer: `rondo build --emit ps` turns it into PostScript.
;;;
;;;     rondo build postscript.lisp --emit ps -o hanoi.ps && gs -q -dNODISPLAY -dBATCH hanoi.ps

;;; The moves that take DISCS from one peg to another, followed by LATER.
(defun hanoi (discs from to spare later)
  (if-zerop discs (progn (kill discs) (kill from) (kill to) (kill spare) later)
    (let* ((smaller again (dup (1- discs)))
           (from from2 (dup from)) (from from3 (dup from))
           (to to2 (dup to)) (to to3 (dup to))
           (spare spare2 (dup spare)))
      (hanoi smaller from spare to
             (cons (cons from2 to2) (hanoi again spare2 to3 from3 later))))))

(print (hanoi 3 'left 'right 'middle nil))
(mapcar (lambda (discs) (length (hanoi discs 'a 'b 'c nil))) '(1 2 4 8))
