# Sorts numbers, one a line, with recursive quicksort in a pool.

label Read
readln
inv z
condjmp Start
rstat
not z s
condjmp Read        # an empty line is passed over
read V
copy i N
indstore MA V
inc N
jump Read

label Start
not z N
condjmp Done
copy H N
dec H
call Sort

reset K
label Print
copy i K
indload V MA
write V
writeln
inc K
lt z K N
condjmp Print
label Done

# Sorts the cells from L to H, both included. Changes L and H.
function Sort
gte z L H
condreturn
call Partition
push SA H           # a call saves no register, so the stack does
push SA P
copy H P
call Sort
pop L SA
pop H SA
inc L
call Sort
return

# Splits L to H around the middle value: no cell up to P is greater than a cell after P.
function Partition
add i L H
set t 1
shr i i t
indload m MA        # the pivot
copy k L
copy P H
label Rise          # k goes up to a value that belongs on the right
copy i k
indload x MA
gte z x m
condjmp Fall
inc k
jump Rise
label Fall          # P goes down to a value that belongs on the left
copy i P
indload y MA
lte z y m
condjmp Exchange
dec P
jump Fall
label Exchange
gte z k P
condreturn
indstore MA x
copy i k
indstore MA y
inc k
dec P
jump Rise

# input: 31
# input: 4
# input: 15
# input: 9
# input: 4
# output: 4
# output: 4
# output: 9
# output: 15
# output: 31
