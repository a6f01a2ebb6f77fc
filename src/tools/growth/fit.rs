//! Finds the class of growth that measurements follow, or says that they do not decide.
//!
//! Neighbouring classes differ by less than a lower-order term can, so the best fit alone would often be wrong.
//! The evidence is tried from the strongest down: an exact formula, a very close one, and last the slope.

use super::class::{Class, Rounding, Term};
use super::regression::{Formula, Line, Part, Sample};

/// A formula this close is the program's own.
const EXACT_ERROR: f64 = 1e-11;
/// A term of an exact formula that makes up less than this is rounding error.
const NEGLIGIBLE_SHARE: f64 = 1e-6;
/// Loops often run once where they should not run at all, so the formula may not hold below this size.
const LEAST_REGULAR_SIZE: f64 = 4.0;
/// Below this size a program mostly starts and ends, so estimates do without such sizes where they can.
const LEAST_TELLING_SIZE: f64 = 8.0;

/// A formula this close decides, if its own term has this share and every other class is this many times worse.
const CLOSE_ERROR: f64 = 0.002;
const CLOSE_SHARE: f64 = 0.02;
const CLOSE_MARGIN: f64 = 5.0;

/// Measurements that are off by more than this follow no class.
const MAX_ERROR: f64 = 0.12;
/// The slope is overruled by a class whose own term has this share, and which fits this many times better.
const RIVAL_SHARE: f64 = 0.25;
const RIVAL_MARGIN: f64 = 2.0;
/// A class whose own term has this share may be taken although the slope is too flat for it.
const DOMINANT_SHARE: f64 = 0.75;
/// Below this size, n log n, n log^2 n and n^1.5 have nearly the same slope.
const LEAST_CROWDED_SIZE: f64 = 100.0;
/// How far the slope may lie toward the next class below and above: a part of the way, and at most so much.
/// There is more room below, since lower-order terms are usually positive.
const ROOM_BELOW: (f64, f64) = (0.5, 0.1);
const ROOM_ABOVE: (f64, f64) = (0.35, 0.07);
/// A few measurements may look smoother than they are, so they are taken to vary by at least this.
const LEAST_NOISE: f64 = 0.01;
/// A slope that lies this many standard errors away is ruled out.
const NOISE_MARGIN: f64 = 2.0;

/// The class that the measurements follow.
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

/// What measurements say.
#[derive(Clone, Copy)]
pub(super) enum Finding {
    Clear(Fit),
    /// The growth is one of these, or lies between them.
    Between([Class; 2]),
    Nothing,
}

impl Fit {
    /// The fit of measurements `(n, value)`, given in rising order of `n`. `None` means that it is unclear.
    pub fn of(points: &[(u64, u64)]) -> Option<Self> {
        if let Finding::Clear(fit) = Finding::of(points) { Some(fit) } else { None }
    }
}

impl Finding {
    pub fn of(points: &[(u64, u64)]) -> Self {
        let all = samples(points);
        let larger = larger_half(&all);
        if larger.len() < 3 || larger[larger.len() - 1].0 < 1.3 * larger[0].0 {
            return Self::Nothing;
        }
        if points[points.len() - larger.len()..].iter().all(|&(_, value)| value == 0) {
            return Self::Clear(Fit { class: Class::Constant, constant: 0.0, base: None, error: 0.0 });
        }
        let irregular = all.partition_point(|&(n, _)| n < LEAST_REGULAR_SIZE).min(all.len() - larger.len());
        exact_formula(&all[irregular..]).or_else(|| estimate(larger)).unwrap_or(Self::Nothing)
    }

    pub fn candidates(self) -> Option<[Class; 2]> {
        if let Self::Between(classes) = self { Some(classes) } else { None }
    }

    fn between(first: Class, second: Class) -> Self {
        Self::Between([first.min(second), first.max(second)])
    }
}

/// The slope of the larger sizes on logarithmic axes.
pub(super) fn exponent(points: &[(u64, u64)]) -> Option<f64> {
    let slope = Line::of_power(larger_half(&samples(points)))?.slope;
    // Adding 0 turns a -0 into 0.
    Some((slope * 1000.0).round() / 1000.0 + 0.0)
}

/// A value of 0 has neither a logarithm nor a relative error, and is taken as 1.
fn samples(points: &[(u64, u64)]) -> Vec<Sample> {
    points.iter().map(|&(n, value)| (n as f64, value.max(1) as f64)).collect()
}

/// Small sizes say little about growth, so only the larger half counts, if that is enough.
fn larger_half(samples: &[Sample]) -> &[Sample] {
    let half = &samples[samples.len() - (samples.len() / 2).max(8).min(samples.len())..];
    match &half[half.partition_point(|&(n, _)| n < LEAST_TELLING_SIZE)..] {
        telling @ [(first, _), _, .., (last, _)] if *last >= 4.0 * first => telling,
        _ => half,
    }
}

