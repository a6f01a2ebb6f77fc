//! The fast ways to run a described machine give what its plain steps give, on generated machines and programs.

use cogbox::{Engine, ErrorKind, Machine, MachineKind, Profiler, Program, Source, Stop, machines};
use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{compile, options, seeded, snapshot};

const INPUT: &str = "3 -1 0 7 9 2 5 1 8 4 6 0 1 2 3";

/// Runs a program in slices of this many steps. A single step is never taken by a short cut.
fn outcome(
    program: &Program,
    engine: Engine,
    most: u64,
    slice: u64,
    is_profiled: bool,
) -> (Stop, String, Vec<u8>, String) {
    let limited = options(|options| (options.engine, options.limits.max_steps) = (engine, Some(most)));
    let mut machine = Machine::new(program, &limited).unwrap();
    machine.feed_input(INPUT);
    machine.close_input();
    let mut profiler = Profiler::new(&machine);
    let run = || if is_profiled { profiler.run_for(&mut machine, slice) } else { machine.run_for(slice) };
    let stop = std::iter::repeat_with(run).find(Stop::is_final).unwrap();
    let profile = if is_profiled { format!("{:?}", profiler.profile(&machine)) } else { String::new() };
    (stop, snapshot(&machine), machine.take_output(), profile)
}

fn compare(program: &Program, most: u64, is_profiled: bool) -> Result<(), TestCaseError> {
    let plain = outcome(program, Engine::Interpreter, most, 1, is_profiled);
    // Each run but the first starts with the blocks and the native code that those before it have left.
    for (engine, slice) in [(Engine::Interpreter, u64::MAX), (Engine::Native, u64::MAX), (Engine::Native, 397)] {
        prop_assert_eq!(&outcome(program, engine, most, slice, is_profiled), &plain);
    }
    Ok(())
}

/// Runs several times, and stops each run in the middle to write to the code's memory.
fn compare_with_edits(program: &Program, edits: &[(u64, i64, i64)]) -> Result<(), TestCaseError> {
    let edited = |engine: Engine, slice: u64, &(when, cell, value): &(u64, i64, i64)| {
        let mut machine = Machine::new(program, &options(|options| options.engine = engine)).unwrap();
        machine.feed_input(INPUT);
        machine.close_input();
        let run_to = |machine: &mut Machine, last: u64| {
            while machine.steps() < last && !machine.run_for(slice.min(last - machine.steps())).is_final() {}
        };
        run_to(&mut machine, when);
        let memory = machine.state().regions().remove(0).name;
        let was_set = machine.set(&format!("{memory}[{cell}]"), value).is_ok();
        run_to(&mut machine, when + 700);
        (was_set, machine.run_for(0), snapshot(&machine), machine.take_output())
    };
    for edit in edits {
        let plain = edited(Engine::Interpreter, 1, edit);
        prop_assert_eq!(&edited(Engine::Native, u64::MAX, edit), &plain);
        prop_assert_eq!(&edited(Engine::Interpreter, u64::MAX, edit), &plain);
    }
    Ok(())
}

fn edits() -> impl Strategy<Value = Vec<(u64, i64, i64)>> {
    vec((select(vec![0, 0, 500]), 0..24i64, 0..64i64), 3)
}

fn generated_program() -> impl Strategy<Value = String> {
    vec((0..8, 0..16), 16)
        .prop_map(|cells| cells.iter().map(|(code, cell): &(i32, i32)| format!("OP{code} {cell}\n")).collect())
}

fn expression() -> impl Strategy<Value = String> {
    let leaves = ["A", "B", "F", "R0", "R1", "n", "here", "word", "PC", "M[n]", "M[A]", "D[B]", "D[1]", "R[n & 1]"];
    let leaf = prop_oneof![3 => select(leaves.to_vec()).prop_map(str::to_owned), 1 => (-3..20).prop_map(|n: i32| format!("({n})")), 1 => select(vec!["127", "255", "999", "0x7FFFFFFFFFFFFFFF"]).prop_map(str::to_owned)];
    let signs =
        ["+", "+", "-", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "==", "!=", "<", "<=", ">", ">=", "&&", "||"];
    leaf.prop_recursive(3, 12, 3, move |inner| {
        prop_oneof![
            6 => (inner.clone(), select(signs.to_vec()), inner.clone()).prop_map(|(x, sign, y)| format!("({x} {sign} {y})")),
            2 => (inner.clone(), inner.clone(), inner.clone()).prop_map(|(x, y, z)| format!("({x} ? {y} : {z})")),
            2 => (select(vec!["-", "!", "~", "abs", "as_word", "fits"]), inner.clone()).prop_map(|(name, x)| format!("{name}({x})")),
            1 => inner.prop_map(|x| format!("signed({x}, 4)")),
        ]
    })
}

