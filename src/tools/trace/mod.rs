//! A log of what each step does.

mod record;

use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;
use std::str::FromStr;

use self::record::{Detail, Record};
use crate::machine::{Collector, Event, Listener, Machine, Place, Region, RegionKind, Stop, Tally, Watch, name_among};
use crate::text::{Diagnostic, Error, ErrorKind, decode_fragment, did_you_mean, listed, quoted};

/// The most steps that are traced in one call, so that a runner can look at its clock often enough.
const SLICE: u64 = 1 << 12;

/// A kind of event that can be traced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceCategory {
    /// Reads and writes of registers.
    Registers,
    /// Reads and writes of stacks, queues, tapes, memory and variables.
    Structures,
    /// Calls and returns.
    Calls,
    /// What a function is given, and what it gives back.
    Arguments,
    /// Input and output.
    Io,
    /// Every instruction.
    Instructions,
}

const CATEGORIES: [(TraceCategory, &str); 6] = [
    (TraceCategory::Registers, "registers"),
    (TraceCategory::Structures, "structures"),
    (TraceCategory::Calls, "calls"),
    (TraceCategory::Arguments, "arguments"),
    (TraceCategory::Io, "io"),
    (TraceCategory::Instructions, "instructions"),
];

impl FromStr for TraceCategory {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        CATEGORIES.iter().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|&(category, _)| category).ok_or_else(
            || {
                let names = CATEGORIES.map(|(_, name)| name);
                let help = did_you_mean(name, names).unwrap_or_else(|| format!("they are {}", listed(names, "and")));
                Diagnostic::error(ErrorKind::BadOption, format!("there is no trace category {}", quoted(name)))
                    .help(help)
                    .into()
            },
        )
    }
}

/// What to trace, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceOptions {
    /// The kinds of event. By default, all of them.
    pub categories: Vec<TraceCategory>,
    /// The steps, counting from 1. By default, all of them.
    pub steps: RangeInclusive<u64>,
    /// One JSON object a line, instead of aligned text.
    pub json: bool,
    /// The trace ends, with a line that says so, once it is this long. By default, 100 MB.
    pub max_bytes: u64,
}

impl Default for TraceOptions {
    fn default() -> Self {
        Self {
            categories: CATEGORIES.map(|(it, _)| it).to_vec(),
            steps: 1..=u64::MAX,
            json: false,
            max_bytes: 100_000_000,
        }
    }
}

/// Writes a trace as a run goes. Give it to a [`Runner`](super::Runner), or call [`Tracer::run_for`].
pub struct Tracer {
    writer: BufWriter<Box<dyn Write + Send>>,
    options: TraceOptions,
    written: u64,
    /// The last step that was traced, if the size limit came before the end.
    cut_after: Option<u64>,
    recorder: Recorder,
    /// Regions keep their names, so they are asked for once.
    regions: Vec<Region>,
}

/// Keeps the events of one step until it has completed.
#[derive(Default)]
struct Recorder {
    events: Vec<Event<'static>>,
    /// The bytes of this step's input or output.
    text: Vec<u8>,
    is_recording: bool,
    is_switched_off: bool,
}

impl Listener for Recorder {
    fn pauses_before(&mut self, _: usize) -> bool {
        // Stepping singly must start as soon as the program switches tracing on.
        !self.is_recording && !self.events.is_empty()
    }

    fn event(&mut self, event: Event<'_>) {
        if let Event::Switch { collector: Collector::Trace, on, .. } = event {
            self.is_switched_off = !on;
        } else if !self.is_recording {
            return;
        }
        self.events.push(event.without_bytes(&mut self.text));
    }
}

impl Tracer {
    /// A tracer that writes to `writer`, through a buffer of its own.
    pub fn new(writer: impl Write + Send + 'static, options: TraceOptions) -> Self {
        let writer = BufWriter::with_capacity(1 << 16, Box::new(writer) as Box<dyn Write + Send>);
        Self { writer, options, written: 0, cut_after: None, recorder: Recorder::default(), regions: Vec::new() }
    }

    /// As [`Machine::run_for`], tracing the steps.
    pub fn run_for(&mut self, machine: &mut Machine, steps: u64) -> io::Result<Stop> {
        let last = machine.steps().saturating_add(steps);
        loop {
            let stop = self.run_slice(machine, last - machine.steps(), None)?;
            if stop != Stop::Paused || machine.steps() == last {
                return self.flush().map(|()| stop);
            }
        }
    }

