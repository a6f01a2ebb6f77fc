// Copies its input in capital letters. Run it with --ascii.

letters = 26

        LOADIM  r7 1
next:   INPUT   r2
        ADD     r3 r2 r7    // the end of the input is 0xFFFFFFFF, and this makes it 0
        LOADIM  r6 done
        BRCZER  r6 r3

        LOADIM  r3 'a'      // there is no comparison, but x / 26 is 0 just when x < 26
        SUB     r3 r2 r3
        LOADIM  r4 letters
        DIV     r4 r3 r4
        LOADIM  r6 write
        BRCNZE  r6 r4
        LOADIM  r2 'A'
        ADD     r2 r2 r3

write:  OUTPUT  r2
        LOADIM  r6 next
        BRCUNC  r6
done:   HALT

// options: --ascii
// input: quick computer, 32 bits
// output: QUICK COMPUTER, 32 BITS
