//! qASM's processor: its state, and the interpreter that defines it.

use std::sync::Arc;

use rand_xoshiro::Xoshiro128StarStar;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::isa::Opcode;
use super::line_buffer::LineBuffer;
use super::op::{CONDITION, Op, REGISTER_NAMES};
use super::step::Step;
use super::storage::Stack;
use super::structure::{INSTANCES, Kind, Structures};
use super::{Code, fault, float};
use crate::machine::{Collector, Console, Event, Exit, Interpreter, Observer, Setup, disabled_instruction, run_steps};

#[derive(Clone)]
pub(super) struct Cpu {
    pub code: Arc<Code>,
    pub address: usize,
    pub data: Data,
}

/// Everything that an instruction can change, apart from the address.
#[derive(Clone)]
pub(super) struct Data {
    /// Only 52 are used. With 256, a byte indexes them with no bounds check.
    pub registers: [u32; 256],
    pub structures: Structures,
    /// The return addresses.
    pub calls: Stack,
    pub input: LineBuffer,
    pub output: LineBuffer,
    pub random: Xoshiro128StarStar,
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
        };
        Self { code, address: 0, data }
    }
}

impl Interpreter for Cpu {
    fn interpret(&mut self, console: &mut Console, fuel: &mut u64, observer: &mut impl Observer) -> Exit {
        let (ops, data) = (&self.code.ops[..], &mut self.data);
        run_steps(
            &mut self.address,
            fuel,
            observer,
            #[inline(always)]
            |cursor, observer| Step { op: &ops[cursor.address], data, cursor, observer }.execute(console),
        )
    }
}

impl<O: Observer> Step<'_, O> {
    /// Executes the instruction, and gives the address of the next.
    #[inline(always)]
    fn execute(mut self, console: &mut Console) -> Result<usize, Exit> {
        use Opcode::*;
        let op: &Op = self.op;
        match op.code {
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
            Fround => self.float_unary(f32::round),
            Fceil => self.float_unary(f32::ceil),
            S2f => self.unary(|x| (x as i32 as f32).to_bits()),
            U2f => self.unary(|x| (x as f32).to_bits()),
            F2s => self.unary(|x| f32::from_bits(x) as i32 as u32),
            F2u => self.unary(|x| f32::from_bits(x) as u32),

            And => return Ok(self.compare(|x, y| x != 0 && y != 0)),
            Or => return Ok(self.compare(|x, y| x != 0 || y != 0)),
            Xor => return Ok(self.compare(|x, y| (x != 0) != (y != 0))),
            Not => return Ok(self.test(1, |x| x == 0)),
            Inv => return Ok(self.test(0, |x| x == 0)),
            Shl => self.binary(u32::wrapping_shl),
            Shr => self.binary(u32::wrapping_shr),
            Rol => self.binary(u32::rotate_left),
            Ror => self.binary(u32::rotate_right),
            Band => return Ok(self.compare(|x, y| x & y)),
            Bor => self.binary(|x, y| x | y),
            Bxor => self.binary(|x, y| x ^ y),
            Bnot => self.unary(|x| !x),
            Binv => self.update(|x| !x),

            Eq | Ieq => return Ok(self.compare(|x, y| x == y)),
            Neq | Ineq => return Ok(self.compare(|x, y| x != y)),
            Lt => return Ok(self.compare(|x, y| x < y)),
            Gt => return Ok(self.compare(|x, y| x > y)),
            Lte => return Ok(self.compare(|x, y| x <= y)),
            Gte => return Ok(self.compare(|x, y| x >= y)),
            Ilt => return Ok(self.compare(|x, y| (x as i32) < y as i32)),
            Igt => return Ok(self.compare(|x, y| x as i32 > y as i32)),
            Ilte => return Ok(self.compare(|x, y| x as i32 <= y as i32)),
            Igte => return Ok(self.compare(|x, y| x as i32 >= y as i32)),
            Feq => return Ok(self.float_compare(|x, y| x == y)),
            Fneq => return Ok(self.float_compare(|x, y| x != y)),
            Flt => return Ok(self.float_compare(|x, y| x < y)),
            Fgt => return Ok(self.float_compare(|x, y| x > y)),
            Flte => return Ok(self.float_compare(|x, y| x <= y)),
            Fgte => return Ok(self.float_compare(|x, y| x >= y)),
            FisNan => return Ok(self.test(1, |x| f32::from_bits(x).is_nan())),
            FisInf => return Ok(self.test(1, |x| f32::from_bits(x).is_infinite())),
            FisFin => return Ok(self.test(1, |x| f32::from_bits(x).is_finite())),
            FisNorm => return Ok(self.test(1, |x| f32::from_bits(x).is_normal())),
            Test => return Ok(self.test(1, |x| x != 0)),

            Load => self.load(op.structure(1), op.value)?,
            IndLoad => self.load_indexed(op.fields[1])?,
            IndIndLoad => self.index('j', INSTANCES).and_then(|pool| self.load_indexed(pool))?,
            Store => self.store(op.structure(0), op.value, 1)?,
            IndStore => self.store_indexed(op.fields[0], 1)?,
            IndIndStore => self.index('j', INSTANCES).and_then(|pool| self.store_indexed(pool, 0))?,
            Pop => self.pop()?,
            Push => self.push()?,
            Dequeue => self.dequeue()?,
            Enqueue => self.enqueue()?,
            MoveLeft => self.move_head(|tape, allowance| tape.move_left(allowance))?,
            MoveRight => self.move_head(|tape, allowance| tape.move_right(allowance))?,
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
            Call => return self.call(),
            CondCall if self.condition() => return self.call(),
            Return => return self.leave(),
            CondReturn if self.condition() => return self.leave(),
            CondRst | CondSet | CondIset | CondFset | CondCpy | CondJmp | CondCall | CondReturn | Nothing => {}

            Rstat | Wstat | Read | Iread | Fread | Cread | Readln | Rreset | Rclear | Write | Iwrite | Fwrite
            | Cwrite | Writeln | Wreset | Wclear | RwSwap => self.data.input_or_output(*op, console, self.observer)?,

            Rand | Irand => self.draw(|word| word),
            Frand => self.draw(float::fraction),

            Profiling => self.observer.event(Event::Switch { collector: Collector::Profile, on: op.value != 0 }),
            Tracing => self.observer.event(Event::Switch { collector: Collector::Trace, on: op.value != 0 }),
            Breakpoint => return Err(Exit::Breakpoint),
            Terminate => return Err(fault::terminated().into()),
            Halt => return Err(Exit::Halted),
            FunctionEnd => return Err(fault::function_end().into()),
            Disabled => return Err(disabled_instruction(&Opcode::TABLE[op.value as usize]).into()),
        }
        Ok(self.cursor.address + 1)
    }

    #[inline(always)]
    fn condition(&mut self) -> bool {
        self.get(CONDITION) != 0
    }

    #[inline(always)]
    fn draw(&mut self, shape: impl FnOnce(u32) -> u32) {
        let word = self.data.random.next_u32();
        self.set_result(shape(word));
    }

    #[inline(always)]
    fn call(&mut self) -> Result<usize, Exit> {
        let Data { calls, structures, .. } = self.data;
        calls.push(self.cursor.address as u32 + 1, &mut structures.allowance).map_err(fault::in_call)?;
        self.observer.event(Event::Call { entry: self.op.value as usize });
        Ok(self.op.value as usize)
    }

    #[inline(always)]
    fn leave(&mut self) -> Result<usize, Exit> {
        let address = self.data.calls.pop().map_err(fault::in_call)?;
        self.observer.event(Event::Return);
        Ok(address as usize)
    }
}
