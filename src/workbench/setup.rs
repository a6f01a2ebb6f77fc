//! What the page needs before anything runs: the machines, and files as text.

use serde::Serialize;

use super::Bounds;
use super::machine_info::MachineInfo;
use super::reply::json;
use crate::machine::{CompileOptions, MachineKind};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Setup {
    machines: Vec<MachineInfo>,
    file: Option<OpenedFile>,
    max_message_bytes: usize,
}

/// A file as the page's editor holds it.
#[derive(Serialize)]
pub struct OpenedFile {
    pub(super) name: String,
    machine: Option<&'static str>,
    pub(super) source: String,
    /// The file itself, where `source` is only a listing of it.
    pub(super) image: Option<Vec<u8>>,
}

/// The JSON that a page starts from.
pub fn setup(file: Option<OpenedFile>, bounds: Bounds) -> String {
    let machines = machines::names().flat_map(machines::named).map(MachineInfo::new).collect();
    json(&Setup { machines, file, max_message_bytes: bounds.message_bytes })
}

/// A file as text for the editor. An image is disassembled.
pub fn open(name: &str, bytes: &[u8], bounds: Bounds) -> Result<OpenedFile, Error> {
    if bytes.len() > bounds.message_bytes {
        let message = format!("{name} is over the workbench's limit of {} MiB", bounds.message_bytes >> 20);
        return Err(Diagnostic::error(ErrorKind::BadOption, message).help("`cogbox run` runs it").into());
    }
    open_as(name, bytes, machines::detect(name, bytes, CompileOptions::default()).ok())
}

pub(super) fn open_as(name: &str, bytes: &[u8], kind: Option<&'static MachineKind>) -> Result<OpenedFile, Error> {
    let options = CompileOptions::default();
    let machine = kind.map(MachineKind::name);
    let loaded = kind.and_then(|kind| kind.load(name, bytes, options).ok());
    let Some(program) = loaded.filter(|program| program.source().is_none()) else {
        let source = Source::decode(name, bytes)?.text().to_owned();
        return Ok(OpenedFile { name: name.to_owned(), machine, source, image: None });
    };
    let source = program.disassemble()?;
    if program.kind().compile(&source).is_err() {
        return Ok(OpenedFile { name: name.to_owned(), machine, source, image: Some(bytes.to_vec()) });
    }
    Ok(OpenedFile { name: format!("{name}.{}", program.kind().extension()), machine, source, image: None })
}
