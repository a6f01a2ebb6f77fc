.org $601
LDA n
OUT
HLT
n: .byte 7
