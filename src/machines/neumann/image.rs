//! An image of cells, and what a source adds to it.

use std::sync::Arc;

use super::isa::{
    CELL_BYTES, CHARACTER, Cell, DIRECT, HAS_ELSE, IMMEDIATE, Opcode, PREDICATES, REGISTER_NAMES, arg0, arg1, index_of,
};
use crate::machine::{Disassembly, Listing};
use crate::text::{Diagnostic, ErrorKind, counted};

pub(super) struct Image {
    pub cells: Vec<Cell>,
    /// The index of the first cell of the stack. From here on, `cells` holds the initial stack.
    pub stack_base: usize,
    pub listing: Arc<Listing>,
    pub symbols: Symbols,
}

/// The names and frames of a source. An image from a file has only made-up names for its globals.
#[derive(Default)]
pub(super) struct Symbols {
    /// The names of the cells after the registers.
    pub globals: Vec<String>,
    /// For each function of the listing, the names of its arguments and locals.
    pub frames: Vec<FrameLayout>,
    /// For each cell of code, by index.
    pub sites: Vec<Site>,
}

pub(super) struct FrameLayout {
    pub variables: Vec<String>,
    pub arguments: usize,
    /// The frame of `.main` is the initial stack, and has no return address below it.
    pub is_main: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    /// The cells above the function's return address, as the instruction starts.
    pub depth: usize,
    pub role: Role,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    #[default]
    Plain,
    Call,
    Return,
    /// A jump that ends one function, and starts another in its place.
    Handover,
}

impl Image {
    pub fn new(cells: Vec<Cell>, listing: Listing, symbols: Symbols) -> Self {
        let stack_base = cells.iter().rposition(|cell| cell.code() != Some(Opcode::Stack)).map_or(0, |last| last + 1);
        Self { cells, stack_base, listing: Arc::new(listing), symbols }
    }

    pub fn is_instruction(&self, index: usize) -> bool {
        self.cells.get(index).is_some_and(|cell| !matches!(cell.code(), Some(Opcode::Glob | Opcode::Stack)))
    }

    pub fn has_header(bytes: &[u8]) -> bool {
        let header = bytes.as_chunks().0.get(..REGISTER_NAMES.len());
        header.is_some_and(|cells| cells.iter().all(|&cell| Cell::from_bytes(cell).code() == Some(Opcode::Glob)))
    }

    pub fn load(bytes: &[u8]) -> Result<Self, Diagnostic> {
        let refuse = |why: String| Diagnostic::error(ErrorKind::BadImage, format!("a von Neumann image {why}"));
        if !Self::has_header(bytes) {
            let error = refuse("starts with four GLOB cells, for ip, sp, ag and tmp, and this one does not".to_owned());
            return Err(error.help("a source file should end in .vn"));
        }
        let (cells, []) = bytes.as_chunks() else {
            let error =
                refuse(format!("is made of 6-byte cells, but this one has {}", counted(bytes.len() as u64, "byte")));
            return Err(error.help("was it saved by a text editor, or its line ends converted?"));
        };
        let cells: Vec<Cell> = cells.iter().map(|&cell| Cell::from_bytes(cell)).collect();
        let mut listing = Listing::default();
        for (index, cell) in cells.iter().enumerate() {
            let is_data = |code: &Opcode| matches!(code, Opcode::Glob | Opcode::Stack);
            listing.record(index, None, cell.code().filter(|code| !is_data(code)).map(|code| code as u8));
        }
        // Only those that a 16-bit field can reach are worth a name.
        let reachable = cells.iter().take(index_of(0xFFFC) + 1).skip(REGISTER_NAMES.len());
        let globals = reachable.take_while(|cell| cell.code() == Some(Opcode::Glob)).enumerate();
        let globals = globals.map(|(number, _)| format!("g_{number}")).collect();
        Ok(Self::new(cells, listing, Symbols { globals, ..Symbols::default() }))
    }

    /// Takes apart the cell at `index`, which now holds `value`.
    pub fn disassemble(&self, index: usize, value: i32) -> Disassembly {
        let cell = Cell { value, ..self.cells.get(index).copied().unwrap_or(Cell::new(Opcode::Stack, 0, 0)) };
        let high = || self.operand(cell.flag / 4, arg0(value));
        let low = || self.operand(cell.flag % 4, arg1(value));
        let code = cell.code();
        let (operands, is_split) = match code {
            Some(Opcode::Glob | Opcode::Stack) => {
                (self.name(index).map_or(value.to_string(), |name| format!("{name} = {value}")), false)
            }
            Some(Opcode::Push | Opcode::Print) if cell.flag == IMMEDIATE => (value.to_string(), false),
            Some(Opcode::Print) if cell.flag == CHARACTER => {
                (char::from_u32(value as u32).map_or(format!("chr({value})"), |it| format!("{it:?}")), false)
            }
            Some(Opcode::Jump) if cell.flag == IMMEDIATE => (arg1(value).to_string(), true),
            Some(Opcode::Push | Opcode::Print | Opcode::Jump | Opcode::Read) => (low(), true),
            Some(Opcode::Move) => (format!("{} {}", high(), low()), true),
            Some(Opcode::CondJump) => {
                let otherwise = if cell.flag & HAS_ELSE == 0 { String::new() } else { format!(" {}", arg0(value)) };
                (format!("{} {}{otherwise}", PREDICATES[usize::from(cell.flag & !HAS_ELSE)], arg1(value)), true)
            }
            Some(Opcode::Pop | Opcode::Stop) | None => (String::new(), false),
            Some(_) => (format!("{} {}", low(), high()), true),
        };
        let mut fields = vec![("opcode", cell.opcode.into()), ("flag", cell.flag.into())];
        match is_split {
            true => fields.extend([("arg0", arg0(value).into()), ("arg1", arg1(value).into())]),
            false => fields.push(("value", value.into())),
        }
        Disassembly {
            address: index * CELL_BYTES as usize,
            encoding: format!("{:02x} {:02x} {:04x} {:04x}", cell.opcode, cell.flag, arg0(value), arg1(value)),
            text: format!("{} {operands}", code.map_or("(no instruction)", Opcode::mnemonic)).trim_end().to_owned(),
            fields,
        }
    }

    fn operand(&self, mode: u8, field: u16) -> String {
        if mode == IMMEDIATE {
            return (field as i16).to_string();
        }
        let name = self.name(index_of(field.into())).map_or(field.to_string(), str::to_owned);
        format!("{}{name}", if mode == DIRECT { "^" } else { "^^" })
    }

    /// The name of a register, a global or a local of `.main`.
    fn name(&self, index: usize) -> Option<&str> {
        let local = || {
            let main = self.symbols.frames.iter().find(|frame| frame.is_main)?;
            main.variables.get(index.checked_sub(self.stack_base)?)
        };
        let variable = || self.symbols.globals.get(index - REGISTER_NAMES.len()).or_else(local).map(String::as_str);
        REGISTER_NAMES.get(index).copied().or_else(variable)
    }
}
