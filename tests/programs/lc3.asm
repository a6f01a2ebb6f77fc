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
