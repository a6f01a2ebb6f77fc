; Prints the digits from 9 down to 0.
; output: 9876543210
        .ORIG x3000
        LD R2, ZERO
        AND R1, R1, #0
        ADD R1, R1, #9
NEXT    ADD R0, R1, R2      ; the digit's character
        OUT
        ADD R1, R1, #-1
        BRzp NEXT
        LD R0, NEWLINE
        OUT
        HALT
ZERO    .FILL x30
NEWLINE .FILL x0A
        .END
