//! What the page needs before anything runs: the machines, and files as text.

use cogbox::{CompileOptions, Diagnostic, Error, ErrorKind, MachineKind, Source, machines};

use super::Bounds;
use super::protocol::{Example, Instruction, MachineInfo, OpenedFile, Setup};

pub fn describe(file: Option<OpenedFile>, bounds: Bounds) -> Setup {
    let machines = machines::all().iter().map(|kind| machine(kind)).collect();
    Setup { machines, file, max_message_bytes: bounds.message_bytes }
}

fn machine(kind: &'static MachineKind) -> MachineInfo {
    // What a compiler emits cannot be typed, so it is not offered.
    let is_compiled =
        kind.examples().first().is_some_and(|it| kind.compile(it.source).is_ok_and(|it| it.is_compiled()));
    let typed = kind.instructions().iter().filter(|_| !is_compiled).chain(kind.statements());
    let instruction = |row: &cogbox::Instruction| Instruction {
        mnemonic: row.mnemonic,
        syntax: row.syntax(),
        category: row.category,
        help: row.help,
    };
    let example = |example: &cogbox::Example| Example {
        name: example.file_name,
        summary: example.summary(),
        source: example.source,
        input: example.input(),
        ascii: example.source.contains("options: --ascii"),
    };
    MachineInfo {
        name: kind.name(),
        title: kind.title(),
        summary: kind.summary(),
        extension: kind.extension(),
        comment_markers: kind.comment_markers(),
        instructions: typed.map(instruction).collect(),
        examples: kind.examples().iter().map(example).collect(),
    }
}

/// A file as text for the editor. An image is disassembled.
pub fn open(name: &str, bytes: &[u8], bounds: Bounds) -> Result<OpenedFile, Error> {
    let refuse = |message: String| Diagnostic::error(ErrorKind::BadOption, message).help("`cogbox run` runs it").into();
    if bytes.len() > bounds.message_bytes {
        return Err(refuse(format!("{name} is over the workbench's limit of {} MiB", bounds.message_bytes >> 20)));
    }
    let options = CompileOptions::default();
    let kind = machines::detect(name, bytes, options).ok();
    let image = kind.and_then(|kind| kind.load(name, bytes, options).ok()).filter(|it| it.source().is_none());
    let Some(image) = image else {
        let source = Source::decode(name, bytes)?.text().to_owned();
        return Ok(OpenedFile { name: name.to_owned(), machine: kind.map(MachineKind::name), source });
    };
    let (kind, source) = (image.kind(), image.disassemble()?);
    if kind.compile(&source).is_err() {
        return Err(refuse(format!("{name} is a compiled image, which has no source to edit")));
    }
    Ok(OpenedFile { name: format!("{name}.{}", kind.extension()), machine: Some(kind.name()), source })
}
