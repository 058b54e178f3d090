;;; Two ways of reading a shared list of 10,000 items, which is too large for the data cache.

(defun build (n items)
  (if-zerop n (progn (kill n) items)
    (build (1- n) (cons 'item items))))

(defun walk (items)
  (if-null items items
    (dlet* (((_ . items) items)) (walk items))))

;;; Passes an item for each of the STEPS. What it gives back has left the scope of their anchor.
(defun skip (steps items)
  (if-null steps (progn (kill steps) items)
    (dlet* (((_ . steps) steps) ((_ . items) items)) (skip steps items))))

(defun stride (steps items)
  (if-null items (progn (kill steps) items)
    (let* ((steps these (dup steps)))
      (stride steps (skip these items)))))

(defun experiment (nested)
  (let* ((kept items (dup (build 10000 nil))) (steps (build 2 nil)))
    (with-anchored-pointer (view) (items)
      (let* ((view first (dup view)))
        (walk first) ; so that the cells' own building is written back before the region
        (begin-region)
        (if nested (stride steps view) (progn (kill steps) (walk view)))
        (end-region)))
    (length kept)))
