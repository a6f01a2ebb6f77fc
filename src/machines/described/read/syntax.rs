//! Reads a `syntax`, such as `ADD {to:R}, {n:number -16..15}`.

use std::ops::{Range, RangeInclusive};

use super::item::TextError;
use super::scope::KEYWORDS;
use super::tokens::{is_name, number};
use crate::machines::described::model::{Layout, MAX_OPERANDS, Operand, OperandKind, Part, Pattern, Piece, Spellings};
use crate::text::quoted;

const MAX_PIECES: usize = 48;
const TYPES: [(&str, OperandKind); 10] = [
    ("offset", OperandKind::Offset),
    ("number", OperandKind::Number),
    ("value", OperandKind::Value),
    ("decimal", OperandKind::Digits(10)),
    ("hex", OperandKind::Digits(16)),
    ("octal", OperandKind::Digits(8)),
    ("binary", OperandKind::Digits(2)),
    ("string", OperandKind::String),
    ("name", OperandKind::Name),
    ("text", OperandKind::Text),
];

/// The range of an operand that gives none, until its field or its directive does.
pub const UNSTATED: RangeInclusive<i64> = i64::MIN..=i64::MAX;
/// No field is wider than this.
const MAX_MAGNITUDE: i64 = 1 << 32;

/// What the types of operands refer to.
#[derive(Clone, Copy)]
pub struct Types<'a> {
    pub layout: &'a Layout,
    pub tables: &'a [Spellings],
}

/// An operand that names no type takes all that is known of the one of its name in `main`.
pub fn pattern(text: &str, types: Types<'_>, main: Option<&Pattern>) -> Result<Pattern, TextError> {
    let mut pattern = Pattern::default();
    let mut start = 0;
    loop {
        let rest = text[start..].trim_start();
        let is_spaced = start > 0 && rest.len() < text.len() - start;
        start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else { break };
        let word = &rest[..rest.find(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).unwrap_or(rest.len())];
        let (part, length) = if !word.is_empty() {
            (Part::Word(word.to_owned()), word.len())
        } else if rest.starts_with("{{") || rest.starts_with("}}") {
            (Part::Mark(first), 2)
        } else if first == '{' {
            let close = rest.find('}').ok_or_else(|| TextError::new(start..start + 1, "this brace is not closed"))?;
            let operand = operand(text, start..start + close + 1, types, main)?;
            add_operand(&mut pattern, operand).map_err(|message| TextError::new(start..start + close + 1, message))?;
            (Part::Operand(pattern.operands.len() - 1), close + 1)
        } else {
            (Part::Mark(first), first.len_utf8())
        };
        let is_after_list = pattern
            .pieces
            .last()
            .is_some_and(|last| matches!(last.part, Part::Operand(it) if pattern.operands[it].repeats));
        if is_after_list || pattern.pieces.len() == MAX_PIECES {
            return Err(TextError::new(start..text.len(), "the syntax cannot go on here"));
        }
        pattern.pieces.push(Piece { part, is_spaced: is_spaced && !pattern.pieces.is_empty() });
        start += length;
    }
    if pattern.pieces.is_empty() {
        return Err(TextError::new(0..0, "the syntax is empty").help("write it like \"ADD {cell:address}\""));
    }
    Ok(pattern)
}

/// The bytes of the braces that declare an operand.
pub fn place_of(text: &str, name: &str) -> Range<usize> {
    let opening = text
        .match_indices('{')
        .map(|(at, _)| at)
        .find(|&at| text[at + 1..].split([':', '}']).next().map(str::trim) == Some(name));
    opening.map_or(0..text.len(), |at| at..text[at..].find('}').map_or(text.len(), |close| at + close + 1))
}

fn add_operand(pattern: &mut Pattern, operand: Operand) -> Result<(), String> {
    if pattern.operands.iter().any(|earlier| earlier.name == operand.name) {
        return Err(format!("there are two operands called `{}`", operand.name));
    }
    if pattern.operands.len() == MAX_OPERANDS {
        return Err(format!("a statement may have at most {MAX_OPERANDS} operands"));
    }
    pattern.operands.push(operand);
    Ok(())
}

fn operand(text: &str, braces: Range<usize>, types: Types<'_>, main: Option<&Pattern>) -> Result<Operand, TextError> {
    let error = |message: String| TextError::new(braces.clone(), message);
    let inside = &text[braces.start + 1..braces.end - 1];
    let (name, description) = inside.split_once(':').unwrap_or((inside, ""));
    let name = name.trim();
    let layout = types.layout;
    if !is_name(name) || name == "_" {
        return Err(error(format!("{} cannot name an operand", quoted(name))).help("write it like `{cell:address}`"));
    }
    if KEYWORDS.contains(&name) || layout.register(name).or(layout.file(name)).or(layout.memory(name)).is_some() {
        return Err(error(format!("the name `{name}` is taken")).help("give the operand another"));
    }
    let mut words = description.split_whitespace();
    let Some(type_name) = words.next() else {
        let inherited = main.and_then(|main| main.operands.iter().find(|operand| operand.name == name));
        let help = format!("write `{{{name}:address}}`, `{{{name}:number}}`, or name a register file or a table");
        return inherited.cloned().ok_or_else(|| error(format!("the operand `{name}` has no type")).help(help));
    };
    let (kind, range) = operand_type(type_name, types).ok_or_else(|| {
        let own = types
            .tables
            .iter()
            .map(|table| table.name.as_str())
            .chain(layout.memories.iter().map(|it| it.name.as_str()));
        TextError::unknown(braces.clone(), "type", type_name, TYPES.iter().map(|it| it.0).chain(["address"]).chain(own))
    })?;
    let mut operand =
        Operand { name: name.to_owned(), kind, range, modulus: 0, last_positive: i64::MAX, repeats: false };
    for word in words {
        let bounds = word.split_once("..").and_then(|(least, most)| number(least).zip(number(most)));
        match (word, bounds, &mut operand.kind) {
            ("...", ..) => operand.repeats = true,
            ("any", _, OperandKind::Table { is_open, .. }) => *is_open = true,
            (_, Some((least, most)), kind) if !matches!(kind, OperandKind::Table { .. }) => {
                if least > most || least < -MAX_MAGNITUDE || most > MAX_MAGNITUDE {
                    return Err(error(format!("{} is no range", quoted(word)))
                        .help("write the least first; each end fits 32 bits"));
                }
                operand.range = least..=most;
            }
            _ => {
                let help = "after the type may come a range such as `-16..15`, `...` for a list, or `any` for a table";
                return Err(error(format!("{} has no meaning here", quoted(word))).help(help));
            }
        }
    }
    Ok(operand)
}

fn operand_type(name: &str, types: Types<'_>) -> Option<(OperandKind, RangeInclusive<i64>)> {
    let layout = types.layout;
    if let Some(table) = types.tables.iter().position(|table| table.name == name) {
        let values = types.tables[table].entries.iter().map(|entry| entry.1);
        let range = values.clone().min().unwrap_or(0)..=values.max().unwrap_or(0);
        return Some((OperandKind::Table { table, is_open: false }, range));
    }
    if let Some(memory) = layout.memory(name).or((name == "address").then_some(layout.code)) {
        return Some((OperandKind::Address(memory), 0..=layout.memories[memory].last()));
    }
    TYPES.iter().find(|(own, _)| *own == name).map(|&(_, kind)| (kind, UNSTATED))
}
