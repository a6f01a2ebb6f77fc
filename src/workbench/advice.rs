//! Puts the library's advice in the page's terms. A student in a browser has no command line.

/// What the library says, and what the page says instead. The first that matches a piece of text wins.
const PHRASES: &[(&str, &str)] = &[
    ("--max-steps sets the budget", "“Most steps” in Settings can lower the budget"),
    ("--max-steps", "“Most steps” in Settings"),
    ("--max-memory", "“Most memory” in Settings"),
    (", or raise --max-output", ""),
    ("--compat", "the setting “Behave as the original”"),
    ("--strict", "the setting “Treat warnings as errors”"),
    ("--ascii", "the setting “Read and write bytes”"),
    ("this process has read", "the workbench has read"),
    ("start it again", "reload the page, or if a server shows it, start that again"),
    ("`cogbox machines` lists the machines", "the machines are listed at the top of the page"),
    ("; or give the path of a .toml file that describes one", ""),
    (", and give that file to --machine: see docs/describing.md", ", under “Machine description”"),
    (", typed or with -i FILE", " under “Prepared input”, or empty that box to type as it runs"),
];

pub(super) fn reword(text: &str) -> String {
    let mut text = text.to_owned();
    for (theirs, ours) in PHRASES {
        text = text.replace(theirs, ours);
    }
    text = replace_between(&text, "`cogbox machines", " lists", "the Reference tab lists");
    // The rest of this sentence is about the names of files.
    if let Some((before, _)) = text.split_once("set --machine ") {
        return format!("{before}change “The program's machine” in Settings");
    }
    text.replace("use --machine ", "in Settings choose the machine ").replace("--machine ", "the machine ")
}

/// Replaces everything from `start` through `end`.
fn replace_between(text: &str, start: &str, end: &str, replacement: &str) -> String {
    let parts = text.split_once(start).and_then(|(before, rest)| Some((before, rest.split_once(end)?.1)));
    parts.map_or_else(|| text.to_owned(), |(before, after)| format!("{before}{replacement}{after}"))
}
