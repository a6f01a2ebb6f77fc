//! Compiles statements to bytecode. Steps count bytecode, so what is emitted here must never change.
//!
//! A frame is the return address, the arguments and the locals, and a result travels in `tmp`.
//! `.main` runs once, so its locals have fixed addresses, as globals do. In any other function the top
//! cell is `^^sp`, and a deeper one takes an instruction that puts its address in `ag`.

use super::advice;
use super::emit::{Emitter, Field, Operand, Pending};
use super::image::{Image, Role, Site};
use super::isa::{AG, CELL_BYTES, CHARACTER, HAS_ELSE, Opcode, SP, TMP, holds};
use super::outline::{Function, MAIN, Outline, Target};
use super::syntax::{Statement, Value};
use crate::text::{Diagnostic, Diagnostics, ErrorKind, Source, Span, counted, did_you_mean, quoted};

pub(super) const IN_SP: Operand = Operand::direct(Field::Register(SP));
const IN_AG: Operand = Operand::direct(Field::Register(AG));
const IN_TMP: Operand = Operand::direct(Field::Register(TMP));

pub(super) fn compile(source: &Source, diagnostics: &mut Diagnostics) -> Image {
    let outline = Outline::of(source, diagnostics);
    let mut emitter = Emitter::default();
    for (index, function) in outline.functions.iter().enumerate() {
        let mut compiler = Compiler {
            outline: &outline,
            index,
            function,
            emitter: &mut emitter,
            statement: function.heading,
            depth: function.arguments,
            in_ag: None,
            handovers: Vec::new(),
        };
        compiler.function(diagnostics);
        compiler.finish_handovers();
    }
    advice::give(&outline, diagnostics);
    emitter.link(&outline, diagnostics)
}

/// Where a value is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Location {
    Number(i32),
    Fixed(Field),
    /// A position in the current frame.
    Frame(usize),
}

/// Where a `JUMP` or an `IF` leads.
#[derive(Clone, Copy)]
pub(super) enum Destination {
    Label(Target),
    /// Another function, which takes the place of this one.
    Function(usize),
}

pub(super) struct Compiler<'a, 'c> {
    pub outline: &'c Outline<'a>,
    pub index: usize,
    pub function: &'c Function<'a>,
    pub emitter: &'c mut Emitter<'a>,
    pub statement: Span<'a>,
    /// The cells above the return address at this point of the code.
    pub depth: usize,
    /// The variable whose value `ag` is known to hold.
    in_ag: Option<Location>,
    /// Each `IF` that leads to another function, and that function.
    pub handovers: Vec<(Span<'a>, usize)>,
}

impl<'a> Compiler<'a, '_> {
    fn function(&mut self, diagnostics: &mut Diagnostics) {
        let function = self.function;
        let mut starts = vec![self.emitter.position()];
        for &declaration in function.locals.iter().filter(|_| !function.is_main()) {
            self.statement = declaration;
            self.push(Operand::NONE);
        }
        for (span, statement) in &function.body {
            starts.push(self.emitter.position());
            self.statement = *span;
            self.depth = function.variables.len();
            if !diagnostics.is_full() {
                diagnostics.keep(self.compile(statement));
            }
            if let (Statement::Print { text, .. }, Some(encoding)) = (statement, span.source.guessed_encoding())
                && !text.is_ascii()
            {
                let message = format!("the file is not valid Unicode, so this text was read as {encoding}");
                diagnostics
                    .push(span.warning(ErrorKind::Dubious, message).help("if it looks wrong, save the file as UTF-8"));
            }
        }
        starts.push(self.emitter.position());
        self.emitter.starts.push(starts);

        if self.outline.reaches_end(self.index) {
            self.statement = function.heading;
            self.depth = function.variables.len();
            self.leave(Location::Number(0));
            if !function.is_main() {
                let message =
                    format!("{} can reach its end without RET, and then returns 0", quoted(function.name.text));
                diagnostics.push(
                    function.name.warning(ErrorKind::Dubious, message).help("end it with `RET 0` if that is meant"),
                );
            }
        }
    }

