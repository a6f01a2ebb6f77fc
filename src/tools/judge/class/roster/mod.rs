//! A course site's gradebook export: who is in the class, and where their scores go.

mod column;
mod gradebook;
mod headings;
mod matching;
mod people;
mod sheet;

pub use gradebook::Gradebook;
pub use people::Roster;
