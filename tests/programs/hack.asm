=== variables, comments and spaces
@ sum /* a comment
over two lines */ D = A
@sum
m=d+1
(END)
@END
0;JMP
// shows: sum 17
// shows: ROM[0] 16
// steps: 6
// peak: 1
=== a cell past the keyboard
@24577
M=1 // fault bad_address: missed the screen's end
0;JMP
=== a jump outside the program
@100
0;JMP
// fault bad_fetch: from 1 to address 100
=== errors that teach
D=5 // error bad_operand: `@5` and `D=A`
D=D+2 // error bad_operand: `@5` and `D=A`
@-1 // error bad_operand: `A=-1`
M=A+M // error bad_operand: one must be D
D=D*M // error bad_operand: cannot multiply
JMP // error unknown_instruction: `0;JMP`
LOOP: // error unknown_instruction: `(LOOP)`
(NEXT) D=M // error syntax: a line of its own
=== a misspelt label becomes a variable
(FINISH)
@FINSH // warning: did you mean `FINISH`?
D;JGT
=== names that are not what they seem
@r0 // warning: did you mean `R0`?
M=0
@R16 // warning: no register here
M=0
@x+1 // warning: does no arithmetic
M=0
(TWICE)
(TWICE) // warning: defined twice
@TWICE // warning: uses it as an address in RAM
DM=0 // warning: desktop tools refuse
@END
A=A;JMP // warning: also stores in A
(END)
=== no idle loop
@1
D=A // warning: the real computer never stops
=== a variable may have a register's letter in lower case
@a
M=1
@m
M=1
@D // warning: no register here
M=1
(END)
@END
0;JMP
// shows: a 1
=== code that was pasted with its addresses
0 @1 // error bad_operand: no address or number before it
1 D=M // error bad_operand: no address or number before it
2: 0;JMP // error unknown_instruction: no address or number before it
=== a command of the VM language that is no comment
@7
D=A
push constant 8 // error unknown_instruction: put `//` before it
@8
D=D+A
=== a jump that tests the cell at its own target
@END // warning: copy the cell to a register first
M;JEQ
(END)
@END
0;JMP