    fn compile(&mut self, statement: &Statement<'a>) -> Result<(), Diagnostic> {
        match *statement {
            Statement::Global(_) | Statement::Function { .. } | Statement::Local(_) => {}
            Statement::Label(_) => self.in_ag = None,
            Statement::Move { target, value } => self.assign(self.variable(target)?, self.value(value)?),
            Statement::Calculate { code, x, y, target } => {
                self.calculate(code, self.value(x)?, self.value(y)?, self.variable(target)?);
            }
            Statement::Jump(label) => match self.destination(label)? {
                Destination::Label(target) => self.jump(Operand::immediate(Field::Label(target)), Role::Plain),
                Destination::Function(function) => self.hand_over(function),
            },
            Statement::If { predicate, value, then, otherwise } => {
                let value = self.value(value)?;
                let then = self.branch_target(self.destination(then)?);
                let otherwise = otherwise.map(|label| self.destination(label)).transpose()?;
                let otherwise = otherwise.map(|destination| self.branch_target(destination));
                self.branch(predicate, value, then, otherwise);
            }
            Statement::Call { function, ref arguments, target } => {
                let callee = self.callee(function, arguments.len())?;
                let arguments: Vec<Location> = arguments.iter().map(|&it| self.value(it)).collect::<Result<_, _>>()?;
                self.call(callee, &arguments, self.variable(target)?);
            }
            Statement::Return(value) => self.leave(self.value(value)?),
            Statement::Exit => self.unary(Opcode::Stop, Operand::NONE),
            Statement::Read(target) => {
                let target = self.cell(self.variable(target)?);
                self.unary(Opcode::Read, target);
                self.in_ag = None;
            }
            Statement::Print { value, text, ends_line } => {
                if let Some(value) = value {
                    let value = self.wide_source(self.value(value)?);
                    self.unary(Opcode::Print, value);
                }
                for character in text.chars().chain(ends_line.then_some('\n')) {
                    self.emit(Opcode::Print, CHARACTER, None, Field::Number(character as i32), Role::Plain);
                }
            }
        }
        Ok(())
    }

    fn assign(&mut self, target: Location, value: Location) {
        let mut source = self.source(value);
        if self.is_deep(target) && source.field == Field::Register(AG) {
            self.binary(Opcode::Move, IN_TMP, source);
            source = IN_TMP;
        }
        let cell = self.cell(target);
        self.binary(Opcode::Move, cell, source);
        self.in_ag = self.in_ag.filter(|&known| known != target);
    }

    fn calculate(&mut self, code: Opcode, x: Location, y: Location, target: Location) {
        let needs_ag = |location| self.is_deep(location) && location != target;
        // `tmp` can hold the target's address, unless two operands each need a register too.
        let keeps_address = self.is_deep(target) && (x == y || !needs_ag(x) || !needs_ag(y));
        if keeps_address {
            self.cell(target);
            self.binary(Opcode::Move, IN_TMP, IN_AG);
        }
        let fetch = |this: &mut Self, location| match keeps_address && location == target {
            true => Operand::through(TMP),
            false => this.source(location),
        };
        let mut left = fetch(self, x);
        if left.field == Field::Register(AG) && x != y && self.is_deep(y) && !keeps_address {
            self.binary(Opcode::Move, IN_TMP, left);
            left = IN_TMP;
        }
        let right = if x == y { left } else { fetch(self, y) };
        self.binary(code, right, left);
        self.in_ag = None;
        if self.is_deep(target) && !keeps_address {
            self.binary(Opcode::Move, IN_TMP, IN_AG);
            return self.assign(target, Location::Fixed(IN_TMP.field));
        }
        let cell = if keeps_address { Operand::through(TMP) } else { self.cell(target) };
        self.binary(Opcode::Move, cell, IN_AG);
        self.in_ag = Some(target);
    }

    fn branch(&mut self, predicate: u8, value: Location, then: Field, otherwise: Option<Field>) {
        if let Location::Number(number) = value {
            if let Some(label) = if holds(predicate, number) { Some(then) } else { otherwise } {
                self.jump(Operand::immediate(label), Role::Plain);
            }
            return;
        }
        if self.in_ag != Some(value) {
            let source = self.source(value);
            self.binary(Opcode::Move, IN_AG, source);
            self.in_ag = Some(value);
        }
        let flag = if otherwise.is_some() { predicate | HAS_ELSE } else { predicate };
        self.emit(Opcode::CondJump, flag, otherwise, then, Role::Plain);
    }

    fn call(&mut self, callee: usize, arguments: &[Location], target: Location) {
        let link = self.emitter.position();
        let frame = self.depth;
        self.push(Operand::NONE);
        for &argument in arguments {
            let source = self.wide_source(argument);
            self.push(source);
        }
        self.jump(Operand::immediate(Field::Entry(callee)), Role::Call);
        self.emitter.point_here(link);
        self.depth = frame + 1;
        self.in_ag = None;
        self.discard(1);
        self.assign(target, Location::Fixed(IN_TMP.field));
    }

    fn leave(&mut self, result: Location) {
        if self.function.is_main() {
            return self.unary(Opcode::Stop, Operand::NONE);
        }
        self.assign(Location::Fixed(IN_TMP.field), result);
        self.discard(self.depth);
        self.jump(Operand::through(SP), Role::Return);
        self.in_ag = None;
    }

    pub fn push(&mut self, source: Operand) {
        self.unary(Opcode::Push, source);
        self.depth += 1;
    }

