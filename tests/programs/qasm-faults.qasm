=== division by zero
iset A -7
imod C A B # fault division_by_zero: A is -7 and B is 0
# steps: 1
=== an empty stack, with the call stack
call Outer
function Outer
call Inner
function Inner
pop A SA # fault empty_structure: in `Outer`, called from line 1
=== store adds nothing
store QA A # fault empty_structure: `enqueue` adds one
=== a full stack
push SA A
push SA A # fault full_structure: push on SA, which is full at 1 cell
# limits: [stacks]
# limits: capacity = 1
=== a full queue
enqueue QA A # fault full_structure: full at 0 cells
# limits: [queues]
# limits: capacity = 0
=== a full tape
left TA
center TA
right TA # fault full_structure: full at 2 cells
# limits: [tapes]
# limits: capacity = 2
=== a disabled structure
swap TA TE # fault disabled_structure: swap of TE, which is disabled
=== a read-only pool
store MB A # fault read_only: MB, which is read-only
# limits: [memory]
# limits: read_only_2 = true
=== a cell past the end
dec i
indload A MA # fault bad_address: it is -1: did the index go below 0?
=== a register number
set d 52
indcpy # fault bad_address: d is 52, but the registers are numbered 0 to 51
=== a structure number
set i 26
indstat QA # fault bad_address: i is 26
=== endless recursion
call Again
function Again
call Again # fault call_depth: and 992 more calls deep
# steps: 1000
=== no caller
return # fault no_caller: no call to return from
=== the end of a function
call Open
function Open # fault bad_fetch: end it with `return`
inc A
=== read before readln
read A # fault end_of_input: `readln` fetches the next line
=== the wrong kind of number
readln
read A # fault bad_input: `iread` takes it
# input: -5
=== a forbidden character
set A 10
cwrite A # fault bad_output: end a line with `writeln`
writeln
=== a full output buffer
label More
write A # fault full_structure: its position is 100
jump More
writeln
=== terminate keeps the output
writeln
terminate # fault terminated: gave up
# output:
=== a disabled instruction faults whatever z holds
condset A 1 # fault disabled_instruction: `condset` is disabled
test z A
# limits: [instructions]
# limits: disable = registers
# warning: `condset` is disabled by the limits
=== --disable wins over the file's enable
band A A A # fault disabled_instruction: `band`
# limits: [instructions]
# limits: enable = logic
# options: --disable mul,band
=== the step limit comes before a fault
inc A
terminate # limit step_limit: within 1 step
# options: --max-steps 1
=== the step limit falls between a comparison and its jump
label Spin
eq z A A
condjmp Spin # limit step_limit: within 5 steps
# options: --max-steps 5
=== the memory limit is shared by all structures
push SA A
enqueue QA A
right TA # limit memory_limit: more than 2 cells
# options: --max-memory 2
# peak: 2
=== the output limit keeps what fits
label More
write A
writeln # limit output_limit: more than 4 bytes
jump More
# options: --max-output 4
# output: 0
# output: 0
# steps: 8
=== a read after the last line
readln
read A # fault end_of_input: the input has ended
