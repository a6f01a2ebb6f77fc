//! Goes over a program's hot part until it is known which cells are written, and where jumps go.
//!
//! The first pass takes no data for constants. Each later one builds on what those before it found.

use std::collections::{BTreeSet, HashSet};

use super::super::build::{Action, Block, BlockExit, Builder, ForNativeCode};
use super::super::graph::{Graph, Node};
use super::super::path::Assumptions;
use super::super::rewritten::Rewritten;
use super::terms::{PREVIOUS, Slots, TRIPPED, Terms};
use super::translate::Translation;
use crate::machine::Listing;
use crate::machines::described::effect::{Rules, Store};
use crate::machines::described::model::Flow;
use crate::native::{CellKind, Lowered, Scope, Shape, Step};

const MAX_PASSES: usize = 4;
/// The rest of the frame's slots are for registers.
const MAX_VARIABLES: usize = 64;
/// Effects can be long and yet give little code, so the work of walking them has a budget too.
const WORK_PER_SIZE: usize = 200;
/// What it costs to take the step after leaving, in steps of blocks, and how many constants are checked in one.
const WALK_COST: usize = 60;
const CONSTANTS_PER_STEP: usize = 3;

/// A run, as the compiler sees it.
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub rules: Rules<'static>,
    pub store: &'a Store,
    /// The state in which every run starts.
    pub start: &'a Store,
    pub listing: &'a Listing,
}

/// What the passes so far have found.
#[derive(Default)]
struct Findings {
    targets: BTreeSet<i64>,
    /// The slots of the cells that are written by name, the hottest first.
    written: Vec<usize>,
    /// Those, and the cells that are known to change in other ways.
    changing: HashSet<usize>,
    /// Numbers that the program keeps, any of which may be a return address.
    kept_numbers: HashSet<i64>,
    rewritten: Rewritten,
}

struct Pass<'a> {
    snapshot: Snapshot<'a>,
    findings: &'a mut Findings,
    /// What may change, as it was known when the pass began.
    changing: Option<HashSet<usize>>,
    variables: HashSet<usize>,
    slots: Slots,
    constants: BTreeSet<usize>,
    in_use: BTreeSet<usize>,
    /// The address of each block, with each cell that it writes by name.
    writes: Vec<(u32, usize)>,
    work_left: usize,
}

pub fn lower(
    snapshot: Snapshot<'_>,
    volatile: &HashSet<usize>,
    rewritten: Rewritten,
    scope: &Scope,
) -> (Lowered, Terms) {
    let mut findings = Findings { rewritten, ..Findings::default() };
    findings.targets.extend(scope.landings.iter().map(|&address| i64::from(address)));
    for &slot in volatile {
        findings.note_change(&snapshot.rules, slot);
    }
    let layout = &snapshot.rules.description.layout;
    for number in 1.. {
        let can_be_variable = |slot: &usize| !volatile.contains(slot) && layout.cell_of(*slot).is_some();
        let mut pass = Pass {
            snapshot,
            changing: (number > 1).then(|| findings.changing.clone()),
            variables: findings.written.iter().copied().filter(can_be_variable).take(MAX_VARIABLES).collect(),
            findings: &mut findings,
            slots: Slots::default(),
            constants: BTreeSet::new(),
            in_use: BTreeSet::new(),
            writes: Vec::new(),
            work_left: scope.budget * WORK_PER_SIZE,
        };
        let mut lowered = scope.follow(|address| pass.step(address));
        let spoilers: Vec<u32> =
            pass.writes.iter().filter(|(_, slot)| pass.constants.contains(slot)).map(|&(address, _)| address).collect();
        if number > 1 && spoilers.is_empty() || number == MAX_PASSES {
            // The interpreter takes whatever still writes to a constant, and the code is then refused.
            spoilers.iter().for_each(|address| drop(lowered.steps.remove(address)));
            return pass.finish(lowered);
        }
    }
    unreachable!("the last pass returns")
}

impl Findings {
    /// Gives whether that is new.
    fn note_change(&mut self, rules: &Rules<'_>, slot: usize) -> bool {
        let code = rules.description.code();
        let address = slot.checked_sub(code.base).filter(|&address| address < code.cells);
        if let Some(address) = address {
            self.rewritten.add(address);
        }
        self.changing.insert(slot)
    }
}

