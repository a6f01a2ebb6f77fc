# Prints the powers of 7 that fit a word.

VAR 50 1        # 00  the power
VAR 51 7        # 01
VAR 52 1428     # 02  9999 / 7: above this, one more would overflow
PRINT 50        # 03
LOAD 52         # 04
SUB 50          # 05
JUMPNEG 11      # 06
LOAD 50         # 07
MUL 51          # 08
STORE 50        # 09
JUMP 03         # 10
HALT            # 11

# output: 1
# output: 7
# output: 49
# output: 343
# output: 2401
