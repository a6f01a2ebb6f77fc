//! One right answer, and where an output first departs from it.

use std::collections::HashMap;

use super::comparison::Comparison;
use super::numbers::{are_close, are_equal, numbers_in};
use super::validator::DefaultValidator;
use crate::text::{decode_text, quoted};

/// What compares a test's output: the teacher's choice, or else the package's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Matcher {
    Chosen(Comparison),
    Package(DefaultValidator),
}

pub(crate) struct Answer {
    /// The file as it is, for a program that writes bytes rather than text.
    pub bytes: Vec<u8>,
    pub text: String,
}

/// The first difference in words, and the lines that it is on.
pub(crate) struct Difference {
    pub message: String,
    pub answer_line: Option<usize>,
    pub output_line: Option<usize>,
    /// The first wrong byte of the output as it is [`escaped`].
    pub output_offset: Option<usize>,
}

/// Something to compare, with its line.
type Piece<'a> = (usize, &'a str);

impl Answer {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { text: as_text(&bytes), bytes }
    }

    pub fn len(&self) -> usize {
        self.bytes.len().max(self.text.len())
    }

    pub fn difference(&self, output: &[u8], matcher: Matcher) -> Option<Difference> {
        if output == self.bytes {
            return None;
        }
        let output = escaped(output);
        if matcher == Matcher::Chosen(Comparison::Unordered) {
            return unordered_difference(&self.text, &output);
        }
        let mut expected = matcher.pieces(&self.text);
        let mut actual = matcher.pieces(&output);
        loop {
            match (expected.next(), actual.next()) {
                (Some((_, wanted)), Some((_, got))) if matcher.accepts(wanted, got) => {}
                (wanted, got) => return Difference::between(wanted, got, &output),
            }
        }
    }
}

impl Difference {
    pub fn new(message: String) -> Self {
        Self { message, answer_line: None, output_line: None, output_offset: None }
    }

    /// `got` is a part of `output`.
    fn between(wanted: Option<Piece<'_>>, got: Option<Piece<'_>>, output: &str) -> Option<Self> {
        let message = match (wanted, got) {
            (None, None) => return None,
            (Some((_, wanted)), Some((line, got))) => {
                // Of two long lines, show the part where they part.
                let same = wanted.char_indices().zip(got.chars()).take_while(|((_, first), second)| first == second);
                let offsets: Vec<usize> = same.map(|((offset, _), _)| offset).collect();
                let start = offsets.into_iter().nth_back(20).unwrap_or(0);
                let from = if start > 0 { format!(", from byte {}", start + 1) } else { String::new() };
                let [wanted, got] = [wanted, got].map(|piece| quoted(&piece[start..]));
                format!("line {line} of the output{from}: expected {wanted}, got {got}")
            }
            (Some((line, wanted)), None) => {
                format!("the output ends too soon: expected {}, on line {line} of the answer", quoted(wanted))
            }
            (None, Some((line, got))) => format!("line {line} of the output: expected no more, got {}", quoted(got)),
        };
        let offset = |(_, got): Piece<'_>| {
            let wanted = wanted.map_or("", |(_, wanted)| wanted);
            let same = got.bytes().zip(wanted.bytes()).take_while(|(first, second)| first == second).count();
            Some(got.as_ptr().addr().checked_sub(output.as_ptr().addr())? + same)
        };
        Some(Self {
            message,
            answer_line: wanted.map(|(line, _)| line),
            output_line: got.map(|(line, _)| line),
            output_offset: got.and_then(offset),
        })
    }
}

impl Matcher {
    /// The error that a float in the machine's state may have.
    pub fn tolerance(self) -> f64 {
        match self {
            Self::Chosen(Comparison::Float(tolerance) | Comparison::Numbers(tolerance)) => tolerance,
            _ => 0.0,
        }
    }

    fn pieces(self, text: &str) -> Box<dyn Iterator<Item = Piece<'_>> + '_> {
        let lines = (1..).zip(text.split_terminator('\n'));
        match self {
            Self::Package(validator) => Box::new(validator.pieces(text)),
            Self::Chosen(Comparison::Exact) => Box::new(lines),
            Self::Chosen(Comparison::Numbers(_)) => {
                Box::new(lines.flat_map(|(number, line)| numbers_in(line).map(move |piece| (number, piece))))
            }
            Self::Chosen(_) => {
                Box::new(lines.flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word))))
            }
        }
    }

    fn accepts(self, wanted: &str, got: &str) -> bool {
        wanted == got
            || match self {
                Self::Package(validator) => validator.accepts(wanted, got),
                Self::Chosen(Comparison::CaseBlind) => wanted.to_lowercase() == got.to_lowercase(),
                Self::Chosen(Comparison::Float(tolerance)) => are_close(wanted, got, tolerance),
                Self::Chosen(Comparison::Numbers(tolerance)) => are_equal(wanted, got, tolerance),
                Self::Chosen(_) => false,
            }
    }
}

