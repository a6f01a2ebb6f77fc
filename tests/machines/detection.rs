//! Telling a file's machine by its content.

use cogbox::{CompileOptions, machines};

fn detect(content: &[u8]) -> String {
    machines::detect("file", content, CompileOptions::default())
        .map_or_else(|error| error.to_string(), |kind| kind.name().to_owned())
}

#[test]
fn every_example_is_recognised() {
    for kind in machines::all() {
        for example in kind.examples() {
            let found = detect(example.source.as_bytes());
            // Nothing in a file of words tells turing's from Simpletron's.
            let expected = if example.file_name == "product.tl" { "simpletron" } else { kind.name() };
            assert_eq!(found, expected, "{}", example.file_name);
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
        ("Input\nStore X\nOutput\nHalt\nX DEC 0", "marie"),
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

#[test]
fn text_under_the_extension_of_an_image_is_said_to_be_text() {
    let utf16: Vec<u8> = "LOADIM 1 5\nHALT\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&str, &[u8]); 5] = [
        ("a.qcb", b"LOADIM 1 5\nHALT\n"),
        ("a.QCB", b"HALT"),
        ("a.qcb", &utf16),
        ("a.qcb", b"HALT // caf\xe9\r\n\r\n"),
        ("a.vnb", b"FUN .main\nPRINTLN 1\nEXIT\n"),
    ];
    for (name, bytes) in cases {
        let error = machines::load(name, bytes, None, CompileOptions::default()).unwrap_err();
        assert!(error.first().message().contains("is text"), "{error}");
    }
}

#[test]
fn described_machines_are_told_apart_and_take_no_file_from_an_older_one() {
    let third_edition = b"\x1C\x30\x15\xC0\x01\x01\x01\x00\x30\x01\0\0\0\0\x25\xF0\0\0\0\0\0";
    let cases: [(&str, &[u8], &str); 14] = [
        ("a.txt", b"INP\nOUT\nHLT", "lmc"),
        ("a.lmc", b"901\n902\n000", "lmc"),
        ("a.txt", b"901\n902\n000", "simpletron"),
        ("a.asm", b"// doubles\nINP\nOUT\nHLT", "lmc"),
        ("a.asm", b"Input\nStore X\nHalt\nX, DEC 0", "marie"),
        ("a.asm", b"(END)\n@END\n0;JMP", "hack"),
        ("a.asm", b"// a comment\n.orig x3000\nHALT", "lc3"),
        ("a.asm", b"ADD R1, R1, #1\nHALT", "lc3"),
        ("a.asm", b"LOADIM 1 1\nHALT", "qc32"),
        ("a.hex", b"3000\nF025", "lc3"),
        ("a.hex", b"1102\n4300", "simpletron"),
        ("a.obj", b"\x30\x00\xF0\x25", "lc3"),
        ("a.obj", third_edition, "lc3-3e"),
        ("a.txt", b"+100007\n+430000", "simpletron"),
    ];
    for (name, content, expected) in cases {
        assert_eq!(machines::detect(name, content, CompileOptions::default()).unwrap().name(), expected, "{content:?}");
    }
    assert!(detect(b"0011000000000000\n1111000000100101").contains("--machine hack or --machine lc3"));
}

#[test]
fn assembly_for_a_real_processor_is_refused_in_one_message() {
    let mips = format!(".data\nn: .word 5\n.text\nmain:\n{}syscall", "  addi $t0, $t0, 1\n".repeat(300));
    let cases = [
        (&*mips, "MIPS"),
        ("section .text\n_start:\n  mov eax, 1\n  add eax, ebx\n  int 0x80", "x86"),
        (".text\nmain:\n  li a7, 10\n  ecall", "RISC-V"),
        ("mov r0, #1\nbx lr", "ARM"),
        ("// sums\nmain: mov r0, #1 @ first\nadd r0, r0, #1\ncmp r0, #5\nbne main", "ARM"),
        (".global _start\n_start: mov x0, #1\nmov x8, #93\nsvc #0", "ARM"),
        ("mov bx, 1\nint 21h", "x86"),
        ("LDA #$01\nSTA $0200\nRTS", "6502"),
        ("// adds\npush constant 7\npush constant 8\nadd", "the VM language"),
    ];
    for (source, processor) in cases {
        for kind in [None, machines::named("lc3").ok()] {
            let error = machines::load("a.asm", source.as_bytes(), kind, CompileOptions::default()).unwrap_err();
            assert!(error.diagnostics().len() == 1 && error.first().message().contains(processor), "{error}");
        }
    }
}

#[test]
fn a_file_of_nand_to_tetris_that_is_not_hack_is_named() {
    let long = format!("{}neg", "add\n".repeat(20));
    let cases = [
        ("a.vm", "push constant 7", "the VM language"),
        ("a.vm", &*long, "the VM language"),
        ("a.txt", "function Main.main 0\npush argument 0\nreturn", "the VM language"),
        ("a.jack", "class Main {\nfunction void main() {\nreturn;\n}\n}", "Jack"),
    ];
    for (name, source, language) in cases {
        let error = machines::detect(name, source.as_bytes(), CompileOptions::default()).unwrap_err();
        assert!(error.first().message().contains(language), "{error}");
    }
}

#[test]
fn addresses_and_foreign_comments_do_not_hide_the_machine() {
    let cases = [
        ("a.asm", "0 @1\n1 D=M", "hack"),
        ("a.txt", "0000: @R0 // first\n0001: D=M\n(LOOP)\n0002: @LOOP\n0003: 0;JMP", "hack"),
        ("a.txt", "100 Load 104\n101 Subt 105\n102 Output\n103 Halt", "marie"),
        ("a.txt", "x3000 LD R1, #4\nx3001 BRz #1\nx3002 RET", "lc3"),
        ("a.txt", "00 LOAD 07\n01 ADD 08\n02 STORE 09\n03 HALT", "simpletron"),
        ("a.asm", "// counts\nAND R1, R1, #0 // clear\nADD R1, R1, #1 // one", "lc3"),
        ("a.txt", "// counts\nLD R1, N // load\nHALT\nN .FILL 3", "lc3"),
        ("a.asm", "// add R0 and R1, then .END\nD=5", "hack"),
        ("a.asm", "// push constant 7\n@7\nD=7", "hack"),
        ("a.asm", "@7\nD=A\npush constant 8\n@8\nD=D+A", "hack"),
        ("a.asm", "MOV R1, #5\nMOV R2, #3\nCMP R1, R2\nHALT", "lc3"),
    ];
    for (name, source, expected) in cases {
        let found = machines::detect(name, source.as_bytes(), CompileOptions::default());
        assert_eq!(found.map(|kind| kind.name()).map_err(|error| error.to_string()), Ok(expected), "{source}");
    }
}
