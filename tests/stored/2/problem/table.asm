.org $80
.byte 7, 8