    /// The last step in the trace, if it was ended by its size limit.
    pub fn cut_after(&self) -> Option<u64> {
        self.cut_after
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    /// Runs for at most `steps`, and perhaps fewer.
    pub(super) fn run_slice(
        &mut self,
        machine: &mut Machine,
        steps: u64,
        mut tally: Option<&mut Tally>,
    ) -> io::Result<Stop> {
        let mut stop = Stop::Paused;
        for traced in 0..steps.clamp(1, SLICE) {
            let step = machine.steps() + 1;
            let address = machine.address();
            let is_over = step > *self.options.steps.end() || self.cut_after.is_some();
            let is_early = step < *self.options.steps.start();
            self.recorder.events.clear();
            self.recorder.is_recording = !is_over && !is_early && !self.recorder.is_switched_off;
            if !self.recorder.is_recording {
                if traced > 0 {
                    break;
                }
                let until_start = if is_early { *self.options.steps.start() - step } else { u64::MAX };
                let listener =
                    (!is_over && machine.can_switch_tools()).then_some(&mut self.recorder as &mut dyn Listener);
                return Ok(machine.run_watched(steps.min(until_start), &mut Watch { tally, listener }));
            }
            // A step may rewrite its own cell, so the text is taken first.
            let text = self.wants(TraceCategory::Instructions).then(|| machine.instruction_text());
            let running = machine.state().state.function_addresses().next().unwrap_or(address);
            stop = machine.run_watched(
                steps.min(1),
                &mut Watch { tally: tally.as_deref_mut(), listener: Some(&mut self.recorder) },
            );
            if machine.steps() == step {
                self.write_step(machine, address, running, text)?;
            }
            if stop != Stop::Paused {
                break;
            }
        }
        Ok(stop)
    }

    fn wants(&self, category: TraceCategory) -> bool {
        self.options.categories.contains(&category)
    }

    /// The step was taken at `address`, in the function that `running` stands for.
    fn write_step(
        &mut self,
        machine: &Machine,
        address: usize,
        running: usize,
        text: Option<String>,
    ) -> io::Result<()> {
        let step = machine.steps();
        let line = machine.program().listing().line(address);
        let mut lines = String::new();
        if self.written == 0 && !self.options.json {
            lines += record::HEADING;
        }
        let instruction = text.map(|text| (TraceCategory::Instructions, Detail::Instruction { text }));
        for (category, detail) in instruction.into_iter().chain(self.details(machine, running)) {
            Record { step, line, category: CATEGORIES[category as usize].1, detail }.append_to(
                &mut lines,
                self.options.json,
                machine.program().kind(),
            );
        }
        if self.written + lines.len() as u64 > self.options.max_bytes {
            self.cut_after = Some(step - 1);
            lines.clear();
            let detail = Detail::Limit { max_bytes: self.options.max_bytes };
            Record { step, line, category: "trace", detail }.append_to(
                &mut lines,
                self.options.json,
                machine.program().kind(),
            );
        }
        self.written += lines.len() as u64;
        self.writer.write_all(lines.as_bytes())
    }

    fn details(&mut self, machine: &Machine, running: usize) -> Vec<(TraceCategory, Detail)> {
        let view = machine.state();
        if self.regions.is_empty() {
            self.regions = view.regions();
        }
        let region = |id: usize| self.regions.iter().find(|region| region.id == id);
        let variables = std::cell::LazyCell::new(|| view.variables(1));
        let name = |place: Place| match place {
            Place::Register(index) => view.state.register_names()[index].to_owned(),
            // A queue's cells move up, so they are not numbered: a queue is read at its front and grows at its back.
            Place::Cell { region: id, .. } => match region(id).filter(|region| region.kind == RegionKind::Queue) {
                Some(queue) => queue.name.clone(),
                None => name_among(place, machine.program().kind(), &[], &self.regions, &variables),
            },
        };
        let function = |address: usize| machine.program().function_name(address).unwrap_or_default().to_owned();
        let text = || decode_fragment(&self.recorder.text).into_owned();

        let mut details = Vec::new();
        let mut add =
            |category, detail: &dyn Fn() -> Detail| details.extend(self.wants(category).then(|| (category, detail())));
        let of = |place| {
            if matches!(place, Place::Register(_)) { TraceCategory::Registers } else { TraceCategory::Structures }
        };
        for &event in &self.recorder.events {
            match event {
                Event::Read { place, value } => add(of(place), &|| Detail::Read { place: name(place), value }),
                Event::Write { place, old, new } => add(of(place), &|| Detail::Write { place: name(place), old, new }),
                Event::Insert { place, value } => add(of(place), &|| Detail::Insert { place: name(place), value }),
                Event::Remove { place, value } => add(of(place), &|| Detail::Remove { place: name(place), value }),
                Event::Seek { place } => add(of(place), &|| Detail::Seek { place: name(place) }),
                Event::Swap { regions } => add(TraceCategory::Structures, &|| Detail::Swap {
                    structures: regions.map(|id| region(id).map(|region| region.name.clone()).unwrap_or_default()),
                }),
                Event::Call { entry, .. } => {
                    add(TraceCategory::Calls, &|| Detail::Call { function: function(entry) });
                    add(TraceCategory::Arguments, &|| Detail::Arguments {
                        function: function(entry),
                        values: view.state.arguments(),
                    });
                }
                Event::Return { .. } => {
                    add(TraceCategory::Calls, &|| Detail::Return { function: function(running) });
                    // A function that jumps to another in its own place has no result.
                    if !self.recorder.events.iter().any(|event| matches!(event, Event::Call { .. })) {
                        add(TraceCategory::Arguments, &|| Detail::Results {
                            function: function(running),
                            values: view.state.results(),
                        });
                    }
                }
                Event::Input(_) => add(TraceCategory::Io, &|| Detail::Input { text: text() }),
                Event::Output(_) => add(TraceCategory::Io, &|| Detail::Output { text: text() }),
                Event::Switch { .. } => {}
            }
        }
        details
    }
}
