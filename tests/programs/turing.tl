=== every statement
VAR 50 -17
VAR 51 5
LOAD 50
DIV 51
MUL 51
ADD 51
SUB 50
STORE 52
PRINT 52
JUMPNEG 00
JUMPZERO 00
JUMP 13
PRINT 50
HALT 99
# output: 7
# steps: 13
# peak: 17
=== passing cell 99 costs no step
VAR 50 0
# options: --max-steps 100
# steps: 100
=== a VAR inside the program
PRINT 02 # warning: the instruction on line 3
VAR 02 7 # warning: is overwritten by the statement in cell 02
HALT
# output: 4300
=== overflow
VAR 50 100
LOAD 50
MUL 50 # fault overflow: 100 * 100 is 10000
HALT
=== division by zero
DIV 50 # fault division_by_zero: cell 50 is 0
HALT
=== an extended operation
3400 # fault bad_instruction: operation 34, so the program may be for an extended Simpletron
4300
=== compat passes over it
3400
-1
4300
# options: --compat
# steps: 3
=== either name disables
JUMP 00 # fault disabled_instruction: `BRANCH`
# options: --disable jump
=== input must fit a word
1050 # fault bad_input: outside -9999 to 9999
4300
# input: 10000
=== source errors
LOAD 100 # error bad_operand: from 00 to 99
WRITE 50 # error unknown_instruction: did you mean `PRINT`?
READ 50 # error unknown_instruction: cannot read input
VAR 50 # error bad_operand: the form is `VAR cell value`
VAR 50 10000 # error bad_operand: from -9999 to 9999
HALT
=== there are no labels
again: # error unknown_instruction: there are no labels
JUMP again # error bad_operand: there are no labels
STOP # error unknown_instruction: did you mean `HALT`?
=== no HALT before the data
VAR 50 1234 # fault bad_instruction: ran into its data: cell 50 holds +1234
=== a cell taken for a number
VAR 50 7
LOAD 50
ADD 1 # warning: the instruction on line 2
STORE 50
PRINT 50
HALT
# output: 2057
=== a program for a larger machine is refused once
LOAD 100 # error bad_operand: from 00 to 99
ADD 101
HALT
