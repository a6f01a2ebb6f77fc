//! Writes a page for each student.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use cogbox::support::judging::report::pages::feedback_page;
use cogbox::support::judging::{Grade, some_of};
use cogbox::support::{counted, printable};
use cogbox::{Diagnostic, Error, Problem};
use rayon::prelude::*;

use super::work::warn;
use crate::shared::files::Draft;
use crate::shared::terminal::tell;

/// Leaves room for a number and the extension within any system's limit.
const MAX_NAME_BYTES: usize = 200;

/// The folder of pages. Each is drafted as soon as its grade is known, so that no grade has to keep its outputs.
pub struct Feedback {
    folder: PathBuf,
    /// One for each row of the whole class, so that no two shards choose the same.
    names: Vec<String>,
}

impl Feedback {
    pub fn new(folder: &Path, labels: impl Iterator<Item = String>) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(|cause| Diagnostic::io("create", folder.display(), &cause))?;
        let mut taken = HashSet::new();
        let names = labels.map(|label| file_name(&label, &mut taken)).collect();
        Ok(Self { folder: folder.to_owned(), names })
    }

    pub fn draft(&self, row: usize, problem: &Problem, grade: &Grade) -> Result<Draft, Error> {
        let page = feedback_page(problem, grade);
        Draft::of(&self.folder.join(&self.names[row]), |stream| stream.write_all(page.as_bytes()))
    }

    pub fn finish(&self, pages: Vec<Draft>) -> Result<(), Error> {
        let count = counted(pages.len() as u64, "page");
        pages.into_par_iter().try_for_each(Draft::finish)?;

        let own: HashSet<String> = self.names.iter().map(|name| name.to_lowercase()).collect();
        let present = self.folder.read_dir().into_iter().flatten().flatten();
        let present = present.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let mut stale: Vec<_> =
            present.filter(|it| it.ends_with(".html") && !own.contains(&it.to_lowercase())).collect();
        stale.sort();
        let folder = self.folder.display();
        if !stale.is_empty() {
            warn([format!("{folder} also holds pages that are not from this run: {}", some_of(&stale))]);
        }
        tell(printable(&format!("wrote {count} to {folder}")));
        Ok(())
    }
}

/// A name that is safe on any system, and that differs from the others even where letter case does not count.
fn file_name(label: &str, taken: &mut HashSet<String>) -> String {
    let words = label.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("-");
    stem.truncate(stem.floor_char_boundary(MAX_NAME_BYTES));
    if stem.is_empty() || is_device(&stem) {
        stem.insert_str(0, "student");
    }
    let mut name = format!("{stem}.html");
    let mut number = 1;
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem}_{number}.html");
    }
    name
}

/// Windows keeps these names for devices, with any extension.
fn is_device(stem: &str) -> bool {
    let stem = stem.to_lowercase();
    let port = stem.strip_prefix("com").or_else(|| stem.strip_prefix("lpt"));
    let is_digit = |text: &str| text.parse().is_ok_and(|digit: char| "0123456789¹²³".contains(digit));
    port.is_some_and(is_digit) || ["con", "prn", "aux", "nul"].contains(&stem.as_str())
}
