//! The Queue Machine's instructions, for native code. A row of them is one step, which tests the queue only once.

use super::isa::{ADDRESSES, Op, Opcode};
use crate::native::{Binary, CellKind, Field, Lowered, Scope, Shape, Slot, Step, Value, WindowRef};

/// The front's index, the length, and the greatest length so far.
pub(super) const FRONT: Slot = 0;
pub(super) const LENGTH: Slot = 1;
pub(super) const PEAK: Slot = 2;

pub(super) const RING: u8 = 0;
/// The length that the ring and the limit have room for.
const LONGEST: Field = Field::Parameter(0);

pub(super) fn lower(ops: &[Op], scope: &Scope) -> Lowered {
    let lengths = likely_lengths(ops);
    let mut lowered = scope.follow(|address| step(ops, address, lengths[address as usize]));
    lowered.is_wide = true;
    lowered.shapes = vec![Shape::whole(CellKind::Byte, 1)];
    lowered
}

/// How an instruction moves the ends of the queue.
#[derive(Clone, Copy, Default)]
struct EndMoves {
    /// How many values it looks at, how many of them it takes, and how many it adds.
    reads: i32,
    takes: i32,
    adds: i32,
}

/// The indices of the queue's ends as a step starts.
#[derive(Clone, Copy)]
struct Ends {
    front: Value,
    back: Value,
}

/// The queue, part of the way through a step.
struct Values {
    ends: Ends,
    /// Its length as the step started, if that is known.
    length: Option<i32>,
    taken: i32,
    added: Vec<Value>,
}

/// There is none for an instruction that only the interpreter runs.
fn end_moves(code: Opcode) -> Option<EndMoves> {
    use Opcode::*;
    let (reads, takes, adds) = match code {
        Nop | Jmp => (0, 0, 0),
        Push => (0, 0, 1),
        Peek => (1, 0, 1),
        Pop => (1, 1, 1),
        Drop => (1, 1, 0),
        Add | Sub | Mul | Div | Mod | And | Or | Xor => (2, 2, 1),
        Jl | Jle | Jg | Jge | Je | Jn => (1, 0, 0),
        Read | Write | Stop | End | Disabled => return None,
    };
    Some(EndMoves { reads, takes, adds })
}

fn jumps(op: &Op) -> bool {
    use Opcode::*;
    matches!(op.code, Jmp | Jl | Jle | Jg | Jge | Je | Jn)
}

/// The instructions from an address that are one step. Only its first may divide, since a step fails as a whole.
fn group(ops: &[Op], start: usize) -> Vec<(Op, EndMoves)> {
    let is_target = |address: usize| ops.iter().any(|op| jumps(op) && usize::from(op.target) == address);
    let joins = |&(address, op): &(usize, &Op)| {
        address == start
            || !(jumps(&ops[address - 1]) || is_target(address) || matches!(op.code, Opcode::Div | Opcode::Mod))
    };
    ops.iter().enumerate().skip(start).take_while(joins).map_while(|(_, &op)| Some((op, end_moves(op.code)?))).collect()
}

/// The queue's length at each address, on the first way there. Most programs keep a fixed number of values in turn.
fn likely_lengths(ops: &[Op]) -> [Option<i32>; ADDRESSES] {
    let mut lengths = [None; _];
    let mut pending = vec![(0, 0)];
    while let Some((address, length)) = pending.pop() {
        if lengths[address].is_some() {
            continue;
        }
        lengths[address] = Some(length);
        let op = &ops[address];
        let after = match (op.code, end_moves(op.code)) {
            (Opcode::Read, _) => length + 1,
            (Opcode::Write, _) => length - 1,
            (_, Some(end_moves)) => length + end_moves.adds - end_moves.takes,
            (_, None) => continue,
        };
        pending.extend(jumps(op).then_some((op.target.into(), after)));
        pending.extend((op.code != Opcode::Jmp).then_some(((address + 1) % ADDRESSES, after)));
    }
    lengths
}

fn step(ops: &[Op], address: u32, likely_length: Option<i32>) -> Option<Step> {
    let group = group(ops, address as usize);
    let takes: i32 = group.iter().map(|(_, end_moves)| end_moves.takes).sum();
    let end = address + group.len() as u32;
    let mut step = Step::at(address);
    step.reach(end, group.len() as u32);
    let (ends, results) = prepare(&mut step, &group);
    let &(last, _) = group.last()?;
    let perform = |step: &mut Step, length: Option<i32>| {
        let mut values = Values { ends, length, taken: 0, added: Vec::new() };
        values.pass_through(step, &group, takes);
        let finish = |step: &mut Step, next: u32| {
            results.iter().for_each(|&(slot, value)| step.set(slot, value));
            step.jump(next % ADDRESSES as u32);
        };
        if jumps(&last) && last.code != Opcode::Jmp {
            let is_taken = values.compare(step, last);
            step.branch(is_taken, |taken| finish(taken, last.target.into()));
        }
        finish(step, if last.code == Opcode::Jmp { last.target.into() } else { end });
    };
    // Values that come round again within the step need not go through memory, if the length is known.
    let known_length = likely_length.filter(|length| (0..takes).contains(length));
    if let Some(known) = known_length {
        let length = step.get(LENGTH);
        let differs = step.with_constant(Binary::NotEqual, length, known);
        step.branch(differs, |other| perform(other, None));
    }
    perform(&mut step, known_length);
    Some(step)
}

