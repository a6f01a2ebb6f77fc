//! Compiles a jump to another function, which takes the place of the one that jumps.

use super::compile::{Compiler, Destination, IN_SP};
use super::emit::{Field, Operand};
use super::image::Role;
use super::isa::{Opcode, SP};

impl Compiler<'_, '_> {
    /// Gives up this function's frame, and goes to the start of another.
    pub fn hand_over(&mut self, successor: usize) {
        if self.outline.functions[successor].is_main() {
            return self.jump(Operand::immediate(Field::Restart), Role::Handover);
        }
        let entry = Operand::immediate(Field::Entry(successor));
        if !self.function.is_main() {
            self.discard(self.depth);
            return self.jump(entry, Role::Handover);
        }
        // `.main` has no return address to pass on, so it makes one that leads to a `STOP`.
        let link = self.emitter.position();
        self.push(Operand::NONE);
        self.jump(entry, Role::Handover);
        self.emitter.point_here(link);
        self.unary(Opcode::Stop, Operand::NONE);
    }

    /// The address for a `CJUMP`. A handover takes several instructions, which wait for the end of the function.
    pub fn branch_target(&mut self, destination: Destination) -> Field {
        match destination {
            Destination::Label(target) => Field::Label(target),
            Destination::Function(successor) => {
                let number = self.emitter.handovers.len() + self.handovers.len();
                self.handovers.push((self.statement, successor));
                Field::Handover(number)
            }
        }
    }

    pub fn finish_handovers(&mut self) {
        for (statement, successor) in std::mem::take(&mut self.handovers) {
            self.emitter.handovers.push(self.emitter.position());
            self.statement = statement;
            self.depth = self.function.variables.len();
            self.hand_over(successor);
        }
        if self.function.is_main() && self.outline.reenters_main() {
            self.restart();
        }
    }

    /// `.main` never returns, so every frame goes, and a program that keeps coming back to it needs no more stack.
    fn restart(&mut self) {
        self.emitter.restart = self.emitter.position();
        self.statement = self.function.heading;
        self.depth = 0;
        // Only `PUSH` has an immediate that is wide enough for any address.
        self.unary(Opcode::Push, Operand::immediate(Field::LastCell));
        self.binary(Opcode::Move, IN_SP, Operand::through(SP));
        self.depth = self.function.variables.len();
        for local in 0..self.function.locals.len() {
            self.binary(Opcode::Move, Operand::direct(Field::MainLocal(local)), Operand::number(0));
        }
        self.jump(Operand::immediate(Field::Entry(self.index)), Role::Plain);
    }
}
