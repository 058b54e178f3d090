; Assembly: rolls and a permutation shuffle five symbols, each in a single clock.
;
; `rollN` brings the Nth word to the top. `rollN-M` does that M times over. `permute-...` letters
; the top words from the deepest, and lists their new order.

main: ['a 'b 'c 'd 'e    ; a b c d e
       roll2             ; a b c e d
       roll5             ; b c e d a
       roll4-2           ; b d a c e
       permute-ebdac]    ; e d c b a
