//! From text or bytes to a program.

use super::{CompileOptions, MachineKind, Program, has_extension};
use crate::text::{BINARY_DATA, Diagnostic, Diagnostics, Error, ErrorKind, Source, decode_text};

impl MachineKind {
    /// Assembles a program from text, with the default options.
    pub fn compile(&'static self, text: &str) -> Result<Program, Error> {
        self.compile_source(Source::new(&format!("program.{}", self.extension), text)?, CompileOptions::default())
    }

    /// Assembles a program. The error holds everything that is wrong with it.
    pub fn compile_source(&'static self, source: Source, options: CompileOptions) -> Result<Program, Error> {
        source.check_program_size()?;
        let mut diagnostics = Diagnostics::new(options.strict);
        let assembled = self.loader.assemble(&source, options, &mut diagnostics);
        let warnings = diagnostics.finish()?;
        Ok(Program::new(self, source.name().to_owned(), Some(source), assembled, warnings))
    }

    /// Loads the bytes of a file, which may be a source saved in any way or a binary image.
    ///
    /// The extension of `name` tells which it is, or else the content does.
    pub fn load(&'static self, name: &str, bytes: &[u8], options: CompileOptions) -> Result<Program, Error> {
        let Some(loaded) = self.loader.load_image(name, bytes, options) else {
            return self.compile_source(Source::decode_program(name, bytes)?, options);
        };
        if !self.loader.recognises_image(bytes) && self.is_text(bytes) {
            let message = format!("{name} is text, but its extension is that of a binary image");
            let help = format!("if it is a source, end its name in .{}; `cogbox asm` makes an image", self.extension);
            return Err(Diagnostic::error(ErrorKind::BadImage, message).help(help).into());
        }
        let assembled = loaded.map_err(|error| error.note(format!("the file is {name}")))?;
        Ok(Program::new(self, name.to_owned(), None, assembled, Vec::new()))
    }

    /// Whether a file is an image, on a machine that has one form of them: by its extension, or else by its content.
    pub(crate) fn is_image(&self, name: &str, bytes: &[u8]) -> bool {
        let is_named_so = self.image_extension.is_some_and(|extension| has_extension(name, extension));
        let looks_binary = || self.loader.recognises_image(bytes) || matches!(decode_text(bytes), Err(BINARY_DATA));
        is_named_so || !has_extension(name, self.extension) && looks_binary()
    }

    /// Any bytes decode in some code page, so there it also takes a line that looks like this machine's.
    fn is_text(&self, bytes: &[u8]) -> bool {
        Source::decode_program("", bytes).is_ok_and(|source| {
            let is_clean = source.text().chars().all(|character| !character.is_control() || character.is_whitespace());
            let has_word = source.text().as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_alphabetic));
            is_clean && has_word && (source.guessed_encoding().is_none() || self.familiar_lines(&source) > 0)
        })
    }

    pub(crate) fn count_errors_and_instructions(&self, source: &Source, options: CompileOptions) -> (usize, usize) {
        let mut diagnostics = Diagnostics::new(options.strict);
        let listing = self.loader.assemble(source, options, &mut diagnostics).listing;
        (diagnostics.finish().map_or_else(|error| error.diagnostics().len(), |_| 0), listing.instruction_count())
    }
}
