//! `cogbox asm` and `cogbox disasm`.

use std::fs;

use crate::common::Sandbox;

#[test]
fn an_image_runs_as_its_source_does_under_any_name() {
    let sandbox = Sandbox::new().copy("examples");
    for (source, image) in [("qc32/factorial.qc", "qc32/factorial.qcb"), ("neumann/hanoi.vn", "neumann/hanoi.vnb")] {
        sandbox.run(&format!("cogbox asm examples/{source} && cp examples/{image} image.txt")).output();
        let run = |file: &str| sandbox.feed(&format!("cogbox run {file} --seed 1 --report -"), "4").output();
        assert_eq!(run(&format!("examples/{image}")), run(&format!("examples/{source}")));
        assert_eq!(run("image.txt"), run(&format!("examples/{source}")));
    }
}

#[test]
fn a_failed_asm_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::with(&[("bad.qc", "HALT\nnonsense"), ("bad.qcb", "old"), ("p.qasm", "inc A")]);
    sandbox.run("cogbox asm bad.qc").says(2, "bad.qc:2:1");
    sandbox.run("cogbox asm p.qasm -o bad.qcb").says(2, "no encoded form");
    sandbox.run("echo HALT > good.qc; cogbox asm good.qc -o good.qc").says(2, "will not write");
    assert_eq!(sandbox.read("bad.qcb"), "old");
    sandbox.run("cogbox asm good.qc -o bad.qcb").output();
    assert_eq!(fs::read(sandbox.path("bad.qcb")).unwrap(), [0x40, 0, 0, 0]);
}

#[test]
fn the_turing_language_goes_to_words_and_back() {
    let sandbox = Sandbox::with(&[("p.tl", "VAR 05 -7\nPRINT 05\nPRINT 00\nHALT\n")]);
    sandbox.run("cogbox asm p.tl -o words.tl").output();
    assert_eq!(sandbox.run("cogbox run words.tl").output(), "-7\n1005\n");
    let statements = sandbox.run("cogbox disasm words.tl | cut -d'#' -f1 | xargs").output();
    assert_eq!(statements, "VAR 05 -7 PRINT 05 PRINT 00 HALT\n");
}

#[test]
fn listings() {
    let sandbox = Sandbox::new().copy("examples");
    for file in ["qc32/squares.qc", "turing/countdown.tl", "neumann/power.vn"] {
        let listing = sandbox.run(&format!("cogbox asm examples/{file} --listing")).output();
        insta::assert_snapshot!(file.replace('/', "-"), listing);
    }
    let image = sandbox.run("cogbox asm examples/neumann/hanoi.vn -o - | cogbox disasm -").output();
    assert!(image.contains("ADD ^g_0 1"), "{image}");
}
