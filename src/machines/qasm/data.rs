//! qASM's state.

use rand_xoshiro::Xoshiro128StarStar;

use super::line_buffer::LineBuffer;
use super::storage::Stack;
use super::structure::Structures;

/// Everything that an instruction can change, apart from the address.
#[derive(Clone)]
pub(super) struct Data {
    /// Only 52 are used. With 256, a byte indexes them with no bounds check.
    pub registers: [u32; 256],
    pub structures: Structures,
    /// The return addresses.
    pub calls: Stack,
    pub input: LineBuffer,
    pub output: LineBuffer,
    pub random: Xoshiro128StarStar,
    /// Whether the run began inside a function, so that a return with no caller halts it.
    pub began_in_function: bool,
    pub has_returned: bool,
}
