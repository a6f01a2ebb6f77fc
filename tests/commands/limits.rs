//! Each limit in `docs/limits.md`, with 1 GiB of address space to do it in.

use crate::common::{Ran, Sandbox};

const MACHINES: [&str; 6] = ["qasm", "queue", "qc32", "turing", "simpletron", "neumann"];
const ROOMY: &str = "[memory]\ninstances = 26\n[stacks]\ncapacity = 4294967295\n[queues]\ncapacity = 4294967295\n\
                     [tapes]\ncapacity = 4294967295\n[callstack]\ncapacity = 4294967295\n";

fn confined(sandbox: &Sandbox, line: &str) -> Ran {
    sandbox.run(&format!("ulimit -v 1048576; {line}"))
}

#[test]
fn a_source_and_its_lines() {
    let sandbox = Sandbox::with(&[("long", &"a".repeat(50_000_000))]);
    confined(&sandbox, "cogbox run long").says(2, "the limit is 1,048,576");
    for line in ["cogbox run /dev/zero", "cogbox run - < /dev/zero", "cogbox disasm /dev/zero"] {
        confined(&sandbox, line).says(2, "larger than the limit of 64 MiB");
    }
    sandbox.write("just.qasm", format!("#{}\ninc A", "a".repeat((1 << 20) - 1)));
    confined(&sandbox, "cogbox run just.qasm").output();
}

