//! `cogbox completions`.

use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;
use cogbox::{Error, machines};

use crate::shared::files::print;

#[derive(Args)]
pub struct Arguments {
    /// The shell to print it for
    shell: Shell,
}

pub fn run(arguments: &Arguments, command: Command) -> Result<ExitCode, Error> {
    let offer_machines = |argument: Arg| match argument.get_long() {
        Some("machine") => argument.value_parser(PossibleValuesParser::new(machines::names())),
        _ => argument,
    };
    let mut command = command.mut_subcommands(|subcommand| subcommand.mut_args(offer_machines));
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut command, "cogbox", &mut script);
    print(script)
}
