//! Generates the operations of one step. Every access to a window is checked here, and nothing can trap.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F32, I32, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, Block, InstBuilder, MemFlagsData, Signature, Type};
use cranelift_frontend::FunctionBuilder;

use super::codegen::{Generator, Path, block_with};
use super::frame::{Frame, PARAMETERS, WINDOWS, Window};
use super::ir::{Binary, Field, Operation, Step, Unary, Value, WindowRef};

/// A Cranelift value of type `I32` or `F32`, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub value: clif::Value,
    pub constant: Option<u32>,
    /// It is 0 or 1.
    pub is_truth: bool,
    sum: Sum,
}

/// A value as another plus a constant, which is how neighbouring cells are recognised.
pub(super) type Sum = (clif::Value, u32);

impl Known {
    pub fn opaque(value: clif::Value) -> Self {
        Self { value, constant: None, is_truth: false, sum: (value, 0) }
    }

    pub fn constant(builder: &mut FunctionBuilder<'_>, constant: u32) -> Self {
        Self {
            constant: Some(constant),
            is_truth: constant <= 1,
            ..Self::opaque(builder.ins().iconst(I32, i64::from(constant)))
        }
    }

    /// The same bits as an integer or as a float.
    pub fn as_type(self, builder: &mut FunctionBuilder<'_>, kind: Type) -> clif::Value {
        match self.constant {
            _ if builder.func.dfg.value_type(self.value) == kind => self.value,
            Some(bits) if kind == F32 => builder.ins().f32const(clif::immediates::Ieee32::with_bits(bits)),
            _ => builder.ins().bitcast(kind, MemFlagsData::new(), self.value),
        }
    }
}

/// How many checked cells a path remembers.
const MAX_CHECKED: usize = 8;

/// A window's place in memory: a base, and an offset from it.
type Site = (clif::Value, i32);

pub(super) struct Operations<'g, 'a, 'b> {
    generator: &'g mut Generator<'a, 'b>,
    values: Vec<Known>,
    /// The block that leaves native code before this step. It is filled last.
    way_out: Option<Block>,
}

impl<'b> Operations<'_, '_, 'b> {
    /// Gives the value of each operation. The builder is left in the block that follows them.
    pub fn generate(generator: &mut Generator<'_, 'b>, path: &mut Path, step: &Step, address: u32) -> Vec<Known> {
        let mut this = Operations { generator, values: Vec::new(), way_out: None };
        for &operation in &step.operations {
            let value = match operation {
                Operation::Get(slot) => this.generator.get(path, slot),
                _ => this.operation(operation, &mut path.checked),
            };
            this.values.push(value);
        }
        if let Some(way_out) = this.way_out {
            let onward = this.builder().create_block();
            this.builder().ins().jump(onward, &[]);
            this.builder().switch_to_block(way_out);
            this.builder().set_cold_block(way_out);
            this.generator.leave(path, address);
            this.builder().switch_to_block(onward);
        }
        this.values
    }

