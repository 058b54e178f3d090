;;; The checks that let a handler catch what the machine would trap. The front end puts them before
;;; its primitives, as tools/compiler/common-lisp/lower_guard.c says. Each gives back its first
;;; argument, having signalled an error if the operation is about to fail.

;;; A handler that such an error could match calls this. It does nothing, but reach the guards.
(%definline %catches-traps ()
  (if nil
      (list #'%guard-list #'%guard-number #'%guard-integer #'%guard-division #'%guard-immediate
            #'%guard-code #'%guard-length #'%guard-vector #'%guard-index #'%guard-function
            #'%guard-bound #'%guard-trap #'%guard-proper-list)))

(%defguard %guard-list (x) (unless (listp x) (%signal-wrong-type x 'list)) x)
(%defguard %guard-number (x) (unless (numberp x) (%signal-wrong-type x 'number)) x)
(%defguard %guard-integer (x) (unless (integerp x) (%signal-wrong-type x 'integer)) x)

(%defguard %guard-proper-list (x)
  (do ((rest x (cdr rest))) ((atom rest) (when rest (%signal-wrong-type rest 'list))))
  x)

(%defguard %guard-division (a b)
  (cond ((not (numberp a)) (%signal-wrong-type a 'number))
        ((not (numberp b)) (%signal-wrong-type b 'number))
        ((zerop b)
         (%signal-new (if (and (zerop a) (or (floatp a) (floatp b)))
                          'floating-point-invalid-operation
                          'division-by-zero)
                      (list :operation '/ :operands (list a b)))))
  a)

;;; The two dearest checks are made only for a handler that could match them: that for overflow, if
;;; the program has floats at all, and that of the arguments in a call through a function's value.
(%definline %catches-overflow ()
  (%if-reached %makes-floats (if nil (list #'%guard-overflow #'%guard-float)) nil))

(%definline %catches-argument-counts () nil)

;;; The least integer that rounds to no float.
(%definline %exceeds-floats (x)
  (%if-expanding nil
                 (and (%large-number-p x) (>= (abs x) 340282356779733661637539395458142568448))))

(%defguard %guard-float (x)
  (when (%exceeds-floats x)
    (%signal-new 'floating-point-overflow (list :operation 'float :operands (list x))))
  x)

;;; Works the result out at a scale where it fits.
(%defguard %guard-overflow (a b operation)
  (when (and (or (floatp a) (floatp b))
             (cond ((or (%exceeds-floats a) (%exceeds-floats b)))
                   ((eq operation '+) (>= (abs (+ (* a 0.5) (* b 0.5))) 1.7014118e38))
                   ((eq operation '-) (>= (abs (- (* a 0.5) (* b 0.5))) 1.7014118e38))
                   ((eq operation '*) (>= (abs (* (* a 5.421011e-20) (* b 5.421011e-20))) 1))
                   (t (and (< 0 (abs b) 1)
                           (>= (abs (* a 5.421011e-20)) (abs (* b 1.8446744e19)))))))
    (%signal-new 'floating-point-overflow (list :operation operation :operands (list a b))))
  a)

(%defguard %guard-immediate (x)
  (unless (or (characterp x) (symbolp x) (floatp x)) (%signal-wrong-type x '(or character symbol)))
  x)

(%definline %guard-below (index limit)
  (unless (and (%fixnump index) (>= index 0) (< index limit))
    (%signal-wrong-type index (list 'integer 0 (list limit)))))

(%defguard %guard-code (code) (%guard-below code #x110000) code)
(%defguard %guard-length (length) (%guard-below length array-dimension-limit) length)

(%definline %has-elements (x) (or (%boxp x) (%stringp x) (%wrapperp x)))

(%defguard %guard-vector (x) (unless (%has-elements x) (%signal-wrong-type x 'array)) x)

(%defguard %guard-index (x index)
  (if (%has-elements x) (%guard-below index (%vlength x)) (%signal-wrong-type x 'array))
  x)

(%defguard %guard-function (x)
  (cond ((functionp x))
        ((symbolp x) (%signal-new 'undefined-function (list :name x)))
        (t (%signal-wrong-type x '(or function symbol))))
  x)

(%defguard %guard-bound (bound name)
  (unless bound (%signal-new 'unbound-variable (list :name name)))
  bound)

;;; Before an instruction that does nothing but trap. One for a complex result is no error of the
;;; program's, and is left to trap.
(%defguard %guard-trap (datum trap)
  (cond ((eq trap 'trap-type) (%signal-failure 'type-error "wrong type of operand" datum))
        ((eq trap 'trap-index) (%signal-failure 'type-error "index out of range" datum))
        ((eq trap 'trap-arguments) (%signal-failure 'program-error "wrong arguments" datum))
        ((eq trap 'trap-unbound) (%signal-new 'unbound-variable (list :name datum)))
        ((eq trap 'trap-undefined) (%signal-new 'undefined-function (list :name datum))))
  datum)
