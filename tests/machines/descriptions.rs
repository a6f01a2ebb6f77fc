//! Machines that are described in a file: reading them, and their mistakes.

use cogbox::{CompileOptions, Machine, MachineKind, Source, Stop, machines};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::{compile, files_below, finish, options, project, seeded};

const SMALL: &str = r#"version = 1
name = "small"
word = { bits = 8 }
registers = { A = {} }
memories = { M = { cells = 16 } }

[[instructions]]
syntax = "LOAD {cell:address}"
encoding = "0001 {cell}"
effect = "A = M[cell]"
"#;

fn describe(text: &str) -> Result<&'static MachineKind, cogbox::Error> {
    machines::describe(Source::new("test.toml", text)?)
}

fn with_effect(effect: &str) -> String {
    SMALL.replace("\"A = M[cell]\"", &format!("'{effect}'"))
}

/// Checks that the first error points at `place`, and has `fragment` in its full form.
#[track_caller]
fn refused(text: &str, place: &str, fragment: &str) {
    let error = describe(text).expect_err(text);
    let first = error.first();
    let line = text.lines().nth(first.line().unwrap() - 1).unwrap();
    let columns = first.columns().unwrap();
    let marked: String = line.chars().skip(columns.start - 1).take(columns.len()).collect();
    assert!(marked == place && first.render(false).contains(fragment), "{error}");
}

#[test]
fn shipped_and_stored_descriptions_are_sound_and_pass_their_tests() {
    let files = [files_below("machines"), files_below("tests/stored/descriptions-1")].concat();
    assert!(files.len() >= 12);
    for file in files {
        let tests = machines::check_description(&file).unwrap_or_else(|error| panic!("{error}"));
        assert!(tests > 0, "{} has no test", file.display());
    }
}

#[test]
fn a_mistake_is_named_with_its_place_and_its_mend() {
    let changed = |old: &str, new: &str| SMALL.replace(old, new);
    let added = |lines: &str| format!("{SMALL}{lines}");
    let second = |syntax: &str, encoding: &str| {
        added(&format!("[[instructions]]\nsyntax = '{syntax}'\nencoding = '{encoding}'\neffect = ''"))
    };
    refused(&changed("version = 1", "version = 2"), "2", "version 1");
    refused(&changed("registers", "registres"), "registres", "did you mean `registers`?");
    refused(&changed("bits = 8", "bits = 64"), "64", "use 1 to 32");
    refused(&changed("cells = 16", "cells = '16'"), "'16'", "a whole number");
    refused(&changed("cells = 16", "cells = 32"), "0001 {cell}", "has 9 bits, and a cell has 8");
    refused(&changed("0001 {cell}", "00001 {cell:3}"), "{cell:3}", "too narrow");
    refused(&changed("0001 {cell}", "0001 0000"), "0001 0000", "`cell` is not in the encoding");
    refused(&changed("0001 {cell}", "0002 {cell}"), "2", "is not a bit");
    refused(&changed("cell:address", "cell:adress"), "{cell:adress}", "did you mean `address`?");
    refused(&second("NOP", "0001 0000"), "'0001 0000'", "00010000 could be either");
    refused(&second("LOAD {n:number}", "0010 {n:4}"), "'LOAD {n:number}'", "`LOAD 15` could be either");
    refused(&added("[[aliases]]\nsyntax = 'GET'\nmeans = 'LAOD 1'"), "LAOD", "did you mean `LOAD`?");
    refused(&added("[helpers]\n'f()' = 'g()'\n'g()' = 'f()'"), "f", "comes to call itself");
    refused("version = 1\nname = 'a'\nextends = 'mari'", "'mari'", "did you mean `marie`?");
    refused("version = 1\nname = 'a'\nextends = 'lmc'\nremove = 'ADDD'", "'ADDD'", "did you mean `ADD`?");
    refused(
        "version = 1\nname = 'a'\nextends = 'lmc'\ninstructions = [{ name = 'HALT' }]",
        "'HALT'",
        "did you mean `HLT`?",
    );
    refused("version = 1\nname = 'a'\nextends = 'other.toml'", "'other.toml'", "only a shipped machine");
}

