# Wrong: a radix sort that looks at only the low 16 bits.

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
set L 65536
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
lt z B L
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
