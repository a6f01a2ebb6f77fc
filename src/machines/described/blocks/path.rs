//! Follows one path through an instruction, with values that are known only in part.

use std::collections::HashSet;

use super::graph::{Graph, Id, Interval, Node, Value};
use crate::machines::described::effect::{Domain, Stop, Store};
use crate::machines::described::model::{Description, Flow, Input, Memory, Operator, Word};

/// What a block knows at the start of an instruction.
#[derive(Clone, Default)]
pub struct Knowledge {
    /// The registers that it has changed. They are written only when the block is left.
    pub registers: Vec<(usize, Value)>,
    cells: Vec<(usize, Value)>,
    /// The latest write to each memory, where its address was computed.
    latest_writes: Vec<CellWrite>,
    /// Narrower bounds, from the tests that it has passed.
    facts: Vec<Value>,
    stores: u32,
}

#[derive(Clone, Copy)]
pub struct CellWrite {
    pub base: usize,
    pub address: Value,
    pub value: Value,
    pub marks_used: bool,
}

/// One way through an instruction. All its tests come before its writes, so it can be given up at any test.
#[derive(Clone)]
pub struct Path {
    pub tests: Vec<(Id, bool)>,
    pub writes: Vec<CellWrite>,
    pub knowledge: Knowledge,
    pub flow: Flow,
    /// The address after the instruction's last cell.
    pub end: i64,
}

/// What native code takes for granted about the cells that instructions name. No computed store may reach such a cell.
#[derive(Clone, Copy)]
pub struct Assumptions<'a> {
    /// The state in which every run starts.
    pub start: &'a Store,
    /// The slots of cells that are treated as registers, though every write goes to the cell too.
    pub variables: &'a HashSet<usize>,
    /// The slots of all cells that may change, once those are known. Others that the program filled are constants.
    pub changing: Option<&'a HashSet<usize>>,
}

pub struct PathBuilder<'a> {
    pub description: &'a Description,
    pub store: &'a Store,
    pub assumptions: Option<Assumptions<'a>>,
    pub graph: &'a mut Graph,
    /// The decisions to make, before choosing freely.
    pub given: &'a [bool],
    pub path: Path,
}

/// A step that decides more often than this is left to the walker.
const MAX_TESTS: usize = 24;

impl Path {
    pub fn from(knowledge: &Knowledge) -> Self {
        Self { tests: Vec::new(), writes: Vec::new(), knowledge: knowledge.clone(), flow: Flow::Plain, end: 0 }
    }

    pub fn finish(&mut self) {
        self.knowledge.stores += self.writes.len() as u32;
    }
}

impl PathBuilder<'_> {
    /// The value with all that the tests so far have shown of it.
    pub fn narrowed(&self, value: Value) -> Value {
        if value.known().is_some() {
            return value;
        }
        let facts = self.path.knowledge.facts.iter().filter(|fact| fact.id == value.id);
        let narrowed =
            facts.fold(value, |it, fact| Value { least: it.least.max(fact.least), most: it.most.min(fact.most), ..it });
        // Facts that contradict each other are on a path that is never taken.
        if narrowed.least <= narrowed.most { narrowed } else { value }
    }

    fn is_variable(&self, slot: usize) -> bool {
        self.assumptions.is_some_and(|it| it.variables.contains(&slot))
    }

    fn is_constant(&self, memory: &Memory, slot: usize) -> bool {
        self.assumptions.is_some_and(|it| {
            let is_as_filled = it.start.slots[slot] != memory.initial && it.start.slots[slot] == self.store.slots[slot];
            is_as_filled && it.changing.is_some_and(|changing| !changing.contains(&slot))
        })
    }

    /// Whether a store to a computed address of this memory may hit a cell that compiled code relies on.
    fn is_guarded(&self, memory: &Memory) -> bool {
        let has_names = || self.description.layout.memories.iter().any(|it| it.base == memory.base);
        memory.base == self.description.code().base || self.assumptions.is_some() && has_names()
    }

    /// The value of a register, or of a cell that is treated as one.
    fn held(&mut self, slot: usize, word: Word) -> Value {
        match self.path.knowledge.registers.iter().find(|(changed, _)| *changed == slot) {
            Some(&(_, value)) => value,
            None => Value { id: self.graph.add(Node::Register(slot)), least: word.least, most: word.most },
        }
    }

    fn has_written(&self, memory: &Memory, is_exempt: impl Fn(&CellWrite) -> bool) -> bool {
        self.path.writes.iter().any(|write| write.base == memory.base && !is_exempt(write))
    }
}

