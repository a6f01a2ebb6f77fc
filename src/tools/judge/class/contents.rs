//! Looks through one attempt for its programs, and opens the zips in it.

use std::collections::HashSet;
use std::io::Cursor;
use std::path::PathBuf;

use super::entry::{Blame, Content, Entry, Obstacle};
use super::file_kind::{FileKind, LINK, TYPED_TEXT, is_meant_as_program, original_of};
use super::listing::Listing;
use super::student::{Attempt, HandedIn};
use crate::machine::{Program, has_extension};
use crate::text::grouped;
use crate::tools::judge::names::some_of;
use crate::tools::judge::problem::Problem;

const MAX_PROGRAM_BYTES: u64 = 16 << 20;
const MAX_ZIP_BYTES: u64 = 64 << 20;
const ZIP_START: &[u8] = b"PK\x03\x04";
const MAX_ZIP_DEPTH: usize = 3;
/// These two are for all of a student's attempts together.
const MAX_STUDENT_BYTES: u64 = 128 << 20;
const MAX_STUDENT_FILES: usize = 5000;

/// A file that is a program, or was meant as one.
pub(super) struct Candidate {
    pub name: String,
    /// Its path in the bundle.
    pub path: String,
    pub on_disk: Option<PathBuf>,
    /// Whether its extension says so, and not only its content.
    pub is_named_as_program: bool,
    /// Its bytes, or why they cannot be had.
    pub bytes: Result<Vec<u8>, Obstacle>,
}

#[derive(Default)]
pub(super) struct Contents {
    pub time: String,
    pub programs: Vec<Candidate>,
    /// The files that are no programs.
    pub others: Vec<String>,
    /// What could not be looked into, and so may hide a program.
    pub obstacles: Vec<Obstacle>,
}

/// Opens the attempts of one student, within the limits.
pub(super) struct Opener<'a> {
    problem: &'a Problem,
    bytes_read: u64,
    files_seen: usize,
}

