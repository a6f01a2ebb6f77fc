//! One step: the counter, the fetch's effect, the instruction's, and the record of calls.

use super::domain::{Domain, Stop};
use super::faults;
use super::walk::Walker;
use crate::machines::described::model::{CallStack, Flow, Instruction, Operands, Operator, Undecodable};

/// What the cells at an address hold.
pub struct Fetched<V> {
    pub address: i64,
    pub word: V,
    /// An instruction's position in the description, and its operands.
    pub decoded: Result<(usize, Operands<V>), Undecodable>,
}

impl<D: Domain> Walker<'_, D> {
    #[inline]
    pub fn step(&mut self, fetched: &Fetched<D::Value>) -> Result<(), Stop> {
        let description = self.description;
        self.begin(fetched.address, fetched.word);
        let instruction = fetched.decoded.as_ref().ok().map(|(instruction, _)| &description.instructions[*instruction]);
        let counter = description.layout.counter;
        let following = fetched.address + instruction.map_or(1, |instruction| instruction.encoding.cells as i64);
        let following = description.layout.registers[counter].word.wrap(following);
        let next = self.domain.number(following);
        self.domain.set_register(counter, next);
        if let Some(effect) = &description.fetch.effect {
            self.run(effect, &[])?;
        }
        match (&fetched.decoded, &description.fetch.unknown) {
            (Ok((instruction, operands)), _) => {
                self.execute(&description.instructions[*instruction], operands, following)
            }
            (Err(Undecodable::NoInstruction), Some(effect)) => self.run(effect, &[]).map(drop),
            (&Err(why), _) => Err(self.fail(|walker| {
                faults::undecodable(description, fetched.address, walker.domain.known(fetched.word).unwrap_or(0), why)
            })),
        }
    }

    #[inline]
    fn execute(&mut self, instruction: &Instruction, operands: &[D::Value], following: i64) -> Result<(), Stop> {
        self.run(&instruction.effect, &operands[..instruction.syntax.operands.len()])?;
        match instruction.flow {
            Flow::Plain => Ok(()),
            Flow::Call => self.record_call(following),
            Flow::Return => self.record_return(),
        }
    }

    /// An instruction that may call has not done so unless it jumped.
    fn record_call(&mut self, following: i64) -> Result<(), Stop> {
        let layout = &self.description.layout;
        let calls = layout.calls.as_ref().expect("a machine that calls has a call stack");
        let target = self.domain.register(layout.counter);
        if self.domain.is_within(target, following, following)? {
            return Ok(());
        }
        let depth = self.change_depth(1);
        let top = self.domain.wrap(depth, 0, calls.returns.last());
        let entry = self.domain.wrap(target, 0, CallStack::ENTRY_UNIT - 1);
        let unit = self.domain.number(CallStack::ENTRY_UNIT);
        let high = self.domain.binary(Operator::Multiply, entry, unit);
        let low = self.domain.number((following + CallStack::RETURN_SPAN).rem_euclid(CallStack::ENTRY_UNIT));
        let mark = self.domain.binary(Operator::Add, high, low);
        self.domain.set_cell(&calls.returns, top, mark)?;
        self.domain.note_flow(Flow::Call);
        Ok(())
    }

    /// An instruction that may return has not done so unless it went to where the latest call came from.
    fn record_return(&mut self) -> Result<(), Stop> {
        let layout = &self.description.layout;
        let calls = layout.calls.as_ref().expect("a machine that returns has a call stack");
        let target = self.domain.register(layout.counter);
        if let Some(last) = self.settings.final_return
            && self.domain.is_within(target, last, last)?
        {
            return Err(Stop::Halt);
        }
        let depth = self.domain.register(calls.depth);
        let top = self.domain.wrap(depth, 0, calls.returns.last());
        let mark = self.domain.cell(&calls.returns, top)?;
        let low = self.domain.wrap(mark, 0, CallStack::ENTRY_UNIT - 1);
        let difference = self.domain.binary(Operator::Subtract, low, target);
        if self.domain.is_within(difference, 1, CallStack::RETURN_SPAN)? {
            self.change_depth(-1);
            self.domain.note_flow(Flow::Return);
        }
        Ok(())
    }

    fn change_depth(&mut self, change: i64) -> D::Value {
        let register = self.description.layout.calls.as_ref().expect("only a call stack has a depth").depth;
        let old = self.domain.register(register);
        let change = self.domain.number(change);
        let depth = self.domain.binary(Operator::Add, old, change);
        self.domain.set_register(register, depth);
        depth
    }
}
