// Halves R0 by counting pairs: the quotient goes to R1, and the remainder to R2.
// options: --set R0=37
// shows: R1 18
// shows: R2 1
    @R1
    M=0
    @R0
    D=M
    @R2
    M=D
(PAIR)
    @R2
    D=M-1
    @END
    D;JLE       // fewer than two are left
    @R2
    M=D-1
    @R1
    M=M+1
    @PAIR
    0;JMP
(END)
    @END
    0;JMP
