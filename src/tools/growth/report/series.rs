//! What the tables and the charts are made from.

use crate::tools::Growth;

/// Each program has a mark and a colour of its own, and there are this many.
pub const MAX_PROGRAMS: usize = 8;

/// One of the programs that are compared.
pub struct Series {
    /// The path that the user gave.
    pub name: String,
    /// The measurements.
    pub growth: Growth,
}
