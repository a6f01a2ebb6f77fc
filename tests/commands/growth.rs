//! `cogbox growth`, on programs of known class.

use serde_json::Value;

use crate::common::Sandbox;

fn measure(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let ran = sandbox.run(&format!("cd examples/qasm; cogbox growth {arguments} --max-steps 600000 --format json"));
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn known_classes() {
    let sandbox = Sandbox::new().copy("examples").copy("benches/workloads");
    let write = |name: &str, body: &str| {
        sandbox.write(&format!("examples/qasm/{name}.qasm"), format!("readln\nread N\n{body}"))
    };
    write("constant", "");
    write("halve", "set O 1\nlabel Again\nshr N N O\ntest z N\ncondjmp Again");
    write("root", "label Again\ninc K\nmul S K K\nlt z S N\ncondjmp Again");
    write(
        "cube",
        "mul S N N\nlabel Outer\nreset J\nlabel Inner\ninc J\nlt z J N\ncondjmp Inner\ndec S\ntest z S\ncondjmp Outer",
    );
    write("falling", "label Again\nwrite N\nwriteln\ndec N\ntest z N\ncondjmp Again");
    let cases = [
        ("bubblesort.qasm", "n^2"),
        ("bubblesort.qasm --generate sorted", "n"),
        ("bubblesort.qasm --generate reversed --sizes 20,40,80,160", "n^2"),
        ("bubblesort.qasm --generate-with falling.qasm", "n^2"),
        ("quicksort.qasm", "n log n"),
        ("constant.qasm --generate n", "1"),
        ("halve.qasm --generate n", "log n"),
        ("root.qasm --generate n", "sqrt n"),
        ("cube.qasm --generate n", "n^3"),
        ("../queue/countdown.qm --generate n", "n"),
        ("../../benches/workloads/fibonacci.vn --generate n", "2^n"),
        ("../neumann/factors.vn --generate n", "unclear"),
        ("quicksort.qasm --sizes 10,20", "unclear"),
    ];
    for (arguments, class) in cases {
        assert_eq!(measure(&sandbox, arguments)[0]["class"], class, "{arguments}");
    }
    assert_eq!(measure(&sandbox, "quicksort.qasm")[0]["memory_class"], "n");
    assert_eq!(measure(&sandbox, "falling.qasm --generate n --sizes 1000,2000")[0]["exponent"], 1.0);

    write(
        "logs",
        "set O 1\ncopy K N\nlabel Outer\ncopy J N\nlabel Inner\nshr J J O\ntest z J\ncondjmp Inner\nshr K K O\ntest z K\ncondjmp Outer",
    );
    assert_eq!(measure(&sandbox, "logs.qasm --generate n")[0]["candidates"], serde_json::json!(["log n", "sqrt n"]));
    let said = sandbox.run("cogbox growth examples/qasm/logs.qasm --generate n").output();
    assert!(said.contains("unclear: between log n and sqrt n; slope 0.2"), "{said}");
}

#[test]
fn programs_side_by_side() {
    let sandbox = Sandbox::new().copy("examples/qasm");
    let both = "cogbox growth bubblesort.qasm '<q>.qasm' --sizes 2,4,16,64,256";
    let ran = sandbox.run(&format!(
        "cd examples/qasm; cp quicksort.qasm '<q>.qasm'; {both} --plot p.svg; {both} --format csv; {both} --format json"
    ));
    assert_eq!(ran.stderr, "");
    let rounded = ran
        .stdout
        .split_inclusive(',')
        .filter(|piece| !piece.starts_with("\"constant") && !piece.starts_with("\"fit_error"));
    insta::assert_snapshot!(rounded.collect::<String>());
    let plot = sandbox.read("examples/qasm/p.svg");
    let plot = roxmltree::Document::parse(&plot).unwrap();
    assert_eq!(plot.descendants().filter(|node| node.has_tag_name("circle")).count(), 10);
    assert!(plot.descendants().any(|node| node.text().is_some_and(|text| text.starts_with("<q>.qasm"))));
}

#[test]
fn faults_and_disagreements_are_reported() {
    let sandbox = Sandbox::new().copy("examples");
    sandbox.write("examples/qasm/l.ini", "[tapes]\ncapacity = 50");
    let growth = |arguments: &str| sandbox.run(&format!("cd examples/qasm; cogbox growth {arguments}"));
    growth("quicksort.qasm brackets.qasm --sizes 3,9").says(0, "differ, first at n = 3");
    growth("bubblesort.qasm -l l.ini").says(1, "did not halt at n = 64").says(1, "full at 50 cells");
    let measured = &measure(&sandbox, "bubblesort.qasm -l l.ini --sizes 8,99")[0];
    assert_eq!((measured["points"].as_array().unwrap().len(), measured["failures"][0]["n"].as_u64()), (1, Some(99)));
    growth("../queue/countdown.qm --sizes 4,8").says(0, "use --generate n");
    assert_eq!(growth("../queue/countdown.qm --sizes 4,8 --generate n").stderr, "");
    growth("../queue/reverse.qm --sizes 4").says(1, "use --count");
    growth("quicksort.qasm --plot p.png").says(2, "end its name in .svg");
    growth("quicksort.qasm --sizes 0").says(2, "outside 1 to");
    growth("quicksort.qasm --generate-with bubblesort.qasm --plot quicksort.qasm").says(2, "will not write");
}
