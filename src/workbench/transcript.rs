//! The console as a terminal would show it: the output, with what was typed in between.

use super::reply::Passage;
use crate::tools::Debugger;

const OUTPUT_BYTES: usize = 16 << 10;
const MAX_ENTRIES_SHOWN: usize = 200;
const MAX_ENTRY_CHARACTERS: usize = 1000;

#[derive(Default)]
pub(super) struct Transcript(Vec<Entry>);

struct Entry {
    /// The step that asked for it.
    step: u64,
    /// The bytes of output before it.
    written: u64,
    text: String,
}

impl Transcript {
    pub fn record(&mut self, debugger: &Debugger, line: &str) {
        let (output, dropped) = debugger.output();
        let text = line.chars().take(MAX_ENTRY_CHARACTERS).chain(['\n']).collect();
        self.0.push(Entry { step: debugger.machine().steps(), written: dropped + output.len() as u64, text });
        self.0.drain(..self.0.len().saturating_sub(MAX_ENTRIES_SHOWN));
    }

    pub fn forget_last(&mut self) {
        self.0.pop();
    }

    /// The end of the console at the present step, and whether output is missing from its start.
    /// A step that `is_waiting` for more has seen what was typed for it so far.
    pub fn passages(&self, debugger: &Debugger, is_waiting: bool) -> (Vec<Passage>, bool) {
        let (output, dropped) = debugger.output();
        let cut = output.len().saturating_sub(OUTPUT_BYTES);
        let mut rest = &output[cut..];
        let mut position = dropped + cut as u64;
        let is_cut = position > 0;
        let next_step = debugger.machine().steps() + u64::from(is_waiting);
        let written = |bytes: &[u8]| Passage { text: String::from_utf8_lossy(bytes).into_owned(), is_typed: false };
        let mut passages = Vec::new();
        for entry in self.0.iter().filter(|entry| entry.step < next_step) {
            let Some(length) = entry.written.checked_sub(position) else { continue };
            let (before, after) = rest.split_at(length.min(rest.len() as u64) as usize);
            passages.extend([written(before), Passage { text: entry.text.clone(), is_typed: true }]);
            rest = after;
            position = entry.written;
        }
        passages.push(written(rest));
        passages.retain(|passage| !passage.text.is_empty());
        (passages, is_cut)
    }
}
