//! The classes of growth, and the terms that formulas for them are made of.

use std::cmp::Ordering;

/// A class of growth. The classes compare by how fast they grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// `1`
    Constant,
    /// `log n`, to base 2.
    Logarithmic,
    /// `sqrt n`
    SquareRoot,
    /// `n`
    Linear,
    /// `n log n`
    Linearithmic,
    /// `n^2`
    Quadratic,
    /// `n^3`
    Cubic,
    /// `2^n`, which stands for any base.
    Exponential,
    /// `n log^2 n`
    LinearLogSquared,
    /// `n^1.5`
    LinearSquareRoot,
    /// `n^2 log n`
    QuadraticLog,
    /// `n^4`
    Quartic,
}

/// A power of n times a power of log n. The terms compare by how fast they grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    /// The power of n, in halves.
    pub halves: u8,
    pub logs: u8,
}

/// A loop runs a whole number of times, so a program's logarithms and roots are usually rounded.
#[derive(Clone, Copy)]
pub(super) enum Rounding {
    Smooth,
    Down,
    Up,
}

const fn term(halves: u8, logs: u8) -> Term {
    Term { halves, logs }
}

/// Every class but the exponential one, in rising order, with its name and its own term.
const POLYNOMIAL: [(Class, &str, Term); 11] = [
    (Class::Constant, "1", term(0, 0)),
    (Class::Logarithmic, "log n", term(0, 1)),
    (Class::SquareRoot, "sqrt n", term(1, 0)),
    (Class::Linear, "n", term(2, 0)),
    (Class::Linearithmic, "n log n", term(2, 1)),
    (Class::LinearLogSquared, "n log^2 n", term(2, 2)),
    (Class::LinearSquareRoot, "n^1.5", term(3, 0)),
    (Class::Quadratic, "n^2", term(4, 0)),
    (Class::QuadraticLog, "n^2 log n", term(4, 1)),
    (Class::Cubic, "n^3", term(6, 0)),
    (Class::Quartic, "n^4", term(8, 0)),
];

impl Class {
    /// The name that reports use, such as `n log n`.
    pub fn name(self) -> &'static str {
        POLYNOMIAL.get(self.rank()).map_or("2^n", |&(_, name, _)| name)
    }

    /// Every class but the exponential one, in rising order, with its own term.
    pub(super) fn polynomial() -> impl DoubleEndedIterator<Item = (Self, Term)> {
        POLYNOMIAL.into_iter().map(|(class, _, term)| (class, term))
    }

    fn rank(self) -> usize {
        Self::polynomial().position(|(class, _)| class == self).unwrap_or(POLYNOMIAL.len())
    }
}

impl Ord for Class {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Class {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Term {
    pub fn at(self, n: f64, rounding: Rounding) -> f64 {
        let round = |value: f64| match rounding {
            Rounding::Smooth => value,
            Rounding::Down => value.floor(),
            Rounding::Up => value.ceil(),
        };
        let root = if self.halves % 2 == 1 { round(n.sqrt()) } else { 1.0 };
        let log = round(libm::log2(n));
        libm::pow(n, (self.halves / 2).into()) * root * libm::pow(log, self.logs.into())
    }

    /// The ways of rounding that make a difference to it.
    pub fn roundings(self) -> &'static [Rounding] {
        if self.is_whole_power() { &[Rounding::Smooth] } else { &[Rounding::Smooth, Rounding::Down, Rounding::Up] }
    }

    pub fn is_whole_power(self) -> bool {
        self.logs == 0 && self.halves.is_multiple_of(2)
    }

    /// Every term that nested loops of this growth can add to a count of steps, in falling order from itself.
    pub fn with_all_lower(self) -> Vec<Self> {
        let powers = (0..=self.halves).rev().filter(|halves| halves % 2 <= self.halves % 2);
        powers.flat_map(|halves| (0..=self.logs).rev().map(move |logs| term(halves, logs))).collect()
    }

    /// Itself, and the two lower terms that matter most.
    pub fn with_main_lower(self) -> Vec<Self> {
        let mut terms = self.with_all_lower();
        terms.truncate(3);
        terms
    }
}
