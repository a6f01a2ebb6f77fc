//! The von Neumann machine: a language of functions and variables, compiled to 6-byte cells.

mod advice;
mod compile;
mod cpu;
mod emit;
mod form;
mod handover;
mod image;
mod isa;
#[cfg(feature = "native")]
mod lend;
#[cfg(feature = "native")]
mod lower;
mod memory;
mod outline;
mod state;
mod syntax;

use std::sync::Arc;

use self::cpu::Code;
use self::image::Image;
use crate::machine::{
    Assembled, CompileOptions, Cpu, Executable, LoadedImage, Loader, MachineKind, Setup, Variants, example,
};
use crate::text::{Diagnostic, Diagnostics, Source};

/// The von Neumann bytecode machine, and its language.
pub static NEUMANN: MachineKind = MachineKind {
    name: "neumann",
    title: "von Neumann",
    summary: "functions and variables, compiled to 6-byte cells in one memory",
    extension: "vn",
    image_extension: Some("vnb"),
    comment_markers: &["#"],
    instructions: isa::Opcode::TABLE,
    statements: syntax::STATEMENTS,
    aliases: &[("IF", "CJUMP"), ("PRINTLN", "PRINT")],
    word_range: i32::MIN as i64..=i32::MAX as i64,
    address_stride: isa::CELL_BYTES as usize,
    examples: &[
        example!("neumann", "greeting.vn"),
        example!("neumann", "factors.vn"),
        example!("neumann", "power.vn"),
        example!("neumann", "hanoi.vn"),
    ],
    ..MachineKind::plain(&NeumannLoader)
};

struct Program {
    image: Arc<Image>,
    variants: Variants<Code>,
}

struct NeumannLoader;

impl Loader for NeumannLoader {
    fn assemble(&self, source: &Source, _: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        package(compile::compile(source, diagnostics))
    }

    fn recognises_image(&self, bytes: &[u8]) -> bool {
        Image::has_header(bytes)
    }

    fn load_image(&self, name: &str, bytes: &[u8], _: CompileOptions) -> Option<LoadedImage> {
        NEUMANN.is_image(name, bytes).then(|| Image::load(bytes).map(package))
    }
}

fn package(image: Image) -> Assembled {
    let listing = Arc::clone(&image.listing);
    Assembled::new(Program { image: Arc::new(image), variants: Variants::default() }, listing)
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        let code = self.variants.get(setup.disabled, || Code::new(&self.image, setup.disabled));
        Box::new(cpu::Cpu {
            memory: memory::Memory::new(&self.image, setup.limits.max_memory),
            code,
            #[cfg(feature = "native")]
            tier: crate::native::Tier::new(setup.engine),
        })
    }

    fn image(&self) -> Option<Result<Vec<u8>, Diagnostic>> {
        Some(Ok(self.image.cells.iter().flat_map(|cell| cell.to_bytes()).collect()))
    }
}
