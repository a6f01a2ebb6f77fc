# Reads four numbers and prints them backwards, by rewriting its READ and its WRITE.

00 +1050    # READ 50, then 51 and on
01 +2000    # LOAD that instruction
02 +3030    # ADD one
03 +2100    # STORE it back
04 +3131    # SUB the word for READ 54
05 +4100    # BRANCHNEG 00
06 +1153    # WRITE 53, then 52 and down
07 +2006    # LOAD that instruction
08 +3130    # SUB one
09 +2106    # STORE it back
10 +3132    # SUB the word for WRITE 50
11 +4113    # BRANCHNEG 13
12 +4006    # BRANCH 06
13 +4300    # HALT
30 +0001
31 +1054
32 +1150

# input: 1 2 3 4
# output: 4
# output: 3
# output: 2
# output: 1
