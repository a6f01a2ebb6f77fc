//! Gradescope: `submission_4321/sum.sml`. Only `submission_metadata.yml` says whose each folder is.

use std::collections::{HashMap, HashSet};

use super::claim::{Claim, Reading};
use crate::text::{Diagnostic, Error, ErrorKind, Source};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::FileKind;
use crate::tools::judge::class::roster::is_digits;
use crate::tools::judge::class::student::{Identity, Site};
use crate::tools::judge::names::{file_name, some_of};
use crate::tools::judge::yaml::Yaml;

const METADATA: &str = "submission_metadata.yml";
const MAX_METADATA_BYTES: u64 = 64 << 20;
const MAX_SUBMITTERS: usize = 100;

/// Whether the class in the folder `root` is an export. One student may have handed in files of the same names.
pub(super) fn is_export(entries: &[Entry], root: &str) -> bool {
    let mut folders = HashSet::new();
    let mut others = HashSet::new();
    for path in entries.iter().filter(|entry| !entry.is_folder()).filter_map(|entry| entry.path.strip_prefix(root)) {
        let child = path.split('/').next().unwrap_or(path);
        if is_folder(child) {
            folders.insert(child);
        } else if FileKind::of(path) != FileKind::Document {
            others.insert(child);
        }
    }
    let has_metadata = entries.iter().any(|entry| entry.path.strip_prefix(root) == Some(METADATA));
    has_metadata && folders.len() >= others.len()
}

pub(super) fn read(entries: &[Entry]) -> Result<Reading, Error> {
    let named = entries.iter().enumerate().filter(|(_, entry)| file_name(&entry.path) == METADATA);
    let Some((position, metadata)) = named.min_by_key(|(_, entry)| entry.path.len()) else {
        return Ok(Reading::new(Site::Gradescope));
    };
    let root = &metadata.path[..metadata.path.len() - METADATA.len()];
    let mut files = HashMap::<&str, Vec<(usize, String)>>::new();
    for (index, entry) in entries.iter().enumerate() {
        let Some(path) = entry.path.strip_prefix(root) else { continue };
        let (folder, rest) = path.split_once('/').unwrap_or((path, path));
        files.entry(folder).or_default().push((index, rest.to_owned()));
    }
    let bytes = metadata.read(MAX_METADATA_BYTES);
    let bytes = bytes.map_err(|it| Diagnostic::error(ErrorKind::Io, format!("{} {}", metadata.path, it.text)))?;
    let submissions = Yaml::parse(&Source::decode(&metadata.path, &bytes)?.tidied(), &[":results"])?;

    let mut reading = Reading { own_files: vec![position], ..Reading::new(Site::Gradescope) };
    for (folder, submission) in submissions.map().into_iter().flatten() {
        let submitters = submission.get(":submitters").and_then(Yaml::list).unwrap_or_default();
        if submitters.is_empty() || submitters.len() > MAX_SUBMITTERS {
            continue;
        }
        let own = files.remove(folder.as_str()).unwrap_or_default();
        // Without times, the numbers of the folders rise with time too.
        let time = submission.get(":created_at").and_then(Yaml::text).unwrap_or(folder);
        for submitter in submitters {
            claim_all(&mut reading, identity(submitter, folder), time, &own);
        }
    }
    let mut nameless: Vec<&str> = files.keys().copied().filter(|folder| is_folder(folder)).collect();
    nameless.sort_unstable();
    for folder in &nameless {
        claim_all(&mut reading, identity(&Yaml::default(), folder), folder, &files[folder]);
    }
    if !nameless.is_empty() {
        reading.warnings.push(format!("{METADATA} does not say whose these are: {}", some_of(&nameless)));
    }
    Ok(reading)
}

pub(super) fn is_folder(name: &str) -> bool {
    name.strip_prefix("submission_").is_some_and(is_digits)
}

/// The key of a submitter, and who they are.
fn identity(submitter: &Yaml, folder: &str) -> (String, Identity) {
    let field = |key| submitter.get(key).and_then(Yaml::text).map(str::trim).filter(|text| !text.is_empty());
    let [name, number, email] = [":name", ":sid", ":email"].map(field);
    let name = name.or(email).unwrap_or(folder);
    let key = format!("gradescope {name} {}", email.or(number).unwrap_or(folder).to_lowercase());
    let identity = Identity {
        name: name.to_owned(),
        id: number.or(email).unwrap_or_default().to_owned(),
        site: Site::Gradescope,
        keys: [number, email].into_iter().flatten().map(str::to_owned).collect(),
        ..Identity::default()
    };
    (key, identity)
}

fn claim_all(reading: &mut Reading, (key, identity): (String, Identity), time: &str, files: &[(usize, String)]) {
    for file in files.iter().cloned().map(Some).chain([None]) {
        reading.claims.push(Claim { key: key.clone(), identity: identity.clone(), time: time.to_owned(), file });
    }
}