#[test]
fn a_mistake_in_an_effect_is_found_within_its_text() {
    refused(&with_effect("A = M[cel]"), "cel", "did you mean `cell`?");
    refused(&with_effect("if A = 0 { halt }"), "=", "a comparison is written `==`");
    refused(&with_effect("cell = 1"), "cell", "`M[cell]`");
    refused(&with_effect("A = M"), "M", "`M[0]`");
    refused(&with_effect("total = 1"), "total", "with `let`");
    refused(&with_effect("A = bit(A)"), "bit", "write `bit(x, n)`");
    refused(&with_effect("A = write_line(1)"), "write_line", "gives no value");
    refused(&with_effect("fault(\"{B}\")"), "B", "there is no register");
    refused(&SMALL.replace("A = M[cell]", r#"write_text(\"\t\u00e9\"); A = oops"#), "oops", "there is no register");
}

#[test]
fn every_mistake_is_reported_in_one_pass() {
    let text = SMALL.replace("A = M[cell]", "B = 1").replace("0001", "001") + "colour = 1\n";
    assert_eq!(describe(&text).unwrap_err().diagnostics().len(), 3);
}

#[test]
fn limits_are_refused_quickly() {
    let nested = format!("A = {}1{}", "(".repeat(10_000), ")".repeat(10_000));
    let chained = format!("A = 1{}", " + A".repeat(10_000));
    let negated = format!("A = {}1", "-".repeat(10_000));
    let helpers: String = (0..200).map(|n| format!("'f{n}()' = 'f{}()'\n", n + 1)).collect();
    let cases = [
        (with_effect(&nested), "levels deep"),
        (with_effect(&chained), "levels deep"),
        (with_effect(&negated), "levels deep"),
        (with_effect("f0()") + "[helpers]\n'f200()' = ''\n" + &helpers, "levels deep"),
        (SMALL.replace("cells = 16 }", "cells = 1048576 }, N = { cells = 1 }"), "at most 1,048,576 cells"),
        (SMALL.replace("A = {}", "A = {}, R = { count = 256 }"), "at most 256 registers"),
        (format!("{SMALL}#{}", "x".repeat(256 << 10)), "256 KiB"),
    ];
    for (text, fragment) in cases {
        assert!(describe(&text).unwrap_err().to_string().contains(fragment), "{fragment}");
    }
}

#[test]
fn a_step_that_never_ends_is_a_fault() {
    let kind = describe(&with_effect("while true { A += 1 }")).unwrap();
    let finished = finish(&compile(kind, "LOAD 0", false), &options(|_| {}), "");
    assert!(finished.stop.error().unwrap().message().contains("8,388,608 operations"));
    assert_eq!((finished.machine.steps(), finished.machine.state().get("A")), (0, Ok(0)));
}

#[test]
fn the_same_text_is_the_same_machine_and_a_name_is_no_identity() {
    assert!(std::ptr::eq(describe(SMALL).unwrap(), describe(SMALL).unwrap()));
    assert_ne!(describe(SMALL).unwrap(), describe(&with_effect("halt")).unwrap());
}

#[test]
fn a_description_reads_the_same_however_it_is_saved() {
    let text = SMALL.replace(" = ", "\u{a0}=\u{a0}").replace('\n', "\r\n");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let kind = machines::describe(Source::decode("test.toml", &utf16).unwrap()).unwrap();
    assert_eq!(compile(kind, "LOAD 3", false).to_image().unwrap(), b"13\n");
}

#[test]
fn a_variant_drops_the_hint_that_its_instruction_is_missing() {
    let variant = "version = 1\nname = 'a'\nextends = 'lmc'\n\
        instructions = [{ syntax = 'MUL {cell:address}', encoding = '4{cell}', effect = '' }]";
    let advice = |source| describe(variant).unwrap().compile(source).unwrap_err().first().advice().unwrap().to_owned();
    assert!(!advice("MUL x").contains("cannot multiply") && advice("DIV x").contains("cannot multiply"));
}

#[test]
fn a_prompt_is_printed_once_while_its_step_waits() {
    let program = compile(machines::named("lc3").unwrap(), ".ORIG x3000\nIN\nHALT", false);
    let mut machine = Machine::new(&program, &options(|_| {})).unwrap();
    assert_eq!([machine.run(), machine.run()], [Stop::NeedsInput, Stop::NeedsInput]);
    assert_eq!(machine.take_output(), b"\nInput a character> ");
    machine.feed_input("k");
    assert_eq!((machine.run(), machine.take_output()), (Stop::Halted, b"k\n".to_vec()));
}

#[test]
fn subroutines_can_be_called_alone() {
    let cases = [
        ("marie", "marie/square.mas", "Times", ["Left", "Right"], ("AC", 42)),
        ("lc3", "lc3/triangle.asm", "triangle", ["R6", "R1"], ("R1", 7)),
    ];
    for (name, file, subroutine, arguments, (result, expected)) in cases {
        let program =
            machines::open(project("examples").join(file), machines::named(name).ok(), CompileOptions::default());
        let mut machine = Machine::new(&program.unwrap(), &options(|_| {})).unwrap();
        machine.call(subroutine).unwrap();
        machine.set(arguments[0], 6).and(machine.set(arguments[1], 7)).unwrap();
        assert_eq!((machine.run(), machine.has_returned()), (Stop::Halted, true));
        assert_eq!(machine.state().get(result), Ok(expected));
    }
}

#[test]
fn every_example_survives_its_image_and_its_disassembly() {
    for kind in machines::all().iter().filter(|kind| kind.description().is_some()) {
        for example in kind.examples() {
            let image = compile(kind, example.source, false).to_image().unwrap();
            let name = format!("a.{}", kind.image_extension().unwrap_or(kind.extension()));
            let source = kind.load(&name, &image, CompileOptions::default()).unwrap().disassemble().unwrap();
            assert_eq!(compile(kind, &source, false).to_image().unwrap(), image, "{source}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_description_gives_errors_or_a_machine_that_runs(
        file in select([files_below("machines"), files_below("tests/stored/descriptions-1")].concat()),
        edits in vec((any::<Index>(), 0..3usize, "[-0-9a-cA{}():*<é ]{0,2}"), 1..3),
    ) {
        let mut text: Vec<char> = std::fs::read_to_string(file).unwrap().chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(text.len() - removed);
            text.splice(at..at + removed, inserted.chars());
        }
        match describe(&text.into_iter().collect::<String>()) {
            Err(error) => prop_assert!(error.to_string().starts_with("error")),
            Ok(kind) => {
                let examples = machines::named(kind.name()).map_or(kind.examples(), |shipped| shipped.examples());
                for program in examples.iter().take(2).filter_map(|example| kind.compile(example.source).ok()) {
                    let finished = finish(&program, &options(|options| options.limits.max_steps = Some(500)), "1 2");
                    prop_assert!(finished.stop.is_final());
                    drop((program.disassemble(), program.to_listing(), finished.machine.state().to_string()));
                }
            }
        }
    }
}
