//! Follows facts about registers along every path of a program.
//!
//! Each analysis sweeps the code until nothing changes. The sweeps are limited, so the time is linear.

use std::collections::HashMap;

use super::effects::{Registers, has, only};
use crate::machine::Listing;
use crate::machines::qasm::isa::Opcode;
use crate::machines::qasm::op::Op;

/// A program that needs more than this gets no advice that depends on the analysis.
const MAX_SWEEPS: usize = 24;

/// For each of `N` facts, the registers of which it may be true.
pub(super) type Facts<const N: usize> = [Registers; N];

pub(super) struct Flow<'a> {
    ops: &'a [Op],
    listing: &'a Listing,
    /// For each address, whether a jump or a call leads there.
    is_destination: Vec<bool>,
}

impl<'a> Flow<'a> {
    pub fn new(ops: &'a [Op], listing: &'a Listing) -> Self {
        let mut is_destination = vec![false; ops.len()];
        for op in ops.iter().filter(|op| is_jump(op.code) || is_call(op.code)) {
            is_destination[op.value as usize] = true;
        }
        Self { ops, listing, is_destination }
    }

    pub fn is_destination(&self, address: usize) -> bool {
        self.is_destination[address]
    }

    /// Whether the instruction before this one is the only way here, with no call between them.
    pub fn follows_directly(&self, address: usize) -> bool {
        let is_direct = |previous: usize| goes_on(self.ops[previous].code) && !is_call(self.ops[previous].code);
        !self.is_destination[address] && address.checked_sub(1).is_some_and(is_direct)
    }

    /// For each address, the registers whose values may still be used from there on.
    pub fn live_registers(&self) -> Option<Vec<Registers>> {
        let mut live = vec![0; self.ops.len()];
        let mut after_return = vec![0; self.listing.functions.len()];
        settle(|| {
            let mut has_changed = false;
            for (address, op) in self.ops.iter().enumerate().rev() {
                let mut needed = if goes_on(op.code) { live[address + 1] } else { 0 };
                if is_call(op.code) {
                    has_changed |= include(&mut after_return[self.function(op.value as usize)], needed);
                }
                if is_jump(op.code) || is_call(op.code) {
                    needed |= live[op.value as usize];
                }
                if is_return(op.code) {
                    needed |= after_return[self.function(address)];
                }
                // A register that only feeds itself, as in `inc I`, is not used by that.
                let unused_target = op.target().filter(|&target| !has(needed, target)).map_or(0, only);
                let replaced = op.target().filter(|_| !op.may_keep_target()).map_or(0, only);
                has_changed |= include(&mut live[address], needed & !replaced | op.reads() & !unused_target);
            }
            has_changed
        })?;
        Some(live)
    }

    /// Finds the facts before each instruction, given what `apply` says that instructions do, and visits them.
    pub fn follow<const N: usize>(
        &self,
        apply: impl Fn(&Op, &mut Facts<N>),
        mut visit: impl FnMut(usize, &Facts<N>),
    ) -> Option<()> {
        let written = self.written_by_functions()?;
        let mut on_arrival: HashMap<u32, Facts<N>> = HashMap::new();
        let mut on_return = vec![[0; N]; written.len()];
        let mut sweep = |visit: &mut dyn FnMut(usize, &Facts<N>)| {
            let mut facts = [0; N];
            let mut has_changed = false;
            for (address, op) in self.ops.iter().enumerate() {
                if self.is_destination[address] {
                    merge(&mut facts, on_arrival.get(&(address as u32)).unwrap_or(&[0; N]));
                }
                visit(address, &facts);
                apply(op, &mut facts);
                if is_jump(op.code) || is_call(op.code) {
                    has_changed |= merge(on_arrival.entry(op.value).or_insert([0; N]), &facts);
                }
                if is_return(op.code) {
                    has_changed |= merge(&mut on_return[self.function(address)], &facts);
                }
                if is_call(op.code) {
                    let callee = self.function(op.value as usize);
                    if op.code == Opcode::Call {
                        facts = facts.map(|registers| registers & !written[callee]);
                    }
                    merge(&mut facts, &on_return[callee].map(|registers| registers & written[callee]));
                }
                if !goes_on(op.code) {
                    facts = [0; N];
                }
            }
            has_changed
        };
        settle(|| sweep(&mut |_, _| {}))?;
        sweep(&mut visit);
        Some(())
    }

    /// The registers that a call of each function may change.
    fn written_by_functions(&self) -> Option<Vec<Registers>> {
        let mut written = vec![0; self.listing.functions.len()];
        settle(|| {
            let mut has_changed = false;
            for (address, op) in self.ops.iter().enumerate().rev() {
                let more = if is_call(op.code) { written[self.function(op.value as usize)] } else { op.writes() };
                has_changed |= include(&mut written[self.function(address)], more);
            }
            has_changed
        })?;
        Some(written)
    }

    fn function(&self, address: usize) -> usize {
        self.listing.function_index(address).unwrap_or(0)
    }
}

/// Repeats a sweep, which says whether it changed anything, until it has not. `None` means that it never did.
fn settle(mut sweep: impl FnMut() -> bool) -> Option<()> {
    (0..MAX_SWEEPS).any(|_| !sweep()).then_some(())
}

/// Adds registers to a set, and says whether any were new.
fn include(set: &mut Registers, more: Registers) -> bool {
    let has_new = more & !*set != 0;
    *set |= more;
    has_new
}

fn merge<const N: usize>(facts: &mut Facts<N>, more: &Facts<N>) -> bool {
    facts.iter_mut().zip(more).fold(false, |has_new, (set, &more)| include(set, more) | has_new)
}

fn is_jump(code: Opcode) -> bool {
    matches!(code, Opcode::Jump | Opcode::CondJmp)
}

pub(super) fn is_call(code: Opcode) -> bool {
    matches!(code, Opcode::Call | Opcode::CondCall)
}

fn is_return(code: Opcode) -> bool {
    matches!(code, Opcode::Return | Opcode::CondReturn)
}

/// Whether the next instruction can come after this one.
fn goes_on(code: Opcode) -> bool {
    !matches!(code, Opcode::Jump | Opcode::Return | Opcode::Terminate | Opcode::Halt | Opcode::FunctionEnd)
}
