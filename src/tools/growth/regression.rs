//! Least squares, for formulas and for straight lines.

use super::class::{Rounding, Term};

/// A size, and what was measured there.
pub(super) type Sample = (f64, f64);

/// A sum of terms that has been fitted to samples.
pub(super) struct Formula {
    pub parts: Vec<Part>,
    /// The root mean square of the relative errors.
    pub error: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    pub term: Term,
    pub factor: f64,
    /// How much of the whole it makes up at the largest size.
    pub share: f64,
}

impl Formula {
    /// The factors that make the relative errors least. `None` means that the samples cannot tell the terms apart.
    pub fn fit(terms: &[Term], rounding: Rounding, samples: &[Sample]) -> Option<Self> {
        let row = |&(n, value): &Sample| terms.iter().map(|term| term.at(n, rounding) / value).collect();
        let rows: Vec<Vec<f64>> = samples.iter().map(row).collect();
        let (factors, error) = least_squares(&rows, &vec![1.0; rows.len()])?;
        let part = |((&term, factor), size): ((&Term, f64), &f64)| Part { term, factor, share: factor * size };
        Some(Self { parts: terms.iter().zip(factors).zip(rows.last()?).map(part).collect(), error })
    }
}

/// A straight line through the logarithms of the values.
pub(super) struct Line {
    pub slope: f64,
    pub intercept: f64,
    pub error: f64,
}

impl Line {
    /// Against the logarithm of n, which is straight for a power of n.
    pub fn of_power(samples: &[Sample]) -> Option<Self> {
        Self::fit(samples, libm::log)
    }

    /// Against n, which is straight for an exponential.
    pub fn of_exponential(samples: &[Sample]) -> Option<Self> {
        Self::fit(samples, |n| n)
    }

    fn fit(samples: &[Sample], across: fn(f64) -> f64) -> Option<Self> {
        let rows: Vec<Vec<f64>> = samples.iter().map(|&(n, _)| vec![1.0, across(n)]).collect();
        let logarithms: Vec<f64> = samples.iter().map(|&(_, value)| libm::log(value)).collect();
        let (factors, error) = least_squares(&rows, &logarithms)?;
        Some(Self { intercept: factors[0], slope: factors[1], error })
    }
}

/// The factors of the columns that come closest to `target`, by Gram-Schmidt, and the root mean square of the rest.
fn least_squares(rows: &[Vec<f64>], target: &[f64]) -> Option<(Vec<f64>, f64)> {
    let dot = |first: &[f64], second: &[f64]| first.iter().zip(second).map(|(x, y)| x * y).sum::<f64>();
    let count = rows.first()?.len();
    let mut columns: Vec<Vec<f64>> = (0..count).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
    let lengths: Vec<f64> = columns.iter().map(|column| dot(column, column)).collect();
    columns.push(target.to_vec());
    let mut overlaps = vec![vec![0.0; count + 1]; count];
    for pivot in 0..count {
        let basis = columns[pivot].clone();
        // All that is left of a column that the earlier ones explain is rounding error.
        if dot(&basis, &basis) <= 1e-22 * lengths[pivot] {
            return None;
        }
        for later in pivot + 1..=count {
            let overlap = dot(&columns[later], &basis) / dot(&basis, &basis);
            columns[later].iter_mut().zip(&basis).for_each(|(value, part)| *value -= overlap * part);
            overlaps[pivot][later] = overlap;
        }
    }
    let mut factors = vec![0.0; count];
    for pivot in (0..count).rev() {
        factors[pivot] = overlaps[pivot][count] - dot(&overlaps[pivot][pivot + 1..count], &factors[pivot + 1..]);
    }
    let error = (dot(&columns[count], &columns[count]) / rows.len() as f64).sqrt();
    error.is_finite().then_some((factors, error))
}
