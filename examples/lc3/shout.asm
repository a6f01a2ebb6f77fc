; Copies a line of keys in capitals.
; input: Hello, world
; output: HELLO, WORLD
        .ORIG x3000
NEXT    GETC
        LD R1, MINUS_A
        ADD R1, R0, R1
        BRn SHOW            ; before 'a'
        ADD R1, R1, #-13
        ADD R1, R1, #-13
        BRzp SHOW           ; after 'z'
        ADD R0, R0, #-16
        ADD R0, R0, #-16
SHOW    OUT
        ADD R1, R0, #-10    ; was it the end of the line?
        BRnp NEXT
        HALT
MINUS_A .FILL #-97
        .END
