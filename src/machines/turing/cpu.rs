//! The processor of turing and Simpletron.

use super::isa::{CELLS, Image, Opcode, WORD_RANGE};
use crate::machine::{
    Console, Disassembly, Event, Exit, Interpreter, Observer, Place, Region, RegionKind, Setup, State,
    disabled_instruction, run_steps,
};
use crate::text::{Diagnostic, ErrorKind};

const ACCUMULATOR: Place = Place::Register(0);

#[derive(Clone)]
pub(super) struct Cpu {
    address: usize,
    accumulator: i32,
    memory: Memory,
    labelled_output: bool,
}

/// The words, each with its decoded form, which every write keeps up to date.
#[derive(Clone)]
struct Memory {
    image: Image,
    decoded: [(Opcode, u8); CELLS],
    /// What each operation number does in this run. The last entry is for negative words.
    operations: [Opcode; 101],
    /// A bit for each cell that has been loaded with something other than 0, or written.
    used: u128,
}

impl Cpu {
    pub fn new(image: &Image, compat: bool, setup: &Setup<'_>) -> Self {
        let mut operations = [if compat { Opcode::Nothing } else { Opcode::Unknown }; _];
        operations[0] = Opcode::Nothing;
        for &code in Opcode::ALL {
            operations[image.dialect.operation(code) as usize] = match code {
                Opcode::Read if image.from_language => Opcode::Nothing,
                _ if setup.disabled.contains(code as u8) => Opcode::Disabled,
                _ => code,
            };
        }
        let mut memory = Memory { image: image.clone(), decoded: [(Opcode::Nothing, 0); _], operations, used: 0 };
        for (address, &word) in image.cells.iter().enumerate().filter(|(_, word)| **word != 0) {
            memory.write(address, word);
        }
        Self { address: 0, accumulator: 0, memory, labelled_output: setup.labelled_output }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let (memory, mut accumulator, labelled) = (&mut self.memory, self.accumulator, self.labelled_output);
        let exit = run_steps(
            &mut self.address,
            fuel,
            observer,
            #[inline(always)]
            |cursor, observer| {
                let &(code, cell) = memory.decoded.get(cursor.address).ok_or(Exit::Ended)?;
                let cell = usize::from(cell);
                observer.decoded(code as u8);
                match code {
                    Opcode::Read => memory.store(cell, console.read_number(WORD_RANGE, observer)? as i32, observer),
                    Opcode::Write => write(cell, memory.load(cell, observer), labelled, console, observer)?,
                    Opcode::Load => {
                        let value = memory.load(cell, observer);
                        assign(&mut accumulator, value, observer);
                    }
                    Opcode::Store => memory.store(cell, inspect(accumulator, observer), observer),
                    Opcode::Add => calculate(&mut accumulator, '+', memory.load(cell, observer), observer)?,
                    Opcode::Sub => calculate(&mut accumulator, '-', memory.load(cell, observer), observer)?,
                    Opcode::Mul => calculate(&mut accumulator, '*', memory.load(cell, observer), observer)?,
                    Opcode::Div if memory.image.cells[cell] == 0 => {
                        return Err(division_by_zero(accumulator, cell).into());
                    }
                    Opcode::Div => calculate(&mut accumulator, '/', memory.load(cell, observer), observer)?,
                    Opcode::Branch => return Ok(cell),
                    Opcode::BranchNeg if inspect(accumulator, observer) < 0 => return Ok(cell),
                    Opcode::BranchZero if inspect(accumulator, observer) == 0 => return Ok(cell),
                    Opcode::BranchNeg | Opcode::BranchZero | Opcode::Nothing => {}
                    Opcode::Halt => return Err(Exit::Halted),
                    Opcode::Unknown | Opcode::Disabled => return Err(refuse(&memory.image, cursor.address).into()),
                }
                Ok(cursor.address + 1)
            },
        );
        self.accumulator = accumulator;
        if matches!(exit, Exit::OutOfFuel) && self.address == CELLS { Exit::Ended } else { exit }
    }
}

