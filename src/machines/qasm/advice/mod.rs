//! Warns of qASM programs that run, and very likely give a wrong answer.
//!
//! A false alarm is worse than none. Any register or structure may have been preloaded, and whatever an analysis
//! cannot follow is taken to be right.

mod effects;
mod flow;
mod implicit;
mod numbers;
mod program;
mod slips;

use self::program::AnalysedProgram;
use super::op::Op;
use crate::machine::Listing;
use crate::text::{Diagnostics, Source};

pub(super) fn give(ops: &[Op], listing: &Listing, source: &Source, diagnostics: &mut Diagnostics) {
    if diagnostics.has_errors() || !diagnostics.wants_warnings() {
        return;
    }
    let mut program = AnalysedProgram::new(ops, listing, source, diagnostics);
    implicit::check(&mut program);
    numbers::check(&mut program);
    slips::check(&mut program);
}
