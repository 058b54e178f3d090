; Between lists and any number of words on the stack. The compiler calls these.

; list -- element...
.arguments 1
values-list: [null2 [drop] [carcdr values-list] ifelse]

; word... n -- list
%gather-list: ['nil roll2 %gather-onto]
%gather-onto: [zerop2 [drop] [1- roll3-2 cons roll2 %gather-onto] ifelse]

; f list -- result...    Calls f with the elements as its arguments.
.arguments 2
%apply: ['0 roll2 %apply-spreading]
%apply-spreading: [null2 [drop funcall-any] [carcdr permute-cadb 1+ roll2 %apply-spreading] ifelse]
