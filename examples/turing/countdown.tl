# Counts down from 3.
# Each statement takes a cell, from 00 on, and jumps go by those numbers.

VAR 50 3        # 00  the counter
VAR 51 1        # 01
PRINT 50        # 02
LOAD 50         # 03
SUB 51          # 04
STORE 50        # 05
JUMPZERO 08     # 06
JUMP 02         # 07
HALT            # 08

# output: 3
# output: 2
# output: 1
