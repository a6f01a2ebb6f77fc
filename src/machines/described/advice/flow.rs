//! Warnings about where a run goes: into data, off the end, or never.

use std::collections::HashSet;

use super::adviser::Adviser;
use crate::machines::described::model::{Flow, Operand, OperandKind};

impl Adviser<'_, '_> {
    pub(super) fn check_flow(&mut self) {
        for (address, from) in self.outline.reached.clone() {
            if !self.is_listening() {
                return;
            }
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
        let name = self.cell_name(data);
        if self.is_called(from, data) {
            let help = self.computed_call_advice().unwrap_or_default();
            self.warn(
                from,
                format!("this calls {name}, which is data"),
                format!("call the label of an instruction{help}"),
            );
        } else if self.outline.survey(from).jumps.contains(&data) && !self.is_skip(from, data) {
            self.warn(
                from,
                format!("this jumps to {name}, which is data"),
                "name the label of an instruction".to_owned(),
            );
        } else if !self.ends_a_choice(from) {
            let line = self.listing().line(data as usize).unwrap_or(0);
            let help = match self.is_amid_code(data) {
                true => "move the data below the last instruction, or jump over it".to_owned(),
                false => self.halt_advice(),
            };
            self.warn(from, format!("execution can run on from here into the data on line {line}"), help);
        }
    }

    /// A call of the very next cell looks, to a survey, like going on.
    fn is_called(&mut self, from: i64, cell: i64) -> bool {
        let named = self.statement_at(from).and_then(|it| it.symbol).map(|it| self.assembly.image.symbols[it].value);
        let survey = self.outline.survey(from);
        survey.calls.contains(&cell) || survey.flow == Some(Flow::Call) && named == Some(cell)
    }

    fn computed_call_advice(&self) -> Option<String> {
        let tables = &self.description.language.tables;
        let is_register =
            |it: &Operand| matches!(it.kind, OperandKind::Table { table, .. } if tables[table].is_registers);
        let mut calls = self.description.instructions.iter().filter(|instruction| instruction.flow == Flow::Call);
        let call = calls.find(|call| call.syntax.operands.iter().any(is_register))?;
        Some(format!("; if the cell is a pointer, load it into a register, and use `{}`", call.name))
    }

    /// Whether the code goes on after some data, rather than ending there or giving way to subroutines.
    fn is_amid_code(&mut self, data: i64) -> bool {
        let mut next = data;
        while self.listing().is_data(next as usize) {
            next += 1;
        }
        let Some(statement) = self.statement_at(next) else { return false };
        if self.outline.entries.contains(&next) || self.outline.return_cells.contains(&next) {
            return false;
        }
        if !statement.has_label || self.outline.reached.contains_key(&next) {
            return true;
        }
        // A label that nothing reaches may start a spare subroutine, and then a return comes before any halt.
        while self.listing().row(next as usize).is_some() {
            let survey = self.outline.survey(next);
            if survey.flow == Some(Flow::Return) && !survey.computed_jumps.is_empty() {
                return false;
            }
            if survey.may_halt && !survey.goes_on {
                break;
            }
            next = survey.following.max(next + 1);
        }
        true
    }

    fn check_end(&mut self, from: i64, empty: i64) {
        if self.outline.survey(from).following != empty || self.ends_a_choice(from) {
            return;
        }
        if self.assembly.statements.is_empty() && self.goes_on_after_gap(empty) {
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

    /// Words may leave a gap of cells that do nothing.
    fn goes_on_after_gap(&mut self, gap: i64) -> bool {
        let after: Vec<i64> =
            self.outline.reached.range(gap..).map(|it| *it.0).filter(|&it| self.outline.is_filled(it)).collect();
        after.into_iter().any(|address| !self.is_straight(address))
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
        // A program that builds instructions reads their patterns as data.
        let mut read = HashSet::new();
        for address in self.outline.reached.keys().copied().collect::<Vec<_>>() {
            read.extend(self.outline.survey(address).reads.iter().copied());
        }
        let base = self.description.code().base;
        let mut is_in_unreached_run = false;
        for statement in &self.assembly.statements {
            let Some(address) = statement.address.filter(|&address| !self.listing().is_data(address)) else { continue };
            let is_unreached = !self.outline.reached.contains_key(&(address as i64));
            // A bare number may be data, and a halt after an endless loop is a habit.
            let is_bare = statement.text.ends_with(|last: char| last.is_ascii_digit())
                && !statement.text.contains(char::is_alphabetic);
            let is_telling = is_unreached && !is_bare && !self.outline.survey(address as i64).may_halt;
            if is_telling && !is_in_unreached_run && !read.contains(&(base + address)) {
                self.warn(
                    address as i64,
                    "no run can reach this instruction".to_owned(),
                    "look at the jumps and the halt before it".to_owned(),
                );
            }
            is_in_unreached_run = is_unreached && (is_in_unreached_run || is_telling);
        }
    }
}
