//! The profiler's counts equal those of watching every step.

use std::collections::BTreeMap;

use cogbox::machines::QASM;
use cogbox::{Machine, Profiler, Stop};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::generate::{self, INPUT};
use crate::common::{compile, options, seeded, snapshot};

#[derive(Debug, Default, PartialEq)]
struct Counts {
    lines: BTreeMap<Option<usize>, u64>,
    own: BTreeMap<String, u64>,
    inclusive: BTreeMap<String, u64>,
    stacks: BTreeMap<String, u64>,
}

fn count_by_stepping(machine: &mut Machine) -> Counts {
    let mut counts = Counts::default();
    loop {
        let (before, line) = (machine.steps(), machine.state().line());
        let mut chain: Vec<String> = machine.state().call_stack().filter_map(|frame| frame.function).collect();
        let stop = machine.step();
        if machine.steps() > before {
            *counts.lines.entry(line).or_default() += 1;
            chain.first().inspect(|&name| *counts.own.entry(name.clone()).or_default() += 1);
            chain.reverse();
            let stack = if chain.is_empty() { "main".to_owned() } else { chain[..chain.len().min(128)].join(";") };
            *counts.stacks.entry(stack).or_default() += 1;
            chain.sort();
            chain.dedup();
            chain.into_iter().for_each(|name| *counts.inclusive.entry(name).or_default() += 1);
        }
        if stop.is_final() {
            return counts;
        }
    }
}

fn nonzero<K: Ord>(pairs: impl Iterator<Item = (K, u64)>) -> BTreeMap<K, u64> {
    let mut sums = BTreeMap::new();
    pairs.filter(|(_, count)| *count > 0).for_each(|(key, count)| *sums.entry(key).or_default() += count);
    sums
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn counts_are_exact((kind, source) in generate::any_program(), slices in vec(1..200u64, 1..4), most in 0..600u64) {
        let mut machine = Machine::new(&compile(kind, &source, false), &options(|it| it.limits.max_steps = Some(most))).unwrap();
        machine.feed_input(INPUT);
        machine.close_input();
        let (mut stepped, mut profiler) = (machine.clone(), Profiler::new(&machine));
        slices.iter().cycle().map(|&steps| profiler.run_for(&mut machine, steps)).find(Stop::is_final);
        let profile = profiler.profile(&machine);
        let counts = Counts {
            lines: nonzero(profile.lines.iter().map(|it| (it.line, it.count))),
            own: nonzero(profile.functions.iter().map(|it| (it.name.clone(), it.own_steps))),
            inclusive: nonzero(profile.functions.iter().map(|it| (it.name.clone(), it.inclusive_steps))),
            stacks: nonzero(profiler.stacks(&machine).map(|(chain, steps)| (chain.join(";"), steps))),
        };
        prop_assert_eq!(counts, count_by_stepping(&mut stepped), "{}", source);
        prop_assert_eq!(profile.categories.iter().map(|it| it.count).sum::<u64>(), machine.steps());
        prop_assert_eq!(snapshot(&machine), snapshot(&stepped));
    }
}

#[test]
fn deep_recursion_keeps_its_totals() {
    let program = QASM.compile("set N 5000\ncall Down\nfunction Down\ndec N\ntest z N\ncondcall Down\nreturn").unwrap();
    let mut machine = Machine::new(&program, &options(|it| it.limits.call_depth = 5000)).unwrap();
    let mut profiler = Profiler::new(&machine);
    assert_eq!(profiler.run_for(&mut machine, u64::MAX), Stop::Halted);
    let down = &profiler.profile(&machine).functions[1];
    assert_eq!((down.calls, down.own_steps, down.inclusive_steps), (5000, 20_000, 20_000));
    assert_eq!(profiler.stacks(&machine).map(|(_, steps)| steps).sum::<u64>(), machine.steps());
    let (deepest, steps) = profiler.stacks(&machine).last().unwrap();
    assert_eq!((profiler.stacks(&machine).count(), deepest.len(), steps), (128, 128, 4 * (5000 - 126)));
}

/// Each function's calls, own steps and inclusive steps. Stepping must agree, on the running function too.
fn functions_of(machine: &str, source: &str, call: Option<&str>) -> Vec<String> {
    let program = compile(cogbox::machines::named(machine).unwrap(), source, false);
    let mut machine = Machine::new(&program, &options(|it| it.limits.max_steps = Some(5000))).unwrap();
    call.inspect(|name| machine.call(name).unwrap());
    let (mut stepped, mut profiler) = (machine.clone(), Profiler::new(&machine));
    assert_eq!(profiler.run_for(&mut machine, u64::MAX), Stop::Halted);
    let functions = profiler.profile(&machine).functions;
    let counts = count_by_stepping(&mut stepped);
    assert_eq!(nonzero(functions.iter().map(|it| (it.name.clone(), it.own_steps))), counts.own);
    assert_eq!(nonzero(functions.iter().map(|it| (it.name.clone(), it.inclusive_steps))), counts.inclusive);
    assert_eq!(nonzero(profiler.stacks(&machine).map(|(chain, steps)| (chain.join(";"), steps))), counts.stacks);
    functions.iter().map(|it| format!("{} {} {} {}", it.name, it.calls, it.own_steps, it.inclusive_steps)).collect()
}

#[test]
fn the_running_function_comes_from_the_calls() {
    let lc3 =
        |lines: &str, call| functions_of("lc3", &format!(".ORIG x3000\n{}\n.END", lines.replace(" / ", "\n")), call);
    assert_eq!(lc3("BR main / sub RET / main JSR sub / ADD R0,R0,#1 / HALT", None), ["main 1 4 5", "sub 1 1 1"]);
    // One subroutine runs on into another, and a third lies in two pieces.
    let shared =
        "JSR two / JSR one / JSR far / HALT / rest RET / two ADD R0,R0,#1 / one ADD R0,R0,#1 / RET / far BR rest";
    assert_eq!(lc3(shared, None), ["main 1 4 11", "two 1 3 3", "one 1 2 2", "far 1 2 2"]);
    assert_eq!(lc3(shared, Some("two"))[..3], ["main 0 0 0", "two 1 3 3", "one 0 0 0"]);
    let computed = "LD R1,P / JSRR R1 / ADD R1,R1,#1 / JSRR R1 / HALT / P .FILL sub / sub ADD R0,R0,#1 / RET";
    assert_eq!(lc3(computed, None), ["main 1 5 8", "sub 1 2 2", "x3007 1 1 1"]);
    let hot = "LD R2,N / BR go / sub ADD R0,R0,#1 / RET / go JSR sub / ADD R2,R2,#-1 / BRp go / HALT / N .FILL 900";
    assert_eq!(lc3(hot, None), ["main 1 2703 4503", "sub 900 1800 1800"]);
    let skipping = "JSR sub / .FILL 5 / ADD R0,R0,#1 / HALT / end / sub / again ADD R7,R7,#1 / RET";
    assert_eq!(lc3(skipping, None), ["main 1 3 5", "sub 1 2 2"]);
    assert_eq!(lc3("LD R1,P / JSRR R1 / HALT / P .FILL sub / end / sub RET", None), ["main 1 3 4", "sub 1 1 1"]);
    let marie = "Jump Go\nTwice, HEX 0\nJumpI Twice\nGo, JnS Twice\nHalt";
    assert_eq!(functions_of("marie", marie, None), ["main 1 3 4", "Twice 1 1 1"]);
}
