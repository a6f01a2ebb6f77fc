//! A course site's gradebook export: who is in the class, and where their scores go.

mod column;
mod enrolment;
mod gradebook;
mod headings;
mod matching;
mod names;
mod numbers;
mod people;
mod points;
mod sheet;
mod worksheet;

pub use gradebook::Gradebook;
pub(super) use matching::{Agreement, Index};
pub(super) use numbers::is_digits;
pub use people::Roster;
