//! Parses effects, and resolves their names.

mod calls;
mod expression;
mod inline;
mod statement;

use std::ops::Range;

use super::item::{Item, TextError};
use super::scope::{Body, Progress, Scope};
use super::tokens::{Kind, Token, tokens};
use crate::machines::described::model::{Routine, Statement};
use crate::text::quoted;

/// How deeply a tree may nest, with the helpers that it calls. This bounds the stack of everything that walks it.
const MAX_DEPTH: usize = 64;
const MAX_LOCALS: usize = 64;

struct Parser<'p, 'a> {
    scope: &'p mut Scope<'a>,
    text: &'p str,
    tokens: Vec<Token<'p>>,
    position: usize,
    /// The local names that can be seen here, with their numbers.
    names: Vec<(&'p str, usize)>,
    locals: usize,
    /// How many of the locals are operands, which cannot be changed.
    operands: usize,
    depth: usize,
    deepest: usize,
    gives_value: bool,
}

impl<'a> Scope<'a> {
    /// Statements, whose first locals are `operands`.
    pub fn effect(&mut self, item: Item<'_>, operands: &[&str]) -> Option<Routine> {
        item.parse(|text| {
            let mut parser = Parser::new(self, text, 0..text.len(), operands, 0)?;
            parser.operands = operands.len();
            parser.routine()
        })
    }

    /// A routine that returns the value of one expression.
    pub fn formula(&mut self, text: &str, within: Range<usize>, operands: &[&str]) -> Result<Routine, TextError> {
        let mut parser = Parser::new(self, text, within, operands, 0)?;
        let value = parser.expression()?;
        parser.skip("\n");
        parser.expect_end()?;
        Ok(Routine { body: vec![Statement::Return(value)], locals: parser.locals, is_plain: false })
    }

    /// Reads the helpers that nothing has called, since they may have mistakes too.
    pub fn read_remaining_helpers(&mut self) {
        for helper in 0..self.definitions.len() {
            if matches!(self.definitions[helper].body, Body::Own(_)) {
                self.read_helper(helper, 0);
            }
        }
    }

    fn read_helper(&mut self, helper: usize, depth: usize) {
        let definition = &mut self.definitions[helper];
        if definition.progress != Progress::Unread {
            return;
        }
        definition.progress = Progress::BeingRead;
        let parameters = definition.parameters.clone();
        let body = definition.body;
        let mut parse = |text: &str| {
            let mut parser = Parser::new(self, text, 0..text.len(), &parameters, depth)?;
            let routine = parser.routine()?;
            Ok((routine, Progress::Read { gives_value: parser.gives_value, depth: parser.deepest - depth }))
        };
        let parsed = match body {
            Body::Own(item) => item.parse(parse),
            Body::Prelude(text) => parse(text).ok(),
        };
        // After a mistake the description is refused, so its callers need only stay quiet.
        let (routine, progress) = parsed.unwrap_or((
            Routine::default(),
            Progress::Read { gives_value: true, depth: MAX_DEPTH * usize::from(matches!(body, Body::Prelude(_))) },
        ));
        self.helpers[helper] = routine;
        self.definitions[helper].progress = progress;
    }
}

impl<'p, 'a> Parser<'p, 'a> {
    fn new(
        scope: &'p mut Scope<'a>,
        text: &'p str,
        within: Range<usize>,
        names: &[&'p str],
        depth: usize,
    ) -> Result<Self, TextError> {
        Ok(Self {
            scope,
            text,
            tokens: tokens(text, within)?,
            position: 0,
            names: names.iter().copied().zip(0..).collect(),
            locals: names.len(),
            operands: 0,
            depth,
            deepest: depth,
            gives_value: false,
        })
    }

    fn routine(&mut self) -> Result<Routine, TextError> {
        let body = self.statements()?;
        self.expect_end()?;
        let is_plain = matches!(&body[..], [Statement::Return(value)] if value.is_plain(&self.scope.helpers));
        Ok(Routine { body, locals: self.locals, is_plain })
    }

    fn peek(&self) -> &Token<'p> {
        &self.tokens[self.position]
    }

    fn next(&mut self) -> Token<'p> {
        let token = self.peek().clone();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    fn skip(&mut self, text: &str) -> bool {
        let is_there = self.peek().text == text;
        self.position += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, text: &str) -> Result<(), TextError> {
        if self.skip(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn expect_end(&self) -> Result<(), TextError> {
        if self.peek().kind == Kind::End { Ok(()) } else { Err(self.unexpected("nothing more")) }
    }

    fn unexpected(&self, wanted: &str) -> TextError {
        let token = self.peek();
        let found = match token.text {
            "" => "the end".to_owned(),
            "\n" => "the end of the line".to_owned(),
            text => quoted(text),
        };
        let error = TextError::new(token.bytes.clone(), format!("expected {wanted}, found {found}"));
        match token.text {
            "=" => error.help("a comparison is written `==`"),
            "and" | "or" | "not" => error.help("write `&&`, `||` and `!`"),
            "then" | ":" if wanted == "`{`" => error.help("write `if condition { ... } else { ... }`"),
            _ => error,
        }
    }

    /// Notes that the tree reaches `levels` below the present depth.
    fn reach(&mut self, levels: usize) -> Result<(), TextError> {
        self.deepest = self.deepest.max(self.depth + levels);
        if self.deepest > MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} levels deep, with the helpers that it calls");
            return Err(TextError::new(self.peek().bytes.clone(), message).help("work out its parts first, with `let`"));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, TextError>) -> Result<T, TextError> {
        self.reach(1)?;
        let outer = self.depth;
        self.depth += 1;
        let parsed = parse(self);
        self.depth = outer;
        parsed
    }

    fn local(&self, name: &str) -> Option<usize> {
        self.names.iter().rev().find(|(own, _)| *own == name).map(|&(_, local)| local)
    }

    fn declare(&mut self, name: &Token<'p>) -> Result<usize, TextError> {
        if self.locals == MAX_LOCALS {
            return Err(TextError::new(
                name.bytes.clone(),
                format!("an effect may have at most {MAX_LOCALS} local names"),
            ));
        }
        self.names.push((name.text, self.locals));
        self.locals += 1;
        Ok(self.locals - 1)
    }
}
