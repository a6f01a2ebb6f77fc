//! Instruction tables: what every machine declares once, and everything else reads.

use crate::text::{Diagnostic, ErrorKind, Span, counted, meant_mnemonic, name_look_alike, quoted};

/// One row of a machine's instruction table.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// Its name, in the letter case that the machine's description uses.
    pub mnemonic: &'static str,
    /// What its operands stand for, in order.
    pub operands: &'static [&'static str],
    /// The group that it can be disabled with.
    pub category: &'static str,
    /// What it does, in one line.
    pub help: &'static str,
    /// How it is written, where that is more than its mnemonic and operands with spaces between.
    pub(crate) written: Option<&'static str>,
}

impl Instruction {
    /// How it is written, as in `add dst left right`.
    pub fn syntax(&self) -> String {
        self.written.map_or_else(|| [&[self.mnemonic], self.operands].concat().join(" "), str::to_owned)
    }

    /// The error for a line whose `operands` are the wrong number.
    pub(crate) fn wrong_operand_count(&self, mnemonic: Span<'_>, operands: &[Span<'_>]) -> Diagnostic {
        let at = mnemonic.through_last(operands);
        let given = operands.len();
        let wanted = match self.operands.len() {
            0 => "no operands".to_owned(),
            count => counted(count as u64, "operand"),
        };
        at.error(ErrorKind::BadOperand, format!("`{}` takes {wanted}, but has {given} here", self.mnemonic))
            .help(format!("the form is `{}`", self.syntax()))
    }

    /// The error for a `word` that is none of the `mnemonics` of a machine.
    pub(crate) fn unknown<'a>(
        word: Span<'_>,
        mnemonics: impl Iterator<Item = &'a str> + Clone,
        machine: &str,
    ) -> Diagnostic {
        let unknown = format!("unknown instruction {}", quoted(word.text));
        match meant_mnemonic(word.text, mnemonics) {
            Some(meant) => word
                .error(ErrorKind::UnknownInstruction, format!("{unknown}: did you mean `{meant}`?"))
                .help_if(name_look_alike(word.text)),
            None => word
                .error(ErrorKind::UnknownInstruction, unknown)
                .help(format!("`cogbox machines {machine}` lists the instructions")),
        }
    }

    /// The position in `table` of the instruction called `mnemonic`, in any letter case.
    pub(crate) fn position(table: &[Self], mnemonic: &str) -> Option<usize> {
        table.iter().position(|instruction| instruction.mnemonic.eq_ignore_ascii_case(mnemonic))
    }
}

/// A set of rows of one instruction table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct InstructionSet([u64; 4]);

impl InstructionSet {
    pub fn contains(&self, row: u8) -> bool {
        self.0[usize::from(row / 64)] >> (row % 64) & 1 == 1
    }

    pub fn set(&mut self, row: u8, member: bool) {
        let word = &mut self.0[usize::from(row / 64)];
        *word = *word & !(1 << (row % 64)) | u64::from(member) << (row % 64);
    }
}

/// The fault of reaching an instruction that the limits forbid.
#[cold]
pub(crate) fn disabled_instruction(instruction: &Instruction) -> Diagnostic {
    disabled_mnemonic(instruction.mnemonic)
}

#[cold]
pub(crate) fn disabled_mnemonic(mnemonic: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::DisabledInstruction, format!("`{mnemonic}` is disabled by the limits"))
        .help("do the job with other instructions")
}

/// Declares a machine's instructions. It gives an enum whose values number the rows, and the rows.
///
/// The type of the operands needs a `const fn name(self) -> &'static str`. Variants after `internal`
/// are for the machine's own use, and have no row.
macro_rules! instruction_table {
    (
        $(#[$attribute:meta])*
        enum $opcode:ident($operand_type:ident) {
            $($category:literal { $($name:ident $mnemonic:literal [$($operand:ident)*] $help:literal,)* })*
            $(internal { $($(#[$internal_attribute:meta])* $internal:ident,)* })?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(super) enum $opcode {
            $($($name,)*)*
            $($($(#[$internal_attribute])* $internal,)*)?
        }

        #[allow(dead_code, reason = "no machine needs every view of its table")]
        impl $opcode {
            pub const ALL: &[Self] = &[$($(Self::$name,)*)*];

            /// With the internal ones, so that `EVERY[code as usize]` is `code`.
            pub const EVERY: &[Self] = &[$($(Self::$name,)*)* $($(Self::$internal,)*)?];

            pub const TABLE: &[$crate::machine::Instruction] = &[$($($crate::machine::Instruction {
                mnemonic: $mnemonic,
                operands: &[$($operand_type::$operand.name()),*],
                category: $category,
                help: $help,
                written: None,
            },)*)*];

            const OPERANDS: &[&[$operand_type]] = &[$($(&[$($operand_type::$operand),*],)*)*];

            pub fn named(mnemonic: &str) -> Option<Self> {
                $crate::machine::Instruction::position(Self::TABLE, mnemonic).map(|row| Self::ALL[row])
            }

            pub fn row(self) -> &'static $crate::machine::Instruction {
                &Self::TABLE[self as usize]
            }

            pub fn mnemonic(self) -> &'static str {
                self.row().mnemonic
            }

            pub fn operands(self) -> &'static [$operand_type] {
                Self::OPERANDS[self as usize]
            }
        }
    };
}
pub(crate) use instruction_table;
