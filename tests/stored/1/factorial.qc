// Computes a factorial by recursion, with the calling convention of the programmer's guide.
// A frame, from the bottom: the return address, the argument, the caller's bp.
// sp points at the first free word. The result comes back in r4, and r7 always holds 1.

            LOADIM  r7 1
            INPUT   r2
            LOADIM  r3 finish
            STORE   r3 sp       // push the return address
            ADD     sp sp r7
            STORE   r2 sp       // push the argument
            ADD     sp sp r7
            LOADIM  r3 factorial
            BRCUNC  r3
finish:     OUTPUT  r4
            HALT

factorial:  STORE   bp sp       // set-up: keep the caller's bp, and point bp at it
            MOVE    bp sp
            ADD     sp sp r7
            SUB     r2 bp r7
            LOAD    r2 r2       // n is just below bp
            MOVE    r4 r7
            LOADIM  r3 leave
            BRCZER  r3 r2       // 0! is 1

            LOADIM  r3 resume
            STORE   r3 sp
            ADD     sp sp r7
            SUB     r2 r2 r7
            STORE   r2 sp
            ADD     sp sp r7
            LOADIM  r3 factorial
            BRCUNC  r3
resume:     SUB     r2 bp r7    // the call may have changed r2, so fetch n again
            LOAD    r2 r2
            MUL     r4 r4 r2

leave:      MOVE    sp bp       // clean-up
            LOAD    bp bp
            LOADIM  r2 2
            SUB     sp sp r2    // drop the argument and the return address
            LOAD    r3 sp
            BRCUNC  r3

// input: 10
// output: 3628800
