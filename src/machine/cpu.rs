//! What a machine implements: one step of its interpreter, and a view of its state.

use super::{Console, InstructionSet, Limits, Observer, State, Unobserved, Watch};
use crate::text::Diagnostic;

/// What a processor is started with.
pub(crate) struct Setup<'a> {
    pub limits: &'a Limits,
    pub disabled: InstructionSet,
    pub seed: u64,
    pub ascii: bool,
    pub labelled_output: bool,
}

/// Why an interpreter returned.
#[derive(Debug)]
pub(crate) enum Exit {
    OutOfFuel,
    /// The observer asked to stop before the next instruction.
    Paused,
    NeedsInput,
    /// The instruction did not complete, and changed nothing. The kind tells a fault from a limit.
    Failed(Diagnostic),
    /// The program is at an end that costs no step.
    Ended,

    /// The instruction completed, and was the last.
    Halted,
    /// The instruction completed, and passed a limit.
    Exceeded(Diagnostic),
    /// The instruction completed, and the output must be drained before the next.
    Wrote,
    /// The instruction completed, and asks for a pause.
    Breakpoint,
}

impl From<Diagnostic> for Exit {
    fn from(fault: Diagnostic) -> Self {
        Self::Failed(fault)
    }
}

/// The one definition of a machine's behaviour.
pub(crate) trait Interpreter: State + Clone + Send + 'static {
    /// Runs until `fuel` is spent, a unit for each step, or until something else stops it.
    ///
    /// An end that costs no step is taken even with no fuel left.
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit;
}

/// An [`Interpreter`] as a trait object.
pub(crate) trait Cpu: State + Send {
    fn run(&mut self, console: &mut Console, fuel: &mut u64, watch: &mut Watch) -> Exit;
    fn duplicate(&self) -> Box<dyn Cpu>;
}

impl<T: Interpreter> Cpu for T {
    fn run(&mut self, console: &mut Console, fuel: &mut u64, watch: &mut Watch) -> Exit {
        match watch {
            Watch::Nobody => self.interpret(console, fuel, &mut Unobserved),
        }
    }

    fn duplicate(&self) -> Box<dyn Cpu> {
        Box::new(self.clone())
    }
}

/// Where an interpreter is. It lives in locals while the interpreter runs.
pub(crate) struct Cursor {
    pub address: usize,
    fuel: u64,
}

impl Cursor {
    /// Completes this instruction so that the next can run in the same dispatch, if the run allows that.
    #[inline(always)]
    pub fn fuse(&mut self, observer: &mut impl Observer) -> bool {
        let allowed = self.fuel > 1 && observer.allows_fusion();
        if allowed {
            self.complete(self.address + 1, observer);
        }
        allowed
    }

    #[inline(always)]
    fn complete(&mut self, next: usize, observer: &mut impl Observer) {
        observer.completed(self.address);
        self.address = next;
        self.fuel -= 1;
    }
}

/// The loop of every interpreter. `execute` takes one step, and gives the address of the next.
#[inline(always)]
pub(crate) fn run_steps<O: Observer>(
    address: &mut usize,
    fuel: &mut u64,
    observer: &mut O,
    mut execute: impl FnMut(&mut Cursor, &mut O) -> Result<usize, Exit>,
) -> Exit {
    let mut cursor = Cursor { address: *address, fuel: *fuel };
    let exit = loop {
        if cursor.fuel == 0 {
            break Exit::OutOfFuel;
        }
        if observer.pauses_before(cursor.address) {
            break Exit::Paused;
        }
        match execute(&mut cursor, observer) {
            Ok(next) => cursor.complete(next, observer),
            Err(exit) => break exit,
        }
    };
    match exit {
        Exit::Halted | Exit::Exceeded(_) => cursor.complete(cursor.address, observer),
        Exit::Wrote | Exit::Breakpoint => cursor.complete(cursor.address + 1, observer),
        _ => {}
    }
    (*address, *fuel) = (cursor.address, cursor.fuel);
    exit
}
