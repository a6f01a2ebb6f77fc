//! The judge, on files and on a class as Canvas delivers it.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::harness::{ROUNDS, timed};
use crate::process::{cogbox, peak_memory};

const SOURCE: &str = include_str!("../../examples/qasm/bubblesort.qasm");
const CLASS_SIZE: usize = 1000;

/// Each test sorts 33 numbers with the example's bubble sort, in about 10,000 steps.
pub fn run() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    for test in 1..=50u32 {
        let mut numbers: Vec<u32> =
            (0..33).map(|n| (n * 50 + test).wrapping_pow(3).wrapping_mul(2_654_435_761) >> 12).collect();
        let lines = |numbers: &[u32]| numbers.iter().map(|number| format!("{number}\n")).collect::<String>();
        write(folder, &format!("problem/{test}.in"), &lines(&numbers));
        numbers.sort();
        write(folder, &format!("problem/{test}.ans"), &lines(&numbers));
    }
    for count in [CLASS_SIZE, 10 * CLASS_SIZE] {
        (0..count).for_each(|student| write(folder, &format!("{count}/{student}.qasm"), &program(student)));
        let mut command = cogbox(folder, &format!("judge problem {count} --format json -o results"));
        let (status, time) = timed(|| command.status().unwrap());
        assert!(status.success());
        let results = fs::read_to_string(folder.join("results")).unwrap();
        let first: serde_json::Value = serde_json::from_str(results.lines().next().unwrap()).unwrap();
        let steps = first["steps"].as_u64().unwrap() / 50;
        println!(
            "{count} submissions × 50 tests of {steps} steps: {time:.2?}, {}",
            peak_memory(&command, Stdio::null())
        );
    }
    class(folder);
    described(folder);
    wrong_class(folder);
}

/// Each failure has an output to show, which a table of results must not keep.
fn wrong_class(folder: &Path) {
    let source = "set A 1000000000\nset N 70\nlabel Again\nwrite A\nwrite A\nwrite A\nwrite A\nwriteln\ndec N\ntest z N\ncondjmp Again";
    (0..2 * CLASS_SIZE).for_each(|student| write(folder, &format!("wrong/{student}.qasm"), source));
    let command = cogbox(folder, "judge problem wrong -o results.csv");
    let memory = peak_memory(&command, Stdio::null());
    assert_eq!(fs::read_to_string(folder.join("results.csv")).unwrap().matches("wrong_answer").count(), 2 * CLASS_SIZE);
    println!("{} submissions that print 70 wrong lines on 50 tests, as CSV: {memory}", 2 * CLASS_SIZE);
}

/// On a described machine, a short run is mostly the making of its blocks, unless runs share them.
fn described(folder: &Path) {
    for test in 1..=50 {
        write(folder, &format!("lc3-problem/{test}.in"), "14\n");
        write(folder, &format!("lc3-problem/{test}.ans"), "0179\n");
    }
    let source = include_str!("../workloads/lc3-fibonacci.asm");
    (0..CLASS_SIZE).for_each(|student| write(folder, &format!("lc3/{student}.asm"), source));
    let (status, time) = timed(|| cogbox(folder, "judge lc3-problem lc3").status().unwrap());
    assert!(status.success());
    println!("{CLASS_SIZE} LC-3 submissions × 50 tests of about 11,000 steps: {time:.2?}");
}

/// The two commands take turns, so that a busy computer slows both alike.
fn class(folder: &Path) {
    let mut bundle = ZipWriter::new(File::create(folder.join("class.zip")).unwrap());
    let mut roster = "Student,ID,Section,Lab (1)\n    Points Possible,,,10\n".to_owned();
    for student in 0..CLASS_SIZE {
        let id = 10_000 + student;
        bundle.start_file(format!("student_{id}_9{id}_sort.qasm"), SimpleFileOptions::default()).unwrap();
        bundle.write_all(program(student).as_bytes()).unwrap();
        roster += &format!("Student {student},{id},One,\n");
    }
    bundle.finish().unwrap();
    write(folder, "roster.csv", &roster);

    let options = "--class class.zip --roster roster.csv --gradebook upload.csv --feedback pages";
    let command = |work: &str| cogbox(folder, &format!("judge problem {work} --format json -o results"));
    let time = |work: &str| timed(|| assert!(command(work).status().unwrap().success())).1;
    let mut plain = Duration::MAX;
    let mut whole = Duration::MAX;
    for _ in 0..ROUNDS {
        plain = plain.min(time(&CLASS_SIZE.to_string()));
        whole = whole.min(time(options));
    }
    assert_eq!(fs::read_to_string(folder.join("upload.csv")).unwrap().matches(",One,10\n").count(), CLASS_SIZE);
    assert_eq!(folder.join("pages").read_dir().unwrap().count(), CLASS_SIZE);
    let ratio = whole.div_duration_f64(plain);
    let memory = peak_memory(&command(options), Stdio::null());
    println!("{CLASS_SIZE} students in a zip, with feedback and the gradebook: {whole:.2?}, {memory}");
    println!("that is {ratio:.2}× the {plain:.2?} of the same programs as plain files");
}

fn program(student: usize) -> String {
    format!("set Z {student}\n{SOURCE}")
}

fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
}
