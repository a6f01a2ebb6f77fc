//! A drop-in for the original qASM interpreter's command.

#[path = "shared/mod.rs"]
mod shared;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use cogbox::{CompileOptions, Error, Machine, Options, Source, machines};

use self::shared::instruments::Instruments;
use self::shared::outcome::{self, Status};
use self::shared::{streams, terminal};

/// Runs a qASM program, with the options of the original qasmint. `cogbox run` can do more.
#[derive(Parser)]
#[command(name = "qasmint", version)]
struct Arguments {
    /// The program
    #[arg(short, long, value_name = "FILE", default_value = "source.qasm")]
    program: PathBuf,
    /// A limits file
    #[arg(short, long, value_name = "FILE")]
    limits: Option<PathBuf>,
    /// Read the program's input from this file
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Write the program's output to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Log nothing but errors
    #[arg(short, long)]
    filter: bool,
    #[command(flatten)]
    instruments: Instruments,
}

fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return ExitCode::from(u8::from(error.print().is_err() || error.use_stderr())),
    };
    let status = run(&arguments).unwrap_or_else(|error| {
        terminal::show(error.diagnostics());
        Status::Invalid
    });
    ExitCode::from(status.exit_code().min(1))
}

fn run(arguments: &Arguments) -> Result<Status, Error> {
    let Arguments { program, limits, input, output, filter, instruments } = arguments;
    let read: Vec<&Path> =
        [Some(program), limits.as_ref(), input.as_ref()].into_iter().flatten().map(AsRef::as_ref).collect();
    let written: Vec<&Path> = output.as_deref().into_iter().chain(instruments.files()).collect();
    streams::refuse_overwriting(&read, &written)?;
    instruments.check_destinations()?;
    let program = machines::open(program, Some(&machines::QASM), CompileOptions::default())?;
    let mut options = Options::default();
    if let Some(limits) = limits {
        options.limits.apply_ini(&Source::open(limits)?, program.kind())?;
    }
    let mut machine = Machine::new(&program, &options)?;
    let input = streams::open_input(input.as_deref())?;
    let output = streams::open_output(output.as_deref())?;
    if !filter {
        terminal::tell(format_args!("program has {} instructions", program.instruction_count()));
    }
    let mut recording = instruments.start(&machine)?;
    let outcome = outcome::run(&mut recording.runner(), &mut machine, input, output);
    outcome.show_error();
    if !filter {
        terminal::show_doubts(&program);
    }
    if !filter && outcome.status == Status::Halted {
        terminal::tell(format_args!("finished in {} steps", machine.steps()));
        machine.state().remark().inspect(|remark| terminal::tell(remark));
    }
    recording.finish(&machine, outcome.status)?;
    Ok(outcome.status)
}
