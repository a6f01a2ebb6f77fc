//! The QC-32's instructions and state, for native code.

use std::collections::HashSet;
use std::sync::Arc;

use super::cpu::Cpu;
use super::isa::{Op, Opcode, REGISTER_NAMES};
use super::prepare::UNKNOWN;
use crate::native::{
    Accelerated, Binary, CodeCache, Fit, Frame, Lowered, Scope, Step, Tier, Unary, Unit, Window, WindowRef,
};

const MEMORY: WindowRef = WindowRef::Fixed(0);

impl Accelerated for Cpu {
    type Terms = ();

    fn cache(&self) -> &Arc<CodeCache<()>> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn addresses(&self) -> u32 {
        self.code.ops.len() as u32
    }

    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, ()) + Send + 'static {
        let code = Arc::clone(&self.code);
        move |scope| {
            let lowerer = Lowerer::new(&code.ops, code.compat.into());
            (scope.follow(|address| lowerer.step(address)), ())
        }
    }

    fn run_unit(&mut self, unit: &Unit, (): &(), fuel: &mut u64) -> Fit {
        let registers = &mut self.data.registers[..REGISTER_NAMES.len()];
        let mut frame = Frame::new();
        frame.slots()[..registers.len()].copy_from_slice(registers);
        let size = self.data.memory_words.min(u32::MAX.into()) as u32;
        frame.windows[0] = Window::on_memory(&mut self.data.memory, size, Some(u64::MAX));
        let departure = unit.run(&mut frame, self.address, fuel);
        let returned = frame.finish();
        self.address = departure.address as usize;
        registers.copy_from_slice(&returned.slots()[..REGISTER_NAMES.len()]);
        self.data.memory.extend_to(returned.marks(0).end);
        Fit::Good(departure)
    }
}

struct Lowerer<'a> {
    ops: &'a [Op],
    /// How far past the address in its register a branch lands.
    offset: u32,
    /// Where branches would land with the numbers that the program loads.
    loaded: HashSet<u32>,
}

impl<'a> Lowerer<'a> {
    fn new(ops: &'a [Op], offset: u32) -> Self {
        // What goes straight into a branch is no return address.
        let is_kept = |pair: &&[Op]| pair[0].code == Opcode::LoadImmediate && !pair[1].code.is_branch();
        Self { ops, offset, loaded: ops.windows(2).filter(is_kept).map(|pair| pair[0].value + offset).collect() }
    }

    fn step(&self, address: u32) -> Option<Step> {
        let op = &self.ops[address as usize];
        let mut step = Step::at(address);
        let [a, b, c] = op.registers;
        let mut binary = |operation| {
            let x = step.get(b);
            let y = step.get(c);
            step.binary(operation, x, y)
        };
        let value = match op.code {
            Opcode::Add => binary(Binary::Add),
            Opcode::Sub => binary(Binary::Sub),
            Opcode::Mul => binary(Binary::Mul),
            Opcode::Div if self.is_compared_with_zero(a, address) => {
                // The machine has no other comparison, and this one needs no slow division.
                let [dividend, divisor] = [b, c].map(|register| step.get(register));
                let must_divide = step.binary(Binary::LessOrEqual, divisor, dividend);
                step.branch(must_divide, |slow| {
                    let quotient = slow.binary(Binary::Div, dividend, divisor);
                    slow.set(a, quotient);
                });
                step.constant(0)
            }
            Opcode::Div => binary(Binary::Div),
            Opcode::Or => binary(Binary::Or),
            Opcode::Nand => {
                let both = binary(Binary::And);
                let not_both = step.unary(Unary::Not, both);
                step.with_constant(Binary::And, not_both, op.value)
            }
            Opcode::Move => step.get(b),
            Opcode::LoadImmediate => step.constant(op.value),
            Opcode::Load => {
                let index = step.get(b);
                step.load_or_zero(MEMORY, index)
            }
            Opcode::Store => {
                let value = step.get(a);
                let index = step.get(b);
                step.store(MEMORY, index, value);
                return Some(step);
            }
            Opcode::Branch => {
                self.branch(&mut step, op, c);
                if self.loaded.contains(&(address + 1)) {
                    step.expect_landing(address + 1);
                }
                return Some(step);
            }
            Opcode::BranchIfZero | Opcode::BranchUnlessZero => {
                let tested = step.get(b);
                let test = if op.code == Opcode::BranchIfZero { Binary::Equal } else { Binary::NotEqual };
                let is_taken = step.with_constant(test, tested, 0);
                step.branch(is_taken, |taken| self.branch(taken, op, a));
                return Some(step);
            }
            Opcode::Halt | Opcode::Output | Opcode::Input | Opcode::Disabled => return None,
        };
        step.set(a, value);
        Some(step)
    }

    /// Whether a branch on a register comes soon after an address.
    fn is_compared_with_zero(&self, register: u8, address: u32) -> bool {
        let is_conditional = |op: &&Op| matches!(op.code, Opcode::BranchIfZero | Opcode::BranchUnlessZero);
        self.ops[address as usize..].iter().take(4).find(is_conditional).is_some_and(|op| op.registers[1] == register)
    }

    fn branch(&self, step: &mut Step, op: &Op, register: u8) {
        let held = step.get(register);
        let target = step.with_constant(Binary::Add, held, self.offset);
        // The interpreter takes a branch out of the program, so that it can say where that came from.
        step.jump_below(target, (op.value != UNKNOWN).then_some(op.likely_target), self.ops.len() as u32);
    }
}
