//! Reads a source's lines into their parts, as far as they count.

use super::errors::{explain, false_comment};
use super::labels::{Parts, Splitter};
use super::lines::{Line, Lines, lines};
use crate::machine::check_line_count;
use crate::machines::described::model::{Description, DirectiveKind};
use crate::machines::described::syntax::Parsed;
use crate::text::{Diagnostics, Source, Span};

pub struct Reader<'a> {
    pub splitter: Splitter<'a>,
    lines: Lines<'a>,
    lines_read: usize,
    has_ended: bool,
    /// The directive that ended the program, until something after it has been warned of.
    end: Option<Span<'a>>,
}

/// How many of a source's first lines hold a statement that is more than a number.
pub fn count_statements(description: &Description, source: &Source) -> usize {
    let splitter = Splitter::new(description);
    let is_telling = |parsed: &Parsed| !description.language.forms[parsed.form].pattern.is_bare();
    let first_lines = lines(source, &description.language).take(2000).flatten();
    let is_familiar = |line: &Line<'_>| match splitter.split(line).statement {
        Some((_, parsed)) => is_telling(&parsed),
        None => is_data_after_a_name(&splitter, line),
    };
    first_lines.filter(is_familiar).count()
}

/// `X DEC 0` tells its machine, even though the label lacks its mark.
fn is_data_after_a_name(splitter: &Splitter<'_>, line: &Line<'_>) -> bool {
    let language = &splitter.description.language;
    let name = line.first_word();
    if !language.assembly.is_name(name) {
        return false;
    }
    let Ok(parsed) = splitter.matcher.statement(&line.after(name.len()).text) else { return false };
    language.directive_kind(parsed.form) == Some(DirectiveKind::Data) && !language.forms[parsed.form].pattern.is_bare()
}

impl<'a> Reader<'a> {
    pub fn new(description: &'a Description, source: &'a Source) -> Self {
        Self {
            splitter: Splitter::new(description),
            lines: lines(source, &description.language),
            lines_read: 0,
            has_ended: false,
            end: None,
        }
    }

    /// The next line that counts. If it has a flaw, that has been reported.
    pub fn next(&mut self, diagnostics: &mut Diagnostics) -> Option<(Line<'a>, Parts<'a>)> {
        while !diagnostics.is_full() {
            let line = diagnostics.keep(self.lines.next()?)?;
            if self.is_ignored(&line, diagnostics) {
                continue;
            }
            let cells = self.splitter.description.layout.memories.iter().map(|memory| memory.cells).sum();
            self.lines_read += 1;
            check_line_count(self.lines_read, cells, line.span, diagnostics);
            if diagnostics.is_full() {
                break;
            }
            let (line, parts) = self.split(line);
            if parts.flaw.is_some()
                && let Some(error) = false_comment(self.splitter.description, &line, parts.label.as_ref())
            {
                diagnostics.push(error);
                continue;
            }
            match &parts.flaw {
                Some(flaw) => diagnostics.push(explain(&self.splitter, &line, parts.label.as_ref(), flaw)),
                None if self.is_end(&parts) => {
                    self.has_ended = true;
                    self.end = parts.statement.as_ref().map(|(statement, _)| statement.span);
                }
                None => {}
            }
            return Some((line, parts));
        }
        None
    }

    fn split(&mut self, line: Line<'a>) -> (Line<'a>, Parts<'a>) {
        let parts = self.splitter.split(&line);
        if parts.flaw.is_none() || !self.splitter.description.language.assembly.strings_over_lines {
            return (line, parts);
        }
        // If the next quote opens another string, this one lacks its end, and the lines between them are code.
        let mut ahead = self.lines.clone();
        if let Some(joined) = ahead.through_string(&line) {
            let joined_parts = self.splitter.split(&joined);
            if joined_parts.flaw.is_none() {
                self.lines = ahead;
                return (joined, joined_parts);
            }
        }
        (line, parts)
    }

    /// Whether a line comes after the program's end, and is no origin that starts it again.
    fn is_ignored(&mut self, line: &Line<'a>, diagnostics: &mut Diagnostics) -> bool {
        if !self.has_ended {
            return false;
        }
        let language = &self.splitter.description.language;
        let origin = language.directive(DirectiveKind::Origin).and_then(|it| it.syntax.mnemonic());
        if language.assembly.several_origins && origin.is_some_and(|it| it.eq_ignore_ascii_case(line.first_word())) {
            self.has_ended = false;
            return false;
        }
        if let Some(end) = self.end.take()
            && !self.is_end(&self.splitter.split(line))
        {
            let message = format!("this is ignored, since it comes after the `{}` on line {}", end.text, end.line);
            diagnostics.push(line.span.advice(message).help("move it up, or make it a comment"));
        }
        true
    }

    fn is_end(&self, parts: &Parts<'_>) -> bool {
        parts.directive_kind(&self.splitter.description.language) == Some(DirectiveKind::End)
    }
}
