//! What a program that embeds a machine can do.

use std::thread;

use cogbox::machines::{NEUMANN, QASM, QUEUE};
use cogbox::{Engine, ErrorKind, Machine, Program, RegionKind, Stop};

use crate::common::{options, snapshot};

fn start(source: &str) -> Machine {
    Machine::new(&QASM.compile(source).unwrap(), &options(|options| options.limits.enable.push("breakpoint".into())))
        .unwrap()
}

#[test]
fn stepping_shows_the_line_function_and_call_stack() {
    let mut machine = start("inc A\ncall Sub\nfunction Sub\ninc A\nreturn");
    assert_eq!(
        (machine.step(), machine.state().line(), machine.state().function()),
        (Stop::Paused, Some(2), Some("main"))
    );
    assert_eq!((machine.run_for(2), machine.steps(), machine.state().get("A").unwrap()), (Stop::Paused, 3, 2));
    let frames: Vec<_> =
        machine.state().call_stack().map(|frame| (frame.function.unwrap(), frame.line.unwrap())).collect();
    assert_eq!(frames, [("Sub".to_owned(), 5), ("main".to_owned(), 2)]);
    assert_eq!((machine.run(), machine.run(), machine.steps()), (Stop::Halted, Stop::Halted, 5));
}

#[test]
fn a_machine_asks_for_what_it_needs() {
    let mut machine = start("readln\nbreakpoint\nread A\nlabel More\nwrite A\nwriteln\njump More");
    assert_eq!(machine.run(), Stop::NeedsInput);
    machine.feed_input("4");
    assert_eq!(machine.run(), Stop::NeedsInput);
    machine.feed_input("2\n");
    assert_eq!((machine.run(), machine.steps()), (Stop::Breakpoint, 2));
    assert_eq!(machine.run(), Stop::OutputFull);
    assert!(machine.take_output().starts_with(b"42\n42\n"));
}

#[test]
fn another_thread_can_interrupt() {
    let mut machine = start("label Spin\njump Spin");
    let interrupter = machine.interrupter();
    let running = thread::spawn(move || (machine.run(), machine.step()));
    interrupter.interrupt();
    assert_eq!(running.join().unwrap(), (Stop::Interrupted, Stop::Paused));
}

#[test]
fn reset_gives_a_fresh_machine_and_a_clone_is_independent() {
    let mut machine = start("rand A\npush SA A\nright TB\nstore MC@5 A\nwrite A\nwriteln");
    let (fresh, mut copy) = (snapshot(&machine), machine.clone());
    machine.run();
    assert_eq!(snapshot(&copy), fresh);
    copy.run();
    machine.reset();
    assert_eq!((snapshot(&machine), machine.take_output()), (fresh, vec![]));
    machine.run();
    assert_eq!((snapshot(&machine), machine.take_output()), (snapshot(&copy), copy.take_output()));
}

#[test]
fn preloading_and_reading_structures() {
    let mut machine = start("load B MA@1\nenqueue QA A\nenqueue QA B\ndequeue C QA\nleft TA\nstore TA B");
    machine.set("A", -1).unwrap();
    machine.load("MA", [10, 20]).unwrap();
    assert_eq!(machine.set("A", 1 << 32).unwrap_err().first().kind(), ErrorKind::BadOption);
    machine.run();
    let state = machine.state();
    let tape = state.region("TA").unwrap();
    assert_eq!((tape.kind, tape.cursor, tape.cells.clone()), (RegionKind::Tape, Some(-1), -1..1));
    assert_eq!(state.read(&tape, -1..5).collect::<Vec<_>>(), [20, 0]);
    assert_eq!(["C", "QA", "QA[0]", "TA", "MA@0"].map(|name| state.get(name).unwrap()), [4294967295, 20, 20, 20, 10]);
    assert_eq!(state.name(state.find("QA").unwrap()), "QA[0]");
}

#[test]
fn variables_are_named_in_every_frame() {
    let source = "GLOB n\nFUN .f n\nVAR half\nDIV 6 n -> half\nSUB n 1 -> n\nCALL .f n -> n\nRET n\nFUN .main\nVAR x\nCALL .f 2 -> x";
    let mut machine = Machine::new(&NEUMANN.compile(source).unwrap(), &options(|_| {})).unwrap();
    machine.set("n", 9).unwrap();
    assert_eq!(machine.run().error().unwrap().line(), Some(4));
    let state = machine.state();
    let variables = state.variables(9).into_iter().map(|it| format!("{}={}", it.name, state.value(it.place).unwrap()));
    assert_eq!(variables.collect::<Vec<_>>().join(" "), "n=9 n=0 half=0 n=0 half=6 n=1 half=3 x=0");
    assert_eq!(state.get("n").unwrap(), 0);
}

#[test]
fn one_program_serves_many_threads() {
    let program: Program = QASM.compile("mul A A A").unwrap();
    let square = |number| {
        let mut machine = Machine::new(&program, &options(|_| {})).unwrap();
        machine.set("A", number).unwrap();
        machine.run();
        machine.state().get("A").unwrap()
    };
    assert_eq!(
        thread::scope(|scope| [3, 4].map(|n| scope.spawn(move || square(n))).map(|it| it.join().unwrap())),
        [9, 16]
    );
}

