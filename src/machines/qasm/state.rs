//! qASM's state, as tools see it.

use std::ops::{Range, RangeInclusive};

use super::cpu::Cpu;
use super::fault;
use super::line_buffer::LineBuffer;
use super::op::{EXPLICIT_REGISTERS, REGISTER_NAMES};
use super::structure::{Kind, Structure, Structures};
use crate::machine::{Listing, Place, Region, RegionKind, State};
use crate::text::{Diagnostic, ErrorKind, did_you_mean, quoted};

/// What a word may be set to.
const SIGNED_OR_UNSIGNED: RangeInclusive<i64> = i32::MIN as i64..=u32::MAX as i64;

const BUFFER_NAMES: [&str; 2] = ["input", "output"];

impl Cpu {
    /// Their region ids follow those of the structures.
    fn buffers(&self) -> [&LineBuffer; 2] {
        [&self.data.input, &self.data.output]
    }

    fn region(&self, structure: Structure) -> Region {
        let all = &self.data.structures;
        let instance = usize::from(structure.instance);
        let region = |kind, cells, peak| Region::new(structure.region(), structure.to_string(), kind, cells, peak);
        match structure.kind {
            Kind::Stack => {
                let stack = &all.stacks[instance];
                region(RegionKind::Stack, 0..stack.len.into(), stack.peak.into())
            }
            Kind::Queue => {
                region(RegionKind::Queue, all.queues[instance].ring.indices(), all.queues[instance].peak.into())
            }
            Kind::Tape => {
                let tape = &all.tapes[instance];
                let cells = tape.position(tape.leftmost)..tape.position(tape.rightmost) + 1;
                let grown = region(RegionKind::Tape, cells, u64::from(tape.len()) - 1);
                Region { cursor: Some(tape.position(tape.head)), ..grown }
            }
            Kind::Pool => {
                let pool = &all.pools[instance];
                region(RegionKind::Memory, 0..pool.memory.end().min(pool.capacity.into()), pool.memory.peak())
            }
        }
    }

    fn cell(&self, structure: Structure, index: i64) -> Option<u32> {
        let all = &self.data.structures;
        let instance = usize::from(structure.instance);
        match structure.kind {
            Kind::Stack => all.stacks.get(instance)?.values().get(usize::try_from(index).ok()?).copied(),
            Kind::Queue => all.queues.get(instance)?.ring.get(index),
            Kind::Tape => {
                let tape = all.tapes.get(instance)?;
                Some(tape.cells[tape.index(index)?])
            }
            Kind::Pool => {
                let pool = all.pools.get(instance)?;
                let address = u32::try_from(index).ok()?;
                (address < pool.capacity).then(|| pool.memory.get(address))
            }
        }
    }
}

impl State for Cpu {
    fn address(&self) -> usize {
        self.address
    }

    fn call_sites(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        Box::new(self.data.calls.values().iter().rev().map(|&after| after as usize - 1))
    }

    fn peak_memory(&self) -> u64 {
        self.data.structures.allowance.used
    }

