//! Cells of code that the program writes to. A block reads them afresh, and checks that each still holds one of the
//! instructions that it has been seen to hold. Only its numbers may differ, so walking an array compiles once.

use std::collections::BTreeMap;

use super::graph::Value;
use super::path::PathBuilder;
use crate::machines::described::effect::{Domain, Fetched, Rules, Stop};
use crate::machines::described::model::{
    Content, Decoded, Description, Field, MAX_OPERANDS, OperandKind, Operator, Word,
};

/// A cell that takes more shapes than this is left to the walker for the rest.
const MAX_SHAPES: usize = 4;
/// So are the cells after this many. Making blocks for thousands of them would take longer than walking them.
const MAX_SHAPED_CELLS: usize = 256;

#[derive(Clone, Default)]
pub struct Rewritten {
    /// By address, up to the last that is rewritten.
    cells: Vec<bool>,
    shapes: BTreeMap<i64, Vec<Decoded>>,
}

impl Rewritten {
    /// Notes that the cell at an address may change.
    pub fn add(&mut self, address: usize) {
        if address >= self.cells.len() {
            self.cells.resize(address + 1, false);
        }
        self.cells[address] = true;
    }

    /// Whether any cell of what was fetched may change.
    pub fn touches(&self, description: &Description, fetched: &Fetched<i64>) -> bool {
        let cells = fetched.decoded.map_or(1, |(instruction, _)| description.instructions[instruction].encoding.cells);
        self.cells.iter().skip(fetched.address as usize).take(cells).any(|&is_rewritten| is_rewritten)
    }

    /// Notes what an address holds, and gives whether that is new.
    pub fn learn(&mut self, description: &Description, fetched: &Fetched<i64>) -> bool {
        let shape = self.new_shape(description, fetched);
        shape.map(|shape| self.shapes.entry(fetched.address).or_default().push(shape)).is_some()
    }

    /// What an address holds, if there is room for that and it has not been seen there.
    pub fn new_shape(&self, description: &Description, fetched: &Fetched<i64>) -> Option<Decoded> {
        let (instruction, mut operands) = fetched.decoded.ok()?;
        for (operand, value) in description.instructions[instruction].syntax.operands.iter().zip(&mut operands) {
            if !matches!(operand.kind, OperandKind::Table { .. }) {
                *value = 0;
            }
        }
        Some(Decoded { instruction, operands }).filter(|shape| self.has_room_for(fetched.address, shape))
    }

    /// Adds all that another has seen.
    #[cfg(feature = "native")]
    pub fn merge(&mut self, other: &Self) {
        for address in (0..other.cells.len()).filter(|&address| other.cells[address]) {
            self.add(address);
        }
        for (&address, shapes) in &other.shapes {
            for shape in shapes {
                if self.has_room_for(address, shape) {
                    self.shapes.entry(address).or_default().push(*shape);
                }
            }
        }
    }

    fn has_room_for(&self, address: i64, shape: &Decoded) -> bool {
        match self.shapes.get(&address) {
            Some(shapes) => shapes.len() < MAX_SHAPES && !shapes.contains(shape),
            None => self.shapes.len() < MAX_SHAPED_CELLS,
        }
    }

    /// Decodes the cells at an address by testing them against each of its shapes.
    pub fn fetch(
        &self,
        follower: &mut PathBuilder<'_>,
        rules: &Rules<'_>,
        address: i64,
    ) -> Result<Fetched<Value>, Stop> {
        let word = follower.cell(rules.description.code(), Value::number(address))?;
        for shape in self.shapes.get(&address).into_iter().flatten() {
            if let Some(operands) = operands_in_shape(follower, rules, address, shape)? {
                return Ok(Fetched { address, word, decoded: Ok((shape.instruction, operands)) });
            }
        }
        Err(Stop::Domain)
    }
}

/// As [`Description::decode`], for one instruction, and for cells that are not known.
fn operands_in_shape(
    follower: &mut PathBuilder<'_>,
    rules: &Rules<'_>,
    address: i64,
    shape: &Decoded,
) -> Result<Option<[Value; MAX_OPERANDS]>, Stop> {
    let code = rules.description.code();
    let instruction = &rules.description.instructions[shape.instruction];
    let mut operands = [Value::number(0); MAX_OPERANDS];
    let mut digits = Value::number(0);
    for field in &instruction.encoding.fields {
        let starts_cell = field.shift + field.width == code.word.width;
        if starts_cell {
            digits = follower.cell(code, Value::number(address + field.cell as i64))?;
            if code.word.radix == 2 {
                digits = follower.wrap(digits, 0, code.word.count() - 1);
            }
        }
        let scale = code.word.scale(field.shift);
        match field.content {
            Content::Signed(index) => operands[index] = digits,
            Content::Ignored => {}
            Content::Fixed(fixed) if starts_cell => {
                if !follower.is_within(digits, fixed * scale, (fixed + 1) * scale - 1)? {
                    return Ok(None);
                }
                digits = follower.binary(Operator::Subtract, digits, Value::number(fixed * scale));
            }
            _ if !follower.is_within(digits, 0, i64::MAX)? => return Ok(None),
            Content::Fixed(fixed) => {
                let found = cut(follower, field, digits, code.word);
                if !follower.is_within(found, fixed, fixed)? {
                    return Ok(None);
                }
            }
            Content::Operand { index, shift } => {
                let piece = cut(follower, field, digits, code.word);
                let piece = follower.binary(Operator::Multiply, piece, Value::number(code.word.scale(shift)));
                operands[index] = follower.binary(Operator::Add, operands[index], piece);
            }
        }
    }
    for (index, operand) in instruction.syntax.operands.iter().enumerate() {
        let is_positive = follower.within(operands[index], i64::MIN, operand.last_positive);
        let negative = follower.binary(Operator::Subtract, operands[index], Value::number(operand.modulus));
        operands[index] = follower.select(is_positive, operands[index], negative);
        let allowed = match operand.kind {
            OperandKind::Table { .. } => shape.operands[index]..=shape.operands[index],
            _ => operand.range.clone(),
        };
        if !follower.is_within(operands[index], *allowed.start(), *allowed.end())? {
            return Ok(None);
        }
        if allowed.start() == allowed.end() {
            operands[index] = Value::number(*allowed.start());
        }
    }
    Ok(Some(operands))
}

fn cut(follower: &mut PathBuilder<'_>, field: &Field, digits: Value, word: Word) -> Value {
    if word.radix == 2 {
        let shifted = follower.binary(Operator::ShiftRight, digits, Value::number(field.shift.into()));
        return follower.binary(Operator::And, shifted, Value::number(word.scale(field.width) - 1));
    }
    let shifted = follower.binary(Operator::Divide, digits, Value::number(word.scale(field.shift)));
    follower.binary(Operator::Remainder, shifted, Value::number(word.scale(field.width)))
}
