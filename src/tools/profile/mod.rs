//! Where a run's steps went.

#[cfg(feature = "cli")]
mod formats;
mod profiler;

#[cfg(feature = "cli")]
pub use formats::render_profile;
pub(super) use profiler::line_counts;
pub use profiler::{Count, FunctionProfile, LineProfile, Profile, Profiler};
