//! qASM's instruction table.

use super::structure::Kind;
use crate::machine::{Instruction, instruction_table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Dst,
    Src,
    Left,
    Right,
    Unsigned,
    Signed,
    Float,
    /// A structure of any kind, or a cell of a pool.
    Cell,
    Structure,
    /// A kind of structure, written as its A instance.
    Family,
    Stack,
    Queue,
    Tape,
    Pool,
    Label,
    Function,
}

impl Operand {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dst => "dst",
            Self::Src => "src",
            Self::Left => "left",
            Self::Right => "right",
            Self::Unsigned => "unsigned",
            Self::Signed => "signed",
            Self::Float => "float",
            Self::Cell => "cell",
            Self::Structure => "structure",
            Self::Family => "kind",
            Self::Stack => "stack",
            Self::Queue => "queue",
            Self::Tape => "tape",
            Self::Pool => "pool",
            Self::Label => "label",
            Self::Function => "function",
        }
    }

    /// The one kind of structure that this operand takes, if it is that particular.
    pub fn required_kind(self) -> Option<Kind> {
        match self {
            Self::Stack => Some(Kind::Stack),
            Self::Queue => Some(Kind::Queue),
            Self::Tape => Some(Kind::Tape),
            Self::Pool => Some(Kind::Pool),
            _ => None,
        }
    }
}

pub(super) const LABEL: Instruction = Instruction {
    mnemonic: "label",
    operands: &["name"],
    category: "declarations",
    help: "Names this place for jumps within its function. It costs no step.",
    written: None,
};

pub(super) const FUNCTION: Instruction = Instruction {
    mnemonic: "function",
    operands: &["name"],
    category: "declarations",
    help: "Starts a function, and ends the main program or the function before.",
    written: None,
};

pub(super) const STATEMENTS: &[Instruction] = &[LABEL, FUNCTION];

