;;; An eight-point Fourier transform four ways, and the cycles that the butterflies save.
;;;
;;; A signal is a list (re0 im0 ... re7 im7). Each fast transform is checked against the definition.

(defconstant +signal+ '(1.0 0.0 2.0 -1.0 0.0 3.0 -1.5 2.0 4.0 0.5 0.0 0.0 -2.0 1.0 3.0 -3.0))

(defconstant +half-root-2+ 0.70710677)

;;; The definition: output K is the sum of each input J, turned by J * K eighths of a circle.

(defun turn (re im eighths)
  (if-zerop eighths (progn (kill eighths) (values re im))
    (let* ((re im (eighth-turn re im)))
      (turn re im (1- eighths)))))

(defun eighth-turn (re im)
  (let* ((re re2 (dup re)) (im im2 (dup im)))
    (values (* (+ re im) +half-root-2+) (* (- im2 re2) +half-root-2+))))

(defun output (signal k eighths re im)
  (if-null signal (progn (kill signal) (kill k) (kill eighths) (values re im))
    (dlet* (((x y . signal) signal))
      (let* ((eighths e (dup eighths)) (k step (dup k)) (x y (turn x y e)))
        (output signal k (mod (+ eighths step) 8) (+ re x) (+ im y))))))

(defun outputs (signal k spectrum)
  (if-minusp k (progn (kill signal) (kill k) spectrum)
    (let* ((signal s (dup signal)) (k this (dup k)) (re im (output s this 0 0.0 0.0)))
      (outputs signal (1- k) (list* re im spectrum)))))

(defun direct (signal) (outputs signal 7 nil))

;;; The fast transform: those of the even and the odd inputs, joined by four two-point butterflies.

(defun butterfly (a b c d)
  (let* ((a a2 (dup a)) (b b2 (dup b)) (c c2 (dup c)) (d d2 (dup d)))
    (values (+ a c) (+ b d) (- a2 c2) (- b2 d2))))

(defun join (a0 b0 a1 b1 a2 b2 a3 b3 c0 d0 c1 d1 c2 d2 c3 d3)
  (let* ((c1 d1 (eighth-turn c1 d1))
         (c3 d3 (eighth-turn d3 (- c3)))
         (x0 y0 x4 y4 (butterfly a0 b0 c0 d0))
         (x1 y1 x5 y5 (butterfly a1 b1 c1 d1))
         (x2 y2 x6 y6 (butterfly a2 b2 d2 (- c2)))
         (x3 y3 x7 y7 (butterfly a3 b3 c3 d3)))
    (list x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7)))

;;; What the instruction `fft4` does, an addition at a time.
(defun scalar-fft4 (x0 y0 x1 y1 x2 y2 x3 y3)
  (let* ((a0 b0 a1 b1 (butterfly x0 y0 x2 y2))
         (c0 d0 c1 d1 (butterfly x1 y1 x3 y3))
         (x0 y0 x2 y2 (butterfly a0 b0 c0 d0))
         (x1 y1 x3 y3 (butterfly a1 b1 d1 (- c1))))
    (values x0 y0 x1 y1 x2 y2 x3 y3)))

(defun scalar (signal)
  (dlet* (((x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7) signal))
    (let* ((a0 b0 a1 b1 a2 b2 a3 b3 (scalar-fft4 x0 y0 x2 y2 x4 y4 x6 y6))
           (c0 d0 c1 d1 c2 d2 c3 d3 (scalar-fft4 x1 y1 x3 y3 x5 y5 x7 y7)))
      (join a0 b0 a1 b1 a2 b2 a3 b3 c0 d0 c1 d1 c2 d2 c3 d3))))

(defun radix-4 (signal)
  (dlet* (((x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7) signal))
    (let* ((a0 b0 a1 b1 a2 b2 a3 b3 (fft4 x0 y0 x2 y2 x4 y4 x6 y6))
           (c0 d0 c1 d1 c2 d2 c3 d3 (fft4 x1 y1 x3 y3 x5 y5 x7 y7)))
      (join a0 b0 a1 b1 a2 b2 a3 b3 c0 d0 c1 d1 c2 d2 c3 d3))))

(defun radix-8 (signal)
  (dlet* (((x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7) signal))
    (let* ((x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7
               (fft8 x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7)))
      (list x0 y0 x1 y1 x2 y2 x3 y3 x4 y4 x5 y5 x6 y6 x7 y7))))

;;; Checking and timing.

(defun agree (these those)
  (if-null these (progn (kill these) (null those))
    (dlet* (((this . these) these) ((that . those) those))
      (if (< (abs (- this that)) 0.0001)
          (agree these those)
          (progn (kill these) (kill those) nil)))))

;;; Gives the cycles that TRANSFORM takes once a first run has brought its code into the cache.
(defun measure (name transform)
  (let* ((transform again (dup transform))
         (right (agree (funcall transform +signal+) (direct +signal+)))
         (start (cycles))
         (spectrum (funcall again +signal+))
         (time shown (dup (- (cycles) start))))
    (kill spectrum)
    (print (list name (if right 'agrees 'differs) 'in shown 'cycles))
    time))

(measure 'direct #'direct)

(let* ((slow slow2 (dup (measure 'scalar #'scalar)))
       (four (measure 'radix-4 #'radix-4))
       (eight (measure 'radix-8 #'radix-8)))
  (list 'radix-4 'saves (- slow four) 'and 'radix-8 'saves (- slow2 eight)))
