//! Growth in words.

use super::{Class, Fit, Growth};

const UNCLEAR: &str = "unclear";

/// The name of the class that was found, or that none was.
#[cfg(feature = "cli")]
pub fn class_name(fit: Option<Fit>) -> &'static str {
    fit.map_or(UNCLEAR, |fit| fit.class.name())
}

/// How the steps grow.
pub fn describe_steps(growth: &Growth) -> String {
    describe(growth.steps_fit(), growth.steps_candidates(), growth.steps_exponent())
}

/// How the peak memory grows.
pub fn describe_memory(growth: &Growth) -> String {
    describe(growth.memory_fit(), growth.memory_candidates(), growth.memory_exponent())
}

/// As in `n^2: about 2.75 n^2, within 0.4%; slope 2.00`.
fn describe(fit: Option<Fit>, candidates: Option<[Class; 2]>, exponent: Option<f64>) -> String {
    let slope = exponent.map(|exponent| format!("; slope {exponent:.2}")).unwrap_or_default();
    fit.map_or_else(|| describe_doubt(candidates), describe_fit) + &slope
}

fn describe_doubt(candidates: Option<[Class; 2]>) -> String {
    let pair = candidates.map(|[lower, higher]| format!(": between {} and {}", lower.name(), higher.name()));
    format!("{UNCLEAR}{}", pair.unwrap_or_default())
}

fn describe_fit(Fit { class, constant, base, error, .. }: Fit) -> String {
    let term = match (class.name(), base) {
        (_, Some(base)) => format!(" × {base:.2}^n"),
        ("1", _) => String::new(),
        (name, _) => format!(" {name}"),
    };
    let decimals = (2.0 - constant.log10().floor()).clamp(0.0, 6.0) as usize * usize::from(constant > 0.0);
    format!("{}: about {constant:.decimals$}{term}, within {:.1}%", class.name(), 100.0 * error)
}
