//! qASM's instructions, for native code. What is not described here is left to the interpreter.

use super::float;
use super::isa::Opcode;
use super::loans::{CALLS, CAPACITY, EXTRA, Enabled, LAST_STAT, LAST_STAT_SLOTS, Loan, Loans};
use super::op::{CONDITION, Op, STATUS_REGISTERS, implicit};
use super::structure::{INSTANCES, Kind, Structure};
use crate::native::{Binary, Field, Lowered, Scope, Step, Unary, Value, WindowRef};

pub(super) struct Lowerer<'a> {
    pub ops: &'a [Op],
    pub loans: &'a Loans,
    pub enabled: Enabled,
}

impl Lowerer<'_> {
    pub fn lower(&self, scope: &Scope) -> Lowered {
        let mut lowered = scope.follow(|address| self.step(address));
        lowered.derived = self.loans.derived;
        lowered.transient = ((1 << LAST_STAT_SLOTS) - 1) << LAST_STAT;
        lowered.shapes = self.loans.shapes(self.enabled);
        lowered
    }

    fn loan(&self, structure: Structure) -> Option<Loan> {
        self.loans.get(structure, self.enabled)
    }

    fn step(&self, address: u32) -> Option<Step> {
        use Opcode::*;
        let op = &self.ops[address as usize];
        let mut step = Step::at(address);
        match op.code {
            Jump | Call | Return => transfer(&mut step, op, address),
            CondJmp | CondCall | CondReturn => {
                let condition = step.get(CONDITION);
                step.branch(condition, |taken| transfer(taken, op, address));
            }
            Nothing | Profiling | Tracing => {}
            Load | IndLoad | IndIndLoad | Pop | Dequeue => {
                let value = self.take(&mut step, op)?;
                step.set(op.fields[0], value);
            }
            Store | IndStore | IndIndStore | Push | Enqueue => self.put(&mut step, op)?,
            MoveLeft | MoveRight | Center => move_head(&mut step, op.code, self.loan(op.structure(0))?),
            Stat => stat(&mut step, op.structure(0), self.loan(op.structure(0))?),
            _ => {
                let value = compute(&mut step, op)?;
                step.set(op.fields[0], value);
            }
        }
        Some(step)
    }

    fn take(&self, step: &mut Step, op: &Op) -> Option<Value> {
        let (window, index) = match op.code {
            Opcode::Pop => return Some(pop(step, self.loan(op.structure(1))?)),
            _ => self.cell(step, op, 1)?,
        };
        if op.code == Opcode::Dequeue {
            let loan = self.loan(op.structure(1))?;
            adjust(step, loan.front(), 1);
            adjust(step, loan.cursor, -1);
        }
        let is_pool = op.code == Opcode::IndIndLoad || op.structure(1).kind == Kind::Pool;
        Some(if is_pool { step.load_or_zero(window, index) } else { step.load(window, index) })
    }

    fn put(&self, step: &mut Step, op: &Op) -> Option<()> {
        let value = step.get(op.fields[usize::from(op.code != Opcode::IndIndStore)]);
        match op.code {
            Opcode::Push => push(step, self.loan(op.structure(0))?, value),
            Opcode::Enqueue => enqueue(step, self.loan(op.structure(0))?, value),
            _ => {
                let (window, index) = self.cell(step, op, 0)?;
                step.store(window, index, value);
            }
        }
        Some(())
    }

    /// The cell that an instruction reads or overwrites, in the structure that operand number `field` names.
    fn cell(&self, step: &mut Step, op: &Op, field: usize) -> Option<(WindowRef, Value)> {
        if matches!(op.code, Opcode::IndIndLoad | Opcode::IndIndStore) {
            let pool = step.get(implicit('j'));
            let exists = step.with_constant(Binary::Less, pool, INSTANCES);
            step.require(exists);
            return Some((WindowRef::Numbered(pool), step.get(implicit('i'))));
        }
        let loan = self.loan(op.structure(field))?;
        let index = match op.structure(field).kind {
            Kind::Pool if matches!(op.code, Opcode::Load | Opcode::Store) => step.constant(op.value),
            Kind::Pool => step.get(implicit('i')),
            Kind::Tape => step.get(loan.cursor),
            Kind::Stack => plus(step, loan.cursor, -1),
            Kind::Queue => {
                let length = step.get(loan.cursor);
                let front = step.get(loan.front());
                step.require(length);
                step.ring_index(loan.number, front)
            }
        };
        Some((loan.window(), index))
    }
}

/// A jump, a call or a return.
fn transfer(step: &mut Step, op: &Op, address: u32) {
    match op.code {
        Opcode::Jump | Opcode::CondJmp => step.jump(op.value),
        Opcode::Call | Opcode::CondCall => {
            let after = step.constant(address + 1);
            push(step, CALLS, after);
            step.jump(op.value);
            step.expect_landing(address + 1);
        }
        _ => {
            let target = pop(step, CALLS);
            step.jump_to(target);
        }
    }
}

