;;; (kind form...): the forms that may stand for each kind of argument. A form that is the name of
;;; a kind stands for any of that kind's.

(index 0 0 1 2 3)
(count index 5 9)
(bit 0 1)
(flag nil t)
(radix 2 8 10 16 36)
(shift 0 1 -1 7 -7 64 -70)
(integer 0 1 -1 2 7 -7 12 255 -256 4611686018427387903 -4611686018427387904 4611686018427387904
         123456789012345678901234567890 -99999999999999999999)
(rational integer integer 1/2 -7/3 100000000000000000001/3)
(float 0.0 1.0 -1.0 0.5 2.5 -3.5 100.25 1.0e10)
(number rational rational float)
(small-number 0 1 -1 2 7 -7 1/2 -7/4 0.5 2.5 -3.5)
(divisor 1 -1 2 7 -4 1/2 -7/4 0.5 2.0)
(fraction 0.25 0.5 1/2 0.75)
(above-one 2 1.5 7/2)
(byte (byte 4 0) (byte 3 5) (byte 0 2) (byte 70 1))
(operation boole-1 boole-2 boole-and boole-andc1 boole-andc2 boole-c1 boole-c2 boole-clr boole-eqv
           boole-ior boole-nand boole-nor boole-orc1 boole-orc2 boole-set boole-xor)

