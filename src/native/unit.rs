//! Compiled code, and the only `unsafe` in the package.

#![allow(unsafe_code)]

use std::sync::{LazyLock, Mutex, PoisonError};

use cranelift_codegen::ir::AbiParam;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::codegen::{Ending, generate};
use super::frame::{Frame, Shape, WINDOWS};
use super::lowered::Lowered;
use super::plan::plans;

/// What it costs to go from one function to another, in steps of the interpreter.
const HOP_COST: i64 = 8;
/// Code that has cost this much more than interpreting would have is left.
const MAX_LOSS: i64 = 2000;

type Function = unsafe extern "C" fn(&mut Frame<'_>) -> u32;

#[cfg(test)]
thread_local! {
    /// How many steps native code has taken, since no result tells.
    pub(crate) static STEPS_TAKEN: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

/// All the functions that were compiled together.
pub(crate) struct Unit {
    functions: Vec<Function>,
    /// By address.
    coverage: Vec<Coverage>,
    /// The windows that the code uses, and what it takes them to be.
    shapes: Vec<(usize, Shape)>,
    /// The code is given this much less fuel than there is, since it may run that far past its last test.
    margin: u64,
    _memory: Memory,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coverage {
    Missing,
    /// It is inside a function.
    Passed,
    /// Only the interpreter takes this instruction.
    Skipped,
    /// The function with this number can be entered here.
    Entry(u16),
}

/// Where native code ended.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    pub address: i64,
    /// The code was not ready for a jump to there.
    pub(super) is_stray: bool,
    /// What going between functions has cost, in steps of the interpreter.
    pub(super) overhead: i64,
}

/// Owns the executable memory. The mutex is never locked: it only makes the module shareable.
struct Memory(Mutex<Option<JITModule>>);

/// There is none for a processor that is not supported.
static PROCESSOR: LazyLock<Option<OwnedTargetIsa>> = LazyLock::new(|| {
    // On these two, the C convention leaves the high bits of a 32-bit argument free, as the code assumes.
    if !cfg!(all(target_pointer_width = "64", any(target_arch = "x86_64", target_arch = "aarch64"))) {
        return None;
    }
    let mut flags = settings::builder();
    flags.set("opt_level", "speed").ok()?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
    // Off by default. A frame with many spills could otherwise step over the guard page that grows the stack.
    flags.set("enable_probestack", "true").ok()?;
    flags.set("probestack_strategy", "inline").ok()?;
    cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()
});

impl Unit {
    /// Fails on a processor that is not supported, where executable memory is refused, and once `is_wanted` says no.
    pub(super) fn compile(lowered: &Lowered, is_wanted: impl Fn() -> bool) -> Option<Self> {
        let module = JITModule::new(JITBuilder::with_isa(PROCESSOR.clone()?, default_libcall_names()));
        let mut memory = Memory(Mutex::new(Some(module)));
        let module = memory.module().as_mut()?;
        let mut context = module.make_context();
        let mut scratch = FunctionBuilderContext::new();
        let mut coverage = vec![Coverage::Missing; lowered.covered.last().map_or(0, |&last| last as usize + 1)];
        lowered.covered.iter().for_each(|&address| coverage[address as usize] = Coverage::Passed);
        lowered.skipped.keys().for_each(|&address| coverage[address as usize] = Coverage::Skipped);
        let mut ids = Vec::new();
        let mut margin = 0;
        let mut used_windows = 0;
        for plan in plans(lowered) {
            is_wanted().then_some(())?;
            context.func.signature.params.push(AbiParam::new(I64));
            context.func.signature.returns.push(AbiParam::new(I32));
            let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
            used_windows |= generate(&plan, &mut builder);
            builder.finalize(module.target_config());

            let id = module.declare_anonymous_function(&context.func.signature).ok()?;
            let defined = module.define_function(id, &mut context);
            debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
            defined.ok()?;
            module.clear_context(&mut context);
            let entry = Coverage::Entry(ids.len().try_into().ok()?);
            plan.entries.iter().for_each(|&address| coverage[address as usize] = entry);
            margin = margin.max(plan.longest_run);
            ids.push(id);
        }
        module.finalize_definitions().ok()?;
        // SAFETY: Each pointer is to a finalised function, built just above with the platform's C convention and
        // with `Function`'s parameter and result.
        let function = |id| unsafe { std::mem::transmute::<*const u8, Function>(module.get_finalized_function(id)) };
        let functions = ids.into_iter().map(function).collect();
        let windows = (0..WINDOWS).filter(|window| used_windows >> window & 1 == 1);
        let shapes = windows.map(|window| (window, lowered.shapes.get(window).copied().unwrap_or_default())).collect();
        Some(Self { functions, coverage, shapes, margin, _memory: memory })
    }

    pub(super) fn coverage(&self, address: u64) -> Coverage {
        usize::try_from(address).ok().and_then(|address| self.coverage.get(address)).map_or(Coverage::Missing, |it| *it)
    }

    /// Less fuel than this takes the code nowhere.
    pub(super) fn margin(&self) -> u64 {
        self.margin
    }

    /// Runs from `address` for at most `fuel` steps, and takes them from `fuel`.
    pub fn run(&self, frame: &mut Frame<'_>, address: usize, fuel: &mut u64) -> Departure {
        if !self.shapes.iter().all(|&(window, shape)| frame.windows[window].has_shape(shape)) {
            return Departure { address: address as i64, is_stray: false, overhead: 0 };
        }
        let granted = (*fuel).min(u32::MAX.into()) as i64 - self.margin as i64;
        frame.fuel = granted;
        frame.address = address as u64;
        let mut ending = Ending::Elsewhere as u32;
        let mut overhead = 0;
        while ending == Ending::Elsewhere as u32
            && frame.fuel >= 0
            && overhead <= granted - frame.fuel + MAX_LOSS
            && let Coverage::Entry(number) = self.coverage(frame.address)
        {
            // SAFETY: The code is mapped for as long as `self` lives. It touches only the frame, at offsets that
            // `codegen` and `windows` check against its size, and the cells of its windows. Each index has been
            // tested against `readable`, `writable` or `high_mark`, or against the window's shape, which was checked
            // just above along with the kind of its cells. `Window` keeps those bounds within a slice that it borrows,
            // exclusively if any of it is writable, and the code raises `high_mark` only up to `writable`. It stores
            // only 0 or 1 in a flag, guards every division, and calls only safe `extern "C"` functions, with their own
            // signatures.
            ending = unsafe { self.functions[usize::from(number)](frame) };
            overhead += HOP_COST;
        }
        *fuel -= (granted - frame.fuel) as u64;
        #[cfg(test)]
        STEPS_TAKEN.set(STEPS_TAKEN.get() + (granted - frame.fuel) as u64);
        let has_no_entry = matches!(self.coverage(frame.address), Coverage::Missing | Coverage::Passed);
        let is_stray = ending == Ending::Unforeseen as u32
            || ending == Ending::Elsewhere as u32 && has_no_entry && frame.fuel >= 0;
        Departure { address: frame.address as i64, is_stray, overhead }
    }
}

impl Memory {
    fn module(&mut self) -> &mut Option<JITModule> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(module) = self.module().take() {
            // SAFETY: The only pointers into this memory are the `functions` of the unit that is being dropped, and a
            // call through one borrows that unit, so none is running.
            unsafe { module.free_memory() };
        }
    }
}