impl Domain for PathBuilder<'_> {
    type Value = Value;

    fn number(&mut self, number: i64) -> Value {
        Value::number(number)
    }

    fn known(&self, value: Value) -> Option<i64> {
        self.narrowed(value).known()
    }

    fn binary(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let left = self.narrowed(left);
        let right = self.narrowed(right);
        self.graph.binary(operator, left, right)
    }

    fn within(&mut self, value: Value, least: i64, most: i64) -> Value {
        let value = self.narrowed(value);
        self.graph.within(value, Interval::new(least, most))
    }

    fn wrap(&mut self, value: Value, least: i64, most: i64) -> Value {
        let value = self.narrowed(value);
        self.graph.wrap(value, least, most)
    }

    fn select(&mut self, condition: Value, first: Value, second: Value) -> Value {
        let condition = self.narrowed(condition);
        self.graph.select(condition, first, second)
    }

    fn decide(&mut self, condition: Value) -> Result<bool, Stop> {
        let condition = self.narrowed(condition);
        let test = self.graph.within(condition, Interval::new(0, 0).opposite());
        if let Some(truth) = self.known(test) {
            return Ok(truth == 1);
        }
        if self.path.tests.len() == MAX_TESTS {
            return Err(Stop::Domain);
        }
        let holds = self.given.get(self.path.tests.len()).copied().unwrap_or(true);
        self.path.tests.push((test.id, holds));
        let facts = &mut self.path.knowledge.facts;
        facts.push(Value { id: test.id, least: holds.into(), most: holds.into() });
        if let Node::Within(id, interval) = self.graph.node(test.id) {
            let interval = if holds { interval } else { interval.opposite() };
            facts.extend((interval.first <= interval.last()).then(|| Value {
                id,
                least: interval.first,
                most: interval.last(),
            }));
        }
        Ok(holds)
    }

    fn register(&mut self, register: usize) -> Value {
        self.held(register, self.description.layout.registers[register].word)
    }

    fn set_register(&mut self, register: usize, value: Value) {
        let registers = &mut self.path.knowledge.registers;
        registers.retain(|(changed, _)| *changed != register);
        registers.push((register, value));
    }

    fn cell(&mut self, memory: &Memory, address: Value) -> Result<Value, Stop> {
        let stores = self.path.knowledge.stores;
        let bounded = |id| Value { id, least: memory.word.least, most: memory.word.most };
        let Some(address) = self.known(address) else {
            let mut latest_writes = self.path.knowledge.latest_writes.iter();
            if let Some(write) = latest_writes.find(|write| write.base == memory.base && write.address.id == address.id)
            {
                return Ok(write.value);
            }
            if self.has_written(memory, |_| false) {
                return Err(Stop::Domain);
            }
            return Ok(bounded(self.graph.add(Node::Load { base: memory.base, address: address.id, stores })));
        };
        // On a path that is never taken, an address may seem to be outside.
        let slot = memory.base + usize::try_from(address).ok().filter(|&it| it < memory.cells).ok_or(Stop::Domain)?;
        if memory.is_read_only {
            return Ok(Value::number(self.store.slots[slot]));
        }
        if self.is_variable(slot) {
            return Ok(self.held(slot, memory.word));
        }
        if let Some(&(_, value)) = self.path.knowledge.cells.iter().find(|(known, _)| *known == slot) {
            return Ok(value);
        }
        if self.is_constant(memory, slot) {
            self.graph.constant_cells.push(slot);
            return Ok(Value::number(self.store.slots[slot]));
        }
        if self.has_written(memory, |write| !(write.address.least..=write.address.most).contains(&address)) {
            return Err(Stop::Domain);
        }
        let value = bounded(self.graph.add(Node::Cell { slot, stores }));
        self.path.knowledge.cells.push((slot, value));
        Ok(value)
    }

    fn set_cell(&mut self, memory: &Memory, address: Value, value: Value) -> Result<(), Stop> {
        let address = self.narrowed(address);
        if address.least < 0 || address.most > memory.last() {
            return Err(Stop::Domain);
        }
        if address.known().is_none() && self.is_guarded(memory) {
            let id = self.graph.add(Node::IsGuarded { base: memory.base, address: address.id });
            if self.decide(Value { id, least: 0, most: 1 })? {
                return Err(Stop::Domain);
            }
        }
        let first = memory.base + address.least as usize;
        if address.known().is_some() && self.is_variable(first) {
            self.set_register(first, value);
        }
        let cells = &mut self.path.knowledge.cells;
        cells.retain(|(slot, _)| !(first..=memory.base + address.most as usize).contains(slot));
        cells.extend(address.known().map(|_| (first, value)));
        // Native code serves other runs too, which may not have used the cell.
        let used = &self.assumptions.map_or(self.store, |it| it.start).used;
        let is_used_already = address.known().is_some() && used[first];
        self.graph.used_cells.extend((is_used_already && memory.counts.written).then_some(first));
        let write =
            CellWrite { base: memory.base, address, value, marks_used: memory.counts.written && !is_used_already };
        self.path.knowledge.latest_writes.retain(|earlier| earlier.base != memory.base);
        self.path.knowledge.latest_writes.extend(address.known().is_none().then_some(write));
        self.path.writes.push(write);
        Ok(())
    }

    fn read(&mut self, _: Input) -> Result<Value, Stop> {
        Err(Stop::Domain)
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Stop> {
        Err(Stop::Domain)
    }

    fn note_flow(&mut self, flow: Flow) {
        self.path.flow = flow;
    }
}
