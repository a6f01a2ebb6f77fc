//! What the page and the server say to each other. `web/src/protocol.ts` is the other side.
//!
//! The two always come from one build, so none of this is a public interface.

use cogbox::{Diagnostic, ErrorKind, Motion, Place, Point, Severity};
use serde::{Deserialize, Serialize};

use crate::growth::Kind;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Setup {
    pub machines: Vec<MachineInfo>,
    pub file: Option<OpenedFile>,
    pub max_message_bytes: usize,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MachineInfo {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    pub extension: &'static str,
    pub comment_markers: &'static [&'static str],
    pub instructions: Vec<Instruction>,
    pub examples: Vec<Example>,
}

#[derive(Serialize)]
pub struct Instruction {
    pub mnemonic: &'static str,
    pub syntax: String,
    pub category: &'static str,
    pub help: &'static str,
}

#[derive(Serialize)]
pub struct Example {
    pub name: &'static str,
    pub summary: &'static str,
    pub source: &'static str,
    pub input: String,
    pub ascii: bool,
}

#[derive(Serialize)]
pub struct OpenedFile {
    pub name: String,
    pub machine: Option<&'static str>,
    pub source: String,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    Load { run: u64, program: Box<Draft> },
    Move { motion: Move },
    Pause,
    Speed { steps_per_second: Option<u32> },
    Input { text: Option<String> },
    Breakpoints { lines: Vec<usize> },
    View { region: usize, start: i64, end: i64 },
    Growth { generate: Kind, count: bool },
}

#[derive(Deserialize)]
pub struct Draft {
    pub machine: String,
    pub source: String,
    pub input: String,
    pub settings: Settings,
}

/// Numbers are text, as they were typed.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Settings {
    pub compat: bool,
    pub ascii: bool,
    pub max_steps: String,
    pub max_memory: String,
    pub seed: String,
    pub disable: String,
    pub limits: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "to", rename_all = "camelCase")]
pub enum Move {
    Step,
    Instruction,
    Next,
    Continue,
    Back,
    Reverse,
    Goto { step: u64 },
    Write { place: Spot },
}

impl From<Move> for Motion {
    fn from(it: Move) -> Self {
        match it {
            Move::Step => Self::Step(1),
            Move::Instruction => Self::StepInstructions(1),
            Move::Next => Self::Next,
            Move::Continue => Self::Continue,
            Move::Back => Self::Back(1),
            Move::Reverse => Self::ReverseContinue,
            Move::Goto { step } => Self::Goto(step),
            Move::Write { place: Spot { region: Some(region), index } } => {
                Self::LastWrite(Place::Cell { region, index })
            }
            Move::Write { place: Spot { region: None, index } } => Self::LastWrite(Place::Register(index as usize)),
        }
    }
}

/// A [`Place`]. A register has no region.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Spot {
    region: Option<usize>,
    index: i64,
}

impl From<Place> for Spot {
    fn from(place: Place) -> Self {
        match place {
            Place::Register(index) => Self { region: None, index: index as i64 },
            Place::Cell { region, index } => Self { region: Some(region), index },
        }
    }
}

/// `run` tells the page which of the programs that it has sent a reply is about.
#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Reply {
    Loaded { run: u64, problems: Vec<Problem> },
    State { run: u64, state: Box<State> },
    Growth { run: u64, growth: Growth },
    Refused { message: String },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    severity: &'static str,
    message: String,
    help: Option<String>,
    line: Option<usize>,
    columns: Option<(usize, usize)>,
    in_settings: bool,
}

impl Problem {
    pub fn in_source(diagnostic: &Diagnostic) -> Self {
        let remarks: Vec<&str> = diagnostic.notes().iter().map(String::as_str).chain(diagnostic.advice()).collect();
        Self {
            severity: match diagnostic.severity() {
                Severity::Error => "error",
                _ if diagnostic.kind() == ErrorKind::Style => "info",
                _ => "warning",
            },
            message: diagnostic.message().to_owned(),
            help: (!remarks.is_empty()).then(|| remarks.join("; ")),
            line: diagnostic.line(),
            columns: diagnostic.columns().map(|columns| (columns.start, columns.end)),
            in_settings: false,
        }
    }

    pub fn in_settings(diagnostic: &Diagnostic) -> Self {
        Self { in_settings: true, ..Self::in_source(diagnostic) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    Paused,
    Running,
    Input,
    Halted,
    Fault,
    Limit,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct State {
    pub status: Status,
    pub remark: Option<String>,
    pub error: Option<Problem>,
    pub step: u64,
    pub furthest: u64,
    pub peak_memory: u64,
    /// Text, because JavaScript's numbers are too short for it.
    pub seed: String,
    pub line: Option<usize>,
    pub is_compiled: bool,
    pub registers: Vec<(&'static str, i64)>,
    pub variables: Vec<Variable>,
    pub call_stack: Vec<Frame>,
    pub regions: Vec<Region>,
    pub written: Vec<Spot>,
    pub output: String,
    pub output_is_cut: bool,
    pub counts: Vec<(usize, u64)>,
}

#[derive(Serialize)]
pub struct Variable {
    pub name: String,
    pub value: i64,
    pub place: Spot,
    pub frame: Option<usize>,
}

#[derive(Serialize)]
pub struct Frame {
    pub function: Option<String>,
    pub line: Option<usize>,
}

#[derive(Serialize)]
pub struct Region {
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
pub struct Cell {
    pub index: i64,
    pub value: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Code>,
}

#[derive(Serialize)]
pub struct Code {
    pub text: String,
    pub fields: Vec<(&'static str, i64)>,
    pub line: Option<usize>,
}

#[derive(Serialize)]
pub struct Growth {
    pub points: Vec<Point>,
    pub steps: String,
    pub memory: String,
    pub failure: Option<String>,
}
