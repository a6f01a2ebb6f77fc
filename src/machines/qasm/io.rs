//! The instructions that work on the line buffers.

use super::data::Data;
use super::float;
use super::isa::Opcode;
use super::line_buffer::{Notation, STATUS_REGISTERS};
use super::op::{CONDITION, Op, implicit};
use crate::machine::{Console, Event, Exit, Observer};
use crate::text::Diagnostic;

impl Data {
    /// Kept out of the interpreter's loop, whose registers are better spent on the common instructions.
    #[inline(never)]
    pub fn input_or_output(
        &mut self,
        op: &Op,
        console: &mut Console,
        observer: &mut impl Observer,
    ) -> Result<(), Exit> {
        match op.code {
            Opcode::Rstat => self.set_status(self.input.read_status(), observer),
            Opcode::Wstat => self.set_status(self.output.write_status(), observer),
            Opcode::Read | Opcode::Iread | Opcode::Fread | Opcode::Cread => {
                let value = self.read(op.code)?;
                self.set(op.fields[0], value, observer);
            }
            Opcode::Readln => {
                let line = console.read_line()?;
                let dropped = self.input.fill(line.unwrap_or_default());
                self.input.is_past_the_end = line.is_none();
                line.inspect(|line| observer.event(Event::Input(line)));
                self.set(implicit('f'), dropped.into(), observer);
                self.set(CONDITION, line.is_some().into(), observer);
            }
            Opcode::Rreset => self.input.position = 0,
            Opcode::Rclear => self.input.clear(),
            Opcode::Writeln => {
                self.output.text.push('\n');
                let written = console.write(self.output.text.as_bytes(), observer);
                self.output.clear();
                self.set(CONDITION, 1, observer);
                written?;
            }
            Opcode::Wreset => self.output.position = 0,
            Opcode::Wclear => self.output.clear(),
            Opcode::RwSwap => std::mem::swap(&mut self.input, &mut self.output),
            _ => self.write(op.code, self.get(op.fields[0], observer))?,
        }
        Ok(())
    }

    fn read(&mut self, code: Opcode) -> Result<u32, Diagnostic> {
        match code {
            Opcode::Read => self.input.read_number(Notation::Unsigned, code),
            Opcode::Iread => self.input.read_number(Notation::Signed, code),
            Opcode::Fread => self.input.read_number(Notation::Float, code),
            _ => self.input.read_character(),
        }
    }

    fn write(&mut self, code: Opcode, value: u32) -> Result<(), Diagnostic> {
        match code {
            Opcode::Write => self.output.write(itoa::Buffer::new().format(value)),
            Opcode::Iwrite => self.output.write(itoa::Buffer::new().format(value as i32)),
            Opcode::Fwrite => self.output.write(float::format(f32::from_bits(value)).as_str()),
            _ => self.output.write_character(value),
        }
    }

    fn set_status(&mut self, values: [u32; 7], observer: &mut impl Observer) {
        for (register, value) in STATUS_REGISTERS.into_iter().zip(values) {
            self.set(implicit(register), value, observer);
        }
    }
}
