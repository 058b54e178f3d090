;;; Whole-vector operations. A string is a vector of characters, and all of these take one.

;;; Gives element INDEX and the vector. From an unshared vector the element is moved, not copied,
;;; so that it stays unshared too.
(defun %take-element (vector index)
  (let* ((vector alone (%op unshared2 vector)))
    (if alone (vswap vector index nil) (vref vector index))))

;;; Gives the length of a vector or string, whether it is a string, and itself as a plain vector.
(defun %open-vector (sequence)
  (let* ((count sequence (vlength sequence)) (sequence text (%op is-string sequence)))
    (values count text (%op as-vector sequence))))

;;; Moves the elements of SOURCE from FROM up to END into TARGET, starting at TO. Gives TARGET.
(defun %move-elements (target to source from end)
  (declare (%free))
  (if (= from end) target
    (let* ((element source (%take-element source from)))
      (%move-elements (vset target to element) (1+ to) source (1+ from) end))))

;;; A string if both are strings.
(defun vconcat (front back)
  (declare (%free))
  (let* ((m front-text front (%open-vector front))
         (n back-text back (%open-vector back))
         (whole (%move-elements (make-vector (+ m n) nil) 0 front 0 m))
         (whole (%move-elements whole m back 0 n)))
    (if (and front-text back-text) (%op as-string whole) whole)))

;;; The elements from START up to, but not including, END.
(defun subvector (sequence start end)
  (declare (%free))
  (let* ((length text source (%open-vector sequence)))
    (cond ((not (<= 0 end length)) (%op trap-index end))
          ((not (<= 0 start end)) (%op trap-index start))
          (t (let* ((part (%move-elements (make-vector (- end start) nil) 0 source start end)))
               (if text (%op as-string part) part))))))

(defun vector-to-list (sequence)
  (let* ((count text source (%open-vector sequence)))
    (kill text)
    (%list-elements source count nil)))

(defun %list-elements (source count items)
  (if-zerop count (progn (kill source) (kill count) items)
    (let* ((count index (dup (1- count))) (element source (%take-element source index)))
      (%list-elements source count (cons element items)))))

(defun list-to-vector (items)
  (let* ((backwards count (%reverse-and-count items nil 0)) (count size (dup count)))
    (%store-elements (make-vector size nil) count backwards)))

(defun %reverse-vector (sequence)
  (declare (%free))
  (let* ((count text source (%open-vector sequence))
         (reversed (%store-elements (make-vector count nil) count (%list-elements source count nil))))
    (if text (%op as-string reversed) reversed)))

(defun %store-elements (target count backwards)
  (if-null backwards (progn (kill count) (kill backwards) target)
    (dlet* (((item . backwards) backwards))
      (let* ((count index (dup (1- count))))
        (%store-elements (vset target index item) count backwards)))))

(defun list-to-string (characters)
  (%op as-string (list-to-vector (mapcar #'%check-character characters))))

(defun %check-character (x)
  (let* ((x character (%op is-character x)))
    (if character x (%op trap-type x))))

(defun char-code (character) (%op payload (%check-character character)))

(defun code-char (code) (%op as-character code))
