//! `cogbox check`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::{counted, printable};
use cogbox::{Diagnostic, Error, Limits};

use crate::options::{Equipment, Language};
use crate::shared::outcome::Status;
use crate::shared::terminal;

#[derive(Args)]
pub struct Arguments {
    /// The programs
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    equipment: Equipment,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let mut failed = false;
    for file in &arguments.files {
        let (found, noun, is_failure) = match warnings(arguments, file) {
            Ok(warnings) => (warnings.clone(), "warning", arguments.language.options().strict && !warnings.is_empty()),
            Err(error) => (error.diagnostics().to_vec(), "error", true),
        };
        failed |= is_failure;
        terminal::show(&found);
        let name = file.display().to_string();
        if !found.is_empty() {
            terminal::tell(format_args!("{}: {}", printable(&name), counted(found.len() as u64, noun)));
        } else if io::stderr().is_terminal() {
            terminal::tell(format_args!("{}: ok", printable(&name)));
        }
    }
    Ok(if failed { Status::Invalid.exit_code().into() } else { ExitCode::SUCCESS })
}

fn warnings(arguments: &Arguments, file: &Path) -> Result<Vec<Diagnostic>, Error> {
    let program = arguments.language.load(file)?;
    let mut limits = Limits::default();
    arguments.equipment.apply(&mut limits, program.kind())?;
    let mut warnings = [program.warnings(), &program.disabled_uses(&limits)?].concat();
    warnings.sort_by_key(Diagnostic::line);
    Ok(warnings)
}
