//! What a session tells its page.

use serde::Serialize;

use super::advice::reword;
use super::machine_info::MachineInfo;
use super::request::Spot;
use crate::text::{Diagnostic, Error, ErrorKind, Severity};
use crate::tools::Point;

/// The message that tells a page why its host will not serve it.
pub fn refusal(message: String) -> String {
    json(&Reply::Refused { message })
}

pub(super) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string")
}

/// `run` and `edit` tell the page which of the programs that it has sent a reply is about.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub(super) enum Reply {
    Loaded {
        run: u64,
        problems: Vec<Problem>,
    },
    Checked {
        edit: u64,
        problems: Vec<Problem>,
    },
    State {
        run: u64,
        state: Box<State>,
    },
    /// The screen alone, between two states of a fast run.
    Screen {
        run: u64,
        screen: Screen,
    },
    /// Where a run has stopped. Its state follows, and takes longer to work out.
    Paused {
        run: u64,
        step: u64,
        furthest: u64,
        line: Option<usize>,
    },
    /// The last line that was typed has been taken back.
    Mistyped {
        run: u64,
    },
    /// The machine that a draft describes. It comes before the reply about that draft.
    Described {
        edit: u64,
        machine: Box<MachineInfo>,
    },
    Tests {
        round: u64,
        tests: Vec<TestReport>,
    },
    Judged {
        round: u64,
        index: usize,
        test: Box<TestReport>,
    },
    /// Why the tests cannot be listed or run.
    Untested {
        round: u64,
        message: String,
    },
    Found {
        place: Spot,
    },
    /// Why a request came to nothing.
    Declined {
        message: String,
    },
    Growth {
        series: Vec<Series>,
    },
    Refused {
        message: String,
    },
}

/// Which of a draft's texts a problem is in.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Origin {
    Source,
    Settings,
    Description,
}

#[derive(Serialize)]
pub(super) struct Problem {
    severity: &'static str,
    message: String,
    help: Option<String>,
    line: Option<usize>,
    columns: Option<(usize, usize)>,
    origin: Origin,
}

impl Problem {
    pub fn new(diagnostic: &Diagnostic, origin: Origin) -> Self {
        let notes = diagnostic.notes().iter().map(String::as_str);
        let remarks: Vec<String> = diagnostic.advice().into_iter().chain(notes).map(reword).collect();
        Self {
            severity: match diagnostic.severity() {
                Severity::Error => "error",
                _ if diagnostic.kind() == ErrorKind::Style => "info",
                _ => "warning",
            },
            message: reword(diagnostic.message()),
            help: (!remarks.is_empty()).then(|| remarks.join("; ")),
            line: diagnostic.line(),
            columns: diagnostic.columns().map(|columns| (columns.start, columns.end)),
            origin,
        }
    }

    pub fn all(error: &Error, origin: Origin) -> Vec<Self> {
        error.diagnostics().iter().map(|diagnostic| Self::new(diagnostic, origin)).collect()
    }
}

/// An error in one line, with its advice.
pub(super) fn explain(error: &Error) -> String {
    let first = error.first();
    let advice = first.advice().map(|advice| format!("; {advice}")).unwrap_or_default();
    reword(&format!("{}{advice}", first.message()))
}

pub(super) fn explain_with_line(error: &Error) -> String {
    let place = error.first().line().map(|line| format!("line {line}: ")).unwrap_or_default();
    place + &explain(error)
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Status {
    Paused,
    Running,
    Input,
    Halted,
    Fault,
    Limit,
}

/// How a program reads a word, where that is not as its machine prints words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Form {
    Signed,
    Float,
    Character,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct State {
    pub status: Status,
    pub remark: Option<String>,
    pub error: Option<Problem>,
    /// Whether it has halted in a test that it fails.
    pub fails_test: bool,
    pub step: u64,
    pub furthest: u64,
    pub peak_memory: u64,
    /// Text, because JavaScript's numbers are too short for it.
    pub seed: String,
    pub line: Option<usize>,
    pub is_compiled: bool,
    pub registers: Vec<Register>,
    pub variables: Vec<Variable>,
    pub watches: Vec<Watched>,
    pub call_stack: Vec<Frame>,
    pub regions: Vec<Region>,
    pub screen: Option<Screen>,
    pub last: Option<LastStep>,
    pub console: Vec<Passage>,
    pub output_is_cut: bool,
    /// The steps of each line, from line 1 to the last that has run.
    pub counts: Vec<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Register {
    pub name: &'static str,
    pub value: i64,
    pub form: Option<Form>,
    /// Whether it merely describes the next instruction.
    pub is_control: bool,
    /// Its width, if it holds only a few flags.
    pub flag_bits: Option<u32>,
}

#[derive(Serialize)]
pub(super) struct Variable {
    pub name: String,
    pub value: i64,
    pub place: Spot,
    pub frame: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Watched {
    pub name: String,
    pub place: Option<Spot>,
    pub value: Option<i64>,
    pub form: Option<Form>,
    /// Why it has no value now.
    pub trouble: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Frame {
    pub function: Option<String>,
    pub line: Option<usize>,
}

#[derive(Serialize)]
pub(super) struct Region {
    pub id: usize,
    pub name: String,
    pub kind: &'static str,
    pub start: i64,
    pub end: i64,
    pub cursor: Option<i64>,
    pub focus: i64,
    pub stride: i64,
    pub columns: Option<usize>,
    pub cells: Vec<Cell>,
}

#[derive(Serialize)]
pub(super) struct Cell {
    pub index: i64,
    pub value: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub form: Option<Form>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Code>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Code {
    pub encoding: String,
    pub text: String,
    pub fields: Vec<(&'static str, i64)>,
    pub line: Option<usize>,
    pub label: Option<String>,
    pub is_data: bool,
}

#[derive(Serialize)]
pub(super) struct Screen {
    pub width: usize,
    pub height: usize,
    /// A hexadecimal digit for each four pixels, the leftmost in its highest bit.
    pub pixels: String,
}

/// What the line that has just run did.
#[derive(Default, Serialize)]
pub(super) struct LastStep {
    pub line: Option<usize>,
    pub text: String,
    pub reads: Vec<Access>,
    pub writes: Vec<Access>,
    pub input: Option<String>,
    pub output: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Access {
    pub name: String,
    pub place: Spot,
    pub value: i64,
    /// What a write replaced.
    pub old: Option<i64>,
    pub form: Option<Form>,
    /// Whether it is the working of a compiler, which the source does not name.
    pub is_incidental: bool,
}

/// A stretch of the console: what the program wrote, or what was typed for it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Passage {
    pub text: String,
    pub is_typed: bool,
}

/// The growth of one program.
#[derive(Serialize)]
pub(super) struct Series {
    pub name: String,
    pub points: Vec<Point>,
    pub steps: String,
    pub memory: String,
    pub failure: Option<String>,
    /// How it compares with the first program.
    pub remarks: Vec<String>,
}

/// Some lines of a text, each with whether it is the first that differs.
pub(super) type Lines = Vec<(String, bool)>;

#[derive(Serialize)]
pub(super) struct TestReport {
    pub name: String,
    pub before: Vec<String>,
    pub input: Lines,
    pub answer: Option<Lines>,
    pub after: Vec<String>,
    pub verdict: Option<TestVerdict>,
}

#[derive(Serialize)]
pub(super) struct TestVerdict {
    pub name: &'static str,
    pub steps: u64,
    pub message: Option<String>,
    pub line: Option<usize>,
    pub output: Lines,
}
