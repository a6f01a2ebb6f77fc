//! What other courses' machines need of a description, and the shipped ones do not.

use cogbox::{CompileOptions, Machine, MachineKind, Source, Stop, machines};

use crate::common::{compile, options, project};

/// Its cells are bytes, its addresses are wider, and its calls use a stack.
fn finch(changes: &str) -> &'static MachineKind {
    let text = std::fs::read_to_string(project("tests/stored/descriptions-1/finch.toml")).unwrap();
    machines::describe(Source::new("finch.toml", &(text + changes)).unwrap()).unwrap()
}

fn output_of(kind: &'static MachineKind, name: &str, bytes: &[u8]) -> String {
    let program = kind.load(name, bytes, CompileOptions::default()).unwrap();
    let mut machine = Machine::new(&program, &options(|_| {})).unwrap();
    assert_eq!(machine.run(), Stop::Halted);
    String::from_utf8(machine.take_output()).unwrap()
}

#[test]
fn an_origin_that_is_wider_than_a_cell_takes_several_words() {
    let source = ".org $0601\nLDA n\nOUT\nHLT\nn: .byte 7";
    for (format, start) in [("hex lines", &b"06\n01\n"[..]), ("big-endian", &[6, 1]), ("little-endian", &[1, 6])] {
        let kind = finch(&format!("[[images]]\nformat = '{format}'\nextension = 'img'\norigin = true"));
        let image = compile(kind, source, false).to_image().unwrap();
        assert!(image.starts_with(start), "{format}: {image:?}");
        assert_eq!(output_of(kind, "a.img", &image), "7\n");
    }
    let error = compile(finch("[[images]]\nformat = 'records'"), source, false).to_image().unwrap_err();
    assert!(error.to_string().contains("does not fit a record"));
}

#[test]
fn a_short_form_takes_small_numbers_and_known_constants_and_leaves_the_rest() {
    let image = |source: &str| String::from_utf8(compile(finch(""), source, false).to_image().unwrap()).unwrap();
    let cells = |source: &str| image(source).split_whitespace().skip(2).collect::<Vec<_>>().join(" ");
    assert_eq!(cells("LDA $10\nLDA $110"), "A5 10 AD 01 10");
    assert_eq!(cells(".equ near, $10\n.equ far, $110\nLDA near\nLDA far"), "A5 10 AD 01 10");
    assert_eq!(cells("here: LDA here\nLDA later\n.equ later, 9"), "AD 00 00 AD 00 09");
    let long = "here: LDA here\nOUT";
    assert_eq!(image(&compile(finch(""), long, false).disassemble().unwrap()), image(long));
}

#[test]
fn lines_may_start_with_hexadecimal_addresses_below_the_first_step() {
    let description = "version = 1\nname = 'a'\nhex_prefix = '0x'\nword.bits = 16\nmemories.M.cells = 256\n\
        registers.PC.initial = 0x10\nassembly = { leading_addresses = true, labels = [], numbers = '{hex}' }\n\
        directives = [{ syntax = '{digits:hex}', does = 'data' }]\n\
        instructions = [{ syntax = 'show {a:address}', encoding = '0x90 {a}', effect = 'write_line(M[a]); halt' }]";
    let kind = machines::describe(Source::new("a.toml", description).unwrap()).unwrap();
    let source = "00: 0008\n10: 90FA\n1A 0001\nFA: 002A";
    assert_eq!(output_of(kind, "a.asm", source.as_bytes()), "42\n");
    assert_eq!(output_of(kind, "a.asm", compile(kind, source, false).disassemble().unwrap().as_bytes()), "42\n");
    let error = kind.compile("1A: 0001\n10: 0002").unwrap_err();
    assert_eq!(error.first().message(), "the address 10 goes back: the next free cell is 0x1B");
}

#[test]
fn a_label_of_another_memory_or_without_its_mark_is_explained() {
    let program = compile(finch(""), "start: IN start\nLDA key\nIN key\nHLT\nkey: .port 1", false);
    let warnings: Vec<_> = program.warnings().iter().map(|warning| warning.message()).collect();
    let expected = [
        "`start` is a label in M, and this takes an address in PORTS",
        "`key` is a label in PORTS, and this takes an address in M",
    ];
    assert_eq!(warnings, expected);
    let error = finch("").compile("total .byte 1").unwrap_err();
    assert_eq!(error.first().advice(), Some("if `total` is a label, write `total:`"));
}
