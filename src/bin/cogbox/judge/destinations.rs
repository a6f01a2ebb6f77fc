//! Refuses to write where that would lose work or show secrets.

use std::path::{Path, PathBuf};

use cogbox::Error;
use cogbox::support::has_extension;
use same_file::Handle;

use super::arguments::{Arguments, refusal};
use crate::shared::files;
use crate::shared::streams::{is_redirected_to, is_standard, refuse_overwriting};

/// `submissions` are the files on disk that will be judged.
pub fn check(arguments: &Arguments, submissions: &[PathBuf]) -> Result<(), Error> {
    let written: Vec<&Path> =
        [&arguments.output].into_iter().chain(&arguments.gradebook).map(PathBuf::as_path).collect();
    if let Some(folder) = &arguments.feedback {
        check_feedback(arguments, folder, &written)?;
    }
    let is_problems = |path: &&Path| path.is_file() && belongs_to_problem(path, &arguments.problem);
    let named = submissions.iter().chain(&arguments.roster).map(PathBuf::as_path);
    let named = named.chain(written.iter().copied().filter(is_problems));
    let read: Vec<&Path> = named.chain(arguments.conditions.files()).collect();
    refuse_overwriting(&read, &written)?;
    written.iter().try_for_each(|path| files::check_destination(path))?;

    if let Some(path) = arguments.gradebook.as_ref().filter(|path| has_extension(path, "xlsx")) {
        let error = refusal(format!("{} would be text, not a workbook", path.display()));
        return Err(error.help("give it the roster's extension").into());
    }
    if arguments.gradebook.as_ref() == Some(&arguments.output) {
        return Err(refusal("the results and the gradebook need a file each".to_owned()).into());
    }
    Ok(())
}

/// All that is in the folder will be handed out, so it holds nothing but the pages.
fn check_feedback(arguments: &Arguments, folder: &Path, written: &[&Path]) -> Result<(), Error> {
    let mut sources = arguments.submissions.iter().chain(&arguments.class).chain([&arguments.problem]);
    if sources.any(|source| same_file::is_same_file(folder, source).unwrap_or(false)) {
        let error = refusal(format!("will not write the feedback into {}, which this command reads", folder.display()));
        return Err(error.help("name a new folder").into());
    }
    let real_folder = real_place(folder);
    for &path in written {
        let inside = if is_standard(path) {
            let present = walkdir::WalkDir::new(folder).max_depth(2).into_iter().flatten();
            present.map(walkdir::DirEntry::into_path).find(|file| is_redirected_to(file, Handle::stdout))
        } else {
            real_place(path).starts_with(&real_folder).then(|| path.to_owned())
        };
        if let Some(file) = inside {
            let error = refusal(format!("will not write {} among the pages to hand out", file.display()));
            return Err(error.help(format!("it is for you alone, so put it outside {}", folder.display())).into());
        }
    }
    Ok(())
}

/// Where a path leads, although its last parts may not exist yet.
pub fn real_place(path: &Path) -> PathBuf {
    let path = files::behind_links(path).and_then(std::path::absolute).unwrap_or_else(|_| path.to_owned());
    for ancestor in path.ancestors() {
        if let (Ok(real), Ok(rest)) = (ancestor.canonicalize(), path.strip_prefix(ancestor)) {
            return real.join(rest);
        }
    }
    path
}

/// Whether a file, by the name given or by its real one, is a test or the settings of the problem in `folder`.
fn belongs_to_problem(path: &Path, folder: &Path) -> bool {
    let is_named_so = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let has_part = name
            .split('.')
            .skip(1)
            .any(|part| ["in", "ans", "out", "ini", "toml", "yaml", "tst", "cmp"].contains(&part));
        let is_numbered = name.contains(|character: char| character.is_ascii_digit()) && has_extension(path, "txt");
        has_part || is_numbered && ["input", "output"].iter().any(|word| name.contains(word))
    };
    let real = path.canonicalize().unwrap_or_default();
    let is_really_inside = folder.canonicalize().is_ok_and(|folder| real.starts_with(folder));
    path.starts_with(folder) && is_named_so(path) || is_really_inside && is_named_so(&real)
}
