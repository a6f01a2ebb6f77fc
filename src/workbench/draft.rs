//! A program as the page sends it, with its input and settings.

use serde::Deserialize;

use super::Bounds;
use crate::machine::{CompileOptions, Machine, MachineKind, Options, Program};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source, quoted};

#[derive(Deserialize)]
pub(super) struct Draft {
    #[serde(default)]
    pub name: String,
    pub machine: String,
    /// The text of the user's own machine, which stands in for `machine`.
    pub description: Option<String>,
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
            Some(text) => machines::describe(Source::new("machine.toml", text)?),
            None => machines::named(&self.machine),
        }
    }

    pub fn compile(&self, kind: &'static MachineKind) -> Result<Program, Error> {
        let options = CompileOptions { compat: self.settings.compat, strict: self.settings.strict };
        match &self.image {
            Some(image) => kind.load(&self.name, image, options),
            None => {
                let name = format!("program.{}", kind.extension());
                machines::load(&name, self.source.as_bytes(), Some(kind), options)
            }
        }
    }

    /// A machine with the values that the settings give it at the start.
    pub fn start(&self, program: &Program, options: &Options) -> Result<Machine, Error> {
        let mut machine = Machine::new(program, options)?;
        let tight = self.settings.set.split('=').map(str::trim).collect::<Vec<_>>().join("=");
        for entry in tight.split([',', ' ']).filter(|entry| !entry.is_empty()) {
            let (name, value) = entry.split_once('=').ok_or_else(|| {
                Diagnostic::error(ErrorKind::BadOption, format!("{} gives no value", quoted(entry)))
                    .help("write it as `R0=6`")
            })?;
            machine.set(name, program.kind().parse_value(value)?)?;
        }
        Ok(machine)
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
