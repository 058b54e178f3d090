;;; A fast Fourier transform of 1,024 points, on the radix-4 butterfly, forwards and back again.

(defconstant +size+ 1024)

;;; A signal is a list of complex numbers, each (re . im).

;;; (a + bi)(c + di), with the four products made at once.
(defun times (a b c d)
  (let* ((a a2 (dup a)) (b b2 (dup b)) (c c2 (dup c)) (d d2 (dup d))
         (ac bd ad bc (pair* a c b d a2 d2 b2 c2)))
    (values (- ac bd) (+ ad bc))))

;;; 1 - s/(n-1)n (1 - ...), from the inside out: the series of a cosine if N is even.
(defun series (square n sum)
  (let* ((done n limit (l< n 2)))
    (kill limit)
    (if done (progn (kill square) (kill n) sum)
      (let* ((square s (dup square)) (n a (dup n)) (n b (dup n)))
        (series square (- n 2) (- 1 (/ (* s sum) (* a (1- b)))))))))

;;; The complex number at ANGLE on the unit circle, for angles up to a quarter turn.
(defun unit (angle)
  (let* ((angle a (dup angle)) (a b (dup a)) (square again (dup (* a b))))
    (values (series square 12 1.0) (* angle (series again 13 1.0)))))

;;; The twiddle factors of a transform of SIZE points: w^k, w^2k and w^3k for each K below SIZE / 4.
(defun factors (size k done)
  (if-zerop k (progn (kill size) (kill k) done)
    (let* ((k i (dup (1- k))) (size n (dup size))
           (re im (unit (/ (* -6.2831855 i) n)))
           (re r1 (dup re)) (re r2 (dup re)) (re r3 (dup re))
           (im i1 (dup im)) (im i2 (dup im)) (im i3 (dup im))
           (re2 im2 (times r1 i1 r2 i2))
           (re2 r4 (dup re2)) (im2 i4 (dup im2))
           (re3 im3 (times r3 i3 r4 i4)))
      (factors size k (cons (list re im re2 im2 re3 im3) done)))))

;;; The factors for each level of the recursion.
(defun plan (size)
  (let* ((size quarter (dup size)) (quarter k (dup (ash quarter -2))))
    (if-zerop k (progn (kill size) (kill quarter) (kill k) nil)
      (cons (factors size k nil) (plan quarter)))))

(defun deal (signal a b c d)
  (if-null signal (progn (kill signal) (values (reverse a) (reverse b) (reverse c) (reverse d)))
    (dlet* (((p q r s . signal) signal))
      (deal signal (cons p a) (cons q b) (cons r c) (cons s d)))))

;;; Joins the transforms A to D of the four decimated signals. P to S gather the result's quarters.
(defun butterflies (factors a b c d p q r s)
  (if-null factors
    (progn (kill a) (kill b) (kill c) (kill d)
           (revappend p (revappend q (revappend r (revappend s factors)))))
    (dlet* ((((u1 v1 u2 v2 u3 v3) . factors) factors)
            (((x0 . y0) . a) a) (((x1 . y1) . b) b) (((x2 . y2) . c) c) (((x3 . y3) . d) d))
      (let* ((x1 y1 (times x1 y1 u1 v1))
             (x2 y2 (times x2 y2 u2 v2))
             (x3 y3 (times x3 y3 u3 v3))
             (x0 y0 x1 y1 x2 y2 x3 y3 (fft4 x0 y0 x1 y1 x2 y2 x3 y3)))
        (butterflies factors a b c d (cons (cons x0 y0) p) (cons (cons x1 y1) q)
                     (cons (cons x2 y2) r) (cons (cons x3 y3) s))))))

(defun transform (signal plan)
  (if-null plan (progn (kill plan) signal)
    (dlet* (((factors . plan) plan))
      (let* ((a b c d (deal signal nil nil nil nil))
             (plan p2 (dup plan)) (plan p3 (dup plan)) (plan p4 (dup plan)))
        (butterflies factors (transform a plan) (transform b p2) (transform c p3) (transform d p4)
                     nil nil nil nil)))))

(defun sawtooth (n signal)
  (if-zerop n (progn (kill n) signal)
    (let* ((n a (dup n)) (n b (dup n)))
      (sawtooth (1- n) (cons (cons (float (mod a 7)) (float (mod b 5))) signal)))))

;;; Swapping the two parts before and after a transform makes it the inverse, but for its scale.
(defun swap-parts (signal)
  (mapcar (lambda (z) (dlet* (((re . im) z)) (cons im re))) signal))

;;; How many points of RESULT are SIZE times those of ORIGINAL, to within a thousandth.
(defun count-restored (result original count)
  (if-null result (progn (kill result) (kill original) count)
    (dlet* ((((a . b) . result) result) (((c . d) . original) original))
      (let* ((error (+ (abs (- (/ a +size+) c)) (abs (- (/ b +size+) d)))))
        (count-restored result original (if (< error 0.001) (1+ count) count))))))

(defun work ()
  (let* ((forwards backwards (dup (plan +size+)))
         (signal original (dup (sawtooth +size+ nil)))
         (spectrum (transform signal forwards)))
    (count-restored (swap-parts (transform (swap-parts spectrum) backwards)) original 0)))

(defconstant +answer+ +size+)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