(ascii #\a #\A #\b #\z #\Z #\0 #\9 #\_ #\Space #\Newline #\Tab #\~)
(character ascii ascii ascii (code-char 233) (code-char 923))
(code 0 10 48 65 97 127 233)
(character-name "Space" "newline" "TAB" "Rubout" "Linefeed" "Nul" "nothing" "" 'page)
(new-string (copy-seq "") (copy-seq "a") (copy-seq "abcab") (copy-seq " one TWO 3rd x-y ")
            (flexible 'character "baAbcd" 4))
(string "" "a" "ab" "AB" "abcab" "b_a" "  ab " new-string)
(name string 'ab ':b '|a b| #\a nil)
(symbol-name "A" "a" "A B" "" "12" "1E5" "1/2" "+" "." "A:B" "CAR" "NIL")
(digits "12" " -12 " "+7" "101x" "" "  " "zz" "99999999999999999999" "1 2")
(source "a b" " (a . (b c)) d" "\"x\\\"y\" z" "12 " "-1/2" "1.5e2" "+.5" "1." "|a b|c" "a\\b" ":k"
        "#\\a" "#\\Space" "#(1 2)" "#3(1)" "#*101" "#xFF" "#b-11" "#3r12" "'a" "#'car" "#:g"
        "#| a #| b |# |# c" "(a ; b
 c)" "cl:car" "1+" "")

(symbol 'a 'b nil t ':k '|a b| 'car)
(owner (owner) (owner 'a 1 'b nil) (owner 'b 2 'a 3 'b 4))
(item 0 1 2 3 #\a #\b 'a nil)
(list nil (list 1) (list 1 2 3) (list 3 1 2 1 0 3) (list 0 'a #\a nil 2))
(long-list (loop for i below 40 collect (mod (* i i) 23))
           (loop for i below 30 collect (+ (expt 10 20) (mod i 19))))
(set nil (list 1) (list 0 2 4) (list 5 3 1 7) (list 'a 2 #\a) (loop for i below 40 by 2 collect i)
     (loop for i from 90 downto 30 by 3 collect i))
(dotted list (cons 1 2) (list* 1 2 3 'a))
(tree dotted 'a 1 (list (list 1 'a) (list* 2 (list 'a) 3)))
(deep '((((1 . 2) 3 . 4) (5 . 6) 7 . 8) ((9 . 10) 11 . 12) (13 . 14) 15 . 16) nil)
(ten list (list 1 2 3 4 5 6 7 8 9 10))
(alist nil (list (cons 1 'a) nil (cons 'a 2) (cons 2 1) (cons 1 0) (cons nil 3)))
(plist nil (list 'a 1 'b nil 'a 2))

(bits #*0110 (copy-seq #*1100) (flexible 'bit '(1 0 1 0)))
(bit-result nil nil (copy-seq #*1111))
(simple-vector (vector) (vector 1) (vector 2 1 3 1 0) (vector #\a 1 'a))
(fill-vector (flexible t '(1 2 3 4 5) 3) (flexible t '(1 2) 2) (flexible t '(1 2) 0))
(general-vector simple-vector fill-vector)
(new-vector general-vector new-string (copy-seq #*10110) (flexible 'bit '(1 1 0 1) 3))
(vector new-vector #(1 2 3) "abcab" #*011)
(matrix (make-array '(2 3) :initial-contents '((1 2 3) (4 5 6)))
        (make-array '(2 2) :element-type 'bit :initial-element 1)
        (make-array '(3 0)))
(array vector matrix (make-array nil :initial-element 'a))
(sequence list list vector vector)
(new-sequence list new-vector)
(dimensions 0 3 '(3) '(2 2) nil '(2 0 1))
(element-type t 'bit 'character '(unsigned-byte 1) '(integer 0 1) '(small 1))

(table (table 'eql) (table 'eql 1 'a (expt 10 20) 'b 1/2 'c) (table 'equal "ab" 1 '(1 2) 2 #*01 3)
       (table 'equalp "AB" 1 1.0 2 #(1 2) 3 0.5 4 #\a 5))
(table-key 1 (expt 10 20) 1/2 (copy-seq "ab") (list 1 2) (copy-seq #*01) (vector 1 2) #\A)
(structure (make-point :x 1 :y "a") (make-pixel :x 1 :colour '(2 (3))))
(input (make-string-input-stream "") (make-string-input-stream " ab (c) d")
       (make-string-input-stream "abcdef" 1 4))
(reader-input (make-string-input-stream source))
(output (make-string-output-stream))
(stream input output)
(package "KEYWORD" ':keyword "COMMON-LISP" "CL" (find-package "CL-USER"))
(printable number ascii string symbol tree array structure (make-symbol "G") 'face)
(object printable printable table #'car)
(like 1 1.0 1/2 0.5 #\a #\A (copy-seq "a") (copy-seq "A") (vector #\a) (vector 1) (copy-seq #*1)
      (list 1 "a") (flexible 'character "ab" 1) (make-point :x 1) (table 'eql 1 "a"))

(predicate #'odd 'odd #'characterp #'null (lambda (x) (values (odd x) 2)))
(unary #'rank 'twice #'list #'identity)
(listing #'twice #'list (constantly nil))
(binary #'list #'cons 'before)
(key nil #'rank #'halved 'halved)
(equivalence #'eql #'equal 'equalp)
(test equivalence #'before 'before)
(order #'before 'before)

(sequence-type 'list 'vector 'simple-vector 'string 'simple-string 'bit-vector '(vector t)
               '(vector character) '(vector t 3) '(simple-array bit (*)) 'cons 'null '(row))
(type t nil 'atom 'symbol 'keyword 'boolean 'null 'list 'cons 'number 'real 'rational 'ratio
      'integer 'fixnum 'bignum 'bit 'float 'single-float 'character 'standard-char 'function
      'hash-table 'point 'pixel 'array 'simple-array 'vector 'simple-vector 'string 'simple-string
      'bit-vector 'simple-bit-vector 'pathname 'small '(small 7) '(row 1) '(integer 0 (7))
      '(integer * -1) '(rational (0) 1) '(real 0 2.5) '(float (0.0)) '(mod 8) '(unsigned-byte 8)
      '(unsigned-byte 64) '(signed-byte 9) '(cons integer) '(cons * null) '(string 2)
      '(simple-vector 1) '(vector t 5) '(vector bit) '(array * 2) '(array t (2 *)) '(array * ())
      '(simple-array character (*)) '(or symbol bit) '(and integer (not bit)) '(member a 1 #\a)
      '(eql 1/2))
(tested-type type type '(satisfies odd) 'sequence)
(coercion sequence-type 'float 'single-float 'character t 'integer)
(case ':upcase ':downcase ':capitalize)
(limit nil 0 1 2)
(control "~a~s" "~5a|~5@s|" "~:a~,,2,'.a" "~d ~5,'0d" "~@d ~:d" "~b ~x" "~3r ~8,4,'*r" "~r ~:r"
         "~@r ~:@r" "~c~:c" "~@c" "~f ~,2f" "~6,1f|~3,1,,'#f" "~,1,2f ~@f" "~e ~,2e" "~10,3,2,2e"
         "~,2,,0e ~,3,,-1e" "~9e|~g" "~10,2g|" "~$ ~1,3,8$" "~d cat~:p, fl~@p" "~&~a~2%~a~&~~"
         "~a~6t~a~2,4@t|" "~*~a~:*~a~0@*~a" "~{~a~^, ~}" "~1{~a~}~@{~a~}" "~[a~;b~:;c~]~:[d~;e~]"
         "~@[~a~]~#[f~;g~]" "~(~a~) ~:(~a~)" "~@(~a ~a~)" "~10<~a~;~a~>" "~9:@<~a~>" "~3,4<~a~;~a~>"
         "~v,,,'-a" "~w")
(formatted 0 1 3 -12 1994 1234567 1/2 2.5 -0.125 1234.5678 #\a #\Space "one TWO" 'a nil (list 1 2))

;;; The kind of the value of each keyword argument. Bounds are made to fit their sequence.
(:key key) (:test test) (:test-not test) (:from-end flag) (:count limit -1) (:initial-value item)
(:initial-element item) (:initial-contents '(1 0 1) "abc" '((1 0) #(0 1)) nil)
(:element-type element-type) (:adjustable flag) (:fill-pointer flag 0 2) (:displaced-to nil)
(:radix flag radix) (:junk-allowed flag) (:preserve-whitespace flag) (:size 0 100)
(:rehash-size 2 1.5) (:rehash-threshold 0.5) (:escape flag) (:base radix) (:case case)
(:length limit) (:level limit) (:gensym flag) (:array t) (:readably nil) (:pretty nil)
(:circle nil) (:right-margin nil 20) (:miser-width nil) (:lines nil) (:stream output)
