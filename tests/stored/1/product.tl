# Reads two numbers and prints their product. It is in words, as only words can read.

1020    # READ 20
1021    # READ 21
2020    # LOAD 20
3221    # MUL 21
2122    # STORE 22
1122    # WRITE 22
4300    # HALT

# input: 12 -7
# output: -84
