//! One line of a trace, as text or as JSON.

use std::fmt::{self, Write};

use serde::{Serialize, Serializer};

use crate::machine::MachineKind;
use crate::text::{counted, printable};

pub(super) const HEADING: &str = "      step   line  category      event\n";

#[derive(Serialize)]
pub(super) struct Record {
    pub step: u64,
    pub line: Option<usize>,
    pub category: &'static str,
    #[serde(flatten)]
    pub detail: Detail,
}

#[derive(Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(super) enum Detail {
    Instruction {
        text: String,
    },
    Read {
        place: String,
        value: i64,
    },
    Write {
        place: String,
        old: i64,
        new: i64,
    },
    Insert {
        place: String,
        value: i64,
    },
    Remove {
        place: String,
        value: i64,
    },
    Seek {
        place: String,
    },
    Swap {
        structures: [String; 2],
    },
    Call {
        function: String,
    },
    Return {
        function: String,
    },
    Arguments {
        function: String,
        #[serde(serialize_with = "as_object")]
        values: Vec<(String, i64)>,
    },
    Results {
        function: String,
        #[serde(serialize_with = "as_object")]
        values: Vec<(String, i64)>,
    },
    Input {
        text: String,
    },
    Output {
        text: String,
    },
    Limit {
        max_bytes: u64,
    },
}

fn as_object<S: Serializer>(values: &[(String, i64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value)))
}

impl Record {
    pub fn append_to(&self, lines: &mut String, json: bool, kind: &MachineKind) {
        if json {
            *lines += &serde_json::to_string(self).expect("a record has only text keys");
        } else {
            let Self { step, category, .. } = self;
            let detail = fmt::from_fn(|f| self.detail.write(f, kind)).to_string();
            let line = self.line.map_or("-".to_owned(), |line| line.to_string());
            write!(lines, "{step:>10} {line:>6}  {category:<12}  {}", printable(&detail))
                .expect("a string takes any text");
        }
        lines.push('\n');
    }
}

impl Detail {
    fn write(&self, f: &mut fmt::Formatter<'_>, kind: &MachineKind) -> fmt::Result {
        let word = |value: &i64| kind.format_word(*value);
        match self {
            Self::Instruction { text } => f.write_str(text),
            Self::Read { place, value } => write!(f, "  read {place} = {}", word(value)),
            Self::Write { place, old, new } => write!(f, "  write {place}: {} -> {}", word(old), word(new)),
            Self::Insert { place, value } => write!(f, "  insert {value} at {place}"),
            Self::Remove { place, value } => write!(f, "  remove {value} from {place}"),
            Self::Seek { place } => write!(f, "  move to {place}"),
            Self::Swap { structures: [first, second] } => write!(f, "  swap {first} and {second}"),
            Self::Call { function } => write!(f, "  call {function}"),
            Self::Return { function } => write!(f, "  return from {function}"),
            Self::Arguments { function, values } => write!(f, "  {function} gets {}", brief(values)),
            Self::Results { function, values } => write!(f, "  {function} gives {}", brief(values)),
            Self::Input { text } => write!(f, "  input {text:?}"),
            Self::Output { text } => write!(f, "  output {text:?}"),
            Self::Limit { max_bytes } => {
                write!(f, "the trace stops here, at its limit of {}", counted(*max_bytes, "byte"))
            }
        }
    }
}

/// A long list leaves out its zeros.
fn brief(values: &[(String, i64)]) -> String {
    let shown = values.iter().filter(|(_, value)| *value != 0 || values.len() <= 8);
    let shown: Vec<String> = shown.map(|(name, value)| format!("{name} = {value}")).collect();
    match (shown.is_empty(), values.is_empty()) {
        (true, true) => "nothing".to_owned(),
        (true, false) => "only zeros".to_owned(),
        _ => shown.join(", "),
    }
}
