//! The second pass: resolves the names, and encodes the cells.

use std::ops::Range;

use super::escapes::check_escapes;
use super::image::{Image, Segment, SymbolKind};
use super::long_strings::check_long_string;
use super::mends::{hint, range_hint};
use super::place::{Placer, Statement};
use super::symbols::{History, Symbols};
use super::undefined::Undefined;
use crate::machine::Listing;
use crate::machines::described::effect::value_of_formula;
use crate::machines::described::model::{
    Description, Directive, DirectiveKind, MAX_OPERANDS, Meaning, Operand, OperandKind, Passed, Word,
};
use crate::machines::described::syntax::{Argument, Parsed, Written};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, quoted};

/// A program, with what its source tells about it.
pub struct Assembly<'a> {
    pub image: Image,
    pub listing: Listing,
    /// In the order of the source. A file of words or an image has none.
    pub statements: Vec<Placed<'a>>,
    /// By position in the image's symbols.
    pub histories: Vec<History<'a>>,
}

pub struct Placed<'a> {
    pub span: Span<'a>,
    pub text: std::borrow::Cow<'a, str>,
    /// The address of its first cell, if that is in the code.
    pub address: Option<usize>,
    pub size: usize,
    pub has_label: bool,
    /// The symbol that an operand names, and whether that made it a variable.
    pub symbol: Option<usize>,
    pub makes_variable: bool,
    pub ignores_word: bool,
    /// The bytes of `text` that give an address or an offset as a number.
    pub number_for_cell: Option<Range<usize>>,
}

impl Assembly<'_> {
    pub fn empty(description: &Description) -> Self {
        Self::of_cells(description, &[], Listing::default())
    }

    /// The program that fills those of the `cells` for which the listing has a line.
    pub fn of_cells(description: &Description, cells: &[i64], listing: Listing) -> Self {
        let mut image = Image::new(description);
        for (address, &word) in cells.iter().enumerate().filter(|&(address, _)| listing.line(address).is_some()) {
            match image.segments.last_mut().filter(|segment| segment.origin + segment.words.len() == address) {
                Some(segment) => segment.words.push(word),
                None => {
                    image.segments.push(Segment { memory: description.layout.code, origin: address, words: vec![word] })
                }
            }
        }
        Self { image, listing, statements: Vec::new(), histories: Vec::new() }
    }
}

/// What was written for an operand, once names have been looked up.
#[derive(Clone, Copy)]
struct Given<'a> {
    value: i64,
    is_label: bool,
    span: Span<'a>,
}

struct Emitter<'a> {
    description: &'a Description,
    symbols: Symbols<'a>,
    listing: Listing,
    /// The warnings on the present statement.
    advice: Vec<Diagnostic>,
}

pub fn assemble<'a>(description: &'a Description, source: &'a Source, diagnostics: &mut Diagnostics) -> Assembly<'a> {
    let Placer { symbols, statements, .. } = Placer::place(description, source, diagnostics);
    if diagnostics.is_full() {
        return Assembly::empty(description);
    }
    let mut emitter = Emitter { description, symbols, listing: Listing::default(), advice: Vec::new() };
    let mut placed = Vec::with_capacity(statements.len());
    let mut has_origin = false;
    let mut is_new_segment = true;
    for statement in statements {
        if diagnostics.is_full() {
            break;
        }
        let known_symbols = emitter.symbols.histories.len();
        let words = diagnostics.keep(emitter.words(&statement)).unwrap_or_default();
        emitter.advice.drain(..).for_each(|advice| diagnostics.push(advice));
        for argument in &statement.parsed.arguments {
            if !diagnostics.wants_warnings() {
                break;
            }
            if let Some(warning) = check_escapes(&statement.line, argument) {
                diagnostics.push(warning);
            }
            if let Some(warning) = check_long_string(&description.language, &statement.line, argument) {
                diagnostics.push(warning);
            }
        }
        let is_origin = emitter.directive(&statement).is_some_and(|it| it.kind == DirectiveKind::Origin);
        has_origin |= is_origin;
        is_new_segment |= is_origin;
        if !words.is_empty() {
            emitter.store(&statement, words, std::mem::take(&mut is_new_segment));
        }
        let named = |argument: &Argument| {
            if let Written::Name { name, .. } = &argument.written { emitter.symbols.position(name) } else { None }
        };
        placed.push(Placed {
            span: statement.line.span,
            address: (statement.memory == description.layout.code && statement.size > 0).then_some(statement.address),
            size: statement.size,
            has_label: statement.has_label,
            symbol: statement.parsed.arguments.iter().find_map(named),
            makes_variable: emitter.symbols.histories.len() > known_symbols,
            ignores_word: description.language.forms[statement.parsed.form].ignores_a_word(),
            number_for_cell: number_for_cell(description, &statement.parsed),
            text: statement.line.text,
        });
    }
    let Emitter { symbols: Symbols { mut image, histories, .. }, mut listing, .. } = emitter;
    if has_origin {
        image.start_at_an_origin(description);
    }
    image.continuations.sort_unstable();
    for (symbol, history) in image.symbols.iter().zip(&histories) {
        if let Some(span) = history.span.filter(|_| symbol.is_label && symbol.memory == description.layout.code) {
            listing.add_named_label(&symbol.name, span.line, symbol.value as usize);
        }
    }
    Assembly { image, listing, statements: placed, histories }
}

