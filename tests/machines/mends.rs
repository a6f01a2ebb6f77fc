//! The code that advice quotes must assemble: that of every shipped hint and warning, and of the built-in advice.

use cogbox::{Diagnostic, ErrorKind, MachineKind, machines};

use crate::common::files_below;

const ADVICE_KEYS: [&str; 2] = ["say", "help"];

/// A whole program with these lines in it.
fn program(kind: &MachineKind, lines: &str) -> String {
    match kind.name() {
        "lc3" | "lc3-3e" => format!(".ORIG x100\n{lines}\nHALT\n.END"),
        "marie" => format!("{lines}\nHalt"),
        "hack" => format!("{lines}\n0;JMP"),
        "qasm" | "qc32" => lines.to_owned(),
        _ => format!("{lines}\nHLT"),
    }
}

fn diagnostics(kind: &'static MachineKind, lines: &str) -> Vec<Diagnostic> {
    match kind.compile(&program(kind, lines)) {
        Ok(program) => program.warnings().to_vec(),
        Err(error) => error.diagnostics().to_vec(),
    }
}

/// A line of advice may name a label that it does not define.
fn assembles(kind: &'static MachineKind, line: &str) -> bool {
    let Err(error) = kind.compile(&program(kind, line)) else { return true };
    let defines = |error: &Diagnostic| error.advice().is_some_and(|advice| advice.contains("cannot be a label"));
    error.diagnostics().iter().all(|error| error.kind() == ErrorKind::UndefinedName && !defines(error))
}

fn quotes(message: &str) -> impl Iterator<Item = &str> {
    message.split('`').skip(1).step_by(2)
}

/// A mnemonic, a comment's marker or one character is spoken of, and is not a line to write.
fn is_only_named(kind: &MachineKind, quote: &str) -> bool {
    let is_mnemonic = kind.instructions().iter().chain(kind.statements()).any(|row| row.mnemonic == quote);
    is_mnemonic || kind.comment_markers().contains(&quote) || quote.chars().count() == 1
}

/// What is wrong with the quotes of a description's own advice.
fn bad_quotes(kind: &'static MachineKind, description: &str) -> Vec<String> {
    let file: toml::Table = description.parse().unwrap();
    let mut rules: Vec<&toml::Value> = file.get("fetch").into_iter().collect();
    for list in ["hints", "warnings"] {
        rules.extend(file.get(list).and_then(toml::Value::as_array).into_iter().flatten());
    }
    let mut bad = Vec::new();
    for rule in rules {
        let messages = ADVICE_KEYS.iter().chain(&["end_help"]).filter_map(|key| rule.get(key)?.as_str());
        for quote in messages.flat_map(quotes).filter(|&quote| quote != "{1}" && !is_only_named(kind, quote)) {
            let line = quote.replace("{1}", "total").replace("{2}", "5");
            if !assembles(kind, &line) {
                bad.push(format!("`{quote}` does not assemble"));
            } else if line != quote && rule.get("quotes_code").is_none() {
                bad.push(format!("`{quote}` takes text from the line, and needs `quotes_code`"));
            }
        }
    }
    bad
}

#[test]
fn every_shipped_hint_and_warning_quotes_code_that_assembles() {
    for file in files_below("machines") {
        let kind = machines::named(file.file_stem().unwrap().to_str().unwrap()).unwrap();
        assert_eq!(bad_quotes(kind, &std::fs::read_to_string(&file).unwrap()), [""; 0], "{}", file.display());
    }
}

#[test]
fn a_hint_that_quotes_bad_code_would_be_found() {
    let hints = "hints = [{ say = 'write `LDA #1`' }, { say = 'write `LDA {1}`' }, { say = 'write `n DAT 1`' }]";
    let expected = ["`LDA #1` does not assemble", "`LDA {1}` takes text from the line, and needs `quotes_code`"];
    assert_eq!(bad_quotes(machines::named("lmc").unwrap(), hints), expected);
}

