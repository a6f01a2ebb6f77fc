//! Cuts QC-32 source into tokens, leaving out comments and commas.

use crate::text::{Diagnostics, ErrorKind, Source, Span};

pub(super) const OPENING_QUOTES: [char; 2] = ['\'', '‘'];
pub(super) const CLOSING_QUOTES: [char; 2] = ['\'', '’'];

pub(super) struct Tokenizer<'a> {
    /// The `/*` of a comment that is still open.
    open_comment: Option<Span<'a>>,
    /// With `--compat`, the line and offset of the last `*/`. A comment that opens after it ends with its line.
    last_close: Option<(usize, usize)>,
}

impl<'a> Tokenizer<'a> {
    pub fn new(source: &'a Source, compat: bool) -> Self {
        let closes = source.lines().filter_map(|line| Some((line.line, line.text.rfind("*/")?)));
        Self { open_comment: None, last_close: compat.then(|| closes.last().unwrap_or_default()) }
    }

    pub fn line(&mut self, mut rest: Span<'a>, diagnostics: &mut Diagnostics) -> Vec<Span<'a>> {
        let mut tokens = Vec::new();
        loop {
            if let Some(opening) = self.open_comment {
                let (inside, after) =
                    rest.split_once("*/").map_or((rest, None), |(inside, after)| (inside, Some(after)));
                if inside.line != opening.line && inside.text.contains("/*") && diagnostics.wants_warnings() {
                    let message = format!("this line is inside the comment that opens on line {}", opening.line);
                    diagnostics.push(inside.warning(ErrorKind::Dubious, message).help("is a `*/` missing there?"));
                }
                let Some(after) = after else { return tokens };
                rest = after;
                self.open_comment = None;
            }
            rest = rest.split_while(|character| character.is_whitespace() || character == ',').1;
            if rest.is_empty() || rest.text.starts_with("//") {
                return tokens;
            }
            let token;
            (token, rest) = rest.split_at(token_length(rest.text));
            match token.text {
                "/*" if self.last_close.is_some_and(|close| close < (rest.line, rest.offset)) => return tokens,
                "/*" => self.open_comment = Some(token),
                _ => tokens.push(token),
            }
        }
    }

    pub fn finish(self, diagnostics: &mut Diagnostics) {
        if let Some(opening) = self.open_comment {
            let error = opening.error(ErrorKind::Syntax, "this comment is never closed");
            diagnostics.push(error.help("add `*/`, or use --compat, with which it ends with its line"));
        }
    }
}

fn token_length(text: &str) -> usize {
    if text.starts_with("/*") {
        return 2;
    }
    if text.starts_with([':', '=']) {
        return 1;
    }
    // A quoted character may be a space, a comma or anything else that would end a word.
    if text.starts_with(OPENING_QUOTES) {
        let closing = text.char_indices().skip(2).take(2).filter(|(_, quote)| CLOSING_QUOTES.contains(quote)).last();
        if let Some((offset, quote)) = closing {
            return offset + quote.len_utf8();
        }
    }
    let ends_word = |&(offset, character): &(usize, char)| {
        character.is_whitespace()
            || ",:=".contains(character)
            || ["//", "/*"].iter().any(|it| text[offset..].starts_with(it))
    };
    text.char_indices().find(ends_word).map_or(text.len(), |(offset, _)| offset)
}
