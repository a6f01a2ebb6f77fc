//! What the page asks of its session.

use serde::{Deserialize, Serialize};

use super::draft::Draft;
use super::exercise::{ChosenTest, Tests};
use crate::machine::Place;
use crate::tools::{Generator, Motion};

/// A message from the page, which is JSON.
#[derive(Deserialize)]
pub struct Request(pub(super) Action);

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(super) enum Action {
    /// Starts a run in place of the last. The page numbers its runs.
    Load {
        run: u64,
        #[serde(default)]
        edit: u64,
        program: Box<Draft>,
        test: Option<ChosenTest>,
    },
    /// Lists the tests of an exercise, and if it `judges`, goes through them. The page numbers these rounds.
    Test {
        round: u64,
        program: Box<Draft>,
        tests: Tests,
        judges: bool,
    },
    /// Finds what is wrong with a program, and leaves the run alone. The page numbers its edits.
    Check {
        edit: u64,
        program: Box<Draft>,
    },
    Move {
        motion: Move,
    },
    Pause,
    /// The page has drawn a run in motion, and is ready for more of it.
    Drawn,
    Speed {
        steps_per_second: Option<u32>,
    },
    /// A line, or with `is_key` some characters alone. No text is the end of the input.
    Input {
        text: Option<String>,
        #[serde(default)]
        is_key: bool,
    },
    /// The key that is held down now. It is empty for none.
    Key {
        key: String,
    },
    Breakpoints {
        lines: Vec<usize>,
    },
    Watches {
        watches: Vec<Watch>,
    },
    Set {
        name: String,
        text: String,
    },
    /// Looks for an address or a name in a region.
    Find {
        region: usize,
        text: String,
    },
    View {
        region: usize,
        start: i64,
        end: i64,
    },
    Growth {
        programs: Vec<Draft>,
        generate: InputKind,
        count: bool,
    },
}

#[derive(Clone, Deserialize)]
pub(super) struct Watch {
    pub name: String,
    /// Whether a change of it pauses the run.
    pub pauses: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "to", rename_all = "camelCase")]
pub(super) enum Move {
    Step,
    Instruction,
    Next,
    Finish,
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
            Move::Finish => Self::Finish,
            Move::Continue => Self::Continue,
            Move::Back => Self::Back(1),
            Move::Reverse => Self::ReverseContinue,
            Move::Goto { step } => Self::Goto(step),
            Move::Write { place } => Self::LastWrite(place.into()),
        }
    }
}

/// A [`Place`]. A register has no region.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub(super) struct Spot {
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

impl From<Spot> for Place {
    fn from(Spot { region, index }: Spot) -> Self {
        region.map_or(Self::Register(index as usize), |region| Self::Cell { region, index })
    }
}

/// The input of a growth measurement.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum InputKind {
    Random,
    Sorted,
    Reversed,
    N,
}

impl From<InputKind> for Generator {
    fn from(kind: InputKind) -> Self {
        match kind {
            InputKind::Random => Self::Random,
            InputKind::Sorted => Self::Sorted,
            InputKind::Reversed => Self::Reversed,
            InputKind::N => Self::Size,
        }
    }
}
