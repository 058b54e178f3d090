;;; Inserts 3,000 keys into a balanced tree and keeps every hundredth version. An insertion copies
;;; only the nodes that an old version shares; the rest it rebuilds in their own cells.

(defconstant +size+ 3000)

;;; An AA tree is nil, or (level key left . right). A left child is a level below its parent, and a
;;; right grandchild is too.

;;; Gives the tree's level, and the tree.
(defun level-of (tree)
  (if-null tree (values 0 tree)
    (dlet* (((level . rest) tree))
      (let* ((level copy (dup level)))
        (values copy (cons level rest))))))

;;; Makes a node, turning it right if LEFT has reached its level.
(defun skew (level key left right)
  (let* ((left-level left (level-of left)) (flat left-level level (l= left-level level)))
    (if flat
        (dlet* (((_ left-key a . b) left))
          (split left-level left-key a (list* level key b right)))
        (progn (kill left-level) (list* level key left right)))))

;;; Makes a node, turning it left and raising it if its right grandchild has reached its level.
(defun split (level key left right)
  (dlet* (((right-level right-key b . c) right))
    (let* ((c-level c (level-of c)) (flat c-level level (l= c-level level)))
      (kill c-level)
      (if flat
          (list* (1+ right-level) right-key (list* level key left b) c)
          (list* level key left right-level right-key b c)))))

(defun insert (tree new)
  (if-null tree (list* 1 new nil tree)
    (dlet* (((level key left . right) tree))
      (let* ((less new key (l< new key)))
        (if less
            (skew level key (insert left new) right)
            (split level key left (insert right new)))))))

;;; Gives the versions, oldest first. The keys are a permutation of the numbers below +size+.
(defun grow (tree remaining versions)
  (if-zerop remaining (progn (kill tree) (kill remaining) (reverse versions))
    (let* ((remaining i (dup (1- remaining))) (i j (dup i))
           (tree (insert tree (mod (* i 1237) +size+))))
      (if (zerop (mod j 100))
          (let* ((tree kept (dup tree)))
            (grow tree remaining (cons kept versions)))
          (grow tree remaining versions)))))

;;; Walks the keys in order. Gives COUNT plus the number that exceed the one before, and the last.
(defun count-rising (tree count previous)
  (if-null tree (progn (kill tree) (values count previous))
    (dlet* (((_ key left . right) tree))
      (let* ((count previous (count-rising left count previous))
             (rising previous key (l< previous key)))
        (kill previous)
        (count-rising right (if rising (1+ count) count) key)))))

(defun count-all (versions count)
  (if-null versions (progn (kill versions) count)
    (dlet* (((tree . versions) versions))
      (let* ((count last (count-rising tree count -1)))
        (kill last)
        (count-all versions count)))))

(defun work () (count-all (grow nil +size+ nil) 0))

;;; 100 + 200 + ... + 3,000: no version was disturbed by a later one.
(defconstant +answer+ 46500)

;;; Does the work TIMES times over, and stops with a trap at a wrong answer.
(defun benchmark (times)
  (let* ((answer copy (dup (work))) (times (1- times)))
    (if (equal copy +answer+)
        (if-plusp times (progn (kill answer) (benchmark times)) (progn (kill times) answer))
        (%op trap-error (list 'wrong-answer answer)))))

(benchmark 1)
