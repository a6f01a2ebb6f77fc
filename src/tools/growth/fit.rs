//! Finds the class of growth that measurements follow, or says that they do not decide.
//!
//! Each class is fitted with its natural lower-order terms, by least squares on relative errors.

/// A fit that is off by more than this is none.
const MAX_ERROR: f64 = 0.12;
/// A fit this close is taken to be the program's own formula.
const EXACT: f64 = 0.002;
/// Any other must rise as steeply as the measurements do, give or take this power of n.
const SLOPE_TOLERANCE: f64 = 0.25;
/// The runner-up must be off by this many times more.
const MARGIN: f64 = 1.5;
/// At the largest size, a class's own term must make up this much of the whole. For an exact fit, the second.
const MIN_SHARE: f64 = 0.25;
const MIN_EXACT_SHARE: f64 = 0.02;

/// A class of growth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
}

/// The class that fits best.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The class.
    pub class: Class,
    /// The factor of the class's own term.
    pub constant: f64,
    /// The base, for [`Class::Exponential`].
    pub base: Option<f64>,
    /// The root mean square of the relative errors, so 0.01 is 1%.
    pub error: f64,
}

impl Class {
    /// The name that reports use, such as `n log n`.
    pub fn name(self) -> &'static str {
        ["1", "log n", "sqrt n", "n", "n log n", "n^2", "n^3", "2^n"][self as usize]
    }

    /// Its own term, and then those of lower order.
    fn terms(self, n: f64) -> Vec<f64> {
        match self {
            Self::Constant => vec![1.0],
            Self::Logarithmic => vec![libm::log2(n), 1.0],
            Self::SquareRoot => vec![n.sqrt(), 1.0],
            Self::Linear | Self::Exponential => vec![n, 1.0],
            Self::Linearithmic => vec![n * libm::log2(n), 1.0, n],
            Self::Quadratic => vec![n * n, 1.0, n],
            Self::Cubic => vec![n * n * n, 1.0, n * n],
        }
    }
}

impl Fit {
    /// The fit of measurements `(n, value)`, given in rising order of `n`. `None` means that it is unclear.
    pub fn of(points: &[(u64, u64)]) -> Option<Self> {
        use Class::*;
        // Small sizes say little about growth, so only the larger half counts, if that is enough.
        let points: Vec<(f64, f64)> = points.iter().map(|&(n, value)| (n as f64, (value as f64).max(1e-9))).collect();
        let points = &points[points.len() - (points.len() / 2).max(8).min(points.len())..];
        if points.len() < 3 || points[points.len() - 1].0 < 1.3 * points[0].0 {
            return None;
        }
        let classes = [Constant, Logarithmic, SquareRoot, Linear, Linearithmic, Quadratic, Cubic];
        let (measured_slope, power_error) = power_law(points.iter().copied())?;
        let is_plausible = |&(fit, share): &(Self, f64)| {
            let own_slope = power_law(points.iter().map(|&(n, _)| (n, fit.class.terms(n + 1.0)[0]))).map(|it| it.0);
            fit.error <= EXACT && (MIN_EXACT_SHARE..2.0).contains(&share)
                || share >= MIN_SHARE && own_slope.is_some_and(|own| (own - measured_slope).abs() <= SLOPE_TOLERANCE)
        };
        let polynomials = classes.into_iter().filter_map(|class| polynomial(class, points)).filter(is_plausible);
        // Over a short range, a power that is too high for any class looks much like an exponential.
        let exponential = exponential(points).filter(|fit| MARGIN * fit.error < power_error);
        let mut fits: Vec<Self> = polynomials.map(|(fit, _)| fit).chain(exponential).collect();
        fits.sort_by(|first, second| first.error.total_cmp(&second.error));
        let is_clear = |best: &Self| {
            best.error <= MAX_ERROR && fits.get(1).is_none_or(|second| second.error > MARGIN * best.error + 1e-9)
        };
        fits.first().copied().filter(is_clear)
    }
}

/// The power of n that the values rise as, on the whole, and how far they are from just that.
fn power_law(points: impl Iterator<Item = (f64, f64)>) -> Option<(f64, f64)> {
    let (rows, logs): (Vec<Vec<f64>>, Vec<f64>) =
        points.map(|(n, value)| (vec![libm::log(n), 1.0], libm::log(value))).unzip();
    least_squares(&rows, &logs).map(|(factors, error)| (factors[0], error))
}

