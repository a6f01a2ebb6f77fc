//! A described machine, as tools see it.

use super::exact::{Exact, StepRecord, Unfinished};
use super::run::Cpu;
use crate::machine::{
    Console, Disassembly, Exit, Interpreter, Listing, Observer, Place, Region, RegionKind, Screen, State, Variable,
};
use crate::machines::described::assembler::{Symbol, SymbolKind, disassemble_at};
use crate::machines::described::effect::{Fetched, Walker, value_of_formula};
use crate::machines::described::model::{CallStack, Flow, Instruction, MAX_OPERANDS, OperandKind, Word};
use crate::text::{Diagnostic, ErrorKind, did_you_mean, quoted};

/// A decimal memory up to this size is shown as a grid, ten cells to a row.
const MAX_GRID_CELLS: usize = 250;

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        self.run(console, fuel, observer)
    }

    #[cfg(feature = "native")]
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        match self.unfinished.is_empty() {
            true => crate::native::run(self, console, fuel),
            false => self.run(console, fuel, &mut crate::machine::Unobserved),
        }
    }
}

impl State for Cpu {
    fn address(&self) -> usize {
        self.counter() as u32 as usize
    }

    fn call_sites(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        // The call's last cell is one before the return address.
        Box::new(self.marks().map(|mark| (mark % CallStack::ENTRY_UNIT - CallStack::RETURN_SPAN - 1) as u32 as usize))
    }

    fn function_addresses(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        let entries = self.marks().map(|mark| (mark / CallStack::ENTRY_UNIT) as usize);
        // Where the outermost calls are forgotten, the oldest that is left is the best guess at its own caller.
        let calls = self.rules.description.layout.calls.as_ref();
        let has_forgotten = calls.is_some_and(|calls| self.store.slots[calls.depth] > calls.returns.cells as i64);
        let oldest = entries.clone().next_back().filter(|_| has_forgotten);
        Box::new(entries.chain([oldest.unwrap_or(self.outermost)]))
    }

    fn peak_memory(&self) -> u64 {
        self.store.count_used(0..self.store.used.len())
    }

