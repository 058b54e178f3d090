; Assembly: Euclid's algorithm, a loop that circulates in the instruction stack.
;
; A routine's name calls it. In last place that is a jump, and a routine that jumps to itself is
; wired into a ring: its code is fetched once, however many times it turns.

; a b -- divisor
euclid: [zerop2
         [drop]                        ; b is 0, so a is the answer
         [dup roll3 roll2 mod euclid]  ; go round again with b and a mod b
         ifelse]

main: ['1071 '462 euclid
       '832040 '514229 euclid]
