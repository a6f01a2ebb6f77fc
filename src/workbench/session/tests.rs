use std::cell::Cell;

use serde_json::{Value, json};

use super::*;

/// Gives each group of requests to a session, lets it come to rest after each, and returns its last reply.
/// Its clock gains a microsecond at each look.
fn converse(bounds: Bounds, groups: &[&[Value]]) -> Value {
    let time = Cell::new(Duration::ZERO);
    let clock = || time.replace(time.get() + Duration::from_micros(1));
    let mut session = Session::new(bounds, 0);
    for group in groups {
        group.iter().for_each(|request| session.answer(serde_json::from_value(request.clone()).unwrap(), &clock));
        while session.rest().is_some() {
            session.work(&clock);
        }
    }
    serde_json::from_str(session.take_replies().last().unwrap()).unwrap()
}

/// The state after each request in turn.
fn state_after(requests: &[Value]) -> Value {
    converse(Bounds::PERSONAL, &requests.chunks(1).collect::<Vec<_>>())["state"].take()
}

fn load_on(machine: &str, source: &str) -> Value {
    json!({"type": "load", "run": 1, "program": {"machine": machine, "source": source, "input": "", "settings": {}}})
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
    assert_eq!((state["console"][0]["text"].as_str().unwrap().len(), &state["outputIsCut"]), (16 << 10, &json!(true)));
}

#[test]
fn a_setting_that_is_no_number_is_refused() {
    let problem = &converse(Bounds::PERSONAL, &[&[load(COUNTER, json!({"maxSteps": "1,000"}))]])["problems"][0];
    assert_eq!(problem["message"], "the most steps must be a whole number, in digits alone, not `1,000`");
    assert_eq!(problem["origin"], "settings");
}

#[test]
fn typed_input_is_bounded() {
    let line = json!({"type": "input", "text": "7".repeat(600_000)});
    let state = &converse(Bounds::CLASSROOM, &[&[load(COUNTER, json!({})), line.clone(), line]])["state"];
    assert_eq!(state["remark"], "That is more input than the workbench keeps.");
}

#[test]
fn a_run_stops_once_at_a_breakpoint_on_its_first_instruction() {
    let start = [load_on("qasm", "inc A\ninc A"), json!({"type": "breakpoints", "lines": [1]}), go("continue")];
    let state = state_after(&start);
    assert_eq!((&state["step"], &state["remark"]), (&json!(0), &json!("It is at a breakpoint.")));
    assert_eq!(state_after(&[&start[..], &[go("continue")]].concat())["status"], "halted");
}

#[test]
fn typed_lines_stand_between_the_prompts_and_go_when_the_run_goes_back() {
    let line = |text: &str| json!({"type": "input", "text": text});
    let program = load_on("queue", "PUSH 1\nWRITE\nREAD\nWRITE\nREAD\nWRITE");
    let run = [program, go("continue"), line("7"), line("8")];
    let texts = |state: Value| -> Vec<String> {
        let mark =
            |it: &Value| format!("{}{}", if it["isTyped"] == true { ">" } else { "" }, it["text"].as_str().unwrap());
        state["console"].as_array().unwrap().iter().map(mark).collect()
    };
    assert_eq!(texts(state_after(&run)), ["1\n", ">7\n", "7\n", ">8\n", "8\n"]);
    let back = json!({"type": "move", "motion": {"to": "goto", "step": 4}});
    assert_eq!(texts(state_after(&[&run[..], &[back]].concat())), ["1\n", ">7\n", "7\n"]);
}

#[test]
fn values_take_the_form_in_which_the_program_uses_them() {
    let source = "fset A 1.5\npush SA A\npop B SA\niset C -2\ninc C\nset D 4294967295\nflt E A B\nf2s A A";
    let state = state_after(&[load_on("qasm", source), go("continue")]);
    let forms: Vec<&Value> = (0..5).map(|index| &state["registers"][index]["form"]).collect();
    assert_eq!(json!(forms), json!(["signed", "float", "signed", null, null]));
}

#[test]
fn the_last_step_tells_where_its_value_came_from_and_went() {
    let state = state_after(&[load_on("simpletron", "2003\n3003\n4300\n0021"), go("step"), go("step")]);
    let last = &state["last"];
    assert_eq!((&last["line"], &last["text"]), (&json!(2), &json!("ADD 03")));
    assert!(last["reads"].as_array().unwrap().iter().any(|read| read["name"] == "memory[3]" && read["value"] == 21));
    let write = &last["writes"][0];
    assert_eq!(json!([write["name"], write["old"], write["value"]]), json!(["ACC", 21, 42]));
}

#[test]
fn a_register_goes_by_the_name_that_the_program_uses() {
    let state = state_after(&[load_on("qc32", "ADD sp sp r1\nHALT")]);
    assert_eq!(json!([state["registers"][0]["name"], state["registers"][1]["name"]]), json!(["sp", "r1"]));
}

