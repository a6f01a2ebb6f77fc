//! Tells which machine a file is for.

use super::described::{captures, first_word};
use super::foreign;
use super::registry::{FIRST, names};
use super::shipped::{SHIPPED, Shipped};
use crate::machine::{CompileOptions, MachineKind, has_extension};
use crate::text::{Diagnostic, Error, ErrorKind, Source, Span, listed};

/// A machine that a source looks like: how many of its lines do, and how it assembles.
struct Candidate {
    kind: &'static MachineKind,
    score: usize,
    errors: usize,
    instructions: usize,
}

/// The machine that a file is for: by the extension of `name`, in any letter case, or else by content.
///
/// A file with mistakes still finds its machine, so that they can be explained. One that two machines
/// would both accept is an error.
pub fn detect(name: &str, bytes: &[u8], options: CompileOptions) -> Result<&'static MachineKind, Error> {
    let has_magic = |magic: &[u8]| !magic.is_empty() && bytes.starts_with(magic);
    let by_image = || FIRST.into_iter().find(|kind| kind.loader.recognises_image(bytes));
    let by_magic = || SHIPPED.iter().find(|shipped| has_magic(shipped.signs.first_bytes)).map(Shipped::kind);
    if let Some(kind) = by_extension(name).or_else(by_image).or_else(by_magic) {
        return Ok(kind);
    }
    match (Source::decode_program(name, bytes), by_shared_extension(name)) {
        (Ok(source), _) => by_content(&source, CompileOptions { strict: false, ..options }),
        (Err(error), Some(kind)) if error.first().kind() == ErrorKind::NotText => Ok(kind),
        (Err(error), _) => Err(error),
    }
}

/// The machine that an extension means, whatever the file holds.
pub(super) fn by_extension(name: &str) -> Option<&'static MachineKind> {
    let is_first = |kind: &&MachineKind| {
        [Some(kind.extension), kind.image_extension()].into_iter().flatten().any(|it| has_extension(name, it))
    };
    let shipped = || SHIPPED.iter().find(|shipped| shipped.own_extensions.iter().any(|it| has_extension(name, it)));
    FIRST.into_iter().find(is_first).or_else(|| shipped().map(Shipped::kind))
}

/// The one machine that would take a source without an error, whatever its extension says.
pub(super) fn accepting(bytes: &[u8], options: CompileOptions) -> Option<&'static MachineKind> {
    // No person writes more for the wrong machine, and refusing a huge file must stay quick.
    let bytes = Some(bytes).filter(|bytes| bytes.len() <= 256 << 10)?;
    let source = Source::decode("", bytes).ok()?;
    let options = CompileOptions { strict: false, ..options };
    by_content(&source, options).ok().filter(|&kind| Candidate::new(kind, 0, &source, options).runs())
}

fn by_shared_extension(name: &str) -> Option<&'static MachineKind> {
    SHIPPED.iter().find(|shipped| shipped.shared_extensions.iter().any(|it| has_extension(name, it))).map(Shipped::kind)
}

fn by_content(source: &Source, options: CompileOptions) -> Result<&'static MachineKind, Error> {
    let sample = sample_of(source, without_slashes)?;
    let certain = by_certain_signs(&sample);
    let signed = certain.or_else(|| by_extension_and_signs(source, &sample));
    let mut scores = FIRST.map(|kind| (kind, kind.familiar_lines(source))).to_vec();
    if signed.is_some() {
        // Assembling a file for a machine that few of its lines suit would only find errors, and slowly.
        let code_lines = count_code_lines(source);
        scores.retain(|&(_, score)| score * 3 >= code_lines);
    }
    let first = likely(scores, source, options);
    // A file of words passes over prose, so it must have an instruction to count as accepted: `0;JMP` is none.
    if first.iter().any(Candidate::runs) {
        return choose(first, source);
    }
    if let Some(kind) = certain {
        return Ok(kind);
    }
    let foreign = foreign::refusal(source);
    if let Some(kind) = signed.filter(|_| foreign.is_none()) {
        return Ok(kind);
    }
    let described = likely(described_scores(&sample), source, options);
    if described.iter().any(Candidate::runs) {
        return choose(described, source);
    }
    if let Some(error) = foreign.or_else(|| lines_of_bits(source)) {
        return Err(error.into());
    }
    if let Some(kind) = by_numbered_lines(source)? {
        return Ok(kind);
    }
    let best = |candidates: &[Candidate]| candidates.iter().map(|candidate| candidate.score).max().unwrap_or(0);
    let nearest = if best(&described) > best(&first) { described } else { first };
    match by_asm_signs(source).filter(|_| best(&nearest) * 2 <= source.first_lines().count()) {
        Some(shipped) => Ok(shipped.kind()),
        None => choose(nearest, source),
    }
}

