//! Makes an input of a given size.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::machine::{Machine, Options, Program, Stop};
use crate::text::Error;

/// Lists hold numbers up to this, so that a sum or a difference of two fits 32 signed bits.
const MAX_VALUE: u64 = 1_000_000_000;
const MAX_GENERATOR_STEPS: u64 = 1_000_000_000;
const MAX_GENERATED_BYTES: u64 = 64 << 20;

/// What a program is given to read at size n.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Generator {
    /// n numbers, one a line, from 1 to the most that the machines hold or a billion.
    #[default]
    Random,
    /// The same numbers in rising order.
    Sorted,
    /// The same numbers in falling order.
    Reversed,
    /// The number n alone.
    Size,
    /// What this program prints when it reads n.
    Program(Program),
}

impl Generator {
    pub(super) fn input(&self, n: u64, largest_word: u64, with_count: bool, seed: u64) -> Result<Vec<u8>, Error> {
        let mut random = SplitMix64::seed_from_u64(seed ^ n.rotate_left(32));
        let mut numbers: Vec<u64> = match self {
            Self::Size => return Ok(format!("{n}\n").into_bytes()),
            Self::Program(program) => return generate_with(program, n, seed),
            _ => (0..n).map(|_| 1 + random.next_u64() % largest_word.min(MAX_VALUE)).collect(),
        };
        match self {
            Self::Sorted => numbers.sort_unstable(),
            Self::Reversed => numbers.sort_unstable_by(|first, second| second.cmp(first)),
            _ => {}
        }
        Ok(with_count
            .then_some(n)
            .into_iter()
            .chain(numbers)
            .map(|number| format!("{number}\n"))
            .collect::<String>()
            .into_bytes())
    }
}

fn generate_with(program: &Program, n: u64, seed: u64) -> Result<Vec<u8>, Error> {
    let mut options = Options { seed: Some(seed), ..Options::default() };
    options.limits.max_steps = Some(MAX_GENERATOR_STEPS);
    options.limits.max_output = Some(MAX_GENERATED_BYTES);
    let mut machine = Machine::new(program, &options)?;
    machine.feed_input(format!("{n}\n"));
    machine.close_input();
    match std::iter::repeat_with(|| machine.run()).find(Stop::is_final).as_ref().and_then(Stop::error) {
        Some(error) => Err(error.clone().note(format!("this is the generator, at n = {n}")).into()),
        None => Ok(machine.take_output()),
    }
}
