//! Carries out the debugger's commands. It does no I/O of its own.

use cogbox::support::{counted, printable};
use cogbox::{Debugger, Error, ErrorKind, Motion, Pause, Stop};

use super::command::{self, Command};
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
}

pub struct Session {
    pub debugger: Debugger,
    /// The program's input is asked for, and so can be asked for again.
    pub input_is_typed: bool,
    pub is_over: bool,
}

impl Session {
    pub fn greet(&self, host: &mut dyn Host) {
        let machine = self.debugger.machine();
        host.say(&format!("{}\n{}", show::position(machine), show::source(machine, None, 2)));
    }

    pub fn execute(&mut self, line: &str, host: &mut dyn Host) -> Result<(), Error> {
        let (machine, state) = (self.debugger.machine(), self.debugger.machine().state());
        let reply = match command::parse(line)? {
            Command::Move(Motion::Finish) if state.call_stack().nth(1).is_none() => {
                return Err(command::error("no call is in progress".to_owned())
                    .help("`continue` runs to the end")
                    .into());
            }
            Command::Move(motion) => self.travel(motion, host)?,
            Command::Reset => {
                if self.input_is_typed {
                    self.debugger.forget_input();
                }
                self.travel(Motion::Goto(0), host)?
            }
            Command::Why(name) => self.explain(name, host)?,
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
            Command::Print(name, form) => {
                format!(
                    "{} = {}\n",
                    printable(name),
                    show::value(state.get(name)?, form, machine.program().kind().has_floats())
                )
            }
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

    fn carry_out(&mut self, motion: Motion, host: &mut dyn Host) -> Result<Pause, Error> {
        self.debugger.begin(motion);
        loop {
            let pause = self.debugger.advance(SLICE);
            host.program_output(self.debugger.fresh_output());
            match pause {
                None => {}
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
        let pause = self.carry_out(motion, host)?;
        let machine = self.debugger.machine();
        let changes = before.map(|before| show::changes(&before, machine)).unwrap_or_default();
        let reason = match &pause {
            Pause::Ended(Stop::Fault(error) | Stop::Limit(error)) => {
                let is_typo =
                    self.input_is_typed && matches!(error.kind(), ErrorKind::BadInput | ErrorKind::EndOfInput);
                let or = if is_typo { ", and `reset` starts again with new input" } else { "" };
                return Ok(format!("{changes}{}\n`back` and `why X` go back from here{or}\n", error.render(true)));
            }
            Pause::Ended(_) => return Ok(format!("{changes}halted after {}\n", counted(machine.steps(), "step"))),
            Pause::Breakpoint(number) => format!("breakpoint {number}: "),
            Pause::Watch(number) => format!("watch {}: ", self.describe(*number)),
            Pause::BreakpointInstruction => "`breakpoint`: ".to_owned(),
            Pause::Start => "at the start: ".to_owned(),
            Pause::Interrupted => "paused: ".to_owned(),
            _ => String::new(),
        };
        let by_instruction = matches!(motion, Motion::StepInstructions(_) | Motion::BackInstructions(_));
        let instruction = show::instruction(machine).filter(|_| by_instruction).unwrap_or_default();
        Ok(format!("{changes}{reason}{}\n{}{instruction}", show::position(machine), show::source(machine, None, 2)))
    }

    fn explain(&mut self, name: &str, host: &mut dyn Host) -> Result<String, Error> {
        let state = self.debugger.machine().state();
        let (place, value, name) = (state.find(name)?, state.get(name)?, printable(name));
        if state.follows_the_instruction(place) {
            return Err(command::error(format!("{name} changes at every step"))
                .help("`back` goes to the step before")
                .into());
        }
        let pause = self.carry_out(Motion::LastWrite(place), host)?;
        let machine = self.debugger.machine();
        Ok(match pause {
            Pause::NeverWritten => format!("nothing has written {name}: it has been {value} from the start\n"),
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
