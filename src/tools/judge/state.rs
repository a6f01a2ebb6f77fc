//! The registers and cells that a problem sets before a run, or expects after it.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;

use super::file::Assignments;
use crate::machine::{Machine, MachineKind, Place, RegionKind};
use crate::text::{Diagnostic, Error, ErrorKind, Source, quoted};

/// What is set before a run, and expected after it.
#[derive(Default)]
pub(super) struct StateChecks {
    pub preload: Vec<Assignment>,
    pub expected: Vec<Assignment>,
    pub data: Vec<DataFile>,
    /// The function to run in place of the main program.
    pub call: Option<Spanned<String>>,
    /// The registers that must end as they began.
    pub keeps: Vec<Spanned<String>>,
}

/// A program or an image to load beside a submission. Which machine it is for comes with the submission.
pub(super) struct DataFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl DataFile {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Ok(Self { name: path.display().to_string(), bytes: Source::read_file(path)? })
    }
}

/// The values of one name. They stay text, since what a number means depends on the submission's machine.
pub(super) struct Assignment {
    pub name: String,
    values: Source,
    pub is_list: bool,
    /// Where it stands in the problem file.
    pub bytes: Option<Range<usize>>,
}

/// The same, for one machine.
pub(super) struct Resolved {
    pub name: String,
    values: Vec<i64>,
    pub is_list: bool,
    is_float: bool,
}

impl Assignment {
    pub fn single(name: &str, value: &str) -> Result<Self, Error> {
        Ok(Self { name: name.to_owned(), values: Source::new(name, value)?, is_list: false, bytes: None })
    }

    pub fn from_file(name: &str, path: &Path) -> Result<Self, Error> {
        Ok(Self { name: name.to_owned(), values: Source::open(path)?, is_list: true, bytes: None })
    }

    /// A number is one value. An array is a list, and so is a string, which names a file in `folder`.
    pub fn all(entries: &Assignments, folder: &Path) -> impl Iterator<Item = (Result<Self, Error>, Range<usize>)> {
        entries.iter().map(|(name, value)| {
            let assignment = match value.get_ref() {
                toml::Value::String(file) => Self::from_file(name, &folder.join(file)),
                toml::Value::Array(values) => {
                    let lines: Vec<String> = values.iter().map(number).collect();
                    Self::single(name, &lines.join("\n")).map(|it| Self { is_list: true, ..it })
                }
                value => Self::single(name, &number(value)),
            };
            (assignment.map(|it| Self { bytes: Some(value.span()), ..it }), value.span())
        })
    }

    /// The values as they are written, without comments.
    pub fn words(&self) -> Vec<&str> {
        self.values.lines().flat_map(|line| line.before_comment(&["#"]).words()).map(|word| word.text).collect()
    }

    /// As a student would read it: `A = 5`, or `MA = [1, 2, 3]`.
    pub fn describe(&self) -> String {
        let values = self.words().join(", ");
        if self.is_list { format!("{} = [{values}]", self.name) } else { format!("{} = {values}", self.name) }
    }

    pub fn resolve(&self, kind: &MachineKind) -> Result<Resolved, Error> {
        let values = kind.parse_values(&self.values).map_err(|error| match self.values.name() == self.name {
            // These lines are of our making, so they are not worth showing.
            true => Diagnostic::error(ErrorKind::BadOption, error.first().message()).into(),
            false => error,
        })?;
        if values.len() != 1 && !self.is_list {
            return Err(
                Diagnostic::error(ErrorKind::BadOption, format!("{} takes one number", quoted(&self.name))).into()
            );
        }
        let is_float = self.values.text().split_whitespace().any(|word| kind.is_float(word));
        Ok(Resolved { name: self.name.clone(), values, is_list: self.is_list, is_float })
    }
}

fn number(value: &toml::Value) -> String {
    match value {
        toml::Value::Integer(integer) => integer.to_string(),
        toml::Value::Float(float) => format!("{float:?}"),
        other => other.type_str().to_owned(),
    }
}

impl Resolved {
    pub fn apply(&self, machine: &mut Machine) -> Result<(), Error> {
        if self.is_list {
            machine.load(&self.name, self.values.iter().copied())
        } else {
            machine.set(&self.name, self.values[0])
        }
    }

    /// Whether the name exists at all. A cell of a stack, say, may come to exist later.
    pub fn check_name(&self, machine: &Machine) -> Result<(), Error> {
        if self.is_list {
            machine.state().region(&self.name).map(drop)
        } else {
            machine.state().find(&self.name).map(drop)
        }
    }

    /// How the machine's state differs from this. Floats may be off by `tolerance`.
    pub fn difference(&self, machine: &Machine, tolerance: f64) -> Option<String> {
        let state = machine.state();
        let name = &self.name;
        let float = |bits: i64| f64::from(f32::from_bits(bits as u32));
        let kind = machine.program().kind();
        let show =
            |value: i64| if self.is_float { format!("{:?}", float(value) as f32) } else { kind.format_value(value) };
        let held =
            |place: Option<Place>, value: i64| place.and_then(|it| state.as_held(it, value).ok()).unwrap_or(value);
        let compare = |name: &dyn Fn() -> String, wanted: i64, got: Option<i64>| match got {
            Some(got) if got == wanted => None,
            Some(got) if self.is_float && float(got).is_nan() && float(wanted).is_nan() => None,
            Some(got)
                if self.is_float
                    && (float(got) - float(wanted)).abs()
                        <= tolerance * float(wanted).abs().clamp(1.0, f32::MAX.into()) =>
            {
                None
            }
            Some(got) => Some(format!("at the end {} is {}, but should be {}", name(), show(got), show(wanted))),
            None => Some(format!("at the end there is no {}, which should be {}", name(), show(wanted))),
        };
        if !self.is_list {
            return compare(&|| name.clone(), held(state.find(name).ok(), self.values[0]), state.get(name).ok());
        }
        let Ok(region) = state.region(name) else { return Some(format!("there is no {name}")) };
        let mut cells = state.read(&region, region.cells.start..i64::MAX);
        let mut wanted = self.values.iter().zip(region.cells.start..);
        let difference = wanted.find_map(|(&value, index)| {
            let value = held(Some(Place::Cell { region: region.id, index }), value);
            compare(&|| format!("{name}[{}]", kind.format_address(region.address(index))), value, cells.next())
        });
        let is_sized = matches!(region.kind, RegionKind::Stack | RegionKind::Queue);
        difference.or_else(|| {
            cells
                .next()
                .filter(|_| is_sized)
                .map(|_| format!("at the end {name} holds more than {} values", self.values.len()))
        })
    }
}
