//! Every machine, by name or by the file that describes it.

use std::path::Path;
use std::sync::LazyLock;

use super::described::{self, Origin, Parents, is_path};
use super::shipped::{FILES, SHIPPED};
use super::{neumann, qasm, qc32, queue, turing};
use crate::machine::{MachineKind, ParentFile};
use crate::text::{Diagnostic, Error, ErrorKind, Source, did_you_mean, listed, quoted};

/// The machines with an assembler in Rust. They came first, and keep every file that they accept.
pub(super) static FIRST: [&MachineKind; 6] =
    [&qasm::QASM, &queue::QUEUE, &qc32::QC32, &turing::TURING, &turing::SIMPLETRON, &neumann::NEUMANN];

/// Every machine that a file can be recognised as. [`variants`] has the rest.
pub fn all() -> &'static [&'static MachineKind] {
    static ALL: LazyLock<Vec<&MachineKind>> = LazyLock::new(|| FIRST.into_iter().chain(shipped(false)).collect());
    &ALL
}

/// The machines that differ a little from one of [`all`], such as `lmc-unsigned`, and so must be chosen by name.
pub fn variants() -> &'static [&'static MachineKind] {
    static VARIANTS: LazyLock<Vec<&MachineKind>> = LazyLock::new(|| shipped(true).collect());
    &VARIANTS
}

/// The names of [`all`] the machines and their [`variants`]. Unlike those, this reads no description.
pub fn names() -> impl Iterator<Item = &'static str> + Clone {
    FIRST.iter().map(|kind| kind.name).chain(SHIPPED.iter().map(|shipped| shipped.name))
}

/// The machine that comes with cogbox as `name`. [`resolve`] also takes a path.
pub fn named(name: &str) -> Result<&'static MachineKind, Error> {
    let first = FIRST.into_iter().find(|kind| kind.name.eq_ignore_ascii_case(name));
    let shipped =
        || SHIPPED.iter().find(|shipped| shipped.name.eq_ignore_ascii_case(name)).map(|shipped| shipped.kind());
    first.or_else(shipped).ok_or_else(|| {
        let by_extension = all().iter().find(|kind| kind.extension.eq_ignore_ascii_case(name)).map(|kind| kind.name);
        let help = did_you_mean(by_extension.unwrap_or(name), names()).unwrap_or_else(|| {
            format!("there are {}; or give the path of a .toml file that describes one", listed(names(), "and"))
        });
        Diagnostic::error(ErrorKind::UnknownMachine, format!("there is no machine {}", quoted(name))).help(help).into()
    })
}

/// The machine that `--machine` means: a name, or the path of a description. A path has a `.` or a `/` in it, and
/// starts from `folder`.
pub fn resolve(name_or_path: &str, folder: impl AsRef<Path>) -> Result<&'static MachineKind, Error> {
    let path = folder.as_ref().join(name_or_path);
    if !is_path(name_or_path) && (names().any(|name| name.eq_ignore_ascii_case(name_or_path)) || !path.is_file()) {
        return named(name_or_path);
    }
    Ok(described::keep(read_file(&path)?)?)
}

/// The machine that a text describes. It may extend a machine that comes with cogbox, but no file.
///
/// A machine is never freed. The same text gives the same machine again, and different texts are refused once they
/// come to 16 MiB in one process.
///
/// ```
/// let text = r#"
///     version = 1
///     name = "lmc-mul"
///     extends = "lmc"
///     instructions = [{ syntax = "MUL {cell:address}", encoding = "4{cell}", effect = "ACC = ACC * MEM[cell]" }]
/// "#;
/// let kind = cogbox::machines::describe(cogbox::Source::new("lmc-mul.toml", text)?)?;
/// assert_eq!(kind.compile("MUL 7")?.to_image()?, b"407\n");
/// # Ok::<(), cogbox::Error>(())
/// ```
pub fn describe(source: Source) -> Result<&'static MachineKind, Error> {
    describe_with(source, &[])
}

/// As [`describe`], for a text that may also extend the `given` files.
pub(crate) fn describe_with(source: Source, given: &[ParentFile]) -> Result<&'static MachineKind, Error> {
    Ok(described::keep(described::read(source, Parents { shipped: &FILES, folder: None, given }, Origin::User)?)?)
}

/// Reads the description in a file, runs its own tests and assembles its examples. It gives the number of tests.
pub fn check_description(path: impl AsRef<Path>) -> Result<usize, Error> {
    let mut reading = read_file(path.as_ref())?;
    let tests = std::mem::take(&mut reading.tests);
    let failures = described::failures(described::keep(reading)?, &tests);
    Error::of(failures).map_or(Ok(tests.len()), Err)
}

fn read_file(path: &Path) -> Result<described::Reading, Error> {
    described::read(Source::open(path)?, Parents { shipped: &FILES, folder: path.parent(), given: &[] }, Origin::User)
}

fn shipped(are_variants: bool) -> impl Iterator<Item = &'static MachineKind> {
    SHIPPED.iter().filter(move |shipped| shipped.is_variant == are_variants).map(|shipped| shipped.kind())
}