instruction_table! {
    enum Opcode(Operand) {
        "registers" {
            Reset "reset" [Dst] "Sets dst to 0.",
            Set "set" [Dst Unsigned] "Sets dst to a number from 0 to 4294967295.",
            Iset "iset" [Dst Signed] "Sets dst to a number from -2147483648 to 2147483647.",
            Fset "fset" [Dst Float] "Sets dst to a float.",
            Copy "copy" [Dst Src] "dst = src.",
            CondRst "condrst" [Dst] "Sets dst to 0 if z is not 0.",
            CondSet "condset" [Dst Unsigned] "Sets dst to an unsigned number if z is not 0.",
            CondIset "condiset" [Dst Signed] "Sets dst to a signed number if z is not 0.",
            CondFset "condfset" [Dst Float] "Sets dst to a float if z is not 0.",
            CondCpy "condcpy" [Dst Src] "dst = src if z is not 0.",
            IndCpy "indcpy" [] "Copies register number s to register number d. A to Z are 0 to 25, a to z 26 to 51.",
        }
        "arithmetic" {
            Add "add" [Dst Left Right] "dst = left + right, wrapping.",
            Sub "sub" [Dst Left Right] "dst = left - right, wrapping.",
            Mul "mul" [Dst Left Right] "dst = left * right, wrapping.",
            Div "div" [Dst Left Right] "dst = left / right, unsigned. Dividing by 0 is a fault.",
            Mod "mod" [Dst Left Right] "dst = the remainder of left / right, unsigned.",
            Inc "inc" [Dst] "Adds 1 to dst.",
            Dec "dec" [Dst] "Subtracts 1 from dst.",
            Iadd "iadd" [Dst Left Right] "dst = left + right, signed.",
            Isub "isub" [Dst Left Right] "dst = left - right, signed.",
            Imul "imul" [Dst Left Right] "dst = left * right, signed.",
            Idiv "idiv" [Dst Left Right] "dst = left / right, signed, rounded toward 0.",
            Imod "imod" [Dst Left Right] "dst = the remainder of left / right, with the sign of left.",
            Iinc "iinc" [Dst] "Adds 1 to dst, signed.",
            Idec "idec" [Dst] "Subtracts 1 from dst, signed.",
            Iabs "iabs" [Dst Src] "dst = the absolute value of the signed src.",
            Fadd "fadd" [Dst Left Right] "dst = left + right, as floats.",
            Fsub "fsub" [Dst Left Right] "dst = left - right, as floats.",
            Fmul "fmul" [Dst Left Right] "dst = left * right, as floats.",
            Fdiv "fdiv" [Dst Left Right] "dst = left / right, as floats. Dividing by 0 gives inf or nan.",
            Fpow "fpow" [Dst Left Right] "dst = left to the power right.",
            Fatan2 "fatan2" [Dst Left Right] "dst = the angle of the point with x = left and y = right.",
            Fabs "fabs" [Dst Src] "dst = the absolute value of the float src.",
            Fsqrt "fsqrt" [Dst Src] "dst = the square root of src.",
            Flog "flog" [Dst Src] "dst = the natural logarithm of src.",
            Fsin "fsin" [Dst Src] "dst = the sine of src radians.",
            Fcos "fcos" [Dst Src] "dst = the cosine of src radians.",
            Ftan "ftan" [Dst Src] "dst = the tangent of src radians.",
            Fasin "fasin" [Dst Src] "dst = the arc sine of src.",
            Facos "facos" [Dst Src] "dst = the arc cosine of src.",
            Fatan "fatan" [Dst Src] "dst = the arc tangent of src.",
            Ffloor "ffloor" [Dst Src] "dst = src rounded down, as a float.",
            Fround "fround" [Dst Src] "dst = src rounded to the nearest whole float, halves away from 0.",
            Fceil "fceil" [Dst Src] "dst = src rounded up, as a float.",
            S2f "s2f" [Dst Src] "Converts a signed number to a float.",
            U2f "u2f" [Dst Src] "Converts an unsigned number to a float.",
            F2s "f2s" [Dst Src] "Converts a float to a signed number, truncating and saturating.",
            F2u "f2u" [Dst Src] "Converts a float to an unsigned number, truncating and saturating.",
        }
        "logic" {
            And "and" [Dst Left Right] "dst = 1 if neither left nor right is 0, else 0.",
            Or "or" [Dst Left Right] "dst = 1 if left or right is not 0, else 0.",
            Xor "xor" [Dst Left Right] "dst = 1 if exactly one of left and right is 0, else 0.",
            Not "not" [Dst Src] "dst = 1 if src is 0, else 0.",
            Inv "inv" [Dst] "dst = 1 if dst is 0, else 0.",
            Shl "shl" [Dst Left Right] "Shifts left toward the high bits by right, modulo 32.",
            Shr "shr" [Dst Left Right] "Shifts left toward the low bits by right, modulo 32, filling with 0.",
            Rol "rol" [Dst Left Right] "Rotates left toward the high bits by right.",
            Ror "ror" [Dst Left Right] "Rotates left toward the low bits by right.",
            Band "band" [Dst Left Right] "dst = left AND right, bit by bit.",
            Bor "bor" [Dst Left Right] "dst = left OR right, bit by bit.",
            Bxor "bxor" [Dst Left Right] "dst = left XOR right, bit by bit.",
            Bnot "bnot" [Dst Src] "dst = src with every bit flipped.",
            Binv "binv" [Dst] "Flips every bit of dst.",
        }
        "comparisons" {
            Eq "eq" [Dst Left Right] "dst = 1 if left = right, else 0.",
            Neq "neq" [Dst Left Right] "dst = 1 if left differs from right, else 0.",
            Lt "lt" [Dst Left Right] "dst = 1 if left < right, unsigned, else 0.",
            Gt "gt" [Dst Left Right] "dst = 1 if left > right, unsigned, else 0.",
            Lte "lte" [Dst Left Right] "dst = 1 if left <= right, unsigned, else 0.",
            Gte "gte" [Dst Left Right] "dst = 1 if left >= right, unsigned, else 0.",
            Ieq "ieq" [Dst Left Right] "dst = 1 if left = right, signed, else 0.",
            Ineq "ineq" [Dst Left Right] "dst = 1 if left differs from right, signed, else 0.",
            Ilt "ilt" [Dst Left Right] "dst = 1 if left < right, signed, else 0.",
            Igt "igt" [Dst Left Right] "dst = 1 if left > right, signed, else 0.",
            Ilte "ilte" [Dst Left Right] "dst = 1 if left <= right, signed, else 0.",
            Igte "igte" [Dst Left Right] "dst = 1 if left >= right, signed, else 0.",
            Feq "feq" [Dst Left Right] "dst = 1 if left = right, as floats, else 0.",
            Fneq "fneq" [Dst Left Right] "dst = 1 if the floats differ or either is nan, else 0.",
            Flt "flt" [Dst Left Right] "dst = 1 if left < right, as floats, else 0.",
            Fgt "fgt" [Dst Left Right] "dst = 1 if left > right, as floats, else 0.",
            Flte "flte" [Dst Left Right] "dst = 1 if left <= right, as floats, else 0.",
            Fgte "fgte" [Dst Left Right] "dst = 1 if left >= right, as floats, else 0.",
            FisNan "fisnan" [Dst Src] "dst = 1 if src is nan, else 0.",
            FisInf "fisinf" [Dst Src] "dst = 1 if src is inf or -inf, else 0.",
            FisFin "fisfin" [Dst Src] "dst = 1 if src is neither infinite nor nan, else 0.",
            FisNorm "fisnorm" [Dst Src] "dst = 1 if src is finite, and neither 0 nor subnormal, else 0.",
            Test "test" [Dst Src] "dst = 1 if src is not 0, else 0.",
        }
        "structures" {
            Load "load" [Dst Cell] "Reads a stack's top, a queue's front, the cell under a tape's head, or a cell such as MA@7.",
            IndLoad "indload" [Dst Pool] "Reads cell number i of a pool.",
            IndIndLoad "indindload" [Dst] "Reads cell number i of pool number j.",
            Store "store" [Cell Src] "Overwrites the cell that load would read. It adds no cell.",
            IndStore "indstore" [Pool Src] "Writes cell number i of a pool.",
            IndIndStore "indindstore" [Src] "Writes cell number i of pool number j.",
            Pop "pop" [Dst Stack] "Takes the top value off a stack.",
            Push "push" [Stack Src] "Puts a value on top of a stack.",
            Dequeue "dequeue" [Dst Queue] "Takes the front value from a queue.",
            Enqueue "enqueue" [Queue Src] "Puts a value at the back of a queue.",
            MoveLeft "left" [Tape] "Moves the head one cell left. At the end, the tape grows by a 0.",
            MoveRight "right" [Tape] "Moves the head one cell right. At the end, the tape grows by a 0.",
            Center "center" [Tape] "Moves the head to position 0.",
            Swap "swap" [Structure Structure] "Exchanges two structures of one kind.",
            IndSwap "indswap" [Family] "Exchanges structures number i and j of a kind: SA, QA, TA or MA.",
            Stat "stat" [Structure] "Sets e enabled, a non-empty, f full, w writable, c capacity, s size, and a tape's p head, l and r ends.",
            IndStat "indstat" [Family] "As stat, for structure number i of a kind: SA, QA, TA or MA.",
        }
        "jumps" {
            Jump "jump" [Label] "Goes to a label in this function.",
            CondJmp "condjmp" [Label] "Goes to a label if z is not 0.",
        }
        "functions" {
            Call "call" [Function] "Calls a function. No register is saved.",
            CondCall "condcall" [Function] "Calls a function if z is not 0.",
            Return "return" [] "Goes back to the instruction after the call.",
            CondReturn "condreturn" [] "Returns if z is not 0.",
        }
        "io" {
            Rstat "rstat" [] "Sets u, i, f and c by which reads would succeed, w if at a space, s size and p position.",
            Wstat "wstat" [] "Sets u, i, f and c if the output buffer has room, w if at a space, s size and p position.",
            Read "read" [Dst] "Takes an unsigned number from the input buffer.",
            Iread "iread" [Dst] "Takes a signed number from the input buffer.",
            Fread "fread" [Dst] "Takes a float from the input buffer.",
            Cread "cread" [Dst] "Takes one character from the input buffer, as its ASCII code.",
            Readln "readln" [] "Fills the input buffer with the next line. Sets z if there was one, and f if characters were dropped.",
            Rreset "rreset" [] "Goes back to the start of the input buffer.",
            Rclear "rclear" [] "Empties the input buffer.",
            Write "write" [Src] "Puts an unsigned number in the output buffer.",
            Iwrite "iwrite" [Src] "Puts a signed number in the output buffer.",
            Fwrite "fwrite" [Src] "Puts a float in the output buffer, in its shortest exact form.",
            Cwrite "cwrite" [Src] "Puts the character with this ASCII code in the output buffer.",
            Writeln "writeln" [] "Prints the output buffer as a line, empties it, and sets z to 1.",
            Wreset "wreset" [] "Goes back to the start of the output buffer.",
            Wclear "wclear" [] "Empties the output buffer.",
            RwSwap "rwswap" [] "Exchanges the two buffers, with their positions.",
        }
        "random" {
            Rand "rand" [Dst] "Sets dst to a random unsigned number.",
            Irand "irand" [Dst] "Sets dst to a random signed number.",
            Frand "frand" [Dst] "Sets dst to a random float, at least 0 and below 1.",
        }
        "miscellaneous" {
            Profiling "profiling" [Unsigned] "Switches the profiler off (0) or on. Does nothing unless the limits enable it.",
            Tracing "tracing" [Unsigned] "Switches the tracer off (0) or on. Does nothing unless the limits enable it.",
            Breakpoint "breakpoint" [] "Stops in the debugger. A plain run carries on.",
            Terminate "terminate" [] "Ends the run with a fault.",
        }
        internal {
            /// The end of the main program.
            Halt,
            /// The end of a function, which must not be reached.
            FunctionEnd,
            /// Stands for a disabled instruction, whose opcode is in `value`.
            Disabled,
            /// Stands for a disabled debugging instruction.
            Nothing,
            /// The commonest uses of `load`, `store` and `stat`, which save the interpreter a test of the kind.
            LoadTape,
            LoadPool,
            StoreTape,
            StorePool,
            StatStack,
            StatQueue,
            StatTape,
        }
    }
}

/// These do nothing when they are disabled, which they are by default.
pub(super) const DEBUGGING_AIDS: &[&str] = &["profiling", "tracing", "breakpoint"];
