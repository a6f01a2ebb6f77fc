//! Sources, limits files and inputs give the clean file's result however they were saved.

use cogbox::machines::{self, QASM};
use cogbox::{CompileOptions, Machine, Stop};
use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

use crate::common::{finish, options};
use crate::limits_files;

/// `text` in every ordinary encoding, with every kind of line end and space.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let respace = |space: &str| {
        let pieces = text.split('"').enumerate();
        pieces
            .map(|(n, piece)| if n % 2 == 0 { piece.replace(' ', space) } else { piece.to_owned() })
            .collect::<Vec<_>>()
            .join("\"")
    };
    let layouts =
        [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().to_owned(), text.replace('\n', " \t\n")];
    let mut forms = Vec::new();
    for text in layouts.into_iter().chain([" ", "\t", "\u{a0}", "   "].map(respace)) {
        for text in [text.clone(), format!("\u{feff}{text}")] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
        let legacy = [WINDOWS_1251, WINDOWS_1252].map(|encoding| encoding.encode(&text));
        forms.extend(legacy.into_iter().filter(|(.., lossy)| !lossy).map(|(bytes, ..)| bytes.into_owned()));
    }
    forms
}

#[test]
fn sources() {
    for kind in machines::all() {
        let example = &kind.examples()[0];
        let marker = kind.comment_markers()[0];
        let outcome = |name: &str, bytes: &[u8]| {
            let detected = machines::detect(name, bytes, CompileOptions::default()).unwrap();
            let finished = finish(
                &detected.load(name, bytes, CompileOptions::default()).unwrap(),
                &options(|_| {}),
                example.input(),
            );
            (detected, finished.stop, finished.output, finished.machine.steps())
        };
        let clean = outcome(example.file_name, example.source.as_bytes());
        assert_eq!(clean.1, Stop::Halted);
        let recased =
            kind.statements().iter().chain(kind.instructions()).fold(example.source.to_owned(), |text, row| {
                let swapped = if kind == &&QASM { row.mnemonic.to_uppercase() } else { row.mnemonic.to_lowercase() };
                text.replace(&format!("\n{} ", row.mnemonic), &format!("\n{swapped} "))
                    .replace(&format!("  {} ", row.mnemonic), &format!("  {swapped} "))
            });
        for text in [format!("{}{marker} Größe é\n", example.source), format!("{recased}{marker} Это всё\n")] {
            for form in saved_forms(&text) {
                assert_eq!(outcome(&example.file_name.to_uppercase(), &form), clean);
                assert_eq!(outcome("program.txt", &form), clean);
            }
        }
    }
}

#[test]
fn limits() {
    let clean = limits_files::read(&QASM, limits_files::SAMPLE.as_bytes()).unwrap();
    for form in saved_forms(limits_files::SAMPLE) {
        assert_eq!(limits_files::read(&QASM, &form).unwrap(), clean);
    }
}

#[test]
fn inputs_whole_or_byte_by_byte() {
    let programs = [
        (
            &QASM,
            "readln\nread A\nread B\nwrite f\nreadln\nread C\nreadln\nwrite z\nwrite A\nwrite B\nwrite C\nwriteln",
            "0012345\n",
        ),
        (&machines::QUEUE, "READ\nREAD\nREAD\nADD\nADD\nWRITE", "51\n"),
        (&machines::QC32, "INPUT 1\nINPUT 1\nINPUT 1\nOUTPUT 1\nHALT", "5\n"),
        (&machines::TURING, "1050\n1051\n1052\n1151\n1152\n4300", "34\n5\n"),
        (&machines::NEUMANN, "FUN .main\nVAR x\nREAD -> x\nPRINT x\nREAD -> x\nREAD -> x\nPRINT x", "125"),
    ];
    for (kind, source, expected) in programs {
        let program = kind.compile(source).unwrap();
        for form in saved_forms("12 34\n5\n") {
            assert_eq!(finish(&program, &options(|_| {}), &form).output, expected, "{form:?}");
            let (mut machine, mut bytes) = (Machine::new(&program, &options(|_| {})).unwrap(), form.iter());
            while machine.run() == Stop::NeedsInput {
                match bytes.next() {
                    Some(&byte) => machine.feed_input([byte]),
                    None => machine.close_input(),
                }
            }
            assert_eq!(machine.take_output(), expected.as_bytes(), "{form:?}");
        }
    }
}
