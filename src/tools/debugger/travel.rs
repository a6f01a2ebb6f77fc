//! Carries out a motion, a slice at a time.

use std::collections::VecDeque;

use super::Debugger;
use super::motion::{Goal, Motion, Pause, Search, SearchTarget};
use super::triggers::{TriggerListener, Triggers, Watched, breakpoint_here};
use crate::machine::{Listener, Stop};

/// A backward search looks at this many steps first, and at 16 times more each time that it finds nothing.
const FIRST_WINDOW: u64 = 1 << 12;

/// The most statements that one motion goes back over, in a language that compiles each to several steps.
const MAX_STATEMENTS_BACK: u64 = 1 << 20;

impl Debugger {
    pub(super) fn goal(&mut self, motion: Motion) -> Goal {
        let now = self.now.step();
        let is_compiled = self.machine().program().listing().is_compiled;
        let forward = |last, statements, within, awaits_return| Goal::Forward {
            last,
            statements,
            within,
            depth: 0,
            awaits_return,
            until: Vec::new(),
        };
        let search = |target, wanted: u64| {
            let wanted = wanted.min(MAX_STATEMENTS_BACK) as usize;
            Goal::Search(Box::new(Search {
                target,
                wanted,
                origin: now,
                start: now,
                end: now,
                replay: None,
                found: VecDeque::new(),
            }))
        };
        match motion {
            Motion::Step(count @ 1..) if is_compiled => forward(u64::MAX, Some(count), i64::MAX, false),
            Motion::Step(count) | Motion::StepInstructions(count) => forward(now.saturating_add(count), None, 0, false),
            Motion::Next => forward(u64::MAX, Some(1), 0, false),
            Motion::Finish => forward(u64::MAX, None, 0, true),
            Motion::Continue => forward(u64::MAX, None, 0, false),
            Motion::Back(count @ 1..) if is_compiled => search(SearchTarget::Statement, count),
            Motion::Back(count) | Motion::BackInstructions(count) => match now.checked_sub(count) {
                Some(step) => self.seek(step, Pause::Arrived),
                None => self.seek(0, Pause::Start),
            },
            Motion::ReverseContinue if self.triggers.is_empty() && !self.machine().can_switch_tools() => {
                self.seek(0, Pause::Start)
            }
            Motion::ReverseContinue => search(SearchTarget::Trigger, 1),
            Motion::Goto(step) => self.seek(step, Pause::Arrived),
            Motion::LastWrite(place) => search(SearchTarget::Write(place), 1),
        }
    }

    fn seek(&mut self, step: u64, pause: Pause) -> Goal {
        // Running into the start is going back past whatever was set there.
        let kept = if pause == Pause::Start { 0 } else { self.input.edits.partition_point(|edit| edit.step <= step) };
        let has_undone = self.undo_edits(kept);
        let checkpoint = self.history.before(step);
        if has_undone
            || step < self.now.step()
            || checkpoint.step() > self.now.step()
            || step == self.now.step() && step == checkpoint.step()
        {
            self.now = self.history.restore(step, &self.input);
        }
        Goal::Seek(step.max(self.now.step()), pause)
    }

    /// Forgets the first value that was set after `kept` edits, and all that followed. Says whether there was one.
    fn undo_edits(&mut self, kept: usize) -> bool {
        let Some(keys) = self.input.edits[kept..].iter().position(|edit| !edit.is_key) else { return false };
        let step = self.input.edits[kept + keys].step;
        self.input.edits.truncate(kept + keys);
        self.history.forget_from(step);
        self.furthest = step;
        true
    }

    /// Works toward a goal for about `budget` steps, and gives the pause if it is reached.
    pub(super) fn advance_toward(&mut self, goal: &mut Goal, budget: u64) -> Option<Pause> {
        match goal {
            Goal::Forward { last, statements, within, depth, awaits_return, until } => {
                let program = self.machine().program().clone();
                let mut trigger_listener = TriggerListener::new(program.listing(), &self.triggers);
                trigger_listener.statements_within = statements.and(Some(*within));
                trigger_listener.awaits_return = *awaits_return;
                trigger_listener.depth = *depth;
                trigger_listener.until = until.clone();
                let pause = self.run_forward(&mut trigger_listener, *last, statements, budget);
                *depth = trigger_listener.depth;
                pause
            }
            Goal::Seek(step, pause) => {
                let limit = self.now.step().saturating_add(budget).min(*step);
                while self.now.step() < limit {
                    let due = self.history.save_if_due(&self.now);
                    let stop = self.now.run(limit.min(due), &self.input, None).0;
                    self.furthest = self.furthest.max(self.now.step());
                    if let Some(pause) = pause_for(stop) {
                        return Some(pause);
                    }
                }
                (self.now.step() == *step).then(|| pause.clone())
            }
            Goal::Search(search) => {
                match self.search(search, budget) {
                    Ok(Some((step, pause))) => *goal = self.seek(step, pause),
                    Ok(None) => {}
                    Err(pause) => return Some(pause),
                }
                None
            }
        }
    }

