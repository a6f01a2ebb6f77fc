//! A description once it has been read and checked. Everything else in this folder works from it.

mod effect;
mod encoding;
mod language;
mod operator;
mod pattern;
mod state;
mod word;

use std::sync::OnceLock;

pub use self::effect::{Expression, Input, Message, Output, Phrase, Routine, Setting, Statement, Target};
pub use self::encoding::{Content, Encoding, Field};
pub use self::language::{
    Alias, Assembly, Characters, Directive, DirectiveKind, Form, Hint, ImageForm, ImageKind, LabelStyle, Language,
    Meaning, NameRule, NumberStyle, Passed, Radix, Warning,
};
pub use self::operator::Operator;
pub use self::pattern::{MAX_OPERANDS, Operand, OperandKind, Part, Pattern, Piece, Spellings};
pub use self::state::{CallStack, Counts, Device, Layout, Memory, Register, RegisterFile};
pub use self::word::{Overflow, Word, wrap};
use crate::machine::ParentFile;
use crate::text::ErrorKind;

/// The values of an instruction's operands, in the order of its syntax.
pub type Operands<V = i64> = [V; MAX_OPERANDS];

pub struct Description {
    pub name: String,
    pub title: String,
    pub summary: String,
    pub extension: String,
    /// The file, without what it extends.
    pub text: String,
    pub parent_files: Vec<ParentFile>,
    pub layout: Layout,
    pub helpers: Vec<Routine>,
    pub fetch: Fetch,
    pub instructions: Vec<Instruction>,
    pub language: Language,
    /// Whether any effect asks about `--ascii`.
    pub uses_ascii: bool,
    /// Whether any effect reads single bytes, which a terminal should then give without waiting for Enter.
    pub reads_keys: bool,
    pub screen: Option<Screen>,
    pub keyboard: Option<Keyboard>,
    pub examples: Vec<Example>,
    pub register_names: OnceLock<Vec<&'static str>>,
}

/// What happens around every instruction.
#[derive(Default)]
pub struct Fetch {
    pub effect: Option<Routine>,
    /// Runs in place of the fault when a word is no instruction.
    pub unknown: Option<Routine>,
    /// The code ends after the program's last cell, rather than the memory's.
    pub ends_with_program: bool,
    pub halts_at_end: bool,
    pub faults_on_unused_cell: bool,
    /// How a program should end, for the warning that it runs off its end.
    pub end_help: Option<String>,
}

pub struct Instruction {
    pub name: String,
    pub syntax: Pattern,
    pub encoding: Encoding,
    pub effect: Routine,
    pub flow: Flow,
    pub category: String,
    pub help: String,
    /// Its row in the machine's instruction table, by which it is counted and disabled.
    pub row: Option<u8>,
}

impl Instruction {
    /// Whether its effect plainly sets the `counter` from an operand, so that the operand is a place to go to.
    pub fn jumps_directly(&self, counter: usize) -> bool {
        self.effect.body.iter().any(|statement| statement.sets_from_local(counter))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Plain,
    Call,
    Return,
}

/// Pixels packed into the cells of a memory, a bit each, row by row.
pub struct Screen {
    pub memory: usize,
    pub address: usize,
    pub width: usize,
    pub height: usize,
    pub lowest_bit_is_left: bool,
}

/// A cell that holds the code of the key that is down.
pub struct Keyboard {
    pub memory: usize,
    pub address: usize,
    pub capitals: bool,
    pub codes: Vec<(String, i64)>,
}

pub struct Example {
    pub file_name: String,
    pub source: String,
}

/// A word that starts an instruction, taken apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Decoded {
    /// A position in [`Description::instructions`].
    pub instruction: usize,
    pub operands: Operands,
}

/// Why a word cannot be executed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Undecodable {
    NoInstruction,
    /// The operand at this position holds a value that it may not.
    BadOperand {
        instruction: usize,
        operand: usize,
        value: i64,
    },
}

impl Description {
    pub fn code(&self) -> &Memory {
        &self.layout.memories[self.layout.code]
    }

    /// The names of the registers that tools see.
    pub fn register_names(&'static self) -> &'static [&'static str] {
        let names = self.layout.visible_registers().iter().map(|register| register.name.as_str());
        self.register_names.get_or_init(|| names.collect())
    }

    /// The instruction whose cells `cell` gives, by their distance from the first.
    #[inline]
    pub fn decode(&self, cell: impl Fn(usize) -> Option<i64>) -> Result<Decoded, Undecodable> {
        let word = self.code().word;
        let first = word.digits_of(cell(0).ok_or(Undecodable::NoInstruction)?);
        for (position, instruction) in self.instructions.iter().enumerate() {
            if !instruction.encoding.first_cell.contains(&first) {
                continue;
            }
            let Some(mut operands) = instruction.encoding.take_apart(word, &cell) else { continue };
            for (index, operand) in instruction.syntax.operands.iter().enumerate() {
                let value = operand.value_of_digits(operands[index]);
                if !self.language.allows(operand, value) {
                    return Err(Undecodable::BadOperand { instruction: position, operand: index, value });
                }
                operands[index] = value;
            }
            return Ok(Decoded { instruction: position, operands });
        }
        Err(Undecodable::NoInstruction)
    }

    /// An address as this machine's users write it.
    pub fn address_text(&self, memory: usize, address: i64) -> String {
        let width = self.layout.memories[memory].address_width as usize;
        match &self.language.hex_prefix {
            Some(prefix) if address >= 0 => format!("{prefix}{address:00$X}", width.div_ceil(4)),
            None if self.layout.memories[memory].word.radix == 10 => format!("{address:0width$}"),
            _ => address.to_string(),
        }
    }

    /// A cell of the code as listings write it.
    pub fn word_text(&self, value: i64) -> String {
        let word = self.code().word;
        let width = word.width as usize;
        let digits = word.digits_of(value);
        match (&self.language.hex_prefix, word.radix) {
            (_, 10) if self.language.assembly.is_words => format!("{value:+00$}", width + 1),
            (_, 10) => format!("{value:00$}", width + usize::from(value < 0)),
            (Some(prefix), _) => format!("{prefix}{digits:00$X}", width.div_ceil(4)),
            (None, _) => format!("{digits:0width$b}"),
        }
    }
}

/// The kinds of fault that an effect may name.
pub const FAULT_KINDS: [ErrorKind; 13] = [
    ErrorKind::DivisionByZero,
    ErrorKind::Overflow,
    ErrorKind::EmptyStructure,
    ErrorKind::FullStructure,
    ErrorKind::ReadOnly,
    ErrorKind::BadAddress,
    ErrorKind::BadInstruction,
    ErrorKind::CallDepth,
    ErrorKind::NoCaller,
    ErrorKind::EndOfInput,
    ErrorKind::BadInput,
    ErrorKind::BadOutput,
    ErrorKind::Terminated,
];
