//! The shapes of a line in a file of words.

use crate::text::{Span, is_minus};

const SIMPLE_COMMANDS: [&str; 7] = ["rem", "input", "let", "print", "goto", "if", "end"];

const OPERATION_NAMES: [&str; 15] = [
    "read",
    "write",
    "load",
    "store",
    "add",
    "sub",
    "subtract",
    "mul",
    "multiply",
    "div",
    "divide",
    "branch",
    "branchneg",
    "branchzero",
    "halt",
];

/// The size of a machine, which is all that the layouts depend on.
#[derive(Clone, Copy)]
pub struct Size {
    pub digits: usize,
    pub cells: usize,
}

/// Decimal digits with an optional sign, and what follows them on the line.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub span: Span<'a>,
    pub rest: Span<'a>,
}

impl<'a> Word<'a> {
    /// The word at the start of `text`, which white space or the end of the line must end.
    pub fn starting(text: Span<'a>) -> Option<Self> {
        let (span, rest) = text.split_while(|character| !character.is_whitespace());
        let digits = unsigned(span.text);
        (!digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit()))
            .then(|| Self { span, rest: rest.trim() })
    }

    pub fn digits(self) -> &'a str {
        unsigned(self.span.text)
    }

    /// Five or more nines, unless that is just what a word has.
    pub fn is_sentinel(self, word_digits: usize) -> bool {
        let nines = self.digits();
        nines.len() >= 5 && nines.len() != word_digits && nines.bytes().all(|digit| digit == b'9')
    }
}

/// A line that starts with a digit, or with a sign that touches one. Any other is prose.
pub fn is_code(line: Span<'_>) -> bool {
    unsigned(line.text).starts_with(|first: char| first.is_ascii_digit())
}

/// Splits a line into digits, a separator and a word. The digits may be too large for an address.
pub fn addressed(line: Span<'_>) -> Option<(Span<'_>, Word<'_>)> {
    let (address, rest) = line.split_while(|character| character.is_ascii_digit());
    let spaced = rest.text.starts_with(char::is_whitespace);
    let rest = rest.trim();
    let (dash, after_dash) = rest.split_while(is_minus);
    let is_dash = dash.text.chars().count() == 1 && spaced && after_dash.text.starts_with(char::is_whitespace);
    let after_mark =
        ["?", ":", ">"].into_iter().find_map(|mark| rest.strip_prefix(mark)).or(is_dash.then_some(after_dash));
    Word::starting(after_mark.unwrap_or(rest).trim()).filter(|_| !address.is_empty()).map(|word| (address, word))
}

/// A sentinel ends the program. Its address may be one past the last cell.
pub fn is_sentinel(line: Span<'_>, word_digits: usize, cells: usize) -> bool {
    let is_address = |address: Span<'_>| address.text.parse::<usize>().is_ok_and(|cell| cell <= cells);
    let after_address = addressed(line).filter(|(address, _)| is_address(*address)).map(|(_, word)| word);
    [Word::starting(line), after_address].into_iter().flatten().any(|word| word.is_sentinel(word_digits))
}

/// A line such as `2 numbers and their sum`: a number too short to be an instruction, and then text that is no code.
pub fn is_numbered_title(line: Span<'_>, word_digits: usize) -> bool {
    Word::starting(line).is_some_and(|number| {
        let starts_with_letters = number.rest.text.chars().take(2).filter(|it| it.is_alphabetic()).count() > 0;
        number.digits().len() < word_digits.min(4)
            && starts_with_letters
            && hexadecimal(line).is_none()
            && with_letters_for_digits(line).is_none()
            && !is_near_word(number.rest, word_digits)
    })
}

/// Prose that is surely a word gone wrong: one changed or removed character would make it a word, or it is a word
/// in a terminal's colour codes.
pub fn is_near_word(line: Span<'_>, word_digits: usize) -> bool {
    let is_word =
        |text: &str| unsigned(text).len() == word_digits && unsigned(text).bytes().all(|it| it.is_ascii_digit());
    let text = line.text;
    let is_one_slip_away = |(at, character): (usize, char)| {
        let before = &text[..at];
        let after = &text[at + character.len_utf8()..];
        is_word(&format!("{before}{after}")) || is_word(&format!("{before}0{after}"))
    };
    let mut pieces = text.split('\x1b');
    let uncoloured = pieces.next().into_iter().chain(pieces.map(|piece| piece.split_once('m').map_or("", |it| it.1)));
    let is_coloured = text.contains('\x1b') && uncoloured.collect::<String>().split_whitespace().any(is_word);
    is_coloured || text.chars().count() <= word_digits + 2 && text.char_indices().any(is_one_slip_away)
}

/// A line of Simple, the high-level language of the same textbook.
pub fn is_simple(line: Span<'_>) -> bool {
    let (number, rest) = line.split_while(|character| character.is_ascii_digit());
    let command = rest.trim().split_while(char::is_alphanumeric).0;
    (1..=3).contains(&number.text.len()) && SIMPLE_COMMANDS.iter().any(|it| it.eq_ignore_ascii_case(command.text))
}

/// For a line of mnemonic assembly, which has no word, whether it has an operand.
pub fn mnemonic_with_operand(line: Span<'_>) -> Option<bool> {
    if addressed(line).is_some() || Word::starting(line).is_some_and(|word| word.digits().len() >= 4) {
        return None;
    }
    let after_address = line
        .split_while(|character| character.is_ascii_digit() || "?:>".contains(character) || character.is_whitespace());
    let mut words = after_address.1.words();
    words.next().filter(|name| OPERATION_NAMES.iter().any(|it| it.eq_ignore_ascii_case(name.text)))?;
    let operands = words.take(2).count();
    (operands < 2).then_some(operands == 1)
}

/// The pieces of a line that may be meant as an address or a word.
fn first_pieces(line: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    line.split_on(|character| character.is_whitespace() || "?:>+-".contains(character)).take(2)
}

/// A would-be number in which letters stand for the digits that they look like.
pub fn with_letters_for_digits(line: Span<'_>) -> Option<Span<'_>> {
    first_pieces(line).find(|piece| {
        let digits = piece.text.matches(|character: char| character.is_ascii_digit()).count();
        let letters = piece.text.matches(['O', 'o', 'l', 'I']).count();
        digits > 0 && letters > 0 && digits + letters == piece.text.len()
    })
}

/// A would-be word with hexadecimal digits.
pub fn hexadecimal(line: Span<'_>) -> Option<Span<'_>> {
    first_pieces(line).find(|piece| {
        let has = |test: fn(&u8) -> bool| piece.text.as_bytes().iter().any(test);
        let is_bare = has(u8::is_ascii_digit) && has(u8::is_ascii_alphabetic) && !has(|byte| !byte.is_ascii_hexdigit());
        is_bare || piece.text.starts_with("0x") || piece.text.starts_with("0X")
    })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(|sign| sign == '+' || is_minus(sign)).unwrap_or(text)
}
