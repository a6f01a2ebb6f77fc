//! What a page of the workbench talks to. It has no sockets, threads or clock: its host brings those.
//!
//! The hosts are `cogbox serve` and the crate in `wasm/`. A page and its host always come from one build, so none of
//! this is a public interface. `web/src/protocol.ts` is the page's side.

mod advice;
mod bounds;
mod draft;
mod exercise;
mod growth;
mod last_step;
mod machine_info;
mod picture;
mod reply;
mod request;
mod run;
mod session;
mod setup;
#[cfg(feature = "cli")]
mod share;
#[cfg(feature = "cli")]
mod statement;
mod transcript;
mod usage;
mod value;

pub use self::bounds::Bounds;
pub use self::reply::refusal;
pub use self::request::Request;
pub use self::session::{Clock, Session};
pub use self::setup::{OpenedFile, open, setup};
#[cfg(feature = "cli")]
pub use self::share::{Shared, share_exercise, share_program};
