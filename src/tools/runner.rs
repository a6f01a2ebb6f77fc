//! Connects a machine to streams, and to the clock.

use std::io::{self, Read, Write};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::{Profiler, Tracer};
use crate::machine::{Machine, Stop, Watch};
use crate::text::{Diagnostic, ErrorKind};

/// The most steps between two looks at the clock.
const SLICE: u64 = 1 << 19;
/// How long output may wait in the buffer, and how long a slowed machine sleeps at a time.
const TICK: Duration = Duration::from_millis(20);
/// Input is read in chunks that grow, since a short run would spend most of its time on clearing a large one.
const INPUT_CHUNK_BYTES: RangeInclusive<usize> = 512..=64 << 10;

/// Runs a machine to its end, reading its input from one stream and writing its output to another.
///
/// Output is buffered. It is flushed before every read, at every kind of end, and every 20 ms.
///
/// ```
/// # use cogbox::{Machine, Options, Runner, Stop, machines};
/// let program = machines::QASM.compile("readln\nrwswap\nwriteln")?;
/// let mut machine = Machine::new(&program, &Options::default())?;
/// let mut output = Vec::new();
/// let stop = Runner::new().run(&mut machine, &b"echo\n"[..], &mut output)?;
/// assert_eq!((stop, &output[..]), (Stop::Halted, &b"echo\n"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Runner<'a> {
    profiler: Option<&'a mut Profiler>,
    tracer: Option<&'a mut Tracer>,
    timeout: Option<Duration>,
    steps_per_second: Option<f64>,
}

/// A stream failed.
#[derive(Debug)]
#[non_exhaustive]
pub enum StreamError {
    /// The input could not be read.
    Input(io::Error),
    /// The output could not be written.
    Output(io::Error),
    /// The trace could not be written.
    Trace(io::Error),
}

impl<'a> Runner<'a> {
    /// A runner with no time limit, at full speed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the run with [`Stop::Limit`] after this long.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Slows the machine to this many steps a second.
    #[must_use]
    pub fn steps_per_second(self, rate: f64) -> Self {
        Self { steps_per_second: Some(rate), ..self }
    }

    /// Counts the run's steps.
    #[must_use]
    pub fn profiler(self, profiler: &'a mut Profiler) -> Self {
        Self { profiler: Some(profiler), ..self }
    }

    /// Traces the run.
    #[must_use]
    pub fn tracer(self, tracer: &'a mut Tracer) -> Self {
        Self { tracer: Some(tracer), ..self }
    }

    /// Runs until the program halts, faults, reaches a limit or is interrupted. It passes breakpoints by.
    ///
    /// A read that fails with [`io::ErrorKind::Interrupted`] is tried again, after a look at the clock and
    /// the [`Interrupter`](crate::Interrupter). A reader that may wait for long can use that to stay stoppable.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        mut input: impl Read,
        mut output: impl Write,
    ) -> Result<Stop, StreamError> {
        // A short run has no need of the clock, and would spend a good part of its time there.
        let deadline = self.timeout.and_then(|timeout| Some((Instant::now().checked_add(timeout)?, timeout)));
        let mut waiting_since = None;
        let mut pace = self.steps_per_second.map(|rate| Pace::new(rate, machine));
        let mut chunk = Vec::new();
        loop {
            let due = pace.as_ref().map(|pace| pace.wait(machine));
            let tally = self.profiler.as_mut().map(|profiler| &mut profiler.tally);
            let traced = match (&mut self.tracer, due) {
                (Some(tracer), _) => tracer
                    .run_slice(machine, due.unwrap_or(SLICE), tally)
                    .and_then(|stop| tracer.flush().map(|()| stop)),
                (None, Some(steps)) => Ok(machine.run_watched(steps, &mut Watch { tally, listener: None })),
                (None, None) => Ok(machine.run_briefly(&mut Watch { tally, listener: None })),
            };
            let mut stop = traced.as_ref().map_or(Stop::Interrupted, Stop::clone);
            if let Some((_, timeout)) = deadline.filter(|&(deadline, _)| !stop.is_final() && Instant::now() >= deadline)
            {
                stop = Stop::Limit(machine.locate(time_limit(timeout, &stop)));
            }
            let can_wait = matches!(stop, Stop::Paused | Stop::Breakpoint) && pace.is_none();
            if !can_wait || waiting_since.get_or_insert_with(Instant::now).elapsed() >= TICK {
                output.write_all(&machine.take_output()).and_then(|()| output.flush()).map_err(StreamError::Output)?;
                waiting_since = None;
            }
            traced.map_err(StreamError::Trace)?;
            match stop {
                Stop::NeedsInput => {
                    feed(machine, &mut input, &mut chunk).map_err(StreamError::Input)?;
                    // Time spent waiting for a person is not made up for with a burst of steps.
                    pace = pace.map(|pace| Pace::new(pace.rate, machine));
                }
                Stop::Paused | Stop::OutputFull | Stop::Breakpoint => {}
                stop => return Ok(stop),
            }
        }
    }
}

/// Gives a machine the next piece of its input, or the end of it.
fn feed(machine: &mut Machine, input: &mut impl Read, chunk: &mut Vec<u8>) -> io::Result<()> {
    chunk.resize((4 * chunk.len()).clamp(*INPUT_CHUNK_BYTES.start(), *INPUT_CHUNK_BYTES.end()), 0);
    match input.read(chunk) {
        Ok(0) => machine.close_input(),
        Ok(length) => machine.feed_input(&chunk[..length]),
        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
        Err(error) => return Err(error),
    }
    Ok(())
}

fn time_limit(timeout: Duration, stop: &Stop) -> Diagnostic {
    let help = match stop {
        Stop::NeedsInput => "it was waiting for input",
        _ => "look for a loop that never ends, or raise --timeout",
    };
    Diagnostic::error(ErrorKind::TimeLimit, format!("the program did not end within {} s", timeout.as_secs_f64()))
        .help(help)
}

/// Holds a machine to a number of steps a second.
struct Pace {
    rate: f64,
    since: Instant,
    steps_then: u64,
}

impl Pace {
    fn new(rate: f64, machine: &Machine) -> Self {
        Self { rate, since: Instant::now(), steps_then: machine.steps() }
    }

    /// Sleeps a little if no step is due, and gives the number that are.
    fn wait(&self, machine: &Machine) -> u64 {
        let owed = || self.since.elapsed().as_secs_f64() * self.rate - (machine.steps() - self.steps_then) as f64;
        if owed() < 1.0 {
            let until_due = Duration::try_from_secs_f64((1.0 - owed()).max(0.0) / self.rate);
            thread::sleep(until_due.unwrap_or(TICK).min(TICK));
        }
        (owed() as u64).min(SLICE)
    }
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(cause) => Diagnostic::io("read", "the input", cause).fmt(f),
            Self::Output(cause) => Diagnostic::io("write", "the output", cause).fmt(f),
            Self::Trace(cause) => Diagnostic::io("write", "the trace", cause).fmt(f),
        }
    }
}

impl std::error::Error for StreamError {}