#[test]
fn advice_names_no_command_and_no_flag() {
    let limited = |source, settings| state_after(&[load(source, settings), go("continue")])["error"].take();
    let refused = |request: Value| converse(Bounds::PERSONAL, &[&[request]])["problems"][0].take();
    for problem in [
        limited(COUNTER, json!({"maxSteps": "5"})),
        limited("label Again\npush SA A\njump Again", json!({"maxMemory": "5"})),
        state_after(&[load_on("queue", "READ"), json!({"type": "input"}), go("continue")])["error"].take(),
        refused(load_on("qasm", "xyzzyplugh")),
        refused(load_on("qasm", "FUN .main\nPRINTLN 42")),
        refused(load_on("queue", "PUSH 300")),
        refused(load_on("lmc", "x xyzzyplugh 5")),
        state_after(&[load_on("simpletron", "2003\n3303\n4300\n9999"), go("continue")])["error"].take(),
    ] {
        let help = problem["help"].as_str().unwrap();
        assert!(![" --", " -i", "cogbox"].iter().any(|word| help.contains(word)), "{help}");
    }
}

#[test]
fn a_slowed_run_keeps_its_pace() {
    let time = Cell::new(Duration::ZERO);
    let clock = || time.get();
    let mut session = Session::new(Bounds::PERSONAL, 0);
    for request in [load(COUNTER, json!({})), json!({"type": "speed", "stepsPerSecond": 200_000}), go("continue")] {
        session.answer(serde_json::from_value(request).unwrap(), &clock);
    }
    while time.get() <= Duration::from_secs(1) {
        session.work(&clock);
        time.set(time.get() + session.rest().unwrap());
    }
    assert_eq!(session.run.unwrap().debugger.machine().steps(), 200_001);
}

#[test]
fn keys_are_replayed_along_the_timeline_until_another_is_pressed() {
    let go_to = |step: u64| json!({"type": "move", "motion": {"to": "goto", "step": step}});
    let key = |key: &str| json!({"type": "key", "key": key});
    let program = load_on("hack", "(L)\n@KBD\nD=D+M\n@L\n0;JMP");
    let game = [program, go_to(4), key("a"), go_to(12), key(""), go_to(40), go_to(2)];
    let sum = |more: &[Value]| {
        let state = state_after(&[&game[..], more].concat());
        let registers = state["registers"].as_array().unwrap();
        json!([registers.iter().find(|it| it["name"] == "D").unwrap()["value"], state["furthest"]])
    };
    assert_eq!(sum(&[]), json!([0, 40]));
    assert_eq!(sum(&[go_to(40)]), json!([2 * 65, 40]));
    assert_eq!(sum(&[go_to(8), key("Escape"), key(""), go_to(40)]), json!([2 * 65, 40]));
    assert_eq!(sum(&[key("b"), go_to(20)]), json!([4 * 66, 20]));
}

#[test]
fn a_page_cannot_have_a_file_opened() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/machines/lmc.toml");
    let mut extending = load_on("mine", "HLT");
    extending["program"]["description"] = json!(format!("version = 1\nname = 'mine'\nextends = '{path}'"));
    for (request, origin) in [(load_on(path, "HLT"), "settings"), (extending, "description")] {
        let reply = converse(Bounds::PERSONAL, &[&[request]]);
        assert_eq!(json!([reply["problems"][0]["severity"], reply["problems"][0]["origin"]]), json!(["error", origin]));
    }
}

#[test]
fn the_settings_give_values_at_the_start() {
    let state = state_after(&[load(COUNTER, json!({"set": "A=5, B = 0x10 C=7"}))]);
    assert_eq!((0..3).map(|index| &state["registers"][index]["value"]).collect::<Vec<_>>(), [5, 16, 7]);
    let problem = &converse(Bounds::PERSONAL, &[&[load(COUNTER, json!({"set": "A"}))]])["problems"][0];
    assert_eq!(problem["message"], "`A` gives no value");
}

#[test]
fn a_run_in_motion_sends_a_frame_only_when_the_last_is_drawn() {
    let time = Cell::new(Duration::ZERO);
    let clock = || time.replace(time.get() + FRAME);
    let mut session = Session::new(Bounds::PERSONAL, 0);
    let mut frames_after = |request: Value| {
        session.answer(serde_json::from_value(request).unwrap(), &clock);
        session.take_replies();
        (0..10).for_each(|_| session.work(&clock));
        session.take_replies().len()
    };
    assert_eq!(frames_after(load(COUNTER, json!({}))), 0);
    assert_eq!(frames_after(go("continue")), 1);
    assert_eq!(frames_after(json!({"type": "breakpoints", "lines": []})), 0);
    assert_eq!(frames_after(json!({"type": "drawn"})), 1);
}

#[test]
fn a_line_is_asked_for_again_as_a_whole_and_a_step_stays_a_step() {
    let typed = |text: &str| json!({"type": "input", "text": text});
    let program = load_on("queue", "READ\nWRITE\nREAD\nWRITE");
    let state = state_after(&[program.clone(), go("continue"), typed("1 x")]);
    assert_eq!((&state["status"], &state["furthest"], &state["console"]), (&json!("input"), &json!(0), &json!([])));
    let state = state_after(&[program, go("step"), typed("x"), typed("2")]);
    assert_eq!((&state["status"], &state["step"]), (&json!("paused"), &json!(1)));
}

#[test]
fn a_value_at_the_start_shows_as_it_was_written() {
    let state = state_after(&[load("inc A", json!({"set": "A=-3, B=2.5, C=#7"}))]);
    let forms: Vec<_> = (0..3).map(|index| state["registers"][index]["form"].clone()).collect();
    assert_eq!(forms, [json!("signed"), json!("float"), Value::Null]);
}
