//! No result depends on the engine.

use cogbox::machines::{NEUMANN, QASM, QC32, QUEUE, SIMPLETRON, TURING};
use cogbox::{CompileOptions, Engine, Limits, Machine, MachineKind, Options, Program, Stop};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::generate::{self, INPUT};
use crate::common::{compile, files_below, neumann_model, options, seeded, snapshot};

/// Runs in slices of these sizes, and records everything after each.
fn history(program: &Program, options: &Options, input: &str, slices: &[u64]) -> Vec<(Stop, String, Vec<u8>)> {
    let mut machine = Machine::new(program, options).unwrap();
    machine.feed_input(input);
    machine.close_input();
    let mut history: Vec<(Stop, String, Vec<u8>)> = Vec::new();
    for &steps in slices.iter().cycle() {
        if history.last().is_some_and(|(stop, ..)| stop.is_final()) {
            break;
        }
        history.push((machine.run_for(steps), snapshot(&machine), machine.take_output()));
    }
    history
}

#[track_caller]
fn check(program: &Program, limits: &Limits, input: &str, slices: &[u64], engine: Engine) {
    let on = |engine| history(program, &options(|it| (it.engine, it.limits) = (engine, limits.clone())), input, slices);
    for (native, interpreted) in on(engine).iter().zip(&on(Engine::Interpreter)) {
        assert!(native == interpreted, "{native:#?}\n{interpreted:#?}\n{:?}", program.source().map(|it| it.text()));
    }
}

const NUMBERS: &str = "3 1 200 4 7 12 0 5 9 2 2 8 1 1 6";

fn at_most(steps: u64) -> Limits {
    let mut limits = Limits::default();
    limits.max_steps = Some(steps);
    limits
}

/// Their ends fall inside blocks.
fn slices() -> impl Strategy<Value = Vec<u64>> {
    vec(100..3000u64, 1..4)
}

