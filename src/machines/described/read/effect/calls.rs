//! Calls of helpers and of built-in functions, and the messages that some of them take.

use std::ops::Range;

use super::Parser;
use super::inline::inlined;
use crate::machines::described::model::{Expression, FAULT_KINDS, Input, Message, Output, Phrase, Statement};
use crate::machines::described::read::item::TextError;
use crate::machines::described::read::scope::{BUILT_IN, Progress};
use crate::machines::described::read::tokens::{Kind, Token, tokens};
use crate::text::{ErrorKind, counted, unescape};

/// The widest that a number in a message may be padded.
const MAX_WIDTH: usize = 64;

impl<'p> Parser<'p, '_> {
    pub(super) fn call_statement(&mut self) -> Result<Statement, TextError> {
        let output = match self.peek().text {
            "write_number" => Output::Number,
            "write_line" => Output::Line,
            "write_char" => Output::Character,
            "write_byte" => Output::Byte,
            "write_text" => return self.within_call(|parser| parser.message().map(Statement::WriteText)),
            "fault" => return self.within_call(Self::fault),
            _ => return self.call(false).map(Statement::Evaluate),
        };
        self.within_call(|parser| Ok(Statement::Write(output, parser.expression()?)))
    }

    pub(super) fn call(&mut self, needs_value: bool) -> Result<Expression, TextError> {
        let name = self.peek().clone();
        self.scope.reads_keys |= name.text == "read_byte";
        self.within_call(|parser| match name.text {
            "read_char" => Ok(Expression::Read(Input::Character)),
            "read_byte" => Ok(Expression::Read(Input::Byte)),
            "input_ended" => Ok(Expression::Read(Input::HasEnded)),
            "read_number" if parser.peek().text == ")" => Ok(Expression::ReadNumber(None)),
            "read_number" => {
                let least = parser.expression()?;
                parser.expect(",")?;
                Ok(Expression::ReadNumber(Some(Box::new([least, parser.expression()?]))))
            }
            "fits" => Ok(Expression::Fits(Box::new(parser.expression()?))),
            "as_word" => Ok(Expression::AsWord(Box::new(parser.expression()?))),
            "address_width" => {
                let memory = parser.memory()?;
                Ok(Expression::Number(parser.scope.layout.memories[memory].address_width.into()))
            }
            "peek" => {
                let memory = parser.memory()?;
                parser.expect(",")?;
                Ok(Expression::Peek(memory, Box::new(parser.expression()?)))
            }
            built_in if BUILT_IN.contains(&built_in) => Err(gives_no_value(&name)),
            _ => parser.helper_call(&name, needs_value),
        })
    }

    /// Passes the name and the brackets, and leaves what is between them to `parse`.
    fn within_call<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, TextError>) -> Result<T, TextError> {
        self.position += 2;
        let parsed = parse(self)?;
        self.expect(")")?;
        Ok(parsed)
    }

    fn helper_call(&mut self, name: &Token<'p>, needs_value: bool) -> Result<Expression, TextError> {
        let known = self.scope.definitions.iter().map(|definition| definition.name);
        let unknown =
            || TextError::unknown(name.bytes.clone(), "function", name.text, BUILT_IN.into_iter().chain(known.clone()));
        let helper = known.clone().position(|own| own == name.text).ok_or_else(unknown)?;
        let mut arguments = Vec::new();
        while self.peek().text != ")" && (arguments.is_empty() || self.skip(",")) {
            arguments.push(self.expression()?);
        }
        self.reach(1)?;
        self.scope.read_helper(helper, self.depth + 1);
        let definition = &self.scope.definitions[helper];
        let Progress::Read { gives_value, depth } = definition.progress else {
            let error = TextError::new(name.bytes.clone(), format!("`{}` comes to call itself", name.text));
            return Err(error.help("a helper may not be recursive: use `while`"));
        };
        if arguments.len() != definition.parameters.len() && self.peek().text == ")" {
            let wanted = counted(definition.parameters.len() as u64, "value");
            let message = format!("`{}` takes {wanted}, but has {} here", name.text, arguments.len());
            let help = format!("write `{}({})`", name.text, definition.parameters.join(", "));
            return Err(TextError::new(name.bytes.clone(), message).help(help));
        }
        if needs_value && !gives_value {
            return Err(gives_no_value(name).help("end the helper with `return` and a value"));
        }
        self.reach(depth + 1)?;
        let helpers = &self.scope.helpers;
        Ok(inlined(&helpers[helper], &arguments, helpers).unwrap_or(Expression::Call(helper, arguments)))
    }

    fn memory(&mut self) -> Result<usize, TextError> {
        let name = self.next();
        let known = self.scope.layout.memories.iter().map(|memory| memory.name.as_str());
        self.scope.layout.memory(name.text).ok_or_else(|| TextError::unknown(name.bytes, "memory", name.text, known))
    }

    fn fault(&mut self) -> Result<Statement, TextError> {
        let mut kind = ErrorKind::Terminated;
        if self.peek().kind == Kind::Name {
            let name = self.next();
            let unknown =
                || TextError::unknown(name.bytes.clone(), "kind of fault", name.text, FAULT_KINDS.map(ErrorKind::name));
            kind = FAULT_KINDS.into_iter().find(|kind| kind.name() == name.text).ok_or_else(unknown)?;
            self.expect(",")?;
        }
        let message = self.message()?;
        let help = if self.skip(",") { Some(self.message()?) } else { None };
        Ok(Statement::Fault { kind, message, help })
    }

    /// A text in which `{expression}` stands for a value, and `{{` and `}}` for braces.
    fn message(&mut self) -> Result<Message, TextError> {
        if self.peek().kind != Kind::String {
            return Err(self.unexpected("a text in double quotes"));
        }
        let bytes = self.next().bytes;
        let mut start = bytes.start + 1;
        let end = bytes.end - 1;
        let mut phrases = Vec::new();
        while let Some(brace) = self.text[start..end].find(['{', '}']).map(|at| start + at) {
            let rest = &self.text[brace..end];
            if rest.starts_with("{{") || rest.starts_with("}}") {
                phrases.push(Phrase::Text(unescape(&self.text[start..=brace])));
                start = brace + 2;
                continue;
            }
            let unmatched =
                || TextError::new(brace..brace + 1, "this brace has no partner").help("double it, to print it");
            let close = brace + rest.find('}').filter(|&at| at > 0).ok_or_else(unmatched)?;
            phrases.push(Phrase::Text(unescape(&self.text[start..brace])));
            phrases.push(self.value_phrase(brace + 1..close)?);
            start = close + 1;
        }
        phrases.push(Phrase::Text(unescape(&self.text[start..end])));
        Ok(phrases)
    }

    /// An expression, and perhaps a format after it, as in `{word:+05}` or `{here:04X}`.
    fn value_phrase(&mut self, within: Range<usize>) -> Result<Phrase, TextError> {
        let inside = &self.text[within.clone()];
        let is_format =
            |text: &str| !text.is_empty() && text.chars().all(|it| it.is_ascii_digit() || "+X".contains(it));
        let split = inside.rsplit_once(':').filter(|(value, format)| is_format(format) && !value.contains('?'));
        let (value, format) = split.unwrap_or((inside, ""));
        let digits = format.trim_start_matches('+').trim_end_matches('X');
        let width = if digits.is_empty() { Some(0) } else { digits.parse().ok().filter(|&width| width <= MAX_WIDTH) };
        let width = width
            .ok_or_else(|| TextError::new(within.clone(), "this is no format").help("write `:02`, `:+05` or `:04X`"))?;

        let outer_tokens =
            std::mem::replace(&mut self.tokens, tokens(self.text, within.start..within.start + value.len())?);
        let outer_position = std::mem::take(&mut self.position);
        let value = self.expression()?;
        self.expect_end()?;
        self.tokens = outer_tokens;
        self.position = outer_position;
        Ok(Phrase::Value { value, shows_plus: format.starts_with('+'), width, is_hex: format.ends_with('X') })
    }
}

fn gives_no_value(name: &Token<'_>) -> TextError {
    TextError::new(name.bytes.clone(), format!("`{}` gives no value", name.text))
}
