//! Works out whose each file in a course site's download is.

mod blackboard;
mod brightspace;
mod canvas;
mod claim;
mod gradescope;
mod layout;
mod moodle;
mod plain;

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use self::claim::{Claim, Reading};
use super::entry::{Blame, Entry, Obstacle};
use super::listing::Listing;
use super::roster::{Index, Roster};
use super::student::{Attempt, HandedIn, Site, Student};
use crate::text::{Diagnostic, Error, ErrorKind};
use crate::tools::judge::names::{natural_key, some_of};

const MAX_ENTRIES: usize = 500_000;

/// A class's work, sorted by student.
pub struct Bundle {
    /// The name of the layout that was recognised.
    pub layout: &'static str,
    /// Everybody who is in it, in order of their names.
    pub students: Vec<Student>,
    /// What was passed over, and what looks wrong.
    pub warnings: Vec<String>,
    /// The files on disk that it is made of.
    pub files: Vec<PathBuf>,
}

impl Bundle {
    /// Reads the names in a zip or a folder. In a folder, the paths in `ignored` are no student's.
    ///
    /// Without a `layout`, the names tell it. The `roster` settles those that can be read in several ways.
    pub fn open(
        path: &Path,
        ignored: &[PathBuf],
        layout: Option<Site>,
        roster: Option<&Roster>,
    ) -> Result<Self, Error> {
        let roster = roster.map(Index::of);
        let is_known = |word: &str| roster.as_ref().is_some_and(|roster| roster.has_word(word));
        let listing = match path.metadata() {
            Ok(metadata) if metadata.is_dir() => Listing::of_folder(path, ignored, MAX_ENTRIES),
            Ok(metadata) if !metadata.is_file() => Err("is not a regular file".to_owned()),
            _ => File::open(path).map_err(|cause| Obstacle::unreadable(&cause).text).and_then(|file| {
                Listing::of_zip(Box::new(BufReader::new(file)), MAX_ENTRIES, Blame::Others, &is_known)
            }),
        };
        let listing = listing.map_err(|reason| {
            Diagnostic::error(ErrorKind::Io, format!("the class {} {reason}", path.display()))
                .help("give --class the zip that the course site made, or a folder")
        })?;
        let real = path.canonicalize().unwrap_or_default();
        let name = if path.is_dir() { real.file_name() } else { real.file_stem() }.unwrap_or_default();
        let Reading { site, claims, mut warnings, .. } =
            read(&listing, &name.to_string_lossy(), layout, roster.as_ref())?;
        if listing.has_duplicates {
            warnings
                .push(format!("{} holds files of the same name, and only the last of each is read", path.display()));
        }
        let students = gather(claims, &listing.entries);
        warnings.extend(namesakes(&students));
        if let ([only], Site::Unknown) = (&students[..], site) {
            let name = &only.identity.name;
            warnings
                .push(format!("all files are taken as the work of {name}; if that folder holds the whole class, give it to --class instead"));
        }
        let on_disk = listing.entries.iter().filter(|entry| path.is_dir() && !entry.is_folder());
        let files = on_disk.map(|entry| path.join(&entry.path)).chain([path.to_owned()]).collect();
        Ok(Self { layout: site.title(), students, warnings, files })
    }
}

fn read(listing: &Listing, name: &str, layout: Option<Site>, roster: Option<&Index<'_>>) -> Result<Reading, Error> {
    let entries = &listing.entries;
    let mut reading = match layout.or_else(|| layout::detect(listing, roster.map(Index::site))) {
        Some(Site::Canvas) => canvas::read(entries, roster),
        Some(Site::Moodle) => moodle::read(entries),
        Some(Site::Blackboard) => blackboard::read(entries),
        Some(Site::Brightspace) => brightspace::read(entries),
        Some(Site::Gradescope) => gradescope::read(entries)?,
        Some(Site::GitHub | Site::Unknown) | None => return Ok(plain::read(listing, name, layout)),
    };
    if layout.is_some() && reading.claims.is_empty() {
        let message = format!("no file in the class is named as {} would name it", reading.site.title());
        return Err(Diagnostic::error(ErrorKind::BadOption, message)
            .help("leave out --layout, or choose another")
            .into());
    }
    // Work that the teacher has added by hand must not vanish.
    let root = plain::common_folder(entries);
    let mut strays = Vec::new();
    let mut passed_over = Vec::new();
    for index in reading.unclaimed(entries) {
        let path = &entries[index].path[root.len()..];
        if layout::may_be_work(path) && !plain::is_teachers(path) {
            reading.claims.push(plain::claim(index, path, false));
            strays.push(path);
        } else {
            passed_over.push(path);
        }
    }
    if !strays.is_empty() {
        let site = reading.site.title();
        reading.warnings.push(format!("{site} does not say whose these are, so they get rows: {}", some_of(&strays)));
    }
    reading.pass_over(&passed_over);
    Ok(reading)
}

fn gather(claims: Vec<Claim>, entries: &[Entry]) -> Vec<Student> {
    let mut gathered = BTreeMap::<String, (Student, BTreeMap<_, Attempt>)>::new();
    for Claim { key, identity, time, file } in claims {
        let is_late = identity.is_late;
        let new = || (Student { identity, ..Student::default() }, BTreeMap::new());
        let (student, attempts) = gathered.entry(key).or_insert_with(new);
        student.identity.is_late |= is_late;
        if let Some((index, name)) = file {
            let attempt = attempts.entry(natural_key(&time)).or_insert(Attempt { time, files: Vec::new() });
            attempt.files.push(HandedIn { name, entry: entries[index].clone() });
        }
    }
    let with_attempts = |(student, attempts): (Student, BTreeMap<_, _>)| Student {
        attempts: attempts.into_values().collect(),
        ..student
    };
    let mut students: Vec<Student> = gathered.into_values().map(with_attempts).collect();
    students.sort_by_cached_key(|student| natural_key(&student.identity.name.to_lowercase()));
    students
}

/// Without a site's ids, two of one name may be one student twice.
fn namesakes(students: &[Student]) -> Option<String> {
    let mut counts = HashMap::<String, usize>::new();
    let has_doubtful_id = |student: &&Student| matches!(student.identity.site, Site::Brightspace | Site::Unknown);
    let is_second = |name: &&str| {
        let count = counts.entry(name.to_lowercase()).or_default();
        *count += 1;
        *count == 2
    };
    let names = students.iter().filter(has_doubtful_id).map(|student| student.identity.name.as_str());
    let names: Vec<&str> = names.filter(is_second).collect();
    (!names.is_empty()).then(|| format!("there is more than one student called {}", some_of(&names)))
}
