//! What one layout makes of a bundle's names.

use std::collections::HashSet;

use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::student::{Identity, Site};
use crate::tools::judge::names::some_of;

/// Whom a site's name for a file or a folder stands for.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Owner {
    pub name: String,
    pub id: String,
}

/// That a student is in the bundle, and perhaps that a file is theirs.
pub(super) struct Claim {
    /// The same for all claims of one student, and for no others.
    pub key: String,
    pub identity: Identity,
    /// Tells attempts apart, and sorts them.
    pub time: String,
    /// The entry, and the student's own name for it.
    pub file: Option<(usize, String)>,
}

#[derive(Default)]
pub(super) struct Reading {
    pub site: Site,
    pub claims: Vec<Claim>,
    /// The entries that the site itself adds.
    pub own_files: Vec<usize>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn new(site: Site) -> Self {
        Self { site, ..Self::default() }
    }

    /// The files that are neither a student's nor the site's.
    pub fn unclaimed(&self, entries: &[Entry]) -> Vec<usize> {
        let of_students = self.claims.iter().filter_map(|claim| Some(claim.file.as_ref()?.0));
        let claimed: HashSet<usize> = of_students.chain(self.own_files.iter().copied()).collect();
        (0..entries.len()).filter(|index| !entries[*index].is_folder() && !claimed.contains(index)).collect()
    }

    pub fn pass_over(&mut self, paths: &[&str]) {
        if !paths.is_empty() {
            self.warnings.push(format!("these files are no student's, and are passed over: {}", some_of(paths)));
        }
    }
}

/// What `parse` makes of the first part of a path that it accepts, and the path after that part.
pub(super) fn find_part<'a, T>(path: &'a str, parse: impl Fn(&'a str) -> Option<T>) -> Option<(T, &'a str)> {
    let mut rest = path;
    while !rest.is_empty() {
        let part;
        (part, rest) = rest.split_once('/').unwrap_or((rest, ""));
        if let Some(parsed) = parse(part) {
            return Some((parsed, rest));
        }
    }
    None
}

/// A student's own name for a file: what follows the site's words, and the folders below that.
pub(super) fn own_name(start: &str, rest: &str) -> String {
    if start.is_empty() || rest.is_empty() { format!("{start}{rest}") } else { format!("{start}/{rest}") }
}

/// The longest start that all the texts share and that ends with `separator`.
pub(super) fn common_start<'a>(texts: impl Iterator<Item = &'a str>, separator: char) -> &'a str {
    let up_to_separator = |text: &'a str| text.rfind(separator).map_or("", |end| &text[..=end]);
    let shared = |mut start: &'a str, text: &'a str| {
        while !text.starts_with(start) {
            start = up_to_separator(&start[..start.len() - 1]);
        }
        start
    };
    texts.map(up_to_separator).reduce(shared).unwrap_or_default()
}

/// Each end of `text` that starts after a `separator`. Where a title runs into a user name, one is the name.
pub(super) fn possible_names(text: &str, separator: char) -> Vec<String> {
    text.match_indices(separator).map(|(start, _)| text[start + 1..].to_owned()).collect()
}
