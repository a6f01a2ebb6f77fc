// Prints the squares from n down to 1.

        INPUT   r2
        LOADIM  r7 1
        LOADIM  r6 again    // a branch takes its address from a register
again:  MUL     r3 r2 r2
        OUTPUT  r3
        SUB     r2 r2 r7
        BRCNZE  r6 r2
        HALT

// input: 4
// output: 16
// output: 9
// output: 4
// output: 1
