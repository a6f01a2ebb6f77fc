//! Writes a page for each student.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use cogbox::support::judging::report::pages::feedback_page;
use cogbox::support::judging::{Grade, some_of};
use cogbox::support::{counted, printable};
use cogbox::{Diagnostic, Error, Problem};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rayon::prelude::*;

use super::destinations::real_place;
use super::work::warn;
use crate::shared::files::{self, cannot_write};
use crate::shared::terminal::tell;

/// Leaves room for a number and the extension within any system's limit.
const MAX_NAME_BYTES: usize = 200;

/// The folder of pages. Each is made as soon as its grade is known, so that no grade has to keep its outputs.
pub struct Feedback {
    folder: PathBuf,
    /// One for each row of the whole class, so that no two shards choose the same.
    names: Vec<String>,
    /// The address of the folder from the results, if one leads there.
    address: Option<String>,
    /// The pages wait in a file without a name, so a run that fails or is stopped leaves nothing behind.
    waiting: Mutex<File>,
}

/// A page that waits.
pub struct Page {
    row: usize,
    start: u64,
    length: usize,
}

impl Feedback {
    pub fn new(folder: &Path, results: &Path, labels: impl Iterator<Item = String>) -> Result<Self, Error> {
        fs::create_dir_all(folder).map_err(|cause| Diagnostic::io("create", folder.display(), &cause))?;
        let waiting = tempfile::tempfile_in(folder).map_err(|cause| cannot_write(folder, &cause))?;
        let mut taken = HashSet::new();
        let names = labels.map(|label| file_name(&label, &mut taken)).collect();
        Ok(Self { folder: folder.to_owned(), names, address: address(folder, results), waiting: Mutex::new(waiting) })
    }

    pub fn link(&self, row: usize) -> Option<String> {
        Some(format!("{}{}", self.address.as_ref()?, encoded(&self.names[row])))
    }

    pub fn make_page(&self, row: usize, problem: &Problem, grade: &Grade) -> Result<Page, Error> {
        let text = feedback_page(problem, grade);
        let start = self.with_waiting(|file| {
            let start = file.stream_position()?;
            file.write_all(text.as_bytes()).map(|()| start)
        })?;
        Ok(Page { row, start, length: text.len() })
    }

    pub fn finish(&self, pages: &[Page]) -> Result<(), Error> {
        pages.par_iter().try_for_each(|page| {
            let mut bytes = vec![0; page.length];
            self.with_waiting(|file| file.seek(SeekFrom::Start(page.start)).and_then(|_| file.read_exact(&mut bytes)))?;
            files::save(&self.folder.join(&self.names[page.row]), bytes)
        })?;

        let count = counted(pages.len() as u64, "page");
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

    fn with_waiting<T>(&self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T, Error> {
        let mut file = self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        work(&mut file).map_err(|cause| cannot_write(&self.folder, &cause))
    }
}

/// It is relative, so that the two can be moved together. Results that are printed are taken to be in this folder.
fn address(folder: &Path, results: &Path) -> Option<String> {
    let folder = real_place(folder);
    let results = real_place(results);
    let (levels, rest) =
        results.ancestors().skip(1).enumerate().find_map(|(up, it)| Some((up, folder.strip_prefix(it).ok()?)))?;
    let down: String = rest.iter().map(|part| encoded(&part.to_string_lossy()) + "/").collect();
    Some("../".repeat(levels) + &down)
}

fn encoded(name: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(name, ESCAPED).to_string()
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
