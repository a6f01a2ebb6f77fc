//! The statements of an effect.

use super::Parser;
use crate::machines::described::model::{Expression, Statement, Target};
use crate::machines::described::read::item::TextError;
use crate::machines::described::read::scope::KEYWORDS;
use crate::machines::described::read::tokens::Kind;

impl Parser<'_, '_> {
    /// Statements up to a closing brace or the end. The names that they declare end with them.
    pub(super) fn statements(&mut self) -> Result<Vec<Statement>, TextError> {
        let outer_names = self.names.len();
        let mut statements = Vec::new();
        loop {
            while self.skip("\n") || self.skip(";") {}
            if self.is_at_end_of_statement() {
                self.names.truncate(outer_names);
                return Ok(statements);
            }
            let statement = self.statement()?;
            if !matches!(statement, Statement::If(..) | Statement::While(..)) && !self.is_at_end_of_statement() {
                return Err(self.unexpected("`;` or the end of the line"));
            }
            statements.push(statement);
        }
    }

    fn is_at_end_of_statement(&self) -> bool {
        matches!(self.peek().text, "" | "}" | ";" | "\n")
    }

    fn statement(&mut self) -> Result<Statement, TextError> {
        if self.skip("if") {
            return self.conditional();
        }
        if self.skip("while") {
            return Ok(Statement::While(self.expression()?, self.block()?));
        }
        if self.skip("let") {
            return self.declaration();
        }
        if self.skip("halt") {
            return if self.skip("(") { self.expect(")").map(|()| Statement::Halt) } else { Ok(Statement::Halt) };
        }
        if self.skip("return") {
            let has_value = !self.is_at_end_of_statement();
            self.gives_value |= has_value;
            return Ok(Statement::Return(if has_value { self.expression()? } else { Expression::Number(0) }));
        }
        if self.peek().kind != Kind::Name {
            return Err(self.unexpected("a statement"));
        }
        if self.tokens[self.position + 1].text == "(" { self.call_statement() } else { self.assignment() }
    }

    fn block(&mut self) -> Result<Vec<Statement>, TextError> {
        self.skip("\n");
        self.expect("{")?;
        let statements = self.nested(Self::statements)?;
        self.expect("}")?;
        Ok(statements)
    }

    fn conditional(&mut self) -> Result<Statement, TextError> {
        let condition = self.expression()?;
        let then = self.block()?;
        while self.skip("\n") {}
        let otherwise = match self.skip("else") {
            true if self.skip("if") => vec![self.nested(Self::conditional)?],
            true => self.block()?,
            false => Vec::new(),
        };
        Ok(Statement::If(condition, then, otherwise))
    }

    fn declaration(&mut self) -> Result<Statement, TextError> {
        if self.peek().kind != Kind::Name {
            return Err(self.unexpected("a name"));
        }
        let name = self.next();
        if KEYWORDS.contains(&name.text) || self.scope.state_names().any(|taken| taken == name.text) {
            return Err(TextError::new(name.bytes, format!("the name `{}` is taken", name.text)).help("choose another"));
        }
        self.expect("=")?;
        let value = self.expression()?;
        Ok(Statement::Assign(Target::Local(self.declare(&name)?), value))
    }

    fn assignment(&mut self) -> Result<Statement, TextError> {
        let start = self.position;
        let target = self.target()?;
        if self.skip("=") {
            return Ok(Statement::Assign(target, self.expression()?));
        }
        let operator = self.peek().text.strip_suffix('=').and_then(super::expression::arithmetic);
        let operator = operator.ok_or_else(|| self.unexpected("`=`"))?;
        let sign = self.next();
        if let Target::Cell(_, index) | Target::Member(_, index) = &target
            && !index.is_plain(&self.scope.helpers)
        {
            let message = format!("`{}` would work out the address twice", sign.text);
            return Err(TextError::new(sign.bytes, message).help("give the address a name first, with `let`"));
        }
        let after_sign = std::mem::replace(&mut self.position, start);
        let old = self.nested(Self::primary)?;
        self.position = after_sign;
        let change = self.nested(Self::expression)?;
        Ok(Statement::Assign(target, Expression::Binary(operator, Box::new([old, change]))))
    }

    fn target(&mut self) -> Result<Target, TextError> {
        let name = self.peek().clone();
        let refuse = |why: &str| TextError::new(name.bytes.clone(), format!("`{}` {why}", name.text));
        match self.primary().map_err(|error| self.with_advice_to_declare(error, name.bytes.start))? {
            Expression::Local(local) if local < self.operands => Err(refuse("is an operand, and cannot be changed")
                .help(match self.scope.layout.files.first() {
                    Some(file) => format!("a register that it names is written `{}[{}]`", file.name, name.text),
                    None => format!(
                        "the cell that it names is written `{}[{}]`",
                        self.scope.layout.memories[0].name, name.text
                    ),
                })),
            Expression::Local(local) => Ok(Target::Local(local)),
            Expression::Register(register) => Ok(Target::Register(register)),
            Expression::Member(file, index) => Ok(Target::Member(file, *index)),
            Expression::Cell(memory, _) if self.scope.layout.memories[memory].is_read_only => {
                Err(refuse("is read-only"))
            }
            Expression::Cell(memory, index) => Ok(Target::Cell(memory, *index)),
            _ => Err(refuse("cannot be changed")),
        }
    }

    fn with_advice_to_declare(&self, error: TextError, target: usize) -> TextError {
        let is_unexplained = error.help.as_ref().is_some_and(|help| help.starts_with("there "));
        if error.bytes.start == target && is_unexplained {
            error.help("start a new local name with `let`")
        } else {
            error
        }
    }
}
