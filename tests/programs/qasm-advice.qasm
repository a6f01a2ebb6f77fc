=== a comparison into Z
set N 3
label Again
inc I
lt Z I N # warning: this sets Z, but `condjmp` on line 5 reads z
condjmp Again
=== a comparison into Z, where other lines use both z and Z rightly
readln
read Z
write Z
writeln
gt Z A B # warning: this sets Z, but `condset` on line 6 reads z
condset C 1
# input: 4
# output: 4
=== Z turned round in a function
call Ask
function Ask
label Again
readln
inv Z # warning: write `z`
condjmp Again
return
=== a comparison into Z after a call
label Again
call Show
inc I
lt Z I N # warning: this sets Z
condjmp Done
jump Again
label Done
function Show
write I
writeln
return
# output: 0
=== a comparison into another register
eq R A B # warning: this sets R
condjmp Done
inc C
label Done
=== no comparison at all
label Again
sub A A B
condjmp Again # warning: nothing in the program sets
=== a comparison that writeln overwrites
lt z A B
write A
writeln # warning: does not see the comparison on line 1
condjmp Done
inc C
label Done
# output: 0
=== conditions that are right
set Z 2
lt z A Z
eq Z A B
condjmp Kept
inc C
label Kept
lt Z A B
call Test
condjmp Called
inc C
label Called
gt Z A B
copy z Z
condjmp Copied
writeln
inv z
condjmp Copied
inc C
label Copied
function Test
test z A
return
# output: 
=== an index in I
set I 2 # warning: this sets I, but `indload` on line 2 reads i
indload A MA
=== an index in I, counted in a loop
set N 3
label Again
indstore MA N # warning: the program sets only I
inc I
lt z I N
condjmp Again
=== an index in I, and elsewhere in i
set i 1
indstore MA A
set I 5 # warning: this sets I
indload B MA
set J 1 # warning: this sets J
indindload B
=== indices that are right
set N 2
label Again
copy i I
inc I
indindstore I
inc J
lt z J N
condjmp Again
set j 1
indswap SA
=== whole numbers as floats
readln
read A
set B 2
fadd C A B # warning: A holds a whole number
fwrite C
writeln
fwrite B # warning: use `write`
wclear
fset H 0.5
fmul H H B # warning: B holds a whole number
flt z H A
fset H 0.5
fgt z H A # warning: A holds a whole number
# input: 0
# output: 3e-45
=== floats as whole numbers
set A 4
u2f A A
call Root
write R # warning: use `fwrite`
copy S R
iwrite S # warning: use `fwrite`
wclear
add T R R # warning: use `fadd`
function Root
fsqrt R A
return
=== a sum that a loop may leave at 0
reset S
label Again
readln
inv z
condjmp Done
fread X
fadd S S X
jump Again
label Done
write S # warning: S holds a float
writeln
# output: 0
=== registers that change their sort, or whose sort is not known
set A 9
u2f A A
fsqrt A A
f2u A A
write A
set S 0
call Nothing
fadd S S P
f2u S S
call Nothing
push SA A
pop A SA
fadd B A A
set O 1065353216
fwrite O
writeln
function Nothing
return
# output: 31
=== a negative number in an unsigned comparison
readln
iread A
set O 0
lt z A O # warning: use `ilt`
read B
lt z B O
# input: -1 1
=== a register in the wrong case
set A 5
inc A
write a # warning: nothing sets a
writeln
set n 2
add B N N # warning: write `n`
# output: 0
=== a jump that decides nothing
lt z A B
condjmp Less # warning: decides nothing
label Less
=== a last line that is never printed
write A
writeln
write B # warning: no `writeln` prints it
# output: 0
=== the main program below a function
set A 4
function Double
add A A A
return
call Double # warning: put all of the main program above
write A
writeln
# steps: 2
=== functions that end in several places
call Sign
function Sign
test z A
condjmp Other
return
jump Other
label Other
set A 1
return
function Nothing
return
=== a typographic minus
iset A −5
fset F –2.5e−1
readln
copy D f
iread B
fread G
iadd A A B
iwrite A
fadd F F G
fwrite F
write D
writeln
# input: −7 —.5
# output: -12-0.750
=== a dash that is no minus, and letters that are not Latin
iset A − 5 # error syntax: not ASCII
set B −5 # error bad_operand: use `iset`
inc А # error syntax: Cyrillic
аdd A B C # error syntax: Cyrillic
label Lοop # error syntax: Greek
