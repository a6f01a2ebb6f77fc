//! The state of turing and Simpletron, as tools see it.

use std::ops::Range;

use super::cpu::{ACCUMULATOR, Cpu};
use super::isa::CELLS;
use crate::machine::{Disassembly, Place, Region, RegionKind, State};
use crate::text::Diagnostic;

impl State for Cpu {
    fn address(&self) -> usize {
        self.address
    }

    fn peak_memory(&self) -> u64 {
        self.data.used.iter().filter(|&&used| used).count() as u64
    }

    fn register_names(&self) -> &'static [&'static str] {
        &["ACC", "IC", "IR", "operation", "operand"]
    }

    fn instruction_registers(&self) -> Range<usize> {
        1..5
    }

    fn regions(&self) -> Vec<Region> {
        let memory = Region::new(0, "memory", RegionKind::Code, 0..CELLS as i64, self.peak_memory());
        vec![Region { cursor: Some(self.address as i64), columns: Some(10), ..memory }]
    }

    fn get(&self, place: Place) -> Option<i64> {
        let word = |cell: usize| self.data.image.cells.get(cell).map(|&word| i64::from(word));
        let current = word(self.address).unwrap_or(0);
        match place {
            Place::Register(index) => {
                [self.data.accumulator.into(), self.address as i64, current, current / 100, current % 100]
                    .get(index)
                    .copied()
            }
            Place::Cell { region, index } => word(usize::try_from(index).ok().filter(|_| region == 0)?),
        }
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        self.get(place)?;
        match place {
            ACCUMULATOR => self.data.accumulator = value as i32,
            Place::Cell { index, .. } => self.data.overwrite(index as usize, value as i16),
            Place::Register(_) => return None,
        }
        Some(Ok(()))
    }

    fn disassemble(&self, address: usize) -> Option<Disassembly> {
        self.data.image.disassemble(address)
    }

    fn bytes(&self) -> usize {
        0
    }
}
