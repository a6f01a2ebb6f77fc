# Recursive Fibonacci. Exercises calls, returns and a stack.
# Input: N. Output: fib(N).

readln
read N
set T 2
call Fib
write F
writeln

# Sets F to fib(N), and keeps N.
function Fib
copy F N
lt z N T
condreturn
dec N
call Fib
push SA F
dec N
call Fib
pop t SA
add F F t
add N N T
return