/// A part of each of a source's first lines.
fn sample_of(source: &Source, part: fn(Span<'_>) -> Span<'_>) -> Result<Source, Error> {
    let lines: Vec<&str> = source.first_lines().map(|line| part(line).text).collect();
    Source::new(source.name(), &lines.join("\n"))
}

/// People write `//` comments for machines that have none, and the code before them still tells the machine.
fn without_slashes(line: Span<'_>) -> Span<'_> {
    if line.text.contains("*/") { line } else { line.before_comment(&["//"]) }
}

/// A line without the address or the number that a listing puts before it.
fn without_number(line: Span<'_>) -> Span<'_> {
    let line = without_slashes(line).trim();
    let (first, rest) = line.split_while(|it| it.is_ascii_hexdigit() || it == 'x');
    let (mark, rest) = rest.split_while(|it| it.is_whitespace() || ":.)|".contains(it));
    let is_number = first.text.trim_start_matches('x').starts_with(|it: char| it.is_ascii_digit());
    if is_number && !mark.is_empty() { rest } else { line }
}

fn count_code_lines(source: &Source) -> usize {
    source.first_lines().filter(|line| !line.before_comment(&["#", ";", "//"]).trim().is_empty()).count()
}

/// How many lines suit each described machine that has mnemonics.
fn described_scores(sample: &Source) -> Vec<(&'static MachineKind, usize)> {
    let with_mnemonics = SHIPPED.iter().filter(|shipped| !shipped.is_variant && shipped.signs.first_word.is_none());
    with_mnemonics.map(|shipped| (shipped.kind(), shipped.kind().familiar_lines(sample))).collect()
}

/// Code that was pasted with its addresses looks like a file of words. It is for the machine that the rest suits.
fn by_numbered_lines(source: &Source) -> Result<Option<&'static MachineKind>, Error> {
    let code_lines = count_code_lines(source);
    let is_numbered = |&line: &Span<'_>| without_number(line).text != without_slashes(line).trim().text;
    if source.first_lines().filter(is_numbered).count() * 2 <= code_lines {
        return Ok(None);
    }
    let sample = sample_of(source, without_number)?;
    let mut best = None;
    let mut to_beat = FIRST.iter().map(|kind| kind.familiar_lines(&sample)).fold(code_lines / 2, usize::max);
    for (kind, score) in described_scores(&sample) {
        if score > to_beat {
            best = Some(kind);
            to_beat = score;
        }
    }
    Ok(best)
}

fn by_certain_signs(source: &Source) -> Option<&'static MachineKind> {
    let starts_right = |(digits, least, most): (usize, i64, i64)| {
        first_word(source)
            .is_some_and(|word| word.len() == digits && word.parse().is_ok_and(|it| (least..=most).contains(&it)))
    };
    let is_certain =
        |it: &&Shipped| has_line(source, it.signs.certain) || it.signs.first_word.is_some_and(starts_right);
    SHIPPED.iter().find(is_certain).map(Shipped::kind)
}

fn by_extension_and_signs(source: &Source, sample: &Source) -> Option<&'static MachineKind> {
    // Other machines' programs are saved as `.asm` too, and may start with the same comments.
    let in_asm = || by_asm_signs(source).map(Shipped::kind).filter(|kind| kind.familiar_lines(sample) > 0);
    by_shared_extension(source.name()).or_else(in_asm)
}

fn by_asm_signs(source: &Source) -> Option<&'static Shipped> {
    if !has_extension(source.name(), "asm") {
        return None;
    }
    let code = sample_of(source, without_slashes).ok()?;
    let by_code = SHIPPED.iter().find(|shipped| has_line(&code, shipped.signs.in_asm));
    by_code.or_else(|| SHIPPED.iter().find(|shipped| has_line(source, shipped.signs.in_asm_otherwise)))
}

fn has_line(source: &Source, patterns: &[&str]) -> bool {
    let mut lines = source.first_lines().map(|line| line.before_comment(&[";"]).trim().text);
    !patterns.is_empty()
        && lines.any(|line| {
            patterns.iter().any(|pattern| captures(pattern, &line[..line.floor_char_boundary(80)]).is_some())
        })
}

/// Lines of 16 bits are an image, but nothing in them tells whose.
fn lines_of_bits(source: &Source) -> Option<Diagnostic> {
    let mut code =
        source.first_lines().map(|line| line.before_comment(&[";", "//"])).filter(|line| !line.trim().is_empty());
    let bits: String = code.next()?.text.split_whitespace().collect();
    let names = SHIPPED.iter().filter(|shipped| !shipped.signs.in_asm.is_empty()).map(|shipped| shipped.name);
    let is_word = bits.len() == 16 && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'));
    is_word
        .then(|| unclear(format!("{} holds words of 16 bits, which do not tell their machine", source.name()), names))
}

/// The machines that come near the best score.
fn likely(scores: Vec<(&'static MachineKind, usize)>, source: &Source, options: CompileOptions) -> Vec<Candidate> {
    let best = scores.iter().map(|&(_, score)| score).max().unwrap_or(0);
    let near = scores.into_iter().filter(|&(_, score)| score * 2 > best);
    near.map(|(kind, score)| Candidate::new(kind, score, source, options)).collect()
}

fn choose(candidates: Vec<Candidate>, source: &Source) -> Result<&'static MachineKind, Error> {
    let accepting: Vec<&str> = candidates.iter().filter(|it| it.errors == 0).map(|it| it.kind.name).collect();
    if accepting.len() > 1 {
        let message = format!("{} could be for {}, which run it differently", source.name(), listed(&accepting, "or"));
        return Err(unclear(message, accepting).into());
    }
    let chosen = candidates.into_iter().min_by_key(|it| (it.errors > 0, usize::MAX - it.score, it.errors));
    chosen.map(|candidate| candidate.kind).ok_or_else(|| {
        let what =
            if source.text().trim().is_empty() { "is empty" } else { "does not look like a program for any machine" };
        let error = Diagnostic::error(ErrorKind::UnknownMachine, format!("{} {what}", source.name()));
        error.help(format!("choose with --machine, among {}", listed(names(), "and"))).into()
    })
}

fn unclear<'a>(message: String, names: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let help = format!("choose with {}", listed(names.into_iter().map(|name| format!("--machine {name}")), "or"));
    Diagnostic::error(ErrorKind::UnknownMachine, message).help(help)
}

impl Candidate {
    fn new(kind: &'static MachineKind, score: usize, source: &Source, options: CompileOptions) -> Self {
        let (errors, instructions) = kind.count_errors_and_instructions(source, options);
        Self { kind, score, errors, instructions }
    }

    fn runs(&self) -> bool {
        self.errors == 0 && self.instructions > 0
    }
}