fn plus(step: &mut Step, slot: u8, amount: i32) -> Value {
    let value = step.get(slot);
    step.with_constant(Binary::Add, value, amount)
}

fn adjust(step: &mut Step, slot: u8, amount: i32) -> Value {
    let value = plus(step, slot, amount);
    step.set(slot, value);
    value
}

fn push(step: &mut Step, loan: Loan, value: Value) {
    let index = step.get(loan.cursor);
    adjust(step, loan.cursor, 1);
    step.store(loan.window(), index, value);
}

/// On an empty stack the index wraps round, and so is outside the window.
fn pop(step: &mut Step, loan: Loan) -> Value {
    let index = adjust(step, loan.cursor, -1);
    step.load(loan.window(), index)
}

fn enqueue(step: &mut Step, loan: Loan, value: Value) {
    let [length, front, peak] = [loan.cursor, loan.front(), loan.peak()].map(|slot| step.get(slot));
    let longest = step.field(loan.window(), EXTRA);
    let has_room = step.binary(Binary::Less, length, longest);
    step.require(has_room);
    let longer = adjust(step, loan.cursor, 1);
    let peak = step.binary(Binary::Max, peak, longer);
    step.set(loan.peak(), peak);
    let back = step.binary(Binary::Add, front, length);
    let index = step.ring_index(loan.number, back);
    step.store(loan.window(), index, value);
}

fn move_head(step: &mut Step, code: Opcode, loan: Loan) {
    if code == Opcode::Center {
        let origin = step.field(loan.window(), EXTRA);
        return step.set(loan.cursor, origin);
    }
    let before = step.get(loan.cursor);
    step.know_above_low_mark(loan.window(), before);
    let head = adjust(step, loan.cursor, if code == Opcode::MoveLeft { -1 } else { 1 });
    if code == Opcode::MoveLeft {
        step.lower_low_mark(loan.window(), head)
    } else {
        step.raise_high_mark(loan.window(), head)
    }
}

fn stat(step: &mut Step, structure: Structure, loan: Loan) {
    let kind = structure.kind;
    let capacity = step.field(loan.window(), CAPACITY);
    let [zero, one] = [0, 1].map(|constant| step.constant(constant));
    let mut remembered = vec![step.constant(structure.region() as u32 + 1)];
    let (size, writable, positions) = match kind {
        Kind::Stack | Kind::Queue => {
            let size = step.get(loan.cursor);
            remembered.push(size);
            (size, one, [zero; 3])
        }
        Kind::Pool => (capacity, step.field(loan.window(), EXTRA), [zero; 3]),
        Kind::Tape => {
            let [origin, low, high] =
                [EXTRA, Field::LowMark, Field::HighMark].map(|field| step.field(loan.window(), field));
            let head = step.get(loan.cursor);
            remembered.extend([head, low, high]);
            let indices = [head, low, step.with_constant(Binary::Sub, high, 1)];
            (step.binary(Binary::Sub, high, low), one, indices.map(|index| step.binary(Binary::Sub, index, origin)))
        }
    };
    (LAST_STAT..).zip(remembered).for_each(|(slot, value)| step.set(slot, value));
    let available = if kind == Kind::Tape { one } else { step.binary(Binary::NotEqual, size, zero) };
    let values = [one, available, step.binary(Binary::Equal, size, capacity), writable, capacity, size];
    for (register, value) in STATUS_REGISTERS.into_iter().zip(values.into_iter().chain(positions)) {
        step.set(implicit(register), value);
    }
}

/// Calls one of the interpreter's own float functions.
macro_rules! call {
    ($step:ident, $op:ident, $function:path) => {{
        extern "C" fn helper(x: u32, _: u32) -> u32 {
            float::bits($function(f32::from_bits(x)))
        }
        let x = $step.get($op.fields[1]);
        $step.call(helper, x, x)
    }};
    ($step:ident, $op:ident, $function:path, $first:literal $second:literal) => {{
        extern "C" fn helper(x: u32, y: u32) -> u32 {
            float::bits($function(f32::from_bits(x), f32::from_bits(y)))
        }
        let x = $step.get($op.fields[$first]);
        let y = $step.get($op.fields[$second]);
        $step.call(helper, x, y)
    }};
}

