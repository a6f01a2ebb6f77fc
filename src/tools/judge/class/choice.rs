//! Which of a student's programs may count.

use super::contents::{Candidate, Contents};
use crate::tools::judge::names::{file_name, matches_wildcards, some_of, split_extension, without_added_txt};

/// How to choose among attempts and files.
#[derive(Default)]
pub struct Choice {
    /// The best attempt counts, rather than the last.
    pub best_attempt: bool,
    /// Patterns for the name of the program.
    pub pick: Vec<String>,
}

/// The programs to judge, of which the best counts, each with its attempt.
pub(super) struct Shortlist<'a> {
    pub programs: Vec<(&'a Contents, &'a Candidate)>,
    pub notes: Vec<String>,
}

impl Choice {
    /// `attempts` has the latest first.
    pub(super) fn shortlist<'a>(&self, attempts: &'a [Contents]) -> Shortlist<'a> {
        let all = attempts.iter().flat_map(|attempt| attempt.programs.iter().map(move |program| (attempt, program)));
        let mut programs: Vec<_> = all.collect();
        let mut notes = Vec::new();
        // `sum*` also matches every file in `sum.zip`, so a file's own name comes first.
        if programs.iter().any(|(_, program)| self.picks(file_name(&program.name))) {
            programs.retain(|(_, program)| self.picks(file_name(&program.name)));
        } else if programs.iter().any(|(_, program)| self.picks(&program.name)) {
            programs.retain(|(_, program)| self.picks(&program.name));
        } else if !self.pick.is_empty() && !programs.is_empty() {
            notes.push(format!("no program is called {}", some_of(&self.pick)));
        }
        let Some(&(latest, _)) = programs.first() else { return Shortlist { programs, notes } };

        let count = attempts.iter().filter(|attempt| !attempt.programs.is_empty()).count();
        if self.best_attempt {
            notes.extend((count > 1).then(|| format!("the best of {count} attempts counts")));
        } else if std::ptr::eq(latest, &attempts[0]) {
            notes.extend((count > 1).then(|| format!("the last of {count} attempts counts")));
        } else {
            let held = attempts[0].describe();
            notes.push(format!("the attempt of {} counts, since the last one holds {held}", latest.time));
        }
        programs.retain(|&(attempt, _)| self.best_attempt || std::ptr::eq(attempt, latest));
        Shortlist { programs, notes }
    }

    fn picks(&self, name: &str) -> bool {
        let name = without_added_txt(name);
        let stem = split_extension(name).0;
        let first_stem = without_repeat_mark(stem);
        let first_name = format!("{first_stem}{}", &name[stem.len()..]);
        let with_txt = format!("{name}.txt");
        let spellings = [name, stem, first_stem, &first_name, &with_txt];
        self.pick.iter().any(|pattern| spellings.iter().any(|spelling| matches_wildcards(pattern, spelling)))
    }
}

/// A name without the `-1` or `-UUID` that Canvas adds, or the ` (1)` that a browser does, when it comes again.
fn without_repeat_mark(stem: &str) -> &str {
    const UUID_LENGTH: usize = 36;
    let is_uuid = |text: &str| {
        text.split('-').map(str::len).eq([0, 8, 4, 4, 4, 12])
            && text.chars().all(|it| it == '-' || it.is_ascii_hexdigit())
    };
    let is_digit = |text: &str| text.len() == 1 && text.as_bytes()[0].is_ascii_digit();
    let before_uuid = stem.split_at_checked(stem.len().saturating_sub(UUID_LENGTH + 1)).filter(|it| is_uuid(it.1));
    let before_number = stem.strip_suffix(')').map_or(stem.rsplit_once('-'), |rest| rest.rsplit_once('('));
    before_uuid.or(before_number.filter(|it| is_digit(it.1))).map_or(stem, |(before, _)| before.trim_end())
}
