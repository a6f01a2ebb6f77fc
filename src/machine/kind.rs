//! What a machine tells the registry about itself.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use super::{Assembled, CompileOptions, Instruction};
use crate::text::{Diagnostic, Diagnostics, Error, ErrorKind, Source, Span, meant_mnemonic};

pub(crate) const COMMON_COMMENT_MARKERS: &[&str] = &["#", ";", "//"];

/// A file that a description extends. Links and drafts store this as JSON, so it is kept for good.
#[derive(serde::Deserialize, serde::Serialize)]
pub(crate) struct ParentFile {
    /// Without its folder.
    pub name: String,
    pub text: String,
}

/// One of the machines that cogbox runs. They are listed in [`machines`](crate::machines).
pub struct MachineKind {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) extension: &'static str,
    /// The extension of its first form of image.
    pub(crate) image_extension: Option<&'static str>,
    pub(crate) comment_markers: &'static [&'static str],
    /// What the machine executes: the rows that can be disabled and are counted.
    pub(crate) instructions: &'static [Instruction],
    /// Whatever else can start a line of source.
    pub(crate) statements: &'static [Instruction],
    /// Statements that stand for one instruction, so that either name disables it.
    pub(crate) aliases: &'static [(&'static str, &'static str)],
    pub(crate) disabled_by_default: &'static [&'static str],
    /// The numbers that a register or a cell holds.
    pub(crate) word_range: RangeInclusive<i64>,
    pub(crate) notation: Notation,
    /// Whether the limits on stacks, queues, tapes, pools and calls apply.
    pub(crate) has_structures: bool,
    /// Whether `--ascii` applies.
    pub(crate) has_ascii_mode: bool,
    pub(crate) reads_keys: bool,
    pub(crate) has_floats: bool,
    /// Whether a cell may come to hold another instruction than its line says.
    pub(crate) rewrites_itself: bool,
    /// An address, as users write it, is an index times this.
    pub(crate) address_stride: usize,
    /// Whether its language and its state all come from a description. turing's language does not.
    pub(crate) is_described: bool,
    pub(crate) loader: &'static dyn Loader,
    pub(crate) description: Option<&'static str>,
    pub(crate) parent_files: &'static [ParentFile],
    pub(crate) examples: &'static [Example],
}

/// How a machine's files become programs.
pub(crate) trait Loader: Sync + std::panic::RefUnwindSafe {
    /// Assembles as much as it can, and reports all that is wrong.
    fn assemble(&'static self, source: &Source, options: CompileOptions, diagnostics: &mut Diagnostics) -> Assembled;

    /// Counts the lines that look like this machine's. `None` means those that start with a mnemonic.
    fn familiar_lines(&self, _source: &Source) -> Option<usize> {
        None
    }

    /// Whether bytes are surely one of its images, whatever the file is called.
    fn recognises_image(&self, _bytes: &[u8]) -> bool {
        false
    }

    /// `None` means that the file is no binary image.
    fn load_image(&'static self, _name: &str, _bytes: &[u8], _options: CompileOptions) -> Option<LoadedImage> {
        None
    }
}

pub(crate) type LoadedImage = Result<Assembled, Diagnostic>;

/// How a machine's users write its words and addresses.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    /// The bits of a described machine's binary word, which may be written signed or unsigned.
    pub bits: Option<u32>,
    /// They write them in hexadecimal, after this.
    pub hex_prefix: Option<&'static str>,
    pub address_bits: u32,
    /// Some register or cell holds more than a word, so only a place can tell whether a value fits.
    pub has_wider_places: bool,
}

impl Notation {
    const DECIMAL: Self = Self { bits: None, hex_prefix: None, address_bits: 0, has_wider_places: false };
}

impl MachineKind {
    /// What every machine starts from, so that each names only what it has.
    pub(crate) const fn plain(loader: &'static dyn Loader) -> Self {
        Self {
            name: "",
            title: "",
            summary: "",
            extension: "",
            image_extension: None,
            comment_markers: COMMON_COMMENT_MARKERS,
            instructions: &[],
            statements: &[],
            aliases: &[],
            disabled_by_default: &[],
            word_range: 0..=u32::MAX as i64,
            notation: Notation::DECIMAL,
            has_structures: false,
            reads_keys: false,
            has_ascii_mode: false,
            has_floats: false,
            rewrites_itself: false,
            address_stride: 1,
            is_described: false,
            loader,
            description: None,
            parent_files: &[],
            examples: &[],
        }
    }