    fn register_names(&self) -> &'static [&'static str] {
        self.rules.description.register_names()
    }

    fn follows_instruction(&self, register: usize) -> bool {
        self.rules.description.layout.registers.get(register).is_some_and(|register| register.follows_fetch)
    }

    fn regions(&self) -> Vec<Region> {
        let layout = &self.rules.description.layout;
        let regions = layout.memories.iter().enumerate().map(|(id, memory)| {
            let used = self.store.count_used(memory.base..memory.base + memory.cells);
            let kind = if id == layout.code { RegionKind::Code } else { RegionKind::Memory };
            Region {
                cursor: (id == layout.code).then(|| self.counter()),
                columns: (memory.word.radix == 10 && memory.cells <= MAX_GRID_CELLS).then_some(10),
                ..Region::new(id, &memory.name, kind, 0..memory.cells as i64, used)
            }
        });
        regions.collect()
    }

    fn variables(&self, _: usize) -> Vec<Variable> {
        let variables =
            self.program.image.symbols.iter().filter(|it| it.kind == SymbolKind::Variable && self.is_reachable(it));
        variables.map(|symbol| Variable { name: symbol.name.clone(), place: cell_of(symbol), frame: None }).collect()
    }

    fn symbol(&self, name: &str) -> Option<Place> {
        self.program.image.symbol(self.rules.description, name).filter(|symbol| self.is_reachable(symbol)).map(cell_of)
    }

    fn get(&self, place: Place) -> Option<i64> {
        let description = self.rules.description;
        let (slot, _) = self.slot(place)?;
        match description.layout.registers.get(slot).and_then(|register| register.shows.as_ref()) {
            Some(formula) => {
                let word = self.rules.code_slot(self.counter()).map_or(0, |slot| self.store.slots[slot]);
                Some(value_of_formula(description, formula, &self.store.slots, self.counter(), word, &[]).unwrap_or(0))
            }
            None => Some(self.store.slots[slot]),
        }
    }

    fn fit(&self, place: Place, value: i64) -> Result<i64, Diagnostic> {
        let layout = &self.rules.description.layout;
        let Some((slot, word)) = self.slot(place) else { return Ok(value) };
        // A value has been read as a word of the machine, so its sign means nothing in a place that is as wide.
        let range = if word.radix == layout.word.radix && word.width >= layout.word.width {
            word.accepted()
        } else {
            word.least..=word.most
        };
        let (least, most) =
            if slot == layout.counter { (0, self.rules.description.code().last()) } else { range.clone().into_inner() };
        if range.contains(&value) && (slot != layout.counter || (least..=most).contains(&word.wrap(value))) {
            return Ok(word.wrap(value));
        }
        let name = match layout.registers.get(slot) {
            Some(register) => format!("the register {}", register.name),
            None => "that cell".to_owned(),
        };
        Err(Diagnostic::error(ErrorKind::BadOption, format!("`{value}` does not fit {name}"))
            .help(format!("it holds {least} to {most}")))
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        let layout = &self.rules.description.layout;
        let (slot, _) = self.slot(place)?;
        if let Place::Cell { region, index } = place {
            let memory = &layout.memories[region];
            if memory.is_read_only || memory.is_device(index) {
                return None;
            }
            self.store.used[slot] |= memory.counts.set;
            if region == layout.code {
                self.blocks.note_write(&self.rules, &mut self.store, index as usize);
            }
        } else if layout.registers[slot].shows.is_some() {
            return None;
        } else if slot == layout.counter {
            // No step is to blame for where it now points.
            self.previous = None;
        }
        self.store.slots[slot] = value;
        Some(Ok(()))
    }

    fn enter(&mut self, name: &str, listing: &Listing) -> Option<Result<(), Diagnostic>> {
        let calls = self.rules.description.instructions.iter().enumerate().filter(|(_, it)| it.flow == Flow::Call);
        let (call, _) = calls.min_by_key(|(_, it)| (target_of(it).is_none(), it.syntax.operands.len()))?;
        Some(self.call(call, name, listing))
    }

    fn has_returned(&self) -> bool {
        self.has_halted && self.rules.settings.final_return == Some(self.counter())
    }

    fn disassemble(&self, address: usize) -> Option<Disassembly> {
        let code = self.rules.description.code();
        disassemble_at(
            self.rules.description,
            &self.program.image,
            &self.store.slots[code.base..][..code.cells],
            address,
        )
    }

    fn screen(&self) -> Option<Screen> {
        let screen = self.rules.description.screen.as_ref()?;
        let memory = &self.rules.description.layout.memories[screen.memory];
        let bits = memory.word.width as usize;
        let cells = &self.store.slots[memory.base + screen.address..][..screen.width * screen.height / bits];
        let pixel = |cell: i64, position: usize| {
            cell >> if screen.lowest_bit_is_left { position } else { bits - 1 - position } & 1 == 1
        };
        let pixels = cells.iter().flat_map(|&cell| (0..bits).map(move |position| pixel(cell, position))).collect();
        Some(Screen { width: screen.width, height: screen.height, pixels })
    }

    fn key_press(&self, key: &str) -> Option<(Place, i64)> {
        let keyboard = self.rules.description.keyboard.as_ref()?;
        let named = keyboard.codes.iter().find(|(name, _)| name == key).map(|&(_, code)| code);
        let code = named.or(match key.as_bytes() {
            [] => Some(0),
            [character @ b' '..=b'~'] => {
                Some(if keyboard.capitals { character.to_ascii_uppercase() } else { *character }.into())
            }
            _ => None,
        })?;
        Some((Place::Cell { region: keyboard.memory, index: keyboard.address as i64 }, code))
    }

    fn bytes(&self) -> usize {
        self.store.used.len() * (size_of::<i64>() + 1)
    }
}

impl Cpu {
    /// The mark of each call in progress, the innermost first.
    fn marks(&self) -> impl DoubleEndedIterator<Item = i64> + Clone {
        let calls = self.rules.description.layout.calls.as_ref();
        let (base, cells) = calls.map_or((0, 0), |calls| (calls.returns.base, calls.returns.cells));
        let depth = calls.map_or(0, |calls| self.store.slots[calls.depth].max(0) as usize);
        (0..depth.min(cells)).map(move |age| self.store.slots[base + (depth - age) % cells])
    }

