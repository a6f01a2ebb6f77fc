//! Generates arithmetic. Every division is guarded here, so that nothing can trap.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::Ieee32;
use cranelift_codegen::ir::types::{F32, I32};
use cranelift_codegen::ir::{self as clif, InstBuilder, Type};

use super::emitter::Emitter;
use super::known::{Claim, Facts, Known, Sum};
use super::operator::{Binary, Unary};

impl Emitter<'_, '_> {
    pub fn unary(&mut self, kind: Unary, x: Known) -> Known {
        let x = self.operand(x, kind.floats().0);
        let ins = self.builder.ins();
        Known::opaque(match kind {
            Unary::Not => ins.bnot(x),
            Unary::Abs => ins.iabs(x),
            Unary::SignExtend(bits) => self.sign_extend(x, bits),
            Unary::SignedToFloat => ins.fcvt_from_sint(F32, x),
            Unary::UnsignedToFloat => ins.fcvt_from_uint(F32, x),
            Unary::FloatToSigned => ins.fcvt_to_sint_sat(I32, x),
            Unary::FloatToUnsigned => ins.fcvt_to_uint_sat(I32, x),
            Unary::FloatAbs => ins.fabs(x),
            Unary::FloatSqrt => ins.sqrt(x),
        })
    }

    pub fn binary(&mut self, kind: Binary, left: Known, right: Known, facts: &mut Facts) -> Known {
        match (kind, left.constant, right.constant) {
            // A jump to a constant is worth knowing about, and these are how machines arrive at one.
            (Binary::Add, Some(x), Some(y)) => return self.constant(x.wrapping_add(y)),
            (Binary::Less, Some(x), Some(y)) => return self.constant((x < y).into()),
            (Binary::Add, None, Some(y)) => return self.plus(left, y),
            (Binary::Add, Some(x), None) => return self.plus(right, x),
            (Binary::Sub, None, Some(y)) => return self.plus(left, y.wrapping_neg()),
            _ if kind.divides() => self.guard_division(kind, left, right, facts),
            _ => {}
        }
        let [x, y] = [left, right].map(|value| self.operand(value, kind.floats().0));
        let value = match (kind, right.constant) {
            (Binary::And, Some(mask)) => self.mask(x, y, mask),
            _ => self.instruction(kind, x, y),
        };
        // A comparison gives a byte.
        if self.type_of(value).bits() == 8 {
            let truth = self.builder.ins().uextend(self.word, value);
            return Known { is_truth: true, test: claim(kind, left, right, facts), ..Known::opaque(truth) };
        }
        let result = Known::opaque(value);
        if let (Binary::And, Some(mask)) = (kind, right.constant) {
            facts.learn(facts.between(result, 0, mask));
        }
        result
    }

    pub fn select(&mut self, condition: Known, then: Known, otherwise: Known) -> Known {
        let [condition, then, otherwise] = [condition, then, otherwise].map(|value| self.integer(value));
        Known::opaque(self.builder.ins().select(condition, then, otherwise))
    }

    /// Cranelift moves the work for `otherwise` into the block that uses it.
    pub fn usually(&mut self, condition: Known, then: Known, otherwise: Known) -> Known {
        let [condition, then, otherwise] = [condition, then, otherwise].map(|value| self.integer(value));
        let rare = self.builder.create_block();
        let done = self.block_with([self.word]);
        self.builder.ins().brif(condition, done, &[then.into()], rare, &[]);
        self.switch_to_cold(rare);
        self.builder.ins().jump(done, &[otherwise.into()]);
        self.builder.switch_to_block(done);
        Known::opaque(self.builder.block_params(done)[0])
    }

    /// Cranelift makes the choice only where the bits are used.
    pub fn with_one_nan(&mut self, float: Known, nan: u32) -> Known {
        let rough = self.operand(float, true);
        let is_number = self.builder.ins().fcmp(FloatCC::Ordered, rough, rough);
        let nan = self.builder.ins().f32const(Ieee32::with_bits(nan));
        Known { rough: Some(rough), ..Known::opaque(self.builder.ins().select(is_number, rough, nan)) }
    }

    fn operand(&mut self, value: Known, is_float: bool) -> clif::Value {
        match is_float {
            true => value.rough.unwrap_or_else(|| self.as_type(value, F32)),
            false => self.integer(value),
        }
    }

    /// Adding to the base keeps a row of sums from waiting for each other.
    fn plus(&mut self, value: Known, amount: u64) -> Known {
        let sum = Sum { offset: value.sum.offset.wrapping_add(amount) & self.most(), ..value.sum };
        let base = self.integer(Known::opaque(sum.base));
        let offset = self.constant(sum.offset).value;
        Known { sum, ..Known::opaque(if sum.offset == 0 { base } else { self.builder.ins().iadd(base, offset) }) }
    }

