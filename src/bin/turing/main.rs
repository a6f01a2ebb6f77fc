//! A drop-in for the original turing simulator's command.

mod entry;
#[path = "../shared/mod.rs"]
mod shared;

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use cogbox::{CompileOptions, Error, Machine, Options, Program, Runner, machines};

use self::entry::Keyboard;
use self::shared::outcome::{self, Outcome, Status};
use self::shared::{streams, terminal};

/// Runs a program for the turing machine: from a file, or typed in word by word. `cogbox run` can do more.
#[derive(Parser)]
#[command(name = "turing", version)]
struct Arguments {
    /// Type the program in, which is the default
    #[arg(short, long, conflicts_with = "file")]
    boot: bool,
    /// Run the program in a file
    // The original lets `-d` stand between this flag and the name, so the name may come later.
    #[arg(short, long, value_name = "FILE", num_args = 0..=1)]
    file: Option<Option<PathBuf>>,
    #[arg(hide = true, conflicts_with = "boot")]
    name: Option<PathBuf>,
    /// Show the registers and the memory after the run
    #[arg(short, long)]
    dump: bool,
    /// Behave as the original simulator: pass over unknown operations, and ask for a READ's value at entry
    #[arg(long)]
    compat: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let mut options = CompileOptions::default();
    options.compat = arguments.compat;
    let result = match (&arguments.file, &arguments.name) {
        (None, None) => boot(options, arguments.dump),
        (Some(Some(path)), None) | (Some(None) | None, Some(path)) => run_file(path, options, arguments.dump),
        _ => Err(cogbox::Diagnostic::error(cogbox::ErrorKind::BadOption, "-f takes the name of one file").into()),
    };
    let status = result.unwrap_or_else(|error| {
        Outcome::from(error).show_error();
        Status::Invalid
    });
    status.exit_code().into()
}

fn run_file(path: &Path, options: CompileOptions, dump: bool) -> Result<Status, Error> {
    let program = machines::open(path, Some(&machines::TURING), options)?;
    terminal::show_notes(&program);
    let status = run(&program, &mut Keyboard::new(streams::open_input(None)?), dump)?;
    terminal::show_doubts(&program);
    Ok(status)
}

/// Takes programs from the keyboard and runs each. The status is that of the last.
fn boot(options: CompileOptions, dump: bool) -> Result<Status, Error> {
    let mut keyboard = Keyboard::new(streams::open_input(None)?);
    let mut status = Status::Halted;
    if io::stdin().is_terminal() {
        terminal::tell("Enter one word for each cell. 99999 runs the program, and -99999 quits.");
    }
    while let Some(source) = keyboard.enter_program(options.compat)? {
        status = run(&machines::TURING.compile_source(source, options)?, &mut keyboard, dump)?;
        if matches!(status, Status::Interrupted | Status::OutputClosed | Status::Invalid) {
            break;
        }
    }
    Ok(status)
}

fn run(program: &Program, input: &mut impl Read, dump: bool) -> Result<Status, Error> {
    let mut options = Options::default();
    options.labelled_output = true;
    let mut machine = Machine::new(program, &options)?;
    let outcome = outcome::run(&mut Runner::new(), &mut machine, input, streams::open_output(None)?);
    outcome.show_error();
    if dump {
        streams::print(machine.state().to_string())?;
    }
    Ok(outcome.status)
}
