//! qASM: 52 registers, with stacks, queues, tapes and memory pools.

mod advice;
mod assemble;
mod charset;
mod cpu;
mod data;
mod fault;
mod float;
#[cfg(feature = "cli")]
pub mod image_mode;
mod io;
mod isa;
#[cfg(feature = "native")]
mod lend;
mod line_buffer;
#[cfg(feature = "native")]
mod loans;
#[cfg(feature = "native")]
mod lower;
mod op;
mod operand;
mod state;
mod step;
mod storage;
mod structure;
mod style;

use self::cpu::Code;
use self::op::Op;
use crate::machine::{Assembled, CompileOptions, Cpu, Executable, Loader, MachineKind, Setup, Variants, example};
use crate::text::{Diagnostics, Source};

/// qASM, the language of the Queued Assembler Interpreter.
pub static QASM: MachineKind = MachineKind {
    name: "qasm",
    title: "qASM",
    summary: "52 registers, with stacks, queues, tapes, memory pools and floats",
    extension: "qasm",
    comment_markers: &["#"],
    instructions: isa::Opcode::TABLE,
    statements: isa::STATEMENTS,
    disabled_by_default: isa::DEBUGGING_AIDS,
    has_structures: true,
    has_floats: true,
    examples: &[
        example!("qasm", "primes.qasm"),
        example!("qasm", "brackets.qasm"),
        example!("qasm", "bubblesort.qasm"),
        example!("qasm", "quicksort.qasm"),
        example!("qasm", "maze.qasm"),
        example!("qasm", "busy-beaver.qasm"),
        example!("qasm", "randgen.qasm"),
        example!("qasm", "blur.qasm"),
    ],
    ..MachineKind::plain(&QasmLoader)
};

struct Program {
    assembled: Vec<Op>,
    variants: Variants<Code>,
}

struct QasmLoader;

impl Loader for QasmLoader {
    fn assemble(&self, source: &Source, _: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        let (assembled, listing) = assemble::assemble(source, diagnostics);
        advice::give(&assembled, &listing, source, diagnostics);
        Assembled::new(Program { assembled, variants: Variants::default() }, listing)
    }
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        let code = self.variants.get(setup.disabled, || {
            let ops = op::prepare(&self.assembled, setup.disabled);
            Code {
                #[cfg(feature = "native")]
                loans: loans::Loans::new(&ops),
                #[cfg(feature = "native")]
                native: Default::default(),
                ops,
            }
        });
        Box::new(cpu::Cpu::new(code, setup))
    }
}
