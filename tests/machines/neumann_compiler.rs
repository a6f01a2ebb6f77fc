//! A random von Neumann program prints what a direct evaluation of it prints.

use cogbox::machines::NEUMANN;
use cogbox::{Machine, Stop};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{finish, options, seeded};

const GLOBALS: usize = 2;
const PREDICATES: [&str; 6] = ["EQ0", "G0", "L0", "GE0", "LE0", "NEQ0"];
const OPERATIONS: [&str; 5] = ["ADD", "SUB", "MUL", "DIV", "MOD"];

/// Numbers that pick a variable, label or function are taken modulo however many there are.
#[derive(Clone, Copy, Debug)]
enum Value {
    Number(i32),
    Variable(usize),
}

#[derive(Clone, Debug)]
enum Statement {
    Move(usize, Value),
    Calculate(usize, Value, Value, usize),
    If(usize, Value, usize, Option<usize>),
    Call(usize, Vec<Value>, usize),
    Return(Value),
    Read(usize),
    Print(Value),
}

#[derive(Clone, Debug)]
struct Function {
    arguments: usize,
    locals: usize,
    body: Vec<Statement>,
}

fn functions() -> impl Strategy<Value = Vec<Function>> {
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
    fn variable(&self, pick: usize) -> usize {
        pick % (GLOBALS + self.arguments + self.locals)
    }

    /// Only every third statement has a label, so that there are straight runs to optimise.
    fn label(&self, pick: usize) -> usize {
        pick % (self.body.len() + 1) / 3 * 3
    }
}

fn callee(functions: &[Function], pick: usize) -> usize {
    1 + pick % (functions.len() - 1)
}

fn source(functions: &[Function]) -> String {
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

#[derive(Debug, PartialEq)]
enum Abort {
    DivisionByZero,
    TooLong,
}

#[derive(Default)]
struct Evaluator {
    globals: [i32; GLOBALS],
    statements: usize,
    reads: i32,
    output: String,
}

impl Evaluator {
    fn call(&mut self, functions: &[Function], index: usize, mut frame: Vec<i32>) -> Result<i32, Abort> {
        let (function, mut at) = (&functions[index], 0);
        frame.resize(function.arguments + function.locals, 0);
        while let Some(statement) = function.body.get(at) {
            (at, self.statements) = (at + 1, self.statements + 1);
            if self.statements > 300 {
                return Err(Abort::TooLong);
            }
            let visible = [&self.globals[..], &frame].concat();
            let get = |value: &Value| match *value {
                Value::Number(number) => number,
                Value::Variable(pick) => visible[function.variable(pick)],
            };
            let (target, result) = match statement {
                Statement::Move(target, value) => (target, get(value)),
                Statement::Calculate(3.., _, y, _) if get(y) == 0 => return Err(Abort::DivisionByZero),
                Statement::Calculate(op, x, y, target) => {
                    let (x, y) = (i64::from(get(x)), i64::from(get(y)));
                    let floor = if y == 0 { 0 } else { (x * y.signum()).div_euclid(y.abs()) };
                    (target, [x + y, x - y, x * y, floor, x - floor * y][*op] as i32)
                }
                Statement::If(predicate, value, then, otherwise) => {
                    let v = get(value);
                    let chosen = if [v == 0, v > 0, v < 0, v >= 0, v <= 0, v != 0][*predicate] {
                        Some(*then)
                    } else {
                        *otherwise
                    };
                    at = chosen.map_or(at, |pick| function.label(pick));
                    continue;
                }
                Statement::Call(pick, values, target) => {
                    let callee = callee(functions, *pick);
                    (
                        target,
                        self.call(functions, callee, values[..functions[callee].arguments].iter().map(get).collect())?,
                    )
                }
                Statement::Return(value) => return Ok(get(value)),
                Statement::Read(target) => {
                    self.reads += 1;
                    (target, self.reads)
                }
                Statement::Print(value) => {
                    self.output += &format!("{}\n", get(value));
                    continue;
                }
            };
            *self.globals.iter_mut().chain(&mut frame).nth(function.variable(*target)).unwrap() = result;
        }
        Ok(0)
    }
}

pub fn programs() -> impl Strategy<Value = String> {
    functions().prop_map(|functions| source(&functions))
}

fn input() -> String {
    (1..5000).map(|number| format!("{number} ")).collect()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn compiled_programs_print_what_evaluation_prints(functions in functions()) {
        let mut evaluator = Evaluator::default();
        let ending = evaluator.call(&functions, 0, Vec::new());
        let program = NEUMANN.compile(&source(&functions)).unwrap();
        let finished = finish(&program, &options(|options| options.limits.max_steps = Some(5000)), input());
        if ending == Err(Abort::TooLong) {
            prop_assert!(finished.output.starts_with(&evaluator.output), "{}", source(&functions));
        } else {
            let expected = (ending.is_ok(), &evaluator.output);
            prop_assert_eq!((finished.stop == Stop::Halted, &finished.output), expected, "{}", source(&functions));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_call_stack_reaches_main_at_every_step(source in programs()) {
        let mut machine = Machine::new(&NEUMANN.compile(&source).unwrap(), &options(|_| {})).unwrap();
        machine.feed_input(input());
        while machine.steps() < 300 && machine.step() == Stop::Paused {
            prop_assert_eq!(machine.state().call_stack().last().unwrap().function.unwrap(), ".main");
        }
    }
}
