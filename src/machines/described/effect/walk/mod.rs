//! Walks statements and expressions.

mod cells;
mod console;

use super::domain::{Domain, Stop};
use super::faults;
use crate::machines::described::model::{
    Description, Expression, Operator, Overflow, Routine, Setting, Statement, Target, Word,
};
use crate::text::Diagnostic;

/// The most statements and expressions that one step may work through.
pub const MAX_WORK: u32 = 1 << 23;
/// A domain that is not exact has no use for a long step.
const MAX_INEXACT_WORK: u32 = 4000;

/// What is the same for every step of a run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Settings {
    pub is_ascii: bool,
    pub is_compat: bool,
    /// A return to this address ends a run that is the call of one subroutine.
    pub final_return: Option<i64>,
}

pub struct Walker<'d, D: Domain> {
    pub domain: D,
    pub(super) description: &'d Description,
    pub(super) settings: Settings,
    pub(super) here: i64,
    pub(super) word: D::Value,
    /// The locals of all the routines in progress. Those of the innermost start at `frame`.
    locals: Vec<D::Value>,
    frame: usize,
    /// A device's effect sees plain cells, so that it cannot come to call itself.
    is_in_device: bool,
    /// The work of the present step.
    pub work: u32,
    pub fault: Option<Diagnostic>,
}

type Outcome<D> = Result<<D as Domain>::Value, Stop>;
/// What a `return` gave, if one was reached.
type Returned<D> = Result<Option<<D as Domain>::Value>, Stop>;

impl<'d, D: Domain> Walker<'d, D> {
    pub fn new(description: &'d Description, settings: Settings, mut domain: D) -> Self {
        let word = domain.number(0);
        Self {
            domain,
            description,
            settings,
            here: 0,
            word,
            locals: Vec::new(),
            frame: 0,
            is_in_device: false,
            work: 0,
            fault: None,
        }
    }

    /// Prepares for the instruction at `here`, whose first cell is `word`.
    #[inline]
    pub fn begin(&mut self, here: i64, word: D::Value) {
        self.here = here;
        self.word = word;
        self.work = 0;
        self.locals.clear();
        self.is_in_device = false;
    }

    /// Runs a routine, and gives what it returns, or 0.
    #[inline]
    pub fn run(&mut self, routine: &Routine, arguments: &[D::Value]) -> Outcome<D> {
        let frame = self.locals.len();
        self.locals.extend_from_slice(arguments);
        self.enter(routine, frame)
    }

    fn enter(&mut self, routine: &Routine, frame: usize) -> Outcome<D> {
        let zero = self.domain.number(0);
        self.locals.resize(frame + routine.locals, zero);
        let outer = std::mem::replace(&mut self.frame, frame);
        let returned = self.statements(&routine.body)?;
        self.frame = outer;
        self.locals.truncate(frame);
        Ok(returned.unwrap_or(zero))
    }

    fn statements(&mut self, statements: &[Statement]) -> Returned<D> {
        self.spend(statements.len())?;
        for statement in statements {
            match statement {
                Statement::Assign(target, value) => self.assign(target, value)?,
                Statement::If(condition, then, otherwise) => {
                    let chosen = if self.holds(condition)? { then } else { otherwise };
                    if let Some(value) = self.statements(chosen)? {
                        return Ok(Some(value));
                    }
                }
                Statement::While(condition, body) => {
                    while self.holds(condition)? {
                        if let Some(value) = self.statements(body)? {
                            return Ok(Some(value));
                        }
                    }
                }
                Statement::Evaluate(value) => drop(self.value(value)?),
                Statement::Return(value) => return self.value(value).map(Some),
                Statement::Halt => return Err(Stop::Halt),
                Statement::Fault { kind, message, help } => {
                    self.stop_unless_exact()?;
                    let message = self.text(message)?;
                    let help = help.as_ref().map(|help| self.text(help)).transpose()?;
                    return Err(self.fail(|_| Diagnostic::error(*kind, message).help_if(help)));
                }
                Statement::Write(output, value) => self.write(*output, value)?,
                Statement::WriteText(message) => {
                    let text = self.text(message)?;
                    self.domain.write(text.as_bytes())?;
                }
            }
        }
        Ok(None)
    }

    fn holds(&mut self, condition: &Expression) -> Result<bool, Stop> {
        let value = self.value(condition)?;
        self.domain.decide(value)
    }

    /// The leaves are settled here, which spares them a call.
    #[inline(always)]
    fn value(&mut self, expression: &Expression) -> Outcome<D> {
        match expression {
            Expression::Number(number) => Ok(self.domain.number(*number)),
            Expression::Local(local) => Ok(self.locals[self.frame + local]),
            _ => self.compound(expression),
        }
    }

