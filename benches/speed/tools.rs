//! The profiler, the debugger and the judge.

use std::fs::{self, File};
use std::process::Stdio;
use std::time::Duration;

use cogbox::{CompileOptions, Debugger, Engine, Machine, Motion, Options, Profiler, Runner, Source};

use crate::process::{cogbox, peak_memory};
use crate::{ROUNDS, timed, workloads};

pub fn profiler() {
    for workload in workloads::all().into_iter().filter(|it| it.runs == 1 && it.steps > 300_000_000) {
        let (mut language, mut options) = (CompileOptions::default(), Options::default());
        (language.compat, options.engine, options.limits.max_steps) =
            (workload.kind.name() == "qc32", Engine::Interpreter, Some(100_000_000));
        let program =
            workload.kind.compile_source(Source::new(workload.name, &workload.source).unwrap(), language).unwrap();
        let time = |is_profiled: bool| {
            let mut machine = Machine::new(&program, &options).unwrap();
            let mut profiler = Profiler::new(&machine);
            let mut runner = if is_profiled { Runner::new().profiler(&mut profiler) } else { Runner::new() };
            timed(|| runner.run(&mut machine, workload.input.as_bytes(), std::io::sink()).unwrap()).1
        };
        let best = |(plain, profiled): (Duration, Duration), _| (plain.min(time(false)), profiled.min(time(true)));
        let (plain, profiled) = (0..ROUNDS).fold((Duration::MAX, Duration::MAX), best);
        println!("{:<16}{:.2}× the interpreter's time", workload.name, profiled.div_duration_f64(plain));
    }
}

/// Each program runs for a billion steps. The first keeps rewriting a pool of a million cells.
pub fn debugger() {
    let churn = "set N 1000000\nlabel Top\ninc A\nmod i A N\nindstore MA A\njump Top";
    let counting = "FUN .main\nVAR x\nLABEL .top\nADD x 1 -> x\nJUMP .top";
    let scratch = tempfile::tempdir().unwrap();
    for (file, source) in [("churn.qasm", churn), ("count.vn", counting)] {
        let (path, commands) = (scratch.path().join(file), scratch.path().join("commands"));
        fs::write(&path, source).and_then(|()| fs::write(&commands, "goto 1000000000\nback\nback\n")).unwrap();
        let program = cogbox::machines::open(path, None, CompileOptions::default()).unwrap();
        let mut debugger = Debugger::new(Machine::new(&program, &Options::default()).unwrap());
        let forward = timed(|| debugger.go(Motion::Goto(1_000_000_000))).1;
        let mut slowest_back = || (0..20).map(|_| timed(|| debugger.go(Motion::Back(1))).1).max().unwrap();
        let back = slowest_back();
        let far = timed(|| debugger.go(Motion::Goto(400_000_000))).1;
        let memory =
            peak_memory(&cogbox(scratch.path(), &format!("debug {file}")), File::open(commands).unwrap().into());
        println!(
            "{file:<12}a billion steps: {forward:.1?}; slowest of 20 `back`s: {back:.1?}; `goto` 400 million: {far:.1?}; {memory}"
        );
    }
}

/// Each test sorts 33 numbers with the example's bubble sort, in about 10,000 steps.
pub fn judge() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let write = |name: String, text: String| {
        fs::create_dir_all(folder.join(&name).parent().unwrap())
            .and_then(|()| fs::write(folder.join(name), text))
            .unwrap();
    };
    for test in 1..=50u32 {
        let mut numbers: Vec<u32> =
            (0..33).map(|n| (n * 50 + test).wrapping_pow(3).wrapping_mul(2_654_435_761) >> 12).collect();
        let lines = |numbers: &[u32]| numbers.iter().map(|number| format!("{number}\n")).collect();
        write(format!("problem/{test}.in"), lines(&numbers));
        numbers.sort();
        write(format!("problem/{test}.ans"), lines(&numbers));
    }
    for class in [1000, 10_000] {
        let source = include_str!("../../examples/qasm/bubblesort.qasm");
        (0..class).for_each(|student| write(format!("{class}/{student}.qasm"), format!("set Z {student}\n{source}")));
        let mut command = cogbox(folder, &format!("judge problem {class} --format json -o results"));
        let (status, time) = timed(|| command.status().unwrap());
        assert!(status.success());
        let first: serde_json::Value =
            serde_json::from_str(fs::read_to_string(folder.join("results")).unwrap().lines().next().unwrap()).unwrap();
        let (steps, memory) = (first["steps"].as_u64().unwrap() / 50, peak_memory(&command, Stdio::null()));
        println!("{class} submissions × 50 tests of {steps} steps: {time:.2?}, {memory}");
    }
}
