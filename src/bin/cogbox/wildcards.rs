//! Expands `*` and `?` in the names of files, which the shells of Windows leave to each command.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Arg, value_parser};
use glob::{MatchOptions, Pattern};

/// The values of options such as `--test` and `--pick` are no files, and stay as they are.
pub fn expand(command: &clap::Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let Some(subcommand) = arguments.get(1).and_then(|name| command.find_subcommand(name)) else { return arguments };
    let takes_text = |option: &&Arg| {
        option.get_action().takes_values() && option.get_value_parser().type_id() != value_parser!(PathBuf).type_id()
    };
    let mut text_options: Vec<OsString> = Vec::new();
    for option in subcommand.get_arguments().filter(takes_text) {
        text_options.extend(option.get_long().map(|name| format!("--{name}").into()));
        text_options.extend(option.get_short().map(|letter| format!("-{letter}").into()));
    }

    let mut expanded = arguments[..2].to_vec();
    for (previous, argument) in arguments[1..].iter().zip(&arguments[2..]) {
        match matching_files(argument).filter(|_| !text_options.contains(previous)) {
            Some(files) => expanded.extend(files),
            None => expanded.push(argument.clone()),
        }
    }
    expanded
}

/// A pattern that matches nothing gives `None`, so that the error names what was typed.
fn matching_files(argument: &OsString) -> Option<Vec<OsString>> {
    let text = argument.to_str().filter(|text| text.contains(['*', '?']) && !text.starts_with('-'))?;
    // On Windows, brackets are ordinary parts of a name.
    let escape = |character: char| match character {
        '[' | ']' => Pattern::escape(&character.to_string()),
        _ => character.to_string(),
    };
    let pattern: String = text.chars().map(escape).collect();
    let options =
        MatchOptions { case_sensitive: false, require_literal_separator: true, require_literal_leading_dot: true };
    // A folder that cannot be read is passed on, so that the command reports it.
    let paths = glob::glob_with(&pattern, options).ok()?.map(|found| found.unwrap_or_else(|it| it.path().to_owned()));
    let files: Vec<OsString> = paths.map(|path| cogbox::support::shell::file_argument(&path).into()).collect();
    (!files.is_empty()).then_some(files)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn only_files_are_expanded() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a.qasm", "B.QASM", "c[1].qm", "c1.qm", ".hidden.qasm"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let words = |line: &str| -> Vec<OsString> {
            let place = |word: &str| word.strip_prefix('@').map_or(word.into(), |name| folder.path().join(name).into());
            line.split(' ').map(place).collect()
        };
        for (typed, meant) in [
            ("cogbox check @*.qasm", "cogbox check @B.QASM @a.qasm"),
            ("cogbox check --strict @c[1].q? @*.none", "cogbox check --strict @c[1].qm @*.none"),
            (
                "cogbox judge p --class @a* --pick @a* --test @a*",
                "cogbox judge p --class @a.qasm --pick @a* --test @a*",
            ),
            ("cogbox run -m @a* @a*", "cogbox run -m @a* @a.qasm"),
            ("cogbox @a*", "cogbox @a*"),
        ] {
            assert_eq!(expand(&crate::Command::command(), words(typed)), words(meant));
        }
    }
}
