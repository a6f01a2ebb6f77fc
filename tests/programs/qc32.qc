=== every operator
big = 0x1FFFFFF
INPUT r1
LOADIM r2, 5
ADD r3 r1 r2
SUB r3 r3 r1
MUL r3 r3 r1
DIV r3 r3 r2
OUTPUT r3
LOADIM r4 big
NAND r5 r4 r4
OR r5 r5 r2
OUTPUT r5
STORE r5 r2
LOAD r_6 r2
MOVE bp r6
OUTPUT 0 0 1
LOADIM 7 end
BRCZER 7 1
BRCNZE 7 sp
BRCZER 7 sp
OUTPUT 0
end: LOADIM 7 last /* a comment
over two lines */
BRCUNC 7
last: HALT
// input: 12
// output: 12
// output: 4261412869
// output: 4261412869
// steps: 22
// peak: 6
=== characters
LOADIM 1 ','
OUTPUT 1
LOADIM 1 '\n'
OUTPUT 1
LOADIM 1 '/'
OUTPUT 1
LOADIM 1 '\''
OUTPUT 1
HALT
// output: 44
// output: 10
// output: 47
// output: 39
=== compat
LOAD 1 0 /* never closed
OUTPUT 1
NAND 1 0 0
OUTPUT 1
LOADIM 2 6
BRCUNC 2
OUTPUT 2
HALT
// options: --compat
// output: 255
// output: 33554431
=== a comment that swallows a line
HALT /* not closed
HALT /* closed */ // warning: inside the comment that opens on line 1
=== division by zero
DIV 1 2 3 // fault division_by_zero: r3 is 0
=== memory has a size
LOADIM 1 8
STORE 0 1 // fault bad_address: address 8 is outside the memory of 8 words
// options: --max-memory 8
=== no HALT
LOADIM 1 1
// fault bad_fetch: its last instruction, which is on line 1
=== a stray branch completes
LOADIM 1 99
x: BRCUNC 1
// fault bad_fetch: the branch on line 2 went to address 99
// steps: 2
=== a byte is at most 255
INPUT 1
OUTPUT 1 // fault bad_output: at the end of the input
// options: --ascii
=== input is unsigned
INPUT 1 // fault bad_input: outside 0 to 4294967295
// input: -1
=== source errors
LOADIM 1 33554432 // error bad_operand: does not fit 25 bits
ADD 1 1 8 // error bad_operand: only LOADIM takes a number
LOADIM 1 r2 // error undefined_name: use MOVE
LOADIM 1 2 3 // error bad_operand: takes 2 operands
HALT # stop // error syntax: use `//`
BRCUNK 1 // error unknown_instruction: did you mean `BRCUNC`?
a = a // error bad_operand: in a circle
/* open // error syntax: never closed
=== compat cannot reach address 0
top: LOADIM 1 top // error bad_operand: one past the address
// options: --compat
=== slips of those who name their registers
ADD r1 r1 1 // warning: the register r1, and not the number 1
ADD r1 r2 // warning: lacks its C here, which makes that r0
LOADIM r1 // warning: lacks its value
OUTPUT // warning: lacks its C
OUTPUT 0 0 r1
BRCNZE r7 r3 0
ADD 1 2
HALT
// output: 0
// output: 0
=== registers in operands that are ignored
LOADIM r1 7
OUTPUT r1 0 0 // warning: write `OUTPUT r1`
OUTPUT 0 1 0 // warning: ignores its operand B
LOAD r2 r1 r3 // warning: ignores its operand C, which is r3
OUTPUT 0 0 1
OUTPUT r1 r1 r1
MOVE r2 r1 0
HALT
// output: 0
// output: 0
// output: 7
// output: 7
=== a branch with its operands the wrong way round
LOADIM r2 3
LOADIM r6 done
BRCNZE r2 r6 // warning: write `BRCNZE r6 r2`
done: HALT
=== a typographic minus, and letters that are not Latin
LOADIM r1 −1 // error bad_operand: does not fit 25 bits
MOVE r1 sр // error bad_operand: Cyrillic
НALT // error unknown_instruction: Cyrillic
LOADIM r2 tοp // error undefined_name: Greek
top: HALT
