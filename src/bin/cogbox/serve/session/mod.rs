//! One page's conversation. Motions go a slice at a time, so that a request never waits for long.

mod pace;

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use cogbox::{Motion, Pause};

use self::pace::Racer;
use super::Bounds;
use super::protocol::{Reply, Request, Status};
use super::run::Run;

const SLICE_STEPS: u64 = 50_000;
/// The time between the states that are sent of a run in motion.
const FRAME: Duration = Duration::from_millis(50);
/// How often a slowed run looks at the clock.
const TICK: Duration = Duration::from_millis(10);
/// Up to this many steps a second, the eye can follow what each one writes.
const WATCHABLE_SPEED: u32 = 100;
const MAX_QUEUED: usize = 64;

pub struct Session<Send> {
    bounds: Bounds,
    send: Send,
    run: Option<Run>,
    run_number: u64,
    steps_per_second: Option<u32>,
    journey: Option<Journey>,
    /// Presses of Step and Back that came faster than they could be carried out.
    queued: VecDeque<Motion>,
    shown: Instant,
}

/// A motion that is under way, or that waits for input.
struct Journey {
    motion: Motion,
    worked: Duration,
    /// When a slowed run may take its next step.
    due: Instant,
}

impl<Send: FnMut(Reply)> Session<Send> {
    pub fn new(bounds: Bounds, send: Send) -> Self {
        let (queued, shown) = (VecDeque::new(), Instant::now());
        Self { bounds, send, run: None, run_number: 0, steps_per_second: None, journey: None, queued, shown }
    }

    /// Answers requests until the page has gone.
    pub fn serve(&mut self, requests: &Receiver<Request>) {
        let (mut racer, mut slice) = (None, Duration::ZERO);
        loop {
            racer = (self.is_running() && self.speed().is_none()).then(|| racer.unwrap_or_else(Racer::join));
            let rest = match (&racer, self.speed()) {
                (Some(racer), _) => racer.rest_after(slice),
                _ if !self.is_running() => Duration::MAX,
                (_, Some(speed)) if u64::from(speed) < SLICE_STEPS => TICK,
                _ => TICK / 10,
            };
            match requests.recv_timeout(rest) {
                Ok(request) => self.answer(request),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            let started = Instant::now();
            self.work();
            slice = started.elapsed();
        }
    }

    fn answer(&mut self, request: Request) {
        match (request, &mut self.run) {
            (Request::Load { run, program }, _) => {
                self.stop(None);
                self.run = None;
                let (started, problems) = Run::start(&program, self.bounds);
                (self.run, self.run_number) = (started, run);
                (self.send)(Reply::Loaded { run, problems });
                self.show();
            }
            (Request::Speed { steps_per_second }, _) => {
                self.steps_per_second = steps_per_second.map(|speed| speed.max(1));
                self.journey.iter_mut().for_each(|journey| journey.due = Instant::now());
            }
            (_, None) => {}
            (Request::Move { motion }, _) => self.set_out(motion.into()),
            (Request::Pause, _) => {
                self.stop(None);
                self.show();
            }
            (Request::Input { text }, Some(run)) => {
                run.type_line(text);
                if let (Status::Input, Some(journey), None) = (run.status, &mut self.journey, &run.remark) {
                    (run.status, journey.due) = (Status::Running, Instant::now());
                } else {
                    self.show();
                }
            }
            (Request::Breakpoints { lines }, Some(run)) => run.set_breakpoints(&lines),
            (Request::View { region, start, end }, Some(run)) => {
                run.viewpoint.look(region, start..end);
                if !self.is_running() {
                    self.show();
                }
            }
            (Request::Growth { generate, count }, Some(run)) => {
                let growth = run.measure_growth(generate, count, self.bounds);
                (self.send)(Reply::Growth { run: self.run_number, growth });
            }
        }
    }

    fn set_out(&mut self, motion: Motion) {
        // Going back passes through earlier steps, from which no other relative motion may start.
        let is_rewinding =
            self.journey.as_ref().is_some_and(|it| matches!(it.motion, Motion::Back(_) | Motion::Goto(_)));
        if is_rewinding && self.is_running() && !matches!(motion, Motion::Goto(_)) {
            self.queued.extend((self.queued.len() < MAX_QUEUED).then_some(motion));
        } else {
            self.queued.clear();
            self.begin(motion);
        }
    }

    fn begin(&mut self, motion: Motion) {
        let Some(run) = &mut self.run else { return };
        run.debugger.begin(motion);
        run.set_status(Status::Running, None);
        self.journey = Some(Journey { motion, worked: Duration::ZERO, due: Instant::now() });
        // A motion that is over within a frame shows only its end. A slowed one shows at once.
        self.shown = Instant::now() - if self.speed().is_some() { FRAME } else { Duration::ZERO };
    }

    fn stop(&mut self, remark: Option<String>) {
        self.queued.clear();
        if let (Some(_), Some(run)) = (self.journey.take(), &mut self.run) {
            run.set_status(Status::Paused, remark);
        }
    }

    /// Carries the motion on by one slice.
    fn work(&mut self) {
        let (is_running, speed, now) = (self.is_running(), self.speed(), Instant::now());
        let (Some(run), Some(journey), true) = (&mut self.run, &mut self.journey, is_running) else { return };
        let steps = match speed {
            Some(_) if now < journey.due => return,
            Some(speed) => {
                let steps = (1 + ((now - journey.due).as_secs_f64() * f64::from(speed)) as u64).min(SLICE_STEPS);
                journey.due = (journey.due + Duration::from_secs(steps) / speed).max(now - FRAME);
                steps
            }
            None => SLICE_STEPS,
        };
        let pause = run.debugger.advance(steps);
        journey.worked += now.elapsed();
        match pause {
            Some(Pause::NeedsInput) => run.note(Pause::NeedsInput),
            Some(pause) => {
                run.note(pause);
                self.journey = None;
                if let Some(motion) = self.queued.pop_front() {
                    return self.begin(motion);
                }
            }
            None if journey.worked > self.bounds.motion_time => {
                let seconds = self.bounds.motion_time.as_secs();
                self.stop(Some(format!("This server pauses a run after {seconds} seconds. Run goes on from here.")));
            }
            None if self.shown.elapsed() < FRAME => return,
            None => {}
        }
        self.show();
    }

    fn show(&mut self) {
        let with_writes = !self.is_running() || self.speed().is_some_and(|speed| speed <= WATCHABLE_SPEED);
        if let Some(run) = &mut self.run {
            (self.send)(Reply::State { run: self.run_number, state: Box::new(run.state(with_writes)) });
            self.shown = Instant::now();
        }
    }

    fn is_running(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.status == Status::Running)
    }

    /// The speed control slows only Run.
    fn speed(&self) -> Option<u32> {
        self.steps_per_second.filter(|_| self.journey.as_ref().is_some_and(|it| it.motion == Motion::Continue))
    }
}

#[cfg(test)]
mod tests;
