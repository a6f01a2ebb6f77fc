//! Sorts a source's statements into globals and functions, and defines every name.

use super::isa::holds;
use super::syntax::{self, Statement, Value};
use crate::machine::Names;
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, did_you_mean, name_look_alike};

pub(super) const MAIN: &str = ".main";
const TARGET_NOUN: &str = "label or function";

/// No image has room for the code of this many statements, so a longer source is refused before it is stored.
const MAX_STATEMENTS: usize = 200_000;

/// Stands for `.main` in the targets of the labels above the first `FUN`, until its position is known.
const ABOVE_FUNCTIONS: usize = usize::MAX;

type Body<'a> = Vec<(Span<'a>, Statement<'a>)>;

pub(super) struct Outline<'a> {
    pub globals: Names<'a, usize>,
    /// Labels and functions share one name space.
    pub targets: Names<'a, Target>,
    pub functions: Vec<Function<'a>>,
    /// The `LABEL` blocks above the first `FUN`, until they join `.main`.
    loose_blocks: Body<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub function: usize,
    /// The position in that function's body.
    pub statement: usize,
    pub is_function: bool,
}

pub(super) struct Function<'a> {
    pub name: Span<'a>,
    pub heading: Span<'a>,
    pub arguments: usize,
    /// The arguments and then the locals, each with its position in the frame.
    pub variables: Names<'a, usize>,
    /// The `VAR` statements.
    pub locals: Vec<Span<'a>>,
    pub body: Body<'a>,
}

impl<'a> Outline<'a> {
    pub fn of(source: &'a Source, diagnostics: &mut Diagnostics) -> Self {
        let mut outline = Self {
            globals: Names::new("variable"),
            targets: Names::new(TARGET_NOUN),
            functions: Vec::new(),
            loose_blocks: Vec::new(),
        };
        let mut statements = 0;
        for line in source.lines() {
            if statements >= MAX_STATEMENTS {
                diagnostics.push(too_large(line));
            }
            if diagnostics.is_full() || statements >= MAX_STATEMENTS {
                return Self { functions: Vec::new(), ..outline };
            }
            if let Some((span, statement)) = diagnostics.keep(syntax::parse(line)).flatten() {
                // Each argument takes room too.
                statements += match &statement {
                    Statement::Function { arguments, .. } => 1 + arguments.len(),
                    Statement::Call { arguments, .. } => 1 + arguments.len(),
                    _ => 1,
                };
                outline.add(span, statement, diagnostics);
            }
        }
        let main = outline.functions.iter().position(Function::is_main);
        if main.is_none() {
            diagnostics.push(outline.no_main());
        }
        outline.adopt_loose_blocks(main);
        outline
    }

    fn no_main(&self) -> Diagnostic {
        let error = Diagnostic::error(ErrorKind::UndefinedName, "there is no function `.main` to start from")
            .help("write `FUN .main`, with the dot");
        let mut names = self.functions.iter().map(|function| function.name);
        match (names.find(|name| did_you_mean(name.text, [MAIN]).is_some()), self.loose_blocks.first()) {
            (Some(name), _) => error.at(name).help_if(name_look_alike(name.text)),
            (None, Some(&(label, _))) => error.at(label),
            (None, None) => error,
        }
    }

    /// Puts the blocks from above the first `FUN` after the end of `.main`, where only a jump reaches them.
    fn adopt_loose_blocks(&mut self, main: Option<usize>) {
        if self.loose_blocks.is_empty() {
            return;
        }
        let first_block = main.map(|index| {
            let main = &mut self.functions[index];
            main.body.push((main.heading, Statement::Exit));
            let statement = main.body.len();
            main.body.append(&mut self.loose_blocks);
            Target { function: index, statement, is_function: false }
        });
        let provisional = std::mem::replace(&mut self.targets, Names::new(TARGET_NOUN));
        for &(name, target) in provisional.definitions() {
            let target = match first_block {
                _ if target.function != ABOVE_FUNCTIONS => target,
                Some(first) => Target { statement: first.statement + target.statement, ..first },
                None => continue,
            };
            self.targets.define(name, target).expect("these names were all different");
        }
    }

