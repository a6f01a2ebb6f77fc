; A game: guess the digit, one key at a time.
; input: 4 9 7
; output: Guess my digit.
; output: 4 is too low.
; output: 9 is too high.
; output: 7 is right!
        .ORIG x3000
        LEA R0, HELLO
        PUTS
ASK     GETC
        LD R1, MINUS_0
        ADD R1, R0, R1      ; the key as a number
        BRn ASK
        ADD R2, R1, #-9
        BRp ASK             ; any other key is ignored
        OUT
        LD R2, SECRET
        NOT R2, R2
        ADD R2, R2, #1
        ADD R1, R1, R2
        BRz WON
        BRn UNDER
        LEA R0, HIGH
        BR TELL
UNDER   LEA R0, LOW
TELL    PUTS
        BR ASK
WON     LEA R0, RIGHT
        PUTS
        HALT
SECRET  .FILL #7            ; change it with --set SECRET=3
MINUS_0 .FILL #-48
HELLO   .STRINGZ "Guess my digit.\n"
LOW     .STRINGZ " is too low.\n"
HIGH    .STRINGZ " is too high.\n"
RIGHT   .STRINGZ " is right!\n"
        .END
