//! The loop of every interpreter.
//!
//! A `match` in a loop spends more time choosing instructions than executing them. So each form of
//! instruction, and each common pair of forms, also gets a function of its own: the machine's one `execute`,
//! specialised by the compiler. It ends by calling the next instruction's function, which the optimiser
//! turns into a jump. These functions leave anything unusual, such as a fault or growth, to a plain step.

#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "the table of functions is not used there"))]

use std::marker::PhantomData;

use super::{Console, Exit, FastPathObserver, Observer};

/// In WebAssembly a call through a table costs more than the `match` that it saves, so there a loop takes the steps.
const USES_LOOP: bool = cfg!(target_family = "wasm");

/// The most steps in one chain of calls. It bounds the stack where they are not turned into jumps.
const CHAIN: u64 = 512;

/// The fuel that a function is sure to have, so that it need not look between the two steps of a pair.
const PAIR: u64 = 2;

/// The table of functions is a square with this side.
const SIDE: usize = 32;

/// The number of a kind of instruction, or of a pair of kinds.
pub(crate) type Form = u16;

/// The part of a processor that instructions change, and the one definition of what they do.
pub(crate) trait Core: Sized {
    /// The part that no run changes.
    type Code<'a>: Copy;
    /// A decoded instruction, small enough for a register.
    type Op<'a>: Copy;
    /// How many forms of single instruction there are.
    const FORMS: usize;
    /// Any two of these in a row run as a pair. The pairs' forms follow the single ones.
    const COMMON: &[Form];

    /// The form and the instruction at an address, unless that is outside the code.
    fn fetch<'a>(&self, code: Self::Code<'a>, address: usize) -> Option<(Form, Self::Op<'a>)>;

    /// Takes one step, and gives the address of the next. `form` is never a pair's.
    ///
    /// It is fast only where the compiler inlines it. A small `match` can be forced, under `cfg(optimized)`. A large
    /// one should be `#[inline]`: forced, all of it is copied into each form's function first, which takes minutes.
    fn execute(step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit>;

    /// Takes the step at an address outside the code, which on most machines ends the run.
    fn outside(&mut self, code: Self::Code<'_>, address: usize) -> Result<usize, Exit>;

    /// The form that runs `first` and, if the two make a pair, the `second` after it.
    fn fuse(first: Form, second: Option<Form>) -> Form {
        let position = |form| Self::COMMON.iter().position(|&common| common == form);
        let pair = position(first).zip(second.and_then(position)).filter(|_| !USES_LOOP);
        pair.map_or(first, |(first, second)| (Self::FORMS + first * Self::COMMON.len() + second) as Form)
    }

    /// Fuses each instruction with the next. That one keeps a form of its own, since a jump may land on it.
    fn fuse_all<T>(ops: &mut [T], form: impl Fn(&mut T) -> &mut Form) {
        for next in 1..ops.len() {
            *form(&mut ops[next - 1]) = Self::fuse(*form(&mut ops[next - 1]), Some(*form(&mut ops[next])));
        }
    }
}

/// Lists opcodes as forms.
macro_rules! forms {
    ($opcode:ident: $($name:ident)*) => {
        &[$($opcode::$name as $crate::machine::Form),*]
    };
}
pub(crate) use forms;

/// One instruction being executed.
pub(crate) struct Step<'a, 'code, C: Core, O> {
    pub core: &'a mut C,
    pub code: C::Code<'code>,
    pub op: C::Op<'code>,
    pub address: usize,
    pub console: &'a mut Console,
    pub observer: &'a mut O,
}

/// Runs from `address` until `fuel` is spent, a unit for each step, or until something else stops it.
pub(crate) fn run_steps<C: Core, O: Observer>(
    core: &mut C,
    code: C::Code<'_>,
    address: &mut usize,
    fuel: &mut u64,
    console: &mut Console,
    observer: &mut O,
) -> Exit {
    let mut run = Run { code, console, observer, exit: None };
    while *fuel > 0 && run.exit.is_none() {
        let chain = CHAIN.min(*fuel);
        let left;
        (*address, left) = match O::ATTENTIVE || chain < PAIR {
            true => run.plain_step(core, *address, chain),
            #[cfg(target_family = "wasm")]
            false => run.run_loop(core, *address, chain),
            #[cfg(not(target_family = "wasm"))]
            false => run.dispatch(core, *address, chain),
        };
        *fuel -= chain - left;
    }
    run.exit.unwrap_or(Exit::OutOfFuel)
}

/// The first form that `form` stands for, and the second if it is a pair's.
const fn parts<C: Core>(form: usize) -> (Form, Option<Form>) {
    match form.checked_sub(C::FORMS) {
        Some(pair) if pair < C::COMMON.len().pow(2) => {
            (C::COMMON[pair / C::COMMON.len()], Some(C::COMMON[pair % C::COMMON.len()]))
        }
        _ => (form as Form, None),
    }
}

struct Run<'a, 'code, C: Core, O> {
    code: C::Code<'code>,
    console: &'a mut Console,
    observer: &'a mut O,
    exit: Option<Exit>,
}

/// Where a chain ended: the address, and the fuel left.
type Position = (usize, u64);

type Handler<C, O> = for<'code> fn(&mut Run<'_, 'code, C, O>, &mut C, usize, u64, <C as Core>::Op<'code>) -> Position;

impl<'code, C: Core, O: Observer> Run<'_, 'code, C, O> {
    #[inline(always)]
    fn dispatch(&mut self, core: &mut C, address: usize, fuel: u64) -> Position {
        if fuel < PAIR {
            std::hint::cold_path();
            return (address, fuel);
        }
        let Some((form, op)) = core.fetch(self.code, address) else { return self.plain_step(core, address, fuel) };
        let handlers: &[[Handler<C, O>; SIDE]; SIDE] = &Table::<C, O>::HANDLERS;
        handlers.as_flattened()[usize::from(form) % (SIDE * SIDE)](self, core, address, fuel, op)
    }

    #[cfg(target_family = "wasm")]
    #[inline(never)]
    fn run_loop(&mut self, core: &mut C, mut address: usize, mut fuel: u64) -> Position {
        while fuel > 0 {
            let Some((form, op)) = core.fetch(self.code, address) else { return self.plain_step(core, address, fuel) };
            match self.try_fast_path(core, form, op, address) {
                Ok(next) => address = next,
                Err(exit) => return self.give_up(core, address, fuel, exit),
            }
            fuel -= 1;
        }
        (address, fuel)
    }

    #[inline(always)]
    fn try_fast_path(&mut self, core: &mut C, form: Form, op: C::Op<'code>, address: usize) -> Result<usize, Exit> {
        let observer = &mut FastPathObserver(self.observer);
        let next = C::execute(Step { core, code: self.code, op, address, console: self.console, observer }, form)?;
        self.observer.completed(address, next);
        Ok(next)
    }

    /// Takes one step, whatever it involves.
    #[inline(never)]
    fn plain_step(&mut self, core: &mut C, address: usize, fuel: u64) -> Position {
        if self.observer.pauses_before(address) {
            return self.stop(address, fuel, Exit::Paused);
        }
        let next = match core.fetch(self.code, address) {
            Some((form, op)) => {
                let step = Step { core, code: self.code, op, address, console: self.console, observer: self.observer };
                C::execute(step, parts::<C>(form.into()).0)
            }
            None => core.outside(self.code, address),
        };
        match next.inspect(|&next| self.observer.completed(address, next)) {
            Ok(next) => (next, fuel - 1),
            Err(exit) => self.stop(address, fuel, exit),
        }
    }

    #[inline(always)]
    fn give_up(&mut self, core: &mut C, address: usize, fuel: u64, exit: Exit) -> Position {
        std::hint::cold_path();
        match exit {
            Exit::Unusual => self.plain_step(core, address, fuel),
            exit => self.stop(address, fuel, exit),
        }
    }

    #[inline(never)]
    fn stop(&mut self, address: usize, fuel: u64, exit: Exit) -> Position {
        let next = match self.exit.insert(exit) {
            Exit::Halted | Exit::Exceeded(_) => address,
            Exit::Wrote | Exit::Breakpoint => address + 1,
            _ => return (address, fuel),
        };
        self.observer.completed(address, next);
        (next, fuel - 1)
    }
}

