# Right: a radix sort, which deals the numbers into two queues by each bit in turn.

label Read
readln
inv z
condjmp Sort
read V
enqueue QA V
inc N
jump Read

label Sort
set B 1
label Pass
copy K N
label Deal
not z K
condjmp Gather
dec K
dequeue V QA
band z V B
condjmp One
enqueue QA V
jump Deal
label One
enqueue QB V
jump Deal
label Gather
stat QB
not z a
condjmp NextBit
dequeue V QB
enqueue QA V
jump Gather
label NextBit
add B B B
test z B
condjmp Pass

label Print
not z N
condjmp Done
dequeue V QA
write V
writeln
dec N
jump Print
label Done
