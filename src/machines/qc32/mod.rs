//! The QC-32: eight registers, and 32-bit words.

mod advice;
mod assemble;
mod cpu;
mod isa;
#[cfg(feature = "native")]
mod lower;
mod prepare;
mod state;
mod tokens;

use std::sync::Arc;

use self::cpu::Code;
use self::isa::{Op, Opcode};
use crate::machine::{
    Assembled, CompileOptions, Cpu, Executable, InstructionSet, Listing, LoadedImage, Loader, MachineKind, Setup,
    Variants, example,
};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, counted};

/// The QC-32 "Quick Computer".
pub static QC32: MachineKind = MachineKind {
    name: "qc32",
    title: "QC-32",
    summary: "8 registers, 16 operators and 32-bit words",
    extension: "qc",
    image_extension: Some("qcb"),
    comment_markers: &["//", "/*"],
    instructions: Opcode::TABLE,
    has_ascii_mode: true,
    examples: &[
        example!("qc32", "squares.qc"),
        example!("qc32", "digits.qc"),
        example!("qc32", "factorial.qc"),
        example!("qc32", "shout.qc"),
    ],
    ..MachineKind::plain(&Qc32Loader)
};

struct Program {
    words: Arc<[u32]>,
    compat: bool,
    listing: Arc<Listing>,
    variants: Variants<Code>,
}

struct Qc32Loader;

impl Loader for Qc32Loader {
    fn assemble(&self, source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        let (words, listing) = assemble::assemble(source, options, diagnostics);
        package(words, listing, options)
    }

    /// An image has no header, but every word that an assembler writes has its unused bits clear, and one is `HALT`.
    fn recognises_image(&self, bytes: &[u8]) -> bool {
        let (words, rest) = bytes.as_chunks();
        let mut words = words.iter().map(|&word| u32::from_be_bytes(word));
        rest.is_empty()
            && words.clone().all(|word| Op::decode(word).encode() == word)
            && words.any(|word| Op::decode(word).code == Opcode::Halt)
    }

    fn load_image(&self, name: &str, bytes: &[u8], options: CompileOptions) -> Option<LoadedImage> {
        QC32.is_image(name, bytes).then(|| load(bytes, options))
    }
}

fn load(bytes: &[u8], options: CompileOptions) -> LoadedImage {
    let (words, []) = bytes.as_chunks() else {
        let message =
            format!("a QC-32 image is made of 4-byte words, but this one has {}", counted(bytes.len() as u64, "byte"));
        return Err(Diagnostic::error(ErrorKind::BadImage, message).help("a source file should end in .qc"));
    };
    let words: Vec<u32> = words.iter().map(|&word| u32::from_be_bytes(word)).collect();
    let mut listing = Listing::default();
    for (address, &word) in words.iter().enumerate() {
        listing.record(address, None, Some(Op::decode(word).code as u8));
    }
    Ok(package(words, listing, options))
}

fn package(words: Vec<u32>, listing: Listing, CompileOptions { compat, .. }: CompileOptions) -> Assembled {
    let listing = Arc::new(listing);
    Assembled::new(
        Program { words: words.into(), compat, listing: Arc::clone(&listing), variants: Variants::default() },
        listing,
    )
}

impl Program {
    fn prepare(&self, disabled: InstructionSet) -> Code {
        Code {
            ops: prepare::ops(&self.words, self.compat, disabled),
            words: Arc::clone(&self.words),
            compat: self.compat,
            listing: Arc::clone(&self.listing),
            #[cfg(feature = "native")]
            native: Arc::default(),
        }
    }
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn Cpu> {
        Box::new(cpu::Cpu::new(self.variants.get(setup.disabled, || self.prepare(setup.disabled)), setup))
    }

    fn image(&self) -> Option<Result<Vec<u8>, Diagnostic>> {
        Some(Ok(self.words.iter().flat_map(|word| word.to_be_bytes()).collect()))
    }

    fn source_text(&self) -> Option<Result<String, Diagnostic>> {
        let cells = self.words.iter().enumerate().map(|(address, &word)| isa::disassemble(address, word));
        Some(Ok(cells.map(|cell| format!("{:<20}// {:>4}  {}\n", cell.text, cell.address, cell.encoding)).collect()))
    }
}