    fn compound(&mut self, expression: &Expression) -> Outcome<D> {
        self.work += 1;
        let layout = &self.description.layout;
        match expression {
            Expression::Number(number) => Ok(self.domain.number(*number)),
            Expression::Local(local) => Ok(self.locals[self.frame + local]),
            Expression::Here => Ok(self.domain.number(self.here)),
            Expression::Word => Ok(self.word),
            Expression::Setting(Setting::Ascii) => Ok(self.domain.number(self.settings.is_ascii.into())),
            Expression::Setting(Setting::Compat) => Ok(self.domain.number(self.settings.is_compat.into())),
            Expression::Register(register) => Ok(self.domain.register(*register)),
            Expression::Member(file, index) => {
                let register = self.member(*file, index)?;
                Ok(self.domain.register(register))
            }
            Expression::Cell(memory, address) => {
                let address = self.value(address)?;
                self.load(&layout.memories[*memory], address)
            }
            Expression::Peek(memory, address) => {
                let address = self.value(address)?;
                self.peek(&layout.memories[*memory], address)
            }
            Expression::Binary(operator, sides) => {
                let left = self.value(&sides[0])?;
                let right = self.value(&sides[1])?;
                if operator.divides() && !self.domain.decide(right)? {
                    return Err(self.fail(|walker| faults::division_by_zero(walker.shown(left))));
                }
                Ok(self.domain.binary(*operator, left, right))
            }
            Expression::Power(sides) => self.power(sides),
            Expression::Choose { parts, are_both_plain } => self.choose(parts, *are_both_plain),
            Expression::Fits(value) => {
                let value = self.value(value)?;
                Ok(self.domain.within(value, layout.word.least, layout.word.most))
            }
            Expression::AsWord(value) => self.fitted(value, layout.word, None),
            Expression::Call(helper, arguments) => {
                let frame = self.locals.len();
                for argument in arguments {
                    let value = self.value(argument)?;
                    self.locals.push(value);
                }
                self.enter(&self.description.helpers[*helper], frame)
            }
            Expression::ReadNumber(bounds) => self.read_number(bounds.as_deref()),
            Expression::Read(input) => self.domain.read(*input),
        }
    }

    fn choose(&mut self, [condition, first, second]: &[Expression; 3], are_both_plain: bool) -> Outcome<D> {
        let condition = self.value(condition)?;
        if are_both_plain && self.domain.known(condition).is_none() {
            let first = self.value(first)?;
            let second = self.value(second)?;
            return Ok(self.domain.select(condition, first, second));
        }
        let chosen = if self.domain.decide(condition)? { first } else { second };
        self.value(chosen)
    }

    #[inline(never)]
    fn power(&mut self, sides: &[Expression; 2]) -> Outcome<D> {
        let base = self.value(&sides[0])?;
        let exponent = self.value(&sides[1])?;
        let (base, exponent) = self.domain.known(base).zip(self.domain.known(exponent)).ok_or(Stop::Domain)?;
        // Only the parity of a huge exponent can matter.
        let small = u32::try_from(if exponent > 64 { 64 + exponent % 2 } else { exponent });
        match small.ok().and_then(|exponent| base.checked_pow(exponent)) {
            Some(power) => Ok(self.domain.number(power)),
            None => Err(self.fail(|_| faults::bad_power(base, exponent))),
        }
    }

    fn assign(&mut self, target: &Target, value: &Expression) -> Result<(), Stop> {
        let layout = &self.description.layout;
        let register = match target {
            Target::Local(local) => {
                self.locals[self.frame + local] = self.value(value)?;
                return Ok(());
            }
            Target::Cell(memory, address) => {
                let memory = &layout.memories[*memory];
                let address = self.value(address)?;
                let value = self.fitted(value, memory.word, None)?;
                return self.store(memory, address, value);
            }
            Target::Register(register) => *register,
            Target::Member(file, index) => self.member(*file, index)?,
        };
        let value = self.fitted(value, layout.registers[register].word, layout.registers[register].overflow_flag)?;
        self.domain.set_register(register, value);
        Ok(())
    }

    /// The value of an expression, as a place with this word keeps it.
    #[inline]
    fn fitted(&mut self, expression: &Expression, word: Word, flag: Option<usize>) -> Outcome<D> {
        let mut cause = None;
        let value = match expression {
            Expression::Binary(operator, sides) if word.overflow == Overflow::Fault && !operator.divides() => {
                let left = self.value(&sides[0])?;
                let right = self.value(&sides[1])?;
                cause = operator.arithmetic_sign().map(|sign| (left, sign, right));
                self.domain.binary(*operator, left, right)
            }
            _ => self.value(expression)?,
        };
        if let Some(flag) = flag {
            let fits = self.domain.within(value, word.least, word.most);
            let overflows = self.domain.within(fits, 0, 0);
            self.domain.set_register(flag, overflows);
        }
        match word.overflow {
            Overflow::Wrap => Ok(self.domain.wrap(value, word.least, word.most)),
            Overflow::LowDigits => {
                let scale = self.domain.number(word.most + 1);
                Ok(self.domain.binary(Operator::Remainder, value, scale))
            }
            Overflow::Fault if self.domain.is_within(value, word.least, word.most)? => Ok(value),
            Overflow::Fault => Err(self.fail(|walker| {
                let cause = cause.map(|(left, sign, right)| (walker.shown(left), sign, walker.shown(right)));
                faults::overflow(cause, walker.shown(value), word)
                    .help_if(walker.description.layout.overflow_help.as_ref())
            })),
        }
    }

    #[inline]
    fn member(&mut self, file: usize, index: &Expression) -> Result<usize, Stop> {
        let file = &self.description.layout.files[file];
        let index = self.value(index)?;
        match self.domain.known(index).ok_or(Stop::Domain)? {
            index if (0..file.count as i64).contains(&index) => Ok(file.first + index as usize),
            index => Err(self.fail(|_| faults::no_such_register(file, index))),
        }
    }

    #[inline]
    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work as u32 + 1;
        match D::IS_EXACT {
            true if self.work > MAX_WORK => Err(self.fail(|_| faults::too_much_work(MAX_WORK))),
            false if self.work > MAX_INEXACT_WORK => Err(Stop::Domain),
            _ => Ok(()),
        }
    }

    fn shown(&self, value: D::Value) -> i64 {
        self.domain.known(value).unwrap_or(0)
    }

    fn stop_unless_exact(&self) -> Result<(), Stop> {
        if D::IS_EXACT { Ok(()) } else { Err(Stop::Fault) }
    }

    #[cold]
    pub(super) fn fail(&mut self, word: impl FnOnce(&Self) -> Diagnostic) -> Stop {
        if D::IS_EXACT {
            self.fault = Some(word(self));
        }
        Stop::Fault
    }
}
