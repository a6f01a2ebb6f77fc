//! The expressions of an effect. Operators bind as they do in Rust.

use super::Parser;
use super::inline::pair;
use crate::machines::described::model::{Expression, Operator, Setting};
use crate::machines::described::read::item::TextError;
use crate::machines::described::read::tokens::{Kind, Token};

/// The loosest come first.
const LEVELS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["==", "!=", "<", "<=", ">", ">="],
    &["|"],
    &["^"],
    &["&"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const COMPARISONS: usize = 2;

impl<'p> Parser<'p, '_> {
    pub(super) fn expression(&mut self) -> Result<Expression, TextError> {
        self.nested(|parser| {
            let condition = parser.binary(0)?;
            if !parser.skip("?") {
                return Ok(condition);
            }
            let first = parser.expression()?;
            parser.expect(":")?;
            let second = parser.expression()?;
            Ok(parser.choose(condition, first, second))
        })
    }

    /// Operands joined by operators that bind at least as tightly as `loosest`.
    fn binary(&mut self, loosest: usize) -> Result<Expression, TextError> {
        let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
        let mut left = self.unary()?;
        let mut has_compared = false;
        while let Some(level) =
            LEVELS.iter().position(|signs| signs.contains(&self.peek().text)).filter(|&it| it >= loosest)
        {
            let sign = self.next();
            if level == COMPARISONS && has_compared {
                return Err(TextError::new(sign.bytes, "comparisons cannot be chained").help("write `a < b && b < c`"));
            }
            has_compared = level == COMPARISONS;
            // All that has been read so far goes one level down.
            self.reach(self.deepest - self.depth + 1)?;
            let right = self.nested(|parser| parser.binary(level + 1))?;
            left = self.join(sign.text, left, right);
        }
        self.deepest = self.deepest.max(outer_deepest);
        Ok(left)
    }

    fn join(&self, sign: &str, left: Expression, right: Expression) -> Expression {
        let truth = |value| pair(Operator::NotEqual, value, Expression::Number(0));
        let negated = |value| pair(Operator::Equal, value, Expression::Number(0));
        match sign {
            "&&" => self.choose(left, truth(right), Expression::Number(0)),
            "||" => self.choose(left, Expression::Number(1), truth(right)),
            "==" => pair(Operator::Equal, left, right),
            "!=" => pair(Operator::NotEqual, left, right),
            "<" => pair(Operator::Less, left, right),
            "<=" => pair(Operator::LessOrEqual, left, right),
            ">" => negated(pair(Operator::LessOrEqual, left, right)),
            ">=" => negated(pair(Operator::Less, left, right)),
            _ => pair(arithmetic(sign).expect("every other sign in the levels is arithmetic"), left, right),
        }
    }

    fn choose(&self, condition: Expression, first: Expression, second: Expression) -> Expression {
        let are_both_plain = first.is_plain(&self.scope.helpers) && second.is_plain(&self.scope.helpers);
        Expression::Choose { parts: Box::new([condition, first, second]), are_both_plain }
    }

    fn unary(&mut self) -> Result<Expression, TextError> {
        if !matches!(self.peek().text, "-" | "!" | "~") {
            let base = self.primary()?;
            if !self.skip("**") {
                return Ok(base);
            }
            return Ok(Expression::Power(Box::new([base, self.nested(Self::unary)?])));
        }
        let sign = self.next();
        Ok(match (sign.text, self.nested(Self::unary)?) {
            ("-", Expression::Number(number)) => Expression::Number(number.wrapping_neg()),
            ("-", value) => pair(Operator::Subtract, Expression::Number(0), value),
            ("!", value) => pair(Operator::Equal, value, Expression::Number(0)),
            (_, value) => pair(Operator::Xor, value, Expression::Number(-1)),
        })
    }

    pub(super) fn primary(&mut self) -> Result<Expression, TextError> {
        let kind = self.peek().kind;
        match kind {
            Kind::Number(number) => {
                self.next();
                Ok(Expression::Number(number))
            }
            Kind::Name if self.tokens[self.position + 1].text == "(" => self.call(true),
            Kind::Name => {
                let name = self.next();
                self.named(&name)
            }
            _ if self.skip("(") => {
                let inner = self.expression()?;
                self.expect(")")?;
                Ok(inner)
            }
            _ => Err(self.unexpected("a value")),
        }
    }

    fn named(&mut self, name: &Token<'p>) -> Result<Expression, TextError> {
        let layout = &self.scope.layout;
        if let Some(local) = self.local(name.text) {
            return Ok(Expression::Local(local));
        }
        if let Some(register) = layout.register(name.text) {
            if layout.registers[register].shows.is_some() {
                let message = format!("`{}` only shows a value to the tools, so effects cannot use it", name.text);
                return Err(TextError::new(name.bytes.clone(), message));
            }
            return Ok(Expression::Register(register));
        }
        if let Some(file) = layout.file(name.text) {
            return Ok(Expression::Member(file, self.index(name)?));
        }
        if let Some(memory) = layout.memory(name.text) {
            return Ok(Expression::Cell(memory, self.index(name)?));
        }
        self.scope.uses_ascii |= name.text == "ascii";
        match name.text {
            "here" => Ok(Expression::Here),
            "word" => Ok(Expression::Word),
            "ascii" => Ok(Expression::Setting(Setting::Ascii)),
            "compat" => Ok(Expression::Setting(Setting::Compat)),
            "true" => Ok(Expression::Number(1)),
            "false" => Ok(Expression::Number(0)),
            _ => {
                let known = self.names.iter().map(|&(local, _)| local).chain(self.scope.state_names());
                Err(TextError::unknown(name.bytes.clone(), "register, memory or operand", name.text, known))
            }
        }
    }

    fn index(&mut self, name: &Token<'p>) -> Result<Box<Expression>, TextError> {
        if !self.skip("[") {
            let error = TextError::new(name.bytes.clone(), format!("`{}` holds many values", name.text));
            return Err(error.help(format!("choose one, as in `{}[0]`", name.text)));
        }
        let index = self.expression()?;
        self.expect("]")?;
        Ok(Box::new(index))
    }
}

pub(super) fn arithmetic(sign: &str) -> Option<Operator> {
    Some(match sign {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "%" => Operator::Remainder,
        "&" => Operator::And,
        "|" => Operator::Or,
        "^" => Operator::Xor,
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        _ => return None,
    })
}