impl Memory {
    #[inline(always)]
    fn load(&self, cell: usize, observer: &mut impl Observer) -> i32 {
        let value = self.image.cells[cell];
        observer.event(Event::Read { place: place(cell), value: value.into() });
        value.into()
    }

    #[inline(always)]
    fn store(&mut self, cell: usize, value: i32, observer: &mut impl Observer) {
        observer.event(Event::Write { place: place(cell), old: self.image.cells[cell].into(), new: value.into() });
        self.write(cell, value as i16);
    }

    #[inline(always)]
    fn write(&mut self, cell: usize, word: i16) {
        // Seen as unsigned, a negative word is far above 9999.
        let (operation, operand) = (word as u16 / 100, word as u16 % 100);
        self.image.cells[cell] = word;
        self.decoded[cell] = (self.operations[usize::from(operation).min(100)], operand as u8);
        self.used |= 1 << cell;
    }
}

fn place(cell: usize) -> Place {
    Place::Cell { region: 0, index: cell as i64 }
}

#[inline(always)]
fn inspect(accumulator: i32, observer: &mut impl Observer) -> i32 {
    observer.event(Event::Read { place: ACCUMULATOR, value: accumulator.into() });
    accumulator
}

#[inline(always)]
fn assign(accumulator: &mut i32, value: i32, observer: &mut impl Observer) {
    observer.event(Event::Write { place: ACCUMULATOR, old: (*accumulator).into(), new: value.into() });
    *accumulator = value;
}

#[inline(always)]
fn calculate(accumulator: &mut i32, sign: char, right: i32, observer: &mut impl Observer) -> Result<(), Diagnostic> {
    let left = inspect(*accumulator, observer);
    let result = match sign {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        _ => left / right,
    };
    if !WORD_RANGE.contains(&result.into()) {
        return Err(overflow(left, sign, right, result));
    }
    assign(accumulator, result, observer);
    Ok(())
}

#[inline(never)]
fn write(
    cell: usize,
    value: i32,
    labelled: bool,
    console: &mut Console,
    observer: &mut impl Observer,
) -> Result<(), Exit> {
    if labelled {
        console.write(format!("DATA ON LOCATION {cell}: {value}\n").as_bytes(), observer)
    } else {
        console.write_line(value.into(), observer)
    }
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
    let message = format!(
        "cell {address:02} holds {word:+05}: the textbook machine cannot execute {what}, \
         so the program may be for an extended Simpletron"
    );
    Diagnostic::error(ErrorKind::BadInstruction, message).help("if this cell is data, put a HALT (4300) before it")
}

impl State for Cpu {
    fn address(&self) -> usize {
        self.address
    }

    fn peak_memory(&self) -> u64 {
        self.memory.used.count_ones().into()
    }

    fn register_names(&self) -> &'static [&'static str] {
        &["ACC", "IC", "IR", "operation", "operand"]
    }

    fn regions(&self) -> Vec<Region> {
        let memory = Region::new(0, "memory", RegionKind::Code, 0..CELLS as i64, self.peak_memory());
        vec![Region { cursor: Some(self.address as i64), columns: Some(10), ..memory }]
    }

    fn get(&self, place: Place) -> Option<i64> {
        let word = |cell: usize| self.memory.image.cells.get(cell).map(|&word| i64::from(word));
        let current = word(self.address).unwrap_or(0);
        match place {
            Place::Register(index) => {
                [self.accumulator.into(), self.address as i64, current, current / 100, current % 100]
                    .get(index)
                    .copied()
            }
            Place::Cell { region, index } => word(usize::try_from(index).ok().filter(|_| region == 0)?),
        }
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        self.get(place)?;
        match place {
            ACCUMULATOR => self.accumulator = value as i32,
            Place::Cell { index, .. } => self.memory.write(index as usize, value as i16),
            Place::Register(_) => return None,
        }
        Some(Ok(()))
    }

    fn disassemble(&self, address: usize) -> Option<Disassembly> {
        self.memory.image.disassemble(address)
    }

    fn bytes(&self) -> usize {
        0
    }
}
