//! From a course site's download to a grade for each student, and back into the site's gradebook.

mod bundle;
mod checker;
mod choice;
mod contents;
mod entry;
mod file_kind;
mod grade;
mod grader;
mod listing;
mod loose;
mod roster;
mod stopwatch;
mod student;
mod summary;
mod zip_names;

pub use bundle::Bundle;
pub use checker::{Checker, CheckerStyle};
pub use choice::Choice;
pub use grade::{Failure, Grade, max_score, rounded};
pub use grader::Grader;
pub use loose::{LooseFile, loose_files};
pub use roster::{Gradebook, Roster};
pub use student::{Identity, Site, Student};
pub use summary::{SharedFailure, Summary, depends_on_secrets, ranked};
