//! The QC-32's instructions and state, for native code.

use std::cell::OnceCell;
use std::sync::Arc;

use super::cpu::Cpu;
use super::isa::{Op, Opcode, REGISTER_NAMES};
use super::prepare::UNKNOWN;
use crate::native::{Accelerated, Binary, CodeCache, Frame, Lower, Step, Tier, Unary, Unit, Window, WindowRef};

const MEMORY: WindowRef = WindowRef::Fixed(0);

/// A return tries the program's return addresses in turn, if there are no more than this.
const MAX_LIKELY_RETURNS: usize = 6;

impl Accelerated for Cpu {
    fn cache(&self) -> &Arc<CodeCache> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn program(&self) -> impl Lower {
        Lowerer { ops: &self.code.ops, offset: self.code.compat.into(), returns: OnceCell::new() }
    }

    fn run_unit(&mut self, unit: &Unit, fuel: &mut u64) {
        let registers = &mut self.data.registers[..REGISTER_NAMES.len()];
        let mut frame = Frame::new(registers);
        let size = self.data.memory_words.min(u32::MAX.into()) as u32;
        frame.windows[0] = Window::on_memory(&mut self.data.memory, size, Some(u64::MAX));
        self.address = unit.run(&mut frame, self.address, fuel);
        let (slots, marks) = frame.finish();
        registers.copy_from_slice(&slots[..REGISTER_NAMES.len()]);
        self.data.memory.extend_to(marks[0].end);
    }
}

struct Lowerer<'a> {
    ops: &'a [Op],
    /// How far past the address in its register a branch lands.
    offset: u32,
    returns: OnceCell<Vec<u32>>,
}

impl Lower for Lowerer<'_> {
    fn len(&self) -> u32 {
        self.ops.len() as u32
    }

    fn lower(&self, address: u32) -> Option<Step> {
        let (op, mut step) = (&self.ops[address as usize], Step::default());
        let [a, b, c] = op.registers;
        let mut binary = |operation| {
            let (x, y) = (step.get(b), step.get(c));
            step.binary(operation, x, y)
        };
        let value = match op.code {
            Opcode::Add => binary(Binary::Add),
            Opcode::Sub => binary(Binary::Sub),
            Opcode::Mul => binary(Binary::Mul),
            Opcode::Div => binary(Binary::Div),
            Opcode::Or => binary(Binary::Or),
            Opcode::Nand => {
                let both = binary(Binary::And);
                let not_both = step.unary(Unary::Not, both);
                step.with_constant(Binary::And, not_both, op.value)
            }
            Opcode::Move => step.get(b),
            Opcode::LoadImmediate => {
                // It may be the address of a branch that the guesses miss.
                if self.follows_a_jump(op.value + self.offset) {
                    step.expect_landing(op.value + self.offset);
                }
                step.constant(op.value)
            }
            Opcode::Load => {
                let index = step.get(b);
                step.load_or_zero(MEMORY, index)
            }
            Opcode::Store => {
                let (value, index) = (step.get(a), step.get(b));
                step.store(MEMORY, index, value);
                return Some(step);
            }
            Opcode::Branch => return Some(self.branch(step, op, c)),
            Opcode::BranchIfZero | Opcode::BranchUnlessZero => {
                step.only_if_zero(b, op.code == Opcode::BranchIfZero);
                return Some(self.branch(step, op, a));
            }
            Opcode::Halt | Opcode::Output | Opcode::Input | Opcode::Disabled => return None,
        };
        step.set(a, value);
        Some(step)
    }
}

impl Lowerer<'_> {
    fn branch(&self, mut step: Step, op: &Op, register: u8) -> Step {
        let held = step.get(register);
        let target = step.with_constant(Binary::Add, held, self.offset);
        // The interpreter takes a branch out of the program, so that it can say where that came from.
        let is_inside = step.with_constant(Binary::Less, target, self.len());
        step.require(is_inside);
        step.jump_to(target, if op.value == UNKNOWN { self.likely_returns().to_vec() } else { vec![op.likely_target] });
        step
    }

    /// Only a computed branch reaches an address that follows an unconditional one.
    fn follows_a_jump(&self, address: u32) -> bool {
        let before = (address as usize).checked_sub(1).filter(|_| address < self.len());
        before.is_some_and(|before| matches!(self.ops[before].code, Opcode::Branch | Opcode::Halt))
    }

    /// The addresses after jumps that the program loads and then stores, as a caller does.
    fn likely_returns(&self) -> &[u32] {
        self.returns.get_or_init(|| {
            let pushes = self.ops.windows(2).filter(|pair| {
                (pair[0].code, pair[1].code, pair[0].registers[0])
                    == (Opcode::LoadImmediate, Opcode::Store, pair[1].registers[0])
            });
            let returns =
                pushes.map(|pair| pair[0].value + self.offset).filter(|&address| self.follows_a_jump(address));
            Some(returns.collect::<Vec<u32>>()).filter(|all| all.len() <= MAX_LIKELY_RETURNS).unwrap_or_default()
        })
    }
}
