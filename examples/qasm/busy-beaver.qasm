# Runs the four-state busy beaver on a tape. Prints its moves and the ones it leaves.
# Each label is a state of the Turing machine. M counts moves, and K counts ones.

set O 1

label StateA
call Look
condjmp OneA
call Mark
right TA
jump StateB
label OneA
left TA

label StateB
call Look
condjmp OneB
call Mark
left TA
jump StateA
label OneB
call Erase
left TA

label StateC
call Look
condjmp OneC
call Mark
right TA
jump Halt
label OneC
left TA

label StateD
call Look
condjmp OneD
call Mark
right TA
jump StateD
label OneD
call Erase
right TA
jump StateA

label Halt
write M
writeln
write K
writeln

# Starts a move: z becomes the symbol under the head.
function Look
inc M
load z TA
return

function Mark
store TA O
inc K
return

function Erase
store TA Z
dec K
return

# output: 107
# output: 13
