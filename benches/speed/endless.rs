//! The slowest endless loops that a student is likely to hand in, run to the judge's default limit.

use cogbox::{Machine, Options, Stop, machines};

use crate::harness::timed;

const STEPS: u64 = 100_000_000;
const FLOATS: &str = "fset B 0.37\nlabel Again\nfadd A A B\nfwrite A\nwclear\njump Again";
/// It fills 30,000 cells with one instruction, calls them, and does the same with another.
const REWRITING: &str = "
        .ORIG x3000
AGAIN   LD R3, WORD
        LD R4, CHANGE
        ADD R3, R3, R4
        ST R3, WORD
        NOT R4, R4
        ADD R4, R4, #1
        ST R4, CHANGE
        LD R1, FIRST
        LD R2, COUNT
FILL    STR R3, R1, #0
        ADD R1, R1, #1
        ADD R2, R2, #-1
        BRp FILL
        LD R3, LAST
        STR R3, R1, #0
        LD R1, FIRST
        JSRR R1
        BR AGAIN
FIRST   .FILL x4000
COUNT   .FILL 30000
WORD    ADD R0, R0, #1
CHANGE  .FILL x4000
LAST    RET
        .END";

pub fn run() {
    for (title, machine, source) in [("writing floats", "qasm", FLOATS), ("rewriting 30,000 cells", "lc3", REWRITING)] {
        let program = machines::named(machine).unwrap().compile(source).unwrap();
        let mut machine = Machine::new(&program, &Options::default()).unwrap();
        let (stop, time) = timed(|| machine.run_for(STEPS));
        assert_eq!(stop, Stop::Paused);
        println!("{STEPS} steps of {title}: {time:.2?}");
    }
}
