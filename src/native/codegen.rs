//! Turns a plan into a Cranelift function: the control flow, the fuel, and where each slot's value is.
//!
//! From each junction the code is a tree. Along a path of it, slots stay in values and steps are only counted.
//! Both are settled where the path ends: at another junction, or on the way out.

use std::collections::BTreeMap;
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, I32, I64};
use cranelift_codegen::ir::{self as clif, AliasRegionData, Block, BlockArg, InstBuilder, MemFlagsData, Type};
use cranelift_frontend::{FunctionBuilder, Switch};

use super::frame::{Frame, SLOTS};
use super::ir::{Flow, Slot, SlotSet, Step, members};
use super::operations::{Known, Operations, Sum};
use super::plan::{Junction, Plan};

/// Builds `fn(frame: &mut Frame, address: u32) -> u32`, which gives the address at which it left.
pub(super) fn generate(plan: &Plan, builder: &mut FunctionBuilder<'_>) {
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let (frame, address) = (builder.block_params(start)[0], builder.block_params(start)[1]);
    let [dispatch, exit] = [(); 2].map(|()| block_with(builder, [I32, I64]));
    let fuel = builder.ins().load(I64, MemFlagsData::trusted(), frame, FUEL);
    builder.ins().jump(dispatch, &[address.into(), fuel.into()]);

    let [cells, marks] = [(0, "cells"), (1, "marks")].map(|(user_id, name)| {
        let region = builder.func.dfg.alias_regions.insert(AliasRegionData { user_id, description: name.into() });
        MemFlagsData::trusted().with_alias_region(Some(region))
    });
    let mut generator = Generator {
        plan,
        builder,
        frame,
        cells,
        marks,
        dispatch,
        exit,
        junctions: BTreeMap::new(),
        pending: Vec::new(),
    };
    generator.dispatch();
    while let Some((block, address, path)) = generator.pending.pop() {
        generator.builder.switch_to_block(block);
        generator.follow(address, path);
    }

    builder.switch_to_block(exit);
    builder.set_cold_block(exit);
    let (address, fuel) = (builder.block_params(exit)[0], builder.block_params(exit)[1]);
    builder.ins().store(MemFlagsData::trusted(), fuel, frame, FUEL);
    builder.ins().return_(&[address]);
    builder.seal_all_blocks();
}

