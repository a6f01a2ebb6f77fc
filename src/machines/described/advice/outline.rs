//! A whole program as it is loaded: what each instruction can do, and which of them a run can reach.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::survey::{Survey, Value};
use crate::machine::{InstructionSet, Listing};
use crate::machines::described::assembler::Image;
use crate::machines::described::effect::{Rules, Settings, Store};
use crate::machines::described::model::{Description, Flow};

/// The most instructions that all the searches through subroutines may pass together.
const MAX_SEARCHED: usize = 1 << 20;

pub struct Outline<'a> {
    pub rules: Rules<'a>,
    pub store: Store,
    is_filled: Vec<bool>,
    surveys: HashMap<i64, Survey>,
    /// Each address that a run can reach, with the one that leads to it first.
    pub reached: BTreeMap<i64, Option<i64>>,
    /// The addresses that calls go to.
    pub entries: BTreeSet<i64>,
    /// Some call takes its address from a register or a cell, so there are more entries than those.
    pub has_computed_call: bool,
    /// The code cells that some instruction names in order to write them, and those that only calls do.
    pub written: HashSet<i64>,
    pub return_cells: HashSet<i64>,
    /// Nothing else is reached, since no jump is computed and no instruction is rewritten.
    pub is_complete: bool,
    pub writes_anywhere: bool,
    pub searched: usize,
}

impl<'a> Outline<'a> {
    pub fn new(description: &'a Description, image: &Image) -> Self {
        let settings = Settings::default();
        let rules = Rules { description, settings, disabled: InstructionSet::default(), end: image.end(description) };
        let mut is_filled = vec![false; description.code().cells];
        image
            .code_segments(description)
            .for_each(|segment| is_filled[segment.origin..][..segment.words.len()].fill(true));
        Self {
            rules,
            store: image.load(description),
            is_filled,
            surveys: HashMap::new(),
            reached: BTreeMap::new(),
            entries: BTreeSet::new(),
            has_computed_call: false,
            written: HashSet::new(),
            return_cells: HashSet::new(),
            is_complete: true,
            writes_anywhere: false,
            searched: 0,
        }
    }

    /// Follows the program from its start. Where the listing knows the instructions, all their writes count.
    pub fn follow(&mut self, start: i64, listing: &Listing, has_statements: bool) {
        if has_statements {
            let instructions =
                (0..listing.len()).filter(|&address| listing.line(address).is_some() && listing.row(address).is_some());
            instructions.for_each(|address| self.note_writes(address as i64));
            // A call that never runs may be a pattern for another instruction, and keeps no address anywhere.
            self.return_cells.clear();
        }
        let mut pending = vec![(start, None)];
        let mut returns = HashMap::new();
        while let Some((address, from)) = pending.pop() {
            if self.reached.contains_key(&address) {
                continue;
            }
            self.reached.insert(address, from);
            let is_data = listing.is_data(address as usize) || has_statements && !self.is_filled(address);
            if is_data {
                self.is_complete &= !self.written.contains(&address);
                continue;
            }
            self.note_writes(address);
            let survey = self.survey(address).clone();
            self.is_complete &= survey.completes() && survey.computed_jumps.is_empty();
            self.entries.extend(&survey.calls);
            let mut comes_back = survey.flow == Some(Flow::Call) && !survey.computed_jumps.is_empty();
            // A trap that may simply go on is most likely the host's.
            self.has_computed_call |= comes_back && !survey.goes_on && !survey.may_halt;
            for &entry in &survey.calls {
                comes_back |= *returns.entry(entry).or_insert_with(|| self.may_return(entry, listing));
            }
            let onward = (survey.goes_on || comes_back).then_some(survey.following);
            pending.extend(
                survey.jumps.iter().chain(&survey.calls).copied().chain(onward).map(|next| (next, Some(address))),
            );
        }
        self.is_complete &= !self.writes_anywhere && self.reached.keys().all(|address| !self.written.contains(address));
    }

    pub fn is_filled(&self, address: i64) -> bool {
        self.is_filled.get(address as usize) == Some(&true)
    }

    /// The address of the code cell in a slot.
    pub fn code_address(&self, slot: usize) -> Option<i64> {
        let code = self.rules.description.code();
        slot.checked_sub(code.base).filter(|&address| address < code.cells).map(|address| address as i64)
    }

    pub fn word(&self, address: i64) -> Option<i64> {
        self.rules.code_slot(address).map(|slot| self.store.slots[slot])
    }

    pub fn survey(&mut self, address: i64) -> &Survey {
        if !self.surveys.contains_key(&address) {
            let is_filled = |slot: usize| self.code_address(slot).is_some_and(|address| self.is_filled(address));
            let fetched = self.rules.fetch(&self.store, address);
            let survey = fetched.map(|fetched| Survey::of(&self.rules, &self.store, &fetched, &is_filled));
            self.surveys.insert(address, survey.unwrap_or_default());
        }
        &self.surveys[&address]
    }

    /// Where a run can go next without leaving its subroutine. A call is taken to come back.
    pub fn next_within(&mut self, address: i64, listing: &Listing) -> Vec<i64> {
        self.searched += 1;
        if self.searched > MAX_SEARCHED || listing.is_data(address as usize) || !self.is_filled(address) {
            return Vec::new();
        }
        let survey = self.survey(address);
        let calls = survey.flow == Some(Flow::Call) && !(survey.calls.is_empty() && survey.computed_jumps.is_empty());
        survey.jumps.iter().copied().chain((survey.goes_on || calls).then_some(survey.following)).collect()
    }

    fn may_return(&mut self, entry: i64, listing: &Listing) -> bool {
        let mut seen = HashSet::from([entry]);
        let mut pending = vec![entry];
        while let Some(address) = pending.pop() {
            let survey = self.survey(address);
            if survey.flow != Some(Flow::Call) && !survey.computed_jumps.is_empty() {
                return true;
            }
            pending.extend(self.next_within(address, listing).into_iter().filter(|&next| seen.insert(next)));
        }
        false
    }

    fn note_writes(&mut self, address: i64) {
        let survey = self.survey(address).clone();
        self.writes_anywhere |= survey.writes_anywhere;
        for &(slot, value) in &survey.writes {
            let Some(cell) = self.code_address(slot) else { continue };
            let is_return_address = !survey.calls.is_empty() && value == Value::Known(survey.following);
            if is_return_address {
                self.return_cells.insert(cell)
            } else {
                self.written.insert(cell)
            };
        }
    }
}
