readln
read A
add A A K
write A
writeln
