//! Reads an `encoding`, such as `0001 {to:3} 1 {n:8}`, and fits the operands to their fields.

use std::ops::Range;

use super::item::TextError;
use super::syntax::UNSTATED;
use crate::machines::described::model::{Content, Encoding, Field, Layout, Operand, OperandKind, Word};
use crate::text::{counted, quoted};

const MAX_CELLS: u32 = 16;

/// A field before it is cut at the ends of cells.
struct Run {
    content: Content,
    width: u32,
    bytes: Range<usize>,
}

/// Gives each of the `operands` its range and its modulus.
pub fn encoding(text: &str, operands: &mut [Operand], layout: &Layout) -> Result<Encoding, TextError> {
    let word = layout.memories[layout.code].word;
    let mut runs = runs(text, operands, layout)?;
    let width: u32 = runs.iter().map(|run| run.width).sum();
    if word.radix == 10 && (1..word.width).contains(&width) {
        // A decimal number may be written without its leading zeros.
        runs.insert(0, Run { content: Content::Fixed(0), width: word.width - width, bytes: 0..0 });
    } else if width == 0 || !width.is_multiple_of(word.width) || width > MAX_CELLS * word.width {
        let message =
            format!("this encoding has {}, and a cell has {}", counted(width.into(), word.unit()), word.width);
        let help = format!(
            "widen the `word`, or make this fill 1 to {MAX_CELLS} whole cells; `{{_:4}}` stands for 4 that are ignored"
        );
        return Err(TextError::new(0..text.len(), message).help(help));
    }
    let mut fields = cut(&runs, word);
    for (index, operand) in operands.iter_mut().enumerate() {
        let own = || runs.iter().filter(|run| matches!(run.content, Content::Operand { index: it, .. } if it == index));
        let bytes = own().next().map_or(0..text.len(), |run| run.bytes.clone());
        let width = field_width(operand, own(), word).map_err(|error| TextError { bytes: bytes.clone(), ..error })?;
        let whole_cell =
            fields.iter_mut().find(|it| it.content == Content::Operand { index, shift: 0 } && it.width == word.width);
        match whole_cell.filter(|_| word.radix == 10 && word.is_signed() && width == word.width) {
            Some(field) => {
                field.content = Content::Signed(index);
                fit_whole_cell(operand, word)
            }
            None => fit(operand, width, word),
        }
        .map_err(|error| TextError { bytes, ..error })?;
    }
    let first_cell = match fields[0] {
        Field { content: Content::Fixed(fixed), shift, .. } => {
            fixed * word.scale(shift)..=(fixed + 1) * word.scale(shift) - 1
        }
        _ => i64::MIN..=i64::MAX,
    };
    Ok(Encoding { cells: fields[fields.len() - 1].cell + 1, fields, first_cell })
}

fn runs(text: &str, operands: &[Operand], layout: &Layout) -> Result<Vec<Run>, TextError> {
    let word = layout.memories[layout.code].word;
    let mut runs = Vec::new();
    let mut characters = text.char_indices().peekable();
    while let Some((at, character)) = characters.next() {
        if word.radix == 2
            && let Some(rest) = text[at..].strip_prefix("0x")
        {
            let digits: Vec<u32> = rest.chars().map_while(|it| it.to_digit(16)).collect();
            let bytes = at..at + 2 + digits.len();
            if digits.is_empty() {
                return Err(TextError::new(bytes, "hexadecimal digits must follow `0x`"));
            }
            // A run of fixed digits is never cut, so each bit is a run.
            let bits = digits.iter().flat_map(|digit| (0..4).rev().map(move |place| digit >> place & 1));
            runs.extend(bits.map(|bit| Run { content: Content::Fixed(bit.into()), width: 1, bytes: bytes.clone() }));
            while characters.next_if(|&(next, _)| next < bytes.end).is_some() {}
        } else if let Some(digit) = character.to_digit(word.radix.into()) {
            runs.push(Run { content: Content::Fixed(digit.into()), width: 1, bytes: at..at + 1 });
        } else if character == '{' {
            let close = characters
                .find(|&(_, it)| it == '}')
                .ok_or_else(|| TextError::new(at..at + 1, "this brace is not closed"))?;
            runs.push(braces(text, at..close.0 + 1, operands, layout)?);
        } else if !character.is_whitespace() && character != '_' {
            let fixed = if word.radix == 2 { "bits, hexadecimal digits after `0x`" } else { "digits" };
            let error =
                TextError::new(at..at + character.len_utf8(), format!("`{character}` is not a {}", word.unit()));
            return Err(error.help(format!("an encoding is {fixed}, and operands in braces such as `{{cell:4}}`")));
        }
    }
    Ok(runs)
}

