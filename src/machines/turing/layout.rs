//! The shapes of a line in a file of words.

use crate::text::Span;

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

/// Decimal digits with an optional sign, and what follows them on the line.
#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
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

    pub fn is_sentinel(self) -> bool {
        self.digits().len() >= 5 && self.digits().bytes().all(|digit| digit == b'9')
    }
}

/// A line that starts with a digit, or with a sign that touches one. Any other is prose.
pub(super) fn is_code(line: Span<'_>) -> bool {
    unsigned(line.text).starts_with(|first: char| first.is_ascii_digit())
}

/// Splits a line into digits, a separator and a word. The digits may be too large for an address.
pub(super) fn addressed(line: Span<'_>) -> Option<(Span<'_>, Word<'_>)> {
    let (address, rest) = line.split_while(|character| character.is_ascii_digit());
    let spaced = rest.text.starts_with(char::is_whitespace);
    let rest = rest.trim();
    let after_dash = rest.strip_prefix("-").filter(|after| spaced && after.text.starts_with(char::is_whitespace));
    let after_mark = ["?", ":", ">"].into_iter().find_map(|mark| rest.strip_prefix(mark)).or(after_dash);
    Word::starting(after_mark.unwrap_or(rest).trim()).filter(|_| !address.is_empty()).map(|word| (address, word))
}

/// A sentinel ends the program. Its address may be one past the last cell.
pub(super) fn is_sentinel(line: Span<'_>) -> bool {
    let after_address = addressed(line).filter(|(address, _)| address.text.parse::<u8>().is_ok_and(|cell| cell <= 100));
    [Word::starting(line), after_address.map(|(_, word)| word)].into_iter().flatten().any(Word::is_sentinel)
}

/// A line of Simple, the high-level language of the same textbook.
pub(super) fn is_simple(line: Span<'_>) -> bool {
    let (number, rest) = line.split_while(|character| character.is_ascii_digit());
    let command = rest.trim().split_while(char::is_alphanumeric).0;
    (1..=3).contains(&number.text.len()) && SIMPLE_COMMANDS.iter().any(|it| it.eq_ignore_ascii_case(command.text))
}

/// For a line of mnemonic assembly, whether it has an operand.
pub(super) fn mnemonic_with_operand(line: Span<'_>) -> Option<bool> {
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
pub(super) fn with_letters_for_digits(line: Span<'_>) -> Option<Span<'_>> {
    first_pieces(line).find(|piece| {
        let digits = piece.text.matches(|character: char| character.is_ascii_digit()).count();
        let letters = piece.text.matches(['O', 'o', 'l', 'I']).count();
        digits > 0 && letters > 0 && digits + letters == piece.text.len()
    })
}

/// A would-be word with hexadecimal digits.
pub(super) fn hexadecimal(line: Span<'_>) -> Option<Span<'_>> {
    first_pieces(line).find(|piece| {
        let has = |test: fn(&u8) -> bool| piece.text.as_bytes().iter().any(test);
        let is_bare = has(u8::is_ascii_digit) && has(u8::is_ascii_alphabetic) && !has(|byte| !byte.is_ascii_hexdigit());
        is_bare || piece.text.starts_with("0x") || piece.text.starts_with("0X")
    })
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}