const FUEL: i32 = offset_of!(Frame<'_>, fuel) as i32;

fn slot_offset(slot: Slot) -> i32 {
    assert!(usize::from(slot) < SLOTS, "a machine named a slot outside the frame");
    (offset_of!(Frame<'_>, slots) + 4 * usize::from(slot)) as i32
}

pub(super) fn block_with(builder: &mut FunctionBuilder<'_>, parameters: impl IntoIterator<Item = Type>) -> Block {
    let block = builder.create_block();
    for parameter in parameters {
        builder.append_block_param(block, parameter);
    }
    block
}

/// What is known at one point of one path.
#[derive(Clone)]
pub(super) struct Path {
    values: BTreeMap<Slot, Known>,
    /// The slots whose values the frame does not have yet.
    unsaved: SlotSet,
    fuel: clif::Value,
    /// The steps taken since `fuel` was right.
    unpaid: i64,
    /// Cells that are known to be below their window's high mark, which only rises.
    pub checked: Vec<(u8, Sum)>,
}

pub(super) struct Generator<'a, 'b> {
    plan: &'a Plan,
    pub builder: &'a mut FunctionBuilder<'b>,
    pub frame: clif::Value,
    /// How to reach the cells of windows, and their marks. Kept apart, a store to one spoils no load of the other.
    pub cells: MemFlagsData,
    pub marks: MemFlagsData,
    /// Goes to the entry with a given address. Like `exit`, it takes that address and the fuel.
    dispatch: Block,
    exit: Block,
    junctions: BTreeMap<u32, Block>,
    /// Blocks that are still empty, each with the step that it starts with.
    pending: Vec<(Block, u32, Path)>,
}

impl Generator<'_, '_> {
    /// A slot's value, loaded from the frame if the path does not have it.
    pub fn get(&mut self, path: &mut Path, slot: Slot) -> Known {
        let kind = self.type_of(slot);
        let load =
            || Known::opaque(self.builder.ins().load(kind, MemFlagsData::trusted(), self.frame, slot_offset(slot)));
        *path.values.entry(slot).or_insert_with(load)
    }

    /// Fills the current block with the way out of native code, to `address`.
    pub fn leave(&mut self, path: &Path, address: u32) {
        let address = self.builder.ins().iconst(I32, i64::from(address));
        self.hand_over(&Path { unsaved: path.unsaved & !self.plan.derived, ..path.clone() }, self.exit, address);
    }

    fn type_of(&self, slot: Slot) -> Type {
        if self.plan.floats >> slot & 1 == 1 { F32 } else { I32 }
    }

    fn dispatch(&mut self) {
        self.builder.switch_to_block(self.dispatch);
        let (address, fuel) =
            (self.builder.block_params(self.dispatch)[0], self.builder.block_params(self.dispatch)[1]);
        let path = Path { values: BTreeMap::new(), unsaved: 0, fuel, unpaid: 0, checked: Vec::new() };
        let [search, unknown] = [(); 2].map(|()| self.builder.create_block());
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, fuel, 0);
        self.builder.ins().brif(is_spent, unknown, &[], search, &[]);

        self.builder.switch_to_block(search);
        let entries: Vec<(u32, Block)> =
            self.plan.entries.iter().map(|&entry| (entry, self.builder.create_block())).collect();
        let mut switch = Switch::new();
        entries.iter().for_each(|&(entry, block)| switch.set_entry(entry.into(), block));
        switch.emit(self.builder, address, unknown);
        for (entry, block) in entries {
            self.builder.switch_to_block(block);
            self.go_forward(path.clone(), entry);
        }
        self.builder.switch_to_block(unknown);
        self.hand_over(&path, self.exit, address);
    }

    /// Generates the step at `address`, and those after it until the path ends or forks.
    fn follow(&mut self, mut address: u32, mut path: Path) {
        loop {
            let step = &self.plan.nodes[&address].step;
            if let Some((slot, runs_if_zero)) = step.condition {
                let (mut skipped, taken) = self.fork(&mut path, slot, runs_if_zero, step, address);
                skipped.unpaid += 1;
                self.go_forward(skipped, address + 1);
                self.builder.switch_to_block(taken);
            }
            let values = Operations::generate(self, &mut path, step, address);
            for &(slot, value) in &step.results {
                path.values.insert(slot, values[value.0]);
                path.unsaved |= 1 << slot;
            }
            path.unpaid += 1;
            match &step.flow {
                Flow::Next if self.plan.nodes.get(&(address + 1)).is_some_and(|next| next.junction.is_none()) => {
                    address += 1
                }
                Flow::Next => return self.go_forward(path, address + 1),
                Flow::Jump(target) => return self.go(path, address, *target),
                Flow::Computed { target, likely } => return self.go_computed(path, address, values[target.0], likely),
            }
        }
    }

    /// Branches on a step's condition. It leaves the builder in the block that skips the step, and gives that
    /// block's path and the other block. Each side learns what the branch says of the slot.
    fn fork(&mut self, path: &mut Path, slot: Slot, runs_if_zero: bool, step: &Step, address: u32) -> (Path, Block) {
        let tested = self.get(path, slot);
        let condition = tested.as_type(self.builder, I32);
        let mut skipped = path.clone();
        let (if_zero, if_not) = if runs_if_zero { (&mut *path, &mut skipped) } else { (&mut skipped, &mut *path) };
        if_zero.values.insert(slot, Known::constant(self.builder, 0));
        if tested.is_truth {
            if_not.values.insert(slot, Known::constant(self.builder, 1));
        }
        let [skip, taken] = [(); 2].map(|()| self.builder.create_block());
        // Cranelift lays a branch's second block out directly after it. That should be the likelier one.
        let is_loop = step.targets(address).first().is_some_and(|&target| target <= address);
        let (first, second) = if is_loop { (skip, taken) } else { (taken, skip) };
        let test = if is_loop != runs_if_zero { IntCC::Equal } else { IntCC::NotEqual };
        let condition = self.builder.ins().icmp_imm_u(test, condition, 0);
        self.builder.ins().brif(condition, first, &[], second, &[]);
        self.builder.switch_to_block(skip);
        (skipped, taken)
    }

    fn go_computed(&mut self, path: Path, from: u32, target: Known, likely: &[u32]) {
        if let Some(address) = target.constant.filter(|address| likely.contains(address)) {
            return self.go(path, from, address);
        }
        let target = target.as_type(self.builder, I32);
        for &address in likely {
            let [hit, miss] = [(); 2].map(|()| self.builder.create_block());
            let is_miss = self.builder.ins().icmp_imm_u(IntCC::NotEqual, target, i64::from(address));
            self.builder.ins().brif(is_miss, miss, &[], hit, &[]);
            self.builder.switch_to_block(hit);
            self.go(path.clone(), from, address);
            self.builder.switch_to_block(miss);
            if likely.last() == Some(&address) {
                self.builder.set_cold_block(miss);
            }
        }
        self.hand_over(&path, self.dispatch, target);
    }

    /// Every loop has a jump backward, so that is where the fuel is tested.
    fn go(&mut self, mut path: Path, from: u32, to: u32) {
        if to <= from {
            self.pay(&mut path);
            let [spent, onward] = [(); 2].map(|()| self.builder.create_block());
            let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, path.fuel, 0);
            self.builder.ins().brif(is_spent, spent, &[], onward, &[]);
            self.builder.switch_to_block(spent);
            self.builder.set_cold_block(spent);
            self.leave(&path, to);
            self.builder.switch_to_block(onward);
        }
        self.go_forward(path, to);
    }

    fn go_forward(&mut self, mut path: Path, to: u32) {
        let Some(node) = self.plan.nodes.get(&to) else { return self.leave(&path, to) };
        let Some(junction) = node.junction else {
            let block = self.builder.create_block();
            self.builder.ins().jump(block, &[]);
            return self.pending.push((block, to, path));
        };
        self.save(&path, junction.observed & !junction.unsaved);
        self.pay(&mut path);
        let mut arguments = vec![BlockArg::from(path.fuel)];
        for slot in members(junction.carried) {
            let kind = self.type_of(slot);
            arguments.push(self.get(&mut path, slot).as_type(self.builder, kind).into());
        }
        let block = self.junction_block(to, junction);
        self.builder.ins().jump(block, &arguments);
    }

    fn junction_block(&mut self, address: u32, junction: Junction) -> Block {
        if let Some(&block) = self.junctions.get(&address) {
            return block;
        }
        let types: Vec<Type> =
            [I64].into_iter().chain(members(junction.carried).map(|slot| self.type_of(slot))).collect();
        let block = block_with(self.builder, types);
        let parameters = self.builder.block_params(block);
        let values = members(junction.carried).zip(parameters[1..].iter().map(|&value| Known::opaque(value))).collect();
        self.pending.push((
            block,
            address,
            Path { values, unsaved: junction.unsaved, fuel: parameters[0], unpaid: 0, checked: Vec::new() },
        ));
        self.junctions.insert(address, block);
        block
    }

    fn hand_over(&mut self, path: &Path, block: Block, address: clif::Value) {
        self.save(path, SlotSet::MAX);
        let fuel = self.builder.ins().iadd_imm_s(path.fuel, -path.unpaid);
        self.builder.ins().jump(block, &[address.into(), fuel.into()]);
    }

    fn save(&mut self, path: &Path, slots: SlotSet) {
        for slot in members(path.unsaved & slots) {
            self.builder.ins().store(MemFlagsData::trusted(), path.values[&slot].value, self.frame, slot_offset(slot));
        }
    }

    fn pay(&mut self, path: &mut Path) {
        path.fuel = self.builder.ins().iadd_imm_s(path.fuel, -std::mem::take(&mut path.unpaid));
    }
}
