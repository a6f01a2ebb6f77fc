//! The described machines' interpreter, on programs that call, sort and rewrite themselves.

use std::time::Duration;

use cogbox::{Engine, Machine, Options, Stop, machines};

use crate::{ROUNDS, timed};

struct Workload {
    name: &'static str,
    source: &'static str,
    machine: &'static str,
    input: &'static str,
    set: &'static [(&'static str, i64)],
    output: &'static str,
    expected: &'static [(&'static str, i64)],
    steps: u64,
}

macro_rules! workload {
    ($name:literal, $machine:literal, $steps:literal, $($field:ident: $value:expr),*) => {
        Workload {
            name: $name,
            source: include_str!(concat!("../workloads/", $name)),
            machine: $machine,
            steps: $steps,
            $($field: $value,)*
            ..BLANK
        }
    };
}

const BLANK: Workload =
    Workload { name: "", source: "", machine: "", input: "", set: &[], output: "", expected: &[], steps: 0 };

const WORKLOADS: [Workload; 7] = [
    workload!("loops.tl", "turing", 325_290_008, output: "20\n4877\n"),
    workload!("lmc-insertion.lmc", "lmc", 203_060_814, input: "100 900", output: "-749\n5\n989\n"),
    workload!("marie-sieve.mas", "marie", 210_717_086, input: "3000", output: "95\n-19498\n"),
    workload!("lc3-sort.asm", "lc3", 450_942_838, input: "5000 12\n", output: "4084\nB798\n"),
    workload!("lc3-fibonacci.asm", "lc3", 434_840_868, input: "36\n", output: "D1B0\n"),
    workload!("hack-sieve.asm", "hack", 429_331_002, set: &[("R0", 15_000), ("R1", 500)], expected: &[("R2", 1754), ("R3", -13_196)]),
    workload!("hack-calls.asm", "hack", 413_030_023, set: &[("R5", 22), ("R6", 11)], expected: &[("R7", -15_464), ("R0", 256)]),
];

/// The workloads take turns, so that a slow spell of the computer falls on all of them.
pub fn run() {
    let mut times = [Duration::MAX; WORKLOADS.len()];
    for _ in 0..ROUNDS {
        WORKLOADS.iter().zip(&mut times).for_each(|(workload, best)| *best = execute(workload).min(*best));
    }
    for (workload, time) in WORKLOADS.iter().zip(times) {
        println!("  {:<20}{:>6.0} M steps a second", workload.name, workload.steps as f64 / 1e6 / time.as_secs_f64());
    }
}

fn execute(workload: &Workload) -> Duration {
    let program = machines::named(workload.machine).unwrap().compile(workload.source).unwrap();
    let mut options = Options::default();
    options.engine = Engine::Interpreter;
    let mut machine = Machine::new(&program, &options).unwrap();
    workload.set.iter().for_each(|&(name, value)| machine.set(name, value).unwrap());
    machine.feed_input(workload.input);
    machine.close_input();
    let (stop, time) = timed(|| machine.run());
    assert_eq!((stop, machine.steps()), (Stop::Halted, workload.steps), "{}", workload.name);
    assert_eq!(machine.take_output(), workload.output.as_bytes(), "{}", workload.name);
    workload.expected.iter().for_each(|&(name, value)| assert_eq!(machine.state().get(name), Ok(value)));
    time
}