/// Where the values depend on n alone, their formula can be found outright. It may be one of no class.
fn exact_formula(samples: &[Sample]) -> Option<Finding> {
    let tops = (0..=12).flat_map(|halves| (0..=3).map(move |logs| Term { halves, logs }));
    let mut tops: Vec<Term> = tops.collect();
    tops.sort_by_cached_key(|top| top.with_all_lower().len());
    let formula = tops.into_iter().find_map(|top| {
        let terms = top.with_all_lower();
        // With no samples to spare, any formula would fit.
        let spare = if top.is_whole_power() { 1 } else { 2 };
        let roundings = top.roundings().iter().filter(|_| samples.len() >= terms.len() + spare);
        roundings.filter_map(|&rounding| Formula::fit(&terms, rounding, samples)).find(|it| it.error <= EXACT_ERROR)
    })?;
    let leading = formula.parts.iter().find(|part| part.share.abs() > NEGLIGIBLE_SHARE).filter(|it| it.share > 0.0)?;
    let (below, term) = Class::polynomial().rfind(|&(_, term)| term <= leading.term)?;
    Some(if term == leading.term {
        Finding::Clear(Fit { class: below, constant: leading.factor, base: None, error: 0.0 })
    } else {
        let above = Class::polynomial().find(|&(class, _)| class > below);
        Finding::between(below, above.map_or(Class::Exponential, |(class, _)| class))
    })
}

/// A class, fitted with its main lower-order terms.
struct Candidate {
    class: Class,
    own: Part,
    error: f64,
    /// The slope of its own term over the same sizes, on logarithmic axes.
    slope: f64,
}

impl Candidate {
    fn new((class, term): (Class, Term), samples: &[Sample]) -> Option<Self> {
        let mut terms = term.with_main_lower();
        // Few samples would fit any three terms.
        terms.truncate(if samples.len() >= 5 { 3 } else { 2 });
        let formulas = term.roundings().iter().filter_map(|&rounding| Formula::fit(&terms, rounding, samples));
        let best = formulas.min_by(|first, second| first.error.total_cmp(&second.error))?;
        let own: Vec<Sample> = samples.iter().map(|&(n, _)| (n, term.at(n.max(2.0), Rounding::Smooth))).collect();
        Some(Self { class, own: best.parts[0], error: best.error, slope: Line::of_power(&own)?.slope })
    }

    fn finding(&self) -> Finding {
        Finding::Clear(Fit { class: self.class, constant: self.own.factor, base: None, error: self.error })
    }

    fn has_share(&self, least: f64) -> bool {
        (least..2.0).contains(&self.own.share)
    }
}

fn estimate(samples: &[Sample]) -> Option<Finding> {
    let power = Line::of_power(samples)?;
    let candidates: Vec<Candidate> = Class::polynomial().filter_map(|class| Candidate::new(class, samples)).collect();
    exponential(samples, &power, &candidates)
        .or_else(|| close_formula(samples, &power, &candidates))
        .or_else(|| by_slope(samples, &power, &candidates))
}

/// Over a short range a high power looks much like an exponential, which must therefore beat them all.
fn exponential(samples: &[Sample], power: &Line, candidates: &[Candidate]) -> Option<Finding> {
    let line = Line::of_exponential(samples)?;
    let grows_a_great_deal = line.slope * (samples[samples.len() - 1].0 - samples[0].0) > 2.0;
    let rivals = candidates.iter().filter(|it| it.has_share(RIVAL_SHARE) && it.own.share < 1.0);
    let beats_all = rivals.map(|it| it.error).chain([power.error]).all(|error| 1.5 * line.error < error);
    let constant = libm::exp(line.intercept);
    let base = Some(libm::exp(line.slope));
    let fit = Fit { class: Class::Exponential, constant, base, error: line.error };
    (grows_a_great_deal && beats_all && line.error <= MAX_ERROR).then_some(Finding::Clear(fit))
}

fn close_formula(samples: &[Sample], power: &Line, candidates: &[Candidate]) -> Option<Finding> {
    let contenders = || candidates.iter().filter(|it| it.has_share(CLOSE_SHARE));
    let best = contenders().min_by(|first, second| first.error.total_cmp(&second.error))?;
    let others = contenders().filter(|it| it.class != best.class).map(|it| it.error);
    let stands_out = others.chain([power.error]).all(|error| error > CLOSE_MARGIN * best.error);
    (samples.len() > 3 && best.error <= CLOSE_ERROR && stands_out).then(|| best.finding())
}

