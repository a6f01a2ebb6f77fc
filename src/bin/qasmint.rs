//! A drop-in for the original qASM interpreter's command.

#[path = "shared/mod.rs"]
mod shared;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use cogbox::{CompileOptions, Error, Machine, Options, Runner, Source, machines};

use self::shared::outcome::{self, Outcome, Status};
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
}

fn main() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return ExitCode::from(u8::from(error.print().is_err() || error.use_stderr())),
    };
    let outcome = run(&arguments).unwrap_or_else(Outcome::from);
    outcome.show_error();
    ExitCode::from(outcome.status.exit_code().min(1))
}

fn run(arguments: &Arguments) -> Result<Outcome, Error> {
    let Arguments { program, limits, input, output, filter } = arguments;
    let read: Vec<&Path> =
        [Some(program), limits.as_ref(), input.as_ref()].into_iter().flatten().map(AsRef::as_ref).collect();
    streams::refuse_overwriting(&read, output.as_deref().as_slice())?;
    let program = machines::open(program, Some(&machines::QASM), CompileOptions::default())?;
    let mut options = Options::default();
    if let Some(limits) = limits {
        options.limits.apply_ini(&Source::open(limits)?, program.kind())?;
    }
    let mut machine = Machine::new(&program, &options)?;
    let (input, output) = (streams::open_input(input.as_deref())?, streams::open_output(output.as_deref())?);
    if !filter {
        terminal::tell(format_args!("program has {} instructions", program.instruction_count()));
    }
    let outcome = outcome::run(&mut Runner::new(), &mut machine, input, output);
    if !filter && outcome.status == Status::Halted {
        terminal::tell(format_args!("finished in {} steps", machine.steps()));
        machine.state().remark().inspect(|remark| terminal::tell(remark));
    }
    Ok(outcome)
}
