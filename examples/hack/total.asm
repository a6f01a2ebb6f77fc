// Adds the numbers from 1 to 100, and leaves the total in R1.
// shows: R1 5050
    @100
    D=A
    @n
    M=D
    @R1
    M=0
(LOOP)
    @n
    D=M
    @R1
    M=D+M
    @n
    MD=M-1
    @LOOP
    D;JGT
(END)
    @END
    0;JMP
