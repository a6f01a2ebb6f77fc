readln
read A
add A A A
write A
writeln