    /// Cranelift repeats a plain `and` in each block that uses it, but not an extension.
    fn mask(&mut self, x: clif::Value, y: clif::Value, mask: u64) -> clif::Value {
        match Type::int(mask.trailing_ones() as u16).filter(|narrow| narrow.bits() == mask.count_ones()) {
            Some(narrow) => {
                let low = self.resized(x, narrow);
                self.resized(low, self.word)
            }
            None => self.builder.ins().band(x, y),
        }
    }

    fn sign_extend(&mut self, x: clif::Value, bits: u8) -> clif::Value {
        if let Some(narrow) = Type::int(bits.into()).filter(|narrow| narrow.bits() < self.word.bits()) {
            let low = self.builder.ins().ireduce(narrow, x);
            return self.builder.ins().sextend(self.word, low);
        }
        let unused = self.constant((self.word.bits() - u32::from(bits)).into()).value;
        let high = self.builder.ins().ishl(x, unused);
        self.builder.ins().sshr(high, unused)
    }

    fn guard_division(&mut self, kind: Binary, dividend: Known, divisor: Known, facts: &mut Facts) {
        self.require_once(divisor, facts);
        if kind == Binary::SignedDiv && divisor.constant.is_none_or(|divisor| divisor == self.most()) {
            let least = self.constant(self.most() / 2 + 1);
            let minus_one = self.constant(self.most());
            let tests = [(dividend, least), (divisor, minus_one)];
            let [first, second] = tests.map(|(x, y)| self.binary(Binary::NotEqual, x, y, facts).value);
            let fits = self.builder.ins().bor(first, second);
            self.require(fits);
        }
    }

    fn instruction(&mut self, kind: Binary, x: clif::Value, y: clif::Value) -> clif::Value {
        let ins = self.builder.ins();
        match kind {
            Binary::Add => ins.iadd(x, y),
            Binary::Sub => ins.isub(x, y),
            Binary::Mul => ins.imul(x, y),
            Binary::Div => ins.udiv(x, y),
            Binary::Rem => ins.urem(x, y),
            Binary::SignedDiv => ins.sdiv(x, y),
            Binary::SignedRem => ins.srem(x, y),
            Binary::And => ins.band(x, y),
            Binary::Or => ins.bor(x, y),
            Binary::Xor => ins.bxor(x, y),
            Binary::ShiftLeft => ins.ishl(x, y),
            Binary::ShiftRight => ins.ushr(x, y),
            Binary::SignedShiftRight => ins.sshr(x, y),
            Binary::RotateLeft => ins.rotl(x, y),
            Binary::RotateRight => ins.rotr(x, y),
            Binary::Max => ins.umax(x, y),
            Binary::Equal => ins.icmp(IntCC::Equal, x, y),
            Binary::NotEqual => ins.icmp(IntCC::NotEqual, x, y),
            Binary::Less => ins.icmp(IntCC::UnsignedLessThan, x, y),
            Binary::LessOrEqual => ins.icmp(IntCC::UnsignedLessThanOrEqual, x, y),
            Binary::SignedLess => ins.icmp(IntCC::SignedLessThan, x, y),
            Binary::SignedLessOrEqual => ins.icmp(IntCC::SignedLessThanOrEqual, x, y),
            Binary::FloatAdd => ins.fadd(x, y),
            Binary::FloatSub => ins.fsub(x, y),
            Binary::FloatMul => ins.fmul(x, y),
            Binary::FloatDiv => ins.fdiv(x, y),
            Binary::FloatEqual => ins.fcmp(FloatCC::Equal, x, y),
            Binary::FloatNotEqual => ins.fcmp(FloatCC::NotEqual, x, y),
            Binary::FloatLess => ins.fcmp(FloatCC::LessThan, x, y),
            Binary::FloatLessOrEqual => ins.fcmp(FloatCC::LessThanOrEqual, x, y),
        }
    }
}

/// What it says of one side that its comparison with a constant holds.
fn claim(kind: Binary, left: Known, right: Known, facts: &Facts) -> Option<Claim> {
    let (subject, constant, is_on_left) = match (left.constant, right.constant) {
        (None, Some(constant)) => (left, constant, true),
        (Some(constant), None) => (right, constant, false),
        _ => return None,
    };
    let (least, is_strict) = match kind {
        Binary::Equal if constant == 0 => return facts.opposite(facts.is_not_zero(subject)),
        Binary::NotEqual if constant == 0 => return Some(facts.is_not_zero(subject)),
        Binary::Equal => return Some(facts.between(subject, constant, constant)),
        Binary::NotEqual => return facts.opposite(facts.between(subject, constant, constant)),
        Binary::Less => (0, true),
        Binary::LessOrEqual => (0, false),
        Binary::SignedLess => (facts.most / 2 + 1, true),
        Binary::SignedLessOrEqual => (facts.most / 2 + 1, false),
        _ => return None,
    };
    let at_most = facts.between(subject, least, constant);
    let at_least = facts.between(subject, constant, least.wrapping_sub(1));
    match (is_on_left, is_strict) {
        (true, false) => Some(at_most),
        (true, true) => facts.opposite(at_least),
        (false, false) => Some(at_least),
        (false, true) => facts.opposite(at_most),
    }
}
