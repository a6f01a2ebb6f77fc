//! Cells as instructions, and a whole program as source again.

use std::fmt::Write;

use super::image::Image;
use super::labels::Splitter;
use crate::machine::{Disassembly, Listing};
use crate::machines::described::model::{
    Content, Decoded, Description, Directive, DirectiveKind, Meaning, Operand, OperandKind, Passed, Pattern,
};
use crate::machines::described::syntax::spell_number;
use crate::text::{Diagnostic, ErrorKind};

/// Searching more symbols than this for each instruction shown would make a trace slow.
const MAX_SYMBOLS_SEARCHED: usize = 2000;

/// The cell at an address of the code, with the program's own names.
pub fn disassemble_at(
    description: &'static Description,
    image: &Image,
    cells: &[i64],
    address: usize,
) -> Option<Disassembly> {
    let word = *cells.get(address)?;
    let writer =
        OperandWriter { description, image: Some(image).filter(|image| image.symbols.len() <= MAX_SYMBOLS_SEARCHED) };
    let decoded = description.decode(|offset| cells.get(address + offset).copied()).ok();
    let is_continuation = image.continuations.binary_search(&address).is_ok();
    let text = match decoded.and_then(|decoded| writer.instruction(&decoded, address)) {
        _ if is_continuation => String::new(),
        Some(text) if writer.encodes_to(decoded?, &cells[address..]) => text,
        // Some of its digits are ignored, and a machine of plain words shows them.
        Some(text) if description.language.assembly.is_words => {
            format!("{text} {}", description.address_text(description.layout.code, word % operation_scale(description)))
        }
        Some(text) => text,
        None => writer.data(description.layout.code, word).unwrap_or_else(|| format!("data {word}")),
    };
    let fields = match decoded.filter(|_| !is_continuation) {
        _ if description.language.assembly.is_words => {
            vec![("operation", word / operation_scale(description)), ("operand", word % operation_scale(description))]
        }
        Some(decoded) => fields(description, &decoded),
        None => Vec::new(),
    };
    Some(Disassembly { address, encoding: description.word_text(word), text, fields })
}

/// Source that assembles to the same cells.
pub fn source_text(description: &'static Description, image: &Image, listing: &Listing) -> Result<String, Diagnostic> {
    let language = &description.language;
    let writer = OperandWriter { description, image: None };
    let comment = language.assembly.comments.first();
    let mut text = String::new();
    let mut cursors = vec![0; description.layout.memories.len()];
    cursors[description.layout.code] = description.layout.registers[description.layout.counter].initial as usize;
    for segment in &image.segments {
        let is_code = segment.memory == description.layout.code;
        let origin =
            language.directives.iter().find(|it| it.kind == DirectiveKind::Origin && it.memory == segment.memory);
        let is_moved = segment.origin != cursors[segment.memory];
        if let Some(origin) = origin.filter(|_| is_moved || language.assembly.needs_origin) {
            text += &(writer.directive(origin, segment.origin as i64, true).unwrap_or_default() + "\n");
        } else if is_moved && is_code && language.assembly.leading_addresses {
            text += &(writer.address(segment.memory, segment.origin as i64) + " ");
        } else if is_moved {
            let origin = description.address_text(segment.memory, segment.origin as i64);
            let message = format!("this machine's assembly cannot say that cells start at {origin}");
            return Err(Diagnostic::error(ErrorKind::BadImage, message).help("use --listing"));
        }
        let mut offset = 0;
        while let Some(&word) = segment.words.get(offset) {
            let address = segment.origin + offset;
            let cells = &segment.words[offset..];
            let decoded = description.decode(|offset| cells.get(offset).copied()).ok();
            let decoded =
                decoded.filter(|&decoded| is_code && !listing.is_data(address) && writer.encodes_to(decoded, cells));
            let spelt = decoded.and_then(|decoded| {
                let text = writer.instruction(&decoded, address)?;
                let length = description.instructions[decoded.instruction].encoding.cells;
                (!is_another_instruction(description, &text, decoded.instruction)).then_some((text, length))
            });
            let (statement, length) =
                spelt.or_else(|| Some((writer.data(segment.memory, word)?, 1))).ok_or_else(|| {
                    let message = format!(
                        "the word {} at address {address} has no spelling in assembly",
                        description.word_text(word)
                    );
                    Diagnostic::error(ErrorKind::BadImage, message)
                })?;
            let remark =
                comment.map(|marker| format!("{marker} {}", description.address_text(segment.memory, address as i64)));
            writeln!(text, "{}", format!("{statement:<23} {}", remark.unwrap_or_default()).trim_end())
                .expect("a string takes any text");
            offset += length;
        }
        cursors[segment.memory] = segment.origin + offset;
        if let Some(end) = language.directive(DirectiveKind::End).filter(|end| end.is_expected) {
            text += &(end.syntax.spell(|_| None).unwrap_or_default() + "\n");
        }
    }
    Ok(text)
}

/// A long form with a small number would be assembled as the short form, which moves all that follows.
fn is_another_instruction(description: &Description, text: &str, instruction: usize) -> bool {
    let parsed = Splitter::new(description).matcher.statement(text);
    let meaning = parsed.map(|parsed| description.language.forms[parsed.form].meaning);
    matches!(meaning, Ok(Meaning::Instruction(other)) if other != instruction)
}

/// What a word of a machine of plain words is divided by, to give its operation.
fn operation_scale(description: &Description) -> i64 {
    description.code().word.scale(description.code().address_width)
}

