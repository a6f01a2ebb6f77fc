//! The exercise that the judge's tests set, which is to double a number, and ways to read the results.

use std::io::{Cursor, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::common::Sandbox;

pub const DOUBLE: &str = "readln\nread A\nadd A A A\nwrite A\nwriteln\n";
/// It is right for the input 1 alone.
pub const ADD_ONE: &str = "readln\nread A\ninc A\nwrite A\nwriteln\n";
pub const ECHO: &str = "readln\nrwswap\nwriteln\n";

/// The problem `p`, with a visible test and a secret one, and a right program in `s`.
pub fn problem(toml: &str) -> Sandbox {
    let tests =
        [("p/1.in", "1\n"), ("p/1.ans", "2\n"), ("p/deep/secret/10.in", "10"), ("p/deep/secret/10.out", "20\r\n")];
    let sandbox = Sandbox::with(&tests);
    sandbox.write("s/right.qasm", DOUBLE);
    if !toml.is_empty() {
        sandbox.write("p/problem.toml", toml);
    }
    sandbox
}

pub fn write_all(sandbox: &Sandbox, files: &[(&str, &str)]) {
    files.iter().for_each(|(name, content)| sandbox.write(name, content));
}

pub fn results(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    let ran = sandbox.run(&format!("cogbox judge {arguments} --format json"));
    let results: Vec<Value> = ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(ran.code, i32::from(results.iter().any(|it| it["verdict"] != "accepted")), "{}", ran.stderr);
    results
}

/// Some keys of each result, with `|` between them.
pub fn rows(sandbox: &Sandbox, arguments: &str, keys: &str) -> Vec<String> {
    results(sandbox, arguments).iter().map(|result| cells(result, keys)).collect()
}

/// The same, for each test of the first result.
pub fn test_rows(sandbox: &Sandbox, arguments: &str, keys: &str) -> Vec<String> {
    results(sandbox, arguments)[0]["tests"].as_array().unwrap().iter().map(|test| cells(test, keys)).collect()
}

pub fn cells(object: &Value, keys: &str) -> String {
    let cell = |key: &str| match key.split('.').fold(object, |value, key| &value[key]) {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.as_f64().unwrap().to_string(),
        other => other.to_string(),
    };
    keys.split(' ').map(cell).collect::<Vec<_>>().join("|")
}

pub fn verdicts(sandbox: &Sandbox, arguments: &str) -> String {
    rows(sandbox, arguments, "verdict").join(" ")
}

pub fn zipped(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, SimpleFileOptions::default().compression_method(CompressionMethod::Deflated)).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The problem `p`, and the same files in the folder `class` and in `class.zip`.
pub fn class(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = problem("");
    files.iter().for_each(|(name, content)| sandbox.write(&format!("class/{name}"), content));
    sandbox.write("class.zip", zipped(files));
    sandbox
}
