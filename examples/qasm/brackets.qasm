# Checks with a stack that the brackets on each line match. Prints 1 if so, else 0.
# The brackets are ( ) and < >. The stack holds the closing ones still awaited.

label Line
readln
inv z
condjmp Done

label Character
rstat
not z c
condjmp LineEnd
cread C
set t 40            # (
eq z C t
condset W 41
condjmp Open
set t 60            # <
eq z C t
condset W 62
condjmp Open
set t 41            # )
eq z C t
condjmp Close
set t 62            # >
eq z C t
condjmp Close
jump Character

label Open
push SA W
jump Character

label Close
reset R
stat SA
not z a             # nothing is open
condjmp Answer
pop W SA
eq z C W
condjmp Character
jump Answer

label LineEnd       # they match if nothing is still open
stat SA
not R a

label Answer
write R
writeln
label Clear
stat SA
not z a
condjmp Line
pop W SA
jump Clear
label Done

# input: (a<b>(c))
# input: (<)>
# input: (()
# input: ())
# output: 1
# output: 0
# output: 0
# output: 0
