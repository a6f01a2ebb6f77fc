//! The debugger's commands, on an example that the first byte picks.

#![no_main]
#![allow(dead_code, reason = "the terminal's side of the debugger is left out")]

#[path = "../../src/bin/cogbox/debug/command.rs"]
mod command;
#[path = "../../src/bin/cogbox/debug/session.rs"]
mod session;
#[path = "../../src/bin/cogbox/debug/show.rs"]
mod show;

use cogbox::{Debugger, Engine, Error, Machine, machines};

use self::session::{Host, Session};

struct Silence;

impl Host for Silence {
    fn say(&mut self, _: &str) {}
    fn program_output(&mut self, _: &[u8]) {}
    fn program_input(&mut self) -> Result<Option<Vec<u8>>, Error> {
        Ok(Some(Vec::new()))
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let examples: Vec<_> =
        machines::all().iter().flat_map(|kind| kind.examples().iter().map(move |it| (kind, it))).collect();
    let (kind, example) = examples[usize::from(text.bytes().next().unwrap_or(0)) % examples.len()];
    let machine = Machine::new(&kind.compile(example.source).unwrap(), &cogbox_fuzz::small(Engine::Interpreter));
    let mut session = Session { debugger: Debugger::new(machine.unwrap()), input_is_typed: true, is_over: false };
    session.debugger.feed_input(example.input()).unwrap();
    for line in text.lines().skip(1).map(str::trim).filter(|line| !line.is_empty()).take(20) {
        if let Err(error) = session.execute(line, &mut Silence) {
            assert!(!error.to_string().is_empty());
        }
    }
});
