//! The errors of a source, with the description's own hints.

use super::lines::Line;
use crate::machines::described::model::{Description, DirectiveKind, Language};
use crate::machines::described::syntax::{Cause, Mismatch, captures, fill_in, read_number};
use crate::text::{Diagnostic, ErrorKind, Span, did_you_mean, meant_mnemonic, name_look_alike, quoted};

/// What the description says of a line that is written so, with or without its comment.
pub fn hint(line: &Line<'_>, language: &Language) -> Option<String> {
    let with_comment = &line.span.source.line(line.span.line)[line.span.offset..];
    language.hints.iter().find_map(|hint| {
        let matched = |pattern: &String| captures(pattern, &line.text).or_else(|| captures(pattern, with_comment));
        Some(fill_in(&hint.say, &hint.written.iter().find_map(matched)?))
    })
}

/// The error for a statement that fits no form. A hint may also be for the `whole` line, with its label.
pub fn mismatch(description: &Description, whole: &Line<'_>, line: &Line<'_>, mismatch: &Mismatch) -> Diagnostic {
    let language = &description.language;
    let found = &line.text[mismatch.bytes.clone()];
    let place = line.part(mismatch.bytes.clone());
    let hint = hint(line, language).or_else(|| hint(whole, language)).or_else(|| name_look_alike(found));
    if mismatch.cause != Cause::Unknown {
        let (kind, message, help) = mismatch.explain(&line.text, language);
        return place.error(kind, message).help(hint.unwrap_or(help));
    }
    let unknown = format!("unknown instruction {}", quoted(found));
    match meant_mnemonic(found, language.mnemonics()).filter(|_| hint.is_none() || name_look_alike(found).is_some()) {
        Some(meant) => {
            place.error(ErrorKind::UnknownInstruction, format!("{unknown}: did you mean `{meant}`?")).help_if(hint)
        }
        None => {
            let reference = || {
                format!(
                    "`cogbox machines` with the machine's name or file lists the instructions of {}",
                    description.name
                )
            };
            place.error(ErrorKind::UnknownInstruction, unknown).help(hint.unwrap_or_else(reference))
        }
    }
}

pub fn undefined<'a>(
    description: &Description,
    line: &Line<'_>,
    place: Span<'_>,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let language = &description.language;
    let known: Vec<&str> = known.take(5000).collect();
    let in_other_case = known.iter().find(|other| other.eq_ignore_ascii_case(name));
    let near = match in_other_case {
        Some(other) => Some(format!("did you mean `{other}`? Capitals matter in a label")),
        None if name.len() > 1 && read_number(&format!("0{name}"), &language.assembly.numbers).is_some() => {
            Some(format!("a number starts with a digit: if this is one, write `0{name}`"))
        }
        None => did_you_mean(name, known),
    };
    let declaration = || {
        let label = language.assembly.labels.first()?.spell(name);
        let data = language.directive(DirectiveKind::Data)?.syntax.spell(|_| Some("0".to_owned()))?;
        Some(format!("if it is a variable, give it a cell after the code: `{label} {data}`"))
    };
    let help = hint(line, language).or(near).or_else(declaration);
    place.error(ErrorKind::UndefinedName, format!("there is no label {}", quoted(name))).help_if(help)
}
