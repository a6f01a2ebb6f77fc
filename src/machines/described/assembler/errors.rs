//! The words for a line that has a flaw, with the description's own hints.

use super::labels::{FOREIGN_COMMENTS, Flaw, IS_A_MNEMONIC, Label, Splitter};
use super::lines::Line;
use super::mends::{hint, range_hint};
use crate::machines::described::model::Description;
use crate::machines::described::syntax::{Cause, Mismatch};
use crate::text::{Diagnostic, ErrorKind, Span, meant_mnemonic, name_look_alike, quoted};

/// The error for a line with a flaw that was meant as a comment, in the way of another language.
pub fn false_comment(description: &Description, line: &Line<'_>, label: Option<&Label<'_>>) -> Option<Diagnostic> {
    let marker = match label.filter(|label| label.looks_like_comment()) {
        Some(label) => label.name.as_str(),
        None => FOREIGN_COMMENTS.into_iter().find(|marker| line.text.starts_with(marker))?,
    };
    let message = format!("{} starts no comment", quoted(marker));
    let help = hint(line, description).filter(|_| label.is_none());
    let error = line.part(0..marker.len()).error(ErrorKind::UnknownInstruction, message);
    Some(error.help_if(help.or_else(|| description.language.assembly.comment_advice())))
}

/// `label` is the one that came before the flaw on the `whole` line.
pub fn explain(splitter: &Splitter<'_>, whole: &Line<'_>, label: Option<&Label<'_>>, flaw: &Flaw<'_>) -> Diagnostic {
    let description = splitter.description;
    match flaw {
        Flaw::Statement(line, mismatch) if mismatch.cause == Cause::Unknown => {
            let mark = || missing_mark(splitter, line).filter(|_| label.is_none());
            let advice = hint(line, description).or_else(|| hint(whole, description)).or_else(mark);
            unknown_instruction(description, line, mismatch, advice)
        }
        Flaw::Statement(line, mismatch) => bad_operands(splitter, line, mismatch, label.is_some()),
        Flaw::Name(line, bytes, why) => {
            let error = no_label(line.part(bytes.clone()), &line.text[bytes.clone()], why);
            error.help_if(hint(line, description).filter(|_| *why != IS_A_MNEMONIC))
        }
        Flaw::LoneLabel(span) => {
            span.error(ErrorKind::Syntax, "this label stands alone").help("put its statement on the same line")
        }
        Flaw::SharedLine(span) => span
            .error(ErrorKind::Syntax, "a label must have a line of its own")
            .help("move what follows it to the next line"),
    }
}

fn unknown_instruction(
    description: &Description,
    line: &Line<'_>,
    mismatch: &Mismatch,
    advice: Option<String>,
) -> Diagnostic {
    let found = &line.text[mismatch.bytes.clone()];
    let look_alike = name_look_alike(found);
    let mut message = format!("unknown instruction {}", quoted(found));
    let mut reference = None;
    match meant_mnemonic(found, description.language.mnemonics()).filter(|_| advice.is_none() || look_alike.is_some()) {
        Some(meant) => message += &format!(": did you mean `{meant}`?"),
        None => {
            let name = &description.name;
            reference =
                Some(format!("`cogbox machines` with the machine's name or file lists the instructions of {name}"));
        }
    }
    line.part(mismatch.bytes.clone())
        .error(ErrorKind::UnknownInstruction, message)
        .help_if(advice.or(look_alike).or(reference))
}

/// In `sub LDA n` the operands are wrong only because the first word was meant as a label.
fn bad_operands(splitter: &Splitter<'_>, line: &Line<'_>, mismatch: &Mismatch, has_label: bool) -> Diagnostic {
    let description = splitter.description;
    let language = &description.language;
    let first = line.first_word();
    if !has_label && language.is_reserved(first) && is_label_and_statement(splitter, line) {
        let error = no_label(line.part(0..first.len()), first, IS_A_MNEMONIC);
        return error.help("choose another name; if it is meant as an instruction, give that a line of its own");
    }
    let (kind, message, usage) = mismatch.explain(&line.text, language);
    let mark = missing_mark(splitter, line).filter(|_| !has_label);
    let hint = if mismatch.cause == Cause::OutOfRange { range_hint } else { hint };
    let help = mark.or_else(|| hint(line, description)).or_else(|| name_look_alike(&line.text[mismatch.bytes.clone()]));
    line.part(mismatch.bytes.clone()).error(kind, message).help(help.unwrap_or(usage))
}

fn no_label(place: Span<'_>, name: &str, why: &str) -> Diagnostic {
    place.error(ErrorKind::Syntax, format!("{} cannot be a label: {why}", quoted(name))).help("choose another name")
}

/// The advice for `X DEC 1`, where a label is written `X,`.
fn missing_mark(splitter: &Splitter<'_>, line: &Line<'_>) -> Option<String> {
    let style = splitter.description.language.assembly.labels.iter().find(|style| !style.is_bare())?;
    let name = line.first_word();
    is_label_and_statement(splitter, line)
        .then(|| format!("if {} is a label, write `{}`", quoted(name), style.spell(name)))
}

/// Whether a line is a name, and then a statement that is more than a number.
fn is_label_and_statement(splitter: &Splitter<'_>, line: &Line<'_>) -> bool {
    let language = &splitter.description.language;
    let name = line.first_word();
    let is_name = language.assembly.is_name(name) && !splitter.matcher.is_register(name);
    let parsed = splitter.matcher.statement(&line.after(name.len()).text);
    is_name && parsed.is_ok_and(|parsed| !language.forms[parsed.form].pattern.is_bare())
}
