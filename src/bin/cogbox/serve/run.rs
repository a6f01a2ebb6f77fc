//! One program that a page has loaded: its debugger, and what the page is told of it.

use cogbox::support::grouped;
use cogbox::{
    CompileOptions, Debugger, Diagnostic, Error, ErrorKind, Experiment, Machine, MachineKind, Options, Pause, Program,
    Source, Stop, machines,
};

use super::Bounds;
use super::picture::Viewpoint;
use super::protocol::{Draft, Frame, Growth, Problem, Settings, State, Status, Variable};
use crate::growth::Kind;
use crate::growth::formats::describe;

const OUTPUT_BYTES: usize = 16 << 10;
const MAX_FRAMES: usize = 32;
const MAX_VARIABLES: usize = 500;
const MAX_COUNTED_LINES: usize = 10_000;
const MAX_BREAKPOINTS: usize = 1000;

pub struct Run {
    pub debugger: Debugger,
    pub viewpoint: Viewpoint,
    pub status: Status,
    pub remark: Option<String>,
    error: Option<Diagnostic>,
    options: Options,
    /// The bytes of input that may still be typed.
    input_room: usize,
}

impl Run {
    /// Gives the run, if the draft allows one, and all that is wrong with the draft.
    pub fn start(draft: &Draft, bounds: Bounds) -> (Option<Self>, Vec<Problem>) {
        let each =
            |error: Error, problem: fn(&Diagnostic) -> Problem| error.diagnostics().iter().map(problem).collect();
        let program = match compile(draft) {
            Ok(program) => program,
            Err(error) => return (None, each(error, Problem::in_source)),
        };
        match Self::new(&program, draft, bounds) {
            Ok((run, disabled)) => {
                (Some(run), program.warnings().iter().chain(&disabled).map(Problem::in_source).collect())
            }
            Err(error) => (None, each(error, Problem::in_settings)),
        }
    }

    fn new(program: &Program, draft: &Draft, bounds: Bounds) -> Result<(Self, Vec<Diagnostic>), Error> {
        let mut options = options(&draft.settings, program.kind())?;
        bounds.confine(&mut options.limits)?;
        let mut debugger =
            Debugger::new(Machine::new(program, &options)?).history_budget(bounds.history_bytes).counting();
        if !draft.input.is_empty() {
            debugger.feed_input(&draft.input)?;
            debugger.close_input();
        }
        let disabled = program.disabled_uses(&options.limits)?;
        let (viewpoint, input_room) = (Viewpoint::default(), bounds.message_bytes);
        Ok((
            Self { debugger, viewpoint, status: Status::Paused, remark: None, error: None, options, input_room },
            disabled,
        ))
    }

    /// Gives the program a line, or the end of its input.
    pub fn type_line(&mut self, line: Option<String>) {
        let Some(line) = line else { return self.debugger.close_input() };
        let Some(room) = self.input_room.checked_sub(line.len() + 1) else {
            self.remark = Some("That is more input than the workbench keeps.".to_owned());
            return;
        };
        self.input_room = room;
        self.remark = self.debugger.feed_input(line + "\n").err().map(|error| error.first().message().to_owned());
    }

    pub fn set_breakpoints(&mut self, lines: &[usize]) {
        for number in self.debugger.triggers().map(|(number, _)| number).collect::<Vec<_>>() {
            self.debugger.remove(number);
        }
        for line in lines.iter().take(MAX_BREAKPOINTS) {
            // A mark below the last instruction is never reached, which needs no complaint.
            self.debugger.add_breakpoint(&line.to_string(), None).ok();
        }
    }

    pub fn set_status(&mut self, status: Status, remark: Option<String>) {
        (self.status, self.remark, self.error) = (status, remark, None);
    }

    pub fn note(&mut self, pause: Pause) {
        let remark = match &pause {
            Pause::Breakpoint(_) | Pause::BreakpointInstruction => Some("It is at a breakpoint.".to_owned()),
            Pause::NeverWritten => Some("No step so far has written that value.".to_owned()),
            Pause::Ended(_) => self.debugger.machine().state().remark(),
            _ => None,
        };
        let (status, error) = match pause {
            Pause::NeedsInput => (Status::Input, None),
            Pause::Ended(Stop::Fault(error)) => (Status::Fault, Some(error)),
            Pause::Ended(Stop::Limit(error)) => (Status::Limit, Some(error)),
            Pause::Ended(_) => (Status::Halted, None),
            _ => (Status::Paused, None),
        };
        (self.status, self.remark, self.error) = (status, remark, error);
    }

