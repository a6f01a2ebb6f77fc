//! The described machines on each engine, against a plain interpreter of that one machine.

use std::hint::black_box;
use std::time::Duration;

use cogbox::{Engine, Machine, Options, RegionKind, Stop, machines};

use crate::engines::ENGINES;
use crate::harness::{ROUNDS, Selection, timed};
use crate::plain::{self, End, Start};

struct Workload {
    name: &'static str,
    source: &'static str,
    machine: &'static str,
    plain: fn(&Start<'_>) -> End,
    input: &'static str,
    /// Cells of `RAM`, and their values before and after.
    set: &'static [(usize, i64)],
    expected: &'static [(usize, i64)],
    output: &'static str,
    steps: u64,
}

macro_rules! workload {
    ($name:literal, $machine:ident, $steps:literal, $($field:ident: $value:expr),*) => {
        Workload {
            name: $name,
            source: include_str!(concat!("../workloads/", $name)),
            machine: stringify!($machine),
            plain: plain::$machine,
            steps: $steps,
            $($field: $value,)*
            ..BLANK
        }
    };
}

const BLANK: Workload = Workload {
    name: "",
    source: "",
    machine: "",
    plain: plain::lmc,
    input: "",
    set: &[],
    expected: &[],
    output: "",
    steps: 0,
};

const WORKLOADS: [Workload; 7] = [
    workload!("lmc-insertion.lmc", lmc, 203_060_814, input: "100 900", output: "-749\n5\n989\n"),
    workload!("marie-sieve.mas", marie, 210_717_086, input: "3000", output: "95\n-19498\n"),
    workload!("marie-rewrite.mas", marie, 280_100_004, input: "20000", output: "-3317\n"),
    workload!("lc3-sort.asm", lc3, 450_942_838, input: "5000 12\n", output: "4084\nB798\n"),
    workload!("lc3-fibonacci.asm", lc3, 434_840_868, input: "36\n", output: "D1B0\n"),
    workload!("hack-sieve.asm", hack, 429_331_002, set: &[(0, 15_000), (1, 500)], expected: &[(2, 1754), (3, -13_196)]),
    workload!("hack-calls.asm", hack, 413_030_023, set: &[(5, 22), (6, 11)], expected: &[(7, -15_464), (0, 256)]),
];

pub fn run(selection: &Selection) {
    let is_selected = |workload: &&Workload| selection.includes("described") || selection.includes(workload.name);
    let workloads: Vec<&Workload> = WORKLOADS.iter().filter(is_selected).collect();
    if workloads.is_empty() {
        return;
    }
    println!("\nmillions of steps a second, and speed as a multiple of the plain interpreter's");
    println!("{:<24}{:>10}{:>16}{:>16}{:>16}", "workload", "plain", "interpreter", "auto", "native");
    for workload in workloads {
        let (plain, times) = measure(workload);
        let speed = |time: Duration| workload.steps as f64 / 1e6 / time.as_secs_f64();
        let cell = |time: Duration| format!("{:>8.0}{:>7.1}×", speed(time), plain.div_duration_f64(time));
        println!("{:<24}{:>10.0}{}", workload.name, speed(plain), times.map(cell).concat());
    }
}

/// They take turns, so that a slow spell of the computer falls on all of them.
fn measure(workload: &Workload) -> (Duration, [Duration; 3]) {
    let mut plain = Duration::MAX;
    let mut times = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        plain = plain.min(execute_plainly(workload));
        ENGINES.into_iter().zip(&mut times).for_each(|(engine, best)| *best = execute(workload, engine).min(*best));
    }
    (plain, times)
}

fn load(workload: &Workload, engine: Engine) -> Machine {
    let program = machines::named(workload.machine).unwrap().compile(workload.source).unwrap();
    let mut options = Options::default();
    options.engine = engine;
    let mut machine = Machine::new(&program, &options).unwrap();
    workload.set.iter().for_each(|&(cell, value)| machine.set(&format!("RAM[{cell}]"), value).unwrap());
    machine
}

fn cells(machine: &Machine, kind: RegionKind) -> Vec<i64> {
    let state = machine.state();
    let region = state.regions().into_iter().find(|region| region.kind == kind);
    region.map_or(Vec::new(), |region| state.read(&region, region.cells.clone()).collect())
}

/// The time includes compiling to native code, but not assembling.
fn execute(workload: &Workload, engine: Engine) -> Duration {
    let mut machine = load(workload, engine);
    machine.feed_input(workload.input);
    machine.close_input();
    let (stop, time) = timed(|| machine.run());
    assert_eq!(stop, Stop::Halted, "{}", workload.name);
    let output = String::from_utf8(machine.take_output()).unwrap();
    check(workload, &End { steps: machine.steps(), output, data: cells(&machine, RegionKind::Memory) });
    time
}

fn execute_plainly(workload: &Workload) -> Duration {
    let machine = load(workload, Engine::Interpreter);
    let start = Start {
        code: cells(&machine, RegionKind::Code),
        data: cells(&machine, RegionKind::Memory),
        address: machine.state().get("PC").unwrap() as usize,
        input: workload.input,
    };
    let (end, time) = timed(|| (workload.plain)(black_box(&start)));
    check(workload, &end);
    time
}

fn check(workload: &Workload, end: &End) {
    assert_eq!((end.steps, end.output.as_str()), (workload.steps, workload.output), "{}", workload.name);
    workload.expected.iter().for_each(|&(cell, value)| assert_eq!(end.data[cell], value, "{}", workload.name));
}
