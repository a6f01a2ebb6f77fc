//! Recognises assembly for the processors that cogbox lacks, so that it is refused in one message.

use super::described::captures;
use crate::machine::has_extension;
use crate::text::{Diagnostic, ErrorKind, Source, Span, quoted};

/// The marks of a language. Its patterns are those of a description's hints, and match a statement.
struct Language {
    name: &'static str,
    help: &'static str,
    /// In a file with this extension, any mark settles it.
    extension: Option<&'static str>,
    registers: &'static [&'static str],
    patterns: &'static [&'static str],
    /// A beginner may write these for a machine that cogbox has, so they count half.
    weak_patterns: &'static [&'static str],
    /// Patterns that show a file to be for such a machine after all.
    never: &'static [&'static str],
}

/// What any of them may have. It is blamed when no other is.
const ANY: Language = Language {
    name: "assembly for a processor such as MIPS, RISC-V or x86",
    help: "`cogbox machines` lists the machines",
    extension: None,
    registers: &[],
    patterns: &[],
    weak_patterns: &[],
    never: &[],
};
const SECTIONS: [&str; 11] = [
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
    ".word",
];

/// Of two that have as many marks, the earlier is named.
const LANGUAGES: [Language; 9] = [
    Language {
        name: "assembly for ARM",
        patterns: &[
            "bx lr",
            "bx r?",
            "blx r?",
            "mov pc,*lr",
            "svc [#0]*",
            "swi [#0]*",
            "push {*}",
            "pop {*}",
            "ldm*,*{*}*",
            "stm*,*{*}*",
            "ldr *,*=*",
            "adrp *,*",
            "stp *[[]*",
            "ldp *[[]*",
            ".thumb*",
            ".arm",
            ".syntax *",
            "area *,*",
        ],
        weak_patterns: &[
            "mov [rxw][0123456789]*,*#*",
            "movs r*,*",
            "adds r*,*",
            "subs r*,*",
            "cmp [rxw][0123456789]*,*",
            "ldr* [rxw][0123456789]*[[]*",
            "str* [rxw][0123456789]*[[]*",
            "bl *",
        ],
        never: &["halt", "trap *", ".orig*", "*.fill *", "*.stringz *", "*.blkw *"],
        ..ANY
    },
    Language {
        name: "assembly for MIPS",
        registers: &["$t0", "$t1", "$t2", "$s0", "$s1", "$v0", "$a0", "$ra", "$sp", "$zero"],
        ..ANY
    },
    Language {
        name: "assembly for x86",
        registers: &[
            "eax", "ebx", "ecx", "edx", "rax", "rbx", "rdi", "rsi", "%eax", "%rax", "%rsp", "ax", "bx", "dx", "ah",
        ],
        patterns: &["int 21h", "int 80h", "int 0x80"],
        ..ANY
    },
    Language { name: "assembly for RISC-V", registers: &["a7"], patterns: &["ecall", "auipc *", "jalr *"], ..ANY },
    Language {
        name: "assembly for the 6502",
        patterns: &["ld[axy] #$*", "st[axy] $*", "adc #*", "sbc #*", "cp[xy] #*"],
        weak_patterns: &["rts", "clc", "in[xy]", "de[xy]"],
        never: &["inp", "hlt", "dat", "dat *", "* dat", "* dat *"],
        ..ANY
    },
    Language {
        name: "assembly for the 8085 or the Z80",
        patterns: &["mvi ?,*", "lxi *,*", "ld hl,*", "djnz *"],
        ..ANY
    },
    Language {
        name: "assembly for AVR",
        patterns: &["ldi r1[6789],*", "ldi r2[0123456789],*", "rjmp *", "rcall *"],
        ..ANY
    },
    Language {
        name: "the VM language of Nand to Tetris",
        help: "translate it to Hack assembly first, and run that",
        extension: Some("vm"),
        patterns: &[
            "push constant *",
            "p* local [0123456789]*",
            "p* argument [0123456789]*",
            "p* static [0123456789]*",
            "p* this [0123456789]*",
            "p* that [0123456789]*",
            "p* temp [0123456789]*",
            "p* pointer [01]",
            "if-goto *",
            "function *.* [0123456789]*",
        ],
        weak_patterns: &["neg", "eq", "gt", "lt", "call *.* [0123456789]*"],
        // Its translation keeps the commands as comments, and one of those may have lost its marker.
        never: &["[adm]=*", "[adm] = *"],
        ..ANY
    },
    Language {
        name: "Jack, the language of Nand to Tetris",
        help: "compile it and translate it to Hack assembly first, and run that",
        extension: Some("jack"),
        patterns: &["function * *(*)*", "method * *(*)*", "do *.*(*)"],
        ..ANY
    },
];

