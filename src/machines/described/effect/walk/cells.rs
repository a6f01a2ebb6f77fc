//! Loads and stores: the bounds of a memory, and the devices in it.

use super::{Outcome, Walker};
use crate::machines::described::effect::domain::{Domain, Stop};
use crate::machines::described::effect::faults;
use crate::machines::described::model::{Memory, Routine, Word};

impl<D: Domain> Walker<'_, D> {
    pub(super) fn load(&mut self, memory: &Memory, address: D::Value) -> Outcome<D> {
        let address = self.checked(memory, address)?;
        match self.device(memory, address)? {
            Some(device) => self.run_device(memory.devices[device].read.as_ref(), &[], memory.word),
            None => self.domain.cell(memory, address),
        }
    }

    pub(super) fn store(&mut self, memory: &Memory, address: D::Value, value: D::Value) -> Result<(), Stop> {
        let address = self.checked(memory, address)?;
        match self.device(memory, address)? {
            Some(device) => self.run_device(memory.devices[device].write.as_ref(), &[value], memory.word).map(drop),
            None => self.domain.set_cell(memory, address, value),
        }
    }

    pub(super) fn peek(&mut self, memory: &Memory, address: D::Value) -> Outcome<D> {
        let address = if memory.wraps { self.domain.wrap(address, 0, memory.last()) } else { address };
        if self.domain.is_within(address, 0, memory.last())? {
            self.domain.cell(memory, address)
        } else {
            Ok(self.domain.number(0))
        }
    }

    #[inline]
    fn checked(&mut self, memory: &Memory, address: D::Value) -> Outcome<D> {
        if memory.wraps {
            return Ok(self.domain.wrap(address, 0, memory.last()));
        }
        if self.domain.is_within(address, 0, memory.last())? {
            return Ok(address);
        }
        Err(self.fail(|walker| faults::no_such_cell(memory, walker.shown(address))))
    }

    /// The position of the device at an address.
    #[inline]
    fn device(&mut self, memory: &Memory, address: D::Value) -> Result<Option<usize>, Stop> {
        let (Some(first), Some(last)) = (memory.devices.first(), memory.devices.last()) else { return Ok(None) };
        if self.is_in_device || !self.domain.is_within(address, first.address, last.address)? {
            return Ok(None);
        }
        let address = self.domain.known(address).ok_or(Stop::Domain)?;
        Ok(memory.devices.iter().position(|device| device.address == address))
    }

    #[inline(never)]
    fn run_device(&mut self, routine: Option<&Routine>, arguments: &[D::Value], word: Word) -> Outcome<D> {
        let Some(routine) = routine else { return Ok(self.domain.number(0)) };
        self.is_in_device = true;
        let value = self.run(routine, arguments)?;
        self.is_in_device = false;
        Ok(self.domain.wrap(value, word.least, word.most))
    }
}
