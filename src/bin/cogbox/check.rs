//! `cogbox check`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::judging::without_added_txt;
use cogbox::support::{counted, has_extension, printable};
use cogbox::{Diagnostic, Error, ErrorKind, Limits, Severity, machines};

use crate::options::{Language, LimitOptions};
use crate::shared::outcome::Status;
use crate::shared::terminal;

#[derive(Args)]
pub struct Arguments {
    /// The programs, or .toml files that describe machines
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: Language,
    #[command(flatten)]
    limit_options: LimitOptions,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let mut failed = false;
    for file in &arguments.files {
        if has_extension(without_added_txt(&file.to_string_lossy()), "toml") {
            failed |= !check_description(file);
            continue;
        }
        let (found, noun, is_failure) = match warnings(arguments, file) {
            Ok(warnings) => {
                let is_failure = arguments.language.options().strict && warnings.iter().any(Diagnostic::fails_strict);
                (warnings, "warning", is_failure)
            }
            Err(error) => (error.diagnostics().to_vec(), "error", true),
        };
        failed |= is_failure;
        terminal::show(&found);
        let name = file.display().to_string();
        let count = found.iter().filter(|it| it.severity() != Severity::Note).count();
        if count > 0 {
            terminal::tell(format_args!("{}: {}", printable(&name), counted(count as u64, noun)));
        } else if io::stderr().is_terminal() {
            terminal::tell(format_args!("{}: ok", printable(&name)));
        }
    }
    Ok(if failed { Status::Invalid.exit_code().into() } else { ExitCode::SUCCESS })
}

/// Gives whether the description is sound and passes its own tests.
fn check_description(file: &Path) -> bool {
    let name = file.display().to_string();
    let checked = machines::check_description(file);
    match &checked {
        Ok(tests) => {
            terminal::tell(format_args!("{}: ok, {} passed", printable(&name), counted(*tests as u64, "test")))
        }
        Err(error) => {
            terminal::show(error.diagnostics());
            terminal::tell(format_args!(
                "{}: {}",
                printable(&name),
                counted(error.diagnostics().len() as u64, "error")
            ));
        }
    }
    checked.is_ok()
}

fn warnings(arguments: &Arguments, file: &Path) -> Result<Vec<Diagnostic>, Error> {
    let program = arguments.language.load(file)?;
    let mut limits = Limits::default();
    arguments.limit_options.apply(&mut limits, program.kind())?;
    let mut warnings = [program.warnings(), &program.disabled_uses(&limits)?].concat();
    // Such a note sums up, for a run, what the warnings say line by line.
    let has_skipped_lines = warnings.iter().any(|it| it.kind() == ErrorKind::Dubious && it.line().is_some());
    warnings.retain(|it| !(has_skipped_lines && it.severity() == Severity::Note && it.kind() == ErrorKind::Advice));
    warnings.sort_by_key(Diagnostic::line);
    Ok(warnings)
}
