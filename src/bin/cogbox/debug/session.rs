//! Carries out the debugger's commands. It does no I/O of its own.

use cogbox::support::{counted, printable, quoted};
use cogbox::{Debugger, Error, ErrorKind, Machine, Motion, Pause, Stop};

use super::command::{self, Command, Form};
use super::show;

/// The most steps between two looks at the program's output.
const SLICE: u64 = 1 << 22;

/// The world outside a session.
pub trait Host {
    /// Shows the debugger's own text, which ends with a line end.
    fn say(&mut self, text: &str);
    fn program_output(&mut self, bytes: &[u8]);
    /// More input for the program, where an empty piece is its end. `None` gives up the wait.
    fn program_input(&mut self) -> Result<Option<Vec<u8>>, Error>;
    /// A motion is still under way, at this step.
    fn progress(&mut self, step: u64);
    /// A fresh machine, for the program as its file is now.
    fn reload(&mut self) -> Result<Machine, Error>;
}

pub struct Session {
    pub debugger: Debugger,
    /// The program's input is asked for, and so can be asked for again.
    input_is_typed: bool,
    pub is_over: bool,
    /// What is printed after every move.
    displays: Vec<(String, Option<Form>)>,
}

impl Session {
    pub fn new(machine: Machine, input_is_typed: bool) -> Self {
        Self { debugger: Debugger::new(machine), input_is_typed, is_over: false, displays: Vec::new() }
    }

    pub fn greet(&self, host: &mut dyn Host) {
        let machine = self.debugger.machine();
        host.say(&format!("{}\n{}", show::position(machine), show::source(machine, None, 2)));
    }

    pub fn execute(&mut self, line: &str, host: &mut dyn Host) -> Result<(), Error> {
        let machine = self.debugger.machine();
        let state = machine.state();
        let reply = match command::parse(line)? {
            Command::Move(Motion::Finish) if state.call_stack().nth(1).is_none() => {
                return Err(command::error("no call is in progress".to_owned())
                    .help("`continue` runs to the end")
                    .into());
            }
            Command::Move(motion) => self.travel(motion, host)?,
            Command::Until(location) => {
                let before = self.debugger.snapshot();
                self.debugger.begin_until(location)?;
                let pause = self.carry_on(host)?;
                self.arrival(before, &pause) + &self.displayed()
            }
            Command::Restart => self.restart(host)?,
            Command::Reset => {
                if self.input_is_typed {
                    self.debugger.forget_input();
                }
                self.restart(host)?
            }
            Command::Reload => self.reload(host)?,
            Command::Set { name, value } => self.set(name, value)?,
            Command::Why(name) => self.explain(name, host)? + &self.displayed(),
            Command::Break { location, condition } => {
                let number = self.debugger.add_breakpoint(location, condition)?;
                format!("breakpoint {}\n", self.describe(number))
            }
            Command::Watch(name) => {
                let number = self.debugger.add_watch(name)?;
                format!("watch {}\n", self.describe(number))
            }
            Command::ListTriggers => {
                match self.debugger.triggers().map(|(number, _)| self.describe(number) + "\n").collect::<String>() {
                    list if list.is_empty() => "there are no breakpoints or watches\n".to_owned(),
                    list => list,
                }
            }
            Command::Delete(number) => {
                let chosen: Vec<usize> =
                    self.debugger.triggers().map(|(it, _)| it).filter(|&it| number.is_none_or(|n| n == it)).collect();
                if let (Some(number), []) = (number, &chosen[..]) {
                    return Err(command::error(format!("there is no breakpoint or watch {number}"))
                        .help("`break` lists them")
                        .into());
                }
                let delete = |number| {
                    let line = format!("deleted {}\n", self.describe(number));
                    self.debugger.remove(number);
                    line
                };
                chosen.into_iter().map(delete).collect()
            }
            Command::Print(name, form) => show::reading(machine, name, form)?,
            Command::Display(name, form) => {
                state.check_name(name)?;
                self.displays.retain(|(displayed, _)| displayed != name);
                self.displays.push((name.to_owned(), form));
                self.displayed()
            }
            Command::ShowDisplays if self.displays.is_empty() => "nothing is displayed\n".to_owned(),
            Command::ShowDisplays => self.displayed(),
            Command::Undisplay(name) => self.undisplay(name)?,
            Command::List(line) => show::source(machine, line, 7),
            Command::Where => format!("{}\n{}", show::position(machine), show::call_stack(machine)),
            Command::State => {
                format!("{}, peak memory {}\n{state}", show::position(machine), counted(machine.peak_memory(), "cell"))
            }
            Command::Output => {
                let (tail, before) = self.debugger.output();
                let omitted =
                    if before > 0 { format!("({} before this)\n", counted(before, "byte")) } else { String::new() };
                omitted
                    + &String::from_utf8_lossy(tail)
                        .lines()
                        .map(|line| format!("{}\n", printable(line)))
                        .collect::<String>()
            }
            Command::Help(name) => show::help(name),
            Command::Quit => {
                self.is_over = true;
                String::new()
            }
        };
        host.say(&reply);
        Ok(())
    }

    fn describe(&self, number: usize) -> String {
        let description =
            self.debugger.triggers().find(|&(it, _)| it == number).map_or("", |(_, description)| description);
        format!("{number} {}", printable(description))
    }

    fn displayed(&self) -> String {
        let reading = |(name, form): &(String, Option<Form>)| {
            show::reading(self.debugger.machine(), name, *form)
                .unwrap_or_else(|_| format!("{} = none\n", printable(name)))
        };
        self.displays.iter().map(reading).collect()
    }

