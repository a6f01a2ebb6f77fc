# Finds the shortest way through a maze, by breadth-first search with a queue.
# S is the start, E the end and X a wall. Prints the number of moves, or -1.
# Each row takes 128 cells of MA. Cells never read stay 0, which counts as wall.

set W 128
copy R W            # the first cell of this row; row 0 stays empty
set O 1

label Row
readln
inv z
condjmp Search
copy P R
add R R W
label Cell
inc P
rstat
not z c
condjmp Row
cread C
set t 88            # X
eq z C t
condjmp Cell
copy i P
indstore MA O       # open, and not yet seen
set t 83            # S
eq z C t
condcpy S P
set t 69            # E
eq z C t
condcpy E P
jump Cell

label Search        # QA holds cells to visit, and QB their distances
copy i S
call Reach
label Visit
stat QA
not z a
condiset D -1
condjmp Done
dequeue P QA
dequeue D QB
eq z P E
condjmp Done
inc D
add i P O
call Reach
sub i P O
call Reach
add i P W
call Reach
sub i P W
call Reach
jump Visit

label Done
iwrite D
writeln

# Queues cell i at distance D, if it is open and not yet seen.
function Reach
indload z MA
inv z
condreturn
indstore MA z       # z is 0 here
enqueue QA i
enqueue QB D
return

# input: S..X....
# input: XX.X.XX.
# input: ...X.X..
# input: .XXX.X.X
# input: .....X.E
# output: 25
