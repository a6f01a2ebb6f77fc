# Reads n and prints its factorial. From 8 on, that overflows a word.

00 +1020    # READ n
01 +2020    # LOAD n
02 +4209    # BRANCHZERO 09
03 +3321    # MUL result
04 +2121    # STORE result
05 +2020    # LOAD n
06 +3122    # SUB one
07 +2120    # STORE n
08 +4002    # BRANCH 02
09 +1121    # WRITE result
10 +4300    # HALT
21 +0001    # result
22 +0001    # one

# input: 7
# output: 5040
