//! A random von Neumann program prints what a direct evaluation of it prints.

use cogbox::machines::NEUMANN;
use cogbox::{Machine, Stop};
use proptest::prelude::*;

use crate::common::neumann_model::{Function, GLOBALS, Statement, Value, callee, functions, programs, source};
use crate::common::{finish, options, seeded};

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
