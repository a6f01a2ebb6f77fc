//! Reads the words, registers and memories, and the devices among them.

use super::item::{Item, TextError};
use super::node::Value;
use super::scope::{KEYWORDS, Scope};
use super::tokens::{is_name, number};
use crate::machines::described::model::{
    CallStack, Counts, Device, Keyboard, Layout, Memory, Overflow, Register, RegisterFile, Routine, Screen, Word,
};
use crate::text::{grouped, quoted};

const MAX_REGISTERS: usize = 256;
const MAX_MEMORIES: usize = 8;
/// In all memories together.
const MAX_CELLS: usize = 1 << 20;
const MAX_DEVICES: usize = 64;
/// How many calls deep the tools can follow a program.
const MAX_CALLS: usize = 1 << 14;
const MAX_SCREEN_SIDE: i64 = 2048;

const REGISTER_KEYS: [&str; 10] =
    ["bits", "digits", "signed", "overflow", "initial", "count", "names", "hidden", "shows", "overflow_flag"];
const MEMORY_KEYS: [&str; 11] = [
    "cells",
    "bits",
    "digits",
    "signed",
    "overflow",
    "initial",
    "read_only",
    "wraps",
    "address_width",
    "counts",
    "outside_help",
];

/// Without a layout, nothing else in the file can be checked.
pub fn layout(file: Item<'_>) -> Option<Layout> {
    let table =
        file.required("word", "{ bits = 16 }")?.with_keys(&["bits", "digits", "signed", "overflow", "overflow_help"]);
    if table.get("bits").or(table.get("digits")).is_none() {
        return table
            .refuse("the word has no size", "add `bits = 16` for a binary machine, or `digits = 4` for a decimal one");
    }
    let word = word(table, Word::new(2, 16, true, Overflow::Wrap), true);
    let mut layout = Layout {
        word,
        overflow_help: table.string("overflow_help"),
        registers: Vec::new(),
        files: Vec::new(),
        counter: 0,
        memories: Vec::new(),
        code: 0,
        calls: None,
    };
    let counter_name = file.string("counter").unwrap_or_else(|| "PC".to_owned());
    let mut declared = file.table("registers", MAX_REGISTERS);
    declared.sort_by_key(|(_, table)| is_hidden(*table));
    let first_hidden = declared.partition_point(|(_, table)| !is_hidden(*table));
    declared[..first_hidden].iter().for_each(|&(name, table)| add_registers(&mut layout, name, table, &counter_name));
    if file.get("counter").is_none() && declared.iter().all(|(name, _)| name.node.as_text() != Some("PC")) {
        layout.registers.push(register("PC".to_owned(), OPEN_COUNTER));
    }
    declared[first_hidden..].iter().for_each(|&(name, table)| add_registers(&mut layout, name, table, &counter_name));
    let names = || layout.registers.iter().map(|register| register.name.as_str());
    layout.counter =
        file.get("counter").map_or_else(|| layout.register("PC"), |name| name.position("register", names()))?;
    layout.registers[layout.counter].follows_fetch = true;
    layout.registers[layout.counter].word.overflow = Overflow::Wrap;
    for &(name, table) in &declared {
        let names = layout.registers.iter().map(|register| register.name.as_str());
        let flag = table.get("overflow_flag").and_then(|flag| flag.position("register", names));
        members(&layout, name).for_each(|register| layout.registers[register].overflow_flag = flag);
    }

    let has_calls =
        file.get("instructions").is_some_and(|list| list.node.items().iter().any(|it| it.get("flow").is_some()));
    if has_calls {
        // No effect can name it.
        let word = Word { least: -(1 << 60), most: 1 << 60, ..OPEN_COUNTER };
        layout.registers.push(Register { is_hidden: true, ..register(String::new(), word) });
    }
    for (name, table) in file.table("memories", MAX_MEMORIES) {
        let memory = memory(&layout, name, table)?;
        layout.memories.push(memory);
    }
    if layout.memories.is_empty() {
        return file.refuse("the machine has no memory", "add `[memories]`, and under it `MEM = { cells = 256 }`");
    }
    layout.code = file.get("code").and_then(|name| memory_named(&layout, name)).unwrap_or(0);
    layout.calls = has_calls.then(|| call_stack(&layout));
    Some(layout)
}

