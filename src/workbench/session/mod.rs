//! One page's conversation. Motions go a slice at a time, so that a request never waits for long.

use std::collections::VecDeque;
use std::time::Duration;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::draft::Draft;
use super::exercise::{ChosenTest, Grading, Tests};
use super::machine_info::MachineInfo;
use super::reply::{Origin, Problem, Reply, Status, explain, explain_with_line, json};
use super::request::{Action, Request};
use super::run::{Run, start_machine};
use super::{Bounds, growth, picture};
use crate::text::Error;
use crate::tools::{Motion, Pause};

const SLICE_STEPS: u64 = 50_000;
/// The time between the states that are sent of a run in motion.
const FRAME: Duration = Duration::from_millis(50);
/// Drawing takes processor time from the run, and nobody can follow this one anyway.
const FULL_SPEED_FRAME: Duration = Duration::from_millis(125);
/// A fast run shows its screen this often, and the rest of its state more seldom, to leave the time to the game.
const SCREEN_FRAME: Duration = Duration::from_millis(25);
const BESIDE_SCREEN_FRAME: Duration = Duration::from_millis(500);
/// How often a slowed run looks at the clock.
const TICK: Duration = Duration::from_millis(5);
/// Up to this many steps a second, the eye can follow what each one does.
const WATCHABLE_SPEED: u32 = 100;
const MAX_QUEUED: usize = 64;

/// Gives the time since any fixed moment.
pub type Clock<'a> = &'a dyn Fn() -> Duration;

/// A host hands it each [`Request`], lets it [work](Session::work) for as long as it asks to, and passes its
/// [replies](Session::take_replies) on.
pub struct Session {
    bounds: Bounds,
    seeds: SplitMix64,
    replies: Vec<String>,
    run: Option<Run>,
    run_number: u64,
    /// The tests that are being judged, with the number of their round.
    grading: Option<(u64, Grading)>,
    steps_per_second: Option<u32>,
    pending: Option<PendingMotion>,
    /// Presses of Step and Back that came faster than they could be carried out.
    queued: VecDeque<Motion>,
    /// When the host last called.
    now: Duration,
    /// When a run in motion is next shown.
    next_frame: Duration,
    /// Until then, a frame is only the screen.
    next_state: Duration,
    /// The page has yet to draw the last frame. It gets no other before that, so a slow page never falls behind.
    is_drawing: bool,
    /// The state after a pause is left to the next work, so that the host can pass the pause on first.
    owes_state: bool,
}

/// A motion that is under way, or that waits for input.
struct PendingMotion {
    motion: Motion,
    worked: Duration,
    /// When a slowed run may take its next step.
    due: Duration,
}

impl Session {
    /// The seeds of runs that set none come from `entropy`.
    pub fn new(bounds: Bounds, entropy: u64) -> Self {
        Self {
            bounds,
            seeds: SplitMix64::seed_from_u64(entropy),
            replies: Vec::new(),
            run: None,
            run_number: 0,
            grading: None,
            steps_per_second: None,
            pending: None,
            queued: VecDeque::new(),
            now: Duration::ZERO,
            next_frame: Duration::ZERO,
            next_state: Duration::ZERO,
            is_drawing: false,
            owes_state: false,
        }
    }

    /// The messages for the page, each of them JSON.
    pub fn take_replies(&mut self) -> Vec<String> {
        std::mem::take(&mut self.replies)
    }

    /// How long to wait before more [work](Session::work). With `None`, there is none until the next request.
    pub fn rest(&self) -> Option<Duration> {
        if self.grading.is_some() || self.owes_state {
            return Some(Duration::ZERO);
        }
        let pending = self.pending.as_ref().filter(|_| self.is_running())?;
        Some(if self.speed().is_some() && pending.due > self.now { TICK } else { Duration::ZERO })
    }

    /// Whether a run goes as fast as the host lets it.
    pub fn is_at_full_speed(&self) -> bool {
        self.is_running() && self.speed().is_none()
    }

