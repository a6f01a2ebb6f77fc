//! `cogbox examples`: the example programs, which are built into the command.

use std::process::ExitCode;

use clap::Args;
use cogbox::support::did_you_mean;
use cogbox::{Diagnostic, Error, ErrorKind, Example, machines};

use crate::shared::files::print;

#[derive(Args)]
pub struct Arguments {
    /// The example to print, such as primes.qasm
    name: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let examples = machines::all().iter().flat_map(|kind| kind.examples());
    let Some(name) = &arguments.name else {
        let list: String = examples.map(|it| format!("{:<18}{}\n", it.file_name, it.summary())).collect();
        return print(list + "\nTo try one: cogbox examples primes.qasm > primes.qasm, then cogbox run primes.qasm\n");
    };
    let Some(Example { source, .. }) = examples.clone().find(|example| example.file_name.eq_ignore_ascii_case(name))
    else {
        let error = Diagnostic::error(ErrorKind::BadOption, format!("there is no example `{name}`"));
        let help = did_you_mean(name, examples.map(|example| example.file_name));
        return Err(error.help(help.unwrap_or("`cogbox examples` lists them".to_owned())).into());
    };
    print(source)
}
