//! Cranelift's builder, with what every operation needs: constants, conversions, calls, and a way to fail.

use cranelift_codegen::ir::types::{F32, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, AliasRegionData, Block, InstBuilder, MemFlagsData, Signature, Type,
};
use cranelift_frontend::FunctionBuilder;

use super::frame::Shape;
use super::known::{Facts, Known};
use super::lowered::Lowered;

/// A bit for each window.
pub(super) type WindowSet = u64;

pub(super) struct Emitter<'a, 'b> {
    pub builder: &'a mut FunctionBuilder<'b>,
    pub frame: clif::Value,
    /// The type of the machine's integers.
    pub word: Type,
    pub shapes: &'a [Shape],
    /// How to reach the cells of windows, and their marks. Kept apart, a store to one spoils no load of another.
    pub cells: MemFlagsData,
    pub low_marks: MemFlagsData,
    pub high_marks: MemFlagsData,
    pub used_windows: WindowSet,
    /// The block that leaves native code before the present step, once something needs it.
    pub way_out: Option<Block>,
}

impl<'a, 'b> Emitter<'a, 'b> {
    pub fn new(builder: &'a mut FunctionBuilder<'b>, frame: clif::Value, lowered: &'a Lowered) -> Self {
        let [cells, low_marks, high_marks] =
            [(0, "cells"), (1, "low marks"), (2, "high marks")].map(|(user_id, name)| {
                let region =
                    builder.func.dfg.alias_regions.insert(AliasRegionData { user_id, description: name.into() });
                MemFlagsData::trusted().with_alias_region(Some(region))
            });
        let word = if lowered.is_wide { I64 } else { I32 };
        Self {
            builder,
            frame,
            word,
            shapes: &lowered.shapes,
            cells,
            low_marks,
            high_marks,
            used_windows: 0,
            way_out: None,
        }
    }

    /// The greatest of the machine's integers, without a sign.
    pub fn most(&self) -> u64 {
        u64::MAX >> (64 - self.word.bits())
    }

    pub fn constant(&mut self, constant: u64) -> Known {
        let constant = constant & self.most();
        let value = self.builder.ins().iconst(self.word, constant as i64);
        Known { constant: Some(constant), is_truth: constant <= 1, ..Known::opaque(value) }
    }

    pub fn integer(&mut self, known: Known) -> clif::Value {
        self.as_type(known, self.word)
    }

    /// The same bits as an integer or as a float.
    pub fn as_type(&mut self, known: Known, kind: Type) -> clif::Value {
        match known.constant {
            _ if self.type_of(known.value) == kind => known.value,
            Some(bits) if kind == F32 => self.builder.ins().f32const(clif::immediates::Ieee32::with_bits(bits as u32)),
            _ => self.builder.ins().bitcast(kind, MemFlagsData::new(), known.value),
        }
    }

    /// An integer at another width, without a sign.
    pub fn resized(&mut self, value: clif::Value, kind: Type) -> clif::Value {
        match self.type_of(value).bits().cmp(&kind.bits()) {
            std::cmp::Ordering::Less => self.builder.ins().uextend(kind, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.builder.ins().ireduce(kind, value),
        }
    }

    pub fn type_of(&self, value: clif::Value) -> Type {
        self.builder.func.dfg.value_type(value)
    }

    pub fn block_with(&mut self, parameters: impl IntoIterator<Item = Type>) -> Block {
        let block = self.builder.create_block();
        for parameter in parameters {
            self.builder.append_block_param(block, parameter);
        }
        block
    }

    /// Goes on in a block that is rarely reached.
    pub fn switch_to_cold(&mut self, block: Block) {
        self.builder.switch_to_block(block);
        self.builder.set_cold_block(block);
    }

    /// Calls a function that gives 32 bits.
    pub fn call(&mut self, function: *const (), arguments: &[clif::Value]) -> clif::Value {
        let mut signature = Signature::new(self.builder.func.signature.call_conv);
        signature.params.extend(arguments.iter().map(|&argument| AbiParam::new(self.type_of(argument))));
        signature.returns.push(AbiParam::new(I32));
        let signature = self.builder.import_signature(signature);
        let callee = self.builder.ins().iconst(I64, function as i64);
        let call = self.builder.ins().call_indirect(signature, callee, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Leaves native code unless `condition` holds.
    pub fn require(&mut self, condition: clif::Value) {
        let mut way_out = self.way_out;
        self.go_on_if(condition, &mut way_out);
        self.way_out = way_out;
    }

    /// Goes to `otherwise` unless `condition` holds. That block is made when it is first needed.
    pub fn go_on_if(&mut self, condition: clif::Value, otherwise: &mut Option<Block>) {
        let way_out = *otherwise.get_or_insert_with(|| self.builder.create_block());
        let onward = self.builder.create_block();
        let is_cold = self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block));
        self.builder.ins().brif(condition, onward, &[], way_out, &[]);
        if is_cold { self.switch_to_cold(onward) } else { self.builder.switch_to_block(onward) }
    }

    /// As `require`, unless the path has tested that already.
    pub fn require_once(&mut self, condition: Known, facts: &mut Facts) {
        if facts.truth(condition) != Some(true) {
            let value = self.integer(condition);
            self.require(value);
            facts.learn_truth(condition, true);
        }
    }
}
