//! The choices made when a program is assembled, and when it is run.

use super::Limits;

/// How a source or an image is understood.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompileOptions {
    /// Behave as the machine's original simulator does, where that departs from its description.
    pub compat: bool,
    /// Treat warnings as errors.
    pub strict: bool,
}

/// How a program is run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What the run may use.
    pub limits: Limits,
    /// Fixes the random numbers. Without it they are unpredictable.
    pub seed: Option<u64>,
    /// Input and output move bytes instead of numbers, on a machine that has the choice.
    pub ascii: bool,
    /// turing prints a value as its original does, `DATA ON LOCATION 10: 42`. Other machines ignore this.
    pub labelled_output: bool,
    /// What executes the program. No result depends on it.
    pub engine: Engine,
}

/// What executes a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The interpreter, and native code once the program has run for long enough. A thread compiles that.
    #[default]
    Auto,
    /// The interpreter alone.
    Interpreter,
    /// Native code, compiled at once for the first few thousand instructions that a run comes near, and then as
    /// with `Auto`. It means the interpreter where there is no native code: on processors other than x86-64 and
    /// AArch64, where executable memory is refused, and without the `native` feature.
    Native,
}
