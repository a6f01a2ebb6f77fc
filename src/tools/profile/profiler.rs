//! Counts a run's steps by line, function and category.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::machine::{Listing, Machine, Program, Stop, Tally, Watch};

/// Counts the steps of a run. Give it to a [`Runner`](crate::Runner), or call [`Profiler::run_for`].
///
/// ```
/// # use cogbox::{Machine, Options, Profiler, machines};
/// let program = machines::QASM.compile("set N 5\nlabel Again\ndec N\ntest z N\ncondjmp Again")?;
/// let mut machine = Machine::new(&program, &Options::default())?;
/// let mut profiler = Profiler::new(&machine);
/// profiler.run_for(&mut machine, u64::MAX);
/// let line = &profiler.profile(&machine).lines[1];
/// assert_eq!((line.line, line.count), (Some(3), 5));
/// # Ok::<(), cogbox::Error>(())
/// ```
pub struct Profiler {
    pub(crate) tally: Tally,
}

/// The counts of a run. It serialises as the JSON form of `--profile`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Profile {
    /// The steps of the run.
    pub steps: u64,
    /// The steps that were counted, which is fewer if the program switched profiling off.
    /// Each list of counts adds up to this.
    pub profiled_steps: u64,
    /// Each line that has instructions, and then the steps that belong to no line.
    pub lines: Vec<LineProfile>,
    /// Each function, on a machine that has them.
    pub functions: Vec<FunctionProfile>,
    /// The steps of each category of instruction, the greatest first.
    pub categories: Vec<Count>,
    /// The peak size of each structure that was used.
    pub structures: Vec<Count>,
}

/// The steps of one line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineProfile {
    /// The line, from 1. An image has none, and nor has a cell that no line filled.
    pub line: Option<usize>,
    /// For want of a line, the index of the instruction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// The steps taken there.
    pub count: u64,
}

/// The steps of one function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FunctionProfile {
    /// Its name.
    pub name: String,
    /// How often it was called.
    pub calls: u64,
    /// The steps taken while it was the running function.
    pub own_steps: u64,
    /// The steps taken while it was on the call stack. Recursion counts a step once.
    pub inclusive_steps: u64,
}

/// A number with a name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// What is counted.
    pub name: String,
    /// How many there are.
    pub count: u64,
}

impl Profiler {
    /// A profiler for `machine`, which counts from where that is now.
    pub fn new(machine: &Machine) -> Self {
        Self { tally: machine.tally(true) }
    }

    /// As [`Machine::run_for`], counting the steps.
    pub fn run_for(&mut self, machine: &mut Machine, steps: u64) -> Stop {
        machine.run_watched(steps, &mut Watch { tally: Some(&mut self.tally), listener: None })
    }

    /// The counts so far.
    pub fn profile(&self, machine: &Machine) -> Profile {
        let tally = &self.tally;
        let listing = machine.program().listing();
        let counts = tally.counts();
        let own = tally.own_steps();
        let has_functions = !listing.functions.is_empty() || own.len() > 1;
        let functions = (0..own.len()).filter(|_| has_functions).map(|index| FunctionProfile {
            name: self.name_of(index, machine).to_owned(),
            calls: tally.functions[index].calls,
            own_steps: own[index],
            inclusive_steps: tally.inclusive(index),
        });
        let used = machine.state().regions().into_iter().filter(|region| region.peak > 0);
        Profile {
            steps: machine.steps(),
            profiled_steps: tally.counted,
            lines: line_counts(tally, listing),
            functions: functions.collect(),
            categories: categories(tally, machine.program(), &counts),
            structures: used.map(|region| Count { name: region.name, count: region.peak }).collect(),
        }
    }

    /// Each chain of calls, the outermost first, with the steps taken directly in its last function.
    ///
    /// A chain is cut at 128 functions, and its last then has the steps of all the deeper calls too.
    pub fn stacks<'a>(&'a self, machine: &'a Machine) -> impl Iterator<Item = (Vec<&'a str>, u64)> {
        let paths = &self.tally.paths;
        let name = move |path: usize| self.name_of(paths[path].function, machine);
        (0..paths.len()).filter(|&path| self.tally.own(path) > 0).map(move |path| {
            let mut chain: Vec<&str> =
                std::iter::successors(Some(path), |&path| (path > 0).then(|| paths[path].caller)).map(name).collect();
            chain.reverse();
            (chain, self.tally.own(path))
        })
    }

    fn name_of<'a>(&self, function: usize, machine: &'a Machine) -> &'a str {
        let program = machine.program();
        let listed = program.listing().functions.get(function).map(|function| function.name.as_str());
        listed.or_else(|| program.function_name(self.tally.functions[function].entry)).unwrap_or("main")
    }
}

pub(crate) fn line_counts(tally: &Tally, listing: &Listing) -> Vec<LineProfile> {
    let mut by_line = BTreeMap::new();
    let mut without_line = Vec::new();
    let counts = tally.counts();
    for (address, &count) in
        counts.iter().enumerate().filter(|&(address, &count)| count > 0 || listing.row(address).is_some())
    {
        match listing.line(address) {
            Some(line) => *by_line.entry(line).or_insert(0) += count,
            None => without_line.push(LineProfile { line: None, index: Some(address), count }),
        }
    }
    let beyond = tally.counted - counts.iter().sum::<u64>();
    without_line.extend((beyond > 0).then_some(LineProfile { line: None, index: None, count: beyond }));
    let lines = by_line.into_iter().map(|(line, count)| LineProfile { line: Some(line), index: None, count });
    lines.chain(without_line).collect()
}

fn categories(tally: &Tally, program: &Program, counts: &[u64]) -> Vec<Count> {
    let mut by_row = *tally.decoded;
    if by_row == [0; _] {
        let rows =
            counts.iter().enumerate().filter_map(|(address, count)| Some((program.listing().row(address)?, count)));
        rows.for_each(|(row, count)| by_row[usize::from(row)] += count);
    }
    let mut totals = BTreeMap::new();
    program
        .kind()
        .instructions()
        .iter()
        .zip(by_row)
        .for_each(|(row, count)| *totals.entry(row.category).or_insert(0) += count);
    totals.insert("other", tally.counted - totals.values().sum::<u64>());
    let used = totals.into_iter().filter(|&(_, count)| count > 0);
    let mut categories: Vec<Count> = used.map(|(name, count)| Count { name: name.to_owned(), count }).collect();
    categories.sort_by_key(|category| std::cmp::Reverse(category.count));
    categories
}
