//! The profiler and the debugger.

use std::fs::{self, File};
use std::time::Duration;

use cogbox::{CompileOptions, Debugger, Engine, Machine, Motion, Options, Profiler, Runner, Source};

use crate::harness::{ROUNDS, timed};
use crate::process::{cogbox, peak_memory};
use crate::workloads;

pub fn profiler() {
    for workload in workloads::all().into_iter().filter(|it| it.runs == 1 && it.steps > 300_000_000) {
        let mut language = CompileOptions::default();
        let mut options = Options::default();
        language.compat = workload.kind.name() == "qc32";
        options.engine = Engine::Interpreter;
        options.limits.max_steps = Some(100_000_000);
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
        let path = scratch.path().join(file);
        let commands = scratch.path().join("commands");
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
