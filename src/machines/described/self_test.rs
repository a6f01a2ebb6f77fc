//! Runs the tests that a description carries, and assembles its examples.

use super::read::SelfTest;
use crate::machine::{Machine, MachineKind, Options, Stop};
use crate::text::{Diagnostic, Error, ErrorKind, Source, grouped, quoted};

/// A test without `steps` may take this many.
const MAX_STEPS: u64 = 1_000_000;
const MAX_OUTPUT_BYTES: u64 = 32 << 10;

/// An error for each test that fails, and for each example that does not assemble.
pub fn failures(kind: &'static MachineKind, tests: &[SelfTest]) -> Vec<Diagnostic> {
    let failed = tests.iter().filter_map(|test| {
        let name =
            test.name.as_deref().map_or_else(|| "this test".to_owned(), |name| format!("the test {}", quoted(name)));
        Some(test.span().error(ErrorKind::WrongAnswer, format!("{name} fails: {}", run(kind, test).err()?)))
    });
    let broken = kind.examples().iter().filter_map(|example| {
        let source = Source::new(example.file_name, example.source);
        let error = source.and_then(|source| kind.compile_source(source, Default::default())).err()?;
        Some(error.first().clone().note("this is one of the description's examples"))
    });
    failed.chain(broken).collect()
}

fn run(kind: &'static MachineKind, test: &SelfTest) -> Result<(), String> {
    let (machine, stop, output) = match (execute(kind, test), &test.fails) {
        (Ok(ran), _) => ran,
        (Err(error), Some(wanted)) if error.first().message().contains(wanted) => return Ok(()),
        (Err(error), _) => return Err(error.first().to_string()),
    };
    match (stop.error(), &test.fails) {
        (Some(error), Some(wanted)) if error.message().contains(wanted) => {}
        (Some(error), _) => return Err(error.to_string()),
        (None, Some(wanted)) => return Err(format!("it should fail with {}, and it halts", quoted(wanted))),
        (None, None) => {}
    }
    if let Some(wanted) = test.output.as_ref().filter(|wanted| wanted.trim_end() != output.trim_end()) {
        return Err(format!(
            "it should print {wanted:?}, and it prints {:?}",
            &output[..output.floor_char_boundary(200)]
        ));
    }
    if let Some(wanted) = test.steps.filter(|&wanted| wanted != machine.steps()) {
        return Err(format!("it should take {} steps, and it takes {}", grouped(wanted), grouped(machine.steps())));
    }
    for (name, wanted) in &test.expect {
        let state = machine.state();
        let message = |error: Error| error.first().message().to_owned();
        let found = state.get(name).map_err(message)?;
        if found != state.as_held(state.find(name).map_err(message)?, *wanted).map_err(message)? {
            return Err(format!("{} should be {wanted}, and it is {found}", quoted(name)));
        }
    }
    Ok(())
}

fn execute(kind: &'static MachineKind, test: &SelfTest) -> Result<(Machine, Stop, String), Error> {
    let mut options = Options { ascii: test.is_ascii, ..Options::default() };
    options.limits.max_steps = Some(test.steps.unwrap_or(0).max(MAX_STEPS));
    options.limits.max_output = Some(MAX_OUTPUT_BYTES);
    let mut machine = Machine::new(&kind.compile(&test.source)?, &options)?;
    test.set.iter().try_for_each(|(name, value)| machine.set(name, *value))?;
    machine.feed_input(&test.input);
    machine.close_input();
    // With so little output, a run returns unfinished only because its steps are very slow.
    let stop = match (0..8).map(|_| machine.run()).find(Stop::is_final) {
        Some(stop) => stop,
        None => Stop::Limit(Diagnostic::error(ErrorKind::TimeLimit, "its effects take too much work")),
    };
    let output = String::from_utf8_lossy(&machine.take_output()).into_owned();
    Ok((machine, stop, output))
}