/// The fit, and the share of its own term at the largest size.
fn polynomial(class: Class, points: &[(f64, f64)]) -> Option<(Fit, f64)> {
    // Few points would fit any three terms.
    let terms = |n: f64| class.terms(n).into_iter().take(if points.len() >= 5 { 3 } else { 2 });
    let rows: Vec<Vec<f64>> = points.iter().map(|&(n, value)| terms(n).map(|term| term / value).collect()).collect();
    let (factors, error) = least_squares(&rows, &vec![1.0; rows.len()])?;
    let constant = if factors[0] < 1e-6 && class == Class::Constant { 0.0 } else { factors[0] };
    Some((Fit { class, constant, base: None, error }, factors[0] * rows[rows.len() - 1][0]))
}

/// A straight line through the logarithms, which counts only if the values grow a great deal.
fn exponential(points: &[(f64, f64)]) -> Option<Fit> {
    let rows: Vec<Vec<f64>> = points.iter().map(|&(n, _)| Class::Exponential.terms(n)).collect();
    let (factors, error) =
        least_squares(&rows, &points.iter().map(|&(_, value)| libm::log(value)).collect::<Vec<f64>>())?;
    let fit =
        Fit { class: Class::Exponential, constant: libm::exp(factors[1]), base: Some(libm::exp(factors[0])), error };
    (factors[0] * (points[points.len() - 1].0 - points[0].0) > 2.0).then_some(fit)
}

/// The factors of the columns that come closest to `target`, by Gram-Schmidt, and the root mean square of the rest.
fn least_squares(rows: &[Vec<f64>], target: &[f64]) -> Option<(Vec<f64>, f64)> {
    let dot = |first: &[f64], second: &[f64]| first.iter().zip(second).map(|(x, y)| x * y).sum::<f64>();
    let count = rows[0].len();
    let mut columns: Vec<Vec<f64>> = (0..count).map(|column| rows.iter().map(|row| row[column]).collect()).collect();
    columns.push(target.to_vec());
    let mut overlaps = vec![vec![0.0; count + 1]; count];
    for pivot in 0..count {
        let basis = columns[pivot].clone();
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

#[cfg(test)]
mod tests {
    use super::*;

    fn class(sizes: &[u64], value: impl Fn(f64) -> f64) -> &'static str {
        Fit::of(&sizes.iter().map(|&n| (n, value(n as f64) as u64)).collect::<Vec<_>>())
            .map_or("unclear", |fit| fit.class.name())
    }

    #[test]
    fn classes_show_through_lower_order_terms_and_noise() {
        let ladder: Vec<u64> = (4..34).map(|step| 2f64.powf(f64::from(step) / 2.0) as u64).collect();
        for (sizes, noise) in [(&ladder[..], 0.0), (&ladder[..], 0.02), (&[100, 400, 1600, 6400], 0.0)] {
            let class = |value: fn(f64) -> f64| class(sizes, |n| value(n) * (1.0 + noise * (n * 12.9898).sin()));
            assert_eq!(class(|_| 40.0), "1");
            assert_eq!(class(|n| 70.0 * n.log2() + 30.0), "log n");
            assert_eq!(class(|n| 9.0 * n.sqrt() + 30.0), "sqrt n");
            assert_eq!(class(|n| 7.0 * n + 500.0), "n");
            assert_eq!(class(|n| 10.0 * n * n.log2() + 30.0 * n), "n log n");
            assert_eq!(class(|n| 3.0 * n * n + 20.0 * n), "n^2");
            assert_eq!(class(|n| n * n * n / 6.0 + n * n), "n^3");
        }
        assert_eq!(class(&ladder, |n| n * n.log2() + 60.0 * n), "n log n");
        assert_eq!(class(&ladder, |_| 0.0), "1");
        assert_eq!(class(&(1..30).collect::<Vec<_>>(), |n| 9.0 * 1.618f64.powf(n) + 5.0), "2^n");
    }

    #[test]
    fn what_is_in_no_class_is_unclear() {
        let ladder: Vec<u64> = (4..28).map(|step| 2f64.powf(f64::from(step) / 2.0) as u64).collect();
        for exponent in [1.5, 2.5, 4.0] {
            assert_eq!(class(&ladder, |n| n.powf(exponent)), "unclear", "n^{exponent}");
        }
        assert_eq!(class(&ladder, |n| 1000.0 + 900.0 * (n * 12.9898).sin()), "unclear");
        assert_eq!(class(&(1..30).collect::<Vec<_>>(), |n| 4.0 * n.powi(4) + 5.0 * n.powi(3)), "unclear");
        assert_eq!(class(&[10, 100], |n| n), "unclear");
        assert_eq!(class(&[100, 101, 102], |n| n * n), "unclear");
    }
}