#[test]
fn a_million_errors_show_as_a_few() {
    let sandbox = Sandbox::with(&[("wrong", &"+1x y\n".repeat(1_000_000))]);
    for machine in MACHINES {
        let ran = confined(&sandbox, &format!("cogbox check -m {machine} wrong")).says(2, "wrong:1");
        assert!(ran.stderr.matches("error: ").count() <= 201, "{machine}");
    }
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn the_lines_of_a_program() {
    let sandbox = Sandbox::with(&[("ones", &"1\n".repeat(8 << 20)), ("blank.asm", &"\n".repeat(64 << 20))]);
    for arguments in ["ones", "ones -m lmc", "ones -m qasm", "blank.asm"] {
        confined(&sandbox, &format!("cogbox run {arguments}")).says(2, "a program may have at most 4,000,000");
    }
}

#[test]
fn the_lines_of_code_on_a_machine_of_fixed_size() {
    let labels = numbered(2_700_000, |number| format!("Z{number:x}\n"));
    let sandbox = Sandbox::with(&[
        ("labels.asm", &format!(".ORIG x3000\nBR LAST\n{labels}LAST HALT")),
        ("twice.asm", &"(a)\n".repeat(400_000)),
        ("ones.lmc", &"1\n".repeat(300_000)),
        ("titles.sml", &format!("00 4300\n{}", "title\n".repeat(300_000))),
    ]);
    let ran = confined(&sandbox, "cogbox run labels.asm").says(2, "at most 315,536 lines of code");
    assert_eq!(ran.stderr.matches("error: ").count(), 1, "{}", ran.stderr);
    for (file, most) in [("twice.asm", "307,345"), ("ones.lmc", "250,100"), ("titles.sml", "250,100")] {
        confined(&sandbox, &format!("cogbox check {file}")).says(2, &format!("at most {most} lines of code"));
    }
}

#[test]
fn the_names_of_a_program() {
    let sandbox = Sandbox::with(&[
        ("labels.qasm", &numbered(500_001, |number| format!("label Lab{number}\n"))),
        ("constants.qc", &numbered(500_001, |number| format!("c{number} = 1\n"))),
        ("labels.qm", &numbered(500_001, |number| format!("a{number}:\n"))),
    ]);
    for file in ["labels.qasm", "constants.qc", "labels.qm"] {
        confined(&sandbox, &format!("cogbox check {file}")).says(2, "at most 500,000 names");
    }
}

#[test]
fn a_line_full_of_mistakes_and_an_image_full_of_records() {
    let sandbox =
        Sandbox::with(&[("a.qc", &"a:".repeat(400_000)), ("a.vn", &format!("FUN .f{}", " a".repeat(400_000)))]);
    for file in ["a.qc", "a.vn"] {
        confined(&sandbox, &format!("cogbox check {file}")).says(2, "defined twice");
    }
    let records = [&b"\x1C\x30\x15\xC0\x01\x01\x01\x00\x30\x01\0\0\0\0"[..], &[0; 7].repeat(9_000_000)].concat();
    sandbox.write("a.obj", records);
    confined(&sandbox, "cogbox run a.obj").says(2, "the image passes xFDFF");
}

#[test]
fn a_million_lines_run() {
    let sandbox = Sandbox::with(&[("long.qasm", &("inc A\n".repeat(999_998) + "write A\nwriteln\n"))]);
    assert_eq!(confined(&sandbox, "cogbox run long.qasm").output(), "999998\n");
}

#[test]
fn endless_input() {
    let sandbox = Sandbox::new().copy("examples");
    for example in ["qasm/bubblesort.qasm", "queue/gcd.qm", "qc32/digits.qc", "turing/product.tl", "neumann/hanoi.vn"] {
        confined(&sandbox, &format!("cogbox run examples/{example} < /dev/zero")).says(3, "the limit of 16 MiB");
    }
    confined(&sandbox, "cogbox debug examples/queue/gcd.qm < /dev/zero").says(2, "the limit of 1 MiB");
    confined(&sandbox, "turing < /dev/zero").says(2, "the limit of 64 KiB");
}

#[test]
fn the_largest_pools_cost_only_what_is_written() {
    let capacities: String = (1..=26).map(|pool| format!("capacity_{pool} = 4294967295\n")).collect();
    let corners: String = ('A'..='Z').map(|pool| format!("store M{pool}@4294967294 A\n")).collect();
    let sandbox = Sandbox::with(&[
        ("pools.ini", &format!("[memory]\ninstances = 26\n{capacities}")),
        ("corners.qasm", &corners),
        ("strides.qasm", "set S 5000\nlabel Again\nindstore MZ S\nadd i i S\njump Again"),
    ]);
    confined(&sandbox, "cogbox run corners.qasm -l pools.ini").output();
    confined(&sandbox, "cogbox run strides.qasm -l pools.ini").says(3, "--max-memory");
}

#[test]
fn endless_growth_meets_the_default_ceiling() {
    let sandbox = Sandbox::with(&[
        ("roomy.ini", ROOMY),
        ("push.qasm", "label Again\npush SA A\njump Again"),
        ("queue.qasm", "label Again\nenqueue QA A\njump Again"),
        ("tape.qasm", "label Again\nleft TA\njump Again"),
        ("calls.qasm", "call Again\nfunction Again\ncall Again"),
        ("queue.qm", &("PUSH 1\n".repeat(50) + "JMP 0")),
        ("calls.vn", "FUN .again\nVAR x\nCALL .again -> x\nRET x\nFUN .main\nVAR x\nCALL .again -> x\nRET x"),
    ]);
    for arguments in ["push.qasm", "queue.qasm", "tape.qasm", "calls.qasm"].map(|file| format!("{file} -l roomy.ini")) {
        confined(&sandbox, &format!("cogbox run {arguments}")).says(3, "67,108,864");
    }
    confined(&sandbox, "cogbox run queue.qm").says(3, "67,108,864");
    confined(&sandbox, "cogbox run calls.vn").says(3, "--max-memory");
    confined(&sandbox, "cogbox run push.qasm -l roomy.ini --max-memory 10").says(3, " 10 cells");
}

#[test]
fn a_picture_that_claims_to_be_enormous() {
    let sandbox = Sandbox::with(&[("empty.qasm", "")]);
    let header = |side: u32| {
        let fields = [54, 0, 54, 40, side, side, 1 | 24 << 16, 0, 0, 0, 0, 0, 0].map(u32::to_le_bytes);
        [b"BM", fields.as_flattened()].concat()
    };
    for (side, complaint) in [(60_000, "too large"), (6_000, "cannot read huge.bmp")] {
        sandbox.write("huge.bmp", header(side));
        confined(&sandbox, "cogbox image empty.qasm -i huge.bmp -o out.png").says(2, complaint);
    }
}

#[test]
fn every_file_written_to_a_full_disk_is_reported() {
    let sandbox = Sandbox::new().copy("examples");
    for option in ["-o", "--report", "--trace", "--profile"] {
        confined(&sandbox, &format!("cogbox run examples/qasm/primes.qasm {option} /dev/full"))
            .says(2, "No space left");
    }
    for line in
        ["cogbox machines qasm", "cogbox examples", "cogbox judge examples/problems/sort examples/qasm/primes.qasm"]
    {
        confined(&sandbox, &format!("{line} > /dev/full")).says(2, "No space left");
    }
}

#[test]
fn the_judges_defaults_end_a_loop_and_a_flood() {
    let sandbox = Sandbox::with(&[
        ("problem/problem.toml", "[[tests]]\nname = 'one'\ninput = ''\nanswer = '1'"),
        ("loop.qasm", "label Again\njump Again"),
        ("flood.qasm", "label Again\nwrite A\nwriteln\njump Again"),
    ]);
    let results = confined(&sandbox, "cogbox judge problem flood.qasm loop.qasm --format json").stdout;
    assert!(["output_limit", "step_limit", "100000000"].iter().all(|it| results.contains(it)), "{results}");
}

#[test]
fn sizes_of_growth_and_of_a_compiled_program() {
    let sandbox =
        Sandbox::with(&[("empty.qasm", ""), ("long.vn", &("FUN .main\n".to_owned() + &"EXIT\n".repeat(20_000)))]);
    confined(&sandbox, "cogbox growth empty.qasm --sizes 10000001").says(2, "1 to 10,000,000");
    confined(&sandbox, "cogbox run long.vn").says(2, "at most 10,923 cells");
}
