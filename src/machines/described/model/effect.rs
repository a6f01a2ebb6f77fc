//! What an instruction does, as a tree whose names have all been resolved.

use super::operator::Operator;
use crate::text::ErrorKind;

/// An effect or a helper. Its first locals are the instruction's operands, or the helper's parameters.
#[derive(Default)]
pub struct Routine {
    pub body: Vec<Statement>,
    pub locals: usize,
    /// It only returns the value of a [plain](Expression::is_plain) expression.
    pub is_plain: bool,
}

pub enum Statement {
    Assign(Target, Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    While(Expression, Vec<Statement>),
    Evaluate(Expression),
    Return(Expression),
    Halt,
    Fault { kind: ErrorKind, message: Message, help: Option<Message> },
    Write(Output, Expression),
    WriteText(Message),
}

pub enum Target {
    Local(usize),
    Register(usize),
    /// One of a register file.
    Member(usize, Expression),
    Cell(usize, Expression),
}

#[derive(Clone)]
pub enum Expression {
    Number(i64),
    Local(usize),
    /// The address of the instruction.
    Here,
    /// The instruction's first cell.
    Word,
    Setting(Setting),
    Register(usize),
    Member(usize, Box<Expression>),
    Cell(usize, Box<Expression>),
    /// A cell as tools see it: no device answers, and outside the memory it is 0.
    Peek(usize, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    Power(Box<[Expression; 2]>),
    /// `condition ? first : second`. Where both are plain, either may be worked out without being chosen.
    Choose {
        parts: Box<[Expression; 3]>,
        are_both_plain: bool,
    },
    Fits(Box<Expression>),
    AsWord(Box<Expression>),
    Call(usize, Vec<Expression>),
    /// The expressions are the least and the greatest number that may be read.
    ReadNumber(Option<Box<[Expression; 2]>>),
    Read(Input),
}

#[derive(Clone, Copy)]
pub enum Setting {
    Ascii,
    Compat,
}

#[derive(Clone, Copy)]
pub enum Input {
    Number { least: i64, most: i64 },
    Character,
    Byte,
    HasEnded,
}

#[derive(Clone, Copy)]
pub enum Output {
    Number,
    Line,
    Character,
    Byte,
}

pub type Message = Vec<Phrase>;

pub enum Phrase {
    Text(String),
    Value { value: Expression, shows_plus: bool, width: usize, is_hex: bool },
}

impl Statement {
    /// Whether it may give a register the value of a local name, or a sum with one.
    pub fn sets_from_local(&self, register: usize) -> bool {
        let is_local = |value: &Expression| matches!(value, Expression::Local(_));
        match self {
            Self::Assign(Target::Register(own), Expression::Binary(_, sides)) => {
                *own == register && sides.iter().any(is_local)
            }
            Self::Assign(Target::Register(own), value) => *own == register && is_local(value),
            Self::If(_, then, otherwise) => then.iter().chain(otherwise).any(|it| it.sets_from_local(register)),
            _ => false,
        }
    }
}

impl Expression {
    /// Whether working it out can neither fail nor change anything.
    pub fn is_plain(&self, helpers: &[Routine]) -> bool {
        match self {
            Self::Number(_) | Self::Local(_) | Self::Here | Self::Word | Self::Setting(_) | Self::Register(_) => true,
            Self::Binary(operator, sides) => !operator.divides() && sides.iter().all(|side| side.is_plain(helpers)),
            Self::Choose { parts, are_both_plain } => *are_both_plain && parts[0].is_plain(helpers),
            Self::Fits(value) => value.is_plain(helpers),
            Self::Call(helper, arguments) => {
                helpers[*helper].is_plain && arguments.iter().all(|argument| argument.is_plain(helpers))
            }
            _ => false,
        }
    }
}
