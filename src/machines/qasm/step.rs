//! The shapes that qASM's instructions share: how each reaches registers and structures, and tells the observer.

use super::data::Data;
use super::op::{STATUS_REGISTERS, implicit};
use super::storage::{Growth, StorageError, Tape};
use super::structure::{Kind, Structure, Structures, enabled};
use super::{fault, float};
use crate::machine::{Allowance, Event, Exit, Observer, Step};

/// What a structure may grow with. A step on the fast path has nothing, and gives up instead.
#[inline(always)]
pub(super) fn growth<O: Observer>(allowance: &mut Allowance) -> Growth<'_> {
    (!O::IS_FAST_PATH).then_some(allowance)
}

impl Data {
    #[inline(always)]
    pub fn get(&self, register: u8, observer: &mut impl Observer) -> u32 {
        observer.read_register(&self.registers, register)
    }

    #[inline(always)]
    pub fn set(&mut self, register: u8, value: u32, observer: &mut impl Observer) {
        observer.write_register(&mut self.registers, register, value);
    }
}

impl<O: Observer> Step<'_, '_, Data, O> {
    #[inline(always)]
    pub fn get(&mut self, register: u8) -> u32 {
        self.core.get(register, self.observer)
    }

    #[inline(always)]
    pub fn set(&mut self, register: u8, value: u32) {
        self.core.set(register, value, self.observer);
    }

    #[inline(always)]
    pub fn set_result(&mut self, value: u32) {
        self.set(self.op.fields[0], value);
    }

    #[inline(always)]
    fn operand(&mut self, field: usize) -> u32 {
        self.get(self.op.fields[field])
    }

    /// The value of an implicit register, which must be below `count`.
    #[inline(always)]
    pub fn index(&mut self, register: char, count: u8) -> Result<u8, Exit> {
        match self.get(implicit(register)) {
            index if index < count.into() => Ok(index as u8),
            index => Err(self.observer.fault(|| fault::bad_index(self.op.code, register, index, count))),
        }
    }

    #[inline(always)]
    pub fn update(&mut self, operation: impl FnOnce(u32) -> u32) {
        let value = operation(self.operand(0));
        self.set_result(value);
    }

    #[inline(always)]
    pub fn unary(&mut self, operation: impl FnOnce(u32) -> u32) {
        let value = operation(self.operand(1));
        self.set_result(value);
    }

    #[inline(always)]
    pub fn binary(&mut self, operation: impl FnOnce(u32, u32) -> u32) {
        let value = operation(self.operand(1), self.operand(2));
        self.set_result(value);
    }

    #[inline(always)]
    pub fn divide(&mut self, operation: impl FnOnce(u32, u32) -> u32) -> Result<(), Exit> {
        match (self.operand(1), self.operand(2)) {
            (dividend, 0) => return Err(self.observer.fault(|| fault::division_by_zero(self.op, dividend))),
            (dividend, divisor) => self.set_result(operation(dividend, divisor)),
        }
        Ok(())
    }

    #[inline(always)]
    pub fn float_unary(&mut self, operation: impl FnOnce(f32) -> f32) {
        self.unary(|x| float::bits(operation(f32::from_bits(x))));
    }

    #[inline(always)]
    pub fn float_binary(&mut self, operation: impl FnOnce(f32, f32) -> f32) {
        self.binary(|x, y| float::bits(operation(f32::from_bits(x), f32::from_bits(y))));
    }

    #[inline(always)]
    pub fn test(&mut self, predicate: impl FnOnce(u32) -> bool) {
        self.unary(|x| predicate(x).into());
    }

    #[inline(always)]
    pub fn compare(&mut self, relation: impl FnOnce(u32, u32) -> bool) {
        self.binary(|x, y| relation(x, y).into());
    }

    #[inline(always)]
    pub fn float_compare(&mut self, relation: impl FnOnce(f32, f32) -> bool) {
        self.compare(|x, y| relation(f32::from_bits(x), f32::from_bits(y)));
    }

    #[inline(always)]
    fn or_fault<T>(&self, structure: Structure, result: Result<T, StorageError>) -> Result<T, Exit> {
        result.map_err(|storage_error| {
            self.observer.fault(|| fault::in_structure(storage_error, self.op.code, structure))
        })
    }

