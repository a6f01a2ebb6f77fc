//! Puts small helpers in the place of their calls, since a call costs the walker more than their work.

use crate::machines::described::model::{Expression, Operator, Routine, Statement};

/// The most nodes of an expression that is put in place, so that helpers built on helpers stay small.
const MAX_NODES: usize = 24;

/// The value of a call, without the call. There is none unless the helper and its arguments are small and plain.
pub(super) fn inlined(helper: &Routine, arguments: &[Expression], helpers: &[Routine]) -> Option<Expression> {
    let [Statement::Return(value)] = &helper.body[..] else { return None };
    let is_plain = helper.is_plain && arguments.iter().all(|argument| argument.is_plain(helpers));
    substitute(value, Some(arguments), &mut { MAX_NODES }).filter(|_| is_plain)
}

/// An operation, or its result if both sides are numbers.
pub(super) fn pair(operator: Operator, left: Expression, right: Expression) -> Expression {
    match (&left, &right) {
        (Expression::Number(left), Expression::Number(right)) if !operator.divides() => {
            Expression::Number(operator.apply(*left, *right))
        }
        _ => Expression::Binary(operator, Box::new([left, right])),
    }
}

fn substitute(expression: &Expression, arguments: Option<&[Expression]>, room: &mut usize) -> Option<Expression> {
    *room = room.checked_sub(1)?;
    let mut part = |part: &Expression| substitute(part, arguments, room);
    match (expression, arguments) {
        (Expression::Local(local), Some(arguments)) => substitute(arguments.get(*local)?, None, room),
        (Expression::Binary(operator, sides), _) => Some(pair(*operator, part(&sides[0])?, part(&sides[1])?)),
        (Expression::Choose { parts, are_both_plain }, _) => {
            let parts = Box::new([part(&parts[0])?, part(&parts[1])?, part(&parts[2])?]);
            Some(Expression::Choose { parts, are_both_plain: *are_both_plain })
        }
        (Expression::Number(_) | Expression::Local(_) | Expression::Register(_), _)
        | (Expression::Here | Expression::Word | Expression::Setting(_), _) => Some(expression.clone()),
        _ => None,
    }
}
