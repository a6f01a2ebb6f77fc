//! What was measured, as tables and charts.

mod chart;
mod formats;
mod series;

pub use chart::svg;
pub use formats::{csv, json, text};
pub use series::{MAX_PROGRAMS, Series};
