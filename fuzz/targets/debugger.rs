//! The debugger's commands, on an example that the first byte picks.

#![no_main]
#![allow(dead_code, reason = "the terminal's side of the debugger is left out")]

#[path = "../../src/bin/cogbox/debug/command.rs"]
mod command;
#[path = "../../src/bin/cogbox/debug/session.rs"]
mod session;
#[path = "../../src/bin/cogbox/debug/show.rs"]
mod show;

use cogbox::{Engine, Error, Machine, machines};

use self::session::{Host, Session};

/// It holds the machine that a `reload` gives.
struct Silence(Machine);

impl Host for Silence {
    fn say(&mut self, _: &str) {}
    fn program_output(&mut self, _: &[u8]) {}
    fn program_input(&mut self) -> Result<Option<Vec<u8>>, Error> {
        Ok(Some(Vec::new()))
    }
    fn progress(&mut self, _: u64) {}
    fn reload(&mut self) -> Result<Machine, Error> {
        Ok(self.0.clone())
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let examples: Vec<_> =
        machines::all().iter().flat_map(|kind| kind.examples().iter().map(move |it| (kind, it))).collect();
    let (kind, example) = examples[usize::from(text.bytes().next().unwrap_or(0)) % examples.len()];
    let machine = Machine::new(&kind.compile(example.source).unwrap(), &cogbox_fuzz::small(Engine::Interpreter));
    let mut host = Silence(machine.unwrap());
    let mut session = Session::new(host.0.clone(), true);
    session.debugger.feed_input(example.input()).unwrap();
    for line in text.lines().skip(1).map(str::trim).filter(|line| !line.is_empty()).take(20) {
        if let Err(error) = session.execute(line, &mut host) {
            assert!(!error.to_string().is_empty());
        }
    }
});
