//! What the fuzz targets share.

use cogbox::{CompileOptions, Engine, Error, Machine, Options, Program, Stop};

const INPUT: &str = "3 1\n-7 x\n2.5\n";

pub fn language(compat: bool) -> CompileOptions {
    let mut options = CompileOptions::default();
    options.compat = compat;
    options
}

/// Options that keep a run short and repeatable.
pub fn small(engine: Engine) -> Options {
    let mut options = Options::default();
    options.seed = Some(1);
    options.engine = engine;
    options.limits.max_steps = Some(3000);
    options.limits.max_memory = Some(100_000);
    options
}

/// Runs a program to its end, a `slice` of steps at a time, and gives everything that can be seen of that.
pub fn outcome(program: &Program, options: &Options, slice: u64) -> Option<(Stop, Vec<u8>, u64, u64, String)> {
    let mut machine = Machine::new(program, options).ok()?;
    let mut output = Vec::new();
    machine.feed_input(INPUT);
    machine.close_input();
    loop {
        let stop = machine.run_for(slice);
        output.extend(machine.take_output());
        if stop.is_final() {
            stop.error().map(|error| error.render(false));
            return Some((stop, output, machine.steps(), machine.peak_memory(), machine.state().to_string()));
        }
    }
}

/// Does with the result of loading all that a command would.
pub fn exercise(loaded: Result<Program, Error>) {
    let program = match loaded {
        Ok(program) => program,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    assert!(program.warnings().iter().all(|warning| !warning.render(true).is_empty()));
    outcome(&program, &small(Engine::Interpreter), u64::MAX);
    program.to_listing().ok();
    program.disassemble().ok();
}
