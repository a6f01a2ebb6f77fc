//! Each workload's algorithm in plain safe Rust: the practical limit for a simulator.

use std::collections::VecDeque;
use std::fmt::Write;
use std::hint::black_box;

use crate::sizes::{LONG_BLOCKS, PICTURE, SAMPLES, SHORT_RUNS, sample};

fn numbers<const N: usize>(input: &str) -> [u32; N] {
    let mut words = input.split_whitespace();
    std::array::from_fn(|_| words.next().unwrap().parse().unwrap())
}

fn generator() -> impl FnMut() -> u32 {
    let mut state = 12345u32;
    move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state
    }
}

fn fold(checksum: u32, value: u32) -> u32 {
    checksum.wrapping_mul(31).wrapping_add(value)
}

pub fn sort(input: &str) -> String {
    fn quicksort(mut cells: &mut [u32]) {
        while cells.len() >= 2 {
            let last = cells.len() - 1;
            let mut boundary = 0;
            let pivot = cells[last];
            for index in 0..last {
                if cells[index] < pivot {
                    cells.swap(index, boundary);
                    boundary += 1;
                }
            }
            cells.swap(boundary, last);
            quicksort(&mut cells[..boundary]);
            cells = &mut cells[boundary + 1..];
        }
    }
    let [count] = numbers(input);
    let mut random = generator();
    let mut checksum = 0;
    for _ in 0..2 {
        let mut cells: Vec<u32> = (0..count).map(|_| random() >> 8).collect();
        quicksort(&mut cells);
        assert!(cells.is_sorted());
        checksum = cells.into_iter().fold(checksum, fold);
    }
    format!("{checksum}\n")
}

pub fn bit_sieve(input: &str) -> String {
    let [limit] = numbers(input);
    let mut bits = vec![0u32; limit as usize / 32 + 1];
    let is_prime = |bits: &[u32], number: u32| bits[number as usize / 32] >> (number % 32) & 1 == 0;
    bits[0] = 3;
    for prime in (2..).take_while(|prime| prime * prime < limit) {
        let mut multiple = if is_prime(&bits, prime) { prime * prime } else { limit };
        while multiple < limit {
            bits[multiple as usize / 32] |= 1 << (multiple % 32);
            multiple += prime;
        }
    }
    let primes = (0..limit).filter(|&number| is_prime(&bits, number));
    let (count, checksum) = primes.fold((0, 0), |(count, checksum), prime| (count + 1, fold(checksum, prime)));
    let mut random = generator();
    let probes = (0..limit / 16).map(|_| (random() >> 5) % limit).filter(|&number| is_prime(&bits, number));
    format!("{count}\n{}\n", probes.fold(checksum, fold))
}

pub fn mandelbrot(input: &str) -> String {
    let [side] = numbers(input);
    let mut random = generator();
    let mut checksum = 0;
    let mut sample = |pixel: u32| (pixel as f32 + (random() >> 24) as f32 / 256.0) * (2.5 / side as f32);
    for (row, column) in (0..side).flat_map(|row| (0..side).map(move |column| (row, column))) {
        let (real, imaginary) = (sample(column) - 2.0, sample(row) - 1.25);
        let mut x = 0f32;
        let mut y = 0f32;
        let mut count = 0;
        while count < 256 && x * x + y * y <= 4.0 {
            (x, y) = (x * x - y * y + real, x * y + x * y + imaginary);
            count += 1;
        }
        checksum = fold(checksum, count);
    }
    format!("{checksum}\n")
}

pub fn bubble_sort(input: &str) -> String {
    let [count] = numbers(input);
    let mut random = generator();
    let mut cells: Vec<u32> = (0..count).map(|_| random() >> 16).collect();
    for end in (1..cells.len()).rev() {
        let mut highest = cells[0];
        for index in 1..end + 1 {
            let value = cells[index];
            if highest > value {
                (cells[index - 1], cells[index]) = (value, highest);
            } else {
                highest = value;
            }
        }
    }
    format!("{}\n", cells.into_iter().fold(0, fold))
}

pub fn short_runs(input: &str) -> String {
    (0..SHORT_RUNS).map(|_| bubble_sort(black_box(input))).collect()
}

