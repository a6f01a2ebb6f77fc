//! Writes a page for each student.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use cogbox::support::judging::report::Results;
use cogbox::support::judging::report::pages::feedback_page;
use cogbox::support::judging::{Grade, some_of};
use cogbox::support::{counted, printable};
use cogbox::{Diagnostic, Error};
use rayon::prelude::*;

use super::work::warn;
use crate::shared::files;
use crate::shared::terminal::tell;

/// Leaves room for a number and the extension within any system's limit.
const MAX_NAME_BYTES: usize = 200;

pub fn make_folder(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|cause| Diagnostic::io("create", folder.display(), &cause).into())
}

/// With `is_whole_class`, other pages in the folder are out of date.
pub fn write(results: &Results<'_>, folder: &Path, is_whole_class: bool) -> Result<(), Error> {
    let mut taken = HashSet::new();
    let names: Vec<String> = results.grades.iter().map(|grade| file_name(grade, &mut taken)).collect();
    let pages = results.grades.par_iter().zip(&names);
    pages.try_for_each(|(grade, name)| files::save(&folder.join(name), feedback_page(results, grade)))?;

    let present = folder.read_dir().into_iter().flatten().flatten();
    let present = present.map(|entry| entry.file_name().to_string_lossy().into_owned());
    let mut stale: Vec<_> =
        present.filter(|name| name.ends_with(".html") && !taken.contains(&name.to_lowercase())).collect();
    stale.sort();
    if is_whole_class && !stale.is_empty() {
        warn([format!("{} also holds pages that are not from this run: {}", folder.display(), some_of(&stale))]);
    }
    tell(printable(&format!("wrote {} to {}", counted(names.len() as u64, "page"), folder.display())));
    Ok(())
}

/// A name that is safe on any system, and that differs from the others even where letter case does not count.
fn file_name(grade: &Grade, taken: &mut HashSet<String>) -> String {
    let label = grade.label();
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
