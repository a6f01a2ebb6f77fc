//! Warnings about where a run goes: into data, off the end, or never.

use super::adviser::Adviser;
use crate::machines::described::model::Flow;

impl Adviser<'_, '_> {
    pub(super) fn check_flow(&mut self) {
        for (address, from) in self.outline.reached.clone() {
            if self.outline.written.contains(&address) && self.outline.is_filled(address) {
                continue;
            }
            match from {
                None => self.check_start(address),
                Some(from) if self.outline.return_cells.contains(&address) => self.check_return_cell(from, address),
                Some(from) if self.listing().is_data(address as usize) => self.check_data(from, address),
                Some(from) if !self.outline.is_filled(address) && self.outline.is_filled(from) => {
                    self.check_end(from, address)
                }
                Some(_) => {}
            }
        }
        self.check_unreached();
    }

    /// Where the code cannot change and ends with the program, its last instruction should not lead on.
    pub(super) fn check_last_instruction(&mut self) {
        let Some(last) = self.assembly.statements.iter().rev().find_map(|statement| statement.address) else { return };
        let survey = self.outline.survey(last as i64);
        if survey.goes_on && !survey.is_conditional() && !self.listing().is_data(last) {
            let help = self.description.fetch.end_help.clone().unwrap_or_else(|| self.halt_advice());
            self.warn(last as i64, "the program runs off its end after this instruction".to_owned(), help);
        }
    }

    fn check_start(&mut self, start: i64) {
        let cell = self.address_text(start);
        if self.listing().is_data(start as usize) {
            self.warn(
                start,
                "the run starts in this data, and executes it".to_owned(),
                "put the data after the code".to_owned(),
            );
        } else if !self.outline.is_filled(start) && !self.outline.survey(start).goes_on {
            let first = (0..self.listing().len() as i64).find(|&address| self.outline.is_filled(address));
            let message = format!("the run starts at cell {cell}, which is left empty");
            first
                .into_iter()
                .for_each(|first| self.warn(first, message.clone(), format!("number the lines from {cell}")));
        }
    }

    fn check_return_cell(&mut self, from: i64, cell: i64) {
        let name = self.cell_name(cell);
        if self.outline.survey(from).following == cell {
            let message = format!("execution can run on from here into {name}, where a call keeps its return address");
            return self.warn(from, message, self.halt_advice());
        }
        let back = self.description.instructions.iter().find(|instruction| instruction.flow == Flow::Return);
        let help = back.map_or_else(
            || "jump to the cell after it".to_owned(),
            |back| format!("to return from the subroutine, use `{}`", back.name),
        );
        self.warn(from, format!("this jumps to {name}, which holds a return address and no instruction"), help);
    }

    fn check_data(&mut self, from: i64, data: i64) {
        let line = self.listing().line(data as usize).unwrap_or(0);
        if self.outline.survey(from).jumps.contains(&data) && !self.is_skip(from, data) {
            let message = format!("this jumps to {}, which is data", self.cell_name(data));
            self.warn(from, message, "name the label of an instruction".to_owned());
        } else if !self.ends_a_choice(from) {
            self.warn(from, format!("execution can run on from here into the data on line {line}"), self.halt_advice());
        }
    }

    fn check_end(&mut self, from: i64, empty: i64) {
        if self.outline.survey(from).following != empty || self.ends_a_choice(from) {
            return;
        }
        // Words may leave a gap of cells that do nothing, and go on after it.
        let after_gap: Vec<i64> =
            self.outline.reached.range(empty..).map(|it| *it.0).filter(|&it| self.outline.is_filled(it)).collect();
        if self.assembly.statements.is_empty() && after_gap.into_iter().any(|address| !self.is_straight(address)) {
            return;
        }
        let mut way_back = std::iter::successors(Some(from), |address| self.outline.reached[address]);
        let last = way_back.find(|&address| self.listing().row(address as usize).is_some()).unwrap_or(from);
        self.warn(
            last,
            "the program runs off its end after this instruction, into empty cells".to_owned(),
            self.halt_advice(),
        );
    }

    fn is_straight(&mut self, address: i64) -> bool {
        let survey = self.outline.survey(address);
        !survey.may_halt && survey.jumps.is_empty() && survey.computed_jumps.is_empty()
    }

    fn is_skip(&mut self, from: i64, to: i64) -> bool {
        self.outline.survey(from).is_conditional()
            && to == from + 2
            && self.statement_at(from).is_some_and(|it| it.symbol.is_none())
    }

    /// Two conditional jumps in a row may well cover every case between them.
    fn ends_a_choice(&mut self, address: i64) -> bool {
        let before = self.outline.reached[&address].filter(|&before| self.outline.survey(before).following == address);
        self.outline.survey(address).is_conditional()
            && before.is_some_and(|before| self.outline.survey(before).is_conditional())
    }

    /// On a machine with subroutines, code that nothing reaches is usually a spare one.
    fn check_unreached(&mut self) {
        if !self.outline.is_complete || self.description.layout.calls.is_some() || self.count > 0 {
            return;
        }
        let mut is_in_unreached_run = false;
        for statement in &self.assembly.statements {
            let Some(address) = statement.address.filter(|&address| !self.listing().is_data(address)) else { continue };
            let is_unreached = !self.outline.reached.contains_key(&(address as i64));
            // A bare number may be data, and a halt after an endless loop is a habit.
            let is_bare = statement.text.ends_with(|last: char| last.is_ascii_digit())
                && !statement.text.contains(char::is_alphabetic);
            let is_telling = is_unreached && !is_bare && !self.outline.survey(address as i64).may_halt;
            if is_telling && !is_in_unreached_run && !self.is_read(address as i64) {
                self.warn(
                    address as i64,
                    "no run can reach this instruction".to_owned(),
                    "look at the jumps and the halt before it".to_owned(),
                );
            }
            is_in_unreached_run = is_unreached && (is_in_unreached_run || is_telling);
        }
    }

    /// Whether the program reads a cell as data, as it does a pattern for an instruction that it builds.
    fn is_read(&mut self, cell: i64) -> bool {
        let slot = self.description.code().base + cell as usize;
        let readers: Vec<i64> = self.outline.reached.keys().copied().take(2000).collect();
        readers.into_iter().any(|address| self.outline.survey(address).reads.contains(&slot))
    }
}
