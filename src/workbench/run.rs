//! One program that a page has loaded: its debugger, and what the page is told of it.

use super::Bounds;
use super::draft::Draft;
use super::exercise::{Outcome, TestStart};
use super::last_step::{self, STATEMENT_STEPS};
use super::picture::{self, Viewpoint};
use super::reply::{Frame, Origin, Problem, Register, State, Status, Variable, Watched, explain, explain_with_line};
use super::request::Watch;
use super::transcript::Transcript;
use super::usage::Usage;
use super::value::TypedValue;
use crate::machine::{self, Machine, Place, Stop};
use crate::text::{Diagnostic, Error, ErrorKind, grouped};
use crate::tools::{Debugger, Motion, Pause};

const MAX_FRAMES: usize = 32;
const MAX_VARIABLES: usize = 500;
const MAX_COUNTED_LINES: usize = 100_000;
const MAX_BREAKPOINTS: usize = 1000;
const MAX_FLAG_BITS: u32 = 4;
const MAX_WATCHES: usize = 200;

pub(super) struct Run {
    pub debugger: Debugger,
    pub viewpoint: Viewpoint,
    pub status: Status,
    pub remark: Option<String>,
    error: Option<Diagnostic>,
    register_names: Vec<&'static str>,
    usage: Usage,
    transcript: Transcript,
    breakpoints: Vec<usize>,
    watches: Vec<Watch>,
    /// How the test that this is a run of turns out.
    test: Option<Outcome>,
    /// The step that asked for the last line typed, and the bytes of that line.
    last_line: Option<(u64, usize)>,
    /// Why that line is asked for again.
    complaint: Option<String>,
    /// What to say when the present motion ends.
    arrival: Option<String>,
    /// Whether no motion has been asked for yet.
    is_fresh: bool,
    /// The bytes of input that may still be typed.
    input_room: usize,
}

/// Gives the draft's machine at its start, if the draft allows one, and all that is wrong with the draft.
/// `seed` serves where the settings have none.
pub(super) fn start_machine(draft: &Draft, seed: u64, bounds: Bounds) -> (Option<Machine>, Vec<Problem>) {
    let origin_of_kind = if draft.description.is_some() { Origin::Description } else { Origin::Settings };
    let start = || {
        let in_settings = |error: Error| Problem::all(&error, Origin::Settings);
        let kind = draft.kind().map_err(|error| Problem::all(&error, origin_of_kind))?;
        let program = draft.compile(kind).map_err(|error| Problem::all(&error, Origin::Source))?;
        let mut options = draft.options(kind, bounds).map_err(in_settings)?;
        options.seed.get_or_insert(seed);
        let machine = draft.start(&program, &options).map_err(in_settings)?;
        let disabled = program.disabled_uses(&options.limits).map_err(in_settings)?;
        let warnings = program.warnings().iter().chain(&disabled);
        Ok((Some(machine), warnings.map(|warning| Problem::new(warning, Origin::Source)).collect()))
    };
    start().unwrap_or_else(|problems| (None, problems))
}

impl Run {
    /// Without `input`, the program waits for some to be typed.
    fn new(machine: Machine, input: Option<&[u8]>, bounds: Bounds) -> Self {
        let usage = Usage::from_source(&machine);
        let register_names = register_names(&machine);
        let mut debugger = Debugger::new(machine).history_budget(bounds.history_bytes).counting();
        let mut remark = None;
        if let Some(input) = input {
            remark = debugger.feed_input(input).err().map(|error| explain(&error));
            debugger.close_input();
        }
        Self {
            debugger,
            viewpoint: Viewpoint::default(),
            status: Status::Paused,
            remark,
            error: None,
            register_names,
            usage,
            transcript: Transcript::default(),
            breakpoints: Vec::new(),
            watches: Vec::new(),
            test: None,
            last_line: None,
            complaint: None,
            arrival: None,
            is_fresh: true,
            input_room: bounds.message_bytes,
        }
    }

