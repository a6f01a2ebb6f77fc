//! Measures how a program's steps and memory grow with the size of its input.

mod class;
mod fit;
mod input;
mod regression;
#[cfg(feature = "cli")]
pub mod report;
pub(super) mod wording;

use std::hash::{DefaultHasher, Hasher};

pub use self::class::Class;
use self::fit::Finding;
pub use self::fit::Fit;
pub use self::input::Generator;
use crate::machine::{Machine, Stop};
use crate::text::{Diagnostic, Error, ErrorKind, grouped};

/// Sizes that are chosen go up to this, which qASM's default structures still hold.
const MAX_CHOSEN_SIZE: u64 = 1 << 18;
/// The longest list that is generated.
const MAX_LIST: u64 = 10_000_000;
/// A program that runs out of steps below this size is measured at every size, as it has so few.
const FEW_SIZES: u64 = 64;

/// How to measure growth.
///
/// ```
/// # use cogbox::{Class, Experiment, Machine, Options, machines};
/// let program = machines::open("examples/qasm/bubblesort.qasm", None, Default::default())?;
/// let mut experiment = Experiment::default();
/// experiment.budget = 1_000_000;
/// let growth = experiment.run(&[Machine::new(&program, &Options::default())?])?;
/// assert_eq!(growth[0].steps_fit().map(|fit| fit.class), Some(Class::Quadratic));
/// # Ok::<(), cogbox::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// What the programs read.
    pub generator: Generator,
    /// A list of numbers starts with their count.
    pub with_count: bool,
    /// The sizes. Without any, they grow by √2 each time until the budget is reached.
    pub sizes: Vec<u64>,
    /// The most steps in one run.
    pub budget: u64,
    /// The seed of the inputs.
    pub seed: u64,
}

/// What was measured of one program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Growth {
    /// The runs that halted, by rising size.
    pub points: Vec<Point>,
    /// The runs that did not, each with its size. Reaching the budget at a size that was chosen is not among them.
    pub failures: Vec<(u64, Diagnostic)>,
    /// The program read no further than the first line of a longer input, so it probably wants [`Generator::Size`].
    pub reads_one_line: bool,
}

/// One run that halted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The size of the input.
    pub n: u64,
    /// The steps taken.
    pub steps: u64,
    /// See [`Machine::peak_memory`].
    pub peak_memory: u64,
    #[serde(skip)]
    output_hash: u64,
}

impl Default for Experiment {
    fn default() -> Self {
        Self { generator: Generator::Random, with_count: false, sizes: Vec::new(), budget: 100_000_000, seed: 0 }
    }
}

impl Experiment {
    /// Runs a copy of each machine at each size. At one size, all get the same input.
    pub fn run(&self, machines: &[Machine]) -> Result<Vec<Growth>, Error> {
        let kinds = machines.iter().map(|machine| machine.program().kind());
        let largest_word = kinds.map(|kind| *kind.word_range.end() as u64).min().unwrap_or(1);
        let largest_size = match &self.generator {
            Generator::Size => largest_word,
            Generator::Program(program) => *program.kind().word_range.end() as u64,
            _ if self.with_count => largest_word.min(MAX_LIST),
            _ => MAX_LIST,
        };
        if let Some(size) = self.sizes.iter().find(|size| !(1..=largest_size).contains(size)) {
            let message =
                format!("the size {size} is outside 1 to {}, which is what this input can hold", grouped(largest_size));
            return Err(Diagnostic::error(ErrorKind::BadOption, message).into());
        }
        machines.iter().map(|machine| self.follow(machine, largest_word, largest_size)).collect()
    }

    fn follow(&self, machine: &Machine, largest_word: u64, largest_size: u64) -> Result<Growth, Error> {
        let mut growth = Growth::default();
        // Gives the kind of error, if the run did not halt.
        let mut measure = |n: u64| {
            let mut machine = machine.clone();
            let input = self.generator.input(n, largest_word, self.with_count, self.seed)?;
            machine.feed_input(&input);
            machine.close_input();
            let result = self.measure(&mut machine, n);
            let later_lines = input.splitn(2, |&byte| byte == b'\n').nth(1).unwrap_or_default();
            growth.reads_one_line = n > 1 && !later_lines.is_empty() && machine.unread_input() >= later_lines.len();
            match &result {
                Ok(point) => growth.points.push(*point),
                Err(error)
                    if error.kind() == ErrorKind::StepLimit && self.sizes.is_empty() && growth.points.len() >= 3 => {}
                Err(error) => growth.failures.push((n, error.clone())),
            }
            Ok::<_, Error>(result.err().map(|error| error.kind()))
        };
        for n in self.sizes.iter().collect::<std::collections::BTreeSet<_>>() {
            measure(*n)?;
        }
        if self.sizes.is_empty() {
            let mut ladder: Vec<u64> = (0..)
                .map(|step| libm::exp2(f64::from(step) / 2.0).round() as u64)
                .take_while(|&n| n <= MAX_CHOSEN_SIZE.min(largest_size))
                .collect();
            ladder.dedup();
            let mut has_halted = false;
            for &n in &ladder {
                match measure(n)? {
                    None => has_halted = true,
                    Some(ErrorKind::StepLimit) if n <= FEW_SIZES && has_halted => {
                        for between in (1..n).filter(|size| !ladder.contains(size)) {
                            if measure(between)?.is_some() {
                                break;
                            }
                        }
                        break;
                    }
                    // Some programs need a few values to work at all.
                    Some(_) if !has_halted && n < 4 => {}
                    Some(_) => break,
                }
            }
        }
        growth.points.sort_by_key(|point| point.n);
        Ok(growth)
    }

