//! The baselines for described machines: interpreters of one machine each, as one would write them by hand.
//!
//! They count steps, but have no limits, and no instructions or devices beyond what the workloads need.

use std::fmt::Write;

/// A machine at its start, as cogbox has loaded it.
pub struct Start<'a> {
    pub code: Vec<i64>,
    /// The data memory, where that is apart.
    pub data: Vec<i64>,
    pub address: usize,
    pub input: &'a str,
}

#[derive(Default)]
pub struct End {
    pub steps: u64,
    pub output: String,
    pub data: Vec<i64>,
}

fn words<const COUNT: usize>(cells: &[i64]) -> Box<[u16; COUNT]> {
    let mut words = Box::new([0; COUNT]);
    words.iter_mut().zip(cells).for_each(|(word, &cell)| *word = cell as u16);
    words
}

fn numbers(input: &str) -> impl Iterator<Item = i16> {
    input.split_whitespace().map(|word| word.parse().unwrap())
}

pub fn lmc(start: &Start<'_>) -> End {
    let mut memory: [i16; 100] = std::array::from_fn(|address| start.code[address] as i16);
    let mut input = numbers(start.input);
    let mut output = String::new();
    let mut counter = start.address;
    let mut accumulator = 0;
    let wrap = |value: i16| match value {
        1000.. => value - 1999,
        ..-999 => value + 1999,
        _ => value,
    };
    for steps in 1.. {
        let word = memory[counter] as u16;
        let cell = usize::from(word % 100);
        counter += 1;
        match word / 100 {
            1 => accumulator = wrap(accumulator + memory[cell]),
            2 => accumulator = wrap(accumulator - memory[cell]),
            3 => memory[cell] = accumulator,
            5 => accumulator = memory[cell],
            6 => counter = cell,
            7 if accumulator == 0 => counter = cell,
            8 if accumulator >= 0 => counter = cell,
            7 | 8 => {}
            9 if cell == 1 => accumulator = input.next().unwrap(),
            9 => writeln!(output, "{accumulator}").unwrap(),
            _ => return End { steps, output, ..End::default() },
        }
    }
    unreachable!()
}

pub fn marie(start: &Start<'_>) -> End {
    let mut memory = words::<4096>(&start.code);
    let mut input = numbers(start.input);
    let mut output = String::new();
    let mut counter = start.address;
    let mut accumulator = 0u16;
    let address = |word: u16| usize::from(word & 0xFFF);
    for steps in 1.. {
        let word = memory[counter & 0xFFF];
        let cell = address(word);
        counter += 1;
        match word >> 12 {
            0 => {
                memory[cell] = counter as u16;
                counter = cell + 1;
            }
            1 => accumulator = memory[cell],
            2 => memory[cell] = accumulator,
            3 => accumulator = accumulator.wrapping_add(memory[cell]),
            4 => accumulator = accumulator.wrapping_sub(memory[cell]),
            5 => accumulator = input.next().unwrap() as u16,
            6 => writeln!(output, "{}", accumulator as i16).unwrap(),
            8 if (accumulator as i16).signum() + 1 == (cell >> 10) as i16 => counter += 1,
            8 => {}
            9 => counter = cell,
            10 => accumulator = cell as u16,
            11 => accumulator = accumulator.wrapping_add(memory[address(memory[cell])]),
            12 => counter = address(memory[cell]),
            13 => accumulator = memory[address(memory[cell])],
            14 => memory[address(memory[cell])] = accumulator,
            _ => return End { steps, output, ..End::default() },
        }
    }
    unreachable!()
}

pub fn lc3(start: &Start<'_>) -> End {
    let mut memory = words::<65_536>(&start.code);
    let mut input = start.input.bytes();
    let mut output = String::new();
    let mut counter = start.address as u16;
    let mut registers = [0u16; 8];
    let mut condition = 2;
    for steps in 1.. {
        let word = memory[usize::from(counter)];
        counter = counter.wrapping_add(1);
        let signed = |bits: u32| ((word << (16 - bits)) as i16 >> (16 - bits)) as u16;
        let target = usize::from(word >> 9 & 7);
        let source = registers[usize::from(word >> 6 & 7)];
        let second = || if word & 32 == 0 { registers[usize::from(word & 7)] } else { signed(5) };
        let near = counter.wrapping_add(signed(9));
        let result = match word >> 12 {
            1 => source.wrapping_add(second()),
            2 => memory[usize::from(near)],
            5 => source & second(),
            6 => memory[usize::from(source.wrapping_add(signed(6)))],
            9 => !source,
            10 => memory[usize::from(memory[usize::from(near)])],
            14 => near,
            other => {
                match other {
                    0 if target & condition != 0 => counter = near,
                    0 => {}
                    3 => memory[usize::from(near)] = registers[target],
                    4 if word & 0x800 == 0 => registers[7] = std::mem::replace(&mut counter, source),
                    4 => {
                        registers[7] = counter;
                        counter = counter.wrapping_add(signed(11));
                    }
                    7 => memory[usize::from(source.wrapping_add(signed(6)))] = registers[target],
                    11 => memory[usize::from(memory[usize::from(near)])] = registers[target],
                    12 => counter = source,
                    15 if word == 0xF020 => registers[0] = input.next().unwrap().into(),
                    15 if word == 0xF021 => output.push(char::from(registers[0] as u8)),
                    _ => return End { steps, output, ..End::default() },
                }
                continue;
            }
        };
        registers[target] = result;
        condition = sign_bit(result);
    }
    unreachable!()
}

/// 4 for negative, 2 for zero and 1 for positive.
fn sign_bit(word: u16) -> usize {
    match word as i16 {
        ..0 => 4,
        0 => 2,
        _ => 1,
    }
}

pub fn hack(start: &Start<'_>) -> End {
    let rom = words::<32_768>(&start.code);
    let mut ram = words::<32_768>(&start.data);
    let mut counter = 0;
    let mut a = 0u16;
    let mut d = 0u16;
    for steps in 1.. {
        let word = rom[counter & 0x7FFF];
        counter += 1;
        if word & 0x8000 == 0 {
            a = word;
            continue;
        }
        let cell = usize::from(a & 0x7FFF);
        let y = if word & 0x1000 == 0 { a } else { ram[cell] };
        let result = match word >> 6 & 0x3F {
            0b101010 => 0,
            0b111111 => 1,
            0b111010 => u16::MAX,
            0b001100 => d,
            0b110000 => y,
            0b001101 => !d,
            0b110001 => !y,
            0b001111 => d.wrapping_neg(),
            0b110011 => y.wrapping_neg(),
            0b011111 => d.wrapping_add(1),
            0b110111 => y.wrapping_add(1),
            0b001110 => d.wrapping_sub(1),
            0b110010 => y.wrapping_sub(1),
            0b000010 => d.wrapping_add(y),
            0b010011 => d.wrapping_sub(y),
            0b000111 => y.wrapping_sub(d),
            0b000000 => d & y,
            _ => d | y,
        };
        if word & 8 != 0 {
            ram[cell] = result;
        }
        if word & 16 != 0 {
            d = result;
        }
        if word & 32 != 0 {
            a = result;
        }
        if usize::from(word) & sign_bit(result) != 0 {
            if word & 7 == 7 && usize::from(a) + 2 == counter {
                return End { steps, data: ram.iter().map(|&word| (word as i16).into()).collect(), ..End::default() };
            }
            counter = a.into();
        }
    }
    unreachable!()
}
