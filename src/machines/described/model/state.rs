//! A machine's registers and memories. At run time they are all slots of one array, the registers first.

use super::effect::Routine;
use super::word::Word;

pub struct Layout {
    pub word: Word,
    /// What a fault from an overflow advises.
    pub overflow_help: Option<String>,
    /// A register's position is its slot. The hidden ones come last.
    pub registers: Vec<Register>,
    pub files: Vec<RegisterFile>,
    /// The register that holds the address of the next instruction.
    pub counter: usize,
    pub memories: Vec<Memory>,
    /// The memory that instructions are fetched from.
    pub code: usize,
    pub calls: Option<CallStack>,
}

pub struct Register {
    pub name: String,
    pub word: Word,
    pub initial: i64,
    pub is_hidden: bool,
    /// It describes the fetch, and so changes at every step.
    pub follows_fetch: bool,
    /// It stores nothing, and shows this value to tools.
    pub shows: Option<Routine>,
    /// The register that is told whether each value given to this one fitted.
    pub overflow_flag: Option<usize>,
}

/// Registers that an instruction chooses among by number.
pub struct RegisterFile {
    pub name: String,
    pub first: usize,
    pub count: usize,
}

pub struct Memory {
    pub name: String,
    /// The slot of cell 0.
    pub base: usize,
    pub cells: usize,
    pub word: Word,
    /// The digits that an address takes in an instruction.
    pub address_width: u32,
    pub initial: i64,
    pub is_read_only: bool,
    /// An address outside the memory comes round again.
    pub wraps: bool,
    pub counts: Counts,
    /// What a fault from an address outside it advises.
    pub outside_help: Option<String>,
    /// In order of address.
    pub devices: Vec<Device>,
}

/// What makes a cell count as used.
#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub loaded: bool,
    pub loaded_unless_zero: bool,
    pub set: bool,
    pub written: bool,
}

/// An address at which loads and stores run effects instead.
pub struct Device {
    pub address: i64,
    pub read: Option<Routine>,
    pub write: Option<Routine>,
}

/// The calls in progress, which the tools follow and programs cannot reach.
pub struct CallStack {
    /// The register that counts them.
    pub depth: usize,
    /// A mark for each, by depth. It wraps, and so forgets the outermost calls of a very deep recursion.
    ///
    /// Below [`CallStack::ENTRY_UNIT`], a mark is the first address after the call that is too far to return to.
    /// So the 0 of an empty place fits no return. Above that, it is the address that was called.
    pub returns: Memory,
}

impl CallStack {
    pub const ENTRY_UNIT: i64 = 1 << 30;
    /// A return may go to this many addresses after its call, since it may skip arguments or an instruction there.
    pub const RETURN_SPAN: i64 = 5;
}

impl Layout {
    pub fn slots(&self) -> usize {
        let last = self.calls.as_ref().map(|calls| &calls.returns).or(self.memories.last());
        last.map_or(self.registers.len(), |memory| memory.base + memory.cells)
    }

    pub fn visible_registers(&self) -> &[Register] {
        &self.registers[..self.registers.partition_point(|register| !register.is_hidden)]
    }

    pub fn register(&self, name: &str) -> Option<usize> {
        self.registers.iter().position(|register| register.name == name)
    }

    pub fn file(&self, name: &str) -> Option<usize> {
        self.files.iter().position(|file| file.name == name)
    }

    pub fn memory(&self, name: &str) -> Option<usize> {
        self.memories.iter().position(|memory| memory.name == name)
    }

    /// The position and the cell of the memory that has a slot.
    pub fn cell_of(&self, slot: usize) -> Option<(usize, usize)> {
        let memory =
            self.memories.iter().position(|memory| (memory.base..memory.base + memory.cells).contains(&slot))?;
        Some((memory, slot - self.memories[memory].base))
    }
}

impl Memory {
    pub fn last(&self) -> i64 {
        self.cells as i64 - 1
    }

    pub fn is_device(&self, address: i64) -> bool {
        self.devices.iter().any(|device| device.address == address)
    }
}
