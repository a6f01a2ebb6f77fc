//! The `cogbox` command. Each subcommand has a file of its own.

mod asm;
mod check;
mod completions;
mod debug;
mod disasm;
mod examples;
mod growth;
mod image;
mod judge;
mod machines;
mod options;
mod report;
mod run;
mod screen;
#[cfg(feature = "workbench")]
mod serve;
mod share;
#[path = "../shared/mod.rs"]
mod shared;
#[cfg(any(windows, test))]
mod wildcards;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use clap::error::{ContextKind, ContextValue};
use cogbox::support::{printable, shell};

use self::shared::outcome::Status;
use self::shared::terminal;

/// Run, debug, profile and grade programs for small teaching machines
#[derive(Parser)]
#[command(name = "cogbox", version, after_help = "New here? `cogbox examples` lists programs to try.")]
enum Command {
    /// Run a source file or an image
    Run(run::Arguments),
    /// Show errors and warnings, without running
    Check(check::Arguments),
    /// Turn a source into an image, or the turing language into words
    Asm(asm::Arguments),
    /// Turn an image or words back into source
    Disasm(disasm::Arguments),
    /// Step through a run, forwards and backwards
    Debug(debug::Arguments),
    /// Grade programs against the tests of a problem
    Judge(judge::Arguments),
    /// Measure steps against input size, and fit the complexity
    Growth(growth::Arguments),
    /// Run a qASM program on a picture
    Image(image::Arguments),
    /// Open the workbench, in a browser
    #[cfg(feature = "workbench")]
    Serve(serve::Arguments),
    /// Give students an exercise or a program, as a link or as a page
    Share(share::Arguments),
    /// Show the machines, a machine's instructions, or one instruction
    Machines(machines::Arguments),
    /// List the example programs, or print one
    Examples(examples::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    #[cfg(windows)]
    let arguments = wildcards::expand(&<Command as clap::CommandFactory>::command(), arguments);
    let command = Command::try_parse_from(arguments).unwrap_or_else(|mut error| {
        report::bad_arguments(&error);
        if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
            && Path::new(word).is_file()
        {
            let tip = format!("to run that file, type `cogbox run {}`", printable(&shell::quote(word)));
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    });
    let result = match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Asm(arguments) => asm::run(&arguments),
        Command::Disasm(arguments) => disasm::run(&arguments),
        Command::Debug(arguments) => debug::run(&arguments),
        Command::Judge(arguments) => judge::run(&arguments),
        Command::Growth(arguments) => growth::run(&arguments),
        Command::Image(arguments) => image::run(&arguments),
        #[cfg(feature = "workbench")]
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Share(arguments) => share::run(&arguments),
        Command::Machines(arguments) => machines::run(&arguments),
        Command::Examples(arguments) => examples::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments, <Command as clap::CommandFactory>::command()),
    };
    result.unwrap_or_else(|error| {
        terminal::show(error.diagnostics());
        Status::Invalid.exit_code().into()
    })
}
