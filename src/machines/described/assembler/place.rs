//! The first pass: gives each statement and each label its address.

use super::image::SymbolKind;
use super::labels::{Flaw, Label, Parts};
use super::lines::Line;
use super::mends::hint;
use super::reader::Reader;
use super::symbols::Symbols;
use crate::machines::described::model::{Description, DirectiveKind, Meaning, OperandKind};
use crate::machines::described::syntax::{Argument, Cause, Matcher, Parsed, Written};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, grouped, quoted};

pub struct Statement<'a> {
    pub line: Line<'a>,
    pub parsed: Parsed,
    pub memory: usize,
    pub address: usize,
    pub size: usize,
    pub has_label: bool,
}

pub struct Placer<'a, 'p> {
    description: &'a Description,
    diagnostics: &'p mut Diagnostics,
    pub symbols: Symbols<'a>,
    pub statements: Vec<Statement<'a>>,
    /// The next free address of each memory, and the origin that it comes from.
    cursors: Vec<(usize, Option<Span<'a>>)>,
    /// The cells of each memory that have been taken.
    taken: Vec<Vec<bool>>,
    /// The labels that will name the next statement.
    waiting: Vec<usize>,
    /// The present segment has an error in its place, which need not be said again.
    is_misplaced: bool,
    has_begun: bool,
}

impl<'a, 'p> Placer<'a, 'p> {
    pub fn place(description: &'a Description, source: &'a Source, diagnostics: &'p mut Diagnostics) -> Self {
        let layout = &description.layout;
        let mut cursors = vec![(0, None); layout.memories.len()];
        cursors[layout.code].0 = layout.registers[layout.counter].initial.clamp(0, description.code().last()) as usize;
        let mut placer = Self {
            description,
            diagnostics,
            symbols: Symbols::new(description),
            statements: Vec::new(),
            cursors,
            taken: vec![Vec::new(); layout.memories.len()],
            waiting: Vec::new(),
            is_misplaced: false,
            has_begun: false,
        };
        let mut reader = Reader::new(description, source);
        while let Some((line, mut parts)) = reader.next(placer.diagnostics) {
            if let Some((statement, parsed)) = &mut parts.statement {
                placer.lengthen(reader.splitter.matcher, statement, parsed);
            }
            placer.line(&line, parts);
        }
        placer.finish(source);
        placer
    }

    /// A short form gives way to a later one, unless each name in it is a small constant that is known by now.
    fn lengthen(&self, matcher: Matcher<'_>, line: &Line<'_>, parsed: &mut Parsed) {
        let forms = &self.description.language.forms;
        let is_unfit = |form: usize, argument: &Argument| {
            let operand = &forms[form].pattern.operands[argument.operand];
            let Written::Name { name, plus, .. } = &argument.written else { return false };
            let symbol = self.symbols.image.symbol(self.description, name);
            let fits = symbol.is_some_and(|it| !it.is_label && operand.range.contains(&(it.value + plus)));
            operand.kind == OperandKind::Number && !fits
        };
        while parsed.arguments.iter().any(|argument| is_unfit(parsed.form, argument))
            && let Ok(later) = matcher.among(parsed.form + 1..forms.len(), &line.text)
            && forms[later.form].meaning != forms[parsed.form].meaning
        {
            *parsed = later;
        }
    }

    fn line(&mut self, whole: &Line<'a>, parts: Parts<'a>) {
        let assembly = &self.description.language.assembly;
        let kind = parts.directive_kind(&self.description.language);
        if assembly.needs_origin && !self.has_begun && !self.may_be_origin(&parts) {
            self.missing_origin(whole.span);
        }
        if let Some((span, address)) = parts.address {
            self.move_to(span, address);
        }
        if kind == Some(DirectiveKind::Origin) {
            self.has_begun |= parts.label.is_some();
            parts.statement.iter().for_each(|(line, parsed)| self.origin(line, parsed));
        }
        let symbol = parts.label.as_ref().and_then(|label| self.symbols.define(label, self.diagnostics));
        if let (Some(symbol), Some(label)) = (symbol, &parts.label) {
            self.symbols.histories[symbol].is_bare_and_alone = label.is_bare && parts.statement.is_none();
            self.symbols.histories[symbol].looks_like_comment = label.looks_like_comment();
            self.waiting.push(symbol);
        }
        match (parts.flaw, parts.statement) {
            (Some(_), _) => {
                self.name_next_cell(self.description.layout.code, SymbolKind::Code);
                self.cursors[self.description.layout.code].0 += 1;
                self.has_begun = true;
            }
            (None, Some((line, parsed))) if kind == Some(DirectiveKind::Constant) => {
                self.constant(&line, &parsed, symbol)
            }
            (None, Some((line, parsed))) => self.statement(line, parsed, kind),
            (None, None) => self.has_begun = true,
        }
    }

