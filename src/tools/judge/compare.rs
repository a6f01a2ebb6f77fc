//! Compares a program's output with the answer.

use std::str::FromStr;

use crate::text::{Diagnostic, Error, ErrorKind, decode_text, quoted};

/// How an output is compared with its answer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Comparison {
    /// The same words, whatever white space is between them.
    #[default]
    Tokens,
    /// The same text. Only the very last line end is optional.
    Exact,
    /// As `Tokens`, in any letter case.
    CaseBlind,
    /// As `Tokens`, with numbers allowed this absolute or relative error.
    Float(f64),
}

impl FromStr for Comparison {
    type Err = Error;

    /// Takes `tokens`, `exact`, `case-blind` or `float`, which has a tolerance of 0.0001.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_lowercase().replace('_', "-").as_str() {
            "tokens" => Ok(Self::Tokens),
            "exact" => Ok(Self::Exact),
            "case-blind" => Ok(Self::CaseBlind),
            "float" => Ok(Self::Float(1e-4)),
            _ => Err(Diagnostic::error(ErrorKind::BadOption, format!("there is no comparison {}", quoted(name)))
                .help("they are tokens, exact, case-blind and float")
                .into()),
        }
    }
}

pub(super) struct Answer {
    /// The file as it is, for a program that writes bytes rather than text.
    bytes: Vec<u8>,
    text: String,
}

impl Answer {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { text: decode_text(&bytes).map_or_else(|_| escaped(&bytes), |decoded| decoded.text), bytes }
    }

    pub fn len(&self) -> usize {
        self.bytes.len().max(self.text.len())
    }

    /// The first difference, in words.
    pub fn difference(&self, output: &[u8], comparison: Comparison) -> Option<String> {
        if output == self.bytes {
            return None;
        }
        let output = escaped(output);
        let (mut expected, mut actual) = (pieces(&self.text, comparison), pieces(&output, comparison));
        loop {
            return match (expected.next(), actual.next()) {
                (None, None) => None,
                (Some((_, wanted)), Some((_, got))) if comparison.accepts(wanted, got) => continue,
                (Some((_, wanted)), Some((line, got))) => {
                    // Of two long lines, show the part where they part.
                    let same =
                        wanted.char_indices().zip(got.chars()).take_while(|((_, first), second)| first == second);
                    let start =
                        same.map(|((offset, _), _)| offset).collect::<Vec<_>>().into_iter().nth_back(20).unwrap_or(0);
                    let from = if start > 0 { format!(", from byte {}", start + 1) } else { String::new() };
                    Some(format!(
                        "line {line} of the output{from}: expected {}, got {}",
                        quoted(&wanted[start..]),
                        quoted(&got[start..])
                    ))
                }
                (Some((line, wanted)), None) => {
                    Some(format!("the output ends too soon: expected {}, on line {line} of the answer", quoted(wanted)))
                }
                (None, Some((line, got))) => {
                    Some(format!("line {line} of the output: expected no more, got {}", quoted(got)))
                }
            };
        }
    }
}

/// Bytes that are not UTF-8 keep their values, so that two different ones never compare equal.
fn escaped(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

/// What is compared, each piece with its line.
fn pieces(text: &str, comparison: Comparison) -> impl Iterator<Item = (usize, &str)> {
    let is_exact = comparison == Comparison::Exact;
    (1..).zip(text.split_terminator('\n')).flat_map(move |(number, line)| {
        let words = line.split(move |character: char| !is_exact && character.is_whitespace());
        words.filter(move |word| is_exact || !word.is_empty()).map(move |word| (number, word))
    })
}

impl Comparison {
    fn accepts(self, wanted: &str, got: &str) -> bool {
        wanted == got
            || match self {
                Self::CaseBlind => wanted.to_lowercase() == got.to_lowercase(),
                Self::Float(tolerance) => {
                    wanted.parse::<f64>().ok().zip(got.parse::<f64>().ok()).is_some_and(|(wanted, got)| {
                        wanted == got || wanted.is_finite() && (wanted - got).abs() <= tolerance * wanted.abs().max(1.0)
                    })
                }
                _ => false,
            }
    }
}

#[cfg(test)]
mod tests {
    use super::Comparison::*;
    use super::*;

    #[test]
    fn comparisons() {
        let cases = [
            (Tokens, "1 2\r\n3", "1\n2 3\n\n", None),
            (Tokens, "1 2\n3\n", "1 2\n4\n", Some("line 2 of the output: expected `3`, got `4`")),
            (Tokens, "1\n2\n", "1\n", Some("the output ends too soon: expected `2`, on line 2 of the answer")),
            (Tokens, "1\n", "1\n1\n", Some("line 2 of the output: expected no more, got `1`")),
            (Tokens, "Yes", "yes", Some("line 1 of the output: expected `Yes`, got `yes`")),
            (CaseBlind, "Да", "дА", None),
            (Exact, "\u{feff}a b\r\nc", "a b\nc\n", None),
            (Exact, "a b\n", "a  b\n", Some("line 1 of the output: expected `a b`, got `a  b`")),
            (Exact, "a\n", "a\n\n", Some("line 2 of the output: expected no more, got ``")),
            (Float(0.01), "1000 0 x", "1009 1e-03 x", None),
            (Float(0.01), "1", "1.02", Some("line 1 of the output: expected `1`, got `1.02`")),
            (Float(0.01), "1", "nan", Some("line 1 of the output: expected `1`, got `nan`")),
            (Float(0.01), "inf", "5", Some("line 1 of the output: expected `inf`, got `5`")),
        ];
        for (comparison, answer, output, expected) in cases {
            assert_eq!(Answer::new(answer.into()).difference(output.as_bytes(), comparison).as_deref(), expected);
        }
    }
}
