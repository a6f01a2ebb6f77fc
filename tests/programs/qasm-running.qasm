=== an empty program takes one step
# steps: 1
# peak: 0
=== conditional instructions test any bit of z
set A 1
condrst A
condset B 2
condiset C -3
condfset D 0.5
condcpy E A
call Show
set z 256
condcpy E A
condrst A
condset B 2
condiset C -3
condfset D 0.5
call Show
function Show
write A
write B
iwrite C
fwrite D
write E
writeln
return
# output: 10000
# output: 02-30.51
=== registers by number
iset A -7
reset s
set d 27
indcpy
copy C b
iwrite C
writeln
# output: -7
=== a stack, a queue and their ends
set A 1
set B 2
push SA A
push SA B
enqueue QD A
enqueue QD B
load C SA
load D QD
store SA D
store QD C
pop E SA
dequeue F QD
write C
write D
write E
write F
writeln
# output: 2112
# peak: 4
=== a queue keeps its order while its ring grows
set N 100
label Fill
enqueue QA I
inc I
enqueue QA I
inc I
dequeue V QA
neq z V K
condjmp Wrong
inc K
lt z K N
condjmp Fill
jump Done
label Wrong
terminate
label Done
# peak: 101
=== a tape grows both ways and keeps its contents
set A 7
store TB A
set N 40
label Out
left TB
dec N
test z N
condjmp Out
center TB
right TB
left TB
load B TB
stat TB
write B
iwrite l
write r
write s
writeln
# output: 7-40142
# peak: 41
=== pools by address, index and number
set A 5
store MB@9 A
set i 9
indload B MB
indstore MC B
set j 2
indindload C
inc i
indindstore C
load D MC@10
write D
writeln
# output: 5
# peak: 21
=== a far cell costs one page
set A 5
store MA@4294967294 A
load B MA@4294967294
write B
writeln
# limits: [memory]
# limits: capacity_1 = 4294967295
# output: 5
# peak: 1024
=== swaps carry contents
push SA A
swap SA SB
set i 1
set j 3
indswap SA
set i 3
indstat SA
write s
writeln
# output: 1
=== calls
call Outer
write A
writeln
function Outer
condcall Inner
set z 1
condcall Inner
return
function Inner
inc A
condreturn
terminate
# output: 1
# steps: 10
# peak: 2
=== reading by words and characters
readln
write f
read A
iread B
fread C
cread D
rstat
write u
write c
write p
rreset
cread E
rclear
rstat
write s
writeln
write A
iwrite B
fwrite C
cwrite D
cwrite E
writeln
# input: +12 -3 2.5e1 x$
# output: 101130
# output: 12-325 +
=== the output buffer
set A 12345
write A
wreset
write B
wstat
writeln
write s
write p
writeln
write A
wclear
rwswap
rwswap
writeln
write A # warning: no `writeln` prints it
# output: 02345
# output: 51
# output:
=== the debugging instructions count a step and do no more
profiling 0
tracing 1
breakpoint
# limits: [instructions]
# limits: enable = breakpoint
# steps: 4
=== a float literal rounds once
fset A 1.00000005960464477540
write A # warning: holds a float
writeln
# output: 1065353217
