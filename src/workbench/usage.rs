//! Tells which words a program uses as signed numbers, floats or characters.
//!
//! A word has no type, so this goes by the instructions that handled it: those of the recent steps, and before that
//! those that name its register in the source.

use std::collections::HashMap;

use super::reply::Form;
use super::value::TypedValue;
use crate::machine::{Event, Machine, Place, Program};
use crate::tools::StepRecord;

/// The places, and the words, whose form is remembered. Other cells take the form last stored in their region.
const MAX_REMEMBERED: usize = 20_000;

/// How an instruction takes its operands and gives its result. `None` is a word that it merely moves or wraps.
#[derive(Clone, Copy)]
struct Signature {
    reads: Option<Reading>,
    writes: Option<Reading>,
}

/// `None` is the machine's own reading of a word.
type Reading = Option<Form>;

#[derive(Default)]
pub(super) struct Usage {
    typed: HashMap<Place, TypedValue>,
    /// With the word that was there, unless only the source tells.
    places: HashMap<Place, (Option<i64>, Reading)>,
    /// For a word that has moved unseen: by a swap, by steps that were not looked at, or by going back.
    words: HashMap<i64, Reading>,
    regions: HashMap<usize, Reading>,
}

impl Usage {
    pub fn from_source(machine: &Machine) -> Self {
        let mut usage = Self::default();
        let program = machine.program();
        if !program.kind().has_floats() {
            return usage;
        }
        let registers = machine.state().registers();
        for address in 0..program.listing().len() {
            let Some(code) = program.code_at(address) else { continue };
            let Some(row) = program.listing().row(address) else { continue };
            let instruction = &program.kind().instructions()[usize::from(row)];
            let Signature { reads, writes } = signature(instruction.mnemonic);
            for (word, &operand) in code.words().skip(1).zip(instruction.operands) {
                let reading = if operand == "dst" { writes } else { reads };
                let register = registers.iter().position(|&(name, _)| name == word.text);
                if let (Some(form @ Some(_)), Some(register)) = (reading, register) {
                    usage.places.entry(Place::Register(register)).or_insert((None, form));
                }
            }
        }
        usage
    }

    /// How many of the latest steps are worth learning from.
    pub fn steps_wanted(program: &Program) -> u64 {
        if program.kind().has_floats() { 2000 } else { 0 }
    }

    pub fn learn(&mut self, program: &Program, steps: &[StepRecord]) {
        for step in steps.iter().filter(|_| program.kind().has_floats()) {
            if let Some(row) = program.listing().row(step.address) {
                self.follow(signature(program.kind().instructions()[usize::from(row)].mnemonic), &step.events);
            }
        }
    }

    /// A value that was typed keeps its form for as long as it stays.
    pub fn note_typed(&mut self, place: Place, value: TypedValue) {
        self.typed.insert(place, value);
    }

    /// The form of the `word` at a place.
    pub fn form(&self, place: Place, word: i64) -> Option<Form> {
        if let Some(typed) = self.typed.get(&place).filter(|typed| typed.word == word) {
            return typed.form;
        }
        let guess = match (self.places.get(&place), place) {
            (Some(&(Some(seen), reading)), _) if seen == word => return reading,
            (Some(&(_, reading)), _) => reading,
            (None, Place::Cell { region, .. }) => self.regions.get(&region).copied().flatten(),
            (None, Place::Register(_)) => None,
        };
        // Small numbers are everywhere, so how one of them was used says nothing of another.
        let known = self.words.get(&word).filter(|_| !is_small(word));
        known.copied().unwrap_or(guess).filter(|&form| form != Form::Float || !is_small(word) || word == 0)
    }

    fn follow(&mut self, signature: Signature, events: &[Event<'_>]) {
        let mut sources: Vec<(i64, Reading)> = Vec::new();
        let mut has_written = false;
        for event in events {
            match *event {
                Event::Read { place, value } | Event::Remove { place, value } => {
                    if let Some(reading) = signature.reads {
                        self.note(place, value, reading);
                    }
                    sources.push((value, self.form(place, value)));
                }
                // Any write after the first is of a flag.
                Event::Write { place, new: value, .. } | Event::Insert { place, value } if !has_written => {
                    has_written = true;
                    let copied = sources.iter().rev().find(|source| source.0 == value).and_then(|source| source.1);
                    // Wrapping arithmetic suits signed numbers too, so it does not make one unsigned.
                    let earlier = self.places.get(&place).and_then(|&(_, reading)| reading);
                    let mut involved = sources.iter().map(|source| source.1).chain([earlier]);
                    let signed = involved.any(|form| form == Some(Form::Signed)).then_some(Form::Signed);
                    self.note(place, value, signature.writes.unwrap_or(copied.or(signed)));
                }
                _ => {}
            }
        }
    }

    fn note(&mut self, place: Place, word: i64, reading: Reading) {
        let has_room = self.places.len() < MAX_REMEMBERED || matches!(place, Place::Register(_));
        if has_room || self.places.contains_key(&place) {
            self.places.insert(place, (Some(word), reading));
        }
        if self.words.len() == MAX_REMEMBERED {
            self.words.clear();
        }
        self.words.insert(word, reading);
        if let Place::Cell { region, .. } = place {
            self.regions.insert(region, reading);
        }
    }
}

/// As a float, such a word would be below 1e-38, which programs hardly ever mean.
fn is_small(word: i64) -> bool {
    (0..1 << 23).contains(&word)
}

/// On a machine with floats, a mnemonic's first letter names the type that it works on.
fn signature(mnemonic: &str) -> Signature {
    const PLAIN: Option<Reading> = Some(None);
    const SIGNED: Option<Reading> = Some(Some(Form::Signed));
    const FLOAT: Option<Reading> = Some(Some(Form::Float));
    const CHARACTER: Option<Reading> = Some(Some(Form::Character));
    let name = mnemonic.strip_prefix("cond").unwrap_or(mnemonic);
    let rest = name.get(1..).unwrap_or_default();
    let is_test = ["eq", "neq", "lt", "gt", "lte", "gte"].contains(&rest) || rest.starts_with("is");
    let (reads, writes) = match name {
        "s2f" => (SIGNED, FLOAT),
        "u2f" => (PLAIN, FLOAT),
        "f2s" => (FLOAT, SIGNED),
        "f2u" => (FLOAT, PLAIN),
        "cread" => (None, CHARACTER),
        "cwrite" => (CHARACTER, PLAIN),
        "write" => (PLAIN, PLAIN),
        "read" | "rand" => (None, PLAIN),
        _ if name.starts_with("in") => (None, None),
        _ if name.starts_with('i') => (SIGNED, if is_test { PLAIN } else { SIGNED }),
        _ if name.starts_with('f') => (FLOAT, if is_test { PLAIN } else { FLOAT }),
        _ => (None, None),
    };
    Signature { reads, writes }
}