    /// Finding the last step's writes takes a replay, so a fast run goes without.
    pub fn state(&mut self, with_writes: bool) -> State {
        let (debugger, machine) = (&self.debugger, self.debugger.machine());
        let (view, (output, dropped)) = (machine.state(), debugger.output());
        let cut = output.len().saturating_sub(OUTPUT_BYTES);
        let written = if with_writes { debugger.last_writes() } else { Vec::new() };
        let variable = |it: cogbox::Variable| {
            Some(Variable { name: it.name, value: view.value(it.place)?, place: it.place.into(), frame: it.frame })
        };
        let counts = debugger.line_counts().into_iter().filter_map(|it| Some((it.line?, it.count)));
        State {
            status: self.status,
            remark: self.remark.clone(),
            error: self.error.as_ref().map(Problem::in_source),
            step: machine.steps(),
            furthest: debugger.furthest_step(),
            peak_memory: machine.peak_memory(),
            seed: machine.seed().to_string(),
            line: view.line(),
            is_compiled: machine.program().is_compiled(),
            registers: view.registers(),
            variables: view.variables(MAX_FRAMES).into_iter().filter_map(variable).take(MAX_VARIABLES).collect(),
            call_stack: view
                .call_stack()
                .take(MAX_FRAMES)
                .map(|it| Frame { function: it.function, line: it.line })
                .collect(),
            regions: self.viewpoint.regions(machine, &written),
            written: written.into_iter().map(Into::into).collect(),
            output: String::from_utf8_lossy(&output[cut..]).into_owned(),
            output_is_cut: dropped > 0 || cut > 0,
            counts: counts.filter(|&(_, count)| count > 0).take(MAX_COUNTED_LINES).collect(),
        }
    }

    pub fn measure_growth(&self, kind: Kind, with_count: bool, bounds: Bounds) -> Growth {
        let (mut experiment, mut options) = (Experiment::default(), self.options.clone());
        (experiment.generator, experiment.with_count) = (kind.generator(), with_count);
        experiment.budget = options.limits.max_steps.take().unwrap_or(u64::MAX).min(bounds.growth_steps);
        experiment.seed = *options.seed.get_or_insert(experiment.seed);
        let measured = Machine::new(self.debugger.machine().program(), &options).and_then(|it| experiment.run(&[it]));
        let (growth, refusal) = match measured {
            Ok(mut all) => (all.remove(0), None),
            Err(error) => (cogbox::Growth::default(), Some(error.first().message().to_owned())),
        };
        let failure = |(n, error): &(u64, Diagnostic)| {
            let place = error.line().map(|line| format!(", on line {line}")).unwrap_or_default();
            format!("It did not halt at n = {}{place}: {}.", grouped(*n), error.message())
        };
        let misfit = "It reads no more than the first number. If that should be n, choose “the number n” above.";
        let misfit = growth.reads_one_line.then(|| misfit.to_owned());
        Growth {
            steps: describe(growth.steps_fit()),
            memory: describe(growth.memory_fit()),
            failure: refusal.or(misfit).or_else(|| growth.failures.last().map(failure)),
            points: growth.points,
        }
    }
}

fn compile(draft: &Draft) -> Result<Program, Error> {
    let mut options = CompileOptions::default();
    options.compat = draft.settings.compat;
    let kind = machines::named(&draft.machine)?;
    machines::load(&format!("program.{}", kind.extension()), draft.source.as_bytes(), Some(kind), options)
}

fn options(settings: &Settings, kind: &MachineKind) -> Result<Options, Error> {
    let mut options = Options::default();
    (options.ascii, options.seed) = (settings.ascii, number("the seed", &settings.seed)?);
    let limits = &mut options.limits;
    if !settings.limits.trim().is_empty() {
        limits.apply_ini(&Source::new("limits", &settings.limits)?, kind)?;
    }
    limits.forbid(settings.disable.split([',', ' ']).filter(|name| !name.is_empty()), kind)?;
    limits.enable_breakpoints(kind);
    limits.max_steps = number("the most steps", &settings.max_steps)?.or(limits.max_steps);
    limits.max_memory = number("the most memory", &settings.max_memory)?.or(limits.max_memory);
    Ok(options)
}

fn number(what: &str, text: &str) -> Result<Option<u64>, Diagnostic> {
    let wrong = |_| {
        let message = format!("{what} must be a whole number, in digits alone, not {}", cogbox::support::quoted(text));
        Diagnostic::error(ErrorKind::BadOption, message)
    };
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose().map_err(wrong)
}
