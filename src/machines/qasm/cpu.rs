//! qASM's processor: its state, and the interpreter that defines it.

use std::sync::Arc;

use rand_xoshiro::Xoshiro128StarStar;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::data::Data;
use super::isa::Opcode;
use super::line_buffer::LineBuffer;
use super::op::{CONDITION, Op, REGISTER_NAMES};
use super::step::growth;
use super::storage::{Stack, StorageError, Tape};
use super::structure::{INSTANCES, Kind, Structures};
use super::{fault, float};
use crate::machine::{
    Collector, Console, Core, Event, Exit, Form, Interpreter, Observer, Setup, State, Step, disabled_instruction,
    forms, run_steps,
};

/// A machine that has grown beyond this gives its memory back when it is reset.
const MAX_KEPT_BYTES: usize = 1 << 20;

/// A program as prepared for one set of disabled instructions.
pub(super) struct Code {
    pub ops: Vec<Op>,
    #[cfg(feature = "native")]
    pub loans: super::loans::Loans,
    #[cfg(feature = "native")]
    pub native: Arc<crate::native::CodeCache<super::loans::Enabled>>,
}

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub address: usize,
    pub data: Data,
    #[cfg(feature = "native")]
    pub tier: crate::native::Tier,
}

impl Cpu {
    pub fn new(code: Arc<Code>, setup: &Setup<'_>) -> Self {
        let data = Data {
            registers: [0; _],
            structures: Structures::new(setup.limits),
            calls: Stack::new(setup.limits.call_depth),
            input: LineBuffer::default(),
            output: LineBuffer::default(),
            random: Xoshiro128StarStar::seed_from_u64(setup.seed),
            began_in_function: false,
            has_returned: false,
        };
        Self {
            code,
            address: 0,
            data,
            #[cfg(feature = "native")]
            tier: crate::native::Tier::new(setup.engine),
        }
    }
}

impl Data {
    fn return_without_caller(&mut self) -> Exit {
        self.has_returned = self.began_in_function;
        if self.has_returned { Exit::Halted } else { fault::in_call(StorageError::Empty).into() }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        run_steps(&mut self.data, &self.code.ops, &mut self.address, fuel, console, observer)
    }

    #[cfg(feature = "native")]
    fn run_unobserved(&mut self, console: &mut Console, fuel: &mut u64) -> Exit {
        crate::native::run(self, console, fuel)
    }

    fn restart(&mut self, setup: &Setup<'_>) -> bool {
        if self.bytes() > MAX_KEPT_BYTES {
            return false;
        }
        let Data { registers, structures, calls, input, output, random, began_in_function, has_returned } =
            &mut self.data;
        registers.fill(0);
        structures.clear();
        calls.clear();
        input.restart();
        output.restart();
        *random = Xoshiro128StarStar::seed_from_u64(setup.seed);
        *began_in_function = false;
        *has_returned = false;
        self.address = 0;
        #[cfg(feature = "native")]
        self.tier.restart();
        true
    }
}

impl Core for Data {
    type Code<'a> = &'a [Op];
    type Op<'a> = &'a Op;
    const FORMS: usize = Opcode::EVERY.len();
    const COMMON: &[Form] = forms![Opcode:
        Set Copy Add Sub Mul Inc Dec Fadd Fsub Fmul Shl Shr Band Eq Lt Gt Gte Ilt Test
        IndLoad IndStore LoadTape StoreTape MoveLeft MoveRight Jump CondJmp
    ];

    #[inline(always)]
    fn fetch<'a>(&self, ops: Self::Code<'a>, address: usize) -> Option<(Form, &'a Op)> {
        ops.get(address).map(|op| (op.form, op))
    }

    #[inline(always)]
    fn execute(step: Step<'_, '_, Self, impl Observer>, form: Form) -> Result<usize, Exit> {
        step.execute(Opcode::EVERY[usize::from(form)])
    }

    /// Every scope ends in an instruction that stops the run, so this is never reached.
    fn outside(&mut self, _: &[Op], _: usize) -> Result<usize, Exit> {
        Err(fault::function_end().into())
    }
}

impl<O: Observer> Step<'_, '_, Data, O> {
    /// Executes the instruction, and gives the address of the next.
    ///
    /// The cases here are both common and long, so the compiler would not inline them of its own accord.
    #[cfg_attr(optimized, inline(always))]
    fn execute(mut self, code: Opcode) -> Result<usize, Exit> {
        use Opcode::*;
        match code {
            CondCall | CondReturn if !self.condition() => {}
            Call | CondCall => return self.call(),
            Return | CondReturn => return self.leave(),
            StatStack => self.stat(Kind::Stack.instance(self.op.fields[0])),
            StatQueue => self.stat(Kind::Queue.instance(self.op.fields[0])),
            StatTape => self.stat(Kind::Tape.instance(self.op.fields[0])),
            _ => return self.execute_other(code),
        }
        Ok(self.address + 1)
    }

