//! Lends the Queue Machine's state to native code, and takes it back.

use std::sync::Arc;

use super::cpu::{Cpu, Queue};
use super::isa::ADDRESSES;
use super::lower::{FRONT, LENGTH, PEAK, RING, lower};
use crate::native::{Accelerated, CodeCache, Fit, Frame, Lowered, Scope, Tier, Unit, Window};

/// Native code leaves where an end of the queue comes round the ring, so a long ring makes that rare.
const MIN_RING_CELLS: usize = 1 << 16;

impl Accelerated for Cpu {
    type Terms = ();

    fn cache(&self) -> &Arc<CodeCache<()>> {
        &self.code.native
    }

    fn tier(&mut self) -> &mut Tier {
        &mut self.tier
    }

    fn addresses(&self) -> u32 {
        ADDRESSES as u32
    }

    fn lowerer(&self) -> impl FnOnce(Scope) -> (Lowered, ()) + Send + 'static {
        let ops = self.code.ops;
        move |scope| (lower(&ops, &scope), ())
    }

    fn run_unit(&mut self, unit: &Unit, (): &(), fuel: &mut u64) -> Fit {
        let Queue { ring, peak, max_length } = &mut self.queue;
        if ring.cells.len() > Window::MAX_CELLS || ring.grow_to(MIN_RING_CELLS).is_err() {
            return Fit::Refused;
        }
        let mut frame = Frame::new();
        frame.slots()[..3].copy_from_slice(&[ring.front, ring.len(), *peak]);
        let longest = (ring.cells.len() as u64).min(*max_length);
        frame.windows[usize::from(RING)] = Window::whole(&mut ring.cells);
        frame.windows[usize::from(RING)].parameters[0] = longest as u32;
        let departure = unit.run(&mut frame, self.address, fuel);
        let returned = frame.finish();
        let [front, length, new_peak] = [FRONT, LENGTH, PEAK].map(|slot| returned.slots::<u64>()[usize::from(slot)]);
        ring.front = front;
        ring.back = front + length;
        *peak = new_peak;
        self.address = departure.address as usize;
        Fit::Good(departure)
    }
}
