=== numbers in every spelling, and places by label or in hexadecimal
.ORIG x3000
ADD R1 R1 x1F
ADD R2, R2, b101
ADD R3, R3, -x3
LD R4, B1
HALT
B1 .FILL ';'
.END
; options: --set MEM[x4000]=xFFFF
; shows: R1 -1
; shows: R2 5
; shows: R3 -3
; shows: R4 59
; shows: b1 59
; shows: MEM[B1] 59
; shows: MEM[16384] -1
; peak: 7
=== the counter takes an address above x7FFF
.ORIG x3000
RTI
.ORIG x8000
HALT
.END
; options: --set PC=x8000
; shows: PC 32769
=== a missing HALT
.ORIG x3000
NOT R0, R0 ; warning: runs off its end
.END
; fault bad_fetch: from x3000 to address x3001
=== errors that teach
.ORIG x3000
ADD R1, R1, #16 ; error bad_operand: with `.FILL`
LD R1, x4000 ; error bad_operand: an offset, and not an address
LD R1, FAR ; error bad_operand: it is 306 cells from the next instruction
SUB R1, R2, R3 ; error unknown_instruction: negate with
MOV R1, R2 ; error unknown_instruction: copy a register
ADD R8, R1, R1 ; error bad_operand: R0 to R7
N FILL x10 ; error unknown_instruction: starts with a dot
xA .FILL 0 ; error syntax: reads as a number
R3: .FILL 0 ; error syntax: it is a register
.BLKW 300
FAR .FILL 0
.END
=== no origin
ADD R1, R1, #1 ; error syntax: `.ORIG x3000`
HALT
=== a block over an earlier one
.ORIG x3000
.BLKW 4
.ORIG x3002 ; error duplicate_name: overlaps an earlier one, at x3002
HALT
=== code that runs into a string
.ORIG x3000
BR SHOW
STOP HALT
SHOW ADD R0, R0, #1 ; warning: into the data on line 5
.STRINGZ "ab"
BR STOP
.END
=== a call within a subroutine loses R7
.ORIG x3000
JSR OUTER
HALT
OUTER JSR INNER ; warning: overwrites R7, so the return on line 5
RET ; limit step_limit: 9 steps
INNER RET
.END
; options: --max-steps 9
=== a trap loses it on the 2nd edition only
.ORIG x3000
JSR SHOW
HALT
SHOW PUTS ; warning: lc3-3e
RET ; limit step_limit: 9 steps
.END
; options: --max-steps 9
=== and keeps it on the 3rd
.ORIG x3000
JSR SHOW
HALT
SHOW PUTS
RET
.END
; options: --machine=lc3-3e
=== LD for LEA, and LEA for LD
.ORIG x3000
LD R0, TEXT
PUTS ; warning: use `LEA`
LEA R0, POINTER
PUTS ; warning: use `LD`
HALT
TEXT .STRINGZ "a"
POINTER .FILL x400A
.FILL 0
.END
; output:
=== branches that test nothing new
.ORIG x3000
ADD R1, R1, #1
ST R1, CELL
BRz DONE
ADD R1, R1, #1
ST R2, CELL
BRz DONE ; warning: a store sets no condition codes
LEA R2, CELL
BRz DONE ; warning: depends on the edition
DONE HALT
CELL .FILL 0
.END
=== small slips
.ORIG 3000 ; warning: this origin is decimal
HLT ; warning: did you mean `HALT`?
HALT ; warning: has no `.END`
=== labels with signs in them
.ORIG x3000
LD R1, #ROCKS
LD R2, -A
DONE? ADD R3, R3#2
ADD? ADD R1, R1, #-1
BRp done?
BR IT'S;'tis a comment
BRz?
IT'S: LD R4, a.b
LD R5, 'A'-1
IN/OUT HALT
#ROCKS .FILL#3
-A .FILL ADD?
a.b .FILL BRz?
'A'-1 .FILL';'
.END
; shows: R2 12291
; shows: R3 6
; shows: R4 12294
; shows: R5 59
; shows: #rocks 3
=== what is still no label
.ORIG x3000
#5 HALT ; error syntax: reads as a number
-60 HALT ; error syntax: reads as a number
.A HALT ; error unknown_instruction: `.A`
1A HALT ; error unknown_instruction: `1A`
A: B: HALT ; error unknown_instruction: `B:`
OUT NOT R1, R1 ; error bad_operand: write `OUT:`
x3005 HALT ; error syntax: no address before it
LD R1, A+1 ; error undefined_name: the whole word is taken for a label's name
.FILL #x30 ; error undefined_name: `#` is for decimal
.FILL $30 ; error undefined_name: hexadecimal (x19)
BRz NOWHERE ; error undefined_name: before the instruction to go to
LD R1, #300 ; error bad_operand: an offset, and not a value
.END
=== another language's comment may read as a label
.ORIG x3000
// ADD R1, R1, #1 ; warning: `//` starts no comment
RET//back ; warning: did you mean `RET`?
HALT
.END
; shows: R1 1
=== such comments, and no origin
// my program ; error unknown_instruction: a comment starts with `;`
// add one ; error unknown_instruction: a comment starts with `;`
ADD R1, R1, #1 ; error syntax: `.ORIG x3000`
NOT R1, R1 // invert ; error bad_operand: a comment starts with `;`
=== twin labels
.ORIG x3000
LD R1, a
LD R2, A
LD R3, only
HALT
a .FILL 1
A .FILL 2
ONLY .FILL 3
.END
; options: --set a=7
; shows: R1 7
; shows: R2 2
; shows: R3 3
; shows: A 2
; shows: MEM[a] 7
=== a twin must be spelt exactly, and defined once
.ORIG x3000
LD R0, AB ; error undefined_name: write `Ab` or `aB`
Ab .FILL 1
aB .FILL 2
aB .FILL 3 ; error duplicate_name: also on line 4
=== a string over several lines
.ORIG x3000
LEA R0, TEXT
PUTS
HALT
TEXT .STRINGZ "one ; two

  \"three\"
