; The two steps of catch and throw that reach the stacks themselves. See exits.lisp.

; tag thunk f -- values     Calls (f tag thunk depth mark), which gives one value.
.arguments 3
.results 1
%call-marked: [ depth 1+ [ roll3 funcall-4 ] mark ]

; ... values mark depth -- values     Leaves that call of f at once. Every word that is passed is
; killed, and `unwind` releases every anchor, so nothing leaks.
.arguments 3
.results 0
%resume: [ roll3 normalize roll3-2 %shed ]

%shed: [ dup depth < [ roll4 drop %shed ] [ drop unwind ] ifelse ]
