//! `--profile` and `--trace`.

use serde_json::{Value, json};

use crate::common::Sandbox;

const PROGRAM: &str = "readln\nread N\ncall Down # <script>\nwrite N\nwriteln\nfunction Down\npush SA N\ndec N\ntest z N\ncondcall Down\npop N SA\nreturn\n";

fn events(sandbox: &Sandbox, line: &str) -> Vec<Value> {
    sandbox.feed(&format!("cogbox run {line} --trace t.jsonl"), "2 3\n");
    sandbox.read("t.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_forms_of_a_profile() {
    let sandbox = Sandbox::with(&[("p.qasm", PROGRAM)]);
    for file in ["p.txt", "p.json", "p.folded", "p.HTML"] {
        assert_eq!(sandbox.feed(&format!("cogbox run p.qasm --profile {file}"), "3").output(), "3\n");
    }
    insta::assert_snapshot!(["p.txt", "p.json", "p.folded"].map(|file| sandbox.read(file)).join("\n"));
    let page = sandbox.read("p.HTML");
    assert!(page.contains("&#60;script&#62;") && !page.contains("<script") && !page.contains("http"), "{page}");
}

#[test]
fn a_profile_is_written_however_the_run_ends() {
    let sandbox = Sandbox::with(&[("p.qasm", PROGRAM)]);
    for (options, input, code, steps) in [("", "x", 1, 1), ("--max-steps 9", "5", 3, 9)] {
        sandbox.feed(&format!("cogbox run p.qasm --profile p.json {options}"), input).says(code, "error");
        assert_eq!(sandbox.json("p.json")["steps"], steps);
    }
    sandbox.run("cogbox run p.qasm --profile p.qasm").says(2, "will not write");
    sandbox.run("cogbox run p.qasm --profile missing/p.txt").says(2, "cannot write");
}

#[test]
fn the_forms_of_a_trace() {
    let sandbox = Sandbox::with(&[("p.qasm", PROGRAM)]);
    sandbox
        .feed("cogbox run p.qasm --trace t.txt --profile p.json; echo 1 | cogbox run p.qasm --trace t.jsonl", "1")
        .output();
    insta::assert_snapshot!(sandbox.read("t.txt") + &sandbox.read("t.jsonl"));
    assert_eq!(sandbox.json("p.json")["profiled_steps"], 12);
}

#[test]
fn a_trace_can_be_narrowed_and_has_a_size_limit() {
    let sandbox = Sandbox::with(&[("p.qasm", PROGRAM)]);
    let steps = |options: &str| {
        events(&sandbox, &format!("p.qasm {options}")).iter().map(|it| it["step"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(steps("--trace-only calls,io"), [1, 3, 7, 13, 15, 17]);
    assert_eq!(steps("--trace-only instructions --trace-steps 16.."), [16, 17, 18]);
    assert_eq!(steps("--trace-only instructions --trace-steps 2..3"), [2, 3]);
    sandbox.run("cogbox run p.qasm --trace t --trace-only regs").says(2, "registers");
    let ran = sandbox
        .feed("cogbox run p.qasm --trace t.txt --max-trace 500", "9")
        .says(0, "the trace reached its size limit");
    assert!(
        ran.stdout == "9\n"
            && sandbox.read("t.txt").ends_with("limit of 500 bytes\n")
            && sandbox.read("t.txt").len() < 600
    );
}

#[test]
fn von_neumann_traces_names_and_results() {
    let sandbox = Sandbox::new().copy("examples/neumann");
    let traced = events(&sandbox, "examples/neumann/power.vn --trace-only arguments,structures");
    let values = |event: &str| {
        traced.iter().filter(|it| it["event"] == event).map(|it| it["values"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(values("arguments"), [3, 1, 0].map(|exponent| json!({"base": 2, "exponent": exponent})));
    assert_eq!(values("results"), [1, 2, 8].map(|result| json!({"result": result})));
    assert_eq!(
        traced[0],
        json!({"step": 1, "line": 20, "category": "structures", "event": "write", "place": "x", "old": 0, "new": 2})
    );
}

#[test]
fn a_program_narrows_both_when_the_limits_let_it() {
    let program = "profiling 0\ntracing 0\ninc A\nprofiling 1\ninc B\ntracing 1\ninc C\n";
    let sandbox = Sandbox::with(&[("p.qasm", program), ("l.ini", "[instructions]\nenable = profiling, tracing")]);
    for (limits, lines, counts) in
        [("", json!([1, 2, 3, 4, 5, 6, 7, 8]), [1; 8]), ("-l l.ini", json!([1, 2, 7, 8]), [1, 0, 0, 0, 1, 1, 1, 1])]
    {
        let traced = events(&sandbox, &format!("p.qasm {limits} --trace-only instructions --profile p.json"));
        assert_eq!(traced.iter().map(|it| it["line"].clone()).collect::<Value>(), lines);
        assert_eq!(
            sandbox.json("p.json")["lines"].as_array().unwrap().iter().map(|it| it["count"].clone()).collect::<Value>(),
            json!(counts)
        );
    }
}

#[test]
fn a_function_that_is_jumped_to_replaces_the_jumper_in_profiles_and_traces() {
    let program = "FUN .first\nJUMP .second\nFUN .second\nRET 1\nFUN .main\nVAR x\nCALL .first -> x\n";
    let sandbox = Sandbox::with(&[("p.vn", program)]);
    let traced = events(&sandbox, "p.vn --profile p.folded --trace-only arguments");
    assert_eq!(sandbox.read("p.folded"), ".main 5\n.main;.first 1\n.main;.second 2\n");
    assert_eq!(traced.iter().filter(|it| it["event"] == "results").count(), 1);
}
