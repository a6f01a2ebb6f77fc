//! Recognises assembly for real processors, so that it is refused in one message.

use crate::text::{Diagnostic, ErrorKind, Source, Span, quoted};

const SECTIONS: [&str; 12] = [
    ".data",
    ".text",
    ".globl",
    ".global",
    ".section",
    "section",
    ".model",
    ".asciiz",
    ".intel_syntax",
    "syscall",
    "ecall",
    ".word",
];
const REGISTERS: [(&str, &[&str]); 3] = [
    ("MIPS", &["$t0", "$t1", "$t2", "$s0", "$s1", "$v0", "$a0", "$ra", "$sp", "$zero"]),
    ("x86", &["eax", "ebx", "ecx", "edx", "rax", "rbx", "rdi", "rsi", "%eax", "%rax", "%rsp", "ax", "bx", "dx", "ah"]),
    ("RISC-V", &["ecall", "auipc", "a7", "jalr"]),
];

/// The error for a source that has the marks of a processor that cogbox lacks.
pub(super) fn refusal(source: &Source) -> Option<Diagnostic> {
    let mut mark: Option<Span<'_>> = None;
    let mut processor = None;
    let mut marked_lines = 0;
    for line in source.first_lines().map(|line| line.before_comment(&["#", ";", "/", "\""])) {
        let words: Vec<Span<'_>> = line.split_on(|it| it.is_whitespace() || ",()[]".contains(it)).take(8).collect();
        let is_among = |word: &Span<'_>, names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word.text));
        let section = words.first().filter(|word| is_among(word, &SECTIONS));
        // A register stands beside a comma, where a variable of a teaching machine with the same name does not.
        let operands =
            if line.text.contains(',') { words.get(1..).unwrap_or_default() } else { &words[..words.len().min(1)] };
        let register = REGISTERS
            .iter()
            .find_map(|(name, registers)| Some((name, operands.iter().find(|it| is_among(it, registers))?)));
        processor = processor.or(register.map(|(name, _)| name));
        let found = section.or(register.map(|(_, word)| word));
        marked_lines += usize::from(found.is_some());
        mark = mark.or(found.copied());
    }
    let is_short = source.first_lines().nth(8).is_none();
    let mark = mark.filter(|_| marked_lines >= 2 || is_short)?;
    let message = format!(
        "{} looks like assembly for {}, which cogbox does not have: see {}",
        source.name(),
        processor.unwrap_or(&"a processor such as MIPS, RISC-V or x86"),
        quoted(mark.text)
    );
    Some(mark.error(ErrorKind::UnknownMachine, message).help("`cogbox machines` lists the machines"))
}