    /// The name that `--machine` takes, such as `qasm`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name as its author writes it, such as `qASM`.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// What the machine is, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The extension of its source files, without the dot.
    pub fn extension(&self) -> &'static str {
        self.extension
    }

    /// The extension of its binary images, if it has them.
    pub fn image_extension(&self) -> Option<&'static str> {
        self.image_extension
    }

    /// What starts a comment that runs to the end of the line.
    pub fn comment_markers(&self) -> &'static [&'static str] {
        self.comment_markers
    }

    /// The instructions that the machine executes, which are the ones that can be disabled.
    pub fn instructions(&self) -> &'static [Instruction] {
        self.instructions
    }

    /// The statements of its source language that are not machine instructions.
    pub fn statements(&self) -> &'static [Instruction] {
        self.statements
    }

    /// The statements and instructions called `mnemonic`, in any letter case. There is at least one.
    pub fn look_up(&self, mnemonic: &str) -> Result<Vec<&'static Instruction>, Error> {
        let rows = self.statements.iter().chain(self.instructions);
        let found: Vec<_> = rows.filter(|row| row.mnemonic.eq_ignore_ascii_case(mnemonic)).collect();
        if found.is_empty() {
            let message = format!("{} has no instruction `{mnemonic}`", self.name);
            let error = Diagnostic::error(ErrorKind::UnknownInstruction, message);
            let help = meant_mnemonic(mnemonic, self.mnemonics()).map(|meant| format!("did you mean `{meant}`?"));
            return Err(error.help_if(help).into());
        }
        Ok(found)
    }

    /// Whether some of its instructions read words as floats.
    pub fn has_floats(&self) -> bool {
        self.has_floats
    }

    /// Whether its programs read single keys, which a terminal should then pass on without Enter and without echo.
    pub fn reads_keys(&self) -> bool {
        self.reads_keys
    }

    /// The file that describes it, unless it is written in Rust.
    pub fn description(&self) -> Option<&'static str> {
        self.description
    }

    /// The example programs that come with cogbox, the simplest first.
    pub fn examples(&self) -> &'static [Example] {
        self.examples
    }

    pub(crate) fn mnemonics(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.statements.iter().chain(self.instructions).map(|row| row.mnemonic)
    }

    /// How many of a source's first lines look like this machine's.
    pub(crate) fn familiar_lines(&self, source: &Source) -> usize {
        let is_mnemonic = |word: Span<'_>| self.mnemonics().any(|mnemonic| mnemonic.eq_ignore_ascii_case(word.text));
        let is_familiar = |line: &Span<'_>| {
            line.before_comment(self.comment_markers)
                .words()
                .find(|word| !word.text.ends_with(':'))
                .is_some_and(is_mnemonic)
        };
        self.loader.familiar_lines(source).unwrap_or_else(|| source.first_lines().filter(is_familiar).count())
    }
}

/// Whether a file's name ends in this extension, in any letter case.
pub fn has_extension(name: &(impl AsRef<Path> + ?Sized), extension: &str) -> bool {
    name.as_ref().extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}

impl fmt::Debug for MachineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl PartialEq for MachineKind {
    fn eq(&self, other: &Self) -> bool {
        // Two descriptions may give the same name.
        std::ptr::eq(self, other)
    }
}

impl Eq for MachineKind {}

/// A program that comes with cogbox.
#[derive(Debug)]
#[non_exhaustive]
pub struct Example {
    /// The name of its file, such as `bubblesort.qasm`.
    pub file_name: &'static str,
    /// The program.
    pub source: &'static str,
}

impl Example {
    /// What it does: its first comment.
    pub fn summary(&self) -> &'static str {
        self.comments().next().unwrap_or_default()
    }

    /// An input to try it with, taken from the `input:` comments in its source.
    pub fn input(&self) -> String {
        self.comments().filter_map(|comment| comment.strip_prefix("input: ")).flat_map(|line| [line, "\n"]).collect()
    }

    fn comments(&self) -> impl Iterator<Item = &'static str> + use<> {
        let comment = |line: &'static str| {
            ["# ", "// ", "; ", "/ "].iter().filter_map(|it| line.split_once(it)).min_by_key(|it| it.0.len())
        };
        self.source.lines().filter_map(comment).map(|(_, text)| text)
    }
}

/// Embeds a file from the `examples` folder.
macro_rules! example {
    ($folder:literal, $file:literal) => {
        $crate::machine::Example {
            file_name: $file,
            source: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/", $folder, "/", $file)),
        }
    };
}
pub(crate) use example;
