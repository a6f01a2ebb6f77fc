//! The statements of the von Neumann language, and the parser for one line.

use super::isa::{Opcode, PREDICATES};
use crate::machine::Instruction;
use crate::text::{Diagnostic, ErrorKind, NumberError, Span, listed, name_look_alike, parse_integer, quoted};

const fn row(mnemonic: &'static str, operands: &'static [&'static str], help: &'static str) -> Instruction {
    Instruction { mnemonic, operands, category: "language", help, written: None }
}

const ARITHMETIC: &[&str] = &["x", "y", "->", "variable"];

pub(super) const STATEMENTS: &[Instruction] = &[
    row("GLOB", &["name"], "Declares a global variable, above the first FUN."),
    row("FUN", &["name", "[argument...]"], "Starts a function. The program starts in .main."),
    row("VAR", &["name"], "Declares a local variable, at the top of its function."),
    row("LABEL", &["name"], "Names this place for jumps within its function."),
    row("MOVE", &["variable", "value"], "Copies a variable or a number to the variable."),
    row("ADD", ARITHMETIC, "variable = x + y, wrapping at 32 bits."),
    row("SUB", ARITHMETIC, "variable = x - y, wrapping at 32 bits."),
    row("MUL", ARITHMETIC, "variable = x * y, wrapping at 32 bits."),
    row("DIV", ARITHMETIC, "variable = x / y, rounded down."),
    row("MOD", ARITHMETIC, "variable = the remainder of x / y, with the sign of y."),
    row("JUMP", &["label"], "Goes to a label, or to a function without arguments."),
    row(
        "IF",
        &["predicate", "value", "then", "[else]"],
        "Goes to a label if the value is EQ0, NEQ0, G0, GE0, L0 or LE0.",
    ),
    row("CALL", &["function", "[value...]", "->", "variable"], "Calls a function, and keeps its result."),
    row("RET", &["value"], "Returns a value. In .main it halts."),
    row("EXIT", &[], "Halts."),
    row("READ", &["->", "variable"], "Reads a whole number."),
    row("PRINT", &["item"], "Prints a variable, a number or a quoted string."),
    row("PRINTLN", &["[item]"], "As PRINT, and then ends the line."),
];

const ARROWS: [&str; 2] = ["->", "→"];
const SINGLE_QUOTES: [char; 4] = ['\'', '‘', '’', '‚'];
const DOUBLE_QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(i32),
    Variable(Span<'a>),
}

pub(super) enum Statement<'a> {
    Global(Span<'a>),
    Function {
        name: Span<'a>,
        arguments: Vec<Span<'a>>,
    },
    Local(Span<'a>),
    Label(Span<'a>),
    Move {
        target: Span<'a>,
        value: Value<'a>,
    },
    Calculate {
        code: Opcode,
        x: Value<'a>,
        y: Value<'a>,
        target: Span<'a>,
    },
    Jump(Span<'a>),
    If {
        predicate: u8,
        value: Value<'a>,
        then: Span<'a>,
        otherwise: Option<Span<'a>>,
    },
    Call {
        function: Span<'a>,
        arguments: Vec<Value<'a>>,
        target: Span<'a>,
    },
    Return(Value<'a>),
    Exit,
    Read(Span<'a>),
    /// The value, then the text, then the line end.
    Print {
        value: Option<Value<'a>>,
        text: &'a str,
        ends_line: bool,
    },
}

/// The statement on a line and its span, if there is one.
pub(super) fn parse(line: Span<'_>) -> Result<Option<(Span<'_>, Statement<'_>)>, Diagnostic> {
    let (code, rest) = line.split_while(|character| character != '#' && !is_quote(character));
    let string = rest.text.starts_with(is_quote).then(|| string(rest)).transpose()?;
    let mut words: Vec<Span<'_>> = code.words().flat_map(split_arrow).collect();
    words.extend(string.map(|(span, _)| span));
    let Some((&keyword, operands)) = words.split_first() else { return Ok(None) };
    if let Some(marker) = words.iter().find(|word| word.text.starts_with("//") || word.text.starts_with(';')) {
        return Err(marker.error(ErrorKind::Syntax, "this does not start a comment").help("use `#`"));
    }
    let unknown = || Instruction::unknown(keyword, STATEMENTS.iter().map(|row| row.mnemonic), "neumann");
    let row = &STATEMENTS[Instruction::position(STATEMENTS, keyword.text).ok_or_else(unknown)?];
    let whole = keyword.through_last(operands);
    let arrow = operands.iter().position(|word| ARROWS.contains(&word.text));
    let (inputs, result) = arrow.map_or((operands, None), |arrow| (&operands[..arrow], Some(&operands[arrow + 1..])));
    let ends_line = row.mnemonic == "PRINTLN";

    let statement = match (row.mnemonic, inputs, result) {
        ("GLOB", &[word], None) => Statement::Global(name(word)?),
        ("FUN", [word, arguments @ ..], None) => Statement::Function {
            name: name(*word)?,
            arguments: arguments.iter().map(|&it| name(it)).collect::<Result<_, _>>()?,
        },
        ("VAR", &[word], None) => Statement::Local(name(word)?),
        ("LABEL", &[word], None) => Statement::Label(name(word)?),
        ("MOVE", &[target, source], None) => Statement::Move { target: name(target)?, value: value(source)? },
        ("ADD" | "SUB" | "MUL" | "DIV" | "MOD", &[x, y], Some(&[target])) => Statement::Calculate {
            code: Opcode::named(keyword.text).ok_or_else(unknown)?,
            x: value(x)?,
            y: value(y)?,
            target: name(target)?,
        },
        ("JUMP", &[label], None) => Statement::Jump(label),
        ("IF", [test, tested, then, otherwise @ ..], None) if otherwise.len() <= 1 => Statement::If {
            predicate: predicate(*test)?,
            value: value(*tested)?,
            then: *then,
            otherwise: otherwise.first().copied(),
        },
        ("CALL", [function, arguments @ ..], Some(&[target])) => {
            let arguments = arguments.iter().map(|&argument| value(argument)).collect::<Result<_, _>>()?;
            Statement::Call { function: *function, arguments, target: name(target)? }
        }
        ("RET", &[result], None) => Statement::Return(value(result)?),
        ("EXIT", [], None) => Statement::Exit,
        ("READ", [], Some(&[target])) => Statement::Read(name(target)?),
        ("PRINTLN", [], None) => Statement::Print { value: None, text: "", ends_line },
        ("PRINT" | "PRINTLN", &[item], None) => match string {
            Some((_, text)) => Statement::Print { value: None, text, ends_line },
            None => Statement::Print { value: Some(value(item)?), text: "", ends_line },
        },
        _ => {
            let error = whole.error(ErrorKind::BadOperand, format!("`{}` has the wrong operands here", row.mnemonic));
            return Err(error.help(format!("the form is `{}`", row.syntax())));
        }
    };
    Ok(Some((whole, statement)))
}

fn is_quote(character: char) -> bool {
    SINGLE_QUOTES.contains(&character) || DOUBLE_QUOTES.contains(&character)
}

/// An arrow needs no spaces around it.
fn split_arrow(word: Span<'_>) -> impl Iterator<Item = Span<'_>> {
    let found = ARROWS.iter().find_map(|arrow| Some((word.text.find(arrow)?, arrow.len())));
    let (before, rest) = word.split_at(found.map_or(0, |(start, _)| start));
    let (arrow, after) = rest.split_at(found.map_or(0, |(_, length)| length));
    [before, arrow, after].into_iter().filter(|piece| !piece.is_empty())
}

/// The string that `rest` starts with, and its text. Only a comment may follow it.
fn string(rest: Span<'_>) -> Result<(Span<'_>, &str), Diagnostic> {
    let (outer, inner): (&[char], &[char]) = match rest.text.starts_with(SINGLE_QUOTES) {
        true => (&SINGLE_QUOTES, &DOUBLE_QUOTES),
        false => (&DOUBLE_QUOTES, &SINGLE_QUOTES),
    };
    let endings = rest.text.match_indices(outer).skip(1).map(|(start, quote)| rest.split_at(start + quote.len()));
    let is_last = |after: &Span<'_>| after.text.trim_start().chars().next().is_none_or(|next| next == '#');
    let mut candidates = endings
        .filter(|(_, after)| is_last(after))
        .filter_map(|(span, _)| Some((span, span.text.strip_prefix(outer)?.strip_suffix(outer)?)));
    let doubled =
        candidates.clone().find_map(|(span, text)| Some((span, text.strip_prefix(inner)?.strip_suffix(inner)?)));
    let is_plain =
        |(_, text): &(Span<'_>, &str)| !rest.text.starts_with(|quote: char| quote.is_ascii() && text.contains(quote));
    doubled.or_else(|| candidates.next().filter(is_plain)).ok_or_else(|| {
        rest.error(ErrorKind::Syntax, "this string does not end where the statement does")
            .help(r#"PRINT takes one string, closed with the quote that opens it; to hold quotes, write '"it's "so""'"#)
    })
}

fn name(word: Span<'_>) -> Result<Span<'_>, Diagnostic> {
    match word.text.chars().next() {
        Some(first) if is_quote(first) => {
            Err(word.error(ErrorKind::BadOperand, "only PRINT and PRINTLN take a string"))
        }
        _ if word.text.contains([',', ';']) => Err(word
            .error(ErrorKind::Syntax, format!("{} cannot be a name", quoted(word.text)))
            .help("separate operands with spaces alone, and start a comment with `#`")),
        Some('0'..='9' | '+' | '-') => {
            Err(word.error(ErrorKind::BadOperand, format!("expected a name, found {}", quoted(word.text))))
        }
        _ => Ok(word),
    }
}

fn value(word: Span<'_>) -> Result<Value<'_>, Diagnostic> {
    match parse_integer(word.text, i32::MIN.into()..=i32::MAX.into()) {
        Ok(number) => Ok(Value::Number(number as i32)),
        Err(NumberError::Malformed) if !word.text.starts_with(|first| matches!(first, '0'..='9' | '+' | '-')) => {
            name(word).map(Value::Variable)
        }
        Err(_) => {
            let message = format!("{} is not a whole number from -2147483648 to 2147483647", quoted(word.text));
            Err(word.error(ErrorKind::BadOperand, message))
        }
    }
}

fn predicate(word: Span<'_>) -> Result<u8, Diagnostic> {
    PREDICATES.iter().position(|name| name.eq_ignore_ascii_case(word.text)).map(|flag| flag as u8).ok_or_else(|| {
        word.error(ErrorKind::BadOperand, format!("{} is not a predicate", quoted(word.text)))
            .help(format!(
                "they are {}, each ending in the digit zero; to compare two values, SUB them first",
                listed(PREDICATES, "and")
            ))
            .help_if(name_look_alike(word.text))
    })
}