    pub fn of_draft(machine: Machine, draft: &Draft, bounds: Bounds) -> Self {
        let input = Some(draft.input.as_bytes()).filter(|input| !input.is_empty());
        let values = draft.start_values(machine.program().kind()).unwrap_or_default();
        let mut run = Self::new(machine, input, bounds);
        for (name, value) in values {
            run.note_typed(&name, value);
        }
        run
    }

    pub fn of_test(TestStart { machine, input, outcome, .. }: TestStart, bounds: Bounds) -> Self {
        Self { test: Some(outcome), ..Self::new(machine, Some(&input), bounds) }
    }

    pub fn remark_on_arrival(&mut self, remark: String) {
        self.arrival = Some(remark);
    }

    /// Sets out on a motion, and says whether there is anything to carry out.
    pub fn begin(&mut self, motion: Motion) -> bool {
        // A run leaves a breakpoint that it has stopped at, but it has not yet stopped at its first instruction.
        let is_fresh = std::mem::take(&mut self.is_fresh);
        if let Some(number) = self.debugger.breakpoint_here().filter(|_| is_fresh && motion == Motion::Continue) {
            self.note(Pause::Breakpoint(number));
            return false;
        }
        self.debugger.begin(motion);
        self.set_status(Status::Running, None);
        true
    }

    /// Gives the program a line, some keys, or with no text the end of its input.
    pub fn type_input(&mut self, text: Option<String>, is_key: bool) {
        self.last_line = None;
        self.complaint = None;
        let Some(mut text) = text else { return self.debugger.close_input() };
        let Some(room) = self.input_room.checked_sub(text.len() + 1) else {
            self.remark = Some("That is more input than the workbench keeps.".to_owned());
            return;
        };
        self.input_room = room;
        // A program that takes single keys shows them itself, if it wants them seen.
        if !is_key {
            self.transcript.record(&self.debugger, &text);
            text.push('\n');
            self.last_line = Some((self.debugger.machine().steps(), text.len()));
        }
        self.remark = self.debugger.feed_input(text).err().map(|error| explain(&error));
    }

    /// If the run has stopped at a line that it cannot read, this sets out back to the step that asked for it.
    pub fn take_back_mistyped_line(&mut self, pause: &Pause) -> Option<u64> {
        let Pause::Ended(Stop::Fault(error)) = pause else { return None };
        let (step, length) = self.last_line.take_if(|_| error.kind() == ErrorKind::BadInput)?;
        self.debugger.take_back_input(length, step);
        self.transcript.forget_last();
        self.complaint = Some(format!("Try again: {}.", explain_with_line(&error.clone().into())));
        Some(step)
    }

    /// Holds a key down, unless that would cut a recorded game short by accident.
    pub fn hold_key(&mut self, key: &str) -> Result<(), Error> {
        let is_recorded = self.debugger.machine().steps() < self.debugger.furthest_step();
        // Nobody means to change the game by letting go of a key, or by trying to leave the screen.
        if is_recorded && (key.is_empty() || key == "Escape") {
            return Ok(());
        }
        self.debugger.hold_key(key)
    }

    /// Sets out on the step that writes a place, so that it is shown as the line that has just run.
    pub fn begin_write(&mut self, place: Place) {
        let machine = self.debugger.machine();
        let view = machine.state();
        let step = machine.steps() + 1;
        let name = match place {
            Place::Register(index) => self.register_names[index].to_owned(),
            Place::Cell { .. } => view.name(place),
        };
        let writer = view.line().map_or("The last instruction".to_owned(), |line| format!("Line {line}"));
        self.begin(Motion::Goto(step));
        self.remark_on_arrival(format!("{writer} has just written {name}, in step {}.", grouped(step)));
    }

    pub fn set_breakpoints(&mut self, mut lines: Vec<usize>) {
        lines.truncate(MAX_BREAKPOINTS);
        self.breakpoints = lines;
        self.renew_triggers();
    }

    pub fn set_watches(&mut self, mut watches: Vec<Watch>) {
        watches.truncate(MAX_WATCHES);
        self.watches = watches;
        self.renew_triggers();
    }

