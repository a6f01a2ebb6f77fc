//! A program for a described machine, from any form of file.

use std::sync::Arc;

use super::advice::{advise, check_origin, outline_image};
use super::assembler::{self, Assembly};
use super::cpu::{Cpu, Loaded};
use super::model::{Description, ImageForm, ImageKind};
use crate::machine::{self, Assembled, CompileOptions, Executable, LoadedImage, Loader, Setup, has_extension};
use crate::text::{BINARY_DATA, Diagnostic, Diagnostics, Source, decode_text};

struct Program {
    description: &'static Description,
    loaded: Arc<Loaded>,
}

impl Loader for Description {
    fn assemble(&'static self, source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled {
        let mut assembly = match assembler::text_form(self, source) {
            Some(form) => {
                let mut assembly = assembler::load_lines(self, form, source, diagnostics);
                if form.has_origin
                    && !diagnostics.has_errors()
                    && let Some(first) = assembler::first_line(self, source)
                    && let Some(warning) = check_origin(self, &assembly, first)
                {
                    diagnostics.push(warning);
                }
                outline_image(self, &mut assembly);
                return package(self, assembly, options);
            }
            None if self.language.assembly.is_words => assembler::load_words(self, source, diagnostics),
            None => assembler::assemble(self, source, diagnostics),
        };
        advise(self, &mut assembly, source, diagnostics);
        package(self, assembly, options)
    }

    fn familiar_lines(&self, source: &Source) -> Option<usize> {
        Some(match self.language.assembly.is_words {
            true => assembler::count_word_lines(source),
            false => assembler::count_statements(self, source),
        })
    }

    fn load_image(&'static self, name: &str, bytes: &[u8], options: CompileOptions) -> Option<LoadedImage> {
        let form = self.binary_form(name, bytes)?;
        Some(assembler::load_bytes(self, form, bytes).map(|mut assembly| {
            outline_image(self, &mut assembly);
            package(self, assembly, options)
        }))
    }
}

impl Description {
    /// The form of binary image that a file is in: by its first bytes, its extension, or its not being text.
    fn binary_form(&self, name: &str, bytes: &[u8]) -> Option<&ImageForm> {
        let forms = || self.language.images.iter().filter(|form| !matches!(form.kind, ImageKind::Lines(_)));
        let is_named = |form: &ImageForm| form.extension.as_ref().is_some_and(|it| has_extension(name, it));
        let is_not_text = || !has_extension(name, &self.extension) && matches!(decode_text(bytes), Err(BINARY_DATA));
        let by_magic = forms().find(|form| !form.magic.is_empty() && bytes.starts_with(&form.magic));
        by_magic.or_else(|| forms().find(|form| is_named(form))).or_else(|| forms().next().filter(|_| is_not_text()))
    }
}

fn package(description: &'static Description, assembly: Assembly<'_>, options: CompileOptions) -> Assembled {
    let mut listing = assembly.listing;
    listing.main_entry = description.layout.calls.as_ref().map(|_| assembly.image.start as usize);
    let listing = Arc::new(listing);
    let program = Program { description, loaded: Loaded::new(assembly.image, &listing, options.compat) };
    Assembled::new(program, listing)
}

impl Executable for Program {
    fn start(&self, setup: &Setup<'_>) -> Box<dyn machine::Cpu> {
        Box::new(Cpu::new(self.description, &self.loaded, setup))
    }

    fn image(&self) -> Option<Result<Vec<u8>, Diagnostic>> {
        Some(match self.description.language.assembly.is_words {
            true => Ok(self.words(false).into_bytes()),
            false => assembler::save(self.description, &self.loaded.image),
        })
    }

    fn source_text(&self) -> Option<Result<String, Diagnostic>> {
        Some(match self.description.language.assembly.is_words {
            true => Ok(self.words(true)),
            false => assembler::source_text(self.description, &self.loaded.image, &self.loaded.listing),
        })
    }

    fn filled_cells(&self) -> Option<Vec<(usize, usize, i64)>> {
        let cells = |segment: &'_ assembler::Segment| {
            let memory = segment.memory;
            (segment.origin..).zip(segment.words.clone()).map(move |(address, word)| (memory, address, word))
        };
        Some(self.loaded.image.segments.iter().flat_map(cells).collect())
    }
}

impl Program {
    /// One word a line, up to the last that is not 0, perhaps each with its meaning in a comment.
    fn words(&self, has_meanings: bool) -> String {
        let code = self.description.code();
        let cells = &self.loaded.image.load(self.description).slots[code.base..][..code.cells];
        let line = |address: usize| {
            let word = self.description.word_text(cells[address]);
            match assembler::disassemble_at(self.description, &self.loaded.image, cells, address)
                .filter(|_| has_meanings)
            {
                Some(cell) => format!(
                    "{word}  # {}  {}\n",
                    self.description.address_text(self.description.layout.code, address as i64),
                    cell.text
                ),
                None => word + "\n",
            }
        };
        (0..=cells.iter().rposition(|&word| word != 0).unwrap_or(0)).map(line).collect()
    }
}
