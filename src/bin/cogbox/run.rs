//! `cogbox run`, and the frame of reporting that `cogbox image` shares with it.

use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Args;
use cogbox::support::counted;
use cogbox::{Error, Machine, Program};

use crate::options::{Conditions, Language, positive};
use crate::report::{Report, Shown};
use crate::screen;
use crate::shared::files;
use crate::shared::instruments::Instruments;
use crate::shared::outcome::{self, Outcome, Status};
use crate::shared::{keys, streams, terminal};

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
    /// Save the screen after the run as a PNG picture, on a machine that has one
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    screen: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { file, input, output, screen, execution } = arguments;
    execution.run_and_report(file, input.as_deref(), output.as_deref(), |program, report| {
        let mut machine = execution.conditions.start(program)?;
        execution.check_shown(&machine)?;
        screen.iter().try_for_each(|path| screen::check(&machine, path))?;
        let takes_keys = program.kind().reads_keys() && input.as_deref().is_none_or(streams::is_standard);
        let input = streams::open_input(input.as_deref())?;
        let input = if takes_keys { keys::without_enter(input) } else { input };
        let outcome = execution.execute(&mut machine, input, streams::open_output(output.as_deref())?, report)?;
        screen.iter().try_for_each(|path| screen::save(&machine, path))?;
        Ok(outcome)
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
    /// Show a register, variable or cell after the run, as in A, MA[3] or MA[0..8]
    #[arg(long, value_name = "NAME", help_heading = "Results")]
    show: Vec<String>,
    #[command(flatten)]
    instruments: Instruments,
}

impl Execution {
    /// Loads the program in `file`, does `work` with it, and writes the report whatever happens.
    pub fn run_and_report(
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
            .and_then(|()| self.instruments.check_destinations())
            .and_then(|()| self.language.load_noting_kind(file, &mut report.kind))
            .and_then(|program| work(&program, &mut report))
            .inspect_err(|error| terminal::show(error.diagnostics()))
            .unwrap_or_else(Outcome::from);
        if let Some(path) = &self.report {
            report.save(&outcome, path)?;
        }
        Ok(outcome.status.exit_code().into())
    }

    /// Refuses a `--show` that could never have a value, before the run and before any file is emptied for it.
    pub fn check_shown(&self, machine: &Machine) -> Result<(), Error> {
        self.show.iter().try_for_each(|name| machine.state().check_name(name))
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
        let mut recording = self.instruments.start(machine)?;
        let mut runner = recording.runner();
        if let Some(seconds) = self.timeout {
            runner = runner.timeout(Duration::from_secs_f64(seconds));
        }
        if let Some(rate) = self.hz {
            runner = runner.steps_per_second(rate);
        }
        let mut output = LineTracker { output, is_mid_line: false };
        let started = Instant::now();
        let outcome = outcome::run(&mut runner, machine, input, &mut output);
        let elapsed = started.elapsed();
        report.measure(machine);
        report.shown = Shown::read(&self.show, machine.state());

        if output.is_mid_line && io::stdout().is_terminal() && io::stderr().is_terminal() {
            terminal::tell("");
        }
        outcome.show_error();
        if outcome.status != Status::OutputClosed {
            terminal::show_doubts(machine.program());
        }
        if self.dump {
            terminal::tell(machine.state().to_string().trim_end());
        }
        report.shown.lines(machine.program().kind()).for_each(terminal::tell);
        if self.stats || io::stderr().is_terminal() && outcome.status != Status::OutputClosed {
            terminal::tell(summary(machine, outcome.status, elapsed));
        }
        recording.finish(machine, outcome.status)?;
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
    let steps = counted(machine.steps(), "step");
    let memory = counted(machine.peak_memory(), "cell");
    let remark = machine.state().remark().map(|remark| format!("; {remark}")).unwrap_or_default();
    let warnings = match terminal::warnings_on_results(machine.program()).count() as u64 {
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