/// What a sure mark counts for. It takes one in a short file, and two in a long one.
const SURE: usize = 2;
const SHORT_FILE_LINES: usize = 8;
/// A processor shows itself early.
const LINES_READ: usize = 500;

/// The marks of one language in a source, and the first of them.
#[derive(Clone, Copy, Default)]
struct Evidence<'a> {
    weight: usize,
    first: Option<Span<'a>>,
}

/// The error for a source that has the marks of a language that cogbox lacks.
pub(super) fn refusal(source: &Source) -> Option<Diagnostic> {
    let statements: Vec<Span<'_>> =
        source.first_lines().map(statement).filter(|it| !it.is_empty()).take(LINES_READ).collect();
    let mut sections = Evidence::default();
    for word in statements.iter().filter_map(|statement| statement.words().next()) {
        if is_among(word, &SECTIONS) {
            sections.add(word, SURE);
        }
    }
    let mut best = (&ANY, Evidence::default());
    for language in &LANGUAGES {
        let mut evidence = language.evidence(&statements);
        if evidence.weight > 0 && language.extension.is_some_and(|it| has_extension(source.name(), it)) {
            evidence.weight += 2 * SURE;
        }
        if evidence.weight > best.1.weight {
            best = (language, evidence);
        }
    }
    let (language, evidence) = best;
    let needed = if statements.len() <= SHORT_FILE_LINES { SURE } else { 2 * SURE };
    if evidence.weight + sections.weight < needed {
        return None;
    }
    // One weak mark beside some sections does not tell the processor.
    let (language, mark) = if evidence.weight >= SURE { (language, evidence.first?) } else { (&ANY, sections.first?) };
    let message = format!(
        "{} looks like {}, which cogbox does not have: see {}",
        source.name(),
        language.name,
        quoted(mark.text)
    );
    Some(mark.error(ErrorKind::UnknownMachine, message).help(language.help))
}

impl Language {
    fn evidence<'a>(&self, statements: &[Span<'a>]) -> Evidence<'a> {
        let mut evidence = Evidence::default();
        for &statement in statements {
            let matches =
                |patterns: &[&str]| patterns.iter().any(|pattern| captures(pattern, statement.text).is_some());
            if matches(self.never) {
                return Evidence::default();
            } else if let Some(register) = self.register_in(statement) {
                evidence.add(register, SURE);
            } else if matches(self.patterns) {
                evidence.add(statement, SURE);
            } else if matches(self.weak_patterns) {
                evidence.add(statement, SURE / 2);
            }
        }
        evidence
    }

    /// A register stands beside a comma, where a variable of a teaching machine with the same name does not.
    fn register_in<'a>(&self, statement: Span<'a>) -> Option<Span<'a>> {
        let words = statement.split_on(|it| it.is_whitespace() || ",()[]".contains(it));
        words.take(8).skip(1).find(|&word| statement.text.contains(',') && is_among(word, self.registers))
    }
}

impl<'a> Evidence<'a> {
    fn add(&mut self, mark: Span<'a>, weight: usize) {
        self.weight += weight;
        self.first.get_or_insert(mark);
    }
}

/// A line without its label, its text in quotes, or a comment of any of these languages.
fn statement(line: Span<'_>) -> Span<'_> {
    let code = line.before_comment(&[";", "/", "\"", "@"]).trim();
    // `#` also marks a number.
    let starts_comment = |&(at, _): &(usize, &str)| {
        at == 0 || !code.text[at + 1..].starts_with(|next: char| next.is_ascii_digit() || "-$'".contains(next))
    };
    let code = code.text.match_indices('#').find(starts_comment).map_or(code, |(at, _)| code.split_at(at).0);
    match code.split_once(":") {
        Some((label, rest)) if label.words().count() == 1 => rest.trim(),
        _ => code.trim(),
    }
}

fn is_among(word: Span<'_>, names: &[&str]) -> bool {
    names.iter().any(|name| name.eq_ignore_ascii_case(word.text))
}