/// `{name}`, `{name:width}`, or `{name:high..low}` for some of an operand's digits.
fn braces(text: &str, bytes: Range<usize>, operands: &[Operand], layout: &Layout) -> Result<Run, TextError> {
    let code = &layout.memories[layout.code];
    let inside = &text[bytes.start + 1..bytes.end - 1];
    let (name, size) = inside.split_once(':').unwrap_or((inside, ""));
    let name = name.trim();
    let size = size.trim();
    let names = operands.iter().map(|operand| operand.name.as_str());
    let index = names.clone().position(|own| own == name);
    if index.is_none() && name != "_" {
        return Err(TextError::unknown(bytes, "operand", name, names));
    }
    let widest = if code.word.radix == 2 { Word::MAX_BITS } else { Word::MAX_DIGITS };
    let natural = || match index.map(|index| &operands[index]) {
        None => Some(code.address_width),
        Some(Operand { kind: OperandKind::Address(memory), .. })
            if layout.memories[*memory].word.radix == code.word.radix =>
        {
            Some(layout.memories[*memory].address_width)
        }
        Some(operand) if operand.range == UNSTATED => None,
        Some(operand) => Some(width_needed(operand, code.word)),
    };
    let place = |text: &str| text.trim().parse::<u32>().ok().filter(|&place| place <= widest);
    let (shift, width) = match size.split_once("..") {
        _ if size.is_empty() => (Some(0), natural()),
        Some((high, low)) => {
            (place(low), place(high).zip(place(low)).and_then(|(high, low)| (high + 1).checked_sub(low)))
        }
        None => (Some(0), place(size)),
    };
    let Some((shift, width)) = shift.zip(width).filter(|&(shift, width)| width > 0 && shift + width <= widest) else {
        let help =
            format!("write `{{{name}:4}}` for 4 {0}s, or `{{{name}:7..4}}` for the {0}s 7 down to 4", code.word.unit());
        return Err(TextError::new(bytes, format!("{} needs a width, from 1 to {widest}", quoted(name))).help(help));
    };
    Ok(Run { content: index.map_or(Content::Ignored, |index| Content::Operand { index, shift }), width, bytes })
}

/// Cuts the runs where cells end, and joins fixed digits.
fn cut(runs: &[Run], word: Word) -> Vec<Field> {
    let mut fields: Vec<Field> = Vec::new();
    let mut position = 0;
    for run in runs {
        let mut left = run.width;
        while left > 0 {
            let cell = (position / word.width) as usize;
            let room = word.width - position % word.width;
            let width = left.min(room);
            left -= width;
            position += width;
            let content = match run.content {
                Content::Operand { index, shift } => Content::Operand { index, shift: shift + left },
                other => other,
            };
            match (fields.last_mut().filter(|last| last.cell == cell), content) {
                (Some(Field { content: Content::Fixed(earlier), width: wide, shift, .. }), Content::Fixed(digits)) => {
                    *earlier = *earlier * word.scale(width) + digits;
                    *wide += width;
                    *shift -= width;
                }
                _ => fields.push(Field { cell, shift: room - width, width, content }),
            }
        }
    }
    fields
}

/// The digits that an operand's runs hold together. They must hold each of them once.
fn field_width<'a>(operand: &Operand, runs: impl Iterator<Item = &'a Run>, word: Word) -> Result<u32, TextError> {
    let shift = |run: &Run| if let Content::Operand { shift, .. } = run.content { shift } else { 0 };
    let mut pieces: Vec<(u32, u32)> = runs.map(|run| (shift(run), run.width)).collect();
    pieces.sort_unstable();
    let name = &operand.name;
    match pieces.iter().try_fold(0, |next, &(shift, width)| (shift == next).then_some(next + width)) {
        Some(0) => {
            let error = TextError::new(0..0, format!("the operand `{name}` is not in the encoding"));
            Err(error.help(format!("give it a field, such as `{{{name}:4}}`")))
        }
        Some(width) => Ok(width),
        None => {
            Err(TextError::new(0..0, format!("the fields of `{name}` must hold each of its {}s once", word.unit())))
        }
    }
}

fn width_needed(operand: &Operand, word: Word) -> u32 {
    let least = *operand.range.start();
    let most = *operand.range.end();
    match least < 0 {
        // A word's whole range, signed and unsigned, takes no more digits than the unsigned part.
        true => word.width_for(most.max(-least * 2 - 1)),
        false => word.width_for(most),
    }
}

fn fit(operand: &mut Operand, width: u32, word: Word) -> Result<(), TextError> {
    operand.modulus = word.scale(width);
    let half = operand.modulus / 2;
    if operand.range == UNSTATED && operand.kind != OperandKind::Offset && word.radix == 2 && width == word.width {
        // A field as wide as a binary word holds any word, written with or without a sign.
        operand.range = word.accepted();
        operand.last_positive = word.most;
        return Ok(());
    }
    if operand.range == UNSTATED {
        operand.range = if operand.kind == OperandKind::Offset { -half..=half - 1 } else { 0..=operand.modulus - 1 };
    }
    if *operand.range.start() < 0 {
        operand.last_positive = *operand.range.end();
    }
    let needed = width_needed(operand, word);
    if needed > width {
        let (least, most) = operand.range.clone().into_inner();
        let message = format!(
            "this field is too narrow: `{}` runs from {least} to {most}, which takes {}, and it has {width}",
            operand.name,
            counted(needed.into(), word.unit())
        );
        let fitting =
            if least < 0 { format!("{}..{}", -half, half - 1) } else { format!("0..{}", operand.modulus - 1) };
        return Err(
            TextError::new(0..0, message).help(format!("widen the field, or give the operand the range `{fitting}`"))
        );
    }
    Ok(())
}

fn fit_whole_cell(operand: &mut Operand, word: Word) -> Result<(), TextError> {
    if operand.range == UNSTATED {
        operand.range = word.least..=word.most;
    }
    if *operand.range.start() < word.least || *operand.range.end() > word.most {
        let message = format!("this field is too narrow: a cell holds {} to {}", word.least, word.most);
        return Err(TextError::new(0..0, message).help("give the operand a smaller range"));
    }
    Ok(())
}
