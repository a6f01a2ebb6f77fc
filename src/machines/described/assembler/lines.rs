//! The lines of a source, without their comments.

use std::borrow::Cow;
use std::ops::Range;

use crate::machines::described::model::{Language, OperandKind, Radix};
use crate::text::{Diagnostic, ErrorKind, Source, Span, is_invisible, quoted_length, single_character};

/// Some code of one line. Where something was taken out of its middle, `text` is no longer that of `span`.
#[derive(Clone)]
pub struct Line<'a> {
    pub span: Span<'a>,
    pub text: Cow<'a, str>,
}

impl<'a> Line<'a> {
    /// Where to point for some bytes of the text.
    pub fn part(&self, bytes: Range<usize>) -> Span<'a> {
        match self.text {
            Cow::Borrowed(_) if !bytes.is_empty() => self.span.split_at(bytes.end).0.split_at(bytes.start).1,
            _ => self.span,
        }
    }

    /// What follows the first `length` bytes, without white space before it.
    pub fn after(&self, length: usize) -> Self {
        match &self.text {
            Cow::Borrowed(_) => {
                let span = self.span.split_at(length).1.trim();
                Self { span, text: Cow::Borrowed(span.text) }
            }
            Cow::Owned(text) => Self { span: self.span, text: Cow::Owned(text[length..].trim_start().to_owned()) },
        }
    }

    pub fn first_word(&self) -> &str {
        self.text.split(|it: char| it.is_whitespace() || it == ',').next().unwrap_or_default()
    }
}

/// The lines that hold code. A block comment that is never closed ends them with an error.
pub fn lines<'a>(source: &'a Source, language: &'a Language) -> impl Iterator<Item = Result<Line<'a>, Diagnostic>> {
    let has_strings =
        language.forms.iter().flat_map(|form| &form.pattern.operands).any(|it| it.kind == OperandKind::String);
    let has_characters = language.assembly.numbers.iter().any(|style| style.radix == Radix::Character);
    let mut scanner = Scanner { language, has_strings, has_characters, open_comment: None };
    let mut spans = source.lines();
    std::iter::from_fn(move || {
        let found = spans.by_ref().map(|span| scanner.code(span)).find(|line| !line.text.is_empty());
        found.map(Ok).or_else(|| scanner.unclosed_comment().map(Err))
    })
}

struct Scanner<'a> {
    language: &'a Language,
    has_strings: bool,
    has_characters: bool,
    open_comment: Option<Span<'a>>,
}

impl<'a> Scanner<'a> {
    fn code(&mut self, line: Span<'a>) -> Line<'a> {
        let assembly = &self.language.assembly;
        let mut kept = String::new();
        let mut extent: Option<Range<usize>> = None;
        let mut at = 0;
        while let Some(first) = line.text[at..].chars().next() {
            let rest = &line.text[at..];
            if let Some((open, close)) = &assembly.block_comment {
                if self.open_comment.is_some() {
                    let Some(end) = rest.find(close.as_str()) else { break };
                    self.open_comment = None;
                    at += end + close.len();
                    kept.extend((!assembly.ignores_spaces).then_some(' '));
                    continue;
                } else if rest.starts_with(open.as_str()) {
                    self.open_comment = Some(line.split_at(at + open.len()).0.split_at(at).1);
                    at += open.len();
                    continue;
                }
            }
            let length = self.quoted(rest, first).unwrap_or(first.len_utf8());
            if length == first.len_utf8() && assembly.comments.iter().any(|marker| rest.starts_with(marker.as_str())) {
                break;
            }
            let is_dropped = is_invisible(first) || first.is_whitespace() && assembly.ignores_spaces;
            if !is_dropped {
                kept += &rest[..length];
            }
            if !is_invisible(first) && !first.is_whitespace() {
                extent = Some(extent.map_or(at, |so_far| so_far.start)..at + length);
            }
            at += length;
        }
        let extent = extent.unwrap_or(0..0);
        let span = line.split_at(extent.end).0.split_at(extent.start).1;
        let text = if kept.trim() == span.text { Cow::Borrowed(span.text) } else { Cow::Owned(kept.trim().to_owned()) };
        Line { span, text }
    }

    /// The length of a string or a character in quotes, within which nothing starts a comment.
    fn quoted(&self, rest: &str, first: char) -> Option<usize> {
        match first {
            '"' if self.has_strings => quoted_length(rest).or(Some(rest.trim_end().len())),
            '\'' if self.has_characters => {
                let near = &rest[..rest.floor_char_boundary(8)];
                quoted_length(near).filter(|&length| single_character(&rest[1..length - 1]).is_some())
            }
            _ => None,
        }
    }

    fn unclosed_comment(&mut self) -> Option<Diagnostic> {
        let (_, close) = self.language.assembly.block_comment.as_ref()?;
        Some(
            self.open_comment
                .take()?
                .error(ErrorKind::Syntax, "this comment is never closed")
                .help(format!("end it with `{close}`")),
        )
    }
}
