//! Turns a block into operations. A value is worked out where it is first needed, so one that only a way out needs
//! costs nothing until that is taken.

use super::build::{Action, Block, BlockExit, add_needs};
use super::code::{Code, Destination, WayOut};
use super::graph::{Graph, Id, Interval, Node};
use super::op::{Kind, Op, Slot};
use crate::machines::described::model::Operator;

pub struct Lowering<'a> {
    pub graph: &'a Graph,
    pub code: &'a mut Code,
    /// Constants and temporaries are added at its end.
    pub slots: &'a mut Vec<i64>,
}

/// What has been done on the way to some point of a block.
#[derive(Clone)]
struct Progress {
    /// Where each node's value is, once it has been worked out.
    places: Vec<Option<Slot>>,
    temporaries: usize,
    stores: u32,
}

impl Lowering<'_> {
    /// Gives the position of the block's first operation.
    pub fn lower(&mut self, block: &Block) -> u32 {
        let first = self.code.ops.len() as u32;
        self.block(block, Progress { places: vec![None; self.graph.nodes.len()], temporaries: 0, stores: 0 });
        Op::fuse(&mut self.code.ops[first as usize..]);
        // Each function looks at the operation after its own, so the last needs one.
        self.code.ops.push(Op::new(Kind::Leave, 0, 0, 0));
        first
    }

    fn block(&mut self, block: &Block, mut progress: Progress) {
        let mut tails = Vec::new();
        for (position, action) in block.actions.iter().enumerate() {
            match *action {
                Action::Branch { test, holds, ref to } => {
                    let jump = self.jump(test, holds, &mut progress);
                    tails.push((self.code.ops.len(), to, progress.clone()));
                    self.code.ops.push(jump);
                }
                Action::Write { base, address, reach, value, marks_used } => {
                    let mut needed = Vec::new();
                    add_needs(&block.actions[position + 1..], &block.exit, &mut needed);
                    let slots = base + reach.0 as usize..=base + reach.1 as usize;
                    self.write(Write { base, address, slots, value, marks_used }, needed, &mut progress);
                    progress.stores += 1;
                }
            }
        }
        self.leave(&block.exit, &mut progress);
        for (jump, tail, progress) in tails {
            self.code.ops[jump].target = self.code.ops.len() as u32;
            self.block(tail, progress);
        }
    }

    fn jump(&mut self, test: Id, holds: bool, progress: &mut Progress) -> Op {
        let (tested, interval) = self.graph.as_test(test, holds);
        match self.graph.node(tested) {
            Node::IsGuarded { address, .. } if interval.contains(1) && !interval.contains(0) => {
                Op::new(Kind::JumpIfWatched, 0, self.place(address, progress), 0)
            }
            _ => Op::new(Kind::JumpIfWithin, 0, self.place(tested, progress), 0).with(interval),
        }
    }

    fn write(&mut self, write: Write, needed: Vec<Id>, progress: &mut Progress) {
        let is_fixed = matches!(self.graph.node(write.address), Node::Number(_));
        let is_direct = |lowering: &Self, progress: &Progress| is_fixed && lowering.is_pending(write.value, progress);
        self.save_overwritten(&write, is_direct(self, progress), needed, progress);
        let cell = *write.slots.start() as Slot;
        if is_direct(self, progress) {
            self.compute(write.value, cell, progress);
        } else if is_fixed {
            let from = self.place(write.value, progress);
            self.code.ops.push(Op::new(Kind::Copy, cell, from, 0));
        } else {
            let from = self.place(write.value, progress);
            let (base, address) = self.address(write.base, write.address, progress);
            let kind = if write.marks_used { Kind::StoreAndMarkUsed } else { Kind::Store };
            return self.code.ops.push(Op::new(kind, 0, address, from).with(Interval::new(base, base)));
        }
        self.code.ops.extend(write.marks_used.then(|| Op::new(Kind::MarkUsed, 0, cell, 0)));
    }

    /// Copies what is `needed` later out of the cells that a write may reach.
    fn save_overwritten(&mut self, write: &Write, is_direct: bool, mut needed: Vec<Id>, progress: &mut Progress) {
        let mut is_seen = vec![false; self.graph.nodes.len()];
        // A value that is worked out straight into its cell needs nothing after that.
        is_seen[write.value as usize] = is_direct;
        let mut endangered = Vec::new();
        while let Some(id) = needed.pop() {
            if std::mem::replace(&mut is_seen[id as usize], true) {
                continue;
            }
            match (progress.places[id as usize], self.graph.node(id)) {
                (Some(slot), _) => endangered.extend(write.slots.contains(&(slot as usize)).then_some(id)),
                (None, Node::Cell { slot, stores }) if stores <= progress.stores && write.slots.contains(&slot) => {
                    endangered.push(id)
                }
                (None, Node::Load { base, stores, .. }) if stores <= progress.stores && base == write.base => {
                    endangered.push(id)
                }
                (None, node) => needed.extend(node.inputs()),
            }
        }
        for id in endangered {
            let from = self.place(id, progress);
            if write.slots.contains(&(from as usize)) {
                let to = self.temporary(progress);
                self.code.ops.push(Op::new(Kind::Copy, to, from, 0));
                progress.places[id as usize] = Some(to);
            }
        }
    }

    fn leave(&mut self, exit: &BlockExit, progress: &mut Progress) {
        let next = self.place(exit.next, progress);
        let mut moves: Vec<(Slot, Slot)> =
            exit.registers.iter().map(|&(register, value)| (register as Slot, self.place(value, progress))).collect();
        moves.retain(|(to, from)| to != from);
        // The moves take effect together, so a register that an earlier one overwrites is put aside first.
        let mut put_aside = Vec::new();
        for position in 0..moves.len() {
            let from = moves[position].1;
            if moves[..position].iter().any(|&(to, _)| to == from) {
                moves[position].1 = self.temporary(progress);
                put_aside.push((moves[position].1, from));
            }
        }
        let destination = match self.graph.node(exit.next) {
            _ if exit.is_unusual => Destination::Walker,
            Node::Number(_) => Destination::Fixed,
            _ => Destination::Computed,
        };
        self.code.ops.push(Op::new(Kind::Leave, 0, 0, 0).aimed_at(self.code.ways_out.len() as u32));
        self.code.ways_out.push(WayOut {
            first_move: self.code.moves.len() as u32,
            first_step: self.code.steps.len() as u32,
            moves: (put_aside.len() + moves.len()) as u16,
            steps: exit.steps.len() as u8,
            next,
            destination,
        });
        self.code.moves.extend(put_aside.into_iter().chain(moves));
        self.code.steps.extend(&exit.steps);
    }

    /// The slot that holds a node's value, which is worked out now if it has not been.
    fn place(&mut self, id: Id, progress: &mut Progress) -> Slot {
        match (progress.places[id as usize], self.graph.node(id)) {
            (Some(slot), _) => slot,
            (_, Node::Number(number)) => self.constant(number),
            (_, Node::Register(slot) | Node::Cell { slot, .. }) => slot as Slot,
            _ => {
                let slot = self.temporary(progress);
                self.compute(id, slot, progress);
                slot
            }
        }
    }

    /// Whether a node takes an operation that has not been made yet.
    fn is_pending(&self, id: Id, progress: &Progress) -> bool {
        progress.places[id as usize].is_none()
            && !matches!(self.graph.node(id), Node::Number(_) | Node::Register(_) | Node::Cell { .. })
    }

    fn compute(&mut self, id: Id, to: Slot, progress: &mut Progress) {
        let op = match self.graph.node(id) {
            Node::Binary(operator, left, right) => {
                let kind = match operator {
                    Operator::Add => Kind::Add,
                    Operator::Subtract => Kind::Subtract,
                    Operator::Multiply => Kind::Multiply,
                    Operator::Remainder => Kind::Remainder,
                    _ => Kind::Other,
                };
                let mut op = self.operation(kind, to, left, right, progress);
                op.operator = operator;
                op
            }
            Node::Wrap { value, least, most } => self.wrap(to, value, Interval::new(least, most), progress),
            Node::Within(tested, interval) => Op::new(Kind::Select, to, self.constant(1), self.constant(0))
                .with(interval)
                .aimed_at(self.place(tested, progress)),
            Node::Select(test, first, second) => {
                let (tested, interval) = self.graph.as_test(test, true);
                let tested = self.place(tested, progress);
                self.operation(Kind::Select, to, first, second, progress).with(interval).aimed_at(tested)
            }
            Node::Load { base, address, .. } => {
                let (base, address) = self.address(base, address, progress);
                Op::new(Kind::Load, to, address, 0).with(Interval::new(base, base))
            }
            Node::IsGuarded { address, .. } => Op::new(Kind::IsWatched, to, self.place(address, progress), 0),
            Node::Number(_) | Node::Register(_) | Node::Cell { .. } => unreachable!("these have a place already"),
        };
        self.code.ops.push(op);
        progress.places[id as usize] = Some(to);
    }

    /// A wrap, joined with the sum or difference that it wraps.
    fn wrap(&mut self, to: Slot, value: Id, word: Interval, progress: &mut Progress) -> Op {
        let is_mask = (word.span + 1).is_power_of_two();
        let sum = if is_mask { Kind::AddMasked } else { Kind::AddWrapped };
        let difference = if is_mask { Kind::SubtractMasked } else { Kind::SubtractWrapped };
        let is_pending = self.is_pending(value, progress);
        let op = match self.graph.node(value) {
            Node::Binary(Operator::Add, left, right) if is_pending => self.operation(sum, to, left, right, progress),
            Node::Binary(Operator::Subtract, left, right) if is_pending => {
                self.operation(difference, to, left, right, progress)
            }
            _ => Op::new(sum, to, self.place(value, progress), self.constant(0)),
        };
        op.with(word)
    }

    /// A base and a slot that add up to a cell's slot. A constant in the address moves to the base.
    fn address(&mut self, base: usize, address: Id, progress: &mut Progress) -> (i64, Slot) {
        if let Node::Binary(Operator::Add, unknown, constant) = self.graph.node(address)
            && let Node::Number(number) = self.graph.node(constant)
            && self.is_pending(address, progress)
        {
            return ((base as i64).wrapping_add(number), self.place(unknown, progress));
        }
        (base as i64, self.place(address, progress))
    }

    fn operation(&mut self, kind: Kind, to: Slot, left: Id, right: Id, progress: &mut Progress) -> Op {
        Op::new(kind, to, self.place(left, progress), self.place(right, progress))
    }

    fn constant(&mut self, number: i64) -> Slot {
        *self.code.constants.entry(number).or_insert_with(|| {
            self.slots.push(number);
            self.slots.len() as Slot - 1
        })
    }

    fn temporary(&mut self, progress: &mut Progress) -> Slot {
        if progress.temporaries == self.code.temporaries.len() {
            self.code.temporaries.push(self.slots.len() as Slot);
            self.slots.push(0);
        }
        progress.temporaries += 1;
        self.code.temporaries[progress.temporaries - 1]
    }
}

struct Write {
    base: usize,
    address: Id,
    /// The slots that the address may come to.
    slots: std::ops::RangeInclusive<usize>,
    value: Id,
    marks_used: bool,
}
