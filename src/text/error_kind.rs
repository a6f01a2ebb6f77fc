//! The kinds of error, as reports name them.

macro_rules! error_kinds {
    ($($variant:ident $name:literal $doc:literal,)*) => {
        /// What kind of thing went wrong. Programs should test this, as messages may be reworded.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorKind {
            $(#[doc = $doc] $variant,)*
        }

        impl ErrorKind {
            /// The name that reports use, such as `empty_structure`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

error_kinds! {
    Io "io" "A file could not be read or written.",
    NotText "not_text" "A file that should be text is something else.",
    TooLarge "too_large" "A file, line or program is over its size limit.",
    UnknownMachine "unknown_machine" "It is unclear which machine a file is for.",
    BadOption "bad_option" "An option, or an entry of a limits or problem file, is wrong.",
    BadImage "bad_image" "A binary image or a picture cannot be loaded.",
    Syntax "syntax" "A line is malformed, or out of place.",
    UnknownInstruction "unknown_instruction" "The machine has no such instruction.",
    BadOperand "bad_operand" "An operand is missing, surplus, of the wrong sort or out of range.",
    UndefinedName "undefined_name" "A name is used and never defined.",
    DuplicateName "duplicate_name" "A name or an address is defined twice.",
    Dubious "dubious" "The source runs, but may not do what was meant.",
    Style "style" "The source runs as it was meant to, but the original simulator would refuse it.",

    DivisionByZero "division_by_zero" "A division or remainder by zero.",
    Overflow "overflow" "A result does not fit the machine's word.",
    EmptyStructure "empty_structure" "A value was taken from an empty stack or queue.",
    FullStructure "full_structure" "A stack, queue, tape or line buffer is at its capacity.",
    DisabledStructure "disabled_structure" "The limits do not provide that structure.",
    DisabledInstruction "disabled_instruction" "The limits forbid that instruction.",
    ReadOnly "read_only" "A write to read-only memory.",
    BadAddress "bad_address" "An address or index names nothing.",
    BadInstruction "bad_instruction" "The machine tried to execute a word that is no instruction.",
    BadFetch "bad_fetch" "Execution left the program or a function, by a jump or by running off its end.",
    CallDepth "call_depth" "A call beyond the call stack's capacity.",
    NoCaller "no_caller" "A return with no call to return from.",
    EndOfInput "end_of_input" "A read found the input at its end.",
    BadInput "bad_input" "A read found something that it cannot take.",
    BadOutput "bad_output" "A value cannot be written as a character.",
    Terminated "terminated" "The program gave up, with qASM's `terminate`.",

    StepLimit "step_limit" "The run needs more steps than it may take.",
    MemoryLimit "memory_limit" "The run needs more memory than it may take.",
    OutputLimit "output_limit" "The run wrote more than it may.",
    InputLimit "input_limit" "A line or word of the input is over the length limit.",
    TimeLimit "time_limit" "The run took longer than it may.",
    WrongAnswer "wrong_answer" "The judge found the output or the final state to be wrong.",
    Internal "internal" "cogbox itself failed.",
    Interrupted "interrupted" "The run was stopped from outside.",

    // New kinds go last, so that a cast gives the others the numbers that it always has.
    Advice "advice" "The source runs, and looks like a common mistake. `strict` never makes this an error.",
}

impl ErrorKind {
    /// Whether this ends a run with the status `limit` rather than `fault`.
    pub(crate) fn is_limit(self) -> bool {
        matches!(self, Self::StepLimit | Self::MemoryLimit | Self::OutputLimit | Self::InputLimit | Self::TimeLimit)
    }
}