    fn slot(&self, place: Place) -> Option<(usize, Word)> {
        let layout = &self.rules.description.layout;
        match place {
            Place::Register(register) => Some((register, layout.visible_registers().get(register)?.word)),
            Place::Cell { region, index } => {
                let memory = layout.memories.get(region)?;
                Some((memory.base + usize::try_from(index).ok().filter(|&index| index < memory.cells)?, memory.word))
            }
        }
    }

    /// Whether a symbol names a cell to the tools. A register's name wins over it, and a label in read-only code is
    /// only an address.
    fn is_reachable(&self, symbol: &Symbol) -> bool {
        let description = self.rules.description;
        let ignores_case = description.language.assembly.labels_ignore_case;
        let is_register = |name: &&str| *name == symbol.name || ignores_case && name.eq_ignore_ascii_case(&symbol.name);
        let is_address = symbol.memory == description.layout.code && description.code().is_read_only;
        symbol.kind != SymbolKind::Constant && !is_address && !description.register_names().iter().any(is_register)
    }

    /// Runs the effect of a call, as if it stood before an address that the program does not use.
    fn call(&mut self, instruction: usize, name: &str, listing: &Listing) -> Result<(), Diagnostic> {
        let description = self.rules.description;
        let call = &description.instructions[instruction];
        let target = target_of(call).ok_or_else(|| {
            let message = format!("a test cannot call with `{}`, since none of its operands takes a label", call.name);
            Diagnostic::error(ErrorKind::BadOption, message)
        })?;
        let label = self
            .program
            .image
            .symbol(description, name)
            .filter(|symbol| symbol.is_label && symbol.memory == description.layout.code);
        let label = label.ok_or_else(|| {
            let help = did_you_mean(name, listing.labels.iter().map(|label| label.name.as_str()));
            Diagnostic::error(ErrorKind::UndefinedName, format!("the program has no subroutine {}", quoted(name)))
                .help_if(help)
        })?;
        let is_free = |address: &i64| listing.line(*address as usize).is_none();
        let last = description.language.assembly.last_address;
        let return_address = (0..=last).rev().find(is_free).unwrap_or(last);
        let is_offset = call.syntax.operands[target].kind == OperandKind::Offset;
        let mut operands = [0; MAX_OPERANDS];
        operands[target] = label.value - if is_offset { return_address } else { 0 };
        let fetched = Fetched {
            address: return_address - call.encoding.cells as i64,
            word: 0,
            decoded: Ok((instruction, operands)),
        };

        let console = &mut Console::new(None, true);
        let unfinished = &mut Unfinished::default();
        let layout = &description.layout;
        let exact = Exact {
            layout,
            store: &mut self.store,
            console,
            unfinished,
            record: StepRecord::default(),
            is_watched: false,
        };
        let mut walker = Walker::new(description, self.rules.settings, exact);
        if walker.step(&fetched).is_err() {
            walker.domain.undo();
            let message = format!("`{}` cannot call {} from the start of a run", call.name, quoted(name));
            return Err(walker.fault.unwrap_or_else(|| Diagnostic::error(ErrorKind::BadOption, message)));
        }
        for change in walker.domain.record.changes {
            self.store.used[change.slot] |= change.marks_used;
        }
        // The subroutine is the outermost frame.
        layout.calls.iter().for_each(|calls| self.store.slots[calls.depth] = 0);
        self.outermost = self.counter() as u32 as usize;
        self.rules.settings.final_return = Some(return_address);
        Ok(())
    }
}

/// The operand of a call that names the subroutine. Any others are given as 0.
fn target_of(call: &Instruction) -> Option<usize> {
    call.syntax.operands.iter().position(|operand| operand.takes_labels())
}

fn cell_of(symbol: &Symbol) -> Place {
    Place::Cell { region: symbol.memory, index: symbol.value }
}