    fn run_forward(
        &mut self,
        trigger_listener: &mut TriggerListener<'_>,
        last: u64,
        statements: &mut Option<u64>,
        budget: u64,
    ) -> Option<Pause> {
        let limit = self.now.step().saturating_add(budget).min(last);
        let mut due = 0;
        loop {
            let before = self.now.step();
            if before >= due {
                due = self.history.save_if_due(&self.now);
            }
            trigger_listener.has_stepped = false;
            let listener = trigger_listener.is_needed().then_some(trigger_listener as &mut dyn Listener);
            let (stop, output) = self.now.run(limit.min(due), &self.input, listener);
            self.fresh_output.extend(output);
            self.furthest = self.furthest.max(self.now.step());
            if let Some(number) = trigger_listener.touched.take().filter(|_| !stop.is_final()) {
                return Some(Pause::Watch(number));
            }
            if stop == Stop::Breakpoint {
                return Some(Pause::BreakpointInstruction);
            }
            if self.now.step() > before && !stop.is_final() {
                if let Some(number) = breakpoint_here(&self.triggers, self.machine().state()) {
                    return Some(Pause::Breakpoint(number));
                }
                let left = statements.as_mut().filter(|_| trigger_listener.is_at_statement(self.machine().address()));
                let has_stepped_enough = left.is_some_and(|left| std::mem::replace(left, *left - 1) == 1);
                let is_there = trigger_listener.until.contains(&self.machine().address());
                if has_stepped_enough || is_there || trigger_listener.awaits_return && trigger_listener.depth < 0 {
                    return Some(Pause::Arrived);
                }
            }
            let is_full = stop == Stop::OutputFull;
            match pause_for(stop) {
                None if self.now.step() == last => return Some(Pause::Arrived),
                None if self.now.step() < limit && !is_full => {}
                pause => return pause,
            }
        }
    }

    /// Gives the step to go to once it is known. The error is a pause that ends the motion where it is.
    fn search(&mut self, search: &mut Search, budget: u64) -> Result<Option<(u64, Pause)>, Pause> {
        let program = self.machine().program().clone();
        let mut trigger_listener = match search.target {
            SearchTarget::Statement => TriggerListener::new(program.listing(), &Triggers::new()),
            SearchTarget::Trigger => TriggerListener::new(program.listing(), &self.triggers),
            SearchTarget::Write(place) => TriggerListener::for_writes(program.listing(), Watched::Place(place)),
        };
        trigger_listener.statements_within = (search.target == SearchTarget::Statement).then_some(i64::MAX);
        let Some(replay) = &mut search.replay else { return self.open_window(search) };

        let limit = replay.step().saturating_add(budget).min(search.end);
        while replay.step() < limit {
            let step = replay.step();
            let mut note = |step: u64, pause: Pause| {
                if search.found.back().is_none_or(|(last, _)| *last != step) {
                    search.found.push_back((step, pause));
                    search.found.drain(..search.found.len().saturating_sub(search.wanted));
                }
            };
            if step >= search.start && trigger_listener.is_at_statement(replay.machine.address()) {
                note(step, Pause::Arrived);
            }
            if step >= search.start && search.target == SearchTarget::Trigger {
                breakpoint_here(&self.triggers, replay.machine.state())
                    .inspect(|&number| note(step, Pause::Breakpoint(number)));
            }
            trigger_listener.has_stepped = false;
            let stop = match step < search.start {
                true => replay.run(limit.min(search.start), &self.input, None).0,
                false => {
                    replay
                        .run(
                            limit,
                            &self.input,
                            trigger_listener.is_needed().then_some(&mut trigger_listener as &mut dyn Listener),
                        )
                        .0
                }
            };
            match (trigger_listener.touched.take(), search.target) {
                (Some(number), SearchTarget::Trigger) => note(replay.step() - 1, Pause::Watch(number)),
                (Some(_), _) => note(replay.step() - 1, Pause::Arrived),
                (None, SearchTarget::Trigger)
                    if stop == Stop::Breakpoint && step >= search.start && replay.step() < search.origin =>
                {
                    note(replay.step(), Pause::BreakpointInstruction);
                }
                (None, _) if stop == Stop::Interrupted => return Err(Pause::Interrupted),
                (None, _) => {}
            }
        }
        if replay.step() == search.end {
            if search.found.len() == search.wanted {
                return Ok(search.found.pop_front());
            }
            search.wanted -= std::mem::take(&mut search.found).len();
            search.replay = None;
        }
        Ok(None)
    }

    /// Moves a search on to the steps before those that it has seen.
    fn open_window(&self, search: &mut Search) -> Result<Option<(u64, Pause)>, Pause> {
        let last_edit = self.last_edit(search.target);
        if last_edit == Some(search.start) {
            return Ok(Some((search.start, Pause::WrittenBySet)));
        }
        if search.start == self.history.first_step() {
            return if matches!(search.target, SearchTarget::Write(_)) {
                Err(Pause::NeverWritten)
            } else {
                Ok(Some((0, Pause::Start)))
            };
        }
        let checkpoint = self.history.before(search.start - 1);
        let length = (search.origin - search.start).saturating_mul(16).max(FIRST_WINDOW);
        let earliest = checkpoint.step().max(last_edit.unwrap_or(0));
        search.end = search.start;
        search.start = search.end.saturating_sub(length).max(earliest);
        let mut replay = self.history.restore(checkpoint.step(), &self.input);
        replay.tally = None;
        search.replay = Some(replay);
        Ok(None)
    }

    /// The step at which the place that a search is about was last set from outside. No earlier write matters.
    fn last_edit(&self, target: SearchTarget) -> Option<u64> {
        self.input.edits[..self.now.edits_made]
            .iter()
            .rfind(|edit| target == SearchTarget::Write(edit.place))
            .map(|edit| edit.step)
    }
}

fn pause_for(stop: Stop) -> Option<Pause> {
    match stop {
        Stop::NeedsInput => Some(Pause::NeedsInput),
        Stop::Interrupted => Some(Pause::Interrupted),
        stop => stop.is_final().then_some(Pause::Ended(stop)),
    }
}
