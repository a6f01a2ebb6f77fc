//! The part of a machine's regions that the page is sent. Its size does not grow with the machine's.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use cogbox::{Machine, Place, RegionKind};

use super::protocol::{Cell, Code, Region};

/// The cells sent on each side of a region's focus. turing's whole memory is within it.
const REACH: i64 = 100;
const MAX_WINDOW: i64 = 1024;
const MAX_WINDOWS: usize = 128;

/// Where the page is looking, in each region.
#[derive(Default)]
pub struct Viewpoint {
    windows: BTreeMap<usize, Range<i64>>,
    last_written: BTreeMap<usize, i64>,
}

impl Viewpoint {
    pub fn look(&mut self, region: usize, cells: Range<i64>) {
        if region < MAX_WINDOWS {
            self.windows.insert(region, cells.start..cells.end.min(cells.start.saturating_add(MAX_WINDOW)));
        }
    }

    pub fn regions(&mut self, machine: &Machine, written: &[Place]) -> Vec<Region> {
        for place in written {
            if let Place::Cell { region, index } = *place {
                self.last_written.insert(region, index);
            }
        }
        let state = machine.state();
        let is_shown = |region: &cogbox::Region| match region.kind {
            RegionKind::Code => true,
            RegionKind::Text => !region.cells.is_empty(),
            _ => state.is_in_use(region),
        };
        state.regions().into_iter().filter(is_shown).map(|region| self.region(machine, region)).collect()
    }

    fn region(&self, machine: &Machine, region: cogbox::Region) -> Region {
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
        let code = |index: usize| {
            let cell = machine.state().disassemble(index)?;
            Some(Code { text: cell.text, fields: cell.fields, line: machine.program().line_of(index) })
        };
        let cell = |index: i64| {
            let value = machine.state().value(Place::Cell { region: region.id, index })?;
            Some(Cell { index, value, code: (region.kind == RegionKind::Code).then(|| code(index as usize)).flatten() })
        };
        let cells = indices.into_iter().filter_map(cell).collect();
        let cogbox::Region { id, name, cursor, stride, columns, .. } = region;
        Region { id, name, kind, start, end, cursor, focus, stride, columns, cells }
    }
}
