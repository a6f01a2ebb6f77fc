HLT
first: RTS
