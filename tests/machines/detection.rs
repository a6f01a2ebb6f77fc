//! Telling a file's machine by its content.

use cogbox::{CompileOptions, machines};

fn detect(content: &[u8]) -> String {
    machines::detect("file", content, CompileOptions::default())
        .map_or_else(|error| error.to_string(), |kind| kind.name().to_owned())
}

#[test]
fn every_example_is_recognised_or_both_dialects_are_named() {
    let ambiguous = ["product.tl", "average.sml", "factorial.sml"];
    for kind in machines::all() {
        for example in kind.examples() {
            let found = detect(example.source.as_bytes());
            match ambiguous.contains(&example.file_name) {
                true => assert!(found.contains("--machine turing or --machine simpletron"), "{found}"),
                false => assert_eq!(found, kind.name(), "{}", example.file_name),
            }
        }
    }
}

#[test]
fn a_file_with_mistakes_still_finds_its_machine() {
    let cases = [
        ("set A 1\ncondjump Loop\nwrite A\n5", "qasm"),
        ("READ\nREAD\nADD 1\nWRITE 2", "queue"),
        ("LOADIM 1 1\nOUTPUT 9\nHALT", "qc32"),
        ("VAR 50 1\nLOAD 100\nPRINT 50\nHALT", "turing"),
        ("10 rem sum\n20 input a\n30 print a\n99 end", "simpletron"),
        ("READ 07\nLOAD 07\nADD 08\nWRITE 09\nHALT", "simpletron"),
        ("+10007\n+43000", "simpletron"),
        ("FUN main\nVAR x\nPRINT y", "neumann"),
    ];
    for (source, expected) in cases {
        assert_eq!(detect(source.as_bytes()), expected, "{source}");
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let cases: [(&[u8], &str); 5] = [
        (b"ADD 1\nHALT", "could be for qc32 or turing"),
        (b"", "is empty"),
        (b"Dear teacher,\nhere is my homework.", "does not look like a program"),
        (b"PK\x03\x04\0\0\0\0", "Word document"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "binary data"),
    ];
    for (content, fragment) in cases {
        assert!(detect(content).contains(fragment), "{}", detect(content));
    }
}