/// Tests at once all that the group needs of the queue, and works out the slots after it.
fn prepare(step: &mut Step, group: &[(Op, EndMoves)]) -> (Ends, Vec<(Slot, Value)>) {
    let mut total = EndMoves::default();
    let mut needed = 0;
    let mut growth = 0;
    for (_, end_moves) in group {
        needed = needed.max(end_moves.reads + total.takes - total.adds);
        total.reads = total.reads.max(total.takes + end_moves.reads);
        total.takes += end_moves.takes;
        total.adds += end_moves.adds;
        growth = growth.max(total.adds - total.takes);
    }
    let [front, length, peak] = [FRONT, LENGTH, PEAK].map(|slot| step.get(slot));
    let needed = step.constant(needed);
    let has_enough = step.binary(Binary::LessOrEqual, needed, length);
    step.require(has_enough);
    let mut results = vec![
        (FRONT, step.with_constant(Binary::Add, front, total.takes)),
        (LENGTH, step.with_constant(Binary::Add, length, total.adds - total.takes)),
    ];
    if growth > 0 {
        let grown = step.with_constant(Binary::Add, length, growth);
        let longest = step.field(WindowRef::Fixed(RING), LONGEST);
        let has_room = step.binary(Binary::LessOrEqual, grown, longest);
        step.require(has_room);
        results.push((PEAK, step.binary(Binary::Max, peak, grown)));
    }
    let back = step.binary(Binary::Add, front, length);
    let [front, back] = [(front, total.reads), (back, total.adds)].map(|(position, cells)| {
        let first = step.ring_index(RING, position);
        // Reading the last cell shows that those before it need no check.
        let last = step.with_constant(Binary::Add, first, (cells - 1).max(0));
        step.load(WindowRef::Fixed(RING), last);
        first
    });
    (Ends { front, back }, results)
}

impl Values {
    /// Performs the instructions, which take `takes` values in all.
    fn pass_through(&mut self, step: &mut Step, group: &[(Op, EndMoves)], takes: i32) {
        for &(op, end_moves) in group {
            if let Some(value) = self.result(step, op) {
                let position = self.added.len() as i32;
                if self.length.is_none_or(|length| length + position >= takes) {
                    let index = step.with_constant(Binary::Add, self.ends.back, position);
                    step.store(WindowRef::Fixed(RING), index, value);
                }
                self.added.push(value);
            }
            self.taken += end_moves.takes;
        }
    }

    /// The value that an instruction adds at the back.
    fn result(&self, step: &mut Step, op: Op) -> Option<Value> {
        let operation = match op.code {
            Opcode::Push => return Some(step.constant(op.value)),
            Opcode::Peek | Opcode::Pop => return Some(self.at(step, 0)),
            Opcode::Add => Binary::Add,
            Opcode::Sub => Binary::Sub,
            Opcode::Mul => Binary::Mul,
            Opcode::Div => Binary::Div,
            Opcode::Mod => Binary::Rem,
            Opcode::And => Binary::And,
            Opcode::Or => Binary::Or,
            Opcode::Xor => Binary::Xor,
            _ => return None,
        };
        let [a, b] = [0, 1].map(|offset| self.at(step, offset));
        Some(step.binary(operation, a, b))
    }

    fn compare(&self, step: &mut Step, op: Op) -> Value {
        let front = self.at(step, 0);
        let value = step.constant(op.value);
        match op.code {
            Opcode::Jl => step.binary(Binary::Less, front, value),
            Opcode::Jle => step.binary(Binary::LessOrEqual, front, value),
            Opcode::Jg => step.binary(Binary::Less, value, front),
            Opcode::Jge => step.binary(Binary::LessOrEqual, value, front),
            Opcode::Je => step.binary(Binary::Equal, front, value),
            _ => step.binary(Binary::NotEqual, front, value),
        }
    }

    /// The value that is this far behind the present front.
    fn at(&self, step: &mut Step, offset: i32) -> Value {
        let position = self.taken + offset;
        let among_added = self.length.and_then(|length| usize::try_from(position - length).ok());
        if let Some(&value) = among_added.and_then(|position| self.added.get(position)) {
            return step.with_constant(Binary::And, value, u8::MAX);
        }
        let index = step.with_constant(Binary::Add, self.ends.front, position);
        step.load(WindowRef::Fixed(RING), index)
    }
}
