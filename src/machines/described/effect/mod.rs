//! The one meaning of effects: a walk over their tree, which any [`Domain`] of values can follow.

mod domain;
mod faults;
mod formula;
mod rules;
mod step;
mod walk;

pub use self::domain::{Domain, Stop, explore};
pub use self::formula::value_of_formula;
pub use self::rules::{Rules, Store};
pub use self::step::Fetched;
pub use self::walk::{Settings, Walker};
