//! The processor of turing and Simpletron.

use super::isa::{CELLS, Image, Opcode, WORD_RANGE};
use crate::machine::{
    Console, Core, Event, Exit, Form, Interpreter, Observer, Place, Setup, Step, disabled_instruction, forms, run_steps,
};
use crate::text::{Diagnostic, ErrorKind};

pub(super) const ACCUMULATOR: Place = Place::Register(0);

#[derive(Clone)]
pub(super) struct Cpu {
    pub address: usize,
    pub data: Data,
}

#[derive(Clone)]
pub(super) struct Data {
    pub accumulator: i32,
    pub image: Image,
    /// The cells that have been loaded with something other than 0, or written.
    pub used: [bool; CELLS],
    /// A cell is decoded when it is first executed, and again after a write to it.
    ops: [Op; CELLS],
    /// The cells that some entry of `ops` was decoded from.
    is_code: [bool; CELLS],
    /// What each operation number does in this run.
    operations: [Opcode; 100],
    unknown: Opcode,
    labelled_output: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Op {
    form: Form,
    cell: u8,
}

const UNDECODED: Op = Op { form: Opcode::Undecoded as Form, cell: 0 };

impl Cpu {
    pub fn new(image: &Image, compat: bool, setup: &Setup<'_>) -> Self {
        let unknown = if compat { Opcode::Nothing } else { Opcode::Unknown };
        let mut operations = [unknown; _];
        operations[0] = Opcode::Nothing;
        for &code in Opcode::ALL {
            operations[image.dialect.operation(code) as usize] = match code {
                Opcode::Read if image.from_language => Opcode::Nothing,
                _ if setup.disabled.contains(code as u8) => Opcode::Disabled,
                _ => code,
            };
        }
        let data = Data {
            accumulator: 0,
            image: image.clone(),
            used: image.cells.map(|word| word != 0),
            ops: [UNDECODED; _],
            is_code: [false; _],
            operations,
            unknown,
            labelled_output: setup.labelled_output,
        };
        Self { address: 0, data }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        match run_steps(&mut self.data, (), &mut self.address, fuel, console, observer) {
            Exit::OutOfFuel if self.address == CELLS => Exit::Ended,
            exit => exit,
        }
    }
}

impl Core for Data {
    type Code<'a> = ();
    type Op<'a> = u8;
    const FORMS: usize = Opcode::EVERY.len();
    const COMMON: &[Form] = forms![Opcode: Load Store Add Sub Mul Div Branch BranchNeg BranchZero Nothing];

    #[inline(always)]
    fn fetch<'a>(&self, (): Self::Code<'a>, address: usize) -> Option<(Form, Self::Op<'a>)> {
        self.ops.get(address).map(|op| (op.form, op.cell))
    }

    #[cfg_attr(optimized, inline(always))]
    fn execute(step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        let Step { core: data, op, address, console, observer, .. } = step;
        let (code, cell) = match Opcode::EVERY[usize::from(form)] {
            Opcode::Undecoded => observer.rarely(|_| Ok(data.decode(address)))?,
            code => (code, op.into()),
        };
        let mut next = address + 1;
        match code {
            Opcode::Read => observer.rarely(|observer| {
                let value = console.read_number(WORD_RANGE, observer)?;
                data.store(cell, value as i32, observer)
            })?,
            Opcode::Write => {
                observer.decoded(code as u8);
                return data.write(cell, console, observer).map(|()| next);
            }
            Opcode::Load => {
                let value = data.load(cell, observer);
                data.assign(value, observer);
            }
            Opcode::Store => data.store(cell, data.inspect(observer), observer)?,
            Opcode::Add => data.calculate('+', cell, observer)?,
            Opcode::Sub => data.calculate('-', cell, observer)?,
            Opcode::Mul => data.calculate('*', cell, observer)?,
            Opcode::Div => data.calculate('/', cell, observer)?,
            Opcode::Branch => next = cell,
            Opcode::BranchNeg if data.inspect(observer) < 0 => next = cell,
            Opcode::BranchZero if data.inspect(observer) == 0 => next = cell,
            Opcode::BranchNeg | Opcode::BranchZero | Opcode::Nothing | Opcode::Undecoded => {}
            Opcode::Halt => {
                observer.decoded(code as u8);
                return Err(Exit::Halted);
            }
            Opcode::Unknown | Opcode::Disabled => return Err(refuse(&data.image, address).into()),
        }
        observer.decoded(code as u8);
        Ok(next)
    }

    fn outside(&mut self, (): (), _: usize) -> Result<usize, Exit> {
        Err(Exit::Ended)
    }
}

impl Data {
    /// Writes a cell, and forgets what was decoded from it.
    #[inline(always)]
    pub fn overwrite(&mut self, cell: usize, word: i16) {
        (self.image.cells[cell], self.used[cell]) = (word, true);
        if std::mem::take(&mut self.is_code[cell]) {
            // The cell before may be paired with this one. Its operand stays, for a pair that ends in it.
            self.ops[cell.saturating_sub(1)..=cell].iter_mut().for_each(|op| op.form = UNDECODED.form);
        }
    }