    fn add(&mut self, span: Span<'a>, statement: Statement<'a>, diagnostics: &mut Diagnostics) {
        let mut misplaced =
            |message: &str, help: &str| diagnostics.push(span.error(ErrorKind::Syntax, message).help(help));
        let current = self.functions.len().wrapping_sub(1);
        // A misplaced declaration still defines its name, so that its uses raise no errors of their own.
        let defined = match (statement, self.functions.last_mut()) {
            (Statement::Function { name, arguments }, _) => {
                return self.add_function(span, name, &arguments, diagnostics);
            }
            (Statement::Global(name), function) => {
                if function.is_some() {
                    misplaced("GLOB stands after the first FUN", "move it to the top of the program, or use VAR");
                }
                self.globals.define(name, self.globals.len())
            }
            (Statement::Local(name), None) => {
                misplaced("VAR stands outside any function", "use GLOB, or move it below a FUN");
                self.globals.define(name, self.globals.len())
            }
            (Statement::Label(name), None) => {
                let statement = self.loose_blocks.len();
                self.loose_blocks.push((span, Statement::Label(name)));
                self.targets.define(name, Target { function: ABOVE_FUNCTIONS, statement, is_function: false })
            }
            (statement, None) if !self.loose_blocks.is_empty() => return self.loose_blocks.push((span, statement)),
            (_, None) => return misplaced("this statement is outside any function", "put `FUN .main` above it"),
            (Statement::Local(name), Some(function)) => {
                if !function.body.is_empty() {
                    misplaced("VAR stands after its function's first statement", "move it up, directly below FUN");
                }
                function.locals.push(span);
                function.variables.define(name, function.variables.len())
            }
            (statement, Some(function)) => {
                let target = Target { function: current, statement: function.body.len(), is_function: false };
                let defined =
                    if let Statement::Label(name) = statement { self.targets.define(name, target) } else { Ok(()) };
                function.body.push((span, statement));
                defined
            }
        };
        diagnostics.keep(defined);
    }

    fn add_function(
        &mut self,
        heading: Span<'a>,
        name: Span<'a>,
        arguments: &[Span<'a>],
        diagnostics: &mut Diagnostics,
    ) {
        diagnostics.keep(
            self.targets.define(name, Target { function: self.functions.len(), statement: 0, is_function: true }),
        );
        if let (MAIN, [first, ..]) = (name.text, arguments) {
            let error = first.error(ErrorKind::BadOperand, "`.main` takes no arguments");
            diagnostics.push(error.help("declare it with VAR, and READ its value"));
        }
        let mut variables = Names::new("variable");
        for &argument in arguments {
            if diagnostics.is_full() {
                break;
            }
            diagnostics.keep(variables.define(argument, variables.len()));
        }
        self.functions.push(Function {
            name,
            heading,
            arguments: arguments.len(),
            variables,
            locals: vec![],
            body: vec![],
        });
    }

    /// Whether a jump in another function leads to `.main`.
    pub fn reenters_main(&self) -> bool {
        let others = self.functions.iter().filter(|function| !function.is_main());
        others.flat_map(|function| &function.body).any(|(_, statement)| match statement {
            Statement::Jump(label) => label.text == MAIN,
            Statement::If { then, otherwise, .. } => then.text == MAIN || otherwise.is_some_and(|it| it.text == MAIN),
            _ => false,
        })
    }

    /// Whether some path through a function gets past its last statement.
    pub fn reaches_end(&self, index: usize) -> bool {
        let body = &self.functions[index].body;
        let position =
            |label: &Span<'_>| self.targets.get(label.text).filter(|it| it.function == index).map(|it| it.statement);
        let mut seen = vec![false; body.len() + 1];
        let mut pending = vec![0];
        while let Some(at) = pending.pop() {
            if std::mem::replace(&mut seen[at], true) {
                continue;
            }
            match body.get(at).map(|(_, statement)| statement) {
                None | Some(Statement::Return(_) | Statement::Exit) => {}
                Some(Statement::Jump(label)) => pending.extend(position(label)),
                Some(Statement::If { predicate, value, then, otherwise }) => {
                    let known = if let Value::Number(number) = value { Some(holds(*predicate, *number)) } else { None };
                    pending.extend(position(then).filter(|_| known != Some(false)));
                    pending.extend(otherwise.as_ref().map_or(Some(at + 1), position).filter(|_| known != Some(true)));
                }
                Some(_) => pending.push(at + 1),
            }
        }
        seen[body.len()]
    }
}

impl Function<'_> {
    pub fn is_main(&self) -> bool {
        self.name.text == MAIN
    }
}

pub(super) fn too_large(statement: Span<'_>) -> Diagnostic {
    statement
        .error(ErrorKind::TooLarge, "the program is too large from here on: an image has at most 10,923 cells")
        .note("addresses have 16 bits, and each character of a string takes a cell")
}