impl Pass<'_> {
    fn step(&mut self, address: u32) -> Option<Step> {
        let Snapshot { rules, store, start, .. } = self.snapshot;
        (self.work_left > 0).then_some(())?;
        let assumptions = Assumptions { start, variables: &self.variables, changing: self.changing.as_ref() };
        let mut builder = Builder::new(&rules, store, &mut self.findings.rewritten);
        builder.native = Some(ForNativeCode { targets: &self.findings.targets, assumptions });
        let block = builder.block(address.into());
        let Builder { graph, compiled, work, .. } = builder;
        self.work_left = self.work_left.saturating_sub(work);

        let code = rules.description.code();
        self.in_use.extend(graph.used_cells.iter().filter(|&&slot| !start.used[slot]));
        self.constants.extend(&graph.constant_cells);
        self.constants.extend(compiled.iter().filter(|_| !code.is_read_only).map(|&cell| code.base + cell as usize));
        self.survey(&block, &graph, address);
        let landings = self.landings(&block, &graph);
        self.findings.targets.extend(landings.iter().map(|&(_, landing)| landing));
        let always_fetches = |address: i64| rules.fetch(start, address).is_some();
        Translation::new(rules.description, &graph, &mut self.slots, &landings, &always_fetches).step(&block, address)
    }

    /// Notes what a block and its branches write, keep and jump to.
    fn survey(&mut self, block: &Block, graph: &Graph, address: u32) {
        let number = |id| if let Node::Number(number) = graph.node(id) { Some(number) } else { None };
        let mut kept = Vec::new();
        let mut targets = Vec::new();
        for part in block.parts() {
            for action in &part.actions {
                let &Action::Write { base, address: cell, value, .. } = action else { continue };
                kept.extend(number(value));
                if let Some(slot) = number(cell).map(|cell| base + cell as usize) {
                    self.writes.push((address, slot));
                    let is_new = self.findings.note_change(&self.snapshot.rules, slot);
                    self.findings.written.extend(is_new.then_some(slot));
                }
            }
            let exit = &part.exit;
            kept.extend(exit.registers.iter().filter_map(|&(_, value)| number(value)));
            let is_trunk = std::ptr::eq(part, block);
            targets.extend(number(exit.next).filter(|&next| !exit.is_unusual && (next != exit.end || !is_trunk)));
        }
        self.findings.kept_numbers.extend(kept.iter().filter(|number| !targets.contains(number)));
        self.findings.targets.extend(targets);
    }

    /// The exits after which control is likely to come back, each with where it comes to.
    fn landings<'b>(&self, block: &'b Block, graph: &Graph) -> Vec<(&'b BlockExit, i64)> {
        let Snapshot { rules, store, listing, .. } = self.snapshot;
        let jumps = |exit: &BlockExit| !exit.is_unusual && graph.node(exit.next) != Node::Number(exit.end);
        let exits = || block.parts().into_iter().map(|part| &part.exit);
        let calls = exits().filter(|exit| {
            let is_call = exit.steps.last().is_some_and(|step| step.flow == Flow::Call);
            jumps(exit) && (is_call || self.findings.kept_numbers.contains(&exit.end))
        });
        let mut landings: Vec<(&BlockExit, i64)> = calls.map(|exit| (exit, exit.end)).collect();

        // The interpreter goes on after an instruction that native code never simply passes, such as one that prints.
        let trunk = &block.exit;
        if trunk.is_unusual {
            let instruction = rules.fetch(store, trunk.end).and_then(|fetched| fetched.decoded.ok());
            let cells = instruction.map_or(1, |(it, _)| rules.description.instructions[it].encoding.cells);
            landings.push((trunk, trunk.end + cells as i64));
        } else if jumps(trunk) {
            let unusual = exits().find(|exit| exit.is_unusual && exit.steps.len() + 1 == trunk.steps.len());
            landings.extend(unusual.map(|exit| (exit, trunk.end)));
        }
        // Data that was taken for instructions would seem to write all over the program.
        landings.retain(|&(_, at)| listing.row(at as usize).is_some() || self.findings.targets.contains(&at));
        landings
    }

    fn finish(self, mut lowered: Lowered) -> (Lowered, Terms) {
        let Snapshot { rules, store, .. } = self.snapshot;
        let cells = store.slots.len();
        let variables = || self.slots.each().filter(|(_, home)| self.variables.contains(home));
        let mut guards = vec![false; cells];
        self.constants.iter().copied().chain(variables().map(|(_, home)| home)).for_each(|slot| guards[slot] = true);

        lowered.is_wide = true;
        lowered.transient = 1 << PREVIOUS | 1 << TRIPPED;
        lowered.derived = variables().fold(0, |set, (slot, _)| set | 1 << slot);
        let guards_shape = Shape { marked: 0, ..Shape::whole(CellKind::Flag, cells) };
        lowered.shapes = vec![Shape::whole(CellKind::Bits64, cells), Shape::whole(CellKind::Flag, cells), guards_shape];
        lowered.entry_cost = WALK_COST + self.constants.len() / CONSTANTS_PER_STEP;
        let terms = Terms {
            rules,
            constants: self.constants.iter().map(|&slot| (slot, store.slots[slot])).collect(),
            in_use: self.in_use.into_iter().collect(),
            slots: self.slots,
            guards,
            rewritten: std::mem::take(&mut self.findings.rewritten),
        };
        (lowered, terms)
    }
}

impl Block {
    /// Its branches, however deep, and itself.
    fn parts(&self) -> Vec<&Self> {
        let branches = self.actions.iter().flat_map(|action| match action {
            Action::Branch { to, .. } => to.parts(),
            Action::Write { .. } => Vec::new(),
        });
        branches.chain([self]).collect()
    }
}