fn by_slope(samples: &[Sample], power: &Line, candidates: &[Candidate]) -> Option<Finding> {
    let distance = |candidate: &Candidate| (candidate.slope - power.slope).abs();
    let nearest = candidates.iter().min_by(|first, second| distance(first).total_cmp(&distance(second)))?;
    if nearest.error.min(power.error) > 2.0 * MAX_ERROR {
        return bracket(power.slope, NOISE_MARGIN * power.error / spread(samples), candidates);
    }
    let doubt = nearest.error.max(LEAST_NOISE) / spread(samples);
    let below = candidates.iter().rfind(|it| it.class < nearest.class);
    let above = candidates.iter().find(|it| it.class > nearest.class);
    let room = |neighbour: Option<&Candidate>, (part, most): (f64, f64)| {
        neighbour.map_or(most, |neighbour| most.min(part * (neighbour.slope - nearest.slope).abs()))
    };
    let is_too_flat = power.slope - doubt < nearest.slope - room(below, ROOM_BELOW);
    let steepest = nearest.slope + room(above, ROOM_ABOVE);
    let is_too_steep = match above {
        // Reading the input can hide a logarithm beside n, but not beside n^2, so there it is enough to rule it out.
        Some(above) if nearest.class >= Class::Quadratic => {
            power.slope - doubt > steepest || power.slope + NOISE_MARGIN * doubt > above.slope
        }
        _ => power.slope + doubt > steepest,
    };
    // Lower-order terms flatten the slope, and then they also bend the line in a way that the formula follows.
    let is_explained = nearest.has_share(DOMINANT_SHARE)
        && below.is_some_and(|below| RIVAL_MARGIN * nearest.error < below.error.min(power.error));
    // Over any range that can be measured, n log^2 n is hard to tell from a power such as n^1.25.
    let may_be_a_power = nearest.class == Class::LinearLogSquared && power.error < RIVAL_MARGIN * nearest.error;
    let is_crowded = (Class::Linearithmic..=Class::LinearSquareRoot).contains(&nearest.class)
        && samples[samples.len() - 1].0 < LEAST_CROWDED_SIZE;
    let is_in_doubt =
        is_too_flat && !is_explained || is_too_steep || may_be_a_power || is_crowded || nearest.error > MAX_ERROR;

    // With few samples a rival may fit by chance, so it can then name the other class but raise no doubt.
    let rivals = candidates.iter().filter(|it| it.has_share(RIVAL_SHARE) && RIVAL_MARGIN * it.error < nearest.error);
    let rival = rivals.min_by(|first, second| first.error.total_cmp(&second.error));
    let other = match rival.filter(|_| (is_in_doubt || samples.len() >= 5) && nearest.error > CLOSE_ERROR) {
        Some(rival) => rival.class,
        None if !is_in_doubt && nearest.has_share(RIVAL_SHARE) => return Some(nearest.finding()),
        None if power.slope < nearest.slope && !may_be_a_power && !is_crowded => below?.class,
        None => above.map_or(Class::Exponential, |above| above.class),
    };
    Some(Finding::between(nearest.class, other))
}

/// The classes on either side of a slope that is known only to within `doubt`.
fn bracket(slope: f64, doubt: f64, candidates: &[Candidate]) -> Option<Finding> {
    let below = candidates.iter().rfind(|it| it.slope <= slope - doubt)?;
    let above = candidates.iter().find(|it| it.slope >= slope + doubt)?;
    Some(Finding::between(below.class, above.class))
}

/// How widely the logarithms of the sizes are spread. Noise divided by this is the standard error of a slope.
fn spread(samples: &[Sample]) -> f64 {
    let logarithms = || samples.iter().map(|&(n, _)| libm::log(n));
    let mean = logarithms().sum::<f64>() / samples.len() as f64;
    logarithms().map(|logarithm| (logarithm - mean) * (logarithm - mean)).sum::<f64>().sqrt()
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
            assert_eq!(class(|n| 5.0 * n * n.sqrt() + 4.0 * n), "n^1.5");
            assert_eq!(class(|n| 3.0 * n * n + 20.0 * n), "n^2");
            assert_eq!(class(|n| 3.0 * n * n * n.log2() + 5.0 * n * n), "n^2 log n");
            assert_eq!(class(|n| n.powi(4) / 24.0 + n * n), "n^4");
            assert_eq!(class(|n| n * n * n / 6.0 + n * n), "n^3");
        }
        assert_eq!(class(&ladder, |n| n * n.log2() + 60.0 * n), "n log n");
        assert_eq!(class(&ladder, |_| 0.0), "1");
        assert_eq!(class(&(1..30).collect::<Vec<_>>(), |n| 9.0 * 1.618f64.powf(n) + 5.0), "2^n");
    }

    #[test]
    fn what_is_in_no_class_is_unclear() {
        let ladder: Vec<u64> = (4..28).map(|step| 2f64.powf(f64::from(step) / 2.0) as u64).collect();
        for exponent in [0.75, 1.25, 1.75, 2.5, 3.5, 5.0] {
            assert_eq!(class(&ladder, |n| n.powf(exponent)), "unclear", "n^{exponent}");
        }
        assert_eq!(class(&ladder, |n| 1000.0 + 900.0 * (n * 12.9898).sin()), "unclear");
        assert_eq!(class(&(1..30).collect::<Vec<_>>(), |n| 4.0 * n.powi(5) + 5.0 * n.powi(3)), "unclear");
        assert_eq!(class(&[10, 100], |n| n), "unclear");
        assert_eq!(class(&[100, 101, 102], |n| n * n), "unclear");
    }
}