fn fields(description: &'static Description, decoded: &Decoded) -> Vec<(&'static str, i64)> {
    let instruction = &description.instructions[decoded.instruction];
    let operation = if let Content::Fixed(fixed) = instruction.encoding.fields[0].content {
        Some(("operation", fixed))
    } else {
        None
    };
    let operands =
        instruction.syntax.operands.iter().zip(decoded.operands).map(|(operand, value)| (operand.name.as_str(), value));
    operation.into_iter().chain(operands).collect()
}

struct OperandWriter<'a> {
    description: &'a Description,
    /// Whose labels to use.
    image: Option<&'a Image>,
}

impl OperandWriter<'_> {
    /// The shortest way to write an instruction: by an alias, or by a form that leaves out operands that are 0.
    fn instruction(&self, decoded: &Decoded, address: usize) -> Option<String> {
        let language = &self.description.language;
        let instruction = &self.description.instructions[decoded.instruction];
        let following = (address + instruction.encoding.cells) as i64;
        let values = &decoded.operands[..instruction.syntax.operands.len()];
        let spellings = language.forms.iter().filter_map(|form| {
            let own: Vec<i64> = match form.meaning {
                Meaning::Instruction(it) if it == decoded.instruction => {
                    let is_written =
                        |position: usize| values[position] == 0 || form.positions.contains(&Some(position));
                    (0..values.len()).all(is_written).then_some(())?;
                    form.positions.iter().map(|&position| Some(values[position?])).collect::<Option<_>>()?
                }
                Meaning::Alias(alias) if form.pattern.operands.is_empty() => {
                    let [(only, passed)] = &language.aliases[alias].means[..] else { return None };
                    let is_same =
                        |(passed, value): (&Passed, &i64)| matches!(passed, Passed::Number(it) if it == value);
                    (*only == decoded.instruction && passed.iter().zip(values).all(is_same)).then(Vec::new)?
                }
                _ => return None,
            };
            Some((own.len(), self.pattern(&form.pattern, &own, following)?))
        });
        spellings.min_by_key(|(operands, _)| *operands).map(|(_, text)| text)
    }

    fn encodes_to(&self, decoded: Decoded, cells: &[i64]) -> bool {
        let instruction = &self.description.instructions[decoded.instruction];
        let stored = |(operand, value): (&Operand, i64)| if value < 0 { value + operand.modulus } else { value };
        let digits: Vec<i64> = instruction.syntax.operands.iter().zip(decoded.operands).map(stored).collect();
        cells.starts_with(&instruction.encoding.put_together(self.description.code().word, &digits))
    }

    fn data(&self, memory: usize, word: i64) -> Option<String> {
        let directives = self.description.language.directives.iter();
        let mut fitting = directives.filter(|it| {
            it.kind == DirectiveKind::Data && it.memory == memory && it.syntax.operands.len() == 1 && it.cells == 1
        });
        fitting.find_map(|directive| self.directive(directive, word, false))
    }

    fn directive(&self, directive: &Directive, value: i64, is_address: bool) -> Option<String> {
        let operand = directive.syntax.operands.first()?;
        let word = self.description.layout.memories[directive.memory].word;
        let is_hex = self.description.language.hex_prefix.is_some() && (is_address || !(-256..256).contains(&value));
        let value = if is_hex && operand.kind != OperandKind::Digits(10) { word.digits_of(value) } else { value };
        directive.syntax.spell(|_| match operand.kind {
            _ if !operand.range.contains(&value) => None,
            OperandKind::Number | OperandKind::Value if is_hex => Some(self.number(value, word.width.div_ceil(4), 16)),
            _ => OperandWriter { image: None, ..*self }.operand(operand, value, 0),
        })
    }

    fn pattern(&self, pattern: &Pattern, values: &[i64], following: i64) -> Option<String> {
        pattern.spell(|index| self.operand(&pattern.operands[index], values[index], following))
    }

    fn operand(&self, operand: &Operand, value: i64, following: i64) -> Option<String> {
        let layout = &self.description.layout;
        let label = |memory: usize, address: i64| {
            let symbols = self.image?.symbols.iter();
            symbols.rev().find(|it| it.is_label && it.memory == memory && it.value == address).map(|it| it.name.clone())
        };
        let is_hex = self.description.language.hex_prefix.is_some();
        Some(match operand.kind {
            OperandKind::Table { table, .. } => {
                self.description.language.tables[table].entries.iter().find(|entry| entry.1 == value)?.0.clone()
            }
            _ if !operand.range.contains(&value) => return None,
            OperandKind::Address(memory) => label(memory, value).unwrap_or_else(|| self.address(memory, value)),
            OperandKind::Offset => label(layout.code, following + value).unwrap_or_else(|| self.number(value, 0, 10)),
            OperandKind::Digits(10) => value.to_string(),
            OperandKind::Digits(_) if value < 0 => return None,
            OperandKind::Digits(16) => format!("{value:X}"),
            OperandKind::Digits(8) => format!("{value:o}"),
            OperandKind::Digits(_) => format!("{value:b}"),
            _ if is_hex && *operand.range.start() == 0 && value > 9 => self.number(value, 0, 16),
            _ => self.number(value, 0, 10),
        })
    }

    fn address(&self, memory: usize, value: i64) -> String {
        let memory = &self.description.layout.memories[memory];
        match memory.address_width {
            width if memory.word.radix == 10 => self.number(value, width, 10),
            width if self.description.language.hex_prefix.is_some() => self.number(value, width.div_ceil(4), 16),
            _ => self.number(value, 0, 10),
        }
    }

    fn number(&self, value: i64, width: u32, radix: u32) -> String {
        spell_number(value, width as usize, radix, &self.description.language.assembly.numbers)
    }
}
