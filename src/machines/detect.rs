//! Tells which machine a file is for.

use super::ALL;
use crate::machine::{CompileOptions, MachineKind, has_extension};
use crate::text::{Diagnostic, Error, ErrorKind, Source, listed};

/// The machine that a file is for: by the extension of `name`, in any letter case, or else by content.
///
/// A file with mistakes still finds its machine, so that they can be explained. One that two machines
/// would both accept is an error.
pub fn detect(name: &str, bytes: &[u8], options: CompileOptions) -> Result<&'static MachineKind, Error> {
    let extensions = |kind: &MachineKind| [Some(kind.extension), kind.image_extension()].into_iter().flatten();
    let by_extension = ALL.iter().find(|kind| extensions(kind).any(|extension| has_extension(name, extension)));
    let by_image = || ALL.iter().find(|kind| kind.image.as_ref().is_some_and(|format| (format.recognises)(bytes)));
    match by_extension.or_else(by_image) {
        Some(kind) => Ok(kind),
        None => by_content(&Source::decode(name, bytes)?, CompileOptions { strict: false, ..options }),
    }
}

/// The one machine that would take a source without an error, whatever its extension says.
pub(super) fn accepting(name: &str, bytes: &[u8], options: CompileOptions) -> Option<&'static MachineKind> {
    // No person writes more for the wrong machine, and refusing a huge file must stay quick.
    let bytes = Some(bytes).filter(|bytes| bytes.len() <= 256 << 10)?;
    let (source, options) = (Source::decode(name, bytes).ok()?, CompileOptions { strict: false, ..options });
    by_content(&source, options).ok().filter(|kind| kind.count_errors(&source, options) == 0)
}

fn by_content(source: &Source, options: CompileOptions) -> Result<&'static MachineKind, Error> {
    let scores: Vec<(&'static MachineKind, usize)> =
        ALL.iter().map(|&kind| (kind, kind.familiar_lines(source))).collect();
    let best = scores.iter().map(|&(_, score)| score).max().unwrap_or(0);
    let likely = scores.into_iter().filter(|&(_, score)| score * 2 > best);
    let tried: Vec<_> = likely.map(|(kind, score)| (kind, score, kind.count_errors(source, options))).collect();
    let accepting: Vec<&str> = tried.iter().filter(|(.., errors)| *errors == 0).map(|(kind, ..)| kind.name).collect();
    let unclear = |message: String, names: &[&str]| {
        let help = format!("choose with {}", listed(names.iter().map(|name| format!("--machine {name}")), "or"));
        Error::from(Diagnostic::error(ErrorKind::UnknownMachine, message).help(help))
    };
    if accepting.len() > 1 {
        let message = format!("{} could be for {}, which run it differently", source.name(), listed(&accepting, "or"));
        return Err(unclear(message, &accepting));
    }
    let chosen = tried.into_iter().min_by_key(|&(_, score, errors)| (errors > 0, usize::MAX - score, errors));
    chosen.map(|(kind, ..)| kind).ok_or_else(|| {
        let what =
            if source.text().trim().is_empty() { "is empty" } else { "does not look like a program for any machine" };
        unclear(format!("{} {what}", source.name()), &ALL.iter().map(|kind| kind.name).collect::<Vec<_>>())
    })
}