    pub fn set_value(&mut self, name: &str, text: &str) -> Result<(), Error> {
        if matches!(self.status, Status::Halted | Status::Limit) {
            let error = Diagnostic::error(ErrorKind::BadOption, "the run is over");
            return Err(error.help("go back a step to change a value").into());
        }
        let value = TypedValue::parse(text, self.debugger.machine().program().kind())?;
        self.debugger.set(name, value.word)?;
        self.note_typed(name, value);
        self.set_status(Status::Paused, Some("Going back past this step undoes your change.".to_owned()));
        Ok(())
    }

    /// The cell that an address, a label or a variable stands for.
    pub fn find(&self, region: usize, text: &str) -> Result<Place, Error> {
        let view = self.debugger.machine().state();
        let name = view.regions().into_iter().find(|it| it.id == region).map(|it| it.name).unwrap_or_default();
        let text = text.trim();
        let place = match view.find(text) {
            Ok(cell @ Place::Cell { .. }) => cell,
            _ => view.find(&format!("{name}[{text}]"))?,
        };
        let is_here = |it: &machine::Region| matches!(place, Place::Cell { region, index } if region == it.id && it.cells.contains(&index));
        if !view.regions().iter().any(is_here) {
            let fate = if view.value(place).is_some() { "has not been used yet" } else { "does not exist" };
            return Err(Diagnostic::error(ErrorKind::BadAddress, format!("{} {fate}", view.name(place))).into());
        }
        Ok(place)
    }

    pub fn set_status(&mut self, status: Status, remark: Option<String>) {
        self.status = status;
        self.remark = remark;
        self.arrival = None;
        self.error = None;
    }

    pub fn note(&mut self, pause: Pause) {
        let remark = match &pause {
            Pause::Breakpoint(_) | Pause::BreakpointInstruction => Some("It is at a breakpoint.".to_owned()),
            Pause::Watch(number) => {
                let watch = self.debugger.triggers().find(|(own, _)| own == number);
                watch.map(|(_, description)| format!("The watch {description} saw a change."))
            }
            Pause::NeverWritten => Some("No step so far has written that value.".to_owned()),
            Pause::WrittenBySet => Some("You set that value here.".to_owned()),
            Pause::NeedsInput => self.complaint.clone(),
            Pause::Ended(_) => match &self.test {
                Some(outcome) if !matches!(&pause, Pause::Ended(Stop::Fault(_) | Stop::Limit(_))) => {
                    Some(outcome.sentence())
                }
                _ => self.debugger.machine().state().remark(),
            },
            _ => None,
        };
        self.remark = self.arrival.take().or(remark);
        (self.status, self.error) = match pause {
            Pause::NeedsInput => (Status::Input, None),
            Pause::Ended(Stop::Fault(error)) => (Status::Fault, Some(error)),
            Pause::Ended(Stop::Limit(error)) => (Status::Limit, Some(error)),
            Pause::Ended(_) => (Status::Halted, None),
            _ => (Status::Paused, None),
        };
        // A variable of a function can be watched only once that function runs.
        self.renew_triggers();
    }

