//! `cogbox run`, and the frame of reporting that `cogbox image` shares with it.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use cogbox::support::counted;
use cogbox::{Error, Machine, Program, Runner};

use crate::files;
use crate::instruments::Instruments;
use crate::options::{Conditions, Language, positive};
use crate::report::Report;
use crate::shared::outcome::{self, Outcome, Status};
use crate::shared::{streams, terminal};

#[derive(Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: PathBuf,
    /// Read the program's input from this file
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Write the program's output to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { file, input, output, execution } = arguments;
    execution.conduct(file, input.as_deref(), output.as_deref(), |program, report| {
        let mut machine = execution.conditions.start(program)?;
        let (input, output) = (streams::open_input(input.as_deref())?, streams::open_output(output.as_deref())?);
        execution.execute(&mut machine, input, output, report)
    })
}

#[derive(Args)]
pub struct Execution {
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    pub conditions: Conditions,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = positive, help_heading = "Limits")]
    timeout: Option<f64>,
    /// Slow the machine to this many steps a second
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Limits")]
    hz: Option<f64>,

    /// Write the status, steps, peak memory and error to this file, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    report: Option<PathBuf>,
    /// Show the one-line summary even when standard error is not a terminal
    #[arg(long, help_heading = "Results")]
    stats: bool,
    /// Show the final registers and memory
    #[arg(long, help_heading = "Results")]
    dump: bool,
    #[command(flatten)]
    instruments: Instruments,
}

impl Execution {
    /// Loads the program in `file`, does `work` with it, and writes the report whatever happens.
    pub fn conduct(
        &self,
        file: &Path,
        input: Option<&Path>,
        output: Option<&Path>,
        work: impl FnOnce(&Program, &mut Report) -> Result<Outcome, Error>,
    ) -> Result<ExitCode, Error> {
        let read: Vec<&Path> = [file].into_iter().chain(input).chain(self.conditions.files()).collect();
        let written: Vec<&Path> =
            [self.report.as_deref(), output].into_iter().flatten().chain(self.instruments.files()).collect();
        streams::refuse_overwriting(&read, self.report.as_deref().as_slice())?;
        self.report.as_deref().map_or(Ok(()), files::check_destination)?;
        let mut report = Report::default();
        let outcome = streams::refuse_overwriting(&read, &written)
            .and_then(|()| self.instruments.files().try_for_each(files::check_destination))
            .and_then(|()| self.language.load_noting_kind(file, &mut report.kind))
            .and_then(|program| work(&program, &mut report))
            .inspect_err(|error| terminal::show(error.diagnostics()))
            .unwrap_or_else(Outcome::from);
        if let Some(path) = &self.report {
            report.save(&outcome, path)?;
        }
        Ok(outcome.status.exit_code().into())
    }

    /// Runs a machine, and tells the user how that went.
    pub fn execute(
        &self,
        machine: &mut Machine,
        input: impl Read,
        output: impl Write,
        report: &mut Report,
    ) -> Result<Outcome, Error> {
        terminal::show_notes(machine.program());
        let mut profiler = self.instruments.profiler(machine);
        let mut tracer = self.instruments.tracer()?;
        let mut runner = Runner::new();
        if let Some(seconds) = self.timeout {
            runner = runner.timeout(Duration::from_secs_f64(seconds));
        }
        if let Some(rate) = self.hz {
            runner = runner.steps_per_second(rate);
        }
        if let Some(profiler) = &mut profiler {
            runner = runner.profiler(profiler);
        }
        if let Some(tracer) = &mut tracer {
            runner = runner.tracer(tracer);
        }
        let mut output = LineTracker { output, is_mid_line: false };
        let started = Instant::now();
        let outcome = outcome::run(&mut runner, machine, input, &mut output);
        let elapsed = started.elapsed();
        report.measure(machine);

        if output.is_mid_line && io::stdout().is_terminal() && io::stderr().is_terminal() {
            terminal::tell("");
        }
        outcome.show_error();
        if self.dump {
            terminal::tell(machine.state().to_string().trim_end());
        }
        if self.stats || io::stderr().is_terminal() && outcome.status != Status::OutputClosed {
            terminal::tell(summary(machine, outcome.status, elapsed));
        }
        self.instruments.finish(machine, profiler.as_ref(), tracer.as_ref())?;
        Ok(outcome)
    }
}

fn summary(machine: &Machine, status: Status, elapsed: Duration) -> String {
    let ending = match status {
        Status::Halted => "halted",
        Status::Fault => "faulted",
        Status::Limit => "reached a limit",
        _ => "stopped",
    };
    let (steps, memory) = (counted(machine.steps(), "step"), counted(machine.peak_memory(), "cell"));
    let remark = machine.state().remark().map(|remark| format!("; {remark}")).unwrap_or_default();
    let warnings = match terminal::doubts(machine.program()).count() as u64 {
        0 => String::new(),
        count => format!("; `cogbox check` has {}", counted(count, "warning")),
    };
    format!("{ending} after {steps}, peak memory {memory}, {:.3} s{remark}{warnings}", elapsed.as_secs_f64())
}

/// Notes whether the output ends inside a line, so that a message after it can start a new one.
struct LineTracker<W> {
    output: W,
    is_mid_line: bool,
}

impl<W: Write> Write for LineTracker<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
