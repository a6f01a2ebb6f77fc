//! What every later release must keep: the command line, and the files that users have stored.
//!
//! Nothing in `tests/stored` is ever changed. The page's tests open the draft and the link there.

use crate::common::Sandbox;

#[test]
#[cfg(feature = "workbench")]
fn help_texts() {
    let sandbox = Sandbox::new();
    let subcommands =
        "run check asm disasm debug judge growth image serve share machines examples completions".split(' ');
    let commands = ["cogbox", "qasmint", "turing"].map(str::to_owned).into_iter();
    for command in commands.chain(subcommands.map(|name| format!("cogbox {name}"))) {
        let help = sandbox.run(&format!("{command} --help")).output();
        insta::assert_snapshot!(format!("help-{}", command.replace(' ', "-")), help);
    }
}

#[test]
fn stored_images_run_and_their_sources_still_give_them() {
    let sandbox = Sandbox::new().copy("tests/stored/1");
    for (source, image, options, input, output) in [
        ("factorial.qc", "factorial.image", "", "6", "720\n"),
        ("hanoi.vn", "hanoi.image", "", "1", "1 to 3\n1 moves\n"),
        ("product.tl", "product.words", "-m turing", "6 7", "42\n"),
    ] {
        assert_eq!(sandbox.feed(&format!("cogbox run tests/stored/1/{image} {options}"), input).output(), output);
        sandbox.run(&format!("cd tests/stored/1 && cogbox asm {source} -o again && cmp again {image}")).output();
    }
}

#[test]
fn a_stored_problem_with_its_limits_grades_as_it_did() {
    let sandbox = Sandbox::new().copy("tests/stored/1");
    let results = sandbox.run("cd tests/stored/1 && cogbox judge problem problem/submissions --format json");
    insta::assert_snapshot!(results.stdout);
}

#[test]
fn a_stored_problem_and_image_for_a_described_machine_work_as_they_did() {
    let sandbox = Sandbox::new().copy("tests/stored");
    let in_folder = |line: &str| sandbox.run(&format!("cd tests/stored/2 && {line}"));
    let results = in_folder("cogbox judge problem problem/submissions --format csv | cut -d, -f1-5").output();
    let expected = "submission,verdict,score,max_score,passed\n\
        problem/submissions/right.asm,accepted,10,10,5\n\
        problem/submissions/second.asm,wrong_answer,4,10,2\n\
        problem/submissions/slow.asm,step_limit,7,10,4\n";
    assert_eq!(results, expected);
    let machine = "-m ../descriptions-1/finch.toml";
    assert_eq!(in_folder(&format!("cogbox run {machine} seven.img")).output(), "7\n");
    in_folder(&format!("cogbox asm {machine} seven.asm -o again && cmp again seven.img")).output();
}
