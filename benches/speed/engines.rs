//! Each workload on each engine, against its twin.

use std::hint::black_box;
use std::time::Duration;

use cogbox::{CompileOptions, Engine, Machine, Options, Runner, Source, Stop};

use crate::harness::{ROUNDS, Selection, timed};
use crate::process;
use crate::sizes::SAMPLES;
use crate::workloads::{self, Workload};

pub const ENGINES: [Engine; 3] = [Engine::Interpreter, Engine::Auto, Engine::Native];

pub fn run(selection: &Selection) {
    let workloads: Vec<Workload> = workloads::all().into_iter().filter(|it| selection.includes(it.name)).collect();
    if workloads.is_empty() {
        return;
    }
    println!("millions of steps a second, and time as a multiple of the twin's");
    println!("{:<16}{:>8}{:>10}{:>16}{:>16}{:>16}", "workload", "M steps", "twin", "interpreter", "auto", "native");
    let mut core_ratios = Vec::new();
    for workload in &workloads {
        let (twin, times) = measure(workload);
        let ratios = times.map(|time| time.div_duration_f64(twin));
        let millions = workload.steps as f64 / 1e6;
        let cell =
            |time: Duration| format!("{:>8.0}{:>7.1}×", millions / time.as_secs_f64(), time.div_duration_f64(twin));
        println!("{:<16}{millions:>8.0}{:>8.3} s{}", workload.name, twin.as_secs_f64(), times.map(cell).concat());
        for (_, path) in selection.originals.iter().filter(|(machine, _)| machine == workload.kind.name()) {
            println!("{:<34}{}", "  the original", process::time_original(path, workload).map_or_else(|why| why, cell));
        }
        core_ratios.extend(workloads::CORE.contains(&workload.name).then_some(ratios));
    }
    if core_ratios.len() == workloads::CORE.len() {
        let mean = |engine: usize| {
            core_ratios.iter().map(|it| it[engine]).product::<f64>().powf(1.0 / core_ratios.len() as f64)
        };
        println!("{:<34}{:>15.1}×{:>15.1}×{:>15.1}×", "geometric mean of the first five", mean(0), mean(1), mean(2));
    }
}

/// The twin and the engines take turns, so that a slow spell of the computer falls on all of them.
fn measure(workload: &Workload) -> (Duration, [Duration; 3]) {
    let mut twin = Duration::MAX;
    let mut times = [Duration::MAX; 3];
    for _ in 0..ROUNDS {
        let (expected, time) = timed(|| (workload.twin)(black_box(&workload.input)));
        twin = twin.min(time);
        for (engine, best) in ENGINES.into_iter().zip(&mut times) {
            let ((output, steps), time) = execute(workload, engine);
            assert!(output == expected, "{} on {engine:?} differs from its twin", workload.name);
            assert_eq!(steps, workload.steps, "the steps of {} on {engine:?}", workload.name);
            *best = time.min(*best);
        }
    }
    (twin, times)
}

/// The time includes preloading and compiling to native code, but not assembling.
fn execute(workload: &Workload, engine: Engine) -> ((String, u64), Duration) {
    let mut language = CompileOptions::default();
    let mut options = Options::default();
    language.compat = workload.kind.name() == "qc32";
    options.engine = engine;
    options.limits.pools.capacities.fill(SAMPLES as u32);
    let program =
        workload.kind.compile_source(Source::new(workload.name, &workload.source).unwrap(), language).unwrap();
    let mut machine = Machine::new(&program, &options).unwrap();
    timed(|| {
        let mut output = Vec::new();
        let mut steps = 0;
        for _ in 0..workload.runs {
            machine.reset();
            (workload.preload)(&mut machine);
            assert_eq!(Runner::new().run(&mut machine, workload.input.as_bytes(), &mut output).unwrap(), Stop::Halted);
            steps += machine.steps();
        }
        (String::from_utf8(output).unwrap() + &(workload.inspect)(&machine), steps)
    })
}
