;;; The memory-mapped devices: the console's bytes, the cycle counter, the measured region and
;;; the cores.

(defconstant %console-out 0)
(defconstant %console-in 1)
(defconstant %clock 2)
(defconstant %region 3)
(defconstant %core-number 4)
(defconstant %core-count 5)

(defun write-byte (byte) (%op port! byte %console-out))

;;; Gives nil at the end of the input.
(defun read-byte ()
  (let* ((byte (%op port@ %console-in)))
    (if-minusp byte (progn (kill byte) nil) byte)))

(defun cycles () (%op port@ %clock))

(defun begin-region () (%op port! 1 %region))
(defun end-region () (%op port! 0 %region))

(defun core-number () (%op port@ %core-number))
(defun core-count () (%op port@ %core-count))