/// A counter with no size of its own holds any address, so that a jump to a bad one can be named.
const OPEN_COUNTER: Word =
    Word { radix: 2, width: 32, least: i32::MIN as i64, most: i32::MAX as i64, overflow: Overflow::Wrap };

pub fn memory_named(layout: &Layout, name: Item<'_>) -> Option<usize> {
    name.position("memory", layout.memories.iter().map(|memory| memory.name.as_str()))
}

/// Reads the parts of the state that have effects: registers that only show a value, and devices.
pub fn read_effects(scope: &mut Scope<'_>, file: Item<'_>) {
    for (name, table) in
        file.get("registers").filter(|it| it.node.as_text().is_none()).map(quiet_entries).unwrap_or_default()
    {
        let Some(shows) = table.get("shows") else { continue };
        let register = name.node.as_text().and_then(|name| scope.layout.register(name));
        let Some(register) = register.filter(|&register| register != scope.layout.counter) else {
            shows.refuse::<()>("only a single register, other than the counter, can show a value", "take this out");
            continue;
        };
        let formula = shows.parse(|text| scope.formula(text, 0..text.len(), &[]));
        scope.layout.registers[register].shows = formula.or(Some(Routine::default()));
        scope.layout.registers[register].follows_fetch = true;
    }
    for table in file.list("devices", MAX_DEVICES) {
        let table = table.with_keys(&["at", "read", "write"]);
        let read = table.get("read").and_then(|effect| scope.effect(effect, &[]));
        let write = table.get("write").and_then(|effect| scope.effect(effect, &["value"]));
        let Some((memory, address)) = cell(&scope.layout, table) else { continue };
        let memory = &mut scope.layout.memories[memory];
        if memory.is_device(address as i64) {
            table.refuse::<()>("there is already a device at this address", "give one device both `read` and `write`");
        }
        memory.devices.push(Device { address: address as i64, read, write });
        memory.devices.sort_by_key(|device| device.address);
    }
}

pub fn screen(layout: &Layout, table: Item<'_>) -> Option<Screen> {
    let table = table.with_keys(&["at", "width", "height", "leftmost"]);
    let (memory, address) = cell(layout, table)?;
    let width = table.required("width", "128")?.integer(1..=MAX_SCREEN_SIDE)? as usize;
    let height = table.required("height", "64")?.integer(1..=MAX_SCREEN_SIDE)? as usize;
    let lowest_bit_is_left = table.choice("leftmost", &[("highest bit", false), ("lowest bit", true)]).unwrap_or(false);
    let Memory { word, cells, .. } = layout.memories[memory];
    if word.radix != 2 || !width.is_multiple_of(word.width as usize) {
        return table.refuse("a row of the screen must be a whole number of binary cells", "change its width");
    }
    if address + width * height / word.width as usize > cells {
        return table.refuse("the screen passes the end of its memory", "make it smaller, or start it earlier");
    }
    Some(Screen { memory, address, width, height, lowest_bit_is_left })
}

pub fn keyboard(layout: &Layout, table: Item<'_>) -> Option<Keyboard> {
    let table = table.with_keys(&["at", "capitals", "codes"]);
    let (memory, address) = cell(layout, table)?;
    let range = 0..=layout.memories[memory].word.most;
    let code = |(key, code): (Item<'_>, Item<'_>)| Some((key.text()?.to_owned(), code.integer(range.clone())?));
    let codes = table.table("codes", 256).into_iter().filter_map(code).collect();
    Some(Keyboard { memory, address, capitals: table.is_on("capitals"), codes })
}

