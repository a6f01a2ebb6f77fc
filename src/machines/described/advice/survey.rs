//! What one instruction can do, found by walking its effect without knowing the data.

use crate::machines::described::effect::Fetched;
use crate::machines::described::effect::{Domain, Rules, Stop, Store, Walker, explore};
use crate::machines::described::model::{Flow, Input, Memory, Operator, wrap};

const MAX_PATHS: usize = 48;
/// A path with more decisions than this is in a loop, and tells nothing new.
const MAX_DECISIONS: usize = 8;

/// All that an instruction does on the paths on which it does not fault.
#[derive(Clone, Default)]
pub struct Survey {
    /// The address after it, and whether it may simply go on there.
    pub following: i64,
    pub goes_on: bool,
    /// Fixed addresses that it may jump to, or call.
    pub jumps: Vec<i64>,
    pub calls: Vec<i64>,
    /// Where else it may take its next address from.
    pub computed_jumps: Vec<Value>,
    pub may_halt: bool,
    pub flow: Option<Flow>,
    /// The slots of the fixed cells that it reads.
    pub reads: Vec<usize>,
    /// The slots of the registers and the fixed cells that it writes, with what.
    pub writes: Vec<(usize, Value)>,
    /// The first slots of the memories that it reaches at computed addresses, with those addresses.
    pub computed_accesses: Vec<(usize, Value)>,
    pub writes_anywhere: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Known(i64),
    /// What this slot held before the step.
    CopyOf(usize),
    Unknown,
}

impl Survey {
    /// `is_filled` tells whether the program fills the cell in a slot.
    pub fn of(rules: &Rules<'_>, store: &Store, fetched: &Fetched<i64>, is_filled: &dyn Fn(usize) -> bool) -> Self {
        let description = rules.description;
        let instruction = fetched.decoded.ok().map(|(instruction, _)| &description.instructions[instruction]);
        let flow = instruction.map(|instruction| instruction.flow);
        let following = fetched.address + instruction.map_or(1, |instruction| instruction.encoding.cells as i64);
        let decoded = fetched.decoded.map(|(instruction, operands)| (instruction, operands.map(Value::Known)));
        let fetched = Fetched { address: fetched.address, word: Value::Known(fetched.word), decoded };
        let mut survey = Self { following, flow, ..Self::default() };
        explore(MAX_PATHS, |given| {
            // A call through a table of routines that the program has not filled in finds that table empty.
            let fixed_cell = |slot: usize| (flow == Some(Flow::Call) && !is_filled(slot)).then(|| store.slots[slot]);
            let surveyor = Surveyor { given, decisions: Vec::new(), fixed_cell: &fixed_cell, path: Self::default() };
            let mut walker = Walker::new(description, rules.settings, surveyor);
            let stop = walker.step(&fetched).err();
            let Surveyor { decisions, path, .. } = walker.domain;
            if matches!(stop, None | Some(Stop::Halt)) {
                survey.add(path, stop.is_some(), description.layout.counter);
            }
            decisions
        });
        survey
    }

    /// Whether it is known to do anything but fault.
    pub fn completes(&self) -> bool {
        self.goes_on
            || self.may_halt
            || !self.jumps.is_empty()
            || !self.calls.is_empty()
            || !self.computed_jumps.is_empty()
    }

    /// Whether it may go on, and may also jump.
    pub fn is_conditional(&self) -> bool {
        self.goes_on && !(self.jumps.is_empty() && self.computed_jumps.is_empty())
    }

    pub fn writes_to(&self, slot: usize) -> Option<Value> {
        self.writes.iter().rfind(|(written, _)| *written == slot).map(|&(_, value)| value)
    }

    fn add(&mut self, path: Self, halts: bool, counter: usize) {
        match path.writes_to(counter).unwrap_or(Value::Unknown) {
            _ if halts => self.may_halt = true,
            Value::Known(next) if next == self.following => self.goes_on = true,
            Value::Known(next) if self.flow == Some(Flow::Call) => add_new(&mut self.calls, [next]),
            Value::Known(next) => add_new(&mut self.jumps, [next]),
            computed => add_new(&mut self.computed_jumps, [computed]),
        }
        add_new(&mut self.reads, path.reads);
        add_new(&mut self.writes, path.writes.into_iter().filter(|(slot, _)| *slot != counter));
        add_new(&mut self.computed_accesses, path.computed_accesses);
        self.writes_anywhere |= path.writes_anywhere;
    }
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !list.contains(&item) {
            list.push(item);
        }
    }
}

struct Surveyor<'a> {
    given: &'a [bool],
    decisions: Vec<bool>,
    fixed_cell: &'a dyn Fn(usize) -> Option<i64>,
    path: Survey,
}

impl Domain for Surveyor<'_> {
    type Value = Value;

    fn number(&mut self, number: i64) -> Value {
        Value::Known(number)
    }

    fn known(&self, value: Value) -> Option<i64> {
        if let Value::Known(number) = value { Some(number) } else { None }
    }

    fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        match (operator, left, right) {
            (_, Value::Known(left), Value::Known(right)) => Value::Known(operator.apply(left, right)),
            (Operator::And, Value::Known(0), _) | (Operator::And, _, Value::Known(0)) => Value::Known(0),
            _ => Value::Unknown,
        }
    }

    fn within(&mut self, value: Value, least: i64, most: i64) -> Value {
        self.known(value).map_or(Value::Unknown, |number| Value::Known((least..=most).contains(&number).into()))
    }

    fn wrap(&mut self, value: Value, least: i64, most: i64) -> Value {
        self.known(value).map_or(value, |number| Value::Known(wrap(number, least, most)))
    }

    fn select(&mut self, _: Value, first: Value, second: Value) -> Value {
        if first == second { first } else { Value::Unknown }
    }

    fn decide(&mut self, condition: Value) -> Result<bool, Stop> {
        if let Value::Known(number) = condition {
            return Ok(number != 0);
        }
        if self.decisions.len() == MAX_DECISIONS {
            return Err(Stop::Domain);
        }
        let holds = self.given.get(self.decisions.len()).copied().unwrap_or(true);
        self.decisions.push(holds);
        Ok(holds)
    }

    fn register(&mut self, register: usize) -> Value {
        self.path.writes_to(register).unwrap_or(Value::CopyOf(register))
    }

    fn set_register(&mut self, register: usize, value: Value) {
        self.path.writes.push((register, value));
    }

    fn cell(&mut self, memory: &Memory, address: Value) -> Result<Value, Stop> {
        let Value::Known(address) = address else {
            self.path.computed_accesses.push((memory.base, address));
            return Ok(Value::Unknown);
        };
        let slot = memory.base + address as usize;
        self.path.reads.push(slot);
        Ok(self.path.writes_to(slot).or((self.fixed_cell)(slot).map(Value::Known)).unwrap_or(Value::CopyOf(slot)))
    }

    fn set_cell(&mut self, memory: &Memory, address: Value, value: Value) -> Result<(), Stop> {
        match address {
            Value::Known(address) => self.path.writes.push((memory.base + address as usize, value)),
            // The record of calls has no name, and is no concern of the program's.
            _ if memory.name.is_empty() => {}
            _ => {
                self.path.computed_accesses.push((memory.base, address));
                self.path.writes_anywhere = true;
            }
        }
        Ok(())
    }

    fn read(&mut self, _: Input) -> Result<Value, Stop> {
        Ok(Value::Unknown)
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Stop> {
        Ok(())
    }

    fn note_flow(&mut self, _: Flow) {}
}
