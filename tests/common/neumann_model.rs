//! Random von Neumann programs, as a tree and as source.

use proptest::collection::vec;
use proptest::prelude::*;

pub const GLOBALS: usize = 2;
const PREDICATES: [&str; 6] = ["EQ0", "G0", "L0", "GE0", "LE0", "NEQ0"];
const OPERATIONS: [&str; 5] = ["ADD", "SUB", "MUL", "DIV", "MOD"];

/// Numbers that pick a variable, label or function are taken modulo however many there are.
#[derive(Clone, Copy, Debug)]
pub enum Value {
    Number(i32),
    Variable(usize),
}

#[derive(Clone, Debug)]
pub enum Statement {
    Move(usize, Value),
    Calculate(usize, Value, Value, usize),
    If(usize, Value, usize, Option<usize>),
    Call(usize, Vec<Value>, usize),
    Return(Value),
    Read(usize),
    Print(Value),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub arguments: usize,
    pub locals: usize,
    pub body: Vec<Statement>,
}

pub fn functions() -> impl Strategy<Value = Vec<Function>> {
    let pick = || 0..60usize;
    let value = || prop_oneof![6 => pick().prop_map(Value::Variable), 2 => (-3..9).prop_map(Value::Number), 1 => any::<i32>().prop_map(Value::Number)];
    let statement = prop_oneof![
        2 => (pick(), value()).prop_map(|(target, value)| Statement::Move(target, value)),
        6 => (0..5usize, value(), value(), pick()).prop_map(|(op, x, y, target)| Statement::Calculate(op, x, y, target)),
        2 => (0..6usize, value(), pick(), proptest::option::of(pick())).prop_map(|(p, v, a, b)| Statement::If(p, v, a, b)),
        3 => (pick(), vec(value(), 3), pick()).prop_map(|(callee, values, target)| Statement::Call(callee, values, target)),
        1 => value().prop_map(Statement::Return),
        2 => pick().prop_map(Statement::Read),
        4 => value().prop_map(Statement::Print),
    ];
    let function = (0..4usize, 0..4usize, vec(statement, 3..14)).prop_map(|(arguments, locals, body)| Function {
        arguments,
        locals,
        body,
    });
    vec(function, 2..5).prop_map(|mut functions| {
        functions[0].arguments = 0;
        functions
    })
}

impl Function {
    pub fn variable(&self, pick: usize) -> usize {
        pick % (GLOBALS + self.arguments + self.locals)
    }

    /// Only every third statement has a label, so that there are straight runs to optimise.
    pub fn label(&self, pick: usize) -> usize {
        pick % (self.body.len() + 1) / 3 * 3
    }
}

pub fn callee(functions: &[Function], pick: usize) -> usize {
    1 + pick % (functions.len() - 1)
}

pub fn source(functions: &[Function]) -> String {
    let mut text: String = (0..GLOBALS).map(|n| format!("GLOB v{n}\n")).collect();
    for (index, function) in functions.iter().enumerate() {
        let name = |pick: &usize| format!("v{}", function.variable(*pick));
        let label = |pick: &usize| format!(" .l{index}_{}", function.label(*pick));
        let value = |value: &Value| match value {
            Value::Number(number) => format!(" {number}"),
            Value::Variable(pick) => format!(" {}", name(pick)),
        };
        text += &if index == 0 { "FUN .main".to_owned() } else { format!("FUN .f{index}") };
        text.extend((0..function.arguments).map(|n| format!(" v{}", GLOBALS + n)));
        text.extend((0..function.locals).map(|n| format!("\nVAR v{}", GLOBALS + function.arguments + n)));
        for at in 0..=function.body.len() {
            text += &if at % 3 == 0 { format!("\nLABEL{}\n", label(&at)) } else { "\n".to_owned() };
            text += &match function.body.get(at) {
                Some(Statement::Move(target, source)) => format!("MOVE {}{}", name(target), value(source)),
                Some(Statement::Calculate(op, x, y, to)) => {
                    format!("{}{}{} -> {}", OPERATIONS[*op], value(x), value(y), name(to))
                }
                Some(Statement::If(predicate, tested, then, otherwise)) => {
                    format!(
                        "IF {}{}{}{}",
                        PREDICATES[*predicate],
                        value(tested),
                        label(then),
                        otherwise.iter().map(label).collect::<String>()
                    )
                }
                Some(Statement::Call(pick, values, target)) => {
                    let callee = callee(functions, *pick);
                    let values: String = values[..functions[callee].arguments].iter().map(value).collect();
                    format!("CALL .f{callee}{values} -> {}", name(target))
                }
                Some(Statement::Return(result)) => format!("RET{}", value(result)),
                Some(Statement::Read(target)) => format!("READ -> {}", name(target)),
                Some(Statement::Print(item)) => format!("PRINTLN{}", value(item)),
                None => String::new(),
            };
        }
    }
    text
}

pub fn programs() -> impl Strategy<Value = String> {
    functions().prop_map(|functions| source(&functions))
}