" ; a "comment
.END
; output: one ; two
; output:
; output:   "three"
=== a quote after the end opens no string
.ORIG x4000
.FILL 5
.END
.STRINGZ "notes ; warning: this is ignored
.ORIG x3000
HALT ; "
.END
; steps: 1
=== a string that is never closed
.ORIG x3000
LEA R0, NEXT
ONE .STRINGZ "abc ; error bad_operand: never closed
NEXT .STRINGZ "def"
LAST .STRINGZ "ghi ; error bad_operand: never closed
.END
=== a backslash that makes no escape
.ORIG x3000
LEA R0, TEXT
PUTS
HALT
TEXT .STRINGZ "\x41\\\'\n" ; warning: the string holds `x41`
.STRINGZ "\\q\e\"\0"
.FILL '\q' ; warning: the character holds `q`
.STRINGZ "two
lines\d" ; warning: the string holds `d`
.END
; output: x41\'
=== a number for a value is quoted as it was written
.ORIG x3000
LD R1, #-48 ; warning: `number .FILL #-48`
HALT
.END
=== a call of a pointer
.ORIG x3000
BRz DONE
JSR P ; warning: load it into a register, and use `JSRR`
DONE HALT
P .FILL x4000
.END
=== data amid the code, and before a subroutine
.ORIG x3000
BRp OTHER
ADD R1, R1, #1 ; warning: move the data below the last instruction
.FILL 5
HALT
OTHER JSR SUB1 ; warning: end the code with `HALT`
.FILL 5
SUB1 RET
.END
=== a store between a test and its branch
.ORIG x3000
ADD R1, R0, #-1
ST R0, V
BRz E
ADD R1, R2, R3
STR R0, R4, #0
STI R5, P
BRn E
AND R2, R2, #1
ST R0, V
BRp E
ADD R2, R2, #-1
ST R0, V
BRp E
AND R2, R2, #0
ST R0, V
BRp E ; warning: a store sets no condition codes
E HALT
V .FILL 0
P .FILL x4000
.END
=== printing after a load of the wrong register
.ORIG x3000
LEA R1, T
PUTS ; warning: the LEA before it loads another register
LEA R0, T
LEA R1, T
PUTS
LEA R2, T ; limit step_limit: 5 steps
PUTS ; warning: the LEA before it loads another register
LD R1, T
OUT ; warning: the LD before it loads another register
HALT
T .STRINGZ "\n"
.END
; options: --max-steps 5
; output:
=== an instruction that is mistyped into one word
.ORIG x3000
JSR(S) ; warning: the form is `JSR label`
PUTS(MSG) ; warning: the form is `PUTS`
BRz.DONE ; warning: is taken for a label
BRz-1 ; warning: is taken for a label
R1=R1+1 ; warning: starts with its mnemonic
R1++ ; warning: starts with its mnemonic
TRAPx21 ; warning: did you mean `TRAP x21`?
DONE HALT
S RET
.END
=== lone labels that only start like an instruction
.ORIG x3000
END_MAIN
ADD_DONE
INPUT
DONE?
ADD?
#multiply
NOT-FOUND
R1_SAVE
ADD10
BR1
BRANCH.2
STEP(1)
HALT
.END
; steps: 1
=== a twin that nothing uses
.ORIG x3000
LOOP ADD R1, R1, #1
loop ADD R2, R2, #-1 ; warning: differs only in case from `LOOP` on line 2
BRp LOOP
HALT
spare .FILL 1
SPARE .FILL 2
.END
=== a string that takes in the next statement
.ORIG x3000
HALT
A .STRINGZ "Hello” ; warning: runs on to line 4
B .STRINGZ “Bye"
C .STRINGZ "Hello ; warning: takes in the statement on line 6
D .STRINGZ Bye"
.END
=== only a number that is too large is said to be
.ORIG x3000
ADD R1,R1,#16 ; error bad_operand: put a larger one in a cell
ADD R1,R1,#1 #inc ; error bad_operand: a comment starts with
ADD R1,R1,#1O ; error bad_operand: the form is
ADD R1,R1,-R2 ; error bad_operand: a register takes no sign
HALT
.END
=== instructions of other processors
.ORIG x3000
CMP R1, R2 ; error unknown_instruction: there is no CMP
PUSH R1 ; error unknown_instruction: `STR R1, R6, #0`
POP R1 ; error unknown_instruction: `LDR R1, R6, #0`
HALT
.END