/// The result of an instruction that only computes its first operand.
fn compute(step: &mut Step, op: &Op) -> Option<Value> {
    use Opcode::*;
    let [dst, src, _] = op.fields;
    let constant = |step: &mut Step, register, operation, constant: u32| {
        let value = step.get(register);
        step.with_constant(operation, value, constant)
    };
    // Without its sign, a float's bits order it by size, with infinity and then NaN at the top.
    const INFINITY: u32 = f32::INFINITY.to_bits();
    const LEAST_NORMAL: u32 = f32::MIN_POSITIVE.to_bits();
    let magnitude_in = |step: &mut Step, start: u32, end: u32| {
        let magnitude = constant(step, src, Binary::And, u32::MAX >> 1);
        let above_start = step.with_constant(Binary::Sub, magnitude, start);
        step.with_constant(Binary::Less, above_start, end - start)
    };
    Some(match op.code {
        Reset | Set | Iset | Fset => step.constant(op.value),
        Copy => step.get(src),
        CondRst | CondSet | CondIset | CondFset | CondCpy => {
            let new = if op.code == CondCpy { step.get(src) } else { step.constant(op.value) };
            let condition = step.get(CONDITION);
            let old = step.get(dst);
            step.select(condition, new, old)
        }
        Inc | Iinc => plus(step, dst, 1),
        Dec | Idec => plus(step, dst, -1),
        Binv => constant(step, dst, Binary::Xor, u32::MAX),
        Inv => constant(step, dst, Binary::Equal, 0),
        Not => constant(step, src, Binary::Equal, 0),
        Test => constant(step, src, Binary::NotEqual, 0),
        And | Or | Xor => {
            let [x, y] = [src, op.fields[2]].map(|register| constant(step, register, Binary::NotEqual, 0));
            step.binary([Binary::And, Binary::Or, Binary::Xor][op.code as usize - And as usize], x, y)
        }
        FisNan => magnitude_in(step, INFINITY + 1, 1 << 31),
        FisInf => magnitude_in(step, INFINITY, INFINITY + 1),
        FisFin => magnitude_in(step, 0, INFINITY),
        FisNorm => magnitude_in(step, LEAST_NORMAL, INFINITY),
        Fpow => call!(step, op, libm::powf, 1 2),
        Fatan2 => call!(step, op, libm::atan2f, 2 1),
        Flog => call!(step, op, libm::logf),
        Fsin => call!(step, op, libm::sinf),
        Fcos => call!(step, op, libm::cosf),
        Ftan => call!(step, op, libm::tanf),
        Fasin => call!(step, op, libm::asinf),
        Facos => call!(step, op, libm::acosf),
        Fatan => call!(step, op, libm::atanf),
        Ffloor => call!(step, op, f32::floor),
        Fround => call!(step, op, libm::roundf),
        Fceil => call!(step, op, f32::ceil),
        Rand | Irand => step.draw(),
        Frand => {
            extern "C" fn fraction(word: u32, _: u32) -> u32 {
                float::fraction(word)
            }
            let word = step.draw();
            step.call(fraction, word, word)
        }
        _ => {
            let value = unary(step, op).or_else(|| binary(step, op))?;
            let may_be_nan = matches!(op.code, Fadd | Fsub | Fmul | Fdiv | Fabs | Fsqrt);
            if may_be_nan { step.with_one_nan(value, float::NAN_BITS) } else { value }
        }
    })
}

fn unary(step: &mut Step, op: &Op) -> Option<Value> {
    let operation = match op.code {
        Opcode::Bnot => Unary::Not,
        Opcode::Iabs => Unary::Abs,
        Opcode::S2f => Unary::SignedToFloat,
        Opcode::U2f => Unary::UnsignedToFloat,
        Opcode::F2s => Unary::FloatToSigned,
        Opcode::F2u => Unary::FloatToUnsigned,
        Opcode::Fabs => Unary::FloatAbs,
        Opcode::Fsqrt => Unary::FloatSqrt,
        _ => return None,
    };
    let x = step.get(op.fields[1]);
    Some(step.unary(operation, x))
}

fn binary(step: &mut Step, op: &Op) -> Option<Value> {
    use Opcode::*;
    let operation = match op.code {
        Add | Iadd => Binary::Add,
        Sub | Isub => Binary::Sub,
        Mul | Imul => Binary::Mul,
        Div => Binary::Div,
        Mod => Binary::Rem,
        Idiv => Binary::SignedDiv,
        Imod => Binary::SignedRem,
        Band => Binary::And,
        Bor => Binary::Or,
        Bxor => Binary::Xor,
        Shl => Binary::ShiftLeft,
        Shr => Binary::ShiftRight,
        Rol => Binary::RotateLeft,
        Ror => Binary::RotateRight,
        Eq | Ieq => Binary::Equal,
        Neq | Ineq => Binary::NotEqual,
        Lt | Gt => Binary::Less,
        Lte | Gte => Binary::LessOrEqual,
        Ilt | Igt => Binary::SignedLess,
        Ilte | Igte => Binary::SignedLessOrEqual,
        Fadd => Binary::FloatAdd,
        Fsub => Binary::FloatSub,
        Fmul => Binary::FloatMul,
        Fdiv => Binary::FloatDiv,
        Feq => Binary::FloatEqual,
        Fneq => Binary::FloatNotEqual,
        Flt | Fgt => Binary::FloatLess,
        Flte | Fgte => Binary::FloatLessOrEqual,
        _ => return None,
    };
    let left = step.get(op.fields[1]);
    let right = step.get(op.fields[2]);
    let is_mirrored = matches!(op.code, Gt | Gte | Igt | Igte | Fgt | Fgte);
    Some(if is_mirrored { step.binary(operation, right, left) } else { step.binary(operation, left, right) })
}