fn effect() -> impl Strategy<Value = String> {
    let targets = vec!["A", "A", "B", "F", "R0", "R1", "M[n]", "M[B]", "D[A]", "D[1]"];
    let assignment = (select(targets), expression()).prop_map(|(target, value)| format!("{target} = {value}")).boxed();
    let statement = prop_oneof![
        8 => assignment.clone(),
        2 => (expression(), assignment.clone(), assignment).prop_map(|(test, x, y)| format!("if {test} {{ {x} }} else {{ {y} }}")),
        3 => expression().prop_map(|test| format!("if {test} {{ PC = n }}")),
        1 => select(vec!["write_line(A)", "if A == 5 { B = read_number() }", "let old = A; A = B; B = old", "if A == 9 { halt }"]).prop_map(str::to_owned),
    ];
    vec(statement, 1..4).prop_map(|statements| statements.join("; "))
}

/// A machine of 16 cells of code, whose every word is an instruction, and which may rewrite them.
fn machine() -> impl Strategy<Value = &'static MachineKind> {
    let words = [
        "bits = 7",
        "bits = 7\nsigned = false",
        "digits = 3",
        "digits = 3\noverflow = 'low digits'",
        "digits = 3\noverflow = 'fault'",
    ];
    (select(words.to_vec()), vec(effect(), 6), any::<bool>()).prop_map(|(word, mut effects, wraps)| {
        effects.extend(["R1 = PC; PC = n'\nflow = 'call", "PC = R1'\nflow = 'return"].map(str::to_owned));
        let instruction = |(code, effect): (usize, &String)| {
            let code_digits = if word.starts_with("bits") { format!("{code:03b}") } else { code.to_string() };
            format!("[[instructions]]\nsyntax = 'OP{code} {{n:address}}'\nencoding = '{code_digits} {{n}}'\neffect = '{effect}'\n")
        };
        let text = format!(
            "version = 1\nname = 'generated'\nfetch.unknown = 'PC = 0'\n[word]\n{word}\n\
             [registers]\nA = {{ overflow_flag = 'F' }}\nB = {{}}\nF = {{ bits = 1, overflow = 'wrap' }}\nR = {{ count = 2 }}\nPC = {{ bits = 4 }}\n\
             [memories]\nM = {{ cells = 16, wraps = true }}\nD = {{ cells = 5, wraps = {wraps} }}\n{}",
            effects.iter().enumerate().map(instruction).collect::<String>()
        );
        machines::describe(Source::new("generated.toml", &text).unwrap()).unwrap_or_else(|error| panic!("{error}"))
    })
}

