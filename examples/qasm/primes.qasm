# Prints the primes below 30, with the sieve of Eratosthenes.
# Cell n of the pool MA becomes 1 once n is printed or crossed out.

set N 30
set O 1
set P 2             # the candidate

label Candidate
copy i P            # indload and indstore take their address from i
indload z MA
condjmp Next        # crossed out already
write P
writeln

label Cross         # cross out the multiples of P
indstore MA O
add i i P
lt z i N
condjmp Cross

label Next
inc P
lt z P N
condjmp Candidate

# output: 2
# output: 3
# output: 5
# output: 7
# output: 11
# output: 13
# output: 17
# output: 19
# output: 23
# output: 29
