//! `cogbox machines`: the reference, straight from the instruction tables.

use std::process::ExitCode;

use clap::Args;
use cogbox::{Error, Instruction, MachineKind, machines};

use crate::files::print;

#[derive(Args)]
pub struct Arguments {
    /// A machine, to list its instructions
    name: Option<String>,
    /// One of its instructions
    instruction: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Some(kind) = arguments.name.as_deref().map(machines::named).transpose()? else {
        return print(machines::all().iter().map(|kind| overview(kind)).collect::<String>());
    };
    let Some(mnemonic) = &arguments.instruction else {
        return print(reference(kind));
    };
    let entry = |row: &Instruction| format!("{}\n    {}\n    Category: {}\n", row.syntax(), row.help, row.category);
    print(kind.look_up(mnemonic)?.into_iter().map(entry).collect::<String>())
}

fn overview(kind: &MachineKind) -> String {
    let image = kind.image_extension().map(|extension| format!(" .{extension}")).unwrap_or_default();
    format!("{:<12}{:<10}{}\n", kind.name(), format!(".{}{image}", kind.extension()), kind.summary())
}

fn reference(kind: &MachineKind) -> String {
    let rows: Vec<&Instruction> = kind.statements().iter().chain(kind.instructions()).collect();
    let width = rows.iter().map(|row| row.syntax().len()).max().unwrap_or(0);
    let mut text = format!("{}: {}\n", kind.title(), kind.summary());
    for group in rows.chunk_by(|first, second| first.category == second.category) {
        text += &format!("\n{}\n", group[0].category);
        text.extend(group.iter().map(|row| format!("  {:<width$}  {}\n", row.syntax(), row.help)));
    }
    text
}