impl<'a> Opener<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, bytes_read: 0, files_seen: 0 }
    }

    pub fn open(&mut self, attempt: &Attempt) -> Contents {
        let mut contents = Contents { time: attempt.time.clone(), ..Contents::default() };
        if let Err(limit) = self.add_all(&attempt.files, 0, &mut contents) {
            contents.obstacles.push(Obstacle::by_student(format!("files beyond the limit of {limit}")));
        }
        let names: HashSet<String> = contents.programs.iter().map(|program| program.name.clone()).collect();
        let is_copy = |program: &mut Candidate| original_of(&program.name).is_some_and(|it| names.contains(&it));
        contents.others.extend(contents.programs.extract_if(.., is_copy).map(|program| program.name));
        contents
    }

    /// The error names the limit that was passed.
    fn add_all(&mut self, files: &[HandedIn], depth: usize, contents: &mut Contents) -> Result<(), String> {
        let mut files: Vec<_> =
            files.iter().filter(|it| !it.entry.is_folder()).map(|it| (it, self.kind_of(&it.name))).collect();
        // If a limit is reached, the programs have been read.
        files.sort_by_key(|(_, kind)| !matches!(kind, FileKind::Program));
        for (file, kind) in files {
            self.files_seen += 1;
            if self.files_seen > MAX_STUDENT_FILES {
                return Err(format!("{} files", grouped(MAX_STUDENT_FILES as u64)));
            }
            if self.bytes_read > MAX_STUDENT_BYTES {
                return Err(format!("{} MiB", MAX_STUDENT_BYTES >> 20));
            }
            let name = &file.name;
            match kind {
                FileKind::Backup | FileKind::Document => contents.others.push(name.clone()),
                FileKind::OtherArchive => {
                    contents.obstacles.push(Obstacle::by_student("is an archive but no zip").of(name))
                }
                FileKind::Zip => self.add_zip(file, depth, contents)?,
                FileKind::Program => {
                    let bytes = self.read(&file.entry, MAX_PROGRAM_BYTES);
                    let is_renamed_zip = bytes.as_ref().is_ok_and(|bytes| bytes.starts_with(ZIP_START));
                    contents.programs.push(Candidate::new(file, true, bytes));
                    if is_renamed_zip {
                        self.add_zip(file, depth, contents)?;
                    }
                }
                FileKind::Unknown => match self.read(&file.entry, MAX_PROGRAM_BYTES) {
                    Ok(bytes) if bytes.starts_with(ZIP_START) => self.add_zip(file, depth, contents)?,
                    Ok(bytes) if self.is_program(name, &bytes) => {
                        contents.programs.push(Candidate::new(file, false, Ok(bytes)));
                    }
                    Ok(_) => contents.others.push(name.clone()),
                    Err(obstacle) => contents.obstacles.push(obstacle.of(name)),
                },
            }
        }
        Ok(())
    }

    fn add_zip(&mut self, zip: &HandedIn, depth: usize, contents: &mut Contents) -> Result<(), String> {
        match self.list_zip(zip, depth, contents) {
            Ok(inside) => self.add_all(&inside, depth + 1, contents)?,
            Err(obstacle) => contents.obstacles.push(obstacle.of(&zip.name)),
        }
        Ok(())
    }

    /// The problem's machine need not be one that cogbox knows by its extension.
    fn kind_of(&self, name: &str) -> FileKind {
        match FileKind::of(name) {
            FileKind::Backup => FileKind::Backup,
            _ if self.problem.machine.is_some_and(|machine| has_extension(name, machine.extension())) => {
                FileKind::Program
            }
            kind => kind,
        }
    }

    fn list_zip(&mut self, zip: &HandedIn, depth: usize, contents: &mut Contents) -> Result<Vec<HandedIn>, Obstacle> {
        if depth == MAX_ZIP_DEPTH {
            let too_deep = format!("is deeper than the limit of {MAX_ZIP_DEPTH} zips inside each other");
            return Err(Obstacle::by_student(too_deep));
        }
        let bytes = self.read(&zip.entry, MAX_ZIP_BYTES)?;
        let listing = Listing::of_zip(Box::new(Cursor::new(bytes)), MAX_STUDENT_FILES, Blame::Student, &|_| false);
        let listing = listing.map_err(Obstacle::by_student)?;
        if listing.has_duplicates {
            contents.obstacles.push(Obstacle::by_student("holds two files of one name").of(&zip.name));
        }
        let is_empty = listing.entries.iter().all(Entry::is_folder);
        if is_empty && listing.has_hidden_files {
            contents.obstacles.push(Obstacle::by_student("holds only hidden files").of(&zip.name));
        } else if is_empty {
            contents.others.push(format!("{}, which is empty", zip.name));
        }
        let inside = |entry: Entry| HandedIn {
            name: format!("{}/{}", zip.name, entry.path),
            entry: Entry { path: format!("{}/{}", zip.entry.path, entry.path), ..entry },
        };
        Ok(listing.entries.into_iter().map(inside).collect())
    }

    fn read(&mut self, entry: &Entry, limit: u64) -> Result<Vec<u8>, Obstacle> {
        let bytes = entry.read(limit);
        // A read that failed may have unpacked that much first.
        let may_have_read = if matches!(entry.content, Content::Zipped { .. }) { limit } else { 0 };
        self.bytes_read += bytes.as_ref().map_or(may_have_read, |bytes| bytes.len() as u64);
        bytes
    }

    fn is_program(&self, name: &str, bytes: &[u8]) -> bool {
        // A machine that skips a title also skips most of an essay, with a warning for each line.
        let is_mostly_code = |program: Program| program.instruction_count() > program.warnings().len();
        self.problem.assemble(name, bytes).is_ok_and(is_mostly_code) || is_meant_as_program(bytes, self.problem.machine)
    }
}

impl Candidate {
    fn new(file: &HandedIn, is_named_as_program: bool, bytes: Result<Vec<u8>, Obstacle>) -> Self {
        let on_disk = if let Content::File(path) = &file.entry.content { Some(path.clone()) } else { None };
        Self { name: file.name.clone(), path: file.entry.path.clone(), on_disk, is_named_as_program, bytes }
    }
}

impl Contents {
    /// Whether it holds no file at all.
    pub fn is_empty(&self) -> bool {
        self.programs.is_empty() && self.others.is_empty() && self.obstacles.is_empty()
    }

    /// Typed text or a link, which may be a program but is not judged.
    pub fn unjudged_work(&self) -> Option<Obstacle> {
        let name = self.others.iter().find(|name| [TYPED_TEXT, LINK].contains(&name.as_str()))?;
        Some(Obstacle::by_student("is not judged").of(name))
    }

    /// What it holds: `only report.pdf`, or `nothing`.
    pub fn describe(&self) -> String {
        let programs = self.programs.iter().map(|program| &program.name);
        let obstacles = self.obstacles.iter().map(|obstacle| &obstacle.text);
        let all: Vec<&String> = programs.chain(obstacles).chain(&self.others).collect();
        if all.is_empty() { "nothing".to_owned() } else { format!("only {}", some_of(&all)) }
    }
}
