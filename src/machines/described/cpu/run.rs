//! The processor's loop: blocks where it can, and otherwise one exact step at a time.

use std::sync::Arc;

use super::exact::{Exact, StepRecord, Unfinished};
use crate::machine::{Console, Engine, Exit, Listing, Observer, Setup, disabled_mnemonic};
use crate::machines::described::assembler::Image;
use crate::machines::described::blocks::{Blocks, Spares, Taken, report_step};
use crate::machines::described::effect::{Rules, Settings, Stop, Store, Walker};
use crate::machines::described::model::{Description, Flow};
use crate::text::{Diagnostic, ErrorKind};

/// After this much work in effects the loop returns, so that slow steps cannot keep a caller from its clock.
const WORK_BETWEEN_RETURNS: u64 = 1 << 24;

/// What all runs of a program share.
pub struct Loaded {
    pub image: Image,
    pub listing: Arc<Listing>,
    is_compat: bool,
    spares: Spares,
    #[cfg(feature = "native")]
    pub(super) native: super::super::blocks::native::Shared,
}

pub struct Cpu {
    pub(super) rules: Rules<'static>,
    pub(super) program: Arc<Loaded>,
    pub(super) store: Store,
    pub(super) blocks: Blocks,
    pub(super) unfinished: Unfinished,
    /// The address of the latest step. It need only be right where the next fetch fails.
    pub(super) previous: Option<u32>,
    /// The entry of the function that no call in progress has entered.
    pub(super) outermost: usize,
    pub(super) has_halted: bool,
    has_asked_for_spares: bool,
    #[cfg(feature = "native")]
    pub(super) tier: crate::native::Tier,
}

impl Loaded {
    pub fn new(image: Image, listing: &Arc<Listing>, is_compat: bool) -> Arc<Self> {
        Arc::new(Self {
            image,
            listing: Arc::clone(listing),
            is_compat,
            spares: Spares::default(),
            #[cfg(feature = "native")]
            native: Default::default(),
        })
    }
}

impl Cpu {
    pub fn new(description: &'static Description, program: &Arc<Loaded>, setup: &Setup<'_>) -> Self {
        let image = &program.image;
        let settings = Settings { is_ascii: setup.ascii, is_compat: program.is_compat, final_return: None };
        Self {
            rules: Rules { description, settings, disabled: setup.disabled, end: image.end(description) },
            program: Arc::clone(program),
            store: image.load(description),
            blocks: Blocks::new(setup.engine == Engine::Native),
            unfinished: Unfinished::default(),
            previous: None,
            outermost: image.start as usize,
            has_halted: false,
            has_asked_for_spares: false,
            #[cfg(feature = "native")]
            tier: crate::native::Tier::new(setup.engine),
        }
    }

    pub(super) fn counter(&self) -> i64 {
        self.store.slots[self.rules.description.layout.counter]
    }