#[test]
fn advice_on_any_mixture_of_mistakes_quotes_code_that_assembles() {
    let operands = [
        "",
        "n",
        "5",
        "-1",
        "+1",
        "#-48",
        "5000",
        "0x12",
        "x30",
        "FF",
        "Face",
        "12h",
        "1.5",
        "a+1",
        "\"a b\"",
        "R8",
        "OUT",
        "DAT",
        "n 5",
        "5 6",
        "n n n",
        "5000 //note",
        "n ;note",
        "LDA n",
        "n:",
        "n,",
    ];
    let heads: [(&str, &[&str]); 4] = [
        ("lmc", &["", "DAT", "k DAT", "sub", "LDA", "OUT", "INP", "BRN", "BRA", "load ADD", "OUT:"]),
        (
            "marie",
            &["", "HEX", "DEC", "Load", "Add", "Jump", "JnS", "Output", "Input", "Clear", "Sub", "k: Load", "k Load"],
        ),
        ("lc3", &["", ".FILL", "LD R1,", "LEA R1,", "ADD R1, R1,", "JSR", "BRz", "OUT", "MOV", "FILL", "k: LDI R0"]),
        ("hack", &["", "@", "@-", "D=", "D=D+", "JMP", "0", "("]),
    ];
    for (machine, heads) in heads {
        let kind = machines::named(machine).unwrap();
        let mut checked = 0;
        for line in heads.iter().flat_map(|head| operands.map(|operand| format!("{head} {operand}"))) {
            for advice in diagnostics(kind, &line).iter().filter_map(Diagnostic::advice) {
                for quote in quotes(advice).filter(|quote| is_code(kind, advice, quote, &line)) {
                    // A number is proposed in place of the operand.
                    let mend = match advice.starts_with("a number starts with a digit") {
                        true => format!("{} {quote}", line.rsplit_once(' ').unwrap().0),
                        false => quote.to_owned(),
                    };
                    assert!(assembles(kind, &mend), "{machine}: `{line}` is told: {advice}");
                    checked += 1;
                }
            }
        }
        assert!(checked >= 20, "{machine}: {checked}");
    }
}

/// The machines that are written in Rust put words of the line into their advice too.
#[test]
fn advice_on_qasm_and_qc32_quotes_code_that_assembles() {
    let operands = ["A", "a", "5", "-1.5", "\"hi\"", "SA", "MB@3", "Total", "r3", "r0 r3 r0", "r1 r2"];
    let heads = [
        ("qasm", "writeln;readln;set i 1\nwrite A\nfset B 1\nwrite;set P 1\nleft TA\nindcpy\nwrite"),
        ("qc32", "OUTPUT;INPUT;go: LOADIM r2 go\nLOADIM r1 1\nBRCNZE"),
    ];
    for (machine, heads) in heads {
        let kind = machines::named(machine).unwrap();
        let mut checked = 0;
        for lines in heads.split(';').flat_map(|head| operands.map(|operand| format!("{head} {operand}"))) {
            for advice in diagnostics(kind, &lines).iter().filter_map(Diagnostic::advice) {
                for quote in quotes(advice).filter(|quote| quote.contains(' ') && !is_a_form(advice)) {
                    assert!(assembles(kind, quote), "{machine}: `{lines}` is told: {advice}");
                    checked += 1;
                }
            }
        }
        assert!(checked >= 2, "{machine}: {checked}");
    }
}

/// It shows a syntax with its operands' names, and proposes no line.
fn is_a_form(advice: &str) -> bool {
    advice.contains("the form is")
}

/// Whether a quote is code to write, and not a word of the line, a command, or a syntax with its operands' names.
fn is_code(kind: &MachineKind, advice: &str, quote: &str, line: &str) -> bool {
    !is_a_form(advice)
        && !is_only_named(kind, quote)
        && quote != "cogbox machines"
        && !line.split(' ').any(|word| word == quote)
}

#[test]
fn a_curly_quote_that_leaves_a_string_open_is_warned_of() {
    let lc3 = machines::named("lc3").unwrap();
    let warnings = diagnostics(lc3, "HALT\nA .STRINGZ \"Hello”\nHALT ; a \"");
    assert_eq!(warnings[0].message(), "a curly quote ends no string, so this one runs on to line 4");
    assert!(diagnostics(lc3, "HALT\nA .STRINGZ \"Say “hello”\nto all\"").is_empty());
}
