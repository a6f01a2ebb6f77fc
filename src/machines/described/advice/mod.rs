//! Warnings of programs that run and give a wrong answer. They come from the effects, so every machine has them.
//!
//! A false alarm is worse than none, so each stays quiet where the program may do something clever.

mod adviser;
mod cells;
mod flow;
mod lone_labels;
mod names;
mod origin;
mod outline;
mod survey;
mod written;

use std::collections::{BTreeSet, HashMap, HashSet};

use self::adviser::Adviser;
pub use self::origin::check_origin;
pub use self::outline::Outline;
use super::assembler::Assembly;
use super::model::{Description, DirectiveKind, Flow};
use crate::text::{Diagnostics, Source};

/// Warns of what looks like a mistake, and tells the listing where the subroutines start.
pub fn advise(description: &Description, assembly: &mut Assembly<'_>, source: &Source, diagnostics: &mut Diagnostics) {
    // A file of data has no flow to speak of.
    if diagnostics.has_errors() || assembly.listing.instruction_count() == 0 {
        return;
    }
    let mut adviser = Adviser::new(description, assembly, source, diagnostics);
    let has_statements = !assembly.statements.is_empty();
    let is_fixed = description.code().is_read_only;
    if !is_fixed || description.layout.calls.is_some() {
        adviser.outline.follow(assembly.image.start, &assembly.listing, has_statements);
        adviser.check_calls();
    }
    if is_fixed {
        adviser.check_last_instruction();
    } else {
        adviser.check_flow();
        adviser.check_numbers_for_cells();
    }
    if description.language.assembly.first_variable.is_some() {
        adviser.check_variables();
    }
    adviser.check_written();
    adviser.check_lone_labels();
    adviser.check_twins();
    adviser.check_false_comments();
    let Outline { entries, has_computed_call, return_cells, .. } = adviser.outline;
    if has_computed_call || !entries.is_empty() {
        add_functions(description, assembly, entries, &return_cells);
    }
}

/// For an image, which says neither where its subroutines are nor which cells are data.
pub fn outline_image(description: &Description, assembly: &mut Assembly<'_>) {
    if description.code().is_read_only && description.layout.calls.is_none() {
        return;
    }
    let mut outline = Outline::new(description, &assembly.image);
    outline.follow(assembly.image.start, &assembly.listing, false);
    let reached: Vec<i64> = outline.reached.keys().copied().collect();
    let read: BTreeSet<usize> = reached.into_iter().flat_map(|address| outline.survey(address).reads.clone()).collect();
    let base = description.code().base;
    let has_data = description.language.directive(DirectiveKind::Data).is_some();
    for address in (0..assembly.listing.len())
        .filter(|&address| outline.is_filled(address as i64) && !outline.reached.contains_key(&(address as i64)))
    {
        // A cell that no known path reaches may be the target of a computed jump, unless it looks like data.
        let is_small = outline.word(address as i64).is_some_and(|word| (-256..256).contains(&word));
        if has_data && (is_small || read.contains(&(base + address))) {
            assembly.listing.mark_data(address);
        }
    }
    if outline.has_computed_call || !outline.entries.is_empty() {
        add_functions(description, assembly, outline.entries, &outline.return_cells);
    }
}

/// A subroutine is named by the label at its entry, or by the one on the cell before, which holds its return address.
fn add_functions(
    description: &Description,
    assembly: &mut Assembly<'_>,
    mut entries: BTreeSet<i64>,
    return_cells: &HashSet<i64>,
) {
    entries.insert(assembly.image.start);
    put_called_labels_first(description, assembly);
    let labels: HashMap<usize, usize> =
        assembly.listing.labels.iter().enumerate().rev().map(|(position, it)| (it.address, position)).collect();
    for entry in entries.into_iter().filter_map(|entry| usize::try_from(entry).ok()) {
        let listing = &assembly.listing;
        let header = entry
            .checked_sub(1)
            .filter(|&before| return_cells.contains(&(before as i64)) && labels.contains_key(&before));
        let label =
            header.or(Some(entry)).and_then(|address| labels.get(&address)).map(|&position| &listing.labels[position]);
        let name = match label {
            Some(label) => label.name.clone(),
            None if entry as i64 == assembly.image.start => "main".to_owned(),
            None => description.address_text(description.layout.code, entry as i64),
        };
        let line = label.and_then(|label| label.line);
        assembly.listing.add_function(&name, line, entry);
    }
}

/// The first label of an address names its subroutine. That should not be one that only ends the code above.
fn put_called_labels_first(description: &Description, assembly: &mut Assembly<'_>) {
    let Assembly { image, listing, statements, .. } = assembly;
    let calls = description.instructions.iter().filter(|instruction| instruction.flow == Flow::Call);
    let call_rows: Vec<u8> = calls.filter_map(|instruction| instruction.row).collect();
    let mut called = HashSet::new();
    for statement in statements {
        let (Some(address), Some(symbol)) = (statement.address, statement.symbol) else { continue };
        // A cell of data may be a pointer for a computed call.
        if listing.is_data(address) || listing.row(address).is_some_and(|row| call_rows.contains(&row)) {
            called.insert(image.symbols[symbol].name.as_str());
        }
    }
    let mut firsts = HashMap::new();
    for position in 0..listing.labels.len() {
        let first = *firsts.entry(listing.labels[position].address).or_insert(position);
        let is_called = |position: usize| called.contains(listing.labels[position].name.as_str());
        if is_called(position) && !is_called(first) {
            listing.labels.swap(first, position);
        }
    }
}
