//! The QC-32's state, as tools see it.

use std::ops::Range;

use super::cpu::{Cpu, MEMORY};
use super::isa::{self, REGISTER_NAMES};
use crate::machine::{Disassembly, Place, Region, RegionKind, State};
use crate::text::Diagnostic;

const PROGRAM: usize = 1;

impl State for Cpu {
    fn address(&self) -> usize {
        self.address
    }

    fn peak_memory(&self) -> u64 {
        self.data.memory.peak().min(self.data.memory_words)
    }

    fn register_names(&self) -> &'static [&'static str] {
        &REGISTER_NAMES
    }

    fn register_aliases(&self) -> &'static [(&'static str, usize)] {
        &[("sp", 0), ("bp", 1)]
    }

    fn regions(&self) -> Vec<Region> {
        let end = (self.data.memory.end() as u64).min(self.data.memory_words) as i64;
        let program = Region::new(PROGRAM, "program", RegionKind::Code, 0..self.code.words.len() as i64, 0);
        vec![
            Region::new(MEMORY, "memory", RegionKind::Memory, 0..end, self.peak_memory()),
            Region { cursor: Some(self.address as i64), ..program },
        ]
    }

    fn occupied(&self, region: &Region) -> Vec<Range<i64>> {
        if region.id == MEMORY { self.data.memory.occupied().collect() } else { vec![region.cells.clone()] }
    }

    fn get(&self, place: Place) -> Option<i64> {
        let word = match place {
            Place::Register(index) => self.data.registers[..REGISTER_NAMES.len()].get(index).copied(),
            Place::Cell { region: MEMORY, index } => {
                let address = u32::try_from(index).ok().filter(|&address| u64::from(address) < self.data.memory_words);
                address.map(|address| self.data.memory.get(address))
            }
            Place::Cell { region: PROGRAM, index } => self.code.words.get(usize::try_from(index).ok()?).copied(),
            Place::Cell { .. } => None,
        };
        word.map(i64::from)
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        self.get(place)?;
        let cell = match place {
            Place::Register(index) => Ok(&mut self.data.registers[index]),
            Place::Cell { region: MEMORY, index } => self.data.memory.cell(index as u32, &mut self.data.allowance),
            Place::Cell { .. } => return None,
        };
        Some(cell.map(|cell| *cell = value as u32))
    }

    fn disassemble(&self, address: usize) -> Option<Disassembly> {
        self.code.words.get(address).map(|&word| isa::disassemble(address, word))
    }

    fn bytes(&self) -> usize {
        self.data.memory.bytes()
    }
}
