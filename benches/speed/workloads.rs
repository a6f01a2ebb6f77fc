//! What is timed.

use cogbox::machines::{NEUMANN, QASM, QC32, QUEUE, TURING};
use cogbox::{Machine, MachineKind};

use crate::sizes::{LONG_BLOCKS, PICTURE, SAMPLES, SHORT_RUNS, sample};
use crate::twins;

/// The workloads whose geometric mean is the headline figure.
pub const CORE: [&str; 5] = ["sort.qasm", "sieve.qasm", "mandelbrot.qasm", "tape.qasm", "bfs.qasm"];

pub struct Workload {
    pub name: &'static str,
    pub kind: &'static MachineKind,
    pub source: String,
    pub input: String,
    /// Over all the runs.
    pub steps: u64,
    pub runs: usize,
    /// The same algorithm in Rust. It gives the expected output.
    pub twin: fn(&str) -> String,
    pub preload: fn(&mut Machine),
    /// Sums up a result that is not printed.
    pub inspect: fn(&Machine) -> String,
}

fn workload(
    name: &'static str,
    kind: &'static MachineKind,
    source: &str,
    input: &str,
    steps: u64,
    twin: fn(&str) -> String,
) -> Workload {
    let source = source.to_owned();
    let input = input.to_owned();
    Workload { name, kind, source, input, steps, runs: 1, twin, preload: |_| {}, inspect: |_| String::new() }
}

macro_rules! file {
    ($name:literal, $kind:ident, $input:expr, $steps:expr, $twin:ident) => {
        workload($name, &$kind, include_str!(concat!("../workloads/", $name)), $input, $steps, twins::$twin)
    };
}

pub fn all() -> Vec<Workload> {
    let blur = include_str!("../../examples/qasm/blur.qasm");
    vec![
        file!("sort.qasm", QASM, "1000000\n", 560_315_110, sort),
        file!("sieve.qasm", QASM, "20000000\n", 619_563_050, bit_sieve),
        file!("mandelbrot.qasm", QASM, "800\n", 588_236_988, mandelbrot),
        file!("tape.qasm", QASM, "10000\n", 500_136_042, bubble_sort),
        file!("bfs.qasm", QASM, "500\n", 314_879_475, mazes),
        file!("calls.qasm", QASM, "36\n", 15 * 24_157_817 - 5, fibonacci),
        Workload {
            preload: load_picture,
            inspect: sum_picture,
            ..workload("blur.qasm", &QASM, blur, "", 21 * SAMPLES as u64 + 6 * PICTURE[1] as u64 + 7, twins::blur)
        },
        file!("echo.qasm", QASM, &million_lines(), 7_000_004, echo),
        workload("long.qasm", &QASM, &long_program(), "100000\n", 400_166_724, twins::long_program),
        Workload {
            runs: SHORT_RUNS,
            ..workload(
                "short-runs.qasm",
                &QASM,
                include_str!("../workloads/tape.qasm"),
                "40\n",
                8758 * SHORT_RUNS as u64,
                twins::short_runs,
            )
        },
        file!("sieve.qc", QC32, "60000 300\n", 323_849_719, word_sieve),
        file!("fibonacci.qc", QC32, "34\n", 535_192_939, fibonacci),
        file!("counters.qm", QUEUE, "", 592_644_894, counters),
        file!("loops.tl", TURING, "", 325_290_008, loops),
        file!("fibonacci.vn", NEUMANN, "34\n", 387_553_508, fibonacci),
        file!("collatz.vn", NEUMANN, "100000 3\n", 380_160_430, collatz),
    ]
}

pub fn million_lines() -> String {
    (0..1_000_000u32).map(|number| format!("{}\n", number.wrapping_mul(2_654_435_761))).collect()
}

/// A loop of 5,000 lines, in blocks that each may skip a line.
fn long_program() -> String {
    let block = |n: u32| format!("add A A B\nlt z A K\ncondjmp Skip{n}\nbxor B B A\nlabel Skip{n}\n");
    let body: String = (0..LONG_BLOCKS).map(block).collect();
    format!(
        "readln\nread N\nset B 12345\nset K 10000000\nlabel Top\n{body}add B B N\ndec N\ntest z N\ncondjmp Top\nwrite A\nwriteln\n"
    )
}

fn load_picture(machine: &mut Machine) {
    ["W", "H", "C"].into_iter().zip(PICTURE).for_each(|(name, value)| machine.set(name, value as i64).unwrap());
    machine.load("MA", (0..SAMPLES).map(|index| sample(index).to_bits().into())).unwrap();
}

fn sum_picture(machine: &Machine) -> String {
    let state = machine.state();
    state.read(&state.region("MA").unwrap(), 0..SAMPLES as i64).sum::<i64>().to_string()
}
