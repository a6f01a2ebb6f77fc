JSR first
JSR first
JSR first
OUT
HLT
first: LDA $80
RTS