    #[inline]
    fn execute_other(mut self, code: Opcode) -> Result<usize, Exit> {
        use Opcode::*;
        let op: &Op = self.op;
        match code {
            Reset | Set | Iset | Fset => self.set_result(op.value),
            Copy => self.unary(|x| x),
            CondRst | CondSet | CondIset | CondFset if self.condition() => self.set_result(op.value),
            CondCpy if self.condition() => self.unary(|x| x),
            IndCpy => {
                let from = self.index('s', REGISTER_NAMES.len() as u8)?;
                let to = self.index('d', REGISTER_NAMES.len() as u8)?;
                let value = self.get(from);
                self.set(to, value);
            }

            Add | Iadd => self.binary(u32::wrapping_add),
            Sub | Isub => self.binary(u32::wrapping_sub),
            Mul | Imul => self.binary(u32::wrapping_mul),
            Div => self.divide(|x, y| x / y)?,
            Mod => self.divide(|x, y| x % y)?,
            Idiv => self.divide(|x, y| (x as i32).wrapping_div(y as i32) as u32)?,
            Imod => self.divide(|x, y| (x as i32).wrapping_rem(y as i32) as u32)?,
            Inc | Iinc => self.update(|x| x.wrapping_add(1)),
            Dec | Idec => self.update(|x| x.wrapping_sub(1)),
            Iabs => self.unary(|x| (x as i32).unsigned_abs()),
            Fadd => self.float_binary(|x, y| x + y),
            Fsub => self.float_binary(|x, y| x - y),
            Fmul => self.float_binary(|x, y| x * y),
            Fdiv => self.float_binary(|x, y| x / y),
            Fpow => self.float_binary(libm::powf),
            Fatan2 => self.float_binary(|x, y| libm::atan2f(y, x)),
            Fabs => self.float_unary(f32::abs),
            Fsqrt => self.float_unary(f32::sqrt),
            Flog => self.float_unary(libm::logf),
            Fsin => self.float_unary(libm::sinf),
            Fcos => self.float_unary(libm::cosf),
            Ftan => self.float_unary(libm::tanf),
            Fasin => self.float_unary(libm::asinf),
            Facos => self.float_unary(libm::acosf),
            Fatan => self.float_unary(libm::atanf),
            Ffloor => self.float_unary(f32::floor),
            Fround => self.float_unary(libm::roundf),
            Fceil => self.float_unary(f32::ceil),
            S2f => self.unary(|x| (x as i32 as f32).to_bits()),
            U2f => self.unary(|x| (x as f32).to_bits()),
            F2s => self.unary(|x| f32::from_bits(x) as i32 as u32),
            F2u => self.unary(|x| f32::from_bits(x) as u32),

            And => self.compare(|x, y| x != 0 && y != 0),
            Or => self.compare(|x, y| x != 0 || y != 0),
            Xor => self.compare(|x, y| (x != 0) != (y != 0)),
            Not => self.test(|x| x == 0),
            Inv => self.update(|x| (x == 0).into()),
            Shl => self.binary(u32::wrapping_shl),
            Shr => self.binary(u32::wrapping_shr),
            Rol => self.binary(u32::rotate_left),
            Ror => self.binary(u32::rotate_right),
            Band => self.binary(|x, y| x & y),
            Bor => self.binary(|x, y| x | y),
            Bxor => self.binary(|x, y| x ^ y),
            Bnot => self.unary(|x| !x),
            Binv => self.update(|x| !x),

            Eq | Ieq => self.compare(|x, y| x == y),
            Neq | Ineq => self.compare(|x, y| x != y),
            Lt => self.compare(|x, y| x < y),
            Gt => self.compare(|x, y| x > y),
            Lte => self.compare(|x, y| x <= y),
            Gte => self.compare(|x, y| x >= y),
            Ilt => self.compare(|x, y| (x as i32) < y as i32),
            Igt => self.compare(|x, y| x as i32 > y as i32),
            Ilte => self.compare(|x, y| x as i32 <= y as i32),
            Igte => self.compare(|x, y| x as i32 >= y as i32),
            Feq => self.float_compare(|x, y| x == y),
            Fneq => self.float_compare(|x, y| x != y),
            Flt => self.float_compare(|x, y| x < y),
            Fgt => self.float_compare(|x, y| x > y),
            Flte => self.float_compare(|x, y| x <= y),
            Fgte => self.float_compare(|x, y| x >= y),
            FisNan => self.test(|x| f32::from_bits(x).is_nan()),
            FisInf => self.test(|x| f32::from_bits(x).is_infinite()),
            FisFin => self.test(|x| f32::from_bits(x).is_finite()),
            FisNorm => self.test(|x| f32::from_bits(x).is_normal()),
            Test => self.test(|x| x != 0),

            Load => self.load(op.structure(1), op.value)?,
            LoadTape => self.load(Kind::Tape.instance(op.fields[1]), 0)?,
            LoadPool => self.load(Kind::Pool.instance(op.fields[1]), op.value)?,
            IndLoad => self.load_indexed(op.fields[1])?,
            IndIndLoad => self.index('j', INSTANCES).and_then(|pool| self.load_indexed(pool))?,
            Store => self.store(op.structure(0), op.value, 1)?,
            StoreTape => self.store(Kind::Tape.instance(op.fields[0]), 0, 1)?,
            StorePool => self.store(Kind::Pool.instance(op.fields[0]), op.value, 1)?,
            IndStore => self.store_indexed(op.fields[0], 1)?,
            IndIndStore => self.index('j', INSTANCES).and_then(|pool| self.store_indexed(pool, 0))?,
            Pop => self.pop()?,
            Push => self.push()?,
            Dequeue => self.dequeue()?,
            Enqueue => self.enqueue()?,
            MoveLeft => self.move_head(Tape::move_left)?,
            MoveRight => self.move_head(Tape::move_right)?,
            Center => self.move_head(|tape, _| tape.center())?,
            Swap => self.swap(op.fields[0], op.fields[1])?,
            IndSwap => {
                let (first, second) = (self.index('i', INSTANCES)?, self.index('j', INSTANCES)?);
                self.swap(first, second)?;
            }
            Stat => self.stat(op.structure(0)),
            IndStat => {
                let (kind, instance): (Kind, u8) = (op.structure(0).kind, self.index('i', INSTANCES)?);
                self.stat(kind.instance(instance));
            }

            Jump => return Ok(op.value as usize),
            CondJmp if self.condition() => return Ok(op.value as usize),
            CondRst | CondSet | CondIset | CondFset | CondCpy | CondJmp | Nothing => {}
            Call | CondCall | Return | CondReturn | StatStack | StatQueue | StatTape => {
                unreachable!("`execute` has these")
            }

            Rstat | Wstat | Read | Iread | Fread | Cread | Readln | Rreset | Rclear | Write | Iwrite | Fwrite
            | Cwrite | Writeln | Wreset | Wclear | RwSwap => {
                self.core.input_or_output(op, self.console, self.observer)?
            }

            Rand | Irand => self.draw(|word| word),
            Frand => self.draw(float::fraction),

            Profiling => self.observer.event(Event::Switch {
                site: self.address,
                collector: Collector::Profile,
                on: op.value != 0,
            }),
            Tracing => self.observer.event(Event::Switch {
                site: self.address,
                collector: Collector::Trace,
                on: op.value != 0,
            }),
            Breakpoint => return Err(Exit::Breakpoint),
            Terminate => return Err(fault::terminated().into()),
            Halt => return Err(Exit::Halted),
            FunctionEnd => return Err(fault::function_end().into()),
            Disabled => return Err(disabled_instruction(&Opcode::TABLE[op.value as usize]).into()),
        }
        Ok(self.address + 1)
    }

    #[inline(always)]
    fn condition(&mut self) -> bool {
        self.get(CONDITION) != 0
    }

    #[inline(always)]
    fn draw(&mut self, shape: impl FnOnce(u32) -> u32) {
        let word = self.core.random.next_u32();
        self.set_result(shape(word));
    }

    #[inline(always)]
    fn call(&mut self) -> Result<usize, Exit> {
        let pushed = self.core.calls.push(self.address as u32 + 1, growth::<O>(&mut self.core.structures.allowance));
        pushed.map_err(|storage_error| self.observer.fault(|| fault::in_call(storage_error)))?;
        self.observer.event(Event::Call { site: self.address, entry: self.op.value as usize });
        Ok(self.op.value as usize)
    }

    #[inline(always)]
    fn leave(&mut self) -> Result<usize, Exit> {
        let Ok(address) = self.core.calls.pop() else {
            return self.observer.rarely(|_| Err(self.core.return_without_caller()));
        };
        self.observer.event(Event::Return { site: self.address });
        Ok(address as usize)
    }
}
