readln
read A
mul A A K
write A
writeln