fn number_for_cell(description: &Description, parsed: &Parsed) -> Option<Range<usize>> {
    let operands = &description.language.forms[parsed.form].pattern.operands;
    let is_it = |it: &&Argument| operands[it.operand].takes_labels() && matches!(it.written, Written::Number(_));
    parsed.arguments.iter().find(is_it).map(|argument| argument.bytes.clone())
}

impl<'a> Emitter<'a> {
    fn directive(&self, statement: &Statement<'_>) -> Option<&'a Directive> {
        let language = &self.description.language;
        if let Meaning::Directive(directive) = language.forms[statement.parsed.form].meaning {
            Some(&language.directives[directive])
        } else {
            None
        }
    }

    fn words(&mut self, statement: &Statement<'a>) -> Result<Vec<i64>, Diagnostic> {
        let language = &self.description.language;
        let form = &language.forms[statement.parsed.form];
        if let Some(directive) = self.directive(statement) {
            return self.data(statement, directive);
        }
        let mut given = [Given { value: 0, is_label: false, span: statement.line.span }; MAX_OPERANDS];
        for argument in &statement.parsed.arguments {
            if let Some(position) = form.positions[argument.operand] {
                given[position] = self.resolve(statement, argument)?;
            }
        }
        let alias = match form.meaning {
            Meaning::Alias(alias) => &language.aliases[alias],
            Meaning::Instruction(instruction) => {
                return self.instruction(statement, statement.address, instruction, &given);
            }
            Meaning::Directive(_) => unreachable!("a directive has been dealt with"),
        };
        let values = given.map(|it| it.value);
        let mut words = Vec::new();
        for (instruction, passed) in &alias.means {
            let address = statement.address + words.len();
            let number = |value| Given { value, is_label: false, span: statement.line.span };
            let pass = |passed: &Passed| match passed {
                Passed::Number(value) => Ok(number(*value)),
                Passed::Operand(position) => Ok(given[*position]),
                Passed::Computed(formula) => value_of_formula(
                    self.description,
                    formula,
                    &[],
                    address as i64,
                    0,
                    &values[..alias.syntax.operands.len()],
                )
                .map(number)
                .ok_or_else(|| {
                    statement.line.span.error(ErrorKind::BadOperand, "this cannot be assembled with these operands")
                }),
            };
            let operands = passed.iter().map(pass).collect::<Result<Vec<_>, _>>()?;
            words.extend(self.instruction(statement, address, *instruction, &operands)?);
        }
        Ok(words)
    }

    fn instruction(
        &mut self,
        statement: &Statement<'a>,
        address: usize,
        instruction: usize,
        given: &[Given<'a>],
    ) -> Result<Vec<i64>, Diagnostic> {
        let instruction = &self.description.instructions[instruction];
        let following = (address + instruction.encoding.cells) as i64;
        let mut digits = Vec::new();
        for (operand, given) in instruction.syntax.operands.iter().zip(given) {
            let value = given.value - if given.is_label && operand.kind == OperandKind::Offset { following } else { 0 };
            self.check_range(statement, operand, Given { value, ..*given })?;
            digits.push(if value < 0 { value + operand.modulus } else { value });
        }
        for cell in address..address + instruction.encoding.cells {
            self.listing.record(cell, Some(statement.line.span), instruction.row.filter(|_| cell == address));
            self.symbols.image.continuations.extend((cell > address).then_some(cell));
        }
        Ok(instruction.encoding.put_together(self.description.code().word, &digits))
    }

    fn data(&mut self, statement: &Statement<'a>, directive: &Directive) -> Result<Vec<i64>, Diagnostic> {
        let description = self.description;
        let form = &description.language.forms[statement.parsed.form];
        let word = description.layout.memories[directive.memory].word;
        let mut words = Vec::new();
        for argument in statement.parsed.arguments.iter().filter(|_| statement.size > 0) {
            match (form.positions[argument.operand], &argument.written) {
                (None, _) => {}
                (Some(0), _) if directive.kind == DirectiveKind::Block => {}
                (Some(_), Written::Text(text)) => words.extend(text.bytes().map(i64::from)),
                (Some(_), _) => {
                    let given = self.resolve(statement, argument)?;
                    self.check_range(statement, &form.pattern.operands[argument.operand], given)?;
                    words.extend(cells_of(given.value, directive, word));
                }
            }
        }
        if let Some(value) = words.iter().find(|value| !word.accepted().contains(value)) {
            let message = format!("{value} does not fit a cell, which holds {} to {}", word.least, word.most);
            return Err(statement.line.span.error(ErrorKind::BadOperand, message));
        }
        let filling = words.first().copied().filter(|_| directive.kind == DirectiveKind::Block);
        words.resize(statement.size, filling.unwrap_or(0));
        // A bare number is as likely to be machine code as data.
        let is_bare = form.pattern.is_bare();
        for (cell, &value) in (statement.address..).zip(&words).filter(|_| directive.memory == description.layout.code)
        {
            match description.decode(|offset| (offset == 0).then_some(value)).ok().filter(|_| is_bare) {
                Some(decoded) => self.listing.record(
                    cell,
                    Some(statement.line.span),
                    description.instructions[decoded.instruction].row,
                ),
                None => self.listing.record_data(cell, statement.line.span),
            }
        }
        Ok(words.into_iter().map(|value| word.wrap(value)).collect())
    }

    fn resolve(&mut self, statement: &Statement<'a>, argument: &Argument) -> Result<Given<'a>, Diagnostic> {
        let span = statement.line.part(argument.bytes.clone());
        let (name, plus, or_number) = match &argument.written {
            Written::Number(value) => return Ok(Given { value: *value, is_label: false, span }),
            Written::Name { name, plus, or_number } => (name, plus, or_number),
            Written::Text(_) | Written::Placeholder => unreachable!("a text stands only for an operand that takes one"),
        };
        let found = self.symbols.position(name);
        if found.is_none()
            && let Some(error) = self.symbols.between_twins(name, span)
        {
            return Err(error);
        }
        let symbol = match (found, or_number) {
            (None, Some(value)) => return Ok(Given { value: *value, is_label: false, span }),
            (found, _) => found.or_else(|| self.symbols.allot(name, span)),
        };
        let Some(position) = symbol else {
            let known = self.symbols.image.symbols.iter().map(|symbol| symbol.name.as_str());
            let meaning = self.description.language.forms[statement.parsed.form].meaning;
            let bytes = argument.bytes.clone();
            return Err(
                Undefined { description: self.description, line: &statement.line, meaning, bytes, name }.error(known)
            );
        };
        self.symbols.histories[position].is_used = true;
        let symbol = &self.symbols.image.symbols[position];
        let operand = &self.description.language.forms[statement.parsed.form].pattern.operands[argument.operand];
        if symbol.is_label && !operand.takes_labels() {
            let error =
                span.error(ErrorKind::BadOperand, format!("{} is a label, and this takes a number", quoted(name)));
            return Err(error.help_if(hint(&statement.line, self.description)));
        }
        if let OperandKind::Address(memory) = operand.kind
            && symbol.is_label
            && symbol.memory != memory
        {
            let [own, wanted] = [symbol.memory, memory].map(|it| &self.description.layout.memories[it].name);
            let message = format!("{} is a label in {own}, and this takes an address in {wanted}", quoted(name));
            self.advice.push(span.advice(message).help(format!("use a label that stands before a cell of {wanted}")));
        }
        Ok(Given { value: symbol.value + plus, is_label: symbol.kind != SymbolKind::Constant, span })
    }

    fn check_range(&self, statement: &Statement<'_>, operand: &Operand, given: Given<'_>) -> Result<(), Diagnostic> {
        if operand.range.contains(&given.value)
            || matches!(operand.kind, OperandKind::Table { .. }) && (0..operand.modulus).contains(&given.value)
        {
            return Ok(());
        }
        let (least, most) = operand.range.clone().into_inner();
        let written = quoted(given.span.text);
        let error = |message: String| given.span.error(ErrorKind::BadOperand, message);
        if given.is_label && operand.kind == OperandKind::Offset {
            let message = format!(
                "{written} is out of reach: it is {} cells from the next instruction, and this reaches {least} to {most}",
                given.value
            );
            return Err(
                error(message).help("move it nearer, or put its address in a cell nearby, and go through that pointer")
            );
        }
        let hint = range_hint(&statement.line, self.description);
        Err(error(format!("{written} comes to {}, and this takes {least} to {most}", given.value)).help_if(hint))
    }

    fn store(&mut self, statement: &Statement<'_>, words: Vec<i64>, is_new_segment: bool) {
        let segments = &mut self.symbols.image.segments;
        let latest = segments
            .iter_mut()
            .rev()
            .take(self.description.layout.memories.len())
            .find(|it| it.memory == statement.memory);
        match latest.filter(|it| !is_new_segment && it.origin + it.words.len() == statement.address) {
            Some(segment) => segment.words.extend(words),
            None => segments.push(Segment { memory: statement.memory, origin: statement.address, words }),
        }
    }
}

/// An item of data, cut into the cells that its directive gives it.
fn cells_of(value: i64, directive: &Directive, word: Word) -> Vec<i64> {
    if directive.cells == 1 {
        return vec![value];
    }
    let lowest_first = (0..directive.cells as u32).map(|cell| word.digits_of(value >> (cell * word.width)));
    if directive.is_little_endian { lowest_first.collect() } else { lowest_first.rev().collect() }
}
