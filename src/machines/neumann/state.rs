//! The von Neumann machine's state, as tools see it. Frames are read from the stack itself.

use std::sync::Arc;

use super::cpu::Cpu;
use super::image::FrameLayout;
use super::isa::{CELL_BYTES, IP, REGISTER_NAMES, TMP, address_of, index_of};
use super::memory::{IMAGE, NO_CALLER, STACK};
use crate::machine::{Disassembly, Exit, Listing, Place, Region, RegionKind, State, Unobserved, Variable};
use crate::text::{Diagnostic, ErrorKind, did_you_mean, quoted};

/// What tools call the value that a function has returned.
const RESULT: &str = "result";

/// A call in progress.
#[derive(Clone, Copy)]
struct Activation<'a> {
    layout: &'a FrameLayout,
    /// The index of its next instruction, or in an outer frame that of its call.
    site: usize,
    /// The index of its first variable. Its return address is just below.
    base: usize,
    /// How many of its cells are on the stack.
    depth: usize,
}

impl Cpu {
    /// The innermost first. An image without a source has none.
    fn activations(&self) -> impl Iterator<Item = Activation<'_>> {
        let image = &self.code.image;
        let layout_at = |site: usize| image.symbols.frames.get(image.listing.function_index(site)?);
        let innermost = || {
            let site = self.address();
            let depth = image.symbols.sites.get(self.address())?.depth;
            Some(Activation {
                layout: layout_at(site)?,
                site,
                base: self.memory.stack_top().checked_sub(depth)?,
                depth,
            })
        };
        std::iter::successors(innermost(), move |callee| {
            let link = callee.base.checked_sub(1).filter(|_| !callee.layout.is_main)?;
            let return_address = Some(self.memory.value(link)).filter(|&address| address != NO_CALLER)?;
            let site = index_of(return_address).checked_sub(1)?;
            let layout = layout_at(site)?;
            Some(Activation {
                layout,
                site,
                base: link.checked_sub(layout.variables.len())?,
                depth: layout.variables.len(),
            })
        })
    }

    /// Lays a frame on the stack, with every argument 0, and goes to the start of the function.
    fn begin_call(&mut self, name: &str, listing: &Listing) -> Result<(), Diagnostic> {
        let image = Arc::clone(&self.code.image);
        let callable = || listing.functions.iter().zip(&image.symbols.frames).filter(|(_, layout)| !layout.is_main);
        let Some((function, layout)) = callable().find(|(function, _)| function.name == name) else {
            let message = format!("there is no function {} that can be called", quoted(name));
            let help = did_you_mean(name, callable().map(|(function, _)| function.name.as_str()));
            return Err(Diagnostic::error(ErrorKind::UndefinedName, message).help_if(help));
        };
        for value in std::iter::once(NO_CALLER).chain(std::iter::repeat_n(0, layout.arguments)) {
            if let Err(Exit::Failed(error)) = self.memory.push(value, &mut Unobserved) {
                return Err(error);
            }
        }
        self.memory.values[IP] = address_of(function.address);
        Ok(())
    }

    fn index(&self, place: Place) -> Option<usize> {
        match place {
            Place::Register(index) => (index < REGISTER_NAMES.len()).then_some(index),
            Place::Cell { region: IMAGE | STACK, index } => {
                usize::try_from(index).ok().filter(|&index| index < self.memory.stack_top())
            }
            Place::Cell { .. } => None,
        }
    }
}

impl State for Cpu {
    fn address(&self) -> usize {
        index_of(self.memory.values[IP])
    }

    fn call_sites(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        Box::new(self.activations().skip(1).map(|activation| activation.site))
    }

    fn peak_memory(&self) -> u64 {
        (self.memory.values.len() - self.memory.stack_base) as u64
    }

    fn register_names(&self) -> &'static [&'static str] {
        &REGISTER_NAMES
    }

    fn register_aliases(&self) -> &'static [(&'static str, usize)] {
        &[(RESULT, TMP)]
    }

    fn follows_instruction(&self, register: usize) -> bool {
        register == IP
    }

    fn regions(&self) -> Vec<Region> {
        let base = self.memory.stack_base as i64;
        let top = self.memory.stack_top() as i64;
        let stride = CELL_BYTES.into();
        let cursor = Some(self.address() as i64);
        vec![
            Region { stride, cursor, ..Region::new(IMAGE, "memory", RegionKind::Code, 0..base, 0) },
            Region { stride, ..Region::new(STACK, "stack", RegionKind::Stack, base..top, self.peak_memory()) },
        ]
    }

    fn variables(&self, frames: usize) -> Vec<Variable> {
        let variable =
            |name: &str, index, frame| Variable { name: name.to_owned(), place: self.memory.place(index), frame };
        let globals = self.code.image.symbols.globals.iter().zip(REGISTER_NAMES.len()..);
        let locals = self.activations().take(frames).enumerate().flat_map(|(frame, activation)| {
            let present = activation.layout.variables.iter().take(activation.depth).zip(activation.base..);
            present.map(move |(name, index)| variable(name, index, Some(frame)))
        });
        // As a local, it hides any global of the program's that has the same name.
        let result = self.memory.has_returned.then(|| variable(RESULT, TMP, Some(0)));
        globals.map(|(name, index)| variable(name, index, None)).chain(locals).chain(result).collect()
    }

    fn has_variable(&self, name: &str) -> bool {
        self.code.image.symbols.frames.iter().flat_map(|frame| &frame.variables).any(|variable| variable == name)
    }

    fn arguments(&self) -> Vec<(String, i64)> {
        let named =
            self.activations().take(1).flat_map(|it| it.layout.variables[..it.layout.arguments].iter().zip(it.base..));
        named.map(|(name, index)| (name.clone(), self.memory.value(index).into())).collect()
    }

    fn results(&self) -> Vec<(String, i64)> {
        vec![(RESULT.to_owned(), self.memory.value(TMP).into())]
    }

    fn canonical(&self, place: Place) -> Place {
        match place {
            Place::Cell { index: index @ 0.., .. } => self.memory.place(index as usize),
            _ => place,
        }
    }

    fn get(&self, place: Place) -> Option<i64> {
        self.index(place).map(|index| self.memory.value(index).into())
    }

    fn set(&mut self, place: Place, value: i64) -> Option<Result<(), Diagnostic>> {
        let index = self.index(place)?;
        self.memory.note_write(index, &self.code.image);
        Some(self.memory.cell(index).map(|cell| *cell = value as i32))
    }

    fn enter(&mut self, name: &str, listing: &Listing) -> Option<Result<(), Diagnostic>> {
        Some(self.begin_call(name, listing))
    }

    fn has_returned(&self) -> bool {
        self.memory.has_returned
    }

    fn disassemble(&self, index: usize) -> Option<Disassembly> {
        (index < self.memory.stack_top()).then(|| self.code.image.disassemble(index, self.memory.value(index)))
    }

    fn bytes(&self) -> usize {
        4 * self.memory.values.len()
    }
}
