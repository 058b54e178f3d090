;;; Packages. All symbols but the keywords are in one table, so a package is only a name that can
;;; be found again: a structure whose one slot lists its name and its nicknames.

(defun %new-package (names) (%as-box (%gather '(%structure (package) :names) names)))

(defvar %user-package (%new-package '("COMMON-LISP-USER" "CL-USER")))
(defvar %standard-package (%new-package '("COMMON-LISP" "CL")))
(defvar %keyword-package (%new-package '("KEYWORD")))
(defvar %packages (list %user-package %standard-package %keyword-package))
(defvar *package* %user-package)

(defun packagep (x) (%instancep x 'package))

(defun find-package (designator)
  (if (packagep designator)
      designator
      (let ((name (%plain-string (string designator))))
        (flet ((named-p (package)
                 (%member-if (lambda (each) (%equal each name)) (%vref package 1))))
          (car (%member-if #'named-p %packages))))))

(defun %existing-package (designator)
  (or (find-package designator) (%fail 'package-error "there is no such package" designator)))

(defun package-name (package) (car (%vref (%existing-package package) 1)))
(defun package-nicknames (package) (cdr (%vref (%existing-package package) 1)))

;;; :keyword for the package of keywords, and nil for any other.
(defun %home (designator)
  (and (if (packagep designator)
           (eq designator %keyword-package)
           (%equal (%plain-string (string designator)) "KEYWORD"))
       :keyword))

(defun %standard-text-p (text)
  (%if-expanding (%host-names-p (%host-symbol (string-upcase text) t) :standard)
                 (%listed-name-p text (%standard-names :all))))

(defun symbol-package (symbol)
  (cond ((not (symbolp symbol)) (%wrong-type symbol 'symbol))
        ((keywordp symbol) %keyword-package)
        ((%uninternedp symbol) nil)
        ((%standard-text-p (%symbol-text symbol)) %standard-package)
        (t *package*)))

;;; What `find-symbol` says of a printed name in that package; nil if it is not there.
(defun %name-status (text interned package)
  (let ((standard (eq (%if-expanding (find-package package) (%existing-package package))
                      %standard-package)))
    (cond ((eq (%vref text 0) #\:) (and interned :external))
          ((%standard-text-p text) (if standard :external :inherited))
          ((and interned (not standard)) :internal))))

(defun %add-package (name nicknames)
  (let ((names (%mapcar (lambda (each) (%plain-string (string each))) (cons name nicknames))))
    (car (push (%new-package names) %packages))))

(defun make-package (name &key nicknames use)
  (when (some #'find-package (cons name nicknames))
    (%fail 'package-error "a package of that name exists already" name))
  (%add-package name nicknames))

(defun %ensure-package (name nicknames) (or (find-package name) (%add-package name nicknames)))

;;; These take effect at once for later macros, and cost nothing in a program that never asks about
;;; a package.
(defmacro defpackage (name &rest options)
  (let ((nicknames (loop for option in options
                         when (eq (car option) :nicknames) append (%mapcar #'string (cdr option)))))
    (%ensure-package name nicknames)
    `(%if-reached %new-package (%ensure-package ,(string name) ',nicknames) nil)))

(defmacro in-package (name &rest options)
  (let ((name (string (%constant-value name))))
    (setq *package* (%ensure-package name nil))
    `(%if-reached %new-package (setq *package* (%ensure-package ,name nil)) nil)))

(%definline use-package (packages &optional package) t)
(%definline export (symbols &optional package) t)
(%definline import (symbols &optional package) t)
(%definline shadow (names &optional package) t)

;;; A program whose only quoted names are those that it exports never has to look one up.
(define-compiler-macro export (symbols) (and (%constant-form-p symbols) t))
(define-compiler-macro import (symbols) (and (%constant-form-p symbols) t))
(define-compiler-macro shadow (names) (and (%constant-form-p names) t))

;;; Modules. Nothing can be loaded, so what a module would have defined stays undefined.

(defvar *modules* nil)

(defun provide (name) (pushnew (string name) *modules* :test #'string=) t)
(%definline require (name &optional files) nil)