    fn instruction(&self, address: usize) -> Option<(Opcode, u8)> {
        let word = *self.image.cells.get(address)?;
        Some(usize::try_from(word).map_or((self.unknown, 0), |word| (self.operations[word / 100], (word % 100) as u8)))
    }

    /// The instruction in a cell, which is kept for next time, paired with the one after it if that can follow.
    fn decode(&mut self, address: usize) -> (Opcode, usize) {
        let (code, cell) = self.instruction(address).unwrap_or((self.unknown, 0));
        let second = self.instruction(address + 1).filter(|_| code != Opcode::Branch);
        let form = Self::fuse(code as Form, second.map(|(code, _)| code as Form));
        (self.ops[address], self.is_code[address]) = (Op { form, cell }, true);
        if let Some((_, cell)) = second.filter(|_| form != code as Form) {
            (self.ops[address + 1].cell, self.is_code[address + 1]) = (cell, true);
        }
        (code, cell.into())
    }

    #[inline(always)]
    fn load(&self, cell: usize, observer: &mut impl Observer) -> i32 {
        let value = self.image.cells[cell];
        observer.event(Event::Read { place: place(cell), value: value.into() });
        value.into()
    }

    #[inline(always)]
    fn store(&mut self, cell: usize, value: i32, observer: &mut impl Observer) -> Result<(), Exit> {
        let old = self.image.cells[cell];
        if self.is_code[cell] {
            observer.rarely(|_| Ok(()))?;
        }
        self.overwrite(cell, value as i16);
        observer.event(Event::Write { place: place(cell), old: old.into(), new: value.into() });
        Ok(())
    }

    #[inline(always)]
    fn inspect(&self, observer: &mut impl Observer) -> i32 {
        observer.event(Event::Read { place: ACCUMULATOR, value: self.accumulator.into() });
        self.accumulator
    }

    #[inline(always)]
    fn assign(&mut self, value: i32, observer: &mut impl Observer) {
        observer.event(Event::Write { place: ACCUMULATOR, old: self.accumulator.into(), new: value.into() });
        self.accumulator = value;
    }

    #[inline(always)]
    fn calculate(&mut self, sign: char, cell: usize, observer: &mut impl Observer) -> Result<(), Exit> {
        let (left, right) = (self.inspect(observer), self.load(cell, observer));
        let result = match sign {
            '+' => left + right,
            '-' => left - right,
            '*' => left * right,
            _ => left.checked_div(right).ok_or_else(|| observer.fault(|| division_by_zero(left, cell)))?,
        };
        if !WORD_RANGE.contains(&result.into()) {
            return Err(observer.fault(|| overflow(left, sign, right, result)));
        }
        self.assign(result, observer);
        Ok(())
    }

    fn write(&self, cell: usize, console: &mut Console, observer: &mut impl Observer) -> Result<(), Exit> {
        let value = self.load(cell, observer);
        if self.labelled_output {
            console.write(format!("DATA ON LOCATION {cell}: {value}\n").as_bytes(), observer)
        } else {
            console.write_line(value.into(), observer)
        }
    }
}

#[inline(always)]
fn place(cell: usize) -> Place {
    Place::Cell { region: 0, index: cell as i64 }
}

#[cold]
fn overflow(left: i32, sign: char, right: i32, result: i32) -> Diagnostic {
    Diagnostic::error(
        ErrorKind::Overflow,
        format!("overflow: {left} {sign} {right} is {result}, outside -9999 to 9999"),
    )
}

#[cold]
fn division_by_zero(accumulator: i32, cell: usize) -> Diagnostic {
    let message = format!("division by zero: the accumulator is {accumulator} and cell {cell:02} is 0");
    Diagnostic::error(ErrorKind::DivisionByZero, message)
}

/// The fault of a word that may not be executed.
#[cold]
fn refuse(image: &Image, address: usize) -> Diagnostic {
    let word = image.cells[address];
    if let Some(code) = image.dialect.opcode(word) {
        return disabled_instruction(code.row());
    }
    let what = if word < 0 { "a negative word".to_owned() } else { format!("operation {:02}", word / 100) };
    if image.from_language {
        let message =
            format!("the program ran into its data: cell {address:02} holds {word:+05}, and {what} cannot be executed");
        return Diagnostic::error(ErrorKind::BadInstruction, message).help("end the program with HALT");
    }
    let message = format!(
        "cell {address:02} holds {word:+05}: the textbook machine cannot execute {what}, \
         so the program may be for an extended Simpletron"
    );
    Diagnostic::error(ErrorKind::BadInstruction, message).help("if this cell is data, put a HALT (4300) before it")
}
