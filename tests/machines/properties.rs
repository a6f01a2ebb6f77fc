//! Properties that hold for every program.

use cogbox::machines::{self, NEUMANN, QC32, SIMPLETRON, TURING};
use cogbox::{CompileOptions, Machine, MachineKind, Stop};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::common::generate::{self, INPUT};
use crate::common::{compile, finish, options, seeded, snapshot};

/// Loads and runs anything. It must come to an error or to an end, and show its state.
fn survive(kind: &'static MachineKind, name: &str, bytes: &[u8]) {
    let _ = machines::detect("file", bytes, CompileOptions::default());
    match kind.load(name, bytes, CompileOptions::default()) {
        Err(error) => assert!(error.to_string().starts_with("error")),
        Ok(program) => {
            let finished = finish(&program, &options(|options| options.limits.max_steps = Some(2000)), INPUT);
            assert!(finished.stop.is_final() && !snapshot(&finished.machine).is_empty());
            assert_eq!(program.disassemble().is_ok(), program.to_image().is_ok());
        }
    }
}

fn any_kind() -> impl Strategy<Value = &'static MachineKind> {
    select(machines::all())
}

fn neumann_image() -> impl Strategy<Value = Vec<u8>> {
    let field = || prop_oneof![8 => (0..24u16).prop_map(|cell| cell * 6), 1 => any::<u16>()];
    let cell = (1..16u8, select(vec![0, 0, 0, 1, 1, 2, 4, 5, 5, 6, 9, 10, 17]), field(), field());
    vec(cell, 1..16).prop_map(|cells| {
        let all = [(1, 0, 0, 24), (1, 0, 0, 0), (1, 0, 0, 0), (1, 0, 0, 0)].into_iter().chain(cells);
        all.flat_map(|(opcode, flag, arg0, arg1)| [[opcode, flag], arg0.to_be_bytes(), arg1.to_be_bytes()].concat())
            .collect()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_give_a_status(kind in any_kind(), bytes in vec(any::<u8>(), 0..64), name in select(vec!["a.txt", "a.qcb", "a.vnb"])) {
        survive(kind, name, &bytes);
    }

    #[test]
    fn a_damaged_example_gives_a_status(
        kind in any_kind(),
        example in any::<Index>(),
        edits in vec((any::<Index>(), 0..4usize, "[ -~\n\t\u{a0}я“‘→]{0,3}"), 1..6),
    ) {
        let mut text: Vec<char> = example.get(kind.examples()).source.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(text.len() - removed);
            text.splice(at..at + removed, inserted.chars());
        }
        survive(kind, "a.txt", text.into_iter().collect::<String>().as_bytes());
    }

    #[test]
    fn any_neumann_image_gives_a_status_and_is_stored_unchanged(image in neumann_image()) {
        survive(&NEUMANN, "a.vnb", &image);
        prop_assert_eq!(NEUMANN.load("a.vnb", &image, CompileOptions::default()).unwrap().to_image().unwrap(), image);
    }

    #[test]
    fn slices_of_any_size_equal_one_run((kind, source) in generate::any_program(), slices in vec(0..40u64, 1..6), most in 0..900u64) {
        let (program, options) = (compile(kind, &source, false), options(|options| options.limits.max_steps = Some(most)));
        let whole = finish(&program, &options, INPUT);
        let mut machine = Machine::new(&program, &options).unwrap();
        machine.feed_input(INPUT);
        machine.close_input();
        let stop = slices.iter().chain(&[1]).cycle().map(|&steps| machine.run_for(steps)).find(Stop::is_final).unwrap();
        prop_assert_eq!(
            (stop, snapshot(&machine), machine.take_output()),
            (whole.stop, snapshot(&whole.machine), whole.output.into_bytes())
        );
    }

    #[test]
    fn qc32_words_disassemble_to_the_same_instructions(words in vec(any::<u32>(), 0..20)) {
        let image = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
        let text = QC32.load("a.qcb", &image(&words), CompileOptions::default()).unwrap().disassemble().unwrap();
        let used_bits: Vec<u32> = words.iter().map(|&word| if word >> 28 == 15 { word } else { word & 0xF000_01FF }).collect();
        prop_assert_eq!(compile(&QC32, &text, false).to_image().unwrap(), image(&used_bits));
    }

    #[test]
    fn turing_words_disassemble_to_the_same_words(source in generate::turing(), kind in select(vec![&TURING, &SIMPLETRON])) {
        let program = compile(kind, &source, false);
        prop_assert_eq!(compile(kind, &program.disassemble().unwrap(), false).to_image(), program.to_image());
    }

    #[test]
    fn the_turing_language_survives_words_and_disassembly(
        statements in vec((select(vec!["VAR", "VAR", "PRINT", "LOAD", "STORE", "ADD", "DIV", "JUMPNEG", "HALT"]), 0..30, -20..5000), 1..15),
    ) {
        let line = |&(name, cell, value): &(&str, i32, i32)| if name == "VAR" { format!("VAR {cell} {value}\n") } else { format!("{name} {cell}\n") };
        let program = compile(&TURING, &statements.iter().map(line).collect::<String>(), false);
        let words = compile(&TURING, str::from_utf8(&program.to_image().unwrap()).unwrap(), false);
        prop_assert_eq!(compile(&TURING, &words.disassemble().unwrap(), false).to_image(), program.to_image());
        let limited = options(|options| options.limits.max_steps = Some(300));
        prop_assert_eq!(finish(&words, &limited, "").output, finish(&program, &limited, "").output);
    }
}
