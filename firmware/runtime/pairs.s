; When a lane of pair+N or pair*N overflows, the pairs are done one at a time. Their number varies,
; which Lisp cannot say.

%assist-pair+: [dup dup + roll2 %add-pairs]
%assist-pair*: [dup dup + roll2 %multiply-pairs]

; items size pairs --        The deepest pair gives the newest result, so the order is kept.
%add-pairs: [zerop2 [drop drop] [%deepest-pair + roll3-2 %add-pairs] ifelse]
%multiply-pairs: [zerop2 [drop drop] [%deepest-pair * roll3-2 %multiply-pairs] ifelse]

; a b others size pairs -- others size-1 pairs-1 a b
%deepest-pair: [1- roll2
                dup '2 + roll-by roll2
                dup '2 + roll-by roll2
                1- permute-dabc]