    /// A line with a flaw may be an origin gone wrong, unless it is plainly another statement.
    fn may_be_origin(&self, parts: &Parts<'_>) -> bool {
        let language = &self.description.language;
        let is_origin = |form: usize| language.directive_kind(form) == Some(DirectiveKind::Origin);
        match &parts.flaw {
            None => parts.statement.as_ref().is_some_and(|(_, parsed)| is_origin(parsed.form)),
            Some(Flaw::Statement(_, mismatch)) if mismatch.cause != Cause::Unknown => {
                mismatch.failures.iter().any(|&(form, _)| is_origin(form))
            }
            Some(_) => true,
        }
    }

    fn memory_of(&self, parsed: &Parsed) -> usize {
        let language = &self.description.language;
        match language.forms[parsed.form].meaning {
            Meaning::Directive(directive) => language.directives[directive].memory,
            _ => self.description.layout.code,
        }
    }

    fn missing_origin(&mut self, place: Span<'_>) {
        let origin = self.description.language.directive(DirectiveKind::Origin);
        let start = self.description.address_text(self.description.layout.code, self.symbols.image.start);
        let example = origin.and_then(|origin| origin.syntax.spell(|_| Some(start.clone()))).unwrap_or_default();
        let error =
            place.error(ErrorKind::Syntax, format!("the program must start with its origin, such as `{example}`"));
        let comment = self.description.language.assembly.comment_advice().map(|advice| format!(", and {advice}"));
        self.diagnostics.push(error.help(format!("only comments may come before that{}", comment.unwrap_or_default())));
        self.has_begun = true;
    }

    fn move_to(&mut self, span: Span<'_>, address: i64) {
        let code = self.description.layout.code;
        let cursor = &mut self.cursors[code].0;
        // The first line may lie below where a run starts.
        if address < *cursor as i64 && self.has_begun {
            let next = self.description.address_text(code, *cursor as i64);
            let message = format!("the address {} goes back: the next free cell is {next}", span.text);
            return self
                .diagnostics
                .push(span.error(ErrorKind::BadOperand, message).help("number the lines in order, or not at all"));
        }
        *cursor = address as usize;
    }

    fn origin(&mut self, line: &Line<'a>, parsed: &Parsed) {
        let memory = self.memory_of(parsed);
        if self.has_begun && !self.description.language.assembly.several_origins {
            let error =
                line.span.error(ErrorKind::Syntax, "the origin must come once, before every statement and label");
            return self.diagnostics.push(error.help("move it to the top"));
        }
        self.name_next_cell(memory, SymbolKind::Code);
        let address = parsed.arguments.first().and_then(|argument| self.known_number(line, parsed, argument));
        self.cursors[memory] = (address.unwrap_or(0).max(0) as usize, Some(line.span));
        self.is_misplaced = false;
    }

    fn constant(&mut self, line: &Line<'a>, parsed: &Parsed, label: Option<usize>) {
        let operands = &self.description.language.forms[parsed.form].pattern.operands;
        let (names, values): (Vec<&Argument>, Vec<&Argument>) =
            parsed.arguments.iter().partition(|it| operands[it.operand].kind == OperandKind::Name);
        let value = values.first().and_then(|argument| self.known_number(line, parsed, argument));
        let symbol = match names.first() {
            Some(name) => {
                let label = Label {
                    name: line.text[name.bytes.clone()].to_owned(),
                    span: line.part(name.bytes.clone()),
                    is_bare: false,
                };
                self.symbols.define(&label, self.diagnostics)
            }
            None if label.is_some() => self.waiting.pop(),
            None => {
                return self.diagnostics.push(
                    line.span.error(ErrorKind::Syntax, "this constant has no name").help("put a label before it"),
                );
            }
        };
        if let Some(symbol) = symbol.map(|symbol| &mut self.symbols.image.symbols[symbol]) {
            symbol.kind = SymbolKind::Constant;
            symbol.is_label = false;
            symbol.value = value.unwrap_or(0);
        }
    }

    fn statement(&mut self, line: Line<'a>, parsed: Parsed, kind: Option<DirectiveKind>) {
        let memory = self.memory_of(&parsed);
        let size = self.size(&line, &parsed);
        let has_label = !self.waiting.is_empty();
        if size > 0 || kind == Some(DirectiveKind::Block) {
            self.name_next_cell(memory, if kind.is_some() { SymbolKind::Variable } else { SymbolKind::Code });
        }
        self.has_begun |= kind != Some(DirectiveKind::Nothing);
        let address = self.cursors[memory].0;
        self.cursors[memory].0 += size;
        if self.take_cells(line.span, memory, address, size) {
            self.statements.push(Statement { line, parsed, memory, address, size, has_label });
        }
    }

