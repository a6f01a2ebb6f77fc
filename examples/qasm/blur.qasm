# An image filter: blurs each row, mixing every sample with its two neighbours.
# Run it with: cogbox image blur.qasm -i photo.png -o soft.png
# W, H and C hold the width, height and channels, and MA holds the samples.

mul R W C           # samples in a row
fset Q 0.25
copy Y H
not z Y
condjmp Done

label Row           # the row runs from sample B up to sample E
add E B R
copy P B
label Sample
copy i P
indload V MA
fadd V V V          # the sample itself counts twice

sub t P B
gte z t C           # is there a pixel to the left?
sub t P C
condcpy i t
indload t MA
fadd V V t

copy i P
add t P C
lt z t E            # is there a pixel to the right?
condcpy i t
indload t MA
fadd V V t

fmul V V Q
copy i P
indstore MB V
inc P
lt z P E
condjmp Sample
copy B E
dec Y
test z Y
condjmp Row

swap MA MB          # the result is saved from MA
label Done