    fn measure(&self, machine: &mut Machine, n: u64) -> Result<Point, Diagnostic> {
        let mut hasher = DefaultHasher::new();
        let mut is_in_word = false;
        loop {
            let stop = machine.run_for(self.budget.saturating_sub(machine.steps()));
            // Only the words count, so that machines which space their output differently still agree.
            for byte in machine.take_output() {
                match (std::mem::replace(&mut is_in_word, !byte.is_ascii_whitespace()), is_in_word) {
                    (false, true) => hasher.write(&[b' ', byte]),
                    (true, true) => hasher.write(&[byte]),
                    _ => {}
                }
            }
            match stop {
                Stop::Halted => {
                    return Ok(Point {
                        n,
                        steps: machine.steps(),
                        peak_memory: machine.peak_memory(),
                        output_hash: hasher.finish(),
                    });
                }
                Stop::Fault(error) | Stop::Limit(error) => return Err(error),
                Stop::Interrupted => return Err(Diagnostic::error(ErrorKind::Interrupted, "interrupted")),
                Stop::Paused => {
                    let message =
                        format!("the program did not end within the budget of {} steps", grouped(self.budget));
                    return Err(machine
                        .locate(Diagnostic::error(ErrorKind::StepLimit, message).help("--max-steps sets the budget")));
                }
                _ => {}
            }
        }
    }
}

impl Growth {
    /// How the steps grow, unless that is unclear.
    pub fn steps_fit(&self) -> Option<Fit> {
        Fit::of(&self.steps())
    }

    /// How the peak memory grows, unless that is unclear.
    pub fn memory_fit(&self) -> Option<Fit> {
        Fit::of(&self.memory())
    }

    /// Where the growth of the steps is unclear, the two classes that it is one of or lies between, if that is known.
    pub fn steps_candidates(&self) -> Option<[Class; 2]> {
        Finding::of(&self.steps()).candidates()
    }

    /// As [`Growth::steps_candidates`], for the peak memory.
    pub fn memory_candidates(&self) -> Option<[Class; 2]> {
        Finding::of(&self.memory()).candidates()
    }

    /// The slope of the steps on logarithmic axes, over the larger sizes. It is 2 for `n^2`, and takes two sizes.
    pub fn steps_exponent(&self) -> Option<f64> {
        fit::exponent(&self.steps())
    }

    /// As [`Growth::steps_exponent`], for the peak memory.
    pub fn memory_exponent(&self) -> Option<f64> {
        fit::exponent(&self.memory())
    }

    /// The size from which this program takes fewer steps than `other`, having taken more before.
    /// It is interpolated between the sizes that were measured.
    pub fn overtakes(&self, other: &Self) -> Option<u64> {
        let lead = |(own, other): (&Point, &Point)| {
            (own.n as f64, libm::log((other.steps as f64 + 1.0) / (own.steps as f64 + 1.0)))
        };
        let leads: Vec<(f64, f64)> = self.paired_with(other).map(lead).collect();
        let behind =
            leads.iter().rposition(|&(_, lead)| lead <= 0.0).filter(|_| leads.iter().any(|&(_, lead)| lead < 0.0))?;
        let (before, deficit) = leads[behind];
        let &(after, lead) = leads.get(behind + 1)?;
        Some((before * libm::pow(after / before, deficit / (deficit - lead))).floor() as u64 + 1)
    }

    /// The smallest size at which the two programs printed different words.
    pub fn first_disagreement(&self, other: &Self) -> Option<u64> {
        self.paired_with(other).find(|(own, other)| own.output_hash != other.output_hash).map(|(own, _)| own.n)
    }

    fn steps(&self) -> Vec<(u64, u64)> {
        self.points.iter().map(|point| (point.n, point.steps)).collect()
    }

    fn memory(&self) -> Vec<(u64, u64)> {
        self.points.iter().map(|point| (point.n, point.peak_memory)).collect()
    }

    fn paired_with<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Point, &'a Point)> {
        self.points.iter().filter_map(|own| Some((own, other.points.iter().find(|point| point.n == own.n)?)))
    }
}