    /// Does what a request asks, or sets out to.
    pub fn answer(&mut self, Request(action): Request, clock: Clock<'_>) {
        self.now = clock();
        match (action, &mut self.run) {
            (Action::Load { run, edit, program, test }, _) => {
                self.describe(&program, edit);
                self.run_number = run;
                self.load(&program, test.as_ref());
            }
            (Action::Test { round, program, tests, judges }, _) => {
                if let Err(error) = self.begin_tests(round, &program, &tests, judges) {
                    self.send(&Reply::Untested { round, message: explain_with_line(&error) });
                }
            }
            (Action::Check { edit, program }, _) => {
                self.describe(&program, edit);
                let (_, problems) = start_machine(&program, 0, self.bounds);
                self.send(&Reply::Checked { edit, problems });
            }
            (Action::Growth { programs, generate, count }, _) => {
                self.send(&match growth::measure(&programs, generate, count, self.bounds) {
                    Ok(series) => Reply::Growth { series },
                    Err(message) => Reply::Declined { message },
                });
            }
            (Action::Speed { steps_per_second }, _) => {
                self.steps_per_second = steps_per_second.map(|speed| speed.max(1));
                self.pending.iter_mut().for_each(|pending| pending.due = self.now);
            }
            (Action::Drawn, _) => self.is_drawing = false,
            (_, None) => {}
            (Action::Move { motion }, _) => self.set_out(motion.into()),
            (Action::Pause, Some(run)) => {
                let machine = run.debugger.machine();
                let (step, line) = (machine.steps(), machine.state().line());
                let paused = Reply::Paused { run: self.run_number, step, furthest: run.debugger.furthest_step(), line };
                if self.is_running() {
                    self.send(&paused);
                }
                self.stop(None);
                self.owes_state = true;
            }
            (Action::Input { text, is_key }, Some(run)) => {
                run.type_input(text, is_key);
                if let (Status::Input, Some(pending), None) = (run.status, &mut self.pending, &run.remark) {
                    run.status = Status::Running;
                    pending.due = self.now;
                } else {
                    self.show();
                }
            }
            (Action::Key { key }, Some(run)) => {
                if let Err(error) = run.hold_key(&key) {
                    self.stop(Some(explain(&error)));
                }
                self.show_if_still();
            }
            (Action::Breakpoints { lines }, Some(run)) => run.set_breakpoints(lines),
            (Action::Watches { watches }, Some(run)) => {
                run.set_watches(watches);
                self.show_if_still();
            }
            (Action::Set { name, text }, _) => self.set_value(&name, &text),
            (Action::Find { region, text }, Some(run)) => {
                let reply = match run.find(region, &text) {
                    Ok(place) => Reply::Found { place: place.into() },
                    Err(error) => Reply::Declined { message: explain(&error) },
                };
                self.send(&reply);
            }
            (Action::View { region, start, end }, Some(run)) => {
                run.viewpoint.look(region, start..end);
                self.show_if_still();
            }
        }
    }

    /// Judges one test, and carries the motion on by one slice.
    pub fn work(&mut self, clock: Clock<'_>) {
        if self.owes_state {
            self.show();
        }
        self.judge_next_test();
        self.now = clock();
        let now = self.now;
        let speed = self.speed();
        let is_running = self.is_running();
        let (Some(run), Some(pending), true) = (&mut self.run, &mut self.pending, is_running) else { return };
        let steps = match speed {
            Some(_) if now < pending.due => return,
            Some(speed) => {
                let owed = 1 + ((now - pending.due).as_secs_f64() * f64::from(speed)) as u64;
                let steps = owed.min(SLICE_STEPS);
                // Time that was lost is made up for only within a frame, so that a game never lurches.
                let due = pending.due + Duration::from_secs(steps) / speed;
                let earliest = if steps == owed { now + Duration::from_nanos(1) } else { now.saturating_sub(FRAME) };
                pending.due = due.max(earliest);
                steps
            }
            None => SLICE_STEPS,
        };
        let pause = run.debugger.advance(steps);
        pending.worked += clock().saturating_sub(now);
        match pause {
            Some(Pause::NeedsInput) => run.note(Pause::NeedsInput),
            Some(Pause::Arrived) if let Motion::LastWrite(place) = pending.motion => {
                run.begin_write(place);
                pending.motion = Motion::Goto(run.debugger.machine().steps() + 1);
                return;
            }
            Some(pause) if let Some(step) = run.take_back_mistyped_line(&pause) => {
                self.queued.push_front(pending.motion);
                pending.motion = Motion::Goto(step);
                return self.send(&Reply::Mistyped { run: self.run_number });
            }
            Some(pause) => {
                run.note(pause);
                self.pending = None;
                if let Some(motion) = self.queued.pop_front() {
                    return self.begin(motion);
                }
            }
            None if pending.worked > self.bounds.motion_time => {
                let seconds = self.bounds.motion_time.as_secs();
                self.stop(Some(format!("This server pauses a run after {seconds} seconds. Run goes on from here.")));
            }
            None if now < self.next_frame || self.is_drawing => return,
            None if now < self.next_state => return self.show_screen(),
            None => {}
        }
        self.show();
    }