    pub(super) fn run<O: Observer>(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut O) -> Exit {
        if !O::ATTENTIVE && !std::mem::replace(&mut self.has_asked_for_spares, true) {
            self.program.spares.lend(&self.rules, &mut self.blocks, &mut self.store);
        }
        let Self { rules, store, blocks, unfinished, previous, has_halted, .. } = self;
        let description = rules.description;
        let layout = &description.layout;
        let exact =
            Exact { layout, store, console, unfinished, record: StepRecord::default(), is_watched: O::ATTENTIVE };
        let mut walker = Walker::new(description, rules.settings, exact);
        let mut work = 0;
        loop {
            let exact = &mut walker.domain;
            if !O::ATTENTIVE && exact.unfinished.is_empty() {
                *previous = blocks.run(rules, exact.store, fuel, observer).or(*previous);
            }
            let address = exact.store.slots[layout.counter];
            if address == rules.end && description.fetch.halts_at_end {
                return Exit::Ended;
            }
            if *fuel == 0 {
                return Exit::OutOfFuel;
            }
            if observer.pauses_before(address as u32 as usize) {
                return Exit::Paused;
            }
            let Some(fetched) = rules.fetch(exact.store, address) else {
                return bad_fetch(rules, address, *previous).into();
            };
            let instruction = fetched.decoded.ok().map(|(instruction, _)| &description.instructions[instruction]);
            if let Some(instruction) = instruction.filter(|instruction| rules.is_disabled(instruction)) {
                return disabled_mnemonic(&instruction.name).into();
            }
            blocks.note_fetch(rules, exact.store, &fetched);
            exact.record.clear();

            let stop = walker.step(&fetched).err();
            work += u64::from(walker.work);
            let exact = &mut walker.domain;
            if let Some(Stop::Fault | Stop::Domain) = stop {
                exact.undo();
                let exit = walker.fault.take().map(Exit::Failed).or(exact.record.exit.take());
                return match write_output(exact, exact.record.prompt_length, observer) {
                    Err(Exit::Exceeded(error)) => Exit::Failed(error),
                    _ => exit.expect("an exact walk says why it stopped"),
                };
            }
            let written = commit(exact, rules, blocks, observer);
            let step = Taken {
                address: address as u32,
                row: instruction.and_then(|it| it.row),
                flow: exact.record.flow.unwrap_or(Flow::Plain),
            };
            report_step(step, exact.store.slots[layout.counter] as u32 as usize, observer);
            *previous = Some(step.address);
            *fuel -= 1;
            match written {
                Err(exit @ Exit::Exceeded(_)) => return exit,
                _ if stop == Some(Stop::Halt) => {
                    *has_halted = true;
                    return Exit::Halted;
                }
                Err(exit) => return exit,
                Ok(()) if work > WORK_BETWEEN_RETURNS => return Exit::Wrote,
                Ok(()) => {}
            }
        }
    }
}

/// A copy starts without blocks, which keeps a checkpoint small.
impl Clone for Cpu {
    fn clone(&self) -> Self {
        Self {
            program: Arc::clone(&self.program),
            store: self.store.without_temporaries(),
            #[cfg(feature = "native")]
            tier: self.tier.clone(),
            blocks: Blocks::new(self.blocks.is_eager()),
            unfinished: self.unfinished.clone(),
            has_asked_for_spares: false,
            ..*self
        }
    }
}

impl Drop for Cpu {
    fn drop(&mut self) {
        let blocks = std::mem::replace(&mut self.blocks, Blocks::new(false));
        self.program.spares.keep(self.rules, blocks, &self.store);
    }
}

/// Makes a completed step's changes final, and writes its output.
#[inline]
fn commit<O: Observer>(
    exact: &mut Exact<'_>,
    rules: &Rules<'_>,
    blocks: &mut Blocks,
    observer: &mut O,
) -> Result<(), Exit> {
    let code = rules.description.code();
    for change in &exact.record.changes {
        if change.marks_used {
            exact.store.used[change.slot] = true;
        }
        if let Some(address) = change.slot.checked_sub(code.base) {
            blocks.note_write(rules, exact.store, address);
        }
    }
    if O::ATTENTIVE {
        exact.report(observer);
    }
    let written = write_output(exact, exact.record.output.len(), observer);
    exact.unfinished.inputs.clear();
    exact.unfinished.bytes_written = 0;
    written
}

/// Writes the step's output up to `length`, without what an earlier try at the step has written.
#[inline]
fn write_output(exact: &mut Exact<'_>, length: usize, observer: &mut impl Observer) -> Result<(), Exit> {
    let start = exact.unfinished.bytes_written;
    if length <= start {
        return Ok(());
    }
    exact.unfinished.bytes_written = length;
    exact.console.write(&exact.record.output[start..length], observer)
}

#[cold]
fn bad_fetch(rules: &Rules<'_>, address: i64, previous: Option<u32>) -> Diagnostic {
    let description = rules.description;
    let spelt = |address: i64| description.address_text(description.layout.code, address);
    let what = match rules.code_slot(address) {
        Some(_) => "which nothing was loaded into or stored in",
        None if description.fetch.ends_with_program => "which is outside the program",
        None => "which is outside the memory",
    };
    let previous = previous.map(i64::from);
    let from = previous.map(|previous| format!(" from {}", spelt(previous))).unwrap_or_default();
    let error =
        Diagnostic::error(ErrorKind::BadFetch, format!("execution went{from} to address {}, {what}", spelt(address)));
    match previous {
        Some(previous) if previous + 1 == address => {
            error.help("the program ran off its end: it must halt before that")
        }
        Some(_) => error.help("look at where that jump gets its address from"),
        None => error.help("the program must start at this address"),
    }
}
