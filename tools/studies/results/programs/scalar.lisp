;;; In place of the parallel instructions, for firmware/benchmarks/fft.lisp.

(defun pair* (a b c d e f g h) (values (* a b) (* c d) (* e f) (* g h)))

(defun fft4 (x0 y0 x1 y1 x2 y2 x3 y3)
  (declare (%free))
  (let* ((a (+ x0 x2)) (b (+ y0 y2)) (c (- x0 x2)) (d (- y0 y2))
         (e (+ x1 x3)) (f (+ y1 y3)) (g (- y1 y3)) (h (- x3 x1)))
    (values (+ a e) (+ b f) (+ c g) (+ d h) (- a e) (- b f) (- c g) (- d h))))
