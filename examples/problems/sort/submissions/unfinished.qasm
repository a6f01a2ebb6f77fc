# Wrong: it pops without asking whether anything is left.

label Read
readln
inv z
condjmp Sort
read V
push SA V
jump Read

label Sort
pop V SA
write V
writeln
jump Sort
