//! What a machine implements: one step of its interpreter, and a view of its state.

use super::{Console, Engine, Exit, InstructionSet, Limits, Observer, State, Unobserved, Watch};

/// What a processor is started with.
pub(crate) struct Setup<'a> {
    pub limits: &'a Limits,
    pub disabled: InstructionSet,
    pub seed: u64,
    pub ascii: bool,
    pub labelled_output: bool,
    pub engine: Engine,
}

/// The one definition of a machine's behaviour.
pub(crate) trait Interpreter: State + Clone + Send + 'static {
    /// Runs until `fuel` is spent, a unit for each step, or until something else stops it.
    ///
    /// An end that costs no step is taken even with no fuel left.
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit;

    /// Runs with nobody watching, which lets a machine take short cuts through native code. That may give
    /// [`Exit::OutOfFuel`] early.
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        self.interpret(console, fuel, &mut Unobserved)
    }

    /// Goes back to the start in the memory that it has, and says whether it did. Only the `setup` that it was
    /// started with is given.
    fn restart(&mut self, _setup: &Setup<'_>) -> bool {
        false
    }
}

/// An [`Interpreter`] as a trait object.
pub(crate) trait Cpu: State + Send {
    fn run(&mut self, console: &mut Console, fuel: &mut u64, watch: &mut Watch<'_>) -> Exit;
    fn restart(&mut self, setup: &Setup<'_>) -> bool;
    fn duplicate(&self) -> Box<dyn Cpu>;
}

impl<T: Interpreter> Cpu for T {
    fn run(&mut self, console: &mut Console, fuel: &mut u64, watch: &mut Watch<'_>) -> Exit {
        match watch {
            Watch { listener: Some(_), .. } => self.interpret(console, fuel, watch),
            Watch { tally: Some(tally), .. } => self.interpret(console, fuel, *tally),
            Watch { .. } => self.run_unobserved(console, fuel),
        }
    }

    fn restart(&mut self, setup: &Setup<'_>) -> bool {
        Interpreter::restart(self, setup)
    }

    fn duplicate(&self) -> Box<dyn Cpu> {
        Box::new(self.clone())
    }
}
