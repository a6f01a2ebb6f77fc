//! A file or a folder for each student. GitHub Classroom's clones are such folders, with a title before each name.

use std::collections::{BTreeSet, HashMap};

use super::claim::{Claim, Reading, common_start, possible_names};
use crate::text::decode_text;
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::{FileKind, without_backup_mark};
use crate::tools::judge::class::listing::Listing;
use crate::tools::judge::class::student::{Identity, Site};
use crate::tools::judge::names::{file_name, split_extension, without_added_txt};

/// At the top of a bundle, a file with one of these is the teacher's or the site's, unless it is a program.
const TEACHERS_NAMES: [&str; 8] = ["readme", "index", "license", "notes", "grades", "results", "roster", "makefile"];
const TEACHERS_EXTENSIONS: [&str; 12] =
    ["csv", "tsv", "xls", "xlsx", "json", "toml", "yml", "yaml", "ini", "in", "ans", "out"];
/// A folder with one of these words in its name holds a class rather than one student's work.
const CLASS_WORDS: [&str; 10] =
    ["class", "submissions", "students", "section", "assignment", "homework", "hw", "lab", "work", "export"];
/// A folder with one of these names is part of one student's work.
const PART_FOLDERS: [&str; 8] = ["src", "code", "doc", "docs", "test", "tests", "backup", "old"];
/// One student seldom hands in this many.
const MANY_PROGRAMS: usize = 4;
const MAX_TABLE_BYTES: u64 = 16 << 20;

/// `name` is that of the bundle itself. `site` says whether it is from GitHub Classroom, if the teacher has.
pub(super) fn read(listing: &Listing, name: &str, site: Option<Site>) -> Reading {
    let entries = &listing.entries;
    let root = class_folder(listing, name);
    let mut reading = Reading::new(Site::Unknown);
    let mut passed_over = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        match entry.path.strip_prefix(root) {
            Some(path) if entry.is_folder() || !is_teachers(path) => {
                reading.claims.push(claim(index, path, entry.is_folder()));
            }
            _ if entry.is_folder() => {}
            _ => passed_over.push(entry.path.as_str()),
        }
    }
    if let Some((title, is_certain)) = classroom_title(&reading, listing, folder_name(root, name), site) {
        let table =
            entries.iter().find(|entry| ["", root].contains(&entry.path.strip_suffix("grades.csv").unwrap_or("/")));
        let names = table.and_then(roster_identifiers).unwrap_or_default();
        passed_over.retain(|path| names.is_empty() || !path.ends_with("grades.csv"));
        reading.site = Site::GitHub;
        for Claim { identity, .. } in &mut reading.claims {
            let Some(user) = identity.name.strip_prefix(&title) else { continue };
            let mut keys = if is_certain { vec![user.to_owned()] } else { possible_names(&identity.name, '-') };
            let known = keys.iter().find_map(|key| Some((key.clone(), names.get(&key.to_lowercase())?.clone())));
            let (id, name) = known.clone().unwrap_or((user.to_owned(), user.to_owned()));
            keys.extend(known.map(|(_, identifier)| identifier));
            *identity = Identity { name, id, keys, site: Site::GitHub, ..Identity::default() };
        }
    }
    reading.pass_over(&passed_over);
    reading
}

/// The claim for an entry at `path` below the class's folder.
pub(super) fn claim(index: usize, path: &str, is_folder: bool) -> Claim {
    let (name, file) = match path.split_once('/') {
        Some((folder, file)) => (folder, file),
        None if is_folder => (path, ""),
        None => (student_of_file(path), path),
    };
    Claim {
        key: format!("plain {name}"),
        identity: Identity { name: name.to_owned(), keys: vec![name.to_owned()], ..Identity::default() },
        time: String::new(),
        file: Some((index, file.to_owned())),
    }
}

/// The folder that all files are in, with its final `/`.
pub(super) fn common_folder(entries: &[Entry]) -> &str {
    common_start(entries.iter().filter(|entry| !entry.is_folder()).map(|entry| entry.path.as_str()), '/')
}

fn student_of_file(file: &str) -> &str {
    let name = without_backup_mark(file);
    // In `a.student.txt` the dot is part of the name.
    let name = Some(without_added_txt(name)).filter(|it| FileKind::of(it) != FileKind::Unknown).unwrap_or(name);
    let (stem, extension) = split_extension(name);
    let is_extension =
        FileKind::of(name) != FileKind::Unknown || extension.len() <= 3 && stem.len() > 2 || extension == "txt";
    if is_extension { stem.strip_suffix(".tar").unwrap_or(stem) } else { name }
}

