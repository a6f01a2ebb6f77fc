//! The lines of a source, without their comments.

use std::borrow::Cow;
use std::ops::Range;

use crate::machines::described::model::{Language, Radix};
use crate::text::{
    Diagnostic, ErrorKind, MAX_LINE_BYTES, Source, Span, is_invisible, long_quoted_length, quoted_length,
    single_character,
};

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

    /// The text, and the comment after it.
    pub fn with_comment(&self) -> &'a str {
        &self.span.source.line(self.span.line)[self.span.offset..]
    }

    pub fn first_word(&self) -> &str {
        self.text.split(|it: char| it.is_whitespace() || it == ',').next().unwrap_or_default()
    }
}

/// The lines that hold code. A block comment that is never closed ends them with an error.
pub fn lines<'a>(source: &'a Source, language: &'a Language) -> Lines<'a> {
    let has_characters = language.assembly.numbers.iter().any(|style| style.radix == Radix::Character);
    let has_strings = language.has_strings();
    let mut markers = language.assembly.comment_openers();
    let comments_start_with_signs = markers.all(|marker| !marker.starts_with(char::is_alphanumeric));
    Lines {
        source,
        language,
        has_strings,
        has_characters,
        comments_start_with_signs,
        next_line: 1,
        open_comment: None,
        open_string: None,
    }
}

#[derive(Clone)]
pub struct Lines<'a> {
    source: &'a Source,
    language: &'a Language,
    has_strings: bool,
    has_characters: bool,
    comments_start_with_signs: bool,
    next_line: usize,
    open_comment: Option<Span<'a>>,
    /// The quote of a string that the latest line left open.
    open_string: Option<Span<'a>>,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Line<'a>, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.next_line <= self.source.line_count() {
            let span = self.source.line_span(self.next_line);
            self.next_line += 1;
            if span.is_empty() {
                continue;
            }
            let line = self.code(span);
            if !line.text.is_empty() {
                return Some(Ok(line));
            }
        }
        self.unclosed_comment().map(Err)
    }
}

impl<'a> Lines<'a> {
    /// Reads on to the line that closes the open string of `latest`, and gives all of that as one line.
    pub fn through_string(&mut self, latest: &Line<'a>) -> Option<Line<'a>> {
        let text = latest.span.rest_of_source();
        let text = &text[..text.floor_char_boundary(MAX_LINE_BYTES)];
        let quote = self.open_string?.offset - latest.span.offset;
        let close = quote + long_quoted_length(&text[quote..])?;
        let end = text[close..].find('\n').map_or(text.len(), |length| close + length);
        self.next_line += text[..close].matches('\n').count();
        // No span may leave its line, so the first line stands for them all.
        let joined = self.code(Span { text: &text[..end], ..latest.span }).text.into_owned();
        self.open_comment = self.open_comment.and(Some(latest.span));
        Some(Line { span: latest.span, text: Cow::Owned(joined) })
    }

    fn code(&mut self, line: Span<'a>) -> Line<'a> {
        let assembly = &self.language.assembly;
        let mut kept = String::new();
        let mut extent: Option<Range<usize>> = None;
        let mut at = 0;
        let mut word_start = 0;
        self.open_string = None;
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
            let length = match first {
                '"' if self.has_strings => self.string_length(line.split_at(at).1),
                '\'' if self.has_characters && !self.is_in_name(&line.text[word_start..at]) => character_length(rest),
                // Taking a word at a time is quicker.
                _ if first.is_ascii_alphanumeric() && self.comments_start_with_signs => {
                    rest.bytes().take_while(u8::is_ascii_alphanumeric).count()
                }
                _ => first.len_utf8(),
            };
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
            if first.is_whitespace() || first == ',' {
                word_start = at;
            }
        }
        let extent = extent.unwrap_or(0..0);
        let span = line.split_at(extent.end).0.split_at(extent.start).1;
        let text = if kept.trim() == span.text { Cow::Borrowed(span.text) } else { Cow::Owned(kept.trim().to_owned()) };
        Line { span, text }
    }

    /// Nothing in a string starts a comment. One that is left open takes the rest of its line.
    fn string_length(&mut self, rest: Span<'a>) -> usize {
        long_quoted_length(rest.text).unwrap_or_else(|| {
            self.open_string = Some(rest);
            rest.text.trim_end().len()
        })
    }

    /// Whether a `'` after this start of a word is part of a name, as in `IT'S`.
    fn is_in_name(&self, word: &str) -> bool {
        let Some(rule) = &self.language.assembly.weak_names else { return false };
        rule.rest.contains('\'')
            && word.starts_with(|first| rule.start.contains(first))
            && word.ends_with(char::is_alphanumeric)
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

/// The length of a character in quotes, or else of the quote alone.
fn character_length(rest: &str) -> usize {
    let near = &rest[..rest.floor_char_boundary(8)];
    quoted_length(near).filter(|&length| single_character(&rest[1..length - 1]).is_some()).unwrap_or(1)
}
