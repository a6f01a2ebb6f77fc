// A game: catch the falling bar with the left and right arrow keys. R0 counts the catches.
// The game ends at the first miss. A larger R1 makes it slower.
// shows: R0 0
    @16
    D=A
    @paddle     // its column, from 0 to 31
    M=D
    @11
    D=A
    @column     // the bar's
    M=D
    @R1
    D=M
    @DROP
    D;JGT
    @10000
    D=A
    @R1
    M=D

(DROP)          // a new bar starts in the top row
    @column
    D=M
    @SCREEN
    D=D+A
    @bar
    M=D

(FRAME)
    @bar
    A=M
    M=-1
    @paddle
    D=M
    @24544      // the bottom row
    A=D+A
    M=-1
    @R1
    D=M
(WAIT)
    @WAIT
    D=D-1;JGT
    @bar
    A=M
    M=0

    @KBD        // a key moves the paddle by one column, once for each press
    D=M
    @held
    D=D-M
    @FALL
    D;JEQ
    @paddle
    D=M
    @24544
    A=D+A
    M=0
    @KBD
    D=M
    @held
    M=D
    @131        // left is 130, and right is 132
    D=D-A
    @MOVE
    D-1;JEQ
    @FALL
    D+1;JNE
(MOVE)
    @paddle
    D=D+M
    @31
    D=D&A
    @paddle
    M=D

(FALL)
    @32
    D=A
    @bar
    MD=D+M
    @24544
    D=D-A
    @FRAME
    D;JLT
    @paddle     // D is the column that the bar has landed in
    D=D-M
    @END
    D;JNE
    @R0
    M=M+1
    @column
    D=M
    @7
    D=D+A
    @31
    D=D&A
    @column
    M=D
    @DROP
    0;JMP
(END)
    @END
    0;JMP
