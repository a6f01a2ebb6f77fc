use serde_json::{Value, json};

use super::*;

/// Gives each group of requests to a session, lets it come to rest after each, and returns its last reply.
fn converse(bounds: Bounds, groups: &[&[Value]]) -> Value {
    let mut last = Value::Null;
    let mut session = Session::new(bounds, |reply| last = serde_json::to_value(reply).unwrap());
    for group in groups {
        group.iter().for_each(|request| session.answer(serde_json::from_value(request.clone()).unwrap()));
        while session.is_running() {
            session.work();
        }
    }
    last
}

fn load(source: &str, settings: Value) -> Value {
    json!({"type": "load", "run": 1, "program": {"machine": "qasm", "source": source, "input": "", "settings": settings}})
}

fn go(to: &str) -> Value {
    json!({"type": "move", "motion": {"to": to}})
}

const COUNTER: &str = "label Again\ninc A\njump Again";
const PRINTER: &str = "label Again\nwrite A\nwriteln\njump Again";

#[test]
fn presses_of_back_add_up_however_fast_they_come() {
    let goto = json!({"type": "move", "motion": {"to": "goto", "step": 300_000}});
    let reply = converse(Bounds::PERSONAL, &[&[load(COUNTER, json!({})), goto], &[go("back"), go("back"), go("back")]]);
    assert_eq!(reply["state"]["step"], 299_997);
}

#[test]
fn a_classroom_pauses_an_endless_loop() {
    let bounds = Bounds { motion_time: Duration::ZERO, ..Bounds::CLASSROOM };
    let state = &converse(bounds, &[&[load(COUNTER, json!({})), go("continue")]])["state"];
    assert_eq!((&state["status"], &state["step"]), (&json!("paused"), &json!(SLICE_STEPS)));
}

#[test]
fn a_classroom_bounds_memory() {
    let pusher = "label Again\npush SA A\npush SB A\njump Again";
    let roomy = json!({"limits": "[stacks]\ncapacity = 4000000000"});
    let state = &converse(Bounds::CLASSROOM, &[&[load(pusher, roomy), go("continue")]])["state"];
    assert_eq!((&state["status"], &state["peakMemory"]), (&json!("limit"), &json!(1 << 20)));
    assert!(state.to_string().len() < 20_000);

    let reply = converse(Bounds::CLASSROOM, &[&[load(pusher, json!({"maxMemory": "1048577"}))]]);
    assert_eq!(reply["problems"][0]["message"], "this server gives a program at most 1,048,576 cells");
}

#[test]
fn only_the_end_of_the_output_is_sent() {
    let state =
        &converse(Bounds::PERSONAL, &[&[load(PRINTER, json!({"maxSteps": "300000"})), go("continue")]])["state"];
    assert_eq!((state["output"].as_str().unwrap().len(), &state["outputIsCut"]), (16 << 10, &json!(true)));
}

#[test]
fn a_setting_that_is_no_number_is_refused() {
    let problem = &converse(Bounds::PERSONAL, &[&[load(COUNTER, json!({"maxSteps": "1,000"}))]])["problems"][0];
    assert_eq!(problem["message"], "the most steps must be a whole number, in digits alone, not `1,000`");
    assert_eq!(problem["inSettings"], true);
}

#[test]
fn typed_input_is_bounded() {
    let line = json!({"type": "input", "text": "7".repeat(600_000)});
    let state = &converse(Bounds::CLASSROOM, &[&[load(COUNTER, json!({})), line.clone(), line]])["state"];
    assert_eq!(state["remark"], "That is more input than the workbench keeps.");
}
