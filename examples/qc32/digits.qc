// Prints a number's digits, first to last, by way of a stack in memory.

base = 10

        INPUT   r2
        LOADIM  r7 1
        LOADIM  r5 base
        LOADIM  r6 split
split:  DIV     r3 r2 r5
        MUL     r4 r3 r5
        SUB     r4 r2 r4    // the last digit
        STORE   r4 sp
        ADD     sp sp r7
        MOVE    r2 r3
        BRCNZE  r6 r2

        LOADIM  r6 print
print:  SUB     sp sp r7
        LOAD    r4 sp
        OUTPUT  r4
        BRCNZE  r6 sp
        HALT

// input: 2718
// output: 2
// output: 7
// output: 1
// output: 8
