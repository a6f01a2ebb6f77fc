//! The program under examination, and where the advice on it goes.

use std::cell::OnceCell;

use super::effects::{Registers, has, only};
use super::flow::Flow;
use crate::machine::Listing;
use crate::machines::qasm::op::{Op, REGISTER_NAMES};
use crate::text::{Diagnostics, Source};

pub(super) struct AnalysedProgram<'a> {
    pub ops: &'a [Op],
    pub flow: Flow<'a>,
    pub adviser: Adviser<'a>,
    /// The registers that some instruction names for its result.
    pub named_targets: Registers,
    /// The registers that any instruction may write, or read.
    pub written: Registers,
    pub read: Registers,
    /// Few programs raise a question that needs this.
    live: OnceCell<Option<Vec<Registers>>>,
}

impl<'a> AnalysedProgram<'a> {
    pub fn new(ops: &'a [Op], listing: &'a Listing, source: &'a Source, diagnostics: &'a mut Diagnostics) -> Self {
        let union = |registers: fn(&Op) -> Registers| ops.iter().fold(0, |set, op| set | registers(op));
        Self {
            ops,
            flow: Flow::new(ops, listing),
            adviser: Adviser { listing, source, diagnostics },
            named_targets: union(|op| op.target().map_or(0, only)),
            written: union(Op::writes),
            read: union(Op::reads),
            live: OnceCell::new(),
        }
    }

    /// Whether it is certain that nothing uses the result of the instruction at `address`.
    pub fn is_wasted(&self, address: usize) -> bool {
        let live = self.live.get_or_init(|| self.flow.live_registers());
        live.as_ref().zip(self.ops[address].target()).is_some_and(|(live, target)| !has(live[address + 1], target))
    }
}

pub(super) struct Adviser<'a> {
    listing: &'a Listing,
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
}

impl Adviser<'_> {
    /// Blames the instruction at `address`.
    pub fn warn(&mut self, address: usize, message: String, help: impl Into<String>) {
        if let Some(statement) = self.listing.span(address, self.source).filter(|_| self.is_listening()) {
            self.diagnostics.push(statement.advice(message).help(help));
        }
    }

    pub fn is_listening(&self) -> bool {
        self.diagnostics.wants_warnings()
    }

    pub fn line(&self, address: usize) -> usize {
        self.listing.line(address).unwrap_or(0)
    }
}

pub(super) fn name(register: u8) -> &'static str {
    REGISTER_NAMES[usize::from(register)]
}
