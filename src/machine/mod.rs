//! The contract that every machine keeps, and that every tool is written against.

mod console;
mod cpu;
mod dump;
mod instance;
mod isa;
mod kind;
mod limits;
mod limits_file;
mod listing;
mod memory;
mod observer;
mod options;
mod program;
mod state;
mod stop;
mod value;
mod view;

pub(crate) use console::Console;
pub(crate) use cpu::{Cpu, Cursor, Exit, Interpreter, Setup, run_steps};
pub use instance::{Interrupter, Machine};
pub use isa::Instruction;
pub(crate) use isa::{InstructionSet, disabled_instruction, instruction_table};
pub(crate) use kind::{Assembled, ImageFormat, example, has_extension};
pub use kind::{Example, MachineKind};
pub use limits::{Limits, PoolLimits, StructureLimits};
pub(crate) use listing::{Listing, Names};
pub(crate) use memory::{Allowance, Memory, grow_zeroed};
pub(crate) use observer::{Collector, Event, Observer, Unobserved, Watch};
pub use options::{CompileOptions, Options};
pub use program::Program;
pub(crate) use program::{Executable, Variants};
pub(crate) use state::State;
pub use state::{Disassembly, Frame, Place, Region, RegionKind, Variable};
pub use stop::Stop;
pub use view::StateView;
