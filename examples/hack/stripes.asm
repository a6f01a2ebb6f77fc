// Paints the screen with stripes, sixteen pixels wide. Save them with --screen.
// shows: RAM[16384] -1
// shows: RAM[24575] 0
// peak: 4097
    @SCREEN
    D=A
    @cell
    M=D
(PAINT)
    @cell
    A=M
    M=-1        // sixteen black pixels
    @2
    D=A
    @cell
    MD=D+M
    @KBD        // the cell after the screen
    D=D-A
    @PAINT
    D;JLT
(END)
    @END
    0;JMP
