//! Makes a block: the instructions from some address on, with a way out at each branch.

use std::collections::BTreeSet;

use super::graph::{Graph, Id, Value};
use super::path::{Assumptions, CellWrite, Knowledge, Path, PathBuilder};
use super::rewritten::Rewritten;
use crate::machines::described::effect::{Fetched, Rules, Stop, Store, Walker, explore};
use crate::machines::described::model::Flow;

/// The most steps in one block.
pub const MAX_STEPS: usize = 48;
/// A block goes on to another instruction only while it is smaller than this.
const MAX_NODES: usize = 600;
/// How far a branch from the trunk of a block goes on, before it leaves.
const BRANCH_STEPS: usize = 8;
const MAX_PATHS: usize = 32;
/// A straight block takes up to this many more steps, so as not to end between loading an address and jumping to it.
const SPARE_STEPS: usize = 4;

pub struct Block {
    pub actions: Vec<Action>,
    pub exit: BlockExit,
}

pub enum Action {
    /// Goes on in another block if a test comes out so.
    Branch {
        test: Id,
        holds: bool,
        to: Block,
    },
    Write {
        base: usize,
        address: Id,
        reach: (i64, i64),
        value: Id,
        marks_used: bool,
    },
}

pub struct BlockExit {
    pub registers: Vec<(usize, Id)>,
    pub next: Id,
    /// The steps that have been taken on the way here.
    pub steps: Vec<Taken>,
    /// The address after the last cell of the last of them.
    #[cfg_attr(not(feature = "native"), expect(dead_code))]
    pub end: i64,
    /// The next step is one that only the walker takes, such as a fault or a read.
    pub is_unusual: bool,
}

#[derive(Clone, Copy)]
pub struct Taken {
    pub address: u32,
    pub row: Option<u8>,
    pub flow: Flow,
}

pub struct Builder<'a> {
    pub rules: &'a Rules<'a>,
    pub store: &'a Store,
    pub rewritten: &'a mut Rewritten,
    pub graph: Graph,
    /// The addresses of the code cells that the block takes for constants, and of those that it writes by name.
    pub compiled: Vec<i64>,
    pub written: Vec<i64>,
    /// The work of all its walks.
    pub work: usize,
    pub native: Option<ForNativeCode<'a>>,
}

/// Native code joins blocks at no cost, so its blocks are straight: each ends at its first jump.
#[derive(Clone, Copy)]
pub struct ForNativeCode<'a> {
    /// The addresses that jumps go to, before which a block also ends.
    pub targets: &'a BTreeSet<i64>,
    pub assumptions: Assumptions<'a>,
}

/// A path, and the step that it takes unless it is unusual.
type Way = (Path, Option<Taken>);

/// A place between two instructions.
#[derive(Clone)]
struct Position {
    next: Value,
    knowledge: Knowledge,
    steps: Vec<Taken>,
    end: i64,
}

impl<'a> Builder<'a> {
    pub fn new(rules: &'a Rules<'a>, store: &'a Store, rewritten: &'a mut Rewritten) -> Self {
        let graph = Graph::default();
        Self { rules, store, rewritten, graph, compiled: Vec::new(), written: Vec::new(), work: 0, native: None }
    }

    pub fn block(&mut self, start: i64) -> Block {
        let next = Value::number(start);
        let position = Position { next, knowledge: Knowledge::default(), steps: Vec::new(), end: start };
        self.go_on(Vec::new(), position, MAX_STEPS, true)
    }

    /// Adds instructions until the steps come to `most`, or the next address is not known.
    fn go_on(&mut self, mut actions: Vec<Action>, mut position: Position, most: usize, is_trunk: bool) -> Block {
        loop {
            let Some(address) = position.next.known().filter(|&address| self.takes(address, &position, most)) else {
                return Block { actions, exit: self.exit(position, false) };
            };
            let ways = self.ways(address, &position.knowledge);
            match self.choose(ways, 0, &position, &mut actions, is_trunk) {
                Some(after) => position = after,
                None => return Block { actions, exit: self.exit(position, true) },
            }
        }
    }

    /// Whether the block goes on to the instruction at an address.
    fn takes(&self, address: i64, position: &Position, most: usize) -> bool {
        let steps = &position.steps;
        let has_room = |most: usize| steps.len() < most && self.graph.nodes.len() < MAX_NODES;
        let Some(native) = self.native else {
            // A short loop, or a recursion, is taken twice over, since leaving a block costs several steps' time.
            return has_room(most) && steps.iter().filter(|step| i64::from(step.address) == address).count() < 2;
        };
        let has_loaded_constant = position.knowledge.registers.last().is_some_and(|(_, it)| it.known().is_some());
        let is_straight_on = address == position.end && (steps.is_empty() || !native.targets.contains(&address));
        is_straight_on && most > 0 && has_room(if has_loaded_constant { most + SPARE_STEPS } else { most })
    }

