//! One run of a program. Step limits, interruption and the wording of faults are the same for every machine.

use std::collections::HashSet;
use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::view::no_such_cell;
use super::{Console, Cpu, Exit, InstructionSet, Options, Place, Program, Setup, StateView, Stop, Tally, Watch};
use crate::text::{Diagnostic, Error, ErrorKind, counted, grouped, quoted};

/// The most steps between two looks at the interrupt flag.
const SLICE: u64 = 1 << 19;

/// How many cells [`Machine::load`] sets at a time.
const ROW_CELLS: usize = 2048;

/// The most levels of the call stack that a message lists.
const FRAMES_SHOWN: usize = 8;

/// A program being run. It does no I/O and never blocks: it returns a [`Stop`] that says what it needs.
///
/// [`Runner`](crate::Runner) connects it to a reader and a writer. A clone is a checkpoint.
pub struct Machine {
    program: Program,
    options: Arc<Options>,
    disabled: InstructionSet,
    seed: u64,
    cpu: Box<dyn Cpu>,
    console: Console,
    steps: u64,
    ending: Option<Stop>,
    interrupter: Interrupter,
}

/// Stops a [`Machine`] from another thread, or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the current run, or else the next one, return [`Stop::Interrupted`].
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether there was a request, which this uses up.
    pub(crate) fn take(&self) -> bool {
        self.0.load(Ordering::Relaxed) && self.0.swap(false, Ordering::Relaxed)
    }
}

impl Machine {
    /// A machine at the start of `program`. It fails if the limits make no sense for that program's machine.
    pub fn new(program: &Program, options: &Options) -> Result<Self, Error> {
        options.limits.validate()?;
        let disabled = options.limits.disabled_set(program.kind())?;
        // A seed of 32 bits is short to type, and survives any JSON reader.
        let seed = options.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
        let setup = setup(program, options, disabled, seed);
        Ok(Self {
            program: program.clone(),
            options: Arc::new(options.clone()),
            disabled,
            seed,
            cpu: program.executable().start(&setup),
            console: new_console(program, &setup),
            steps: 0,
            ending: None,
            interrupter: Interrupter::default(),
        })
    }

    /// Goes back to the start, with the same seed. Input, output and preloaded values are dropped.
    pub fn reset(&mut self) {
        let setup = setup(&self.program, &self.options, self.disabled, self.seed);
        if !self.cpu.restart(&setup) {
            self.cpu = self.program.executable().start(&setup);
        }
        self.console = new_console(&self.program, &setup);
        self.steps = 0;
        self.ending = None;
    }

    /// Sets a register, a variable or a cell, named as for [`StateView::find`].
    ///
    /// A machine with 32-bit words takes them signed or unsigned. Pass a float as its bits.
    pub fn set(&mut self, name: &str, value: i64) -> Result<(), Error> {
        let place = self.state().find(name)?;
        self.set_place(place, value, || name.to_owned())
    }

    /// Fills a memory from its first cell on. This works on read-only memory too.
    pub fn load(&mut self, region: &str, values: impl IntoIterator<Item = i64>) -> Result<(), Error> {
        let region = self.state().region(region)?;
        let mut values = values.into_iter();
        let mut row = Vec::new();
        for first in (region.cells.start..).step_by(ROW_CELLS) {
            row.clear();
            row.extend(values.by_ref().take(ROW_CELLS));
            if !self.cpu.set_row(region.id, first, &row) {
                for (index, &value) in (first..).zip(&row) {
                    let name = || format!("{}[{}]", region.name, region.address(index));
                    self.set_place(Place::Cell { region: region.id, index }, value, name)?;
                }
            }
            if row.len() < ROW_CELLS {
                break;
            }
        }
        Ok(())
    }

    /// Loads the cells of another program for the same machine beside this one, as a data file is.
    pub fn load_beside(&mut self, data: &Program) -> Result<(), Error> {
        let refuse = |why: &str| {
            Diagnostic::error(ErrorKind::BadOption, format!("{} cannot be loaded as data: {why}", data.name()))
        };
        let cells = data.executable().filled_cells().filter(|_| data.kind() == self.program.kind());
        let own = self.program.executable().filled_cells().unwrap_or_default();
        let own: HashSet<(usize, usize)> = own.into_iter().map(|(region, index, _)| (region, index)).collect();
        for (region, index, word) in cells.ok_or_else(|| refuse("this machine's programs do not say where they go"))? {
            let place = Place::Cell { region, index: index as i64 };
            let name = self.program.kind().format_address(index as i64);
            if own.contains(&(region, index)) {
                return Err(refuse(&format!("it overlaps the program at {name}"))
                    .help("give it another origin")
                    .into());
            }
            self.set_place(place, word, || name.clone())?;
        }
        Ok(())
    }