/// The memory and the address of a table's `at`.
fn cell(layout: &Layout, table: Item<'_>) -> Option<(usize, usize)> {
    table.required("at", "\"MEM[0xFF]\"")?.parse(|text| {
        let malformed = || {
            TextError::new(0..text.len(), format!("{} is not a cell", quoted(text))).help("write it like \"MEM[0xFF]\"")
        };
        let (name, address) = text.strip_suffix(']').and_then(|rest| rest.split_once('[')).ok_or_else(malformed)?;
        let known = layout.memories.iter().map(|memory| memory.name.as_str());
        let memory = layout.memory(name).ok_or_else(|| TextError::unknown(0..name.len(), "memory", name, known))?;
        let last = layout.memories[memory].last();
        match number(address.trim()).ok_or_else(malformed)? {
            address if (0..=last).contains(&address) => Ok((memory, address as usize)),
            _ => Err(TextError::new(0..text.len(), format!("`{name}` has the cells 0 to {last}"))),
        }
    })
}

/// The entries of a table whose mistakes have been reported already.
fn quiet_entries(table: Item<'_>) -> Vec<(Item<'_>, Item<'_>)> {
    if matches!(table.node.value, Value::Table(_)) { table.entries() } else { Vec::new() }
}

fn is_hidden(table: Item<'_>) -> bool {
    matches!(table.node.get("hidden").map(|node| &node.value), Some(Value::Boolean(true)))
}

/// What a table says of its word. One with a size of its own is unsigned, unless it is the machine's.
fn word(table: Item<'_>, base: Word, is_signed_by_default: bool) -> Word {
    let bits = table.number("bits", 1..=Word::MAX_BITS.into()).map(|bits| (2, bits as u32));
    let digits = table.number("digits", 1..=Word::MAX_DIGITS.into()).map(|digits| (10, digits as u32));
    if let (Some(_), Some(item)) = (bits, table.get("digits")) {
        item.refuse::<()>("a word has bits or digits, not both", "take one of them out");
    }
    let own = bits.or(digits);
    let (radix, width) = own.unwrap_or((base.radix, base.width));
    let is_signed = table.flag("signed").unwrap_or(if own.is_some() { is_signed_by_default } else { base.is_signed() });
    let choices = [("wrap", Overflow::Wrap), ("fault", Overflow::Fault), ("low digits", Overflow::LowDigits)];
    let overflow = match table.choice("overflow", &choices).unwrap_or(base.overflow) {
        Overflow::LowDigits if radix == 2 || !is_signed => Overflow::Wrap,
        overflow => overflow,
    };
    Word::new(radix, width, is_signed, overflow)
}

fn register(name: String, word: Word) -> Register {
    Register { name, word, initial: 0, is_hidden: false, follows_fetch: false, shows: None, overflow_flag: None }
}

fn add_registers(layout: &mut Layout, key: Item<'_>, table: Item<'_>, counter: &str) {
    let table = table.with_keys(&REGISTER_KEYS);
    let Some(name) = new_name(layout, key) else { return };
    let is_open =
        (name == counter || table.get("shows").is_some()) && table.get("bits").or(table.get("digits")).is_none();
    let word = if is_open { OPEN_COUNTER } else { word(table, layout.word, false) };
    let initial = word.wrap(table.number("initial", word.accepted()).unwrap_or(0));
    let mut names: Vec<String> = Vec::new();
    for item in table.list("names", MAX_REGISTERS) {
        match new_name(layout, item) {
            Some(own) if names.contains(&own) || own == name => drop(taken(item, &own)),
            own => names.extend(own),
        }
    }
    let count =
        table.number("count", 1..=MAX_REGISTERS as i64).map_or(names.len(), |count| names.len().max(count as usize));
    for numbered in (names.len()..count).map(|number| format!("{name}{number}")) {
        if layout.register(&numbered).is_some() {
            taken(key, &numbered);
        }
        names.push(numbered);
    }
    if layout.registers.len() + count.max(1) > MAX_REGISTERS {
        key.refuse::<()>(format!("a machine may have at most {MAX_REGISTERS} registers"), "make some of them a memory");
        return;
    }
    if names.is_empty() {
        names.push(name);
    } else {
        layout.files.push(RegisterFile { name, first: layout.registers.len(), count });
    }
    let is_hidden = table.is_on("hidden");
    layout.registers.extend(names.into_iter().map(|name| Register { initial, is_hidden, ..register(name, word) }));
}

