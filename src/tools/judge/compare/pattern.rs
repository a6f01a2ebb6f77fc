//! A regular expression that stands in for an answer.

use regex_lite::Regex;

use crate::text::{Diagnostic, ErrorKind};

pub(crate) struct Pattern {
    pub text: String,
    whole: Regex,
}

impl Pattern {
    pub fn new(text: &str) -> Result<Self, Diagnostic> {
        // On its own first, since `a)|(b` would be whole once it is wrapped.
        let whole = Regex::new(text).and_then(|_| Regex::new(&format!(r"\A(?:{text})\z"))).map_err(|cause| {
            Diagnostic::error(ErrorKind::BadOption, format!("this pattern is no regular expression: {cause}"))
                .help(r"write it in single quotes, as in 'sum: \d+'")
        })?;
        Ok(Self { text: text.to_owned(), whole })
    }

    /// Whether the whole output matches, with or without the white space at its ends.
    pub fn accepts(&self, output: &str) -> bool {
        [output.trim(), output.trim_end(), output].into_iter().any(|text| self.whole.is_match(text))
    }
}
