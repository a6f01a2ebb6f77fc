//! The debugger's engine.

use cogbox::machines::{NEUMANN, QASM, QUEUE};
use cogbox::{Debugger, Machine, MachineKind, Motion, Pause, Place, Profiler, Stop};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::generate::{self, INPUT};
use crate::common::{compile, options, seeded, snapshot};

fn debug(kind: &'static MachineKind, source: &str) -> Debugger {
    Debugger::new(
        Machine::new(&compile(kind, source, false), &options(|it| it.limits.enable_breakpoints(kind))).unwrap(),
    )
}

/// Carries out a motion, and gives why it paused, the step and the line.
fn go(debugger: &mut Debugger, motion: Motion) -> (Pause, u64, usize) {
    (debugger.go(motion), debugger.machine().steps(), debugger.machine().state().line().unwrap())
}

fn motion() -> impl Strategy<Value = Motion> {
    prop_oneof![
        (0..30u64).prop_map(Motion::Step),
        (0..300u64).prop_map(Motion::StepInstructions),
        (0..30u64).prop_map(Motion::Back),
        (0..300u64).prop_map(Motion::BackInstructions),
        (0..900u64).prop_map(Motion::Goto),
        (0..3usize).prop_map(|register| Motion::LastWrite(Place::Register(register))),
        proptest::sample::select(vec![Motion::Next, Motion::Finish, Motion::Continue, Motion::ReverseContinue]),
    ]
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn after_any_moves_the_state_is_that_of_a_fresh_run(
        (kind, source) in generate::any_program(),
        motions in vec(motion(), 1..12),
        breakpoint in 1..40usize,
        slice in 1..500u64,
    ) {
        let fresh = Machine::new(&compile(kind, &source, false), &options(|it| it.limits.max_steps = Some(800))).unwrap();
        let mut debugger = Debugger::new(fresh.clone()).counting();
        let _ = debugger.add_breakpoint(&breakpoint.to_string(), None);
        let mut input = INPUT.split_inclusive('\n');
        for motion in motions {
            debugger.begin(motion);
            loop {
                match (debugger.advance(slice), input.clone().next()) {
                    (None, _) => {}
                    (Some(Pause::NeedsInput), Some(_)) => debugger.feed_input(input.next().unwrap()).unwrap(),
                    (Some(Pause::NeedsInput), None) => debugger.close_input(),
                    (Some(_), _) => break,
                }
            }
            let (mut expected, mut profiler) = (fresh.clone(), Profiler::new(&fresh));
            expected.feed_input(INPUT);
            expected.close_input();
            profiler.run_for(&mut expected, debugger.machine().steps());
            prop_assert_eq!(snapshot(debugger.machine()), snapshot(&expected));
            prop_assert_eq!(debugger.output(), (&expected.take_output()[..], 0));
            prop_assert_eq!(debugger.line_counts(), profiler.profile(&expected).lines);
        }
    }

    #[test]
    fn going_back_visits_the_stops_of_going_forward((kind, source) in generate::any_program(), line in 1..30usize, by_steps: bool) {
        let mut debugger = Debugger::new(Machine::new(&compile(kind, &source, false), &options(|it| it.limits.max_steps = Some(200))).unwrap());
        debugger.feed_input(INPUT).unwrap();
        debugger.close_input();
        let (forward, backward) = if by_steps { (Motion::Step(1), Motion::Back(1)) } else { (Motion::Continue, Motion::ReverseContinue) };
        let _ = debugger.add_breakpoint(&line.to_string(), None);
        let mut stops = vec![0];
        while !matches!(debugger.go(forward), Pause::Ended(_)) {
            stops.push(debugger.machine().steps());
        }
        stops.retain(|&step| step < debugger.machine().steps());
        for &expected in stops.iter().rev() {
            debugger.go(backward);
            prop_assert_eq!(debugger.machine().steps(), expected, "{}", source);
        }
    }
}

