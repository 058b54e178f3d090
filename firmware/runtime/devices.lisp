;;; The memory-mapped devices: the console's bytes, the cycle counter, the measured regions and
;;; the cores.

(defconstant %console-out 0)
(defconstant %console-in 1)
(defconstant %clock 2)
(defconstant %region 3)
(defconstant %core-number 4)
(defconstant %core-count 5)
(defconstant %enter 6)
(defconstant %leave 7)

(defun write-byte (byte) (%op port! byte %console-out))

;;; Gives nil at the end of the input.
(defun read-byte ()
  (let* ((byte (%op port@ %console-in)))
    (if-minusp byte (progn (kill byte) nil) byte)))

(defun cycles () (%op port@ %clock))

(defun begin-region () (%op port! 1 %region))
(defun end-region () (%op port! 0 %region))

(defun enter-region (name)
  (%op port! (if-symbolp name (%op payload name) (%op trap-type name)) %enter))
(defun leave-region (name)
  (%op port! (if-symbolp name (%op payload name) (%op trap-type name)) %leave))

(defun core-number () (%op port@ %core-number))
(defun core-count () (%op port@ %core-count))