    /// Finding what the last step did takes a replay, so a fast run goes without.
    pub fn state(&mut self, with_last_step: bool) -> State {
        let debugger = &self.debugger;
        let machine = debugger.machine();
        let view = machine.state();
        let program = machine.program();
        let wanted = Usage::steps_wanted(program).max(if program.is_compiled() { STATEMENT_STEPS } else { 1 });
        let steps = if with_last_step { debugger.recent_steps(wanted) } else { Vec::new() };
        self.usage.learn(program, &steps);
        let last = last_step::describe(machine, &steps, &self.usage, &self.register_names);
        self.viewpoint.follow(last.iter().flat_map(|last| &last.writes).map(|write| write.place.into()));

        let variable = |it: machine::Variable| {
            Some(Variable { name: it.name, value: view.value(it.place)?, place: it.place.into(), frame: it.frame })
        };
        let error = self.error.clone().map(|error| if self.test.is_some() { error.for_student() } else { error });
        let frame = |it: machine::Frame| Frame { function: it.function, line: it.line };
        let (console, output_is_cut) = self.transcript.passages(debugger, self.status == Status::Input);
        State {
            status: self.status,
            remark: self.remark.clone(),
            error: error.map(|error| Problem::new(&error, Origin::Source)),
            fails_test: self.status == Status::Halted && self.test.as_ref().is_some_and(Outcome::is_failure),
            step: machine.steps(),
            furthest: debugger.furthest_step(),
            peak_memory: machine.peak_memory(),
            seed: machine.seed().to_string(),
            line: view.line(),
            is_compiled: program.is_compiled(),
            registers: self.registers(),
            variables: view.variables(MAX_FRAMES).into_iter().filter_map(variable).take(MAX_VARIABLES).collect(),
            watches: self.watches.iter().map(|watch| self.watched(&watch.name)).collect(),
            call_stack: view.call_stack().take(MAX_FRAMES).map(frame).collect(),
            regions: self.viewpoint.regions(machine, &self.usage),
            screen: picture::screen(machine),
            last,
            console,
            output_is_cut,
            counts: self.counts(),
        }
    }

    fn counts(&self) -> Vec<u64> {
        let mut counts = Vec::new();
        for profile in self.debugger.line_counts().into_iter().filter(|profile| profile.count > 0) {
            if let Some(line @ 1..=MAX_COUNTED_LINES) = profile.line {
                counts.resize(line.max(counts.len()), 0);
                counts[line - 1] = profile.count;
            }
        }
        counts
    }

    fn registers(&self) -> Vec<Register> {
        let view = self.debugger.machine().state();
        let register = |(index, &name)| {
            let place = Place::Register(index);
            let value = view.value(place).unwrap_or(0);
            let is_control = view.follows_the_instruction(place);
            let flag_bits = (1..=MAX_FLAG_BITS).find(|bits| view.as_held(place, 1 << bits) != Ok(1 << bits));
            Register {
                name,
                value,
                form: self.usage.form(place, value),
                is_control,
                flag_bits: flag_bits.filter(|_| !is_control && value >= 0),
            }
        };
        self.register_names.iter().enumerate().map(register).collect()
    }

    fn watched(&self, name: &str) -> Watched {
        let view = self.debugger.machine().state();
        let place = view.find(name).ok();
        let value = view.get(name);
        Watched {
            name: name.to_owned(),
            place: place.map(Into::into),
            form: place.zip(value.as_ref().ok()).and_then(|(place, &value)| self.usage.form(place, value)),
            trouble: value.as_ref().err().map(explain),
            value: value.ok(),
        }
    }

    fn note_typed(&mut self, name: &str, value: TypedValue) {
        if let Ok(place) = self.debugger.machine().state().find(name) {
            self.usage.note_typed(place, value);
        }
    }

    fn renew_triggers(&mut self) {
        for number in self.debugger.triggers().map(|(number, _)| number).collect::<Vec<_>>() {
            self.debugger.remove(number);
        }
        for line in &self.breakpoints {
            // A mark below the last instruction is never reached, which needs no complaint.
            self.debugger.add_breakpoint(&line.to_string(), None).ok();
        }
        for watch in self.watches.iter().filter(|watch| watch.pauses) {
            // The state says why a name stands for nothing.
            self.debugger.add_watch(&watch.name).ok();
        }
    }
}

/// A register that has two names goes by the one that the program uses.
fn register_names(machine: &Machine) -> Vec<&'static str> {
    let program = machine.program();
    let state = machine.state().state;
    let mut names = state.register_names().to_vec();
    for &(alias, index) in state.register_aliases().iter().filter(|_| !program.is_compiled()) {
        let codes = (0..program.listing().len()).filter_map(|address| program.code_at(address));
        let mut words = codes.flat_map(|code| code.split_on(|character| !character.is_alphanumeric()));
        if words.any(|word| word.text.eq_ignore_ascii_case(alias)) {
            names[index] = alias;
        }
    }
    names
}