/// A loop of instructions that reach only the first few cells, so that it rewrites itself.
fn shipped_program() -> impl Strategy<Value = (&'static str, String)> {
    let lines = |line: BoxedStrategy<String>| vec(line, 4..20).prop_map(|lines| lines.join("\n"));
    let with_cell = |names: &[&'static str]| {
        (select(names.to_vec()), 0..24).prop_map(|(name, cell): (_, i32)| format!("{name} {cell}")).boxed()
    };
    let lmc = with_cell(&["ADD", "SUB", "STA", "LDA", "LDA", "BRZ", "BRP"]);
    let marie =
        with_cell(&["Add", "Subt", "Store", "Load", "AddI", "LoadI", "StoreI", "JnS", "JumpI", "Skipcond", "LoadImmi"]);
    let operations =
        vec![0x1000, 0x1020, 0x5020, 0x2000, 0x3000, 0x6000, 0x7000, 0xA000, 0xB000, 0xE000, 0, 0x4800, 0xC1C0];
    let lc3 =
        (select(operations), 0..8, 0..8, 0..8).prop_map(|(operation, first, second, low): (i32, i32, i32, i32)| {
            match operation {
                0xC1C0 => "RET".to_owned(),
                0x4800 => format!("JSR {low}"),
                0x1000..0x2000 | 0x5020 | 0x6000 | 0x7000 => {
                    format!(".FILL {}", operation | first << 9 | second << 6 | low)
                }
                _ => format!(".FILL {}", operation | first << 9 | low),
            }
        });
    let hack = prop_oneof![
        (0..22).prop_map(|n: i32| format!("{n:016b}")),
        (0..128, 0..8, select(vec![0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7]))
            .prop_map(|(comp, dest, jump): (i32, i32, i32)| format!("111{comp:07b}{dest:03b}{jump:03b}")),
    ];
    prop_oneof![
        (select(vec!["lmc", "lmc-unsigned"]), lines(lmc).prop_map(|text| text + "\nBRA 0\nDAT 1\nDAT 1\nDAT 500")),
        lines(marie).prop_map(|text| ("marie", text + "\nJump 0\nDEC 1\nDEC 3")),
        lines(lc3.boxed()).prop_map(|text| ("lc3", format!(".ORIG 0\nTOP\n{text}\nBR TOP\n.BLKW 9\nBR TOP"))),
        lines(hack.boxed()).prop_map(|text| ("hack", text + "\n0000000000000000\n1110101010000111")),
    ]
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn generated_machines(kind in machine(), source in generated_program(), most in 60..1500u64, is_profiled in weighted(0.25)) {
        compare(&compile(kind, &source, false), most, is_profiled).map_err(|error| TestCaseError::fail(format!("{error}\n{}", kind.description().unwrap())))?;
    }

    #[test]
    fn shipped_machines((name, source) in shipped_program(), most in 60..1500u64, is_profiled in weighted(0.25)) {
        compare(&compile(machines::named(name).unwrap(), &source, false), most, is_profiled)?;
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn edited_runs_of_generated_machines(kind in machine(), source in generated_program(), edits in edits()) {
        compare_with_edits(&compile(kind, &source, false), &edits)?;
    }

    #[test]
    fn edited_runs_of_shipped_machines((name, source) in shipped_program(), edits in edits()) {
        compare_with_edits(&compile(machines::named(name).unwrap(), &source, false), &edits)?;
    }
}

#[test]
fn every_example() {
    for kind in machines::all().iter().filter(|kind| kind.description().is_some()) {
        for example in kind.examples() {
            let program = compile(kind, example.source, false);
            compare(&program, 3000, true).and(compare(&program, 3000, false)).unwrap();
        }
    }
}

#[test]
fn a_run_that_inherits_blocks_counts_its_own_memory() {
    let source = "(L)\n@5\nM=M+1\nD=M\nD=D+1\n@1001\nD=D-A\n@L\nD;JLT";
    let program = compile(machines::named("hack").unwrap(), source, false);
    for _ in 0..2 {
        let mut machine = Machine::new(&program, &options(|options| options.engine = Engine::Interpreter)).unwrap();
        assert_eq!(machine.run(), Stop::Halted);
        assert_eq!((machine.peak_memory(), machine.state().get("R5")), (1, Ok(1000)));
    }
}

/// A profiled run takes blocks, and one that nobody watches takes native code.
#[test]
fn blocks_notice_what_native_code_has_rewritten() {
    let source = format!(
        "Top, Load Sum\nX, Add One\nStore Sum\nLoad N\nSubt One\nStore N\nSkipcond 400\nJump Top\n\
         {}Load Patch\nStore X\nJump Top\nPatch, Subt One\nSum, DEC 0\nOne, DEC 1\nN, DEC 200",
        "Load N\n".repeat(60)
    );
    let [plain, mixed] = [Engine::Interpreter, Engine::Native].map(|engine| {
        let program = compile(machines::named("marie").unwrap(), &source, false);
        let mut machine = Machine::new(&program, &options(|options| options.engine = engine)).unwrap();
        let mut profiler = Profiler::new(&machine);
        profiler.run_for(&mut machine, 800);
        machine.run_for(4000);
        profiler.run_for(&mut machine, 4000);
        snapshot(&machine)
    });
    assert_eq!(mixed, plain);
}

#[test]
fn a_cell_that_another_run_filled_is_still_not_fetched() {
    let source = ".ORIG x3000\nTOP ADD R1, R1, #1\n.END\n.ORIG x3002\nBR TOP\n.END";
    let program = compile(machines::named("lc3").unwrap(), source, false);
    let start = || Machine::new(&program, &options(|options| options.engine = Engine::Native)).unwrap();
    let mut filled = start();
    filled.set("MEM[x3001]", 0).unwrap();
    assert_eq!(filled.run_for(5000), Stop::Paused);
    let mut empty = start();
    assert_eq!(empty.run_for(5000).error().map(|error| error.kind()), Some(ErrorKind::BadFetch));
    assert_eq!(empty.steps(), 1);
}
