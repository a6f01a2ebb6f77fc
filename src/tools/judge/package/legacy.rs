//! The scores of a package in the legacy format. Where its text and problemtools differ, this follows problemtools.

use super::data::{Entry, Folder, USE_GROUPS};
use super::manifest::Package;
use crate::text::{Diagnostic, Error};
use crate::tools::judge::scoring::{Acceptance, Group, Member, Total};

const GRADER_FLAGS: [&str; 9] = [
    "sum",
    "avg",
    "min",
    "max",
    "ignore_sample",
    "always_accept",
    "accept_if_any_accepted",
    "first_error",
    "worst_error",
];

/// Each of these passes from a folder to those inside it.
#[derive(Clone)]
struct Inherited {
    accept_score: f64,
    reject_score: f64,
    stops_at_failure: bool,
    grader_flags: Vec<&'static str>,
}

pub(super) fn scoring(package: &Package, data: &Folder) -> Result<Group, Error> {
    for key in ["scoring.objective", "grading.objective"] {
        if package.manifest.choices(key, &["max", "min"])?.contains(&"min") {
            let message = "cogbox cannot grade a problem in which the lowest score is the best".to_owned();
            return Err(package.manifest.error(key, message).help(USE_GROUPS).into());
        }
    }
    let defaults = Inherited { accept_score: 1.0, reject_score: 0.0, stops_at_failure: true, grader_flags: Vec::new() };
    Ok(group(package, data, defaults)?)
}

fn group(package: &Package, folder: &Folder, mut rules: Inherited) -> Result<Group, Diagnostic> {
    let settings = &folder.settings;
    rules.accept_score = settings.number("accept_score")?.unwrap_or(rules.accept_score);
    rules.reject_score = settings.number("reject_score")?.unwrap_or(rules.reject_score);
    if rules.reject_score > rules.accept_score {
        let message = "`reject_score` is above `accept_score`, so a wrong answer would earn more".to_owned();
        return Err(settings.error("reject_score", message).help(USE_GROUPS));
    }
    if let Some(&on_reject) = settings.choices("on_reject", &["break", "continue"])?.last() {
        rules.stops_at_failure = on_reject == "break";
    }
    if settings.get("grader_flags").is_some() {
        rules.grader_flags = settings.choices("grader_flags", &GRADER_FLAGS)?;
    }

    let mut group = Group { stops_at_failure: rules.stops_at_failure, ..Group::default() };
    for &flag in &rules.grader_flags {
        match flag {
            "sum" => group.total = Total::Sum,
            "avg" => group.total = Total::Average,
            "min" => group.total = Total::Least,
            "max" => group.total = Total::Most,
            "always_accept" => group.acceptance = Acceptance::Always,
            "accept_if_any_accepted" if group.acceptance == Acceptance::All => group.acceptance = Acceptance::Any,
            _ => {}
        }
    }
    let ignores_sample = rules.grader_flags.contains(&"ignore_sample");
    for entry in &folder.entries {
        group.members.push(match *entry {
            Entry::Folder(ref inner) if ignores_sample && inner.name.eq_ignore_ascii_case("sample") => continue,
            Entry::Folder(ref inner) => Member::Group(self::group(package, inner, rules.clone())?),
            Entry::Test(position) => {
                Member::Test { position, if_accepted: rules.accept_score, if_rejected: rules.reject_score }
            }
        });
    }

    // Where the validator gives the scores, only the range tells what full marks are.
    let range = settings.words("range")?.unwrap_or_default();
    let top = range.get(1).and_then(|top| top.parse::<f64>().ok()).filter(|top| (0.0..=1e9).contains(top));
    if let Some(top) = top.filter(|_| package.validator_gives_scores && group.maximum() > 0.0) {
        group.scale(top / group.maximum());
    }
    Ok(group)
}