#[test]
fn stacks_queues_and_tapes_are_preloaded_and_changed() {
    let mut machine = start("pop A SA\ndequeue B QB\nload C TC\nright TC\nload D TC");
    for name in ["SA", "QB", "TC"] {
        machine.load(name, 1..=40).unwrap();
    }
    for cell in ["SA[39]", "QB[0]", "TC[1]"] {
        machine.set(cell, 77).unwrap();
    }
    assert_eq!(machine.set("SA[41]", 1).unwrap_err().first().kind(), ErrorKind::BadAddress);
    assert_eq!(machine.run(), Stop::Halted);
    let values = ["A", "B", "C", "D", "SA", "QB", "TC[39]"].map(|name| machine.state().get(name).unwrap());
    assert_eq!((values, machine.peak_memory()), ([77, 77, 1, 77, 39, 2, 40], 40 + 40 + 39));

    let mut machine = Machine::new(&QUEUE.compile("SUB\nWRITE").unwrap(), &options(|_| {})).unwrap();
    machine.load("Q", [9, 1]).unwrap();
    machine.set("Q[1]", 4).unwrap();
    assert_eq!((machine.run(), machine.take_output(), machine.peak_memory()), (Stop::Halted, b"5\n".to_vec(), 2));
}

#[test]
fn preloading_keeps_to_capacities_and_the_memory_limit() {
    let three_cells = options(|options| options.limits.max_memory = Some(3));
    for (kind, region) in [(&QASM, "SA"), (&QASM, "QA"), (&QASM, "TA"), (&QUEUE, "Q")] {
        let machine = || Machine::new(&kind.compile("").unwrap(), &three_cells).unwrap();
        machine().load(region, 1..=3).unwrap();
        assert_eq!(machine().load(region, 1..=5).unwrap_err().first().kind(), ErrorKind::MemoryLimit);
    }
    let small_stacks = options(|options| options.limits.stacks.capacity = 2);
    let error = Machine::new(&QASM.compile("").unwrap(), &small_stacks).unwrap().load("SA", 1..=3).unwrap_err();
    assert_eq!(error.first().message(), "the values do not fit SA, which holds 2 cells");
}

#[test]
fn a_qasm_run_can_be_the_call_of_one_function() {
    let source = "terminate\nfunction Sum\nnot z N\ncondreturn\nadd S S N\ndec N\ncall Sum\nreturn";
    for engine in [Engine::Interpreter, Engine::Native] {
        let mut machine = Machine::new(&QASM.compile(source).unwrap(), &options(|it| it.engine = engine)).unwrap();
        assert_eq!(machine.call("Sun").unwrap_err().first().advice(), Some("did you mean `Sum`?"));
        assert!(machine.call("main").is_err());
        machine.call("Sum").unwrap();
        machine.set("N", 500).unwrap();
        assert_eq!((machine.run_for(100), machine.has_returned()), (Stop::Paused, false));
        assert_eq!((machine.run(), machine.has_returned()), (Stop::Halted, true));
        assert_eq!((machine.state().get("S").unwrap(), machine.steps()), (125_250, 500 * 6 + 2));
    }
}

#[test]
fn a_von_neumann_run_can_be_the_call_of_one_function() {
    let source = "GLOB result\nFUN .power x n\nVAR less\nIF G0 n more\nRET 1\nLABEL more\nSUB n 1 -> less\n\
        CALL .power x less -> less\nMUL x less -> less\nRET less\nFUN .quit\nEXIT\nFUN .main\nVAR x\nPRINT x";
    let start = || Machine::new(&NEUMANN.compile(source).unwrap(), &options(|_| {})).unwrap();
    let mut machine = start();
    assert_eq!(machine.call("power").unwrap_err().first().advice(), Some("did you mean `.power`?"));
    machine.call(".power").unwrap();
    machine.set("x", -3).unwrap();
    machine.set("n", 5).unwrap();
    assert_eq!(machine.state().call_stack().count(), 1);
    assert_eq!((machine.run(), machine.has_returned(), machine.take_output()), (Stop::Halted, true, vec![]));
    assert_eq!((machine.state().get("result").unwrap(), machine.state().line()), (-243, Some(10)));

    let mut machine = start();
    machine.call(".quit").unwrap();
    assert_eq!((machine.run(), machine.has_returned(), machine.steps()), (Stop::Halted, false, 1));
}

#[test]
fn a_long_list_loads_and_reads_as_single_cells_do() {
    let program = QASM.compile("").unwrap();
    let mut machine = Machine::new(&program, &options(|it| it.limits.pools.capacities[0] = 200_000)).unwrap();
    machine.load("MA", -3..150_000).unwrap();
    let state = machine.state();
    let read = |range| state.read(&state.region("MA").unwrap(), range).collect::<Vec<_>>();
    assert_eq!(read(2..5), [u32::MAX.into(), 0, 1]);
    assert_eq!(read(150_001..150_005), [149_998, 149_999, 0, 0]);
    assert_eq!(read(199_999..i64::MAX), [0]);
    assert_eq!(machine.peak_memory(), 150_003);

    assert!(machine.load("MA", 0..).unwrap_err().to_string().contains("no cell `MA[200000]`"));
    assert!(machine.load("MA", [7, 1 << 32]).is_err());
    assert_eq!((machine.state().get("MA[0]"), machine.state().get("MA[1]")), (Ok(7), Ok(1)));
}