    /// Makes the run a call of one function or subroutine, in place of the main program. Its return halts.
    ///
    /// Call this before the first step, and [set](Machine::set) the arguments after it.
    /// On a described machine it runs the call instruction's effect, so set a stack pointer before it.
    pub fn call(&mut self, name: &str) -> Result<(), Error> {
        if self.steps > 0 || self.ending.is_some() {
            return Err(Diagnostic::error(ErrorKind::BadOption, "a call must come before the first step").into());
        }
        let entered = self.cpu.enter(name, self.program.listing()).ok_or_else(|| {
            let message = format!("{} has no instructions that call and return", self.program.kind().title());
            Diagnostic::error(ErrorKind::BadOption, message)
        })?;
        Ok(entered?)
    }

    /// Whether the function given to [`Machine::call`] has returned. One that halts the machine has not.
    pub fn has_returned(&self) -> bool {
        self.cpu.has_returned()
    }

    /// Adds to the input. It may come in pieces of any size, and in any encoding that a source may have.
    pub fn feed_input(&mut self, bytes: impl AsRef<[u8]>) {
        self.console.feed(bytes.as_ref());
    }

    /// Says that there is no more input.
    pub fn close_input(&mut self) {
        self.console.close();
    }

    /// The output written since it was last taken.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.console.take_output()
    }

    /// Runs until the program ends or needs something.
    pub fn run(&mut self) -> Stop {
        self.run_for(u64::MAX)
    }

    /// Executes one instruction.
    pub fn step(&mut self) -> Stop {
        self.run_for(1)
    }

    /// Runs for at most `steps` steps. No result depends on how a run is cut into calls.
    pub fn run_for(&mut self, steps: u64) -> Stop {
        self.run_watched(steps, &mut Watch::default())
    }

    /// A handle that stops this machine and its clones.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// The number of instructions completed.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The most memory that the run has used, in cells. Each machine's page says what counts.
    pub fn peak_memory(&self) -> u64 {
        self.cpu.peak_memory()
    }

    /// The seed that gives this run's random numbers again.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The program that it runs.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The registers, structures, call stack and current line.
    pub fn state(&self) -> StateView<'_> {
        StateView { state: &*self.cpu, program: &self.program }
    }

    /// Points a diagnostic at the current line, and adds the step count and the call stack.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let address = self.cpu.address();
        let mut diagnostic = self.program.locate(diagnostic, address);
        if diagnostic.line().is_none()
            && (diagnostic.kind() != ErrorKind::BadFetch || !self.program.kind().is_described)
            && let Some(instruction) = self.cpu.disassemble(address)
        {
            let address = self.program.kind().format_address(instruction.address as i64);
            diagnostic = diagnostic.note(format!("the instruction is `{}`, at address {address}", instruction.text));
        }
        diagnostic = diagnostic.note(format!("the program had taken {}", counted(self.steps, "step")));
        let state = self.state();
        let frames: Vec<_> = state.call_stack().take(FRAMES_SHOWN + 1).collect();
        for pair in frames.windows(2) {
            if let (Some(function), Some(line)) = (&pair[0].function, pair[1].line) {
                diagnostic = diagnostic.note(format!("in {}, called from line {line}", quoted(function)));
            }
        }
        match self.cpu.call_sites().skip(FRAMES_SHOWN).count() {
            0 => diagnostic,
            more => diagnostic.note(format!("and {} more calls deep", grouped(more as u64))),
        }
    }

    pub(crate) fn address(&self) -> usize {
        self.cpu.address()
    }

    /// A tally that counts from here on.
    pub(crate) fn tally(&self, records_paths: bool) -> Tally {
        Tally::new(self.program.listing(), self.cpu.address(), self.cpu.function_addresses(), records_paths)
    }

    /// The bytes that have been fed and not yet read.
    pub(crate) fn unread_input(&self) -> usize {
        self.console.unread()
    }

    /// How the run ended, if it has.
    pub(crate) fn ending(&self) -> Option<&Stop> {
        self.ending.as_ref()
    }

    /// The next instruction: its source, or where that is not simply the instruction, its disassembly.
    pub(crate) fn instruction_text(&self) -> String {
        let source = self.program.code_at(self.address()).map(|code| code.text);
        match (self.cpu.disassemble(self.address()), source) {
            (Some(cell), Some(source)) if self.program.is_compiled() => format!("{:<24}# {source}", cell.text),
            (Some(cell), None) => cell.text,
            (Some(cell), _) if self.program.kind().rewrites_itself => cell.text,
            (_, Some(source)) if !source.is_empty() && self.program.listing().row(self.address()).is_some() => {
                source.to_owned()
            }
            _ => self
                .program
                .listing()
                .row(self.address())
                .map_or("(end)", |row| self.program.kind().instructions[usize::from(row)].mnemonic)
                .to_owned(),
        }
    }

    /// Whether the limits enable an instruction that speaks to tools.
    pub(crate) fn can_switch_tools(&self) -> bool {
        let kind = self.program.kind();
        let mut rows =
            kind.instructions.iter().zip(0..).filter(|(row, _)| kind.disabled_by_default.contains(&row.mnemonic));
        rows.any(|(_, row)| !self.disabled.contains(row))
    }

    /// The heap memory that a clone takes.
    pub(crate) fn bytes(&self) -> usize {
        self.cpu.bytes() + self.console.bytes()
    }

    pub(crate) fn run_watched(&mut self, steps: u64, watch: &mut Watch<'_>) -> Stop {
        let last = self.steps.saturating_add(steps);
        loop {
            if let Some(stop) = self.run_slice(last, watch) {
                return stop;
            }
        }
    }

    /// Runs for a few milliseconds at most, and pauses where it suits the engine.
    pub(crate) fn run_briefly(&mut self, watch: &mut Watch<'_>) -> Stop {
        self.run_slice(u64::MAX, watch).unwrap_or(Stop::Paused)
    }

    /// Takes some of the steps up to the `last`, and gives the stop if there is one yet.
    fn run_slice(&mut self, last: u64, watch: &mut Watch<'_>) -> Option<Stop> {
        if let Some(ending) = &self.ending {
            return Some(ending.clone());
        }
        if self.interrupter.take() {
            return Some(Stop::Interrupted);
        }
        let max_steps = self.options.limits.max_steps.unwrap_or(u64::MAX);
        let last = last.min(max_steps);
        let slice = SLICE.min(last - self.steps);
        let mut fuel = slice;
        watch.tally.iter_mut().for_each(|tally| tally.begin(self.cpu.address()));
        let exit = self.cpu.run(&mut self.console, &mut fuel, watch);
        watch.tally.iter_mut().for_each(|tally| tally.end(slice - fuel));
        self.steps += slice - fuel;
        if matches!(exit, Exit::OutOfFuel) && self.steps < last {
            return None;
        }
        let stop = self.stop_for(exit, max_steps);
        if stop.is_final() {
            self.ending = Some(stop.clone());
        }
        Some(stop)
    }

    fn stop_for(&self, exit: Exit, max_steps: u64) -> Stop {
        match exit {
            Exit::OutOfFuel if self.steps == max_steps => {
                let message = format!("the program did not end within {}", counted(max_steps, "step"));
                let error = Diagnostic::error(ErrorKind::StepLimit, message);
                Stop::Limit(self.locate(error.help("look for a loop that never ends, or raise --max-steps")))
            }
            Exit::OutOfFuel | Exit::Paused | Exit::Unusual => Stop::Paused,
            Exit::NeedsInput => Stop::NeedsInput,
            Exit::Halted | Exit::Ended => Stop::Halted,
            Exit::Breakpoint => Stop::Breakpoint,
            Exit::Wrote => Stop::OutputFull,
            Exit::Exceeded(error) => Stop::Limit(self.locate(error)),
            Exit::Failed(error) if error.kind().is_limit() => Stop::Limit(self.locate(error)),
            Exit::Failed(error) => Stop::Fault(self.locate(error)),
        }
    }

    pub(crate) fn set_place(&mut self, place: Place, value: i64, name: impl Fn() -> String) -> Result<(), Error> {
        let value = self.state().as_held(place, value)?;
        let done = self.cpu.set(place, value).ok_or_else(|| match self.cpu.get(place) {
            Some(_) => Diagnostic::error(ErrorKind::ReadOnly, format!("{} cannot be set", quoted(&name()))),
            None => no_such_cell(&name()),
        })?;
        Ok(done?)
    }
}

fn setup<'a>(program: &Program, options: &'a Options, disabled: InstructionSet, seed: u64) -> Setup<'a> {
    let ascii = options.ascii && program.kind().has_ascii_mode;
    let Options { ref limits, labelled_output, engine, .. } = *options;
    Setup { limits, disabled, seed, ascii, labelled_output, engine }
}

fn new_console(program: &Program, setup: &Setup<'_>) -> Console {
    // A described machine reads characters, so its input is decoded in either mode.
    Console::new(setup.limits.max_output, setup.ascii && !program.kind().is_described)
}

impl Clone for Machine {
    fn clone(&self) -> Self {
        Self {
            program: self.program.clone(),
            options: Arc::clone(&self.options),
            cpu: self.cpu.duplicate(),
            console: self.console.clone(),
            ending: self.ending.clone(),
            interrupter: self.interrupter.clone(),
            ..*self
        }
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine").field("program", &self.program).field("steps", &self.steps).finish_non_exhaustive()
    }
}
