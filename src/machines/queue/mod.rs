//! The Queue Machine: one queue of bytes, and at most 256 instructions.

mod advice;
mod assemble;
mod cpu;
mod isa;
#[cfg(feature = "native")]
mod lend;
#[cfg(feature = "native")]
mod lower;

use self::isa::{ADDRESSES, Op, Opcode};
use crate::machine::{Assembled, CompileOptions, Core, Cpu, Executable, Loader, MachineKind, Setup, Variants, example};
use crate::text::{Diagnostics, Source};

/// The Queue Machine.
pub static QUEUE: MachineKind = MachineKind {
    name: "queue",
    title: "Queue Machine",
    summary: "one queue of bytes, and at most 256 instructions",
    extension: "qm",
    instructions: Opcode::TABLE,
    word_range: 0..=255,
    examples: &[
        example!("queue", "countdown.qm"),
        example!("queue", "gcd.qm"),
        example!("queue", "fibonacci.qm"),
        example!("queue", "reverse.qm"),
    ],
    ..MachineKind::plain(&QueueLoader)
};

struct Program {
    assembled: [Op; ADDRESSES],
    variants: Variants<cpu::Code>,
}

struct QueueLoader;

impl Loader for QueueLoader {
    fn assemble(&self, source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        let (assembled, listing) = assemble::assemble(source, options.compat, diagnostics);
        Assembled::new(Program { assembled, variants: Variants::default() }, listing)
    }
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        let disable = |op: Op| match setup.disabled.contains(op.code as u8) {
            true => Op { value: op.code as u8, ..Op::new(Opcode::Disabled) },
            false => op,
        };
        let prepare = || {
            let mut ops = self.assembled.map(disable);
            cpu::Queue::fuse_all(&mut ops, |op| &mut op.form);
            cpu::Code {
                ops,
                #[cfg(feature = "native")]
                native: Default::default(),
            }
        };
        Box::new(cpu::Cpu::new(self.variants.get(setup.disabled, prepare), setup))
    }
}
