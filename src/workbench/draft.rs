//! A program as the page sends it, with its input and settings.

use serde::Deserialize;

use super::Bounds;
use super::value::TypedValue;
use crate::machine::{CompileOptions, Machine, MachineKind, Options, ParentFile, Program, has_extension};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source, quoted};

#[derive(Deserialize)]
pub(super) struct Draft {
    #[serde(default)]
    pub name: String,
    pub machine: String,
    /// The text of the user's own machine, which stands in for `machine`.
    pub description: Option<String>,
    /// The files that it extends.
    #[serde(default)]
    pub parents: Vec<ParentFile>,
    pub source: String,
    /// A file that has no source to edit. It runs in place of `source`.
    pub image: Option<Vec<u8>>,
    pub input: String,
    pub settings: Settings,
}

/// Numbers are text, as they were typed.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Settings {
    compat: bool,
    strict: bool,
    ascii: bool,
    max_steps: String,
    max_memory: String,
    seed: String,
    disable: String,
    /// Such as `R0=6, R1=7`.
    set: String,
    limits: String,
}

impl Draft {
    pub fn kind(&self) -> Result<&'static MachineKind, Error> {
        // Neither of these opens a file, whatever the page names.
        match &self.description {
            Some(text) => machines::describe_with(Source::new("machine.toml", text)?, &self.parents),
            None => machines::named(&self.machine),
        }
    }

    pub fn compile(&self, kind: &'static MachineKind) -> Result<Program, Error> {
        let options = CompileOptions { compat: self.settings.compat, strict: self.settings.strict };
        self.assemble(kind, |name, bytes| machines::load(name, bytes, Some(kind), options))
    }

    /// Gives `load` the name and the bytes of the draft's file.
    pub fn assemble(
        &self,
        kind: &MachineKind,
        load: impl Fn(&str, &[u8]) -> Result<Program, Error>,
    ) -> Result<Program, Error> {
        if let Some(image) = &self.image {
            return load(&self.name, image);
        }
        let text = self.source.as_bytes();
        let as_source = || load(&format!("program.{}", kind.extension()), text);
        if has_extension(&self.name, kind.extension()) || !self.name.contains('.') {
            return as_source();
        }
        // Only its name tells an image in text, such as `Pong.hack`. A source may have been written over it since.
        match load(&self.name, text) {
            Err(error) if error.first().line().is_some() => as_source().or(Err(error)),
            Err(_) => as_source(),
            program => program,
        }
    }

    /// A machine with the values that the settings give it at the start.
    pub fn start(&self, program: &Program, options: &Options) -> Result<Machine, Error> {
        let mut machine = Machine::new(program, options)?;
        for (name, value) in self.start_values(program.kind())? {
            machine.set(&name, value.word)?;
        }
        Ok(machine)
    }

    pub fn start_values(&self, kind: &MachineKind) -> Result<Vec<(String, TypedValue)>, Error> {
        let tight = self.settings.set.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        let mut values = Vec::new();
        for entry in tight.split([',', ' ']).filter(|entry| !entry.is_empty()) {
            let (name, value) = entry.split_once('=').ok_or_else(|| {
                Diagnostic::error(ErrorKind::BadOption, format!("{} gives no value", quoted(entry)))
                    .help("write it as `R0=6`")
            })?;
            values.push((name.to_owned(), TypedValue::parse(value, kind)?));
        }
        Ok(values)
    }

    pub fn options(&self, kind: &MachineKind, bounds: Bounds) -> Result<Options, Error> {
        let settings = &self.settings;
        let seed = number("the seed", &settings.seed)?;
        let mut options = Options { ascii: settings.ascii, seed, ..Options::default() };
        let limits = &mut options.limits;
        if !settings.limits.trim().is_empty() {
            limits.apply_ini(&Source::new("limits", &settings.limits)?, kind)?;
        }
        limits.forbid(settings.disable.split([',', ' ']).filter(|name| !name.is_empty()), kind)?;
        limits.enable_breakpoints(kind);
        limits.max_steps = number("the most steps", &settings.max_steps)?.or(limits.max_steps);
        limits.max_memory = number("the most memory", &settings.max_memory)?.or(limits.max_memory);
        limits.max_memory = bounds.memory_limit(limits.max_memory)?;
        Ok(options)
    }
}

fn number(what: &str, text: &str) -> Result<Option<u64>, Diagnostic> {
    let wrong = |_| {
        let message = format!("{what} must be a whole number, in digits alone, not {}", quoted(text));
        Diagnostic::error(ErrorKind::BadOption, message)
    };
    Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose().map_err(wrong)
}
