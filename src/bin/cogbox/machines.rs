//! `cogbox machines`: the reference, straight from the instruction tables.

use std::process::ExitCode;

use clap::Args;
use cogbox::support::{listed, printable};
use cogbox::{Diagnostic, Error, ErrorKind, Instruction, MachineKind, machines};

use crate::shared::files::print;

#[derive(Args)]
pub struct Arguments {
    /// A machine or the .toml file that describes one, to list its instructions
    name: Option<String>,
    /// One of its instructions
    instruction: Option<String>,
    /// Print the machine's description, to save and change
    #[arg(long, requires = "name", conflicts_with = "instruction")]
    describe: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Some(kind) = arguments.name.as_deref().map(|name| machines::resolve(name, "")).transpose()? else {
        return print(
            machines::names().map(|name| machines::named(name).map(overview)).collect::<Result<String, _>>()?,
        );
    };
    if arguments.describe {
        return print(kind.description().ok_or_else(|| has_no_description(kind))?);
    }
    let Some(mnemonic) = &arguments.instruction else {
        return print(reference(kind));
    };
    let entry = |row: &Instruction| {
        format!(
            "{}\n    {}\n    Category: {}\n",
            printable(&row.syntax()),
            printable(row.help),
            printable(row.category)
        )
    };
    print(kind.look_up(mnemonic)?.into_iter().map(entry).collect::<String>())
}

fn overview(kind: &MachineKind) -> String {
    let image = kind.image_extension().map(|extension| format!(" .{extension}")).unwrap_or_default();
    format!("{:<14}{:<12}{}\n", kind.name(), format!(".{}{image}", kind.extension()), kind.summary())
}

fn has_no_description(kind: &MachineKind) -> Diagnostic {
    let described =
        machines::names().filter(|name| machines::named(name).is_ok_and(|kind| kind.description().is_some()));
    Diagnostic::error(ErrorKind::BadOption, format!("{} is written in Rust, and has no description", kind.name()))
        .help(format!("the described machines are {}", listed(described, "and")))
}

fn reference(kind: &MachineKind) -> String {
    let mut rows: Vec<&Instruction> = kind.statements().iter().chain(kind.instructions()).collect();
    if kind.description().is_some() {
        // An alias goes with the instructions of its category, and the directives come last.
        rows.rotate_left(kind.statements().len());
        let categories: Vec<&str> = rows.iter().map(|row| row.category).collect();
        rows.sort_by_key(|row| categories.iter().position(|&category| category == row.category));
    }
    let width = rows.iter().map(|row| row.syntax().len()).max().unwrap_or(0);
    let mut text = format!("{}: {}\n", printable(kind.title()), printable(kind.summary()));
    for group in rows.chunk_by(|first, second| first.category == second.category) {
        text += &format!("\n{}\n", printable(group[0].category));
        let line = |row: &&Instruction| format!("  {:<width$}  {}", printable(&row.syntax()), printable(row.help));
        text.extend(group.iter().map(|row| line(row).trim_end().to_owned() + "\n"));
    }
    text
}
