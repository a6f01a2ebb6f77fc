//! The registers that an instruction reads and writes.

use crate::machines::qasm::isa::{Opcode, Operand};
use crate::machines::qasm::line_buffer;
use crate::machines::qasm::op::{self, EXPLICIT_REGISTERS, Op, implicit};

/// A bit for each register.
pub(super) type Registers = u64;

pub(super) const ALL: Registers = Registers::MAX;

pub(super) const fn only(register: u8) -> Registers {
    1 << register
}

pub(super) fn has(registers: Registers, register: u8) -> bool {
    registers & only(register) != 0
}

/// The register with the same letter in the other case.
pub(super) fn other_case(register: u8) -> u8 {
    (register + EXPLICIT_REGISTERS) % (2 * EXPLICIT_REGISTERS)
}

fn letters(letters: &[char]) -> Registers {
    letters.iter().fold(0, |set, &letter| set | only(implicit(letter)))
}

pub(super) fn is_comparison(code: Opcode) -> bool {
    (Opcode::Eq as u8..=Opcode::Test as u8).contains(&(code as u8))
}

impl Op {
    fn shapes(&self) -> &'static [Operand] {
        if (self.code as usize) < Opcode::ALL.len() { self.code.operands() } else { &[] }
    }

    /// The register that it names for its result.
    pub(super) fn target(&self) -> Option<u8> {
        (self.shapes().first() == Some(&Operand::Dst)).then_some(self.fields[0])
    }

    /// The registers that it names, and computes from.
    pub(super) fn sources(&self) -> impl Iterator<Item = u8> + Clone {
        use Opcode::*;
        let works_in_place = matches!(self.code, Inc | Dec | Iinc | Idec | Inv | Binv);
        let is_read = move |shape| works_in_place || matches!(shape, Operand::Src | Operand::Left | Operand::Right);
        self.shapes().iter().zip(self.fields).filter(move |&(&shape, _)| is_read(shape)).map(|(_, register)| register)
    }

    /// Whether its target may stay as it was.
    pub(super) fn may_keep_target(&self) -> bool {
        use Opcode::*;
        matches!(self.code, CondRst | CondSet | CondIset | CondFset | CondCpy)
    }

    /// The letters of the registers that it reads without naming them.
    pub(super) fn implicit_sources(&self) -> &'static [char] {
        use Opcode::*;
        match self.code {
            CondJmp | CondCall | CondReturn => &['z'],
            _ if self.may_keep_target() => &['z'],
            IndLoad | IndStore | IndStat => &['i'],
            IndIndLoad | IndIndStore | IndSwap => &['i', 'j'],
            IndCpy => &['s', 'd'],
            _ => &[],
        }
    }

    /// The registers that it sets without naming them.
    pub(super) fn implicit_targets(&self) -> Registers {
        match self.code {
            Opcode::Stat | Opcode::IndStat => letters(&op::STATUS_REGISTERS),
            Opcode::Rstat | Opcode::Wstat => letters(&line_buffer::STATUS_REGISTERS),
            Opcode::Readln => letters(&['f', 'z']),
            Opcode::Writeln => letters(&['z']),
            _ => 0,
        }
    }

    /// Every register that it may read.
    pub(super) fn reads(&self) -> Registers {
        match self.code {
            Opcode::IndCpy => ALL,
            _ => self.sources().fold(letters(self.implicit_sources()), |set, register| set | only(register)),
        }
    }

    /// Every register that it may write.
    pub(super) fn writes(&self) -> Registers {
        match self.code {
            Opcode::IndCpy => ALL,
            _ => self.target().map_or(0, only) | self.implicit_targets(),
        }
    }
}