    /// Only a pool looks at `address`.
    #[inline(always)]
    pub fn load(&mut self, structure: Structure, address: u32) -> Result<(), Exit> {
        let (index, value) = if structure.kind == Kind::Pool {
            let pool = self.or_fault(structure, self.core.structures.pool(structure.instance, address))?;
            (address.into(), pool.memory.load(address, self.observer)?)
        } else {
            let found = self.core.structures.cell(structure).map(|(index, cell)| (index, *cell));
            self.or_fault(structure, found)?
        };
        self.observer.event(Event::Read { place: structure.place(index), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn load_indexed(&mut self, pool: u8) -> Result<(), Exit> {
        let address = self.get(implicit('i'));
        self.load(Kind::Pool.instance(pool), address)
    }

    /// Stores the register that operand number `field` names.
    #[inline(always)]
    pub fn store(&mut self, structure: Structure, address: u32, field: usize) -> Result<(), Exit> {
        let value = self.operand(field);
        let (index, old) = if structure.kind == Kind::Pool {
            let pool = self.core.structures.pool(structure.instance, address);
            self.or_fault(
                structure,
                pool.and_then(|pool| if pool.read_only { Err(StorageError::ReadOnly) } else { Ok(()) }),
            )?;
            let Structures { pools, allowance, .. } = &mut self.core.structures;
            (
                address.into(),
                pools[usize::from(structure.instance)].memory.store(address, value, allowance, self.observer)?,
            )
        } else {
            let found =
                self.core.structures.cell(structure).map(|(index, cell)| (index, std::mem::replace(cell, value)));
            self.or_fault(structure, found)?
        };
        self.observer.event(Event::Write { place: structure.place(index), old: old.into(), new: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn store_indexed(&mut self, pool: u8, field: usize) -> Result<(), Exit> {
        let address = self.get(implicit('i'));
        self.store(Kind::Pool.instance(pool), address, field)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<(), Exit> {
        let name = Kind::Stack.instance(self.op.fields[1]);
        let stack = enabled(&mut self.core.structures.stacks, name.instance);
        let done = stack.and_then(|stack| Ok((stack.pop()?, stack.len)));
        let (value, index) = self.or_fault(name, done)?;
        self.observer.event(Event::Remove { place: name.place(index.into()), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self) -> Result<(), Exit> {
        let name = Kind::Stack.instance(self.op.fields[0]);
        let value = self.operand(1);
        let structures = &mut self.core.structures;
        let done = enabled(&mut structures.stacks, name.instance)
            .and_then(|stack| stack.push(value, growth::<O>(&mut structures.allowance)).map(|()| stack.len - 1));
        let index = self.or_fault(name, done)?;
        self.observer.event(Event::Insert { place: name.place(index.into()), value: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn dequeue(&mut self) -> Result<(), Exit> {
        let name = Kind::Queue.instance(self.op.fields[1]);
        let queue = enabled(&mut self.core.structures.queues, name.instance);
        let done = queue.and_then(|queue| Ok((queue.ring.front, queue.ring.pop().ok_or(StorageError::Empty)?)));
        let (index, value) = self.or_fault(name, done)?;
        self.observer.event(Event::Remove { place: name.place(index as i64), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn enqueue(&mut self) -> Result<(), Exit> {
        let name = Kind::Queue.instance(self.op.fields[0]);
        let value = self.operand(1);
        let structures = &mut self.core.structures;
        let done = enabled(&mut structures.queues, name.instance).and_then(|queue| {
            queue.enqueue(value, growth::<O>(&mut structures.allowance)).map(|()| queue.ring.back as i64 - 1)
        });
        let index = self.or_fault(name, done)?;
        self.observer.event(Event::Insert { place: name.place(index), value: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn move_head(
        &mut self,
        movement: impl FnOnce(&mut Tape, Growth<'_>) -> Result<(), StorageError>,
    ) -> Result<(), Exit> {
        let name = Kind::Tape.instance(self.op.fields[0]);
        let structures = &mut self.core.structures;
        let done = enabled(&mut structures.tapes, name.instance)
            .and_then(|tape| movement(tape, growth::<O>(&mut structures.allowance)).map(|()| tape.position(tape.head)));
        let position = self.or_fault(name, done)?;
        self.observer.event(Event::Seek { place: name.place(position) });
        Ok(())
    }

    #[inline(always)]
    pub fn swap(&mut self, first: u8, second: u8) -> Result<(), Exit> {
        let kind = self.op.structure(0).kind;
        if first.max(second) >= self.core.structures.count(kind) {
            return self.or_fault(kind.instance(first.max(second)), Err(StorageError::Disabled));
        }
        self.core.structures.swap(kind, first, second);
        self.observer.event(Event::Swap { regions: [first, second].map(|instance| kind.instance(instance).region()) });
        Ok(())
    }

    #[inline(always)]
    pub fn stat(&mut self, structure: Structure) {
        let values = self.core.structures.status(structure).values();
        for (register, value) in STATUS_REGISTERS.into_iter().zip(values) {
            self.set(implicit(register), value);
        }
    }
}
