# Adds up a table by rewriting one of its own instructions.
# The machine has no index register, so the program adds 1 to the word in cell 05.

VAR 60 12       # 00  the table, which ends at the first 0
VAR 61 -5       # 01
VAR 62 40       # 02
VAR 63 8        # 03
VAR 50 1        # 04
LOAD 60         # 05  becomes LOAD 61, LOAD 62 and so on
JUMPZERO 13     # 06
ADD 51          # 07
STORE 51        # 08  the sum
LOAD 05         # 09
ADD 50          # 10
STORE 05        # 11
JUMP 05         # 12
PRINT 51        # 13
HALT            # 14

# output: 55
