//! Warnings about what an instruction reads or overwrites: code taken for a number, and lost return addresses.

use std::collections::HashSet;

use super::adviser::Adviser;
use super::survey::Value;
use crate::machines::described::assembler::declaration;
use crate::machines::described::model::Flow;
use crate::machines::described::syntax::read_number;

impl Adviser<'_, '_> {
    /// `ADD 1` adds what cell 1 holds. A program that builds its own instructions may well mean that.
    pub(super) fn check_numbers_for_cells(&mut self) {
        let builds_instructions = self
            .outline
            .written
            .iter()
            .any(|cell| self.outline.reached.contains_key(cell) && self.is_rewritten_code(*cell));
        let first_filled =
            self.assembly.image.code_segments(self.description).map(|segment| segment.origin as i64).min();
        for address in self.outline.reached.keys().copied().collect::<Vec<_>>() {
            let names_label = self.statement_at(address).is_some_and(|statement| statement.symbol.is_some());
            let survey = self.outline.survey(address).clone();
            let read = survey.reads.first().and_then(|&slot| self.outline.code_address(slot));
            let is_plain = survey.flow == Some(Flow::Plain) && self.listing().row(address as usize).is_some();
            let Some(cell) = read.filter(|cell| is_plain && !names_label && !self.outline.written.contains(cell))
            else {
                continue;
            };
            let holds = if self.is_instruction(cell) && !builds_instructions {
                format!("the instruction on line {}", self.listing().line(cell as usize).unwrap_or(0))
            } else if Some(cell) < first_filled && !self.outline.writes_anywhere && !self.assembly.statements.is_empty()
            {
                "nothing".to_owned()
            } else {
                continue;
            };
            self.warn_of_number_for_cell(address, cell, &holds);
        }
    }

    fn warn_of_number_for_cell(&mut self, address: i64, cell: i64, holds: &str) {
        let description = self.description;
        let written = self.statement_at(address).and_then(|it| Some(&it.text[it.number_for_cell.clone()?]));
        let value = written
            .and_then(|text| read_number(text, &description.language.assembly.numbers))
            .map_or(cell, |it| it.value);
        let rule = if value == cell { "an operand names a cell" } else { "an operand tells how far away a cell is" };
        let cell = self.address_text(cell);
        let message = format!("this reads cell {cell}, which holds {holds}: {rule}, and is not the number itself");
        let as_written = written.and_then(|number| declaration(description, "number", number));
        let help = match as_written.or_else(|| declaration(description, "number", &value.to_string())) {
            Some(declaration) => format!("put the number in a cell of its own, as in `{declaration}`, and name that"),
            None => "put the number in a cell after the program, and name that cell".to_owned(),
        };
        self.warn(address, message, help);
    }

    pub(super) fn check_calls(&mut self) {
        let mut links = HashSet::new();
        for address in self.outline.reached.keys().copied().collect::<Vec<_>>() {
            let survey = self.outline.survey(address).clone();
            let Some(&entry) = survey.calls.first().filter(|_| !self.listing().is_data(address as usize)) else {
                continue;
            };
            for &(slot, _) in survey.writes.iter().filter(|(_, value)| *value == Value::Known(survey.following)) {
                match self.outline.code_address(slot) {
                    Some(cell) => self.check_overwritten(address, cell),
                    None if links.insert((entry, slot)) => self.check_link(entry, slot),
                    None => {}
                }
            }
        }
    }

    /// A halt in the cell for the return address is a custom, and so is an instruction that spells 0.
    fn check_overwritten(&mut self, call: i64, cell: i64) {
        if self.listing().row(cell as usize).is_some()
            && !self.assembly.statements.is_empty()
            && !self.outline.survey(cell).may_halt
            && self.outline.word(cell) != Some(0)
        {
            let message = format!(
                "this call keeps its return address in {}, and so overwrites the instruction there",
                self.cell_name(cell)
            );
            let example = declaration(self.description, "name", "0");
            let cell = example.map(|line| format!(", as in `{line}`")).unwrap_or_default();
            self.warn(call, message, format!("start the subroutine with a spare cell{cell}"));
        }
    }

    /// Follows a subroutine whose return address is in the register `link`, to see whether a call in it loses that.
    fn check_link(&mut self, entry: i64, link: usize) {
        let mut seen = HashSet::new();
        let mut pending: Vec<(i64, Option<i64>)> = vec![(entry, None)];
        while let Some((address, mut lost_at)) = pending.pop() {
            if !seen.insert((address, lost_at.is_some())) {
                continue;
            }
            let survey = self.outline.survey(address).clone();
            if survey.flow == Some(Flow::Return)
                && survey.computed_jumps.contains(&Value::CopyOf(link))
                && let Some(culprit) = lost_at
            {
                return self.warn_of_lost_link(culprit, address, link);
            }
            match survey.writes_to(link) {
                Some(value) if value == Value::Known(survey.following) => {
                    lost_at = Some(self.worse_culprit(lost_at, address))
                }
                Some(_) => lost_at = None,
                None => {}
            }
            let listing = &self.assembly.listing;
            pending.extend(self.outline.next_within(address, listing).into_iter().map(|next| (next, lost_at)));
        }
    }

    /// A real call loses the address on any machine, so it is blamed before an instruction that only acts like one.
    fn worse_culprit(&mut self, earlier: Option<i64>, later: i64) -> i64 {
        earlier
            .filter(|&earlier| !self.outline.survey(earlier).goes_on || self.outline.survey(later).goes_on)
            .unwrap_or(later)
    }

    fn warn_of_lost_link(&mut self, culprit: i64, back: i64, link: usize) {
        let register = &self.description.layout.registers[link].name;
        let line = self.listing().line(back as usize).unwrap_or(0);
        let message =
            format!("this overwrites {register}, so the return on line {line} no longer knows where to go back to");
        let row = self.listing().row(culprit as usize).filter(|_| self.outline.survey(culprit).goes_on);
        let instruction =
            self.description.instructions.iter().find(|instruction| row.is_some() && instruction.row == row);
        let about = instruction.map(|it| format!(". {}: {}", it.name, it.help)).unwrap_or_default();
        self.warn(
            culprit,
            message,
            format!("save {register} at the start of the subroutine, and load it again before the return{about}"),
        );
    }

    fn is_instruction(&mut self, cell: i64) -> bool {
        let is_written_as_one = match self.statement_at(cell) {
            Some(statement) => statement.text.contains(char::is_alphabetic) && !self.listing().is_data(cell as usize),
            None => false,
        };
        let is_run = self.outline.reached.contains_key(&cell)
            && self.outline.is_filled(cell)
            && !self.listing().is_data(cell as usize);
        let is_decodable = self.outline.survey(cell).flow.is_some();
        (is_written_as_one || is_run && is_decodable) && self.outline.word(cell) != Some(0)
    }

    /// Whether a written cell is among the instructions, rather than a variable that a run may slide into.
    fn is_rewritten_code(&self, cell: i64) -> bool {
        let is_before_an_instruction = (cell..cell + 4).any(|address| self.listing().row(address as usize).is_some());
        self.outline.is_filled(cell) && is_before_an_instruction
    }
}
