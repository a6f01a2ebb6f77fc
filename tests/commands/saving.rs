//! Every file that a command writes appears whole or not at all.

use crate::common::Sandbox;

/// Each writes more than 512 bytes to `FILE`.
const COMMANDS: [&str; 5] = [
    "cogbox judge examples/problems/sort examples/problems/sort/submissions --format json -o FILE",
    "cogbox judge p --class class --roster roster.csv --gradebook FILE",
    "cogbox run examples/qasm/primes.qasm --profile FILE",
    "cogbox run examples/qasm/primes.qasm --trace FILE",
    "cogbox share examples/qasm/quicksort.qasm -o FILE",
];

fn sandbox() -> Sandbox {
    let roster: String = (0..200).map(|number| format!("Student {number},\n")).collect();
    let roster = format!("Name,Score\n{roster}");
    let files =
        [("p/1.in", ""), ("p/1.ans", "0"), ("class/Student 1.qasm", "write A\nwriteln"), ("roster.csv", &roster)];
    Sandbox::with(&files).copy("examples/problems/sort").copy("examples/qasm")
}

#[test]
fn a_full_disk_leaves_what_was_there() {
    let sandbox = sandbox();
    sandbox.run("mkdir out; echo old > out/old; ln -s old out/link; ln -s none out/dangling").output();
    for command in COMMANDS {
        for file in ["out/new", "out/old", "out/link", "out/dangling"] {
            sandbox.run(&format!("ulimit -f 1; {}", command.replace("FILE", file))).says(2, "cannot write");
            assert_eq!(sandbox.run("ls -A out; cat out/link").output(), "dangling\nlink\nold\nold\n", "{command}");
        }
    }
}

#[test]
fn a_link_stays_a_link_and_a_file_gets_the_usual_permissions() {
    let sandbox = sandbox();
    sandbox.run("mkdir out; echo old > old; chmod 640 old; ln -s ../old out/link; ln -s new dangling").output();
    for file in ["out/link", "dangling"] {
        sandbox.run(&format!("umask 022; {}", COMMANDS[2].replace("FILE", file))).output();
    }
    assert_eq!(sandbox.read("old"), sandbox.read("new"));
    let modes = sandbox.run("for file in old new out/link dangling; do ls -l $file | cut -c1-5; done").output();
    assert!(modes.starts_with("-rw-r\n-rw-r\nl") && modes.matches('l').count() == 2, "{modes}");
    assert_eq!(sandbox.run("ls -l old new | cut -c8").output(), "r\n-\n");
    sandbox.run(&format!("ln -s loop loop; {}", COMMANDS[2].replace("FILE", "loop"))).says(2, "in a circle");
}