fn unordered_difference(answer: &str, output: &str) -> Option<Difference> {
    let lines = |text: &str| -> Vec<(usize, String)> {
        let tidy = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        (1..).zip(tidy).filter(|(_, line)| !line.is_empty()).collect()
    };
    let expected = lines(answer);
    let mut owed = HashMap::<&str, usize>::new();
    for (_, line) in &expected {
        *owed.entry(line).or_default() += 1;
    }
    for (number, line) in lines(output) {
        let fault = match owed.get_mut(line.as_str()) {
            None => "is not in the answer",
            Some(0) => "comes more often than in the answer",
            Some(count) => {
                *count -= 1;
                continue;
            }
        };
        let message = format!("line {number} of the output: {} {fault}", quoted(&line));
        let offset = output.split_inclusive('\n').take(number - 1).map(str::len).sum();
        return Some(Difference { output_line: Some(number), output_offset: Some(offset), ..Difference::new(message) });
    }
    let (number, line) = expected.iter().find(|(_, line)| owed[line.as_str()] > 0)?;
    let message = format!("the output lacks {}, which is line {number} of the answer", quoted(line));
    Some(Difference { answer_line: Some(*number), ..Difference::new(message) })
}

/// A file's text, however it was saved.
pub(crate) fn as_text(bytes: &[u8]) -> String {
    decode_text(bytes).map_or_else(|_| escaped(bytes), |decoded| decoded.text)
}

/// Bytes that are not UTF-8 keep their values, so that two different ones never compare equal.
pub(crate) fn escaped(bytes: &[u8]) -> String {
    bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect()
}

#[cfg(test)]
mod tests {
    use super::Comparison::*;
    use super::*;

    fn difference(matcher: Matcher, answer: &str, output: &str) -> Option<String> {
        Answer::new(answer.into()).difference(output.as_bytes(), matcher).map(|difference| difference.message)
    }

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
            (Float(0.01), "1000 0 x NaN Inf", "1009 1e-03 x nan inf", None),
            (Float(0.01), "1", "1.02", Some("line 1 of the output: expected `1`, got `1.02`")),
            (Float(0.01), "1", "nan", Some("line 1 of the output: expected `1`, got `nan`")),
            (Float(0.01), "inf", "5", Some("line 1 of the output: expected `inf`, got `5`")),
            (Numbers(0.0), "5 -3 0 0.5 1200 7", "Enter:\nsum=+005, −3.0 -0 (.50) 1.2e3 so...7.", None),
            (Numbers(0.0), "5", "x=-5", Some("line 1 of the output: expected `5`, got `-5`")),
            (Numbers(0.0), "1 5", "1.5", Some("line 1 of the output: expected `1`, got `1.5`")),
            (Numbers(0.1), "1", "about 1.05", None),
            (Unordered, "a b\nc\nc\n", "c\n\na  b \nc", None),
            (Unordered, "a b\n", "b a\n", Some("line 1 of the output: `b a` is not in the answer")),
            (Unordered, "a\nb\n", "a\na\n", Some("line 2 of the output: `a` comes more often than in the answer")),
            (Unordered, "a\nb\n", "a\n", Some("the output lacks `b`, which is line 2 of the answer")),
        ];
        for (comparison, answer, output, expected) in cases {
            assert_eq!(difference(Matcher::Chosen(comparison), answer, output).as_deref(), expected);
        }
        assert!(difference(Matcher::Chosen(Numbers(0.0)), "9007199254740993", "9007199254740992").is_some());
    }

    #[test]
    fn the_default_validator() {
        let cases = [
            ("", "Yes\n1", " yES\x0b1\n", true),
            ("", "é", "É", false),
            ("", "a b", "a\u{a0}b", false),
            ("", "1.0", "1", false),
            ("case_sensitive", "Yes", "yes", false),
            ("space_change_sensitive", "a b\n", "A b\n", true),
            ("space_change_sensitive", "a b\n", "a b", false),
            ("space_change_sensitive", "a\n", " a\n", false),
            ("float_absolute_tolerance 0.5", "100", "1.005e2", true),
            ("float_absolute_tolerance 0.5", "100", "101", false),
            ("float_relative_tolerance 0.1", "100", "109", true),
            ("float_relative_tolerance 0.1", "0", "0.01", false),
            ("float_tolerance 0.1", "0 100 nan", "0.05 109 NaN", true),
            ("float_tolerance 0.1", "inf", "infinity", false),
        ];
        for (flags, answer, output, is_accepted) in cases {
            let flags: Vec<String> = flags.split_whitespace().map(str::to_owned).collect();
            let matcher = Matcher::Package(DefaultValidator::new(&flags).unwrap());
            assert_eq!(difference(matcher, answer, output).is_none(), is_accepted, "{flags:?} {answer} {output}");
        }
    }
}