/// Executes the form in this row and column of the table, and goes on to the next instruction.
fn handler<'code, C: Core, O: Observer, const ROW: usize, const COLUMN: usize>(
    run: &mut Run<'_, 'code, C, O>,
    core: &mut C,
    mut address: usize,
    mut fuel: u64,
    mut op: C::Op<'code>,
) -> Position {
    let (first, second) = const { parts::<C>(ROW * SIDE + COLUMN) };
    loop {
        let next = match run.try_fast_path(core, first, op, address) {
            Ok(next) => next,
            Err(exit) => return run.give_up(core, address, fuel, exit),
        };
        let Some(second) = second.filter(|_| next == address + 1) else {
            return run.dispatch(core, next, fuel - 1);
        };
        match core
            .fetch(run.code, next)
            .ok_or(Exit::Unusual)
            .and_then(|(_, op)| run.try_fast_path(core, second, op, next))
        {
            Ok(after) => (address, fuel) = (after, fuel - 2),
            Err(exit) => return run.give_up(core, next, fuel - 1, exit),
        }
        // A long run of one instruction stays in here, as a plain loop.
        match core.fetch(run.code, address).filter(|_| first == second && fuel >= PAIR) {
            Some((form, again)) if usize::from(form) == ROW * SIDE + COLUMN => op = again,
            _ => return run.dispatch(core, address, fuel),
        }
    }
}

/// Spells out an array with an item for each number below `SIDE`.
macro_rules! spell_out {
    ($item:ident) => {
        spell_out!($item: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($item:ident: $($number:literal)*) => {
        [$($item!($number)),*]
    };
}

struct Table<C, O>(PhantomData<(C, O)>);

impl<C: Core, O: Observer> Table<C, O> {
    const USED: usize = if O::ATTENTIVE {
        0
    } else if O::RUNS_PAIRS {
        C::FORMS + C::COMMON.len().pow(2)
    } else {
        C::FORMS
    };

    const HANDLERS: [[Handler<C, O>; SIDE]; SIDE] = {
        macro_rules! row {
            ($row:literal) => {
                Self::row::<$row>()
            };
        }
        assert!(Self::USED <= SIDE * SIDE, "the table is too small for this many forms");
        // The rest of the table runs a pair's first instruction alone.
        let mut table = spell_out!(row);
        let mut form = Self::USED;
        while form < SIDE * SIDE {
            let first = parts::<C>(form).0 as usize;
            table[form / SIDE][form % SIDE] = table[first / SIDE][first % SIDE];
            form += 1;
        }
        table
    };

    const fn row<const ROW: usize>() -> [Handler<C, O>; SIDE] {
        macro_rules! entry {
            ($column:literal) => {
                // Forms that do not exist share one function, so that no code is generated for them.
                if ROW * SIDE + $column < Self::USED { handler::<C, O, ROW, $column> } else { handler::<C, O, 0, 0> }
            };
        }
        spell_out!(entry)
    }
}