    fn register_names(&self) -> &'static [&'static str] {
        &REGISTER_NAMES
    }

    fn regions(&self) -> Vec<Region> {
        let instances = |kind| (0..self.data.structures.count(kind)).map(move |instance| Structure { kind, instance });
        let buffers =
            self.buffers().into_iter().zip(BUFFER_NAMES).zip(Structure::REGIONS..).map(|((buffer, name), id)| {
                let region = Region::new(id, name, RegionKind::Text, 0..buffer.text.len() as i64, 0);
                Region { cursor: Some(buffer.position as i64), ..region }
            });
        Kind::ALL.into_iter().flat_map(instances).map(|structure| self.region(structure)).chain(buffers).collect()
    }

    fn arguments(&self) -> Vec<(String, i64)> {
        let explicit = REGISTER_NAMES.iter().zip(self.data.registers).take(EXPLICIT_REGISTERS.into());
        explicit.map(|(&name, value)| (name.to_owned(), value.into())).collect()
    }

    fn occupied(&self, region: &Region) -> Vec<Range<i64>> {
        match Structure::from_region(region.id) {
            Some(Structure { kind: Kind::Pool, instance }) => {
                self.data.structures.pools[usize::from(instance)].memory.occupied().collect()
            }
            _ => vec![region.cells.clone()],
        }
    }

    fn row(&self, region: usize, first: i64) -> &[u32] {
        let pool = pool_number(region).and_then(|number| self.data.structures.pools.get(number));
        pool.zip(usize::try_from(first).ok()).map_or(&[], |(pool, first)| {
            let row = pool.memory.row(first);
            &row[..row.len().min((pool.capacity as usize).saturating_sub(first))]
        })
    }

    fn set_row(&mut self, region: usize, first: i64, values: &[i64]) -> bool {
        let Structures { pools, allowance, .. } = &mut self.data.structures;
        let Some(pool) = pool_number(region).and_then(|number| pools.get_mut(number)) else { return false };
        let last = first + values.len() as i64 - 1;
        let all_fit = values.iter().fold(true, |all, value| all & SIGNED_OR_UNSIGNED.contains(value));
        if !all_fit || !(0..=last).contains(&first) || last >= pool.capacity.into() {
            return false;
        }
        let Some(cells) = pool.memory.row_mut(first as u32, last as u32, allowance) else { return false };
        cells.iter_mut().zip(values).for_each(|(cell, &value)| *cell = value as u32);
        true
    }

    fn get(&self, place: Place) -> Option<i64> {
        match place {
            Place::Register(index) => self.data.registers[..REGISTER_NAMES.len()].get(index).map(|&value| value.into()),
            Place::Cell { region, index } => match Structure::from_region(region) {
                Some(structure) => self.cell(structure, index).map(i64::from),
                None => {
                    let text = self.buffers().get(region - Structure::REGIONS)?.text.as_bytes();
                    text.get(usize::try_from(index).ok()?).map(|&code| code.into())
                }
            },
        }
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        match place {
            Place::Register(index) => {
                *self.data.registers[..REGISTER_NAMES.len()].get_mut(index)? = value as u32;
                Some(Ok(()))
            }
            Place::Cell { region, index } => {
                let structure = Structure::from_region(region)?;
                let done = self.data.structures.set(structure, index, value as u32)?;
                Some(done.map_err(|storage_error| fault::in_preloading(storage_error, structure)))
            }
        }
    }

    fn enter(&mut self, name: &str, listing: &Listing) -> Option<Result<(), Diagnostic>> {
        // The first entry is the main program, which cannot be called.
        let functions = listing.functions.get(1..).unwrap_or_default();
        let Some(function) = functions.iter().find(|function| function.name == name) else {
            let help = did_you_mean(name, functions.iter().map(|function| function.name.as_str()));
            let error = Diagnostic::error(ErrorKind::UndefinedName, format!("there is no function {}", quoted(name)));
            return Some(Err(error.help(help.unwrap_or("a function starts with a `function` line".to_owned()))));
        };
        self.address = function.address;
        self.data.began_in_function = true;
        Some(Ok(()))
    }

    fn has_returned(&self) -> bool {
        self.data.has_returned
    }

    fn remark(&self) -> Option<String> {
        let text = &self.data.output.text;
        (!text.is_empty()).then(|| format!("{} was never printed: `writeln` prints the output buffer", quoted(text)))
    }

    fn bytes(&self) -> usize {
        let all = &self.data.structures;
        let stacks = all.stacks.iter().chain([&self.data.calls]).map(|stack| stack.cells.len());
        let cells = stacks
            .chain(all.queues.iter().map(|it| it.ring.cells.len()))
            .chain(all.tapes.iter().map(|it| it.cells.len()));
        let buffers: usize = self.buffers().iter().map(|buffer| buffer.text.len()).sum();
        4 * cells.sum::<usize>() + all.pools.iter().map(|pool| pool.memory.bytes()).sum::<usize>() + buffers
    }
}

fn pool_number(region: usize) -> Option<usize> {
    Structure::from_region(region).filter(|it| it.kind == Kind::Pool).map(|pool| pool.instance.into())
}
