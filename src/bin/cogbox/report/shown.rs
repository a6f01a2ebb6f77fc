//! What `--show` reports.

use std::collections::HashSet;

use cogbox::support::printable;
use cogbox::{MachineKind, StateView};
use serde::{Serialize, Serializer};

/// The values that `--show` asks for, in its order. One that does not exist at the end of the run is `None`.
#[derive(Default)]
pub struct Shown(Vec<(String, Reading)>);

#[derive(Serialize)]
#[serde(untagged)]
enum Reading {
    One(Option<i64>),
    Range(Vec<Option<i64>>),
}

impl Shown {
    pub fn read(names: &[String], state: StateView<'_>) -> Self {
        let reading = |name: &str| match state.find_range(name) {
            Ok(Some(places)) => Reading::Range(places.into_iter().map(|place| state.value(place)).collect()),
            _ => Reading::One(state.get(name).ok()),
        };
        let mut seen = HashSet::new();
        Self(names.iter().filter(|&name| seen.insert(name)).map(|name| (name.clone(), reading(name))).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn lines(&self, kind: &MachineKind) -> impl Iterator<Item = String> {
        let text = |value: &Option<i64>| value.map_or("none".to_owned(), |value| kind.format_value(value));
        self.0.iter().map(move |(name, reading)| match reading {
            Reading::One(value) => format!("{} = {}", printable(name), text(value)),
            Reading::Range(values) => {
                format!("{} = [{}]", printable(name), values.iter().map(text).collect::<Vec<_>>().join(", "))
            }
        })
    }
}

impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, reading)| (name, reading)))
    }
}
