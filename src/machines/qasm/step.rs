//! The shapes that qASM's instructions share: how each reaches registers and structures, and tells the observer.

use super::cpu::Data;
use super::op::{Op, STATUS_REGISTERS, implicit};
use super::storage::{Tape, Trouble};
use super::structure::{Kind, Structure, enabled};
use super::{fault, float};
use crate::machine::{Allowance, Cursor, Event, Observer};
use crate::text::Diagnostic;

/// One instruction being executed. Everything here is inlined into the interpreter's loop.
pub(super) struct Step<'a, O> {
    pub op: &'a Op,
    pub data: &'a mut Data,
    pub cursor: &'a mut Cursor,
    pub observer: &'a mut O,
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

impl<O: Observer> Step<'_, O> {
    #[inline(always)]
    pub fn get(&mut self, register: u8) -> u32 {
        self.data.get(register, self.observer)
    }

    #[inline(always)]
    pub fn set(&mut self, register: u8, value: u32) {
        self.data.set(register, value, self.observer);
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
    pub fn index(&mut self, register: char, count: u8) -> Result<u8, Diagnostic> {
        match self.get(implicit(register)) {
            index if index < count.into() => Ok(index as u8),
            index => Err(fault::bad_index(self.op.code, register, index, count)),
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
    pub fn divide(&mut self, operation: impl FnOnce(u32, u32) -> u32) -> Result<(), Diagnostic> {
        match (self.operand(1), self.operand(2)) {
            (dividend, 0) => return Err(fault::division_by_zero(*self.op, dividend)),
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
    pub fn test(&mut self, field: usize, predicate: impl FnOnce(u32) -> bool) -> usize {
        let result = predicate(self.operand(field));
        self.decide(result.into())
    }

    #[inline(always)]
    pub fn compare<T: Into<u32>>(&mut self, relation: impl FnOnce(u32, u32) -> T) -> usize {
        let result = relation(self.operand(1), self.operand(2));
        self.decide(result.into())
    }

    #[inline(always)]
    pub fn float_compare(&mut self, relation: impl FnOnce(f32, f32) -> bool) -> usize {
        self.compare(|x, y| relation(f32::from_bits(x), f32::from_bits(y)))
    }

    /// Stores a result, takes the `condjmp` that is fused to it if there is one, and gives the next address.
    #[inline(always)]
    fn decide(&mut self, result: u32) -> usize {
        self.set_result(result);
        if self.op.value != 0 && self.cursor.fuse(self.observer) && result != 0 {
            return self.op.value as usize - 1;
        }
        self.cursor.address + 1
    }

    #[inline(always)]
    fn blame(&self, structure: Structure) -> impl FnOnce(Trouble) -> Diagnostic + use<O> {
        let code = self.op.code;
        move |trouble| fault::in_structure(trouble, code, structure)
    }

    #[inline(always)]
    pub fn load(&mut self, structure: Structure, address: u32) -> Result<(), Diagnostic> {
        let (index, value) = self.data.structures.read(structure, address).map_err(self.blame(structure))?;
        self.observer.event(Event::Read { place: structure.place(index), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn load_indexed(&mut self, pool: u8) -> Result<(), Diagnostic> {
        let address = self.get(implicit('i'));
        self.load(Kind::Pool.instance(pool), address)
    }

    /// Stores the register that operand number `field` names.
    #[inline(always)]
    pub fn store(&mut self, structure: Structure, address: u32, field: usize) -> Result<(), Diagnostic> {
        let (value, blame) = (self.operand(field), self.blame(structure));
        let (index, cell) = self.data.structures.cell(structure, address).map_err(blame)?;
        let old = std::mem::replace(cell, value);
        self.observer.event(Event::Write { place: structure.place(index), old: old.into(), new: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn store_indexed(&mut self, pool: u8, field: usize) -> Result<(), Diagnostic> {
        let address = self.get(implicit('i'));
        self.store(Kind::Pool.instance(pool), address, field)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<(), Diagnostic> {
        let name = Kind::Stack.instance(self.op.fields[1]);
        let stack = enabled(&mut self.data.structures.stacks, name.instance);
        let (value, index) = stack.and_then(|stack| Ok((stack.pop()?, stack.len))).map_err(self.blame(name))?;
        self.observer.event(Event::Remove { place: name.place(index.into()), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self) -> Result<(), Diagnostic> {
        let (name, value) = (Kind::Stack.instance(self.op.fields[0]), self.operand(1));
        let structures = &mut self.data.structures;
        let index = enabled(&mut structures.stacks, name.instance)
            .and_then(|stack| stack.push(value, &mut structures.allowance).map(|()| stack.len - 1))
            .map_err(self.blame(name))?;
        self.observer.event(Event::Insert { place: name.place(index.into()), value: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn dequeue(&mut self) -> Result<(), Diagnostic> {
        let name = Kind::Queue.instance(self.op.fields[1]);
        let queue = enabled(&mut self.data.structures.queues, name.instance);
        let (index, value) = queue
            .and_then(|queue| Ok((queue.ring.front, queue.ring.pop().ok_or(Trouble::Empty)?)))
            .map_err(self.blame(name))?;
        self.observer.event(Event::Remove { place: name.place(index as i64), value: value.into() });
        self.set_result(value);
        Ok(())
    }

    #[inline(always)]
    pub fn enqueue(&mut self) -> Result<(), Diagnostic> {
        let (name, value) = (Kind::Queue.instance(self.op.fields[0]), self.operand(1));
        let structures = &mut self.data.structures;
        let index = enabled(&mut structures.queues, name.instance)
            .and_then(|queue| queue.enqueue(value, &mut structures.allowance).map(|()| queue.ring.back as i64 - 1))
            .map_err(self.blame(name))?;
        self.observer.event(Event::Insert { place: name.place(index), value: value.into() });
        Ok(())
    }

    #[inline(always)]
    pub fn move_head(
        &mut self,
        movement: impl FnOnce(&mut Tape, &mut Allowance) -> Result<(), Trouble>,
    ) -> Result<(), Diagnostic> {
        let name = Kind::Tape.instance(self.op.fields[0]);
        let structures = &mut self.data.structures;
        let position = enabled(&mut structures.tapes, name.instance)
            .and_then(|tape| movement(tape, &mut structures.allowance).map(|()| tape.position(tape.head)))
            .map_err(self.blame(name))?;
        self.observer.event(Event::Seek { place: name.place(position) });
        Ok(())
    }

    #[inline(always)]
    pub fn swap(&mut self, first: u8, second: u8) -> Result<(), Diagnostic> {
        let kind = self.op.structure(0).kind;
        if first.max(second) >= self.data.structures.count(kind) {
            return Err(self.blame(kind.instance(first.max(second)))(Trouble::Disabled));
        }
        self.data.structures.swap(kind, first, second);
        self.observer.event(Event::Swap { regions: [first, second].map(|instance| kind.instance(instance).region()) });
        Ok(())
    }

    #[inline(always)]
    pub fn stat(&mut self, structure: Structure) {
        let values = self.data.structures.status(structure).values();
        for (register, value) in STATUS_REGISTERS.into_iter().zip(values) {
            self.set(implicit(register), value);
        }
    }
}