fn limits(kind: &'static MachineKind) -> impl Strategy<Value = Limits> {
    let capacity = || select(vec![1, 9, 41, 100, 1_000_000, 1_000_000, 1_000_000, u32::MAX]);
    let disabled =
        proptest::option::weighted(0.1, select(kind.instructions().iter().map(|it| it.mnemonic).collect::<Vec<_>>()));
    let sizes = (0..6000u64, proptest::option::weighted(0.3, 0..400u64), proptest::option::weighted(0.1, 0..200u64));
    (sizes, [capacity(), capacity(), capacity(), capacity(), capacity()], 0..10u8, disabled).prop_map(
        |(sizes, capacities, odd, disabled)| {
            let mut limits = Limits::default();
            (limits.max_steps, limits.max_memory, limits.max_output) = (Some(sizes.0), sizes.1, sizes.2);
            [
                limits.stacks.capacity,
                limits.queues.capacity,
                limits.tapes.capacity,
                limits.pools.capacities[0],
                limits.call_depth,
            ] = capacities;
            limits.pools.read_only[1] = odd == 0;
            limits.tapes.instances = if odd == 1 { 1 } else { 4 };
            limits.disable.extend(disabled.map(str::to_owned));
            limits
        },
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn random_qasm(source in generate::qasm(), limits in limits(&QASM), slices in slices()) {
        check(&compile(&QASM, &source, false), &limits, INPUT, &slices, Engine::Native);
    }

    #[test]
    fn random_qc32(source in generate::qc32(), compat: bool, limits in limits(&QC32), slices in slices()) {
        check(&compile(&QC32, &source, compat), &limits, "3 1 200 4 7 12", &slices, Engine::Native);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn random_queue(source in prop_oneof![generate::queue(), generate::balanced_queue()], limits in limits(&QUEUE), slices in slices()) {
        check(&compile(&QUEUE, &source, false), &limits, NUMBERS, &slices, Engine::Native);
    }

    #[test]
    fn random_neumann_sources(source in neumann_model::programs(), limits in limits(&NEUMANN), slices in slices()) {
        check(&compile(&NEUMANN, &source, false), &limits, NUMBERS, &slices, Engine::Native);
    }

    #[test]
    fn random_neumann_images(image in generate::neumann_loop(), limits in limits(&NEUMANN), slices in slices()) {
        let program = NEUMANN.load("a.vnb", &image, CompileOptions::default()).unwrap();
        check(&program, &limits, NUMBERS, &slices, Engine::Native);
    }

    #[test]
    fn random_words(kind in select(vec![&TURING, &SIMPLETRON]), source in generate::turing(), limits in limits(&TURING), slices in slices()) {
        let limits = if kind == &TURING { limits } else { at_most(limits.max_steps.unwrap()) };
        check(&compile(kind, &source, false), &limits, NUMBERS, &slices, Engine::Native);
    }

    /// Code that one run has had made must be right for the next, whatever its limits.
    #[test]
    fn runs_that_share_code(source in generate::qasm(), all_limits in vec(limits(&QASM), 3)) {
        let program = compile(&QASM, &source, false);
        all_limits.iter().for_each(|limits| check(&program, limits, INPUT, &[u64::MAX], Engine::Native));
    }

    #[test]
    fn a_reset_machine_is_as_new((kind, source) in generate::any_program(), first in 0..3000u64, second in 0..3000u64) {
        let program = compile(kind, &source, false);
        let start = || Machine::new(&program, &options(|it| it.limits.pools.read_only[1] = true)).unwrap();
        let run = |machine: &mut Machine, steps| {
            machine.feed_input(INPUT);
            (machine.run_for(steps), snapshot(machine), machine.take_output())
        };
        let mut used = start();
        run(&mut used, first);
        used.reset();
        prop_assert_eq!(run(&mut used, second), run(&mut start(), second));
    }
}

#[test]
fn a_queue_that_goes_round_its_ring_and_outgrows_it() {
    for source in
        ["PUSH 1\nPUSH 2\nPUSH 3\ntop: PEEK\nADD\nPOP\nPOP\nPOP\nJMP top", "PUSH 1\ntop: PEEK\nPEEK\nADD\nJMP top"]
    {
        check(&compile(&QUEUE, source, false), &at_most(300_000), "", &[99_991], Engine::Native);
    }
}

#[test]
fn a_von_neumann_recursion_as_deep_as_the_stack() {
    let source = "FUN .down n\nADD n 1 -> n\nCALL .down n -> n\nRET n\nFUN .main\nVAR n\nCALL .down n -> n";
    let mut limits = Limits::default();
    limits.max_memory = Some(2001);
    check(&compile(&NEUMANN, source, false), &limits, "", &[1009], Engine::Native);
}

#[test]
fn a_constant_that_turns_out_to_change() {
    let source = "set K 3\nlabel Outer\nreset N\nlabel Inner\nadd A A K\ninc N\nlt z N K\ncondjmp Inner\nreadln\nread K\njump Outer";
    check(&compile(&QASM, source, false), &at_most(5000), "3\n200\n3\n300\n7\n", &[u64::MAX], Engine::Native);
}

#[test]
fn every_computation_on_every_pair_of_edge_values() {
    let fill: String =
        generate::WORDS.iter().enumerate().map(|(at, word)| format!("set A {word}\nstore MA@{at} A\n")).collect();
    let computes = |row: &&cogbox::Instruction| ["arithmetic", "logic", "comparisons"].contains(&row.category);
    for row in QASM.instructions().iter().filter(computes) {
        let instruction = format!("{} {}", row.mnemonic, ["A", "B", "C"][..row.operands.len()].join(" "));
        let guard =
            if row.mnemonic.ends_with("div") || row.mnemonic.ends_with("mod") { "not z C\ncondjmp Skip" } else { "" };
        let source = format!(
            "{fill}set N {}\nmul M N N\nlabel Next\ndiv i K N\nindload B MA\nmod i K N\nindload C MA\ncopy A B\n{guard}\n\
             {instruction}\npush SA A\nlabel Skip\ninc K\nlt z K M\ncondjmp Next",
            generate::WORDS.len(),
        );
        check(&compile(&QASM, &source, false), &Limits::default(), "", &[u64::MAX], Engine::Native);
    }
}

#[test]
fn the_benchmark_workloads_at_small_sizes() {
    let limits = at_most(150_000);
    for path in files_below("benches/workloads") {
        let mut options = CompileOptions::default();
        options.compat = true;
        check(&cogbox::machines::open(&path, None, options).unwrap(), &limits, "200 3\n", &[7919], Engine::Native);
    }
}

#[test]
fn far_pages_and_the_flat_part_together() {
    let source = "set S 70001\nset N 5000000\nlabel Top\nadd i i S\nmod i i N\nindload V MA\nadd V V i\nindstore MA V\nadd C C V\njump Top";
    let mut limits = Limits::default();
    (limits.max_steps, limits.pools.capacities[0]) = (Some(5000), 4_999_999);
    check(&compile(&QASM, source, false), &limits, "", &[u64::MAX], Engine::Native);
}

#[test]
fn a_program_of_several_functions() {
    let long =
        format!("label Top\n{}call Far\njump Top\nfunction Far\ninc C\nreturn", "inc A\nadd B B A\n".repeat(900));
    check(&compile(&QASM, &long, false), &at_most(100_000), "", &[30_011], Engine::Native);
}

#[test]
fn subroutines_that_are_copied_into_several_functions() {
    let calls: String = (0..150).map(|n| format!("call Own{n}\nlt z A B\ncondcall Shared\n")).collect();
    let own: String =
        (0..150).map(|n| format!("function Own{n}\nset B {n}\nadd A A B\nbxor A A C\nreturn\n")).collect();
    let shared = "function Shared\nset K 3\nlabel Again\ninc C\ndec K\ntest z K\ncondjmp Again\nreturn";
    let program = compile(&QASM, &format!("label Top\n{calls}set K 99\nmod A A K\njump Top\n{own}{shared}"), false);
    check(&program, &at_most(100_000), "", &[30_011], Engine::Native);
}

#[test]
fn a_switch_in_mid_run() {
    let program = compile(&QASM, "label Top\ninc A\nmul B A A\nstore TA B\njump Top", false);
    check(&program, &at_most(5_000_000), "", &[999_983], Engine::Auto);
}
