;;; Makes structures: 50 balls bounce in a box for 40 steps, and each step makes new balls and new
;;; points for their places and speeds. Run it with --auto.

(defstruct point x y z)
(defstruct ball name mass place speed bounces)

(defconstant +side+ 1000)

(defun add-points (a b)
  (make-point :x (+ (point-x a) (point-x b))
              :y (+ (point-y a) (point-y b))
              :z (+ (point-z a) (point-z b))))

(defun opposite (p)
  (make-point :x (- (point-x p)) :y (- (point-y p)) :z (- (point-z p))))

(defun inside-p (p)
  (and (< 0 (point-x p) +side+) (< 0 (point-y p) +side+) (< 0 (point-z p) +side+)))

(defun move (ball)
  (let* ((place (add-points (ball-place ball) (ball-speed ball)))
         (inside (inside-p place)))
    (make-ball :name (ball-name ball)
               :mass (ball-mass ball)
               :place place
               :speed (if inside (ball-speed ball) (opposite (ball-speed ball)))
               :bounces (if inside (ball-bounces ball) (1+ (ball-bounces ball))))))

(defun new-ball (i)
  (make-ball :name i :mass (1+ (mod i 7)) :bounces 0
             :place (make-point :x 500 :y (+ 10 (* i 19)) :z 300)
             :speed (make-point :x (- (* i 5) 120) :y 31 :z (- 60 i))))

(defun work ()
  (let ((balls (loop for i below 50 collect (new-ball i))))
    (dotimes (step 40)
      (setf balls (mapcar #'move balls)))
    (loop for ball in balls sum (* (ball-mass ball) (ball-bounces ball)))))

(defconstant +answer+ 542)

;;; Does the work TIMES times over, and stops with an error at a wrong answer.
(defun benchmark (times)
  (loop for answer = (work)
        do (assert (equal answer +answer+))
        while (plusp (decf times))
        finally (return answer)))

(benchmark 1)