    fn builder(&mut self) -> &mut FunctionBuilder<'b> {
        self.generator.builder
    }

    fn typed(&mut self, value: Value, is_float: bool) -> clif::Value {
        self.values[value.0].as_type(self.generator.builder, if is_float { F32 } else { I32 })
    }

    fn integer(&mut self, value: Value) -> clif::Value {
        self.typed(value, false)
    }

    /// An operation that has no result gives its operand.
    fn operation(&mut self, operation: Operation, checked: &mut Vec<(u8, Sum)>) -> Known {
        Known::opaque(match operation {
            Operation::Get(_) => unreachable!("the caller has the slots"),
            Operation::Constant(constant) => return Known::constant(self.builder(), constant),
            Operation::Unary(kind, x) => self.unary(kind, x),
            Operation::Binary(kind, x, y) => return self.binary(kind, x, y),
            Operation::Select(condition, then, otherwise) => {
                let [condition, then, otherwise] = [condition, then, otherwise].map(|value| self.integer(value));
                self.builder().ins().select(condition, then, otherwise)
            }
            Operation::Call(function, x, y) => {
                let arguments = [x, y].map(|value| self.integer(value));
                self.call(function as *const (), &arguments)
            }
            Operation::Draw => self.call(Frame::draw as *const (), &[self.generator.frame]),
            Operation::Require(condition) if self.values[condition.0].constant == Some(1) => self.integer(condition),
            Operation::Require(condition) => {
                let condition = self.integer(condition);
                self.require(condition)
            }
            Operation::RequireNumber(float) => {
                let float = self.typed(float, true);
                let is_number = self.builder().ins().fcmp(FloatCC::Ordered, float, float);
                self.require(is_number);
                float
            }
            Operation::Field(window, field) => {
                let offset = match field {
                    Field::LowMark => offset_of!(Window<'_>, low_mark),
                    Field::HighMark => offset_of!(Window<'_>, high_mark),
                    Field::Parameter(number) => {
                        offset_of!(Window<'_>, parameters) + 4 * (usize::from(number) % PARAMETERS)
                    }
                };
                let site = self.site(window);
                self.field(site, offset)
            }
            Operation::Load { window, index, or_zero } => {
                let is_checked = self.identity(window, index).is_some_and(|cell| checked.contains(&cell));
                let (site, index) = (self.site(window), self.integer(index));
                if is_checked { self.load(site, index) } else { self.checked_load(site, index, or_zero) }
            }
            Operation::Store { window, index, value } => {
                let (site, index) = self.raise_high_mark(window, index, checked);
                let (cell, flags, value) = (self.cell(site, index), self.generator.cells, self.values[value.0].value);
                self.builder().ins().store(flags, value, cell, 0);
                value
            }
            Operation::RaiseHighMark(window, index) => self.raise_high_mark(window, index, checked).1,
            Operation::LowerLowMark(window, index) => {
                let (site, index) = (self.site(window), self.integer(index));
                self.move_mark(site, index, false);
                index
            }
        })
    }

    fn unary(&mut self, kind: Unary, x: Value) -> clif::Value {
        let x = self.typed(x, kind.floats().0);
        let ins = self.builder().ins();
        match kind {
            Unary::Not => ins.bnot(x),
            Unary::Abs => ins.iabs(x),
            Unary::SignedToFloat => ins.fcvt_from_sint(F32, x),
            Unary::UnsignedToFloat => ins.fcvt_from_uint(F32, x),
            Unary::FloatToSigned => ins.fcvt_to_sint_sat(I32, x),
            Unary::FloatToUnsigned => ins.fcvt_to_uint_sat(I32, x),
            Unary::FloatAbs => ins.fabs(x),
            Unary::FloatSqrt => ins.sqrt(x),
        }
    }

    fn binary(&mut self, kind: Binary, x: Value, y: Value) -> Known {
        let (left, right) = (self.values[x.0], self.values[y.0]);
        // A jump to a constant is worth knowing about, and these are how machines arrive at one.
        match (kind, left.constant.zip(right.constant)) {
            (Binary::Add, Some((x, y))) => return Known::constant(self.builder(), x.wrapping_add(y)),
            (Binary::Less, Some((x, y))) => return Known::constant(self.builder(), (x < y).into()),
            _ => {}
        }
        let [x, y] = [x, y].map(|value| self.typed(value, kind.floats().0));
        if kind == Binary::Div && right.constant.is_none() {
            return Known::opaque(self.quotient(x, y));
        }
        if matches!(kind, Binary::Div | Binary::Rem | Binary::SignedDiv | Binary::SignedRem) {
            self.require(y);
        }
        if kind == Binary::SignedDiv {
            let fits = self.builder().ins().icmp_imm_s(IntCC::NotEqual, x, i64::from(i32::MIN));
            self.require(fits);
        }
        let ins = self.builder().ins();
        let value = match kind {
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
        };
        // A comparison gives a byte.
        let is_truth = self.builder().func.dfg.value_type(value).bits() == 8;
        let result = Known {
            is_truth,
            ..Known::opaque(if is_truth { self.builder().ins().uextend(I32, value) } else { value })
        };
        match (kind, right.constant) {
            (Binary::Add, Some(constant)) => Known { sum: (left.sum.0, left.sum.1.wrapping_add(constant)), ..result },
            _ => result,
        }
    }

    /// Skips the slow division when the quotient is 0, as it mostly is where dividing serves to compare.
    fn quotient(&mut self, dividend: clif::Value, divisor: clif::Value) -> clif::Value {
        let (divide, done) = (self.builder().create_block(), block_with(self.builder(), [I32]));
        let is_less = self.builder().ins().icmp(IntCC::UnsignedLessThan, dividend, divisor);
        let zero = self.builder().ins().iconst(I32, 0);
        self.builder().ins().brif(is_less, done, &[zero.into()], divide, &[]);

        self.builder().switch_to_block(divide);
        self.require(divisor);
        let quotient = self.builder().ins().udiv(dividend, divisor);
        self.builder().ins().jump(done, &[quotient.into()]);
        self.builder().switch_to_block(done);
        self.builder().block_params(done)[0]
    }

    fn call(&mut self, function: *const (), arguments: &[clif::Value]) -> clif::Value {
        let builder = self.builder();
        let mut signature = Signature::new(builder.func.signature.call_conv);
        signature.params.extend(arguments.iter().map(|&argument| AbiParam::new(builder.func.dfg.value_type(argument))));
        signature.returns.push(AbiParam::new(I32));
        let (signature, callee) = (builder.import_signature(signature), builder.ins().iconst(I64, function as i64));
        let call = builder.ins().call_indirect(signature, callee, arguments);
        builder.inst_results(call)[0]
    }

    /// Leaves native code unless `condition` holds.
    fn require(&mut self, condition: clif::Value) -> clif::Value {
        let way_out = *self.way_out.get_or_insert_with(|| self.generator.builder.create_block());
        let onward = self.builder().create_block();
        self.builder().ins().brif(condition, onward, &[], way_out, &[]);
        self.builder().switch_to_block(onward);
        condition
    }

    fn site(&mut self, window: WindowRef) -> Site {
        let (frame, first, size) = (self.generator.frame, offset_of!(Frame<'_>, windows), size_of::<Window<'_>>());
        match window {
            WindowRef::Fixed(number) => {
                assert!(usize::from(number) < WINDOWS, "a machine named a window outside the frame");
                (frame, (first + usize::from(number) * size) as i32)
            }
            WindowRef::Numbered(number) => {
                let number = self.integer(number);
                let exists = self.builder().ins().icmp_imm_u(IntCC::UnsignedLessThan, number, WINDOWS as i64);
                self.require(exists);
                (self.indexed(frame, number, size), first as i32)
            }
        }
    }

    fn indexed(&mut self, base: clif::Value, index: clif::Value, size: usize) -> clif::Value {
        let index = self.builder().ins().uextend(I64, index);
        let offset = self.builder().ins().imul_imm_u(index, size as i64);
        self.builder().ins().iadd(base, offset)
    }

    fn field(&mut self, (base, start): Site, offset: usize) -> clif::Value {
        let is_mark = [offset_of!(Window<'_>, low_mark), offset_of!(Window<'_>, high_mark)].contains(&offset);
        let flags = if is_mark { self.generator.marks } else { MemFlagsData::trusted() };
        let kind = if offset == offset_of!(Window<'_>, cells) { I64 } else { I32 };
        self.builder().ins().load(kind, flags, base, start + offset as i32)
    }

    fn identity(&self, window: WindowRef, index: Value) -> Option<(u8, Sum)> {
        if let WindowRef::Fixed(number) = window { Some((number, self.values[index.0].sum)) } else { None }
    }

    fn raise_high_mark(
        &mut self,
        window: WindowRef,
        index: Value,
        checked: &mut Vec<(u8, Sum)>,
    ) -> (Site, clif::Value) {
        let identity = self.identity(window, index);
        let (site, index) = (self.site(window), self.integer(index));
        if !identity.is_some_and(|cell| checked.contains(&cell)) {
            self.move_mark(site, index, true);
            checked.truncate(MAX_CHECKED);
            checked.splice(..0, identity);
        }
        (site, index)
    }

    fn is_below(&mut self, index: clif::Value, site: Site, offset: usize) -> clif::Value {
        let bound = self.field(site, offset);
        self.builder().ins().icmp(IntCC::UnsignedLessThan, index, bound)
    }

    /// The address of a cell whose index has been checked.
    fn cell(&mut self, site: Site, index: clif::Value) -> clif::Value {
        let cells = self.field(site, offset_of!(Window<'_>, cells));
        self.indexed(cells, index, size_of::<u32>())
    }

    fn load(&mut self, site: Site, index: clif::Value) -> clif::Value {
        let (cell, flags) = (self.cell(site, index), self.generator.cells);
        self.builder().ins().load(I32, flags, cell, 0)
    }

    fn checked_load(&mut self, site: Site, index: clif::Value, or_zero: bool) -> clif::Value {
        let is_readable = self.is_below(index, site, offset_of!(Window<'_>, readable));
        if !or_zero {
            self.require(is_readable);
            return self.load(site, index);
        }
        let (held, beyond, done) =
            (self.builder().create_block(), self.builder().create_block(), block_with(self.builder(), [I32]));
        self.builder().ins().brif(is_readable, held, &[], beyond, &[]);

        self.builder().switch_to_block(beyond);
        self.builder().set_cold_block(beyond);
        let is_zero = self.is_below(index, site, offset_of!(Window<'_>, zeros_end));
        self.require_coldly(is_zero);
        let zero = self.builder().ins().iconst(I32, 0);
        self.builder().ins().jump(done, &[zero.into()]);

        self.builder().switch_to_block(held);
        let value = self.load(site, index);
        self.builder().ins().jump(done, &[value.into()]);
        self.builder().switch_to_block(done);
        self.builder().block_params(done)[0]
    }

    /// Brings `index` within the high or the low mark. After the high one, it is known to be writable.
    fn move_mark(&mut self, site: Site, index: clif::Value, is_high: bool) {
        let offset = if is_high { offset_of!(Window<'_>, high_mark) } else { offset_of!(Window<'_>, low_mark) };
        let mark = self.field(site, offset);
        let within = if is_high { IntCC::UnsignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
        let is_within = self.builder().ins().icmp(within, index, mark);
        let [done, beyond] = [(); 2].map(|()| self.builder().create_block());
        self.builder().ins().brif(is_within, done, &[], beyond, &[]);

        self.builder().switch_to_block(beyond);
        self.builder().set_cold_block(beyond);
        let is_writable = self.is_below(index, site, offset_of!(Window<'_>, writable));
        self.require_coldly(is_writable);
        let mark = self.builder().ins().iadd_imm_u(index, i64::from(is_high));
        self.generator.builder.ins().store(self.generator.marks, mark, site.0, site.1 + offset as i32);
        self.builder().ins().jump(done, &[]);
        self.builder().switch_to_block(done);
    }

    fn require_coldly(&mut self, condition: clif::Value) {
        self.require(condition);
        if let Some(block) = self.builder().current_block() {
            self.builder().set_cold_block(block);
        }
    }
}
