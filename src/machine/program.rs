//! An assembled program, ready to run any number of times.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Assembled, Executable, Limits, Listing, MachineKind};
use crate::text::{Diagnostic, Diagnostics, Error, ErrorKind, Source, Span};

/// An assembled program. It never changes, is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Program(Arc<Parts>);

struct Parts {
    kind: &'static MachineKind,
    name: String,
    source: Option<Source>,
    assembled: Assembled,
    warnings: Vec<Diagnostic>,
    /// By address, the names of the functions that only a computed call has reached.
    entry_names: OnceLock<Box<[OnceLock<String>]>>,
}

impl Program {
    /// The machine that it is for.
    pub fn kind(&self) -> &'static MachineKind {
        self.0.kind
    }

    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its source. A program loaded from an image has none.
    pub fn source(&self) -> Option<&Source> {
        self.0.source.as_ref()
    }

    /// The warnings and notes from assembling it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// How many machine instructions it has.
    pub fn instruction_count(&self) -> usize {
        self.listing().instruction_count()
    }

    /// The line that the instruction or code cell at `index` came from.
    pub fn line_of(&self, index: usize) -> Option<usize> {
        self.listing().line(index)
    }

    /// Whether its source is in a language whose statements take several instructions.
    pub fn is_compiled(&self) -> bool {
        self.listing().is_compiled
    }

    /// The names of its functions and labels.
    pub fn symbols(&self) -> impl Iterator<Item = &str> {
        self.listing().functions.iter().chain(&self.listing().labels).map(|symbol| symbol.name.as_str())
    }

    /// A warning for each line with an instruction that would fault under `limits`.
    pub fn disabled_uses(&self, limits: &Limits) -> Result<Vec<Diagnostic>, Error> {
        let kind = self.kind();
        let listing = self.listing();
        let disabled = limits.disabled_set(kind)?;
        let mut found = Diagnostics::default();
        let mut previous = None;
        for address in 0..listing.len() {
            let Some(row) = listing.row(address).filter(|&row| disabled.contains(row)) else { continue };
            let mnemonic = kind.instructions[usize::from(row)].mnemonic;
            let this = Some((listing.line(address).unwrap_or(address), row));
            if this != previous && found.wants_warnings() && !kind.disabled_by_default.contains(&mnemonic) {
                let message = format!("`{mnemonic}` is disabled by the limits, so reaching it is a fault");
                found.push(self.locate(Diagnostic::warning(ErrorKind::DisabledInstruction, message), address));
            }
            previous = this;
        }
        found.finish()
    }

    pub(super) fn new(
        kind: &'static MachineKind,
        name: String,
        source: Option<Source>,
        assembled: Assembled,
        warnings: Vec<Diagnostic>,
    ) -> Self {
        Self(Arc::new(Parts { kind, name, source, assembled, warnings, entry_names: OnceLock::new() }))
    }

    /// Adds to the warnings of a program that has just been made.
    pub(crate) fn with_note(mut self, note: Diagnostic) -> Self {
        Arc::get_mut(&mut self.0).expect("nothing else has it yet").warnings.push(note);
        self
    }

    pub(crate) fn listing(&self) -> &Listing {
        &self.0.assembled.listing
    }

    /// The name of the function that `address` stands for. A main program that calls nothing has none.
    pub(crate) fn function_name(&self, address: usize) -> Option<&str> {
        let listing = self.listing();
        if listing.function_index(address).is_some() || listing.main_entry.is_none_or(|main| main == address) {
            return listing.function(address);
        }
        let names = self.0.entry_names.get_or_init(|| vec![OnceLock::new(); listing.len()].into());
        let label_or_address = || match listing.labels.iter().find(|label| label.address == address) {
            Some(label) => label.name.clone(),
            None => self.kind().format_address(address as i64),
        };
        Some(names.get(address).map_or("(outside the program)", |name| name.get_or_init(label_or_address)))
    }

    pub(crate) fn executable(&self) -> &dyn Executable {
        &*self.0.assembled.executable
    }

    /// Points `diagnostic` at the line that `address` came from, if there is one.
    pub(crate) fn locate(&self, diagnostic: Diagnostic, address: usize) -> Diagnostic {
        match self.code_at(address) {
            Some(code) => diagnostic.at(code),
            None => diagnostic,
        }
    }

    /// The source of the instruction at `address`, without its comment.
    pub(crate) fn code_at(&self, address: usize) -> Option<Span<'_>> {
        self.listing().span(address, self.source()?)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("kind", &self.kind()).field("name", &self.name()).finish_non_exhaustive()
    }
}