    pub fn discard(&mut self, cells: usize) {
        if cells > 2 {
            self.binary(Opcode::Sub, Operand::number(cells as i32 * CELL_BYTES), IN_SP);
            self.binary(Opcode::Move, IN_SP, IN_AG);
            return self.depth -= cells;
        }
        for _ in 0..cells {
            self.unary(Opcode::Pop, Operand::NONE);
            self.depth -= 1;
        }
    }

    fn is_deep(&self, location: Location) -> bool {
        matches!(location, Location::Frame(position) if position + 1 < self.depth)
    }

    /// The operand that names a location. For a deep one, this emits the instruction that finds it.
    fn cell(&mut self, location: Location) -> Operand {
        match location {
            Location::Number(number) => Operand::number(number),
            Location::Fixed(field) => Operand::direct(field),
            Location::Frame(position) if self.is_deep(location) => {
                self.binary(Opcode::Sub, Operand::number((self.depth - 1 - position) as i32 * CELL_BYTES), IN_SP);
                self.in_ag = None;
                Operand::through(AG)
            }
            Location::Frame(_) => Operand::through(SP),
        }
    }

    fn source(&mut self, location: Location) -> Operand {
        if self.is_deep(location) && self.in_ag == Some(location) { IN_AG } else { self.cell(location) }
    }

    /// As `source`, for `PUSH` and `PRINT`, whose immediates have 32 bits.
    fn wide_source(&mut self, location: Location) -> Operand {
        if let Location::Number(number) = location {
            Operand::immediate(Field::Number(number))
        } else {
            self.source(location)
        }
    }

    pub fn jump(&mut self, target: Operand, role: Role) {
        self.emit(Opcode::Jump, target.mode, None, target.field, role);
    }

    pub fn unary(&mut self, code: Opcode, operand: Operand) {
        self.emit(code, operand.mode, None, operand.field, Role::Plain);
    }

    /// `MOVE` has its target in `arg0`, and arithmetic its y.
    pub fn binary(&mut self, code: Opcode, arg0: Operand, arg1: Operand) {
        self.emit(code, arg0.mode * 4 + arg1.mode, Some(arg0.field), arg1.field, Role::Plain);
    }

    fn emit(&mut self, code: Opcode, flag: u8, arg0: Option<Field>, arg1: Field, role: Role) {
        let site = Site { depth: self.depth, role };
        self.emitter.push(Pending { code, flag, arg0, arg1, statement: self.statement, site });
    }
}

/// Resolving names.
impl<'a> Compiler<'a, '_> {
    fn value(&self, value: Value<'a>) -> Result<Location, Diagnostic> {
        match value {
            Value::Number(number) => Ok(Location::Number(number)),
            Value::Variable(name) => self.variable(name),
        }
    }

    fn variable(&self, name: Span<'a>) -> Result<Location, Diagnostic> {
        let locals = &self.function.variables;
        let globals = &self.outline.globals;
        match (locals.get(name.text), globals.get(name.text)) {
            (Some(&position), _) if self.function.is_main() => Ok(Location::Fixed(Field::MainLocal(position))),
            (Some(&position), _) => Ok(Location::Frame(position)),
            (None, Some(&number)) => Ok(Location::Fixed(Field::Global(number))),
            (None, None) => {
                let help = did_you_mean(name.text, locals.iter().chain(globals.iter()).map(|(name, _)| name));
                Err(locals
                    .undefined(name)
                    .help(help.unwrap_or("declare it with VAR at the top of this function".to_owned())))
            }
        }
    }

    fn destination(&self, name: Span<'a>) -> Result<Destination, Diagnostic> {
        let target = *self.outline.targets.resolve(name)?;
        if target.function == self.index {
            return Ok(Destination::Label(target));
        }
        let function = &self.outline.functions[target.function];
        if target.is_function && function.arguments == 0 {
            return Ok(Destination::Function(target.function));
        }
        let why = if target.is_function { ", which takes arguments" } else { "" };
        let message = format!("this jumps into another function, {}{why}", quoted(function.name.text));
        Err(name.error(ErrorKind::BadOperand, message).help("use CALL to enter a function, and RET to leave one"))
    }

    fn callee(&self, name: Span<'a>, given: usize) -> Result<usize, Diagnostic> {
        let target = self.outline.targets.resolve(name)?;
        let function = &self.outline.functions[target.function];
        let error = |message| name.error(ErrorKind::BadOperand, message);
        if !target.is_function {
            return Err(error(format!("{} is a label, and cannot be called", quoted(name.text))).help("use JUMP"));
        }
        if function.is_main() {
            return Err(
                error(format!("`{MAIN}` cannot be called")).help("move the work to another function, and call that")
            );
        }
        if given != function.arguments {
            let wanted = counted(function.arguments as u64, "argument");
            return Err(error(format!("{} takes {wanted}, but is given {given}", quoted(name.text)))
                .note(format!("it is defined on line {}", function.name.line)));
        }
        Ok(target.function)
    }
}
