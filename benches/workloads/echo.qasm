# Copies numbers from the input to the output, one a line.

label Next
readln
inv z
condjmp Done
read A
write A
writeln
jump Next
label Done
