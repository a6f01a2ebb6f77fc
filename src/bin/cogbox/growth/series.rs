//! What the tables and the charts are made from.

use cogbox::Growth;

/// Each program has a mark and a colour of its own, and there are this many.
pub const MAX_PROGRAMS: usize = 8;

/// A program's name, and what was measured of it.
pub struct Series {
    pub name: String,
    pub growth: Growth,
}