#[test]
fn back_over_a_jump_lands_on_the_jump_and_back_at_the_start_stays() {
    let mut debugger = debug(&QASM, "jump Over\ninc A\nlabel Over\ninc B\ndiv A A A");
    assert_eq!(go(&mut debugger, Motion::Back(1)), (Pause::Start, 0, 1));
    assert_eq!(go(&mut debugger, Motion::Step(1)), (Pause::Arrived, 1, 4));
    assert_eq!(go(&mut debugger, Motion::Back(1)), (Pause::Arrived, 0, 1));
    assert!(matches!(go(&mut debugger, Motion::Continue), (Pause::Ended(Stop::Fault(_)), 2, 5)));
    assert_eq!(go(&mut debugger, Motion::Back(1)), (Pause::Arrived, 1, 4));
}

#[test]
fn an_endless_printing_loop_can_be_paused_and_keeps_little() {
    let mut debugger = debug(&QASM, "label Again\ninc A\nwrite A\nwriteln\njump Again");
    debugger.begin(Motion::Continue);
    while debugger.machine().steps() < 400_000 {
        assert_eq!(debugger.advance(u64::MAX), None);
    }
    debugger.machine().interrupter().interrupt();
    assert_eq!(debugger.advance(u64::MAX), Some(Pause::Interrupted));
    debugger.go(Motion::Goto(400_000));
    let (tail, before) = debugger.output();
    assert!(tail.ends_with(b"\n99999\n100000\n") && tail.len() <= 128 << 10 && before + tail.len() as u64 == 588_895);
}

#[test]
fn next_finish_and_the_breakpoint_instruction() {
    let mut debugger = debug(
        &QASM,
        "call Outer\ncall Outer\nbreakpoint\ninc A\nfunction Outer\ncall Inner\nreturn\nfunction Inner\nreturn",
    );
    assert_eq!(go(&mut debugger, Motion::Next), (Pause::Arrived, 4, 2));
    assert_eq!(go(&mut debugger, Motion::Step(1)), (Pause::Arrived, 5, 6));
    assert_eq!(go(&mut debugger, Motion::Finish), (Pause::Arrived, 8, 3));
    assert_eq!(go(&mut debugger, Motion::Continue), (Pause::BreakpointInstruction, 9, 4));
    assert_eq!(debugger.go(Motion::Continue), Pause::Ended(Stop::Halted));
    assert_eq!(go(&mut debugger, Motion::ReverseContinue), (Pause::BreakpointInstruction, 9, 4));
    let inner = debugger.add_breakpoint("8", None).unwrap();
    assert_eq!(go(&mut debugger, Motion::ReverseContinue), (Pause::Breakpoint(inner), 6, 9));
}

#[test]
fn conditions_compare_as_their_numbers_are_written() {
    for (condition, expected) in
        [("A > 5", 1), ("A<-2", 3), ("F >= 2.5", 3), ("N == 4", 4), ("MA[0] != N", 1), ("SA = 2", 2)]
    {
        let mut debugger = debug(&QASM, "label Top\ndec A\ninc N\nu2f F N\npush SA N\nlabel Here\njump Top");
        debugger.add_breakpoint("Here", Some(condition)).unwrap();
        assert_eq!(
            (debugger.go(Motion::Continue), debugger.machine().state().get("N").unwrap()),
            (Pause::Breakpoint(1), expected)
        );
    }
    let mut debugger = debug(&QASM, "inc A");
    for (location, condition) in [("9", None), ("0", None), ("Nowhere", None), ("1", Some("A")), ("1", Some("AB > 1"))]
    {
        assert!(debugger.add_breakpoint(location, condition).is_err(), "{location} {condition:?}");
    }
}

#[test]
fn watches_see_changes_and_why_sees_writes() {
    let mut debugger = debug(&QASM, "set A 1\nset A 1\nstore MA@3 A\nswap MA MB\npush SA A\nset A 2");
    let watches = ["A", "MB[3]", "SA"].map(|name| debugger.add_watch(name).unwrap());
    for (watch, step) in [(0, 1), (1, 4), (2, 5), (0, 6)] {
        assert_eq!((debugger.go(Motion::Continue), debugger.machine().steps()), (Pause::Watch(watches[watch]), step));
    }
    assert_eq!(debugger.last_writes(), [Place::Register(0)]);
    assert_eq!(go(&mut debugger, Motion::ReverseContinue), (Pause::Watch(1), 5, 6));
    assert_eq!(go(&mut debugger, Motion::LastWrite(Place::Register(1))), (Pause::NeverWritten, 5, 6));
    assert_eq!(go(&mut debugger, Motion::LastWrite(Place::Register(0))), (Pause::Arrived, 1, 2));
}