/// The registers that a key of `[registers]` declares.
fn members(layout: &Layout, name: Item<'_>) -> std::ops::Range<usize> {
    let name = name.node.as_text().unwrap_or_default();
    match (layout.file(name), layout.register(name)) {
        (Some(file), _) => layout.files[file].first..layout.files[file].first + layout.files[file].count,
        (_, Some(register)) => register..register + 1,
        _ => 0..0,
    }
}

fn new_name(layout: &Layout, item: Item<'_>) -> Option<String> {
    let name = item.text()?;
    if !is_name(name) {
        let help = "a name is letters, digits and `_`, and does not start with a digit";
        return item.refuse(format!("{} cannot be a name", quoted(name)), help);
    }
    let is_taken =
        KEYWORDS.contains(&name) || layout.register(name).or(layout.file(name)).or(layout.memory(name)).is_some();
    if is_taken { taken(item, name) } else { Some(name.to_owned()) }
}

fn taken(item: Item<'_>, name: &str) -> Option<String> {
    item.refuse(format!("the name {} is taken", quoted(name)), "choose another")
}

fn memory(layout: &Layout, key: Item<'_>, table: Item<'_>) -> Option<Memory> {
    let table = table.with_keys(&MEMORY_KEYS);
    let name = new_name(layout, key)?;
    let size = table.required("cells", "256")?;
    let cells = size.integer(1..=MAX_CELLS as i64)? as usize;
    if layout.slots() - layout.registers.len() + cells > MAX_CELLS {
        let message = format!("all memories together may have at most {} cells", grouped(MAX_CELLS as u64));
        return size.refuse(message, "make them smaller");
    }
    let word = word(table, layout.word, false);
    let narrowest = word.width_for(cells as i64 - 1);
    let widest = if word.radix == 2 { Word::MAX_BITS } else { Word::MAX_DIGITS };
    Some(Memory {
        name,
        base: layout.slots(),
        cells,
        word,
        address_width: table
            .number("address_width", narrowest.into()..=widest.into())
            .map_or(narrowest, |it| it as u32),
        initial: word.wrap(table.number("initial", word.accepted()).unwrap_or(0)),
        is_read_only: table.is_on("read_only"),
        wraps: table.is_on("wraps"),
        counts: counts(table),
        outside_help: table.string("outside_help"),
        devices: Vec::new(),
    })
}

fn counts(table: Item<'_>) -> Counts {
    if table.get("counts").is_none() {
        return Counts { loaded: true, written: true, ..Counts::default() };
    }
    let choices = ["loaded", "loaded unless 0", "set", "written"].map(|name| (name, name));
    let chosen: Vec<&str> =
        table.list("counts", choices.len()).into_iter().filter_map(|it| it.one_of(&choices)).collect();
    Counts {
        loaded: chosen.contains(&"loaded"),
        loaded_unless_zero: chosen.contains(&"loaded unless 0"),
        set: chosen.contains(&"set"),
        written: chosen.contains(&"written"),
    }
}

fn call_stack(layout: &Layout) -> CallStack {
    let cells: usize = layout.memories.iter().map(|memory| memory.cells).sum();
    let returns = Memory {
        name: String::new(),
        base: layout.slots(),
        cells: cells.next_power_of_two().min(MAX_CALLS),
        word: Word::new(2, 2 * CallStack::ENTRY_UNIT.ilog2(), false, Overflow::Wrap),
        address_width: 0,
        initial: 0,
        is_read_only: false,
        wraps: true,
        counts: Counts::default(),
        outside_help: None,
        devices: Vec::new(),
    };
    CallStack { depth: layout.registers.len() - 1, returns }
}
