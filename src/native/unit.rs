//! A piece of compiled code, and the only `unsafe` in the package.

#![allow(unsafe_code)]

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use cranelift_codegen::ir::AbiParam;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

use super::codegen::generate;
use super::frame::Frame;
use super::plan::Plan;

type Entry = unsafe extern "C" fn(&mut Frame<'_>, u32) -> u32;

pub(crate) struct Unit {
    entry: Entry,
    entries: BTreeSet<u32>,
    covered: BTreeSet<u32>,
    /// The code is given this much less fuel than there is, since it may run that far past its last test.
    margin: u64,
    _memory: Memory,
}

/// Owns the executable memory. The mutex is never locked: it only makes the module shareable.
struct Memory(Mutex<Option<JITModule>>);

impl Unit {
    /// Fails on a processor that is not supported, and where executable memory is refused.
    pub(super) fn compile(plan: Plan) -> Option<Self> {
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
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut memory = Memory(Mutex::new(Some(JITModule::new(JITBuilder::with_isa(isa, default_libcall_names())))));
        let module = memory.module().as_mut()?;

        let mut context = module.make_context();
        context.func.signature.params.extend([I64, I32].map(AbiParam::new));
        context.func.signature.returns.push(AbiParam::new(I32));
        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        generate(&plan, &mut builder);
        builder.finalize(module.target_config());

        let function = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(function, &mut context);
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        defined.ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: The pointer is to a finalised function, built just above with the platform's C convention and
        // with `Entry`'s parameters and result.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(function)) };
        Some(Self { entry, entries: plan.entries, covered: plan.covered, margin: plan.longest_run, _memory: memory })
    }

    pub(super) fn covers(&self, address: u32) -> bool {
        self.covered.contains(&address)
    }

    pub(super) fn can_enter(&self, address: u32) -> bool {
        self.entries.contains(&address)
    }

    /// Less fuel than this takes the code nowhere.
    pub(super) fn margin(&self) -> u64 {
        self.margin
    }

    /// Runs from `address` for at most `fuel` steps, takes them from `fuel`, and gives the next address.
    pub fn run(&self, frame: &mut Frame<'_>, address: usize, fuel: &mut u64) -> usize {
        let granted = (*fuel).min(u32::MAX.into()) as i64 - self.margin as i64;
        frame.fuel = granted;
        // SAFETY: The code is mapped for as long as `self` lives. It touches only the frame, at offsets that
        // `codegen` and `operations` check against its size, and the cells of its windows, each after a test
        // against `readable`, `writable` or `high_mark`. `Window` keeps those within a slice that it borrows
        // exclusively, and the code raises `high_mark` only up to `writable`. It guards every division, and calls
        // only safe `extern "C"` functions, with their own signatures.
        let next = unsafe { (self.entry)(frame, address as u32) };
        *fuel -= (granted - frame.fuel) as u64;
        next as usize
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
            // SAFETY: The only pointer into this memory is the `entry` of the unit that is being dropped, and a
            // call through it borrows that unit, so none is running.
            unsafe { module.free_memory() };
        }
    }
}