    /// Every way through the instruction at an address. There are none if only the walker can take it.
    fn ways(&mut self, address: i64, knowledge: &Knowledge) -> Vec<Way> {
        let description = self.rules.description;
        let Some(fetched) = self.rules.fetch(self.store, address) else { return Vec::new() };
        if description.fetch.faults_on_unused_cell {
            self.graph.used_cells.extend(self.rules.code_slot(address));
        }
        let is_rewritten = self.rewritten.touches(description, &fetched);
        match fetched.decoded {
            _ if is_rewritten => drop(self.rewritten.learn(description, &fetched)),
            Ok((instruction, _)) => {
                self.compiled.extend((address..).take(description.instructions[instruction].encoding.cells))
            }
            // The cells after a word can make it an instruction.
            Err(_) if description.instructions.iter().any(|it| it.encoding.cells > 1) => return Vec::new(),
            Err(_) => self.compiled.push(address),
        }
        let mut ways = Vec::new();
        let is_complete = explore(MAX_PATHS, |given| {
            let follower = PathBuilder {
                description,
                store: self.store,
                assumptions: self.native.map(|native| native.assumptions),
                graph: &mut self.graph,
                given,
                path: Path::from(knowledge),
            };
            let mut walker = Walker::new(description, self.rules.settings, follower);
            let found = match is_rewritten {
                true => self.rewritten.fetch(&mut walker.domain, self.rules, address),
                false => Ok(constant(&fetched)),
            };
            let row = found.and_then(|fetched| {
                let instruction = fetched.decoded.ok().map(|(instruction, _)| &description.instructions[instruction]);
                if instruction.is_some_and(|instruction| self.rules.is_disabled(instruction)) {
                    return Err(Stop::Fault);
                }
                walker.domain.path.end = address + instruction.map_or(1, |it| it.encoding.cells as i64);
                walker.step(&fetched).map(|()| instruction.and_then(|instruction| instruction.row))
            });
            self.work += walker.work as usize;
            let path = walker.domain.path;
            let decisions = path.tests.iter().map(|&(_, holds)| holds).collect();
            let taken = row.ok().map(|row| Taken { address: address as u32, row, flow: path.flow });
            ways.push((path, taken));
            decisions
        });
        if is_complete { ways } else { Vec::new() }
    }

    /// Adds a branch for all but one of the ways, which agree on their first `depth` tests, and then follows that one.
    fn choose(
        &mut self,
        mut ways: Vec<Way>,
        mut depth: usize,
        from: &Position,
        actions: &mut Vec<Action>,
        is_trunk: bool,
    ) -> Option<Position> {
        while ways.len() > 1 && ways.iter().any(|(_, taken)| taken.is_some()) {
            let (test, _) = ways[0].0.tests[depth];
            let (passing, failing): (Vec<Way>, Vec<Way>) = ways.into_iter().partition(|(path, _)| path.tests[depth].1);
            let leaves_if_holds = self.preference(&passing) < self.preference(&failing);
            let leaving;
            (leaving, ways) = if leaves_if_holds { (passing, failing) } else { (failing, passing) };
            depth += 1;
            let mut tail = Vec::new();
            let to = match self.choose(leaving, depth, from, &mut tail, false) {
                Some(after) => {
                    let goes_on = is_trunk && self.native.is_none();
                    let most = if goes_on { MAX_STEPS.min(after.steps.len() + BRANCH_STEPS) } else { 0 };
                    self.go_on(tail, after, most, false)
                }
                None => Block { actions: tail, exit: self.exit(from.clone(), true) },
            };
            actions.push(Action::Branch { test, holds: leaves_if_holds, to });
        }
        let (mut path, taken) = ways.pop()?;
        let steps = from.steps.iter().copied().chain([taken?]).collect();
        path.finish();
        let next = self.counter_after(&path);
        actions.extend(path.writes.into_iter().map(|write| self.write(write)));
        Some(Position { next, knowledge: path.knowledge, steps, end: path.end })
    }

    /// How good some ways are to stay on: best if one goes to the nearest address ahead, and worst if all are unusual.
    fn preference(&self, ways: &[Way]) -> Option<i64> {
        let nearness = |(path, taken): &Way| {
            let address = i64::from(taken.as_ref()?.address);
            let distance = self.counter_after(path).known().map(|next| next - address).filter(|&distance| distance > 0);
            Some(distance.map_or(i64::MIN + i64::from(path.flow != Flow::Plain), |distance| -distance))
        };
        ways.iter().filter_map(nearness).max()
    }

    fn counter_after(&self, path: &Path) -> Value {
        let counter = self.rules.description.layout.counter;
        path.knowledge
            .registers
            .iter()
            .find(|(register, _)| *register == counter)
            .expect("every step sets the counter")
            .1
    }

    fn write(&mut self, write: CellWrite) -> Action {
        let CellWrite { base, address, value, marks_used } = write;
        self.written.extend(address.known().filter(|_| base == self.rules.description.code().base));
        let reach = (address.least, address.most);
        Action::Write { base, address: self.graph.id(address), reach, value: self.graph.id(value), marks_used }
    }

    fn exit(&mut self, position: Position, is_unusual: bool) -> BlockExit {
        let counter = self.rules.description.layout.counter;
        let changed = position.knowledge.registers.into_iter().filter(|&(register, _)| register != counter);
        let registers = changed.map(|(register, value)| (register, self.graph.id(value))).collect();
        BlockExit {
            registers,
            next: self.graph.id(position.next),
            steps: position.steps,
            end: position.end,
            is_unusual,
        }
    }
}

/// Adds the nodes that some actions and their exit use.
pub fn add_needs(actions: &[Action], exit: &BlockExit, needed: &mut Vec<Id>) {
    for action in actions {
        match action {
            Action::Branch { test, to, .. } => {
                needed.push(*test);
                add_needs(&to.actions, &to.exit, needed);
            }
            Action::Write { address, value, .. } => needed.extend([address, value]),
        }
    }
    needed.extend(exit.registers.iter().map(|&(_, value)| value).chain([exit.next]));
}

fn constant(fetched: &Fetched<i64>) -> Fetched<Value> {
    let decoded = fetched.decoded.map(|(instruction, operands)| (instruction, operands.map(Value::number)));
    Fetched { address: fetched.address, word: Value::number(fetched.word), decoded }
}
