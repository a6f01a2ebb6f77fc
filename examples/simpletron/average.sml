# Reads numbers up to a 0, and prints their average.

00 +1040    # READ x
01 +2040    # LOAD x
02 +4209    # BRANCHZERO 09
03 +3041    # ADD sum
04 +2141    # STORE sum
05 +2042    # LOAD count
06 +3043    # ADD one
07 +2142    # STORE count
08 +4000    # BRANCH 00
09 +2041    # LOAD sum
10 +3242    # DIV count
11 +2140    # STORE x
12 +1140    # WRITE x
13 +4300    # HALT
43 +0001    # one

# input: 10 20 45 0
# output: 25
