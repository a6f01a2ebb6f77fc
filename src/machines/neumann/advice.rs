//! Warns of von Neumann statements that run, and are very likely mistakes.

use super::outline::{Outline, Target};
use super::syntax::Statement;
use crate::text::{Diagnostics, quoted};

pub(super) fn give(outline: &Outline<'_>, diagnostics: &mut Diagnostics) {
    for (index, function) in outline.functions.iter().enumerate() {
        for (position, (span, statement)) in function.body.iter().enumerate() {
            if diagnostics.has_errors() || !diagnostics.wants_warnings() {
                return;
            }
            let next = Target { function: index, statement: position + 1, is_function: false };
            match statement {
                Statement::If { then, otherwise: None, .. } if outline.targets.get(then.text) == Some(&next) => {
                    let message = format!("{} comes next anyway, so this `IF` decides nothing", quoted(then.text));
                    diagnostics.push(span.advice(message).help("add a second label, to go to when the test fails"));
                }
                Statement::Print { text, .. } if text.ends_with("\\n") && text.matches('\\').count() == 1 => {
                    let warning = span.advice("`\\n` prints as a backslash and an n, and does not end the line");
                    diagnostics.push(warning.help("leave it out, and use PRINTLN"));
                }
                _ => {}
            }
        }
    }
}
