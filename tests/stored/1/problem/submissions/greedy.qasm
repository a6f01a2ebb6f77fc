readln
read A
push SA A
push SA A
write A
writeln
