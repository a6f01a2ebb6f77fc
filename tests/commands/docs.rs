//! Holds the README and the docs to the product.
//!
//! A fenced block whose opening line ends in `file=NAME` is saved under that name. A `console` block is
//! run, and what follows each `$` line must be its output, in which `...` stands for any text.

use std::fs;

use cogbox::{Instruction, machines};

use crate::common::{Sandbox, files_below, project};

fn pages() -> impl Iterator<Item = (std::path::PathBuf, String)> {
    let paths = files_below("docs").into_iter().chain(["README.md", "CHANGELOG.md"].map(project));
    paths
        .filter(|path| path.extension().is_some_and(|it| it == "md"))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once("...") else { return pattern == text };
    let Some(text) = text.strip_prefix(first) else { return false };
    (0..=text.len()).filter_map(|start| text.get(start..)).any(|text| matches(rest, text))
}

fn trimmed(text: &str) -> String {
    text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}

#[test]
fn every_command_shown_gives_the_output_shown() {
    let mut commands = 0;
    for (path, page) in pages() {
        let sandbox = Sandbox::new().copy("examples");
        for (heading, body) in page.split("\n```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
            if let Some((_, name)) = heading.split_once("file=") {
                sandbox.write(name, format!("{body}\n"));
            }
            for entry in format!("\n{body}").split("\n$ ").skip(1).filter(|_| heading == "console") {
                let (line, expected) = entry.split_once('\n').unwrap_or((entry, ""));
                let line = line.replace("cargo run -q --no-default-features --features cli --", "cogbox");
                let output = trimmed(&sandbox.run(&format!("{{ {line}\n}} 2>&1")).stdout);
                assert!(matches(&trimmed(expected), &output), "{}:\n$ {line}\n{output}\n", path.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(path.parent().unwrap().join(target).exists(), "{} links to {target}", path.display());
        }
    }
}

/// With `UPDATE_DOCS=1` this rewrites the tables instead.
#[test]
fn each_reference_is_its_instruction_table() {
    const START: &str = "| Written as | Category | What it does |\n| --- | --- | --- |\n";
    for kind in machines::all() {
        let path = project(&format!("docs/machines/{}.md", kind.name()));
        let page = fs::read_to_string(&path).unwrap();
        let (before, rest) = page.split_once(START).unwrap();
        let after: String = rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
        let row =
            |it: &Instruction| format!("| `{}` | {} | {} |\n", it.syntax(), it.category, it.help.replace('*', "\\*"));
        let table: String = kind.statements().iter().chain(kind.instructions()).map(row).collect();
        let expected = format!("{before}{START}{table}{after}");
        match std::env::var_os("UPDATE_DOCS") {
            Some(_) => fs::write(path, expected).unwrap(),
            None => assert!(page == expected, "{} is out of date: run the tests with UPDATE_DOCS=1", path.display()),
        }
    }
}

#[test]
fn the_range_of_node_is_that_of_the_pages_bundler() {
    let read = |path: &str| fs::read_to_string(project(path)).unwrap();
    let json = |path: &str| serde_json::from_str::<serde_json::Value>(&read(path)).unwrap();
    let range = "^20.19.0 || >=22.12.0";
    assert_eq!(json("web/package-lock.json")["packages"]["node_modules/vite"]["engines"]["node"], range);
    assert_eq!(json("web/package.json")["engines"]["node"], range);
    for path in ["build.rs", "src/bin/cogbox/serve/mod.rs", "docs/installing.md"] {
        assert!(read(path).contains("20.19 or a later 20, or 22.12 or later"), "{path}");
    }
}
