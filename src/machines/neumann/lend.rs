//! Lends the von Neumann machine's memory to native code, and takes it back.

use std::sync::Arc;

use super::cpu::Cpu;
use super::isa::{IP, MAX_CELLS, SP, address_of, index_of};
use super::lower::{DEPTH, IMAGE, STACK, Variables, lower};
use crate::native::{Accelerated, CodeCache, Fit, Frame, Lowered, Scope, Tier, Unit, Window};

/// How far the stack may grow in one visit to native code.
const SPARE_CELLS: usize = 256;

impl Accelerated for Cpu {
    type Terms = Variables;

    fn cache(&self) -> &Arc<CodeCache<Variables>> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn addresses(&self) -> u32 {
        self.memory.stack_base as u32
    }

    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, Variables) + Send + 'static {
        let image = Arc::clone(&self.code.image);
        let disabled = self.code.disabled;
        move |scope| lower(&image, disabled, &scope)
    }

    fn run_unit(&mut self, unit: &Unit, variables: &Variables, fuel: &mut u64) -> Fit {
        let floor = self.code.image.cells.len();
        let has_rewritten_code = self.memory.has_rewritten_code();
        let values = &mut self.memory.values;
        let held = values.len();
        let top = index_of(values[SP]);
        let lent = self.memory.stack_end.clamp(held, held + SPARE_CELLS);
        if has_rewritten_code || held < floor || !(floor - 1..MAX_CELLS).contains(&top) {
            return Fit::Refused;
        }
        if values.try_reserve(lent - held).is_err() {
            return Fit::Refused;
        }
        values.resize(lent, 0);
        let start = index_of(values[IP]);
        let mut frame = Frame::new();
        frame.slots()[usize::from(DEPTH)] = (top + 1 - floor) as i32;
        variables.each().for_each(|(slot, index)| frame.slots()[slot] = values[index]);
        let (image, stack) = values.split_at_mut(floor);
        frame.windows[usize::from(IMAGE)] = Window::whole(image);
        frame.windows[usize::from(STACK)] = Window::new(stack, u64::MAX, 0..(held - floor) as u32);

        let departure = unit.run(&mut frame, start, fuel);

        let returned = frame.finish();
        values.truncate(floor + returned.marks(STACK).end as usize);
        variables.each().for_each(|(slot, index)| values[index] = returned.slots()[slot]);
        values[SP] = address_of(floor + returned.slots::<u32>()[usize::from(DEPTH)] as usize - 1);
        values[IP] = address_of(departure.address as usize);
        Fit::Good(departure)
    }
}
