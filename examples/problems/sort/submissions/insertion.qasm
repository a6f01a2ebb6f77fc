# Right but slow: an insertion sort with two stacks.

label Read
readln
inv z
condjmp Sort
read V
label Shift         # SA is sorted, with the smallest on top
stat SA
not z a
condjmp Place
load T SA
gte z T V
condjmp Place
pop T SA
push SB T
jump Shift
label Place
push SA V
label Restore
stat SB
not z a
condjmp Read
pop T SB
push SA T
jump Restore

label Sort
stat SA
not z a
condjmp Done
pop V SA
write V
writeln
jump Sort
label Done
