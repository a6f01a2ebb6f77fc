//! The domain of real values. It keeps a journal, since a step that faults or waits must change nothing.

use crate::machine::{Console, Event, Exit, Observer, Place};
use crate::machines::described::effect::{Domain, Stop, Store};
use crate::machines::described::model::{Flow, Input, Layout, Memory, Operator, wrap};
use crate::text::{Diagnostic, ErrorKind};

pub struct Exact<'a> {
    pub layout: &'a Layout,
    pub store: &'a mut Store,
    pub console: &'a mut Console,
    pub unfinished: &'a mut Unfinished,
    pub record: StepRecord,
    /// Whether anybody wants to know of reads.
    pub is_watched: bool,
}

/// What a step that had to wait for input had done by then. It is not done again when the step starts over.
#[derive(Clone, Default)]
pub struct Unfinished {
    pub inputs: Vec<i64>,
    pub bytes_written: usize,
}

/// What the present step has done so far.
#[derive(Default)]
pub struct StepRecord {
    pub changes: Vec<Change>,
    pub reads: Vec<(usize, i64)>,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    /// How much of the output came before the latest read. A prompt is shown even if the read then fails.
    pub prompt_length: usize,
    pub inputs_taken: usize,
    pub flow: Option<Flow>,
    pub exit: Option<Exit>,
}

#[derive(Clone, Copy)]
pub struct Change {
    pub slot: usize,
    pub old: i64,
    pub new: i64,
    pub marks_used: bool,
}

impl Unfinished {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.bytes_written == 0
    }
}

impl StepRecord {
    #[inline]
    pub fn clear(&mut self) {
        self.changes.clear();
        self.reads.clear();
        self.input.clear();
        self.output.clear();
        self.prompt_length = 0;
        self.inputs_taken = 0;
        self.flow = None;
    }
}

impl Observer for StepRecord {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Input(bytes) = event {
            self.input.extend_from_slice(bytes);
        }
    }
}

impl Exact<'_> {
    pub fn undo(&mut self) {
        for change in self.record.changes.iter().rev() {
            self.store.slots[change.slot] = change.old;
        }
    }

    /// Tells of the step's reads and writes, but not of those that every step makes.
    pub fn report(&self, observer: &mut impl Observer) {
        let place = |slot: usize| match self.layout.registers.get(slot) {
            Some(register) => (!register.is_hidden && !register.follows_fetch).then_some(Place::Register(slot)),
            None => self.layout.cell_of(slot).map(|(region, cell)| Place::Cell { region, index: cell as i64 }),
        };
        for &(slot, value) in &self.record.reads {
            place(slot).into_iter().for_each(|place| observer.event(Event::Read { place, value }));
        }
        if !self.record.input.is_empty() {
            observer.event(Event::Input(&self.record.input));
        }
        for &Change { slot, old, new, .. } in &self.record.changes {
            place(slot).into_iter().for_each(|place| observer.event(Event::Write { place, old, new }));
        }
    }

    #[inline]
    fn get(&mut self, slot: usize) -> i64 {
        let value = self.store.slots[slot];
        if self.is_watched && self.record.reads.last() != Some(&(slot, value)) {
            self.record.reads.push((slot, value));
        }
        value
    }

    #[inline]
    fn set(&mut self, slot: usize, new: i64, marks_used: bool) {
        let old = std::mem::replace(&mut self.store.slots[slot], new);
        self.record.changes.push(Change { slot, old, new, marks_used });
    }

    fn read_console(&mut self, input: Input) -> Result<i64, Exit> {
        let ended = |what: &str| {
            let error = Diagnostic::error(
                ErrorKind::EndOfInput,
                format!("the program reads a {what}, but the input has ended"),
            );
            Exit::from(error.help("give it more input, typed or with -i FILE"))
        };
        match input {
            Input::Number { least, most } => self.console.read_number(least..=most, &mut self.record),
            Input::Byte => self.console.read_key(&mut self.record)?.map(i64::from).ok_or_else(|| ended("key")),
            Input::Character => self
                .console
                .read_character(&mut self.record)?
                .map(|it| u32::from(it).into())
                .ok_or_else(|| ended("character")),
            Input::HasEnded => self.console.has_ended().map(i64::from),
        }
    }
}

impl Domain for Exact<'_> {
    type Value = i64;
    const IS_EXACT: bool = true;

    #[inline(always)]
    fn number(&mut self, number: i64) -> i64 {
        number
    }

    #[inline(always)]
    fn known(&self, value: i64) -> Option<i64> {
        Some(value)
    }

    #[inline(always)]
    fn binary(&mut self, operator: Operator, left: i64, right: i64) -> i64 {
        operator.apply(left, right)
    }

    #[inline(always)]
    fn within(&mut self, value: i64, least: i64, most: i64) -> i64 {
        (least..=most).contains(&value).into()
    }

    #[inline(always)]
    fn wrap(&mut self, value: i64, least: i64, most: i64) -> i64 {
        wrap(value, least, most)
    }

    fn select(&mut self, condition: i64, first: i64, second: i64) -> i64 {
        if condition != 0 { first } else { second }
    }

    #[inline(always)]
    fn decide(&mut self, condition: i64) -> Result<bool, Stop> {
        Ok(condition != 0)
    }

    #[inline]
    fn register(&mut self, register: usize) -> i64 {
        self.get(register)
    }

    #[inline]
    fn set_register(&mut self, register: usize, value: i64) {
        self.set(register, value, false);
    }

    #[inline]
    fn cell(&mut self, memory: &Memory, address: i64) -> Result<i64, Stop> {
        Ok(self.get(memory.base + address as usize))
    }

    #[inline]
    fn set_cell(&mut self, memory: &Memory, address: i64, value: i64) -> Result<(), Stop> {
        self.set(memory.base + address as usize, value, memory.counts.written);
        Ok(())
    }

    fn read(&mut self, input: Input) -> Result<i64, Stop> {
        self.record.prompt_length = self.record.output.len();
        if self.record.inputs_taken == self.unfinished.inputs.len() {
            match self.read_console(input) {
                Ok(value) => self.unfinished.inputs.push(value),
                Err(exit) => {
                    self.record.exit = Some(exit);
                    return Err(Stop::Domain);
                }
            }
        }
        self.record.inputs_taken += 1;
        Ok(self.unfinished.inputs[self.record.inputs_taken - 1])
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.record.output.extend_from_slice(bytes);
        Ok(())
    }

    fn note_flow(&mut self, flow: Flow) {
        self.record.flow = Some(flow);
    }
}
