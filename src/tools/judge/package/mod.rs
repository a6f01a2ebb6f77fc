//! Reads what a Kattis or ICPC package says about verdicts and scores.

mod constants;
mod data;
mod legacy;
mod manifest;
mod modern;
mod settings;

pub(super) use constants::Constants;
pub(super) use manifest::Package;

use super::findings::Findings;
use super::scoring::Group;
use super::test::Test;
use crate::text::Error;

/// Gives the package's tests their own settings, and its groups if it has scores and they are wanted.
///
/// `tests` are those in files, in the package's order.
pub(super) fn apply(
    package: &Package,
    tests: &mut [Test],
    compares: bool,
    scores: bool,
    findings: &mut Findings,
) -> Result<Option<Group>, Error> {
    let data = data::read(package, tests, findings)?;
    data::assign_settings(package, &data, tests, compares, findings)?;
    if !scores {
        return Ok(None);
    }
    data.refuse_own_grader()?;
    if !package.is_scoring {
        data.warn_of_idle_scores(findings);
        return Ok(None);
    }
    if package.is_legacy {
        legacy::scoring(package, &data).map(Some)
    } else {
        modern::scoring(package, &data, findings)
    }
}
