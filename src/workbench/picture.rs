//! The part of a machine's regions that the page is sent. Its size does not grow with the machine's.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::reply::{Cell, Code, Region, Screen};
use super::usage::Usage;
use crate::machine::{self, Machine, Place, RegionKind};

/// The cells sent on each side of a region's focus. turing's whole memory is within it.
const REACH: i64 = 100;
const MAX_WINDOW: i64 = 1024;
const MAX_WINDOWS: usize = 128;

/// Where the page is looking, in each region.
#[derive(Default)]
pub(super) struct Viewpoint {
    windows: BTreeMap<usize, Range<i64>>,
    last_written: BTreeMap<usize, i64>,
}

impl Viewpoint {
    pub fn look(&mut self, region: usize, cells: Range<i64>) {
        if region < MAX_WINDOWS {
            self.windows.insert(region, cells.start..cells.end.min(cells.start.saturating_add(MAX_WINDOW)));
        }
    }

    /// Keeps the cells that were written last in view.
    pub fn follow(&mut self, written: impl Iterator<Item = Place>) {
        for place in written {
            if let Place::Cell { region, index } = place {
                self.last_written.insert(region, index);
            }
        }
    }

    pub fn regions(&self, machine: &Machine, usage: &Usage) -> Vec<Region> {
        let state = machine.state();
        let is_shown = |region: &machine::Region| match region.kind {
            RegionKind::Code => true,
            RegionKind::Text => !region.cells.is_empty(),
            _ => state.is_in_use(region),
        };
        state.regions().into_iter().filter(is_shown).map(|region| self.region(machine, usage, region)).collect()
    }

    fn region(&self, machine: &Machine, usage: &Usage, region: machine::Region) -> Region {
        let Range { start, end } = region.cells;
        let (kind, focus) = match region.kind {
            RegionKind::Stack => ("stack", Some(end - 1)),
            RegionKind::Queue => ("queue", None),
            RegionKind::Tape => ("tape", region.cursor),
            RegionKind::Code => ("code", region.cursor),
            RegionKind::Text => ("text", region.cursor),
            _ => ("memory", self.last_written.get(&region.id).copied()),
        };
        let focus = focus.unwrap_or(start).min(end - 1).max(start);
        let wanted = [focus - REACH..focus + REACH, self.windows.get(&region.id).cloned().unwrap_or_default()];
        let indices: BTreeSet<i64> = wanted.into_iter().flat_map(|it| it.start.max(start)..it.end.min(end)).collect();
        let listing = machine.program().listing();
        let labels = listing.labels.iter().filter(|label| indices.contains(&(label.address as i64)));
        let labels: BTreeMap<usize, &String> = labels.map(|label| (label.address, &label.name)).collect();
        let code = |index: usize| {
            let cell = machine.state().disassemble(index)?;
            Some(Code {
                encoding: cell.encoding,
                text: cell.text,
                fields: cell.fields,
                line: listing.line(index),
                label: labels.get(&index).map(|&name| name.clone()),
                is_data: listing.is_data(index),
            })
        };
        let cell = |index: i64| {
            let place = Place::Cell { region: region.id, index };
            let code = (region.kind == RegionKind::Code).then(|| code(index as usize)).flatten();
            let value = machine.state().value(place)?;
            Some(Cell { index, value, form: usage.form(place, value), code })
        };
        let cells = indices.into_iter().filter_map(cell).collect();
        let machine::Region { id, name, cursor, stride, columns, .. } = region;
        Region { id, name, kind, start, end, cursor, focus, stride, columns, cells }
    }
}

pub(super) fn screen(machine: &Machine) -> Option<Screen> {
    let machine::Screen { width, height, pixels } = machine.state().screen()?;
    let digit = |four: &[bool]| {
        let bits = four.iter().zip([8, 4, 2, 1]).map(|(&is_black, bit)| usize::from(is_black) * bit).sum::<usize>();
        char::from(b"0123456789abcdef"[bits])
    };
    Some(Screen { width, height, pixels: pixels.chunks(4).map(digit).collect() })
}
