//! Turns a plan into a Cranelift function: the control flow, the fuel, and where each slot's value is.
//!
//! From each junction the code is a tree. Along a path of it, slots stay in values and steps are only counted.
//! Both are settled where the path ends: at another junction, or on the way out.

use std::collections::BTreeMap;
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, I32, I64};
use cranelift_codegen::ir::{self as clif, Block, BlockArg, InstBuilder, MemFlagsData, Type};
use cranelift_frontend::{FunctionBuilder, Switch};

use super::emitter::{Emitter, WindowSet};
use super::frame::{Frame, SLOTS};
use super::ir::{Flow, Operation, Slot, SlotSet, Step, WindowRef, members};
use super::junctions::Junction;
use super::known::{Facts, Known};
use super::operator::Binary;
use super::plan::{Node, Plan};
use super::unrolling::Unrolling;
use super::windows::Site;

const FUEL: i32 = offset_of!(Frame<'_>, fuel) as i32;
const ADDRESS: i32 = offset_of!(Frame<'_>, address) as i32;

/// Why a function returned.
#[derive(Clone, Copy)]
pub(super) enum Ending {
    /// The interpreter must take the next step.
    Unusual,
    /// Another function may go on.
    Elsewhere,
    /// A junction was reached without its constants.
    Unforeseen,
}

const ENDINGS: [Ending; 3] = [Ending::Unusual, Ending::Elsewhere, Ending::Unforeseen];

/// Builds `fn(frame: &mut Frame) -> u32`, which runs from the frame's address, and leaves the next one there.
/// That gives an [`Ending`], and this the windows that it uses.
pub(super) fn generate(plan: &Plan<'_>, builder: &mut FunctionBuilder<'_>) -> WindowSet {
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let frame = builder.block_params(start)[0];
    let mut emitter = Emitter::new(builder, frame, plan.lowered);
    let dispatch = emitter.block_with([emitter.word, I64]);
    let exits = ENDINGS.map(|_| emitter.block_with([emitter.word, I64]));
    let address = emitter.builder.ins().load(I64, MemFlagsData::trusted(), frame, ADDRESS);
    let address = emitter.resized(address, emitter.word);
    let fuel = emitter.builder.ins().load(I64, MemFlagsData::trusted(), frame, FUEL);
    emitter.builder.ins().jump(dispatch, &[address.into(), fuel.into()]);

    let mut generator = Generator { plan, emitter, dispatch, exits, junctions: BTreeMap::new(), pending: Vec::new() };
    generator.dispatch();
    while let Some(pending) = generator.pending.pop() {
        generator.fill(pending);
    }
    ENDINGS.into_iter().for_each(|ending| generator.exit(ending));
    generator.emitter.builder.seal_all_blocks();
    generator.emitter.used_windows
}

/// What is known at one point of one path.
#[derive(Clone)]
struct Path {
    slots: Vec<(Slot, Known)>,
    /// The slots whose values the frame does not have yet.
    unsaved: SlotSet,
    fuel: clif::Value,
    /// The steps taken since `fuel` was right.
    unpaid: i64,
    facts: Facts,
    /// The loop whose tree it is in, with the rounds that are left.
    unrolling: Option<Unrolling>,
}

/// A block that is still empty, and the step that it starts with or leaves before.
struct Pending {
    block: Block,
    address: u32,
    path: Path,
    purpose: Purpose,
}

enum Purpose {
    Step,
    Junction,
    WayOut(Ending),
}

struct Generator<'a, 'b> {
    plan: &'a Plan<'a>,
    emitter: Emitter<'a, 'b>,
    /// Goes to the entry with a given address. Like the exits, it takes that address and the fuel.
    dispatch: Block,
    exits: [Block; ENDINGS.len()],
    /// The block of each junction that has been reached, and the steps that are still unpaid there.
    junctions: BTreeMap<u32, (Block, i64)>,
    pending: Vec<Pending>,
}

/// The step that goes on in the present block, if a path has not ended.
type NextStep = Option<(u32, Path)>;

impl Path {
    fn set(&mut self, slot: Slot, value: Known) {
        self.slots.retain(|&(other, _)| other != slot);
        self.slots.push((slot, value));
    }

    fn get(&self, slot: Slot) -> Option<Known> {
        self.slots.iter().find(|&&(held, _)| held == slot).map(|&(_, value)| value)
    }

    fn holds(&self, slot: Slot, constant: u64) -> bool {
        self.get(slot).is_some_and(|value| value.constant == Some(constant & self.facts.most))
    }

    fn change(&mut self, slot: Slot, value: Known) {
        if !value.constant.is_some_and(|constant| self.holds(slot, constant)) {
            self.set(slot, value);
            self.unsaved |= 1 << slot;
        }
    }
}

impl Generator<'_, '_> {
    fn dispatch(&mut self) {
        let builder = &mut *self.emitter.builder;
        builder.switch_to_block(self.dispatch);
        let address = builder.block_params(self.dispatch)[0];
        let fuel = builder.block_params(self.dispatch)[1];
        let [search, unknown] = [(); 2].map(|()| builder.create_block());
        let is_spent = builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        builder.ins().brif(is_spent, unknown, &[], search, &[]);

        builder.switch_to_block(search);
        let entries: Vec<(u32, Block)> = self.plan.entries.iter().map(|&it| (it, builder.create_block())).collect();
        let mut switch = Switch::new();
        entries.iter().for_each(|&(entry, block)| switch.set_entry(entry.into(), block));
        switch.emit(builder, address, unknown);
        let path = self.new_path(fuel);
        for (entry, block) in entries {
            self.emitter.builder.switch_to_block(block);
            let onward = self.go_forward(path.clone(), entry);
            self.put_off(onward);
        }
        self.emitter.builder.switch_to_block(unknown);
        self.hand_over(&path, self.exits[Ending::Elsewhere as usize], address);
    }

    fn fill(&mut self, Pending { block, address, mut path, purpose }: Pending) {
        if let Purpose::WayOut(ending) = purpose {
            self.emitter.switch_to_cold(block);
            return self.leave(&path, address, ending);
        }
        self.emitter.builder.switch_to_block(block);
        if let (Purpose::Junction, Some(junction)) = (purpose, &self.plan.nodes[&address].junction) {
            junction.constants.iter().for_each(|&(slot, constant)| path.set(slot, self.emitter.constant(constant)));
        }
        self.follow(address, path);
    }

    fn exit(&mut self, ending: Ending) {
        let block = self.exits[ending as usize];
        self.emitter.switch_to_cold(block);
        let address = self.emitter.builder.block_params(block)[0];
        let fuel = self.emitter.builder.block_params(block)[1];
        let address = self.emitter.resized(address, I64);
        let builder = &mut *self.emitter.builder;
        builder.ins().store(MemFlagsData::trusted(), address, self.emitter.frame, ADDRESS);
        builder.ins().store(MemFlagsData::trusted(), fuel, self.emitter.frame, FUEL);
        let result = builder.ins().iconst(I32, ending as i64);
        builder.ins().return_(&[result]);
    }

    fn new_path(&self, fuel: clif::Value) -> Path {
        Path { slots: Vec::new(), unsaved: 0, fuel, unpaid: 0, facts: Facts::new(self.emitter.most()), unrolling: None }
    }

    /// Generates the step at `address`, and those after it until the path ends.
    fn follow(&mut self, address: u32, path: Path) {
        let mut onward = Some((address, path));
        while let Some((address, path)) = onward {
            let node = &self.plan.nodes[&address];
            onward = self.step(node, node.step, &mut Vec::new(), path.clone());
            if let Some(block) = self.emitter.way_out.take() {
                self.pending.push(Pending { block, address, path, purpose: Purpose::WayOut(Ending::Unusual) });
            }
        }
    }

    /// Generates a node's step or one of its branches. `values` holds those of the operations before it.
    fn step(&mut self, node: &Node<'_>, step: &Step, values: &mut Vec<Known>, mut path: Path) -> NextStep {
        for operation in &step.operations {
            let Operation::Branch(condition, branch) = operation else {
                values.push(self.operation(operation, values, &mut path));
                continue;
            };
            let condition = values[condition.0];
            match path.facts.truth(condition) {
                Some(true) => return self.step(node, branch, values, path),
                Some(false) => {}
                None => self.fork(node, condition, branch, values, &mut path),
            }
            values.push(condition);
        }
        step.results.iter().for_each(|&(slot, value)| path.change(slot, values[value.0]));
        path.unpaid += i64::from(step.length);
        let from = step.addresses.start;
        match step.flow {
            Flow::Jump(target) => return self.go(path, from, target),
            Flow::Leave(address) => self.leave(&path, address, Ending::Unusual),
            Flow::Computed { target, guess, end } => {
                let likely = if guess.is_some() { guess.as_slice() } else { &node.returns };
                self.go_computed(path, from, values[target.0], likely, end);
            }
        }
        None
    }

    /// An operation that has no result gives one of its operands.
    fn operation(&mut self, operation: &Operation, values: &[Known], path: &mut Path) -> Known {
        let emitter = &mut self.emitter;
        let facts = &mut path.facts;
        let site = |emitter: &mut Emitter<'_, '_>, window: WindowRef| -> Site {
            match window {
                WindowRef::Fixed(number) => emitter.fixed_window(number),
                WindowRef::Numbered(number) => emitter.numbered_window(values[number.0]),
            }
        };
        match *operation {
            Operation::Constant(constant) => emitter.constant(constant),
            Operation::Get(slot) => self.get(path, slot),
            Operation::Unary(kind, x) => emitter.unary(kind, values[x.0]),
            Operation::Binary(kind, x, y) => emitter.binary(kind, values[x.0], values[y.0], facts),
            Operation::Select(test, x, y) => emitter.select(values[test.0], values[x.0], values[y.0]),
            Operation::Usually(test, x, y) => emitter.usually(values[test.0], values[x.0], values[y.0]),
            Operation::Call(function, x, y) => {
                let arguments = [x, y].map(|value| emitter.as_type(values[value.0], I32));
                Known::opaque(emitter.call(function as *const (), &arguments))
            }
            Operation::Draw => Known::opaque(emitter.call(Frame::draw as *const (), &[emitter.frame])),
            Operation::Require(condition) => {
                emitter.require_once(values[condition.0], facts);
                values[condition.0]
            }
            Operation::OneNan(float, nan) => emitter.with_one_nan(values[float.0], nan),
            Operation::Branch(..) => unreachable!("the caller generates branches"),
            Operation::Field(window, field) => {
                let site = site(emitter, window);
                emitter.field(site, field)
            }
            Operation::RingIndex(window, position) => emitter.ring_index(window, values[position.0], facts),
            Operation::Load { window, index, or_zero } => {
                let site = site(emitter, window);
                let index = values[index.0];
                if or_zero { emitter.load_or_zero(site, index, facts) } else { emitter.load(site, index, facts) }
            }
            Operation::Store { window, index, value } => {
                let site = site(emitter, window);
                emitter.store(site, values[index.0], values[value.0], facts);
                values[value.0]
            }
            Operation::RaiseHighMark(window, index) => {
                let site = site(emitter, window);
                emitter.raise_high_mark(site, values[index.0], facts);
                values[index.0]
            }
            Operation::LowerLowMark(window, index) => {
                let site = site(emitter, window);
                emitter.lower_low_mark(site, values[index.0], facts);
                values[index.0]
            }
            Operation::AboveLowMark(window, index) => {
                if let WindowRef::Fixed(number) = window {
                    facts.learn_above_low_mark(number, values[index.0]);
                }
                values[index.0]
            }
        }
    }

    /// Generates a branch, and goes on in the block that passes it by.
    fn fork(&mut self, node: &Node<'_>, condition: Known, branch: &Step, values: &mut Vec<Known>, path: &mut Path) {
        let [passed, taken] = [(); 2].map(|()| self.emitter.builder.create_block());
        // Cranelift lays a branch's second block out directly after it. That should be the likelier one.
        let is_loop = branch.target().is_some_and(|target| target <= branch.addresses.start);
        let (test, first, second) =
            if is_loop { (IntCC::Equal, passed, taken) } else { (IntCC::NotEqual, taken, passed) };
        let value = self.emitter.integer(condition);
        let outcome = self.emitter.builder.ins().icmp_imm_u(test, value, 0);
        self.emitter.builder.ins().brif(outcome, first, &[], second, &[]);

        if branch.leaves() {
            self.emitter.switch_to_cold(taken)
        } else {
            self.emitter.builder.switch_to_block(taken)
        }
        let mut taken_path = path.clone();
        self.learn(&mut taken_path, condition, true);
        let earlier = values.len();
        let onward = self.step(node, branch, values, taken_path);
        self.put_off(onward);
        values.truncate(earlier);

        self.emitter.builder.switch_to_block(passed);
        self.learn(path, condition, false);
    }

    /// A slot that a branch has shown to be a constant need not be worked out or kept.
    fn learn(&mut self, path: &mut Path, condition: Known, is_true: bool) {
        path.facts.learn_truth(condition, is_true);
        for (_, value) in path.slots.iter_mut().filter(|(_, value)| value.constant.is_none()) {
            if let Some(constant) = path.facts.only_value(*value) {
                *value = self.emitter.constant(constant);
            }
        }
    }

    fn go_computed(&mut self, path: Path, from: u32, target: Known, likely: &[u32], end: Option<u32>) {
        if let Some(&address) = likely.iter().find(|&&address| target.constant == Some(address.into())) {
            let onward = self.go(path, from, address);
            return self.put_off(onward);
        }
        let target = self.emitter.integer(target);
        for &address in likely {
            let [hit, miss] = [(); 2].map(|()| self.emitter.builder.create_block());
            let is_miss = self.emitter.builder.ins().icmp_imm_u(IntCC::NotEqual, target, i64::from(address));
            self.emitter.builder.ins().brif(is_miss, miss, &[], hit, &[]);
            self.emitter.builder.switch_to_block(hit);
            let onward = self.go(path.clone(), from, address);
            self.put_off(onward);
            self.emitter.builder.switch_to_block(miss);
            if likely.last() == Some(&address) {
                self.emitter.builder.set_cold_block(miss);
            }
        }
        if let Some(end) = end {
            let is_inside = self.emitter.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, target, i64::from(end));
            self.emitter.require(is_inside);
        }
        self.hand_over(&path, self.dispatch, target);
    }

    /// Every loop has a jump backward, so that is where the fuel is tested.
    fn go(&mut self, mut path: Path, from: u32, to: u32) -> NextStep {
        if let Some(unrolling) =
            path.unrolling.as_mut().filter(|it| it.contains(to) && self.plan.nodes.contains_key(&to))
        {
            unrolling.rounds -= u32::from(to == unrolling.head);
            if unrolling.rounds > 0 {
                return Some((to, path));
            }
        }
        if to <= from && self.plan.nodes.contains_key(&to) {
            let [spent, onward] = [(); 2].map(|()| self.emitter.builder.create_block());
            let is_spent = self.emitter.builder.ins().icmp_imm_s(IntCC::SignedLessThan, path.fuel, path.unpaid);
            self.emitter.builder.ins().brif(is_spent, spent, &[], onward, &[]);
            self.emitter.switch_to_cold(spent);
            self.leave(&path, to, Ending::Unusual);
            self.emitter.builder.switch_to_block(onward);
        }
        self.go_forward(path, to)
    }

    fn go_forward(&mut self, mut path: Path, to: u32) -> NextStep {
        let Some(node) = self.plan.nodes.get(&to) else {
            let is_compiled = self.plan.lowered.steps.contains_key(&to);
            self.leave(&path, to, if is_compiled { Ending::Elsewhere } else { Ending::Unusual });
            return None;
        };
        let Some(junction) = &node.junction else { return Some((to, path)) };
        self.check_constants(&mut path, to, junction);
        self.save(&path, junction.observed & !junction.unsaved | junction.constant_slots());
        let (block, unpaid) = self.junction_block(to, junction, path.unpaid);
        let mut arguments = vec![BlockArg::from(self.fuel_with(&path, unpaid))];
        for slot in members(junction.carried) {
            let value = self.get(&mut path, slot);
            arguments.push(self.emitter.as_type(value, self.type_of(slot)).into());
        }
        self.emitter.builder.ins().jump(block, &arguments);
        None
    }

    /// Only a path from an entry has anything to test, and then the frame is exact.
    fn check_constants(&mut self, path: &mut Path, address: u32, junction: &Junction) {
        let mut way_out = None;
        for &(slot, constant) in &junction.constants {
            if !path.holds(slot, constant) {
                let value = self.get(path, slot);
                let constant = self.emitter.constant(constant);
                let is_right = self.emitter.binary(Binary::Equal, value, constant, &mut path.facts).value;
                self.emitter.go_on_if(is_right, &mut way_out);
            }
        }
        let purpose = Purpose::WayOut(Ending::Unforeseen);
        self.pending.extend(way_out.map(|block| Pending { block, address, path: path.clone(), purpose }));
    }

    /// Ends the present block, and leaves the rest of its path for later.
    fn put_off(&mut self, onward: NextStep) {
        if let Some((address, path)) = onward {
            let block = self.emitter.builder.create_block();
            self.emitter.builder.ins().jump(block, &[]);
            self.pending.push(Pending { block, address, path, purpose: Purpose::Step });
        }
    }

    /// The first path to arrive leaves its steps unpaid, so that only the others need pay the difference.
    fn junction_block(&mut self, address: u32, junction: &Junction, unpaid: i64) -> (Block, i64) {
        if let Some(&known) = self.junctions.get(&address) {
            return known;
        }
        let types: Vec<Type> = members(junction.carried).map(|slot| self.type_of(slot)).collect();
        let block = self.emitter.block_with([I64].into_iter().chain(types));
        let parameters = self.emitter.builder.block_params(block);
        let slots = members(junction.carried).zip(parameters[1..].iter().copied().map(Known::opaque)).collect();
        let path = Path {
            slots,
            unsaved: junction.unsaved,
            unpaid,
            unrolling: junction.unrolling,
            ..self.new_path(parameters[0])
        };
        self.pending.push(Pending { block, address, path, purpose: Purpose::Junction });
        self.junctions.insert(address, (block, unpaid));
        (block, unpaid)
    }

    /// Fills the present block with the way out of the function, to `address`.
    fn leave(&mut self, path: &Path, address: u32, ending: Ending) {
        let address = self.emitter.constant(address.into()).value;
        let needless = if matches!(ending, Ending::Elsewhere) { 0 } else { self.plan.lowered.derived };
        let path = Path { unsaved: path.unsaved & !needless, ..path.clone() };
        self.hand_over(&path, self.exits[ending as usize], address);
    }

    fn hand_over(&mut self, path: &Path, block: Block, address: clif::Value) {
        self.save(path, SlotSet::MAX);
        let fuel = self.fuel_with(path, 0);
        self.emitter.builder.ins().jump(block, &[address.into(), fuel.into()]);
    }

    /// The fuel, when all but `unpaid` of a path's steps have been paid for.
    fn fuel_with(&mut self, path: &Path, unpaid: i64) -> clif::Value {
        match unpaid - path.unpaid {
            0 => path.fuel,
            change => self.emitter.builder.ins().iadd_imm_s(path.fuel, change),
        }
    }

    /// A slot's value, loaded from the frame if the path does not have it.
    fn get(&mut self, path: &mut Path, slot: Slot) -> Known {
        if let Some(value) = path.get(slot) {
            return value;
        }
        let kind = self.type_of(slot);
        let offset = self.offset_of(slot);
        let value = self.emitter.builder.ins().load(kind, MemFlagsData::trusted(), self.emitter.frame, offset);
        path.set(slot, Known::opaque(value));
        Known::opaque(value)
    }

    fn save(&mut self, path: &Path, slots: SlotSet) {
        for &(slot, known) in path.slots.iter().filter(|(slot, _)| (path.unsaved & slots) >> slot & 1 == 1) {
            let offset = self.offset_of(slot);
            self.emitter.builder.ins().store(MemFlagsData::trusted(), known.value, self.emitter.frame, offset);
        }
    }

    fn type_of(&self, slot: Slot) -> Type {
        if self.plan.floats >> slot & 1 == 1 { F32 } else { self.emitter.word }
    }

    fn offset_of(&self, slot: Slot) -> i32 {
        assert!(usize::from(slot) < SLOTS, "a machine named a slot outside the frame");
        (offset_of!(Frame<'_>, slots) + self.emitter.word.bytes() as usize * usize::from(slot)) as i32
    }
}
