//! What a run may use.

use super::{InstructionSet, MachineKind};
use crate::text::{Diagnostic, Error, ErrorKind, did_you_mean, listed, quoted};

/// Structures are named by the letters A to Z.
pub(super) const MAX_INSTANCES: u8 = 26;

const DEFAULT_INSTANCES: u8 = 4;
const DEFAULT_CAPACITY: u32 = 1_000_000;

/// What a run may use. The fields from `stacks` on shape qASM, and other machines ignore them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps. A program that needs exactly this many succeeds.
    pub max_steps: Option<u64>,
    /// The most cells of memory. Without it, each machine has a default.
    pub max_memory: Option<u64>,
    /// The most bytes of output.
    pub max_output: Option<u64>,
    /// Mnemonics or categories that fault when they are reached.
    pub disable: Vec<String>,
    /// Mnemonics or categories to allow, applied after `disable`.
    pub enable: Vec<String>,
    /// The stacks.
    pub stacks: StructureLimits,
    /// The queues.
    pub queues: StructureLimits,
    /// The tapes.
    pub tapes: StructureLimits,
    /// The memory pools.
    pub pools: PoolLimits,
    /// The most nested calls.
    pub call_depth: u32,
}

/// How many stacks, queues or tapes there are, and how much each holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StructureLimits {
    /// How many there are, at most 26.
    pub instances: u8,
    /// The cells in each.
    pub capacity: u32,
}

/// How many memory pools there are, and what each is like.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PoolLimits {
    /// How many there are, at most 26.
    pub instances: u8,
    /// The cells in each, from `MA` to `MZ`.
    pub capacities: [u32; MAX_INSTANCES as usize],
    /// Which of them a program may not write to.
    pub read_only: [bool; MAX_INSTANCES as usize],
}

impl Default for Limits {
    fn default() -> Self {
        let structure = StructureLimits { instances: DEFAULT_INSTANCES, capacity: DEFAULT_CAPACITY };
        Self {
            max_steps: None,
            max_memory: None,
            max_output: None,
            disable: Vec::new(),
            enable: Vec::new(),
            stacks: structure,
            queues: structure,
            tapes: structure,
            pools: PoolLimits {
                instances: DEFAULT_INSTANCES,
                capacities: [DEFAULT_CAPACITY; _],
                read_only: [false; _],
            },
            call_depth: 1000,
        }
    }
}

impl Limits {
    /// The cells that a run may take when `max_memory` is not set and its machine names no smaller size.
    pub const DEFAULT_MAX_MEMORY: u64 = 1 << 26;

    /// Disables mnemonics or categories of the machine `kind`, even ones that `enable` names.
    pub fn forbid<'a>(&mut self, names: impl IntoIterator<Item = &'a str>, kind: &MachineKind) -> Result<(), Error> {
        for name in names {
            let forbidden = rows_named(kind, name)?;
            let enabled = self.enable.iter().map(|name| rows_named(kind, name)).collect::<Result<Vec<_>, _>>()?;
            let still_enabled = enabled.into_iter().flatten().filter(|row| !forbidden.contains(row));
            self.enable = still_enabled.map(|row| kind.instructions[usize::from(row)].mnemonic.to_owned()).collect();
            self.disable.push(name.to_owned());
        }
        Ok(())
    }

    /// Enables the machine's `breakpoint` instruction, as a debugger wants, unless `disable` covers it.
    pub fn enable_breakpoints(&mut self, kind: &MachineKind) {
        let row = rows_named(kind, "breakpoint").unwrap_or_default();
        let covers = |name: &String| rows_named(kind, name).is_ok_and(|rows| rows.iter().any(|it| row.contains(it)));
        if !row.is_empty() && !self.disable.iter().any(covers) {
            self.enable.push("breakpoint".to_owned());
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Diagnostic> {
        let counts = [self.stacks.instances, self.queues.instances, self.tapes.instances, self.pools.instances];
        if counts.iter().any(|&count| count > MAX_INSTANCES) {
            return Err(Diagnostic::error(ErrorKind::BadOption, "there can be at most 26 structures of a kind"));
        }
        if self.tapes.capacity == 0 {
            return Err(Diagnostic::error(
                ErrorKind::BadOption,
                "a tape starts with one cell, so its capacity cannot be 0",
            ));
        }
        Ok(())
    }

    pub(crate) fn disabled_set(&self, kind: &MachineKind) -> Result<InstructionSet, Diagnostic> {
        let mut disabled = InstructionSet::default();
        for &mnemonic in kind.disabled_by_default {
            let row = kind.instructions.iter().rposition(|instruction| instruction.mnemonic == mnemonic);
            disabled.set(row.expect("a machine disables its own mnemonics") as u8, true);
        }
        let enable = self.enable.iter().map(|name| (name, false));
        for (name, member) in self.disable.iter().map(|name| (name, true)).chain(enable) {
            for row in rows_named(kind, name)? {
                disabled.set(row, member);
            }
        }
        Ok(disabled)
    }
}

/// The rows of the instruction table that a mnemonic or a category stands for.
pub(super) fn rows_named(kind: &MachineKind, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let name = kind.aliases.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name)).map_or(name, |(_, meant)| meant);
    let named = kind.instructions.iter().zip(0..).filter(|(instruction, _)| {
        instruction.mnemonic.eq_ignore_ascii_case(name) || instruction.category.eq_ignore_ascii_case(name)
    });
    let rows: Vec<u8> = named.map(|(_, row)| row).collect();
    if !rows.is_empty() {
        return Ok(rows);
    }
    let mut categories: Vec<&str> = kind.instructions.iter().map(|instruction| instruction.category).collect();
    categories.dedup();
    let names = kind.instructions.iter().map(|instruction| instruction.mnemonic).chain(categories.iter().copied());
    let help =
        did_you_mean(name, names).unwrap_or_else(|| format!("the categories are {}", listed(&categories, "and")));
    let message = format!("{} has no machine instruction or category {}", kind.name, quoted(name));
    Err(Diagnostic::error(ErrorKind::BadOption, message).help(help))
}