    fn load(&mut self, draft: &Draft, test: Option<&ChosenTest>) {
        self.stop(None);
        self.run = None;
        let bounds = self.bounds;
        // A seed of 32 bits is short to type.
        let (machine, mut problems) = start_machine(draft, self.seeds.next_u64() >> 32, bounds);
        let mut failure = None;
        match test.filter(|_| machine.is_some()).map(|test| test.start(draft, bounds)) {
            Some(Ok(mut start)) => {
                failure = start.failure.take();
                self.run = Some(Run::of_test(start, bounds));
            }
            Some(Err(error)) => problems = Problem::all(&error, Origin::Source),
            None => self.run = machine.map(|machine| Run::of_draft(machine, draft, bounds)),
        }
        self.send(&Reply::Loaded { run: self.run_number, problems });
        let Some((step, remark)) = failure else { return self.show() };
        self.begin(Motion::Goto(step));
        if let (Some(run), Some(remark)) = (&mut self.run, remark) {
            run.remark_on_arrival(remark);
        }
    }

    fn begin_tests(&mut self, round: u64, draft: &Draft, tests: &Tests, judges: bool) -> Result<(), Error> {
        self.grading = None;
        self.send(&Reply::Tests { round, tests: tests.list(draft, self.bounds)? });
        if judges {
            self.grading = Some((round, Grading::new(draft, tests, self.bounds)?));
        }
        Ok(())
    }

    fn judge_next_test(&mut self) {
        let Some((round, mut grading)) = self.grading.take() else { return };
        if let Some((index, test)) = grading.judge_next() {
            self.send(&Reply::Judged { round, index, test: Box::new(test) });
            self.grading = Some((round, grading));
        }
    }

    fn describe(&mut self, draft: &Draft, edit: u64) {
        if let Some(kind) = draft.description.as_ref().and_then(|_| draft.kind().ok()) {
            self.send(&Reply::Described { edit, machine: Box::new(MachineInfo::new(kind)) });
        }
    }

    fn set_value(&mut self, name: &str, text: &str) {
        self.stop(None);
        if let Some(Err(error)) = self.run.as_mut().map(|run| run.set_value(name, text)) {
            self.send(&Reply::Declined { message: explain(&error) });
        }
        self.show();
    }

    fn set_out(&mut self, motion: Motion) {
        // Going back passes through earlier steps, from which no other relative motion may start.
        let is_rewinding =
            self.pending.as_ref().is_some_and(|it| matches!(it.motion, Motion::Back(_) | Motion::Goto(_)));
        if is_rewinding && self.is_running() && !matches!(motion, Motion::Goto(_)) {
            self.queued.extend((self.queued.len() < MAX_QUEUED).then_some(motion));
        } else {
            self.queued.clear();
            self.begin(motion);
        }
    }

    fn begin(&mut self, motion: Motion) {
        if !self.run.as_mut().is_some_and(|run| run.begin(motion)) {
            return self.show();
        }
        self.pending = Some(PendingMotion { motion, worked: Duration::ZERO, due: self.now });
        // A motion that is over within a frame shows only its end. A slowed one shows at once.
        self.next_frame = if self.speed().is_some() { self.now } else { self.now + FRAME };
        self.next_state = self.now;
    }

    fn stop(&mut self, remark: Option<String>) {
        self.queued.clear();
        if let (Some(_), Some(run)) = (self.pending.take(), &mut self.run) {
            run.set_status(Status::Paused, remark);
        }
    }

    fn show(&mut self) {
        self.owes_state = false;
        let with_last_step = !self.is_running() || self.speed().is_some_and(|speed| speed <= WATCHABLE_SPEED);
        if let Some(run) = &mut self.run {
            let state = Box::new(run.state(with_last_step));
            let frame = match (&state.screen, self.steps_per_second) {
                (Some(_), _) => SCREEN_FRAME,
                (None, Some(_)) => FRAME,
                (None, None) => FULL_SPEED_FRAME,
            };
            self.next_frame = self.now + frame;
            let is_game = state.screen.is_some() && !with_last_step;
            self.next_state = if is_game { self.now + BESIDE_SCREEN_FRAME } else { self.now };
            self.is_drawing = state.status == Status::Running;
            self.send(&Reply::State { run: self.run_number, state });
        }
    }

    fn show_screen(&mut self) {
        if let Some(screen) = self.run.as_ref().and_then(|run| picture::screen(run.debugger.machine())) {
            self.next_frame = self.now + SCREEN_FRAME;
            self.is_drawing = true;
            self.send(&Reply::Screen { run: self.run_number, screen });
        }
    }

    /// A run in motion shows itself soon enough.
    fn show_if_still(&mut self) {
        if !self.is_running() {
            self.show();
        }
    }

    fn send(&mut self, reply: &Reply) {
        self.replies.push(json(reply));
    }

    fn is_running(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.status == Status::Running)
    }

    /// The speed control slows only Run.
    fn speed(&self) -> Option<u32> {
        self.steps_per_second.filter(|_| self.pending.as_ref().is_some_and(|it| it.motion == Motion::Continue))
    }
}

#[cfg(test)]
mod tests;
