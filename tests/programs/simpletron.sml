=== bare, signed and short words, with 32 dividing
2007
+3208
2107
1107
1109
+4300
-0000
58
-7
0089
# output: -8
# output: 89
=== addresses with every separator, in any order
0001 1161
00 +1160
02 ? +1162
03: 1163
04>1164
05 - 1165
06+4300
60-0058
61 -0058
62 - 58
63
64	7
65 ? -1
# output: -58
# output: -58
# output: 58
# output: 0
# output: 7
# output: -1
=== comments, marked and unmarked
; echo
+1061 ask for the age
1161 (tell it)
4300 // stop
# input: 9
# output: 9
=== titles, and prose in an addressed file
Cell Word Meaning # warning: skipped
00 +1102 show
and then # warning: skipped
01 +4300
02 5
# output: 5
=== a sentinel ends the program
1102
4300
-9999
-999999
any notes
12345
# output: -9999
=== a sentinel with an address
00 4300
01 99999
00 1100
=== the Simple language
10 rem add two numbers # error syntax: Simple high-level language
20 input a
=== mnemonic assembly
00 READ 07 # error syntax: mnemonic assembly
01 halt
0
=== a larger machine
+10007 # error bad_operand: the same goes for 2 more lines
+11007
+43000
=== a larger machine's address
00 4300
100 0001 # error bad_operand: larger machine
=== hexadecimal
1007
10A7 # error syntax: hexadecimal
0x1007
=== hexadecimal with a prefix
0x1007 # error syntax: hexadecimal
=== a dump
+1007 +1008 +2007 # error syntax: memory dump
=== several programs
00 4300
00 4300 # error duplicate_name: both line 1 and line 2
=== prose among plain words
1007
oops # error syntax: sentinel
=== a short word with a comment
1007
58 apples # error syntax: put `#`
=== a plain word in an addressed file
00 1007
+4300 # error syntax: an address and a word
=== no word
# error syntax: holds no word
=== letters for digits
1007
111O # error syntax: not the letters O
=== a letter for the first digit of an address
00 4300
O1 +1110 # warning: not the letters O
=== a space within each word
10 07
43 00
# warning: write 1007, and not 10 07
=== a space within each word, and an operation twice
10 07
10 08 # error duplicate_name: write 1007, and not 10 07
=== a word whose comment starts with an operation's name
00: 1008  Read num
01: 1108  Write num
02: 4300
# input: 6
# output: 6
=== a title that starts with a number
2 numbers and their sum # warning: skipped
1102
4300
7
# output: 7
=== a first word with a stray character
*1102 # error syntax: is a mistyped word
1103
4300
=== a first word with a letter for a digit
l102 # error syntax: not the letters O
4300
=== a first word with a space after its sign
+ 1102 # error syntax: is a mistyped word
4300
=== a first word in colour codes
[32m+1102[0m # error syntax: is a mistyped word
4300
=== a mistyped word among addressed ones
00 1102
*4300 # error syntax: is a mistyped word
=== titles that have digits in them
CS2450 # warning: skipped
Lab1 # warning: skipped
4300
=== invisible characters, and a typographic minus
​1103
11​04
4300
−0007
–8
# output: -7
# output: -8
=== no HALT
1010
1110 # warning: runs off its end
# input: 3
# output: 3
# steps: 100
=== a cell taken for a number
2004
3001 # warning: the instruction on line 2
2104
4300
=== an instruction that is read in order to be rewritten
2003
3005
2103
1104
4300
1
# output: 1
