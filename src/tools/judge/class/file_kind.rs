//! Tells a student's programs from their other files.

use crate::machine::MachineKind;
use crate::machines;
use crate::text::Source;
use crate::tools::judge::names::{file_name, parent, split_extension, without_added_txt};

/// What a site's own files are called, when they hold what a student typed or linked to.
pub(super) const TYPED_TEXT: &str = "text typed into the site";
pub(super) const LINK: &str = "a link";

/// Files with these extensions are never programs, so they are not even read.
const DOCUMENTS: &str = "pdf doc docx odt rtf pages md html htm tex ppt pptx xls xlsx ods csv tsv png jpg jpeg gif \
    heic svg bmp webp mp4 mov json xml yml yaml toml ini in ans out log lst sym tst cmp exe jar class pyc py java c cpp h sh bat";
const OTHER_ARCHIVES: [&str; 6] = ["rar", "7z", "tar", "gz", "tgz", "xz"];
const BACKUP_EXTENSIONS: [&str; 8] = ["bak", "backup", "old", "orig", "save", "swp", "swo", "tmp"];
const COPY_WORDS: [&str; 5] = ["backup", "bak", "copy", "old", "orig"];
/// Nor are files with these names, unless they have a machine's extension. Some machines would run a list of numbers.
const OTHER_NAMES: [&str; 9] = ["readme", "license", "licence", "makefile", "in", "input", "out", "output", "expected"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileKind {
    /// Its extension is that of a machine.
    Program,
    Zip,
    OtherArchive,
    Backup,
    Document,
    /// Only its content can tell.
    Unknown,
}

impl FileKind {
    pub fn of(path: &str) -> Self {
        let name = without_added_txt(file_name(path));
        let (stem, extension) = split_extension(name);
        match extension.as_str() {
            _ if without_backup_mark(name) != name => Self::Backup,
            _ if [TYPED_TEXT, LINK].contains(&path) => Self::Document,
            "zip" => Self::Zip,
            extension if OTHER_ARCHIVES.contains(&extension) => Self::OtherArchive,
            extension if DOCUMENTS.split_whitespace().any(|it| it == extension) => Self::Document,
            _ if machines::has_program_extension(name) => Self::Program,
            _ if OTHER_NAMES.contains(&stem.to_lowercase().trim_end_matches(|last: char| !last.is_alphabetic())) => {
                Self::Document
            }
            _ => Self::Unknown,
        }
    }
}

/// The name of the file that an editor's backup is of. Any other name stays.
pub(super) fn without_backup_mark(name: &str) -> &str {
    match split_extension(name) {
        (stem, extension) if BACKUP_EXTENSIONS.contains(&extension.as_str()) => stem,
        _ if name.starts_with('#') && name.ends_with('#') => name.trim_matches('#'),
        _ => name.strip_prefix("~$").unwrap_or(name).trim_end_matches('~'),
    }
}

/// The file that `sum - Copy.qasm`, `sum_old.qasm` or `backup/sum.qasm` would be a copy of.
pub(super) fn original_of(path: &str) -> Option<String> {
    let folder = parent(path);
    if COPY_WORDS.contains(&file_name(folder).to_lowercase().trim_end_matches('s')) {
        return Some(format!("{}{}", &folder[..folder.len() - file_name(folder).len()], file_name(path)));
    }
    let stem = split_extension(path).0;
    let separators = [' ', '_', '-', '.'];
    let (original, _) = stem.rsplit_once(separators).filter(|(_, word)| COPY_WORDS.contains(&&*word.to_lowercase()))?;
    Some(format!("{}{}", original.trim_end_matches(separators), &path[stem.len()..]))
}

/// Whether a text that does not assemble was meant to. Prose has a line or two that start like an instruction.
pub(super) fn is_meant_as_program(bytes: &[u8], machine: Option<&'static MachineKind>) -> bool {
    let Ok(source) = Source::decode("", bytes) else { return false };
    let is_familiar = |kind: &&MachineKind| {
        let code = source.first_lines().filter(|line| !line.before_comment(kind.comment_markers()).trim().is_empty());
        kind.familiar_lines(&source) * 2 > code.count()
    };
    machine.as_ref().map_or_else(|| machines::all().iter().any(is_familiar), is_familiar)
}