pub(super) fn is_teachers(path: &str) -> bool {
    let (stem, extension) = split_extension(without_added_txt(path));
    let is_named_so = TEACHERS_NAMES.contains(&&*stem.to_lowercase()) || TEACHERS_EXTENSIONS.contains(&&*extension);
    !path.contains('/') && is_named_so && !matches!(FileKind::of(path), FileKind::Program)
}

/// A zip of a folder has that folder at its top, and the students inside it. But so has a class of one.
fn class_folder<'a>(listing: &'a Listing, bundle: &str) -> &'a str {
    const MAX_WRAPPERS: usize = 8;
    let mut root = "";
    for _ in 0..MAX_WRAPPERS {
        let children = children(&listing.entries, root);
        let Some(only) = children.first().filter(|only| children.len() == 1 && only.ends_with('/')) else { break };
        let folder = only.trim_end_matches('/');
        let is_repository = stated_title(folder_name(root, bundle)).is_some_and(|it| file_name(folder).starts_with(it));
        if is_repository || listing.clones.iter().any(|clone| clone == folder) {
            break;
        }
        let name = file_name(folder).to_lowercase();
        let mut words = name.split(|character: char| !character.is_alphabetic());
        let is_named_so = name == bundle.to_lowercase() || words.any(|word| CLASS_WORDS.contains(&word));
        let inside = self::children(&listing.entries, only);
        let is_part = |child: &str| PART_FOLDERS.contains(&&*file_name(child.trim_end_matches('/')).to_lowercase());
        let folders = inside.iter().filter(|child| child.ends_with('/') && !is_part(child)).count();
        let works = inside.iter().filter(|child| matches!(FileKind::of(child), FileKind::Program | FileKind::Zip));
        if !is_named_so && folders == 0 && works.count() < MANY_PROGRAMS {
            break;
        }
        root = only;
    }
    root
}

/// The paths of the files and folders just below `root`. A folder with something in it ends with `/`.
fn children<'a>(entries: &'a [Entry], root: &str) -> Vec<&'a str> {
    let child = |entry: &'a Entry| {
        let rest = entry.path.strip_prefix(root).filter(|rest| entry.is_folder() || !is_teachers(rest))?;
        Some(rest.find('/').map_or(&*entry.path, |slash| &entry.path[..=root.len() + slash]))
    };
    let all: BTreeSet<&str> = entries.iter().filter_map(child).collect();
    all.iter().copied().filter(|child| !all.contains(&*format!("{child}/"))).collect()
}

fn folder_name<'a>(root: &'a str, bundle: &'a str) -> &'a str {
    if root.is_empty() { bundle } else { file_name(root.trim_end_matches('/')) }
}

/// The `lab-` of a folder `lab-submissions`, which GitHub Classroom makes.
fn stated_title(folder: &str) -> Option<&str> {
    folder.strip_suffix("submissions").filter(|title| title.ends_with('-'))
}

/// What GitHub Classroom puts before each user name, and whether the folder's name confirms it.
fn classroom_title(reading: &Reading, listing: &Listing, folder: &str, site: Option<Site>) -> Option<(String, bool)> {
    if site == Some(Site::Unknown) {
        return None;
    }
    let names = || reading.claims.iter().map(|claim| claim.identity.name.as_str());
    if let Some(title) = stated_title(folder).filter(|title| names().any(|name| name.starts_with(title))) {
        return Some((title.to_owned(), true));
    }
    let shared = common_start(names(), '-');
    let has_clones = listing.clones.iter().any(|clone| file_name(clone).starts_with(shared));
    (site == Some(Site::GitHub) || !shared.is_empty() && has_clones).then(|| (shared.to_owned(), shared.is_empty()))
}

/// The teacher's name for each user, from Classroom's `grades.csv`.
fn roster_identifiers(table: &Entry) -> Option<HashMap<String, String>> {
    let text = decode_text(&table.read(MAX_TABLE_BYTES).ok()?).ok()?.text;
    let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(text.as_bytes());
    let headings = reader.headers().ok()?.clone();
    let user = headings.iter().position(|heading| heading == "github_username")?;
    let identifier = headings.iter().position(|heading| heading == "roster_identifier")?;
    let pair = |row: csv::StringRecord| Some((row.get(user)?.to_lowercase(), row.get(identifier)?.trim().to_owned()));
    Some(reader.records().flatten().filter_map(pair).filter(|(_, identifier)| !identifier.is_empty()).collect())
}