#[test]
fn a_value_in_a_queue_is_followed_to_where_it_came_in() {
    let mut debugger = debug(&QUEUE, "PUSH 1\nPUSH 2\nPUSH 3\nDROP\nNOP");
    debugger.go(Motion::Continue);
    let front = debugger.machine().state().find("Q").unwrap();
    assert_eq!(go(&mut debugger, Motion::LastWrite(front)), (Pause::Arrived, 1, 2));
}

#[test]
fn von_neumann_steps_by_line_or_by_instruction() {
    let mut debugger =
        debug(&NEUMANN, "FUN .twice n\nADD n n -> n\nRET n\nFUN .main\nVAR x\nCALL .twice 4 -> x\nPRINTLN x");
    assert_eq!(go(&mut debugger, Motion::StepInstructions(1)), (Pause::Arrived, 1, 6));
    assert_eq!(go(&mut debugger, Motion::Step(1)), (Pause::Arrived, 3, 2));
    assert_eq!(go(&mut debugger, Motion::Step(2)).2, 7);
    assert_eq!(go(&mut debugger, Motion::Back(2)), (Pause::Arrived, 3, 2));
    debugger.go(Motion::Goto(0));
    debugger.add_breakpoint("3", Some("n == 8")).unwrap();
    assert_eq!(go(&mut debugger, Motion::Next), (Pause::Breakpoint(1), 5, 3));
}

#[test]
fn history_reaches_across_checkpoints_with_any_budget() {
    for budget in [0, 1 << 20] {
        let source = "readln\nread S\nlabel Top\nrand R\nadd C C R\nstore MA@5 C\njump Top";
        let mut debugger = debug(&QASM, source).history_budget(budget);
        debugger.feed_input("7\n").unwrap();
        let mut fresh = debugger.machine().clone();
        fresh.feed_input("7\n");
        fresh.run_for(2_200_001);
        debugger.go(Motion::Goto(4_300_000));
        debugger.go(Motion::BackInstructions(2_099_999));
        assert_eq!(snapshot(debugger.machine()), snapshot(&fresh));
        let start = debugger.machine().state().find("S").unwrap();
        assert_eq!(go(&mut debugger, Motion::LastWrite(start)), (Pause::Arrived, 1, 2));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_set_holds_from_its_step_on_until_the_run_goes_back_past_it(moves in vec((motion(), any::<Option<u8>>()), 1..12)) {
        let program = QASM.compile("label Top\nadd B B A\ninc C\npush SA B\njump Top").unwrap();
        let fresh = Machine::new(&program, &options(|it| it.limits.max_steps = Some(800))).unwrap();
        let mut debugger = Debugger::new(fresh.clone());
        let mut edits: Vec<(u64, i64)> = Vec::new();
        for (motion, value) in moves {
            let pause = debugger.go(motion);
            let now = debugger.machine().steps();
            edits.retain(|&(step, _)| step <= now && pause != Pause::Start);
            if let Some(value) = value {
                debugger.set("A", value.into()).unwrap();
                edits.push((now, value.into()));
            }
            let mut expected = fresh.clone();
            for &(step, value) in &edits {
                expected.run_for(step - expected.steps());
                expected.set("A", value).unwrap();
            }
            expected.run_for(now - expected.steps());
            prop_assert_eq!(snapshot(debugger.machine()), snapshot(&expected));
        }
    }
}

#[test]
fn a_set_replaces_the_future_that_checkpoints_hold() {
    let mut debugger = debug(&QASM, "label Top\nadd B B A\njump Top");
    let total = |debugger: &mut Debugger| {
        debugger.go(Motion::Goto(5_000_000));
        debugger.machine().state().get("B").unwrap()
    };
    assert_eq!(total(&mut debugger), 0);
    debugger.go(Motion::Goto(1_000_000));
    debugger.set("A", 1).unwrap();
    assert_eq!((debugger.furthest_step(), total(&mut debugger)), (1_000_000, 2_000_000));
    assert_eq!(go(&mut debugger, Motion::LastWrite(Place::Register(0))), (Pause::WrittenBySet, 1_000_000, 2));
    debugger.go(Motion::Back(1));
    assert_eq!(total(&mut debugger), 0);
}
