=== every error in one pass
condjump Loop # error unknown_instruction: did you mean `condjmp`?
add A A 5 # error bad_operand: `add` takes registers: put 5 in one with `set`
fadd A A 1.5 # error bad_operand: with `fset`
inc # error bad_operand: the form is `inc dst`
inc AB # error bad_operand: a register is one letter
set A -1 # error bad_operand: use `iset`
set A B # error bad_operand: use `copy`
fset A 1e39 # error bad_operand: takes a float
push sa A # error bad_operand: in capitals
push QA A # error bad_operand: QA is a queue
swap SA TA # error bad_operand: needs a stack
indstat SB # error bad_operand: write `SA`
load A SA@1 # error bad_operand: only on a pool
load A MA@i # error bad_operand: use `indload`
add A, B, C # error syntax: separate operands with spaces
Loop: # error syntax: `label Name`
lable Loop # error unknown_instruction: did you mean `label`?
label ab # error syntax: capital letter
label Here
label Here # error duplicate_name: first defined on line 19
jump Hree # error undefined_name: did you mean `Here`?
call Here # error undefined_name: that is a label
jump Inside # error undefined_name: that label is in `Sub`
jump Sub # error undefined_name: use `call`
function Sub
label Inside
function Sub # error duplicate_name: defined twice
=== style only warns
	inc A # warning: a tab
INC A # warning: lower case
inc A # café # warning: in a comment
# steps: 4
=== strict makes it an error
INC A # error style: lower case
# options: --strict
=== habits from other machines
halt # error unknown_instruction: halts at the end of its main part
mov A B # error unknown_instruction: did you mean `copy`?
banana # error unknown_instruction: `cogbox machines qasm`
set 5 A # error bad_operand: the form is `set dst unsigned`
writeln A # error bad_operand: write `write A`, and `writeln`
readln B # error bad_operand: and `read B`
=== functions above the main program
function Sub # warning: the main program is empty
return
call Sub
# steps: 1
