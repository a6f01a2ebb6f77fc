# Reads two numbers and prints the larger.

00 +1030    # READ a
01 +1031    # READ b
02 +2031    # LOAD b
03 +3130    # SUB a
04 +4107    # BRANCHNEG 07
05 +1131    # WRITE b
06 +4300    # HALT
07 +1130    # WRITE a
08 +4300    # HALT

# input: 17 42
# output: 42
