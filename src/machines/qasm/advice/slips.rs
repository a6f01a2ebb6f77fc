//! Mistakes that show in a few lines, or in what a program never does.

use super::effects::{has, only, other_case};
use super::program::{AnalysedProgram, name};
use crate::machines::qasm::isa::Opcode;
use crate::machines::qasm::op::{EXPLICIT_REGISTERS, Op};

pub(super) fn check(program: &mut AnalysedProgram<'_>) {
    registers_in_the_wrong_case(program);
    jumps_that_decide_nothing(program);
    text_never_printed(program);
    main_program_below_a_function(program);
}

fn is_output(op: &Op) -> bool {
    matches!(op.code, Opcode::Write | Opcode::Iwrite | Opcode::Fwrite | Opcode::Cwrite)
}

fn registers_in_the_wrong_case(program: &mut AnalysedProgram<'_>) {
    let mut set_above = 0;
    let mut innocent = program.written;
    for (address, op) in program.ops.iter().enumerate() {
        for register in op.sources().filter(|&register| has(set_above, other_case(register))) {
            // A register that nothing sets may be a preloaded input or a constant 0, so it takes a second sign.
            let prints_lower_case = is_output(op) && register >= EXPLICIT_REGISTERS;
            if !has(innocent, register) && (prints_lower_case || !has(program.read, other_case(register))) {
                let [written, meant] = [register, other_case(register)].map(name);
                let message = format!("nothing sets {written}, which is another register than {meant}");
                program.adviser.warn(address, message, format!("write `{meant}`"));
                innocent |= only(register);
            }
        }
        set_above |= op.target().map_or(0, only);
    }
}

fn jumps_that_decide_nothing(program: &mut AnalysedProgram<'_>) {
    for (address, op) in program.ops.iter().enumerate() {
        if op.code == Opcode::CondJmp && op.value as usize == address + 1 && program.adviser.is_listening() {
            let message = "the label comes next anyway, so this `condjmp` decides nothing".to_owned();
            program.adviser.warn(address, message, "add a `jump` below it, to where the program goes when z is 0");
        }
    }
}

fn text_never_printed(program: &mut AnalysedProgram<'_>) {
    let ops = program.ops;
    let empties_buffer = |op: &Op| matches!(op.code, Opcode::Writeln | Opcode::RwSwap | Opcode::Wclear);
    let last_write = if ops.iter().any(empties_buffer) {
        let end = ops.iter().position(|op| op.code == Opcode::Halt).unwrap_or(0);
        let may_print = |op: &Op| empties_buffer(op) || op.code.row().category == "functions";
        let may_jump = |op: &Op| matches!(op.code, Opcode::Jump | Opcode::CondJmp | Opcode::Terminate);
        let mut last_lines =
            (0..end).rev().take_while(|&address| !may_print(&ops[address]) && !may_jump(&ops[address]));
        last_lines.find(|&address| is_output(&ops[address]))
    } else {
        ops.iter().rposition(is_output)
    };
    if let Some(address) = last_write {
        let message =
            format!("`{}` only fills the output buffer, and no `writeln` prints it", ops[address].code.mnemonic());
        program.adviser.warn(address, message, "add `writeln` below it");
    }
}

/// In other languages the main program goes on after a function. Here, all that follows `function` belongs to it.
fn main_program_below_a_function(program: &mut AnalysedProgram<'_>) {
    let ops = program.ops;
    // An empty main program has a warning of its own.
    let Some(end_of_main) = ops.iter().position(|op| op.code == Opcode::Halt).filter(|&end| end > 0) else { return };
    let is_spare_ending =
        |op: &Op| matches!(op.code, Opcode::Return | Opcode::Jump | Opcode::Terminate | Opcode::FunctionEnd);
    let is_stranded = |&address: &usize| {
        ops[address - 1].code == Opcode::Return
            && !program.flow.is_destination(address)
            && !is_spare_ending(&ops[address])
    };
    if let Some(address) = (end_of_main + 1..ops.len()).find(is_stranded) {
        let message = "this never runs: it is still part of the function above, and follows its `return`".to_owned();
        program.adviser.warn(address, message, "put all of the main program above the first `function`");
    }
}