    fn size(&mut self, line: &Line<'a>, parsed: &Parsed) -> usize {
        let description = self.description;
        let form = &description.language.forms[parsed.form];
        let cells = |instruction: usize| description.instructions[instruction].encoding.cells;
        let mut arguments = parsed.arguments.iter().filter(|argument| form.positions[argument.operand].is_some());
        match form.meaning {
            Meaning::Instruction(instruction) => cells(instruction),
            Meaning::Alias(alias) => description.language.aliases[alias].means.iter().map(|it| cells(it.0)).sum(),
            Meaning::Directive(directive) => match description.language.directives[directive].kind {
                DirectiveKind::Data => arguments.count().max(1) * description.language.directives[directive].cells,
                DirectiveKind::Block => {
                    let count = arguments.find(|argument| form.positions[argument.operand] == Some(0));
                    count.and_then(|count| self.known_number(line, parsed, count)).unwrap_or(1).max(0) as usize
                }
                DirectiveKind::String { ends_with_zero } => {
                    let length =
                        |argument: &Argument| if let Written::Text(text) = &argument.written { text.len() } else { 0 };
                    arguments.map(length).sum::<usize>() + usize::from(ends_with_zero)
                }
                _ => 0,
            },
        }
    }

    /// A number that the addresses depend on, so that a name for it must be defined already.
    fn known_number(&mut self, line: &Line<'a>, parsed: &Parsed, argument: &Argument) -> Option<i64> {
        let Written::Name { name, plus, or_number } = &argument.written else {
            return if let Written::Number(number) = argument.written { Some(number) } else { None };
        };
        let place = line.part(argument.bytes.clone());
        let symbol = self.symbols.position(name).filter(|symbol| !self.waiting.contains(symbol));
        let range = &self.description.language.forms[parsed.form].pattern.operands[argument.operand].range;
        let error = match symbol.map(|symbol| self.symbols.image.symbols[symbol].value + plus).or(*or_number) {
            Some(value) if range.contains(&value) => return Some(value),
            Some(value) => place.error(
                ErrorKind::BadOperand,
                format!("{} is {value}, and this takes {} to {}", quoted(place.text), range.start(), range.end()),
            ),
            None => {
                let error =
                    place.error(ErrorKind::UndefinedName, format!("{} must be defined above this line", quoted(name)));
                error.help_if(hint(line, self.description))
            }
        };
        self.diagnostics.push(error);
        None
    }

    fn name_next_cell(&mut self, memory: usize, kind: SymbolKind) {
        for symbol in self.waiting.drain(..) {
            let symbol = &mut self.symbols.image.symbols[symbol];
            symbol.kind = kind;
            symbol.memory = memory;
            symbol.value = self.cursors[memory].0 as i64;
        }
    }

    /// Gives whether the cells exist and were free.
    fn take_cells(&mut self, place: Span<'_>, memory: usize, address: usize, size: usize) -> bool {
        let description = self.description;
        let assembly = &description.language.assembly;
        let last = if memory == description.layout.code {
            assembly.last_address
        } else {
            description.layout.memories[memory].last()
        };
        let origin = self.cursors[memory].1;
        let taken = &mut self.taken[memory];
        let error = if size == 0 || self.is_misplaced {
            return size == 0;
        } else if address + size > last as usize + 1 {
            let place = origin.filter(|_| assembly.needs_origin).unwrap_or(place);
            let message = format!(
                "the program does not fit: it passes {}, the last cell that it may fill",
                description.address_text(memory, last)
            );
            place
                .error(ErrorKind::TooLarge, message)
                .note(format!("there is room for {} cells", grouped(last as u64 + 1)))
        } else {
            taken.resize(taken.len().max(address + size), false);
            let Some(shared) = taken[address..address + size].iter().position(|&is_taken| is_taken) else {
                taken[address..address + size].fill(true);
                return true;
            };
            let message = format!(
                "this part overlaps an earlier one, at {}",
                description.address_text(memory, (address + shared) as i64)
            );
            origin.unwrap_or(place).error(ErrorKind::DuplicateName, message).help("give it another origin")
        };
        self.diagnostics.push(error);
        self.is_misplaced = true;
        false
    }

    fn finish(&mut self, source: &Source) {
        let description = self.description;
        let language = &description.language;
        let code = description.layout.code;
        let is_past_the_end =
            self.cursors[code].0 > description.code().last() as usize && !description.fetch.ends_with_program;
        if let Some(span) = self.waiting.first().and_then(|&symbol| self.symbols.histories[symbol].span)
            && (language.assembly.labels_need_statements || is_past_the_end && !self.is_misplaced)
        {
            self.diagnostics.push(
                span.error(ErrorKind::Syntax, "this label names no cell")
                    .help("put a statement after it, or take it out"),
            );
        }
        self.name_next_cell(code, SymbolKind::Code);
        if self.statements.iter().all(|it| it.size == 0)
            && !description.fetch.ends_with_program
            && !self.diagnostics.has_errors()
        {
            self.diagnostics.push(Diagnostic::error(
                ErrorKind::Syntax,
                format!("{} holds no statement that fills a cell", source.name()),
            ));
        }
        for (position, directive) in language.directives.iter().enumerate().filter(|(_, it)| it.is_expected) {
            let is_it = |statement: &Statement<'_>| {
                language.forms[statement.parsed.form].meaning == Meaning::Directive(position)
            };
            if let Some(last) = self.statements.last().filter(|_| !self.statements.iter().any(is_it)) {
                let advice = last.line.span.advice(format!("the program has no `{}`", directive.syntax.outline()));
                self.diagnostics.push(advice.help("other assemblers need it"));
            }
        }
    }
}
