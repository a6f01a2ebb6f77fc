//! The warning for an image, written by hand, whose origin was left out.

use super::outline::Outline;
use crate::machines::described::assembler::Assembly;
use crate::machines::described::model::Description;
use crate::text::{Diagnostic, Span};

/// People choose an origin that is a multiple of this, or else one near the usual.
const ROUND: i64 = 256;

/// Nearly any word is some instruction, so the `first` line must be a poor origin too, and be followed by a program.
pub fn check_origin(description: &Description, assembly: &Assembly<'_>, first: Span<'_>) -> Option<Diagnostic> {
    let code = description.code();
    let origin = assembly.image.start;
    let usual = description.layout.registers[description.layout.counter].initial;
    let instruction = |word: i64| Some(description.decode(|offset| (offset == 0).then_some(word)).ok()?.instruction);
    let is_one_word = code.word.accepted().contains(&code.last());
    if !is_one_word || origin % ROUND == 0 || instruction(origin) == instruction(usual) {
        return None;
    }
    let name = &description.instructions[instruction(origin)?].name;
    let mut outline = Outline::new(description, &assembly.image);
    outline.follow(origin, &assembly.listing, false);
    let reached: Vec<i64> = outline.reached.keys().copied().filter(|&address| outline.is_filled(address)).collect();
    let halts = |address: i64| {
        let survey = outline.survey(address);
        survey.may_halt && !survey.goes_on
    };
    if !reached.into_iter().any(halts) {
        return None;
    }
    let [origin, usual] = [origin, usual].map(|address| description.address_text(description.layout.code, address));
    let message =
        format!("this first word is taken for the origin, {origin}, but it looks like the instruction {name}");
    Some(
        first
            .advice(message)
            .help(format!("if it is one, put a line with the origin before it, such as that of {usual}")),
    )
}
