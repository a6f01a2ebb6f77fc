; Draws a triangle of stars, with a recursive subroutine and a stack.
; output: *
; output: **
; output: ***
; output: ****
        .ORIG x3000
        LD R6, STACK
        AND R1, R1, #0
        ADD R1, R1, #4
        JSR TRIANGLE
        HALT

; Draws the rows 1 to R1. It keeps R1.
TRIANGLE
        ADD R6, R6, #-1
        STR R7, R6, #0      ; the calls below overwrite R7
        ADD R1, R1, #-1
        BRz DRAW
        JSR TRIANGLE
DRAW    ADD R1, R1, #1
        ADD R2, R1, #0
        LD R0, STAR
MORE    OUT
        ADD R2, R2, #-1
        BRp MORE
        LD R0, NEWLINE
        OUT
        LDR R7, R6, #0
        ADD R6, R6, #1
        RET

STACK   .FILL xFE00
STAR    .FILL '*'
NEWLINE .FILL '\n'
        .END
