JSR first
OUT
HLT
first: LDA $81
RTS