pub fn mazes(input: &str) -> String {
    let side = numbers::<1>(input)[0] as usize;
    let mut random = generator();
    let mut cells = vec![0u32; side * side];
    let mut queue = VecDeque::new();
    let mut reached = 0;
    let mut checksum = 0;
    for _ in 0..48 {
        cells.fill_with(|| (random() < 1 << 30).into());
        for k in 0..side {
            [k, side * side - 1 - k, k * side, k * side + side - 1].into_iter().for_each(|wall| cells[wall] = 1);
        }
        queue.push_back(side / 2 * side + side / 2);
        cells[queue[0]] = 2;
        while let Some(cell) = queue.pop_front() {
            let distance = cells[cell];
            reached += 1;
            checksum = fold(checksum, cell as u32).wrapping_add(distance);
            for neighbour in [cell - 1, cell + 1, cell - side, cell + side] {
                if cells[neighbour] == 0 {
                    cells[neighbour] = distance + 1;
                    queue.push_back(neighbour);
                }
            }
        }
    }
    format!("{reached}\n{checksum}\n")
}

pub fn fibonacci(input: &str) -> String {
    fn fib(n: u32) -> u32 {
        if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
    }
    format!("{}\n", fib(numbers::<1>(input)[0]))
}

pub fn blur(_: &str) -> String {
    let picture: Vec<f32> = black_box((0..SAMPLES).map(sample).collect());
    let channels = black_box(PICTURE[2]);
    let mut result = vec![0f32; SAMPLES];
    for (row, blurred) in picture.chunks(PICTURE[0] * channels).zip(result.chunks_mut(PICTURE[0] * channels)) {
        for (index, &middle) in row.iter().enumerate() {
            let neighbour = |index: usize| row.get(index).copied().unwrap_or(middle);
            blurred[index] =
                (middle + middle + neighbour(index.wrapping_sub(channels)) + neighbour(index + channels)) * 0.25;
        }
    }
    black_box(result).into_iter().map(|sample| i64::from(sample.to_bits())).sum::<i64>().to_string()
}

pub fn echo(input: &str) -> String {
    let mut output = String::new();
    input.lines().for_each(|line| writeln!(output, "{}", line.parse::<u32>().unwrap()).unwrap());
    output
}

pub fn long_program(input: &str) -> String {
    let mut a = 0u32;
    let mut b = 12345u32;
    for round in (1..=numbers::<1>(input)[0]).rev() {
        for _ in 0..LONG_BLOCKS {
            a = a.wrapping_add(b);
            if a >= 10_000_000 {
                b ^= a;
            }
        }
        b = b.wrapping_add(round);
    }
    format!("{a}\n")
}

pub fn word_sieve(input: &str) -> String {
    let [limit, rounds] = numbers(input).map(|number| number as usize);
    let mut composite = vec![0u32; limit];
    let mut count = 0u32;
    let mut sum = 0u32;
    for limit in (limit - rounds + 1..=limit).rev() {
        composite[..limit].fill(0);
        for prime in 2..limit {
            if composite[prime] == 0 {
                count += 1;
                sum = sum.wrapping_add(prime as u32);
                (prime * prime..limit).step_by(prime).for_each(|multiple| composite[multiple] = 1);
            }
        }
    }
    format!("{count}\n{sum}\n")
}

pub fn counters(_: &str) -> String {
    let (mut a, mut b, mut c) = black_box((1u8, 2u8, 3u8));
    for _ in 0..200 {
        for j in (1..=200u8).rev() {
            for i in (1..=250u8).rev() {
                c = c.wrapping_add(i);
                a ^= b;
                b = b.wrapping_sub(c);
                if a < 100 {
                    c = c.wrapping_mul(5);
                }
            }
            c = c.wrapping_add(j);
        }
    }
    format!("{a}\n{b}\n{c}\n")
}

pub fn loops(_: &str) -> String {
    let (modulus, inner, mut hash, mut sum) = black_box((97, 5003, 0, 0));
    for outer in (1..=5000).rev() {
        hash = (1..=inner).rev().fold(hash, |hash, counter| (hash * 37 + counter) % modulus);
        sum = (sum + hash) % inner;
        hash = (hash + outer) % modulus;
    }
    format!("{hash}\n{sum}\n")
}

pub fn collatz(input: &str) -> String {
    let [limit, rounds] = numbers(input);
    let mut total = 0;
    let mut longest = 0;
    for mut x in (limit - rounds + 1..=limit).flat_map(|limit| 1..=limit) {
        let mut moves = 0;
        while x != 1 {
            x = if x % 2 == 0 { x / 2 } else { 3 * x + 1 };
            moves += 1;
        }
        total += moves;
        longest = longest.max(moves);
    }
    format!("{total}\n{longest}\n")
}