    fn undisplay(&mut self, name: Option<&str>) -> Result<String, Error> {
        let count = self.displays.len();
        self.displays.retain(|(displayed, _)| name.is_some_and(|name| name != displayed));
        match name.filter(|_| self.displays.len() == count) {
            Some(name) => Err(command::error(format!("{} is not displayed", quoted(name))).into()),
            None => Ok(String::new()),
        }
    }

    /// The value is a number, or else the name of something that holds one.
    fn set(&mut self, name: &str, value: &str) -> Result<String, Error> {
        let machine = self.debugger.machine();
        let number = machine.program().kind().parse_value(value);
        let value = number.or_else(|error| machine.state().get(value).map_err(|_| error))?;
        self.debugger.set(name, value)?;
        show::reading(self.debugger.machine(), name, None)
    }

    fn reload(&mut self, host: &mut dyn Host) -> Result<String, Error> {
        let lost = self.debugger.reload(host.reload()?);
        let loss = |(number, error): &(usize, Error)| format!("deleted {number}: {}\n", error.first().message());
        let losses: String = lost.iter().map(loss).collect();
        Ok(format!("{losses}reloaded: {}{}", self.arrival(None, &Pause::Arrived), self.displayed()))
    }

    fn restart(&mut self, host: &mut dyn Host) -> Result<String, Error> {
        let before = self.debugger.snapshot();
        // Unlike going to step 0, this goes past whatever was set there.
        self.debugger.begin(Motion::BackInstructions(u64::MAX));
        self.carry_on(host)?;
        Ok(self.arrival(before, &Pause::Arrived) + &self.displayed())
    }

    /// Carries out the motion that has been begun.
    fn carry_on(&mut self, host: &mut dyn Host) -> Result<Pause, Error> {
        loop {
            let pause = self.debugger.advance(SLICE);
            host.program_output(self.debugger.fresh_output());
            match pause {
                None => host.progress(self.debugger.machine().steps()),
                Some(Pause::NeedsInput) => match host.program_input()? {
                    Some(bytes) if bytes.is_empty() => self.debugger.close_input(),
                    Some(bytes) => self.debugger.feed_input(bytes)?,
                    None => return Ok(Pause::Interrupted),
                },
                Some(pause) => return Ok(pause),
            }
        }
    }

    fn travel(&mut self, motion: Motion, host: &mut dyn Host) -> Result<String, Error> {
        let before = self.debugger.snapshot();
        self.debugger.begin(motion);
        let pause = self.carry_on(host)?;
        let by_instruction = matches!(motion, Motion::StepInstructions(_) | Motion::BackInstructions(_));
        let shows_instruction = by_instruction && !matches!(pause, Pause::Ended(_));
        let instruction = show::instruction(self.debugger.machine()).filter(|_| shows_instruction).unwrap_or_default();
        Ok(self.arrival(before, &pause) + &instruction + &self.displayed())
    }

    /// What has changed since `before`, why the run has paused, and where.
    fn arrival(&self, before: Option<Machine>, pause: &Pause) -> String {
        let machine = self.debugger.machine();
        let changes = before.map(|before| show::changes(&before, machine)).unwrap_or_default();
        let reason = match pause {
            Pause::Ended(Stop::Fault(error) | Stop::Limit(error)) => {
                let is_typo =
                    self.input_is_typed && matches!(error.kind(), ErrorKind::BadInput | ErrorKind::EndOfInput);
                let or = if is_typo { ", and `reset` starts again with new input" } else { "" };
                return format!("{changes}{}\n`back` and `why X` go back from here{or}\n", error.render(true));
            }
            Pause::Ended(_) => return format!("{changes}halted after {}\n", counted(machine.steps(), "step")),
            Pause::Breakpoint(number) => format!("breakpoint {number}: "),
            Pause::Watch(number) => format!("watch {}: ", self.describe(*number)),
            Pause::BreakpointInstruction => "`breakpoint`: ".to_owned(),
            Pause::Start => "at the start: ".to_owned(),
            Pause::Interrupted => "paused: ".to_owned(),
            _ => String::new(),
        };
        format!("{changes}{reason}{}\n{}", show::position(machine), show::source(machine, None, 2))
    }

    fn explain(&mut self, name: &str, host: &mut dyn Host) -> Result<String, Error> {
        let state = self.debugger.machine().state();
        let place = state.find(name)?;
        let value = state.get(name)?;
        let name = printable(name);
        if state.follows_the_instruction(place) {
            return Err(command::error(format!("{name} changes at every step"))
                .help("`back` goes to the step before")
                .into());
        }
        self.debugger.begin(Motion::LastWrite(place));
        let pause = self.carry_on(host)?;
        let machine = self.debugger.machine();
        Ok(match pause {
            Pause::NeverWritten => format!("nothing has written {name}: it has been {value} from the start\n"),
            Pause::WrittenBySet => {
                format!("{}`set` changed {name} to {value} here\n", self.arrival(None, &Pause::Arrived))
            }
            Pause::Interrupted => format!("paused: {}\n", show::position(machine)),
            _ => {
                let old = machine.state().value(place).map(|old| format!(" from {old}")).unwrap_or_default();
                format!(
                    "{}\n{}this is about to change {name}{old} to {value}\n",
                    show::position(machine),
                    show::source(machine, None, 2)
                )
            }
        })
    }
}
