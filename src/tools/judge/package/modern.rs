//! The scores of a package in the format 2025-09.

use std::collections::HashMap;
use std::ops::Range;

use super::data::{Entry, Folder};
use super::manifest::Package;
use crate::text::{Diagnostic, Error, quoted};
use crate::tools::judge::findings::Findings;
use crate::tools::judge::scoring::{Group, Member, Total};

const DEFAULT_MAX_SCORE: f64 = 100.0;

/// Samples earn nothing, so without secret tests there are no scores.
pub(super) fn scoring(package: &Package, data: &Folder, findings: &mut Findings) -> Result<Option<Group>, Error> {
    let Some(secret) = data.folders().find(|folder| folder.name.eq_ignore_ascii_case("secret")) else {
        return Ok(None);
    };
    let mut scorer = Scorer { tests_by_folder: HashMap::new(), is_whole: package.below.len() <= 1, findings };
    scorer.index(data);
    let max_score = secret.settings.number("max_score")?.unwrap_or(DEFAULT_MAX_SCORE);
    let group = scorer.group(secret, max_score, Total::Sum)?;
    if (group.maximum() - max_score).abs() > 1e-6 && package.below.len() <= 2 {
        let found = group.maximum();
        findings
            .warn(format!("the package's groups give {found} points, but the `max_score` of secret is {max_score}"));
    }
    Ok(Some(group))
}

struct Scorer<'a> {
    tests_by_folder: HashMap<String, Range<usize>>,
    /// Whether all of the package's tests are here, rather than one folder of them.
    is_whole: bool,
    findings: &'a mut Findings,
}

impl Scorer<'_> {
    fn index(&mut self, folder: &Folder) {
        self.tests_by_folder.insert(folder.name.to_lowercase(), folder.tests.clone());
        folder.folders().for_each(|inner| self.index(inner));
    }

    fn group(&mut self, folder: &Folder, max_score: f64, default: Total) -> Result<Group, Diagnostic> {
        let settings = &folder.settings;
        if settings.get("static_validation_score").is_some() {
            return Err(settings.error("static_validation_score", "cogbox cannot run a static validator".to_owned()));
        }
        let total = match settings.choices("score_aggregation", &["pass-fail", "sum", "min"])?.last() {
            Some(&"sum") => Total::Sum,
            Some(&"min") => Total::Least,
            Some(_) => Total::AllOrNothing,
            None => default,
        };
        let mut parts = Vec::new();
        collect_parts(folder, &mut parts);
        let stated = |part: &&Entry| match part {
            Entry::Folder(inner) => inner.settings.number("max_score"),
            Entry::Test(_) => Ok(None),
        };
        let stated = parts.iter().map(stated).collect::<Result<Vec<_>, _>>()?;
        // The parts that state no score share what the others leave.
        let left = (max_score - stated.iter().flatten().sum::<f64>()).max(0.0);
        let sharers = stated.iter().filter(|score| score.is_none()).count();
        let share = if total == Total::Least { max_score } else { left / sharers.max(1) as f64 };

        let mut group = Group { total, requires: self.requirements(folder)?, ..Group::default() };
        for (part, stated) in parts.into_iter().zip(stated) {
            group.members.push(match part {
                Entry::Test(position) => Member::test(*position, share),
                Entry::Folder(inner) => {
                    Member::Group(self.group(inner, stated.unwrap_or(share), Total::AllOrNothing)?)
                }
            });
        }
        if total == Total::AllOrNothing && group.maximum() > 0.0 {
            group.scale(max_score / group.maximum());
        }
        Ok(group)
    }

    fn requirements(&mut self, folder: &Folder) -> Result<Vec<Range<usize>>, Diagnostic> {
        let mut required = Vec::new();
        for name in folder.settings.words("require_pass")?.into_iter().flatten() {
            let message = format!("`require_pass` names {}, which holds none of the tests", quoted(&name));
            match self.tests_by_folder.get(name.to_lowercase().trim_matches('/')) {
                Some(tests) => required.push(tests.clone()),
                None if self.is_whole && name != "sample" => {
                    let help = "name `sample`, or a group such as `secret/small`";
                    return Err(folder.settings.error("require_pass", message).help(help));
                }
                None => self.findings.warn(message),
            }
        }
        Ok(required)
    }
}

/// A group's tests and groups. A folder without `test_group.yaml` only keeps tests tidy.
fn collect_parts<'a>(folder: &'a Folder, parts: &mut Vec<&'a Entry>) {
    for entry in &folder.entries {
        match entry {
            Entry::Folder(inner) if !inner.settings.exists() => collect_parts(inner, parts),
            part => parts.push(part),
        }
    }
}
