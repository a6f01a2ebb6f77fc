//! Writes a program or an exercise as the JSON of a share link. `web/src/draft.ts` reads it.

use std::path::Path;

use serde_json::{Value, json};

use super::Bounds;
use super::statement::Statement;
use crate::machine::{CompileOptions, MachineKind};
use crate::machines;
use crate::text::{Diagnostic, Error, ErrorKind, Source, grouped};
use crate::tools::judging::{Handout, OpenScript, OpenTests};
use crate::tools::{Overrides, Problem, Verdict};

/// With room to spare for a student's program, it fits the message of any host.
const MAX_BYTES: usize = Bounds::CLASSROOM.message_bytes / 4 * 3;

/// What students get, and what the teacher should know about it.
pub struct Shared {
    /// The stored form.
    pub json: String,
    /// Such as how many tests were left out.
    pub remarks: Vec<Diagnostic>,
}

/// The file at `path`, which need not assemble.
pub fn share_program(
    path: &Path,
    machine: Option<&'static MachineKind>,
    options: CompileOptions,
    input: &str,
) -> Result<Shared, Error> {
    let bytes = Source::read_file(path)?;
    let name = file_name(path);
    let kind = machine.map_or_else(|| machines::detect(&name, &bytes, options), Ok)?;
    let file = super::setup::open_as(&name, &bytes, Some(kind))?;
    let mut stored = json!({"version": 1, "name": file.name, "source": file.source, "input": input});
    stored["settings"] = json!({"compat": options.compat, "strict": options.strict});
    if let Some(image) = file.image {
        stored["image"] = json!(image);
    }
    finish(stored, kind, Vec::new())
}

/// The problem in a folder, without its secret tests and its solutions. A `.tst` script is a problem too.
pub fn share_exercise(folder: &Path, overrides: &Overrides) -> Result<Shared, Error> {
    let problem = Problem::open(folder, overrides)?;
    if let Some(program) = problem.own_program() {
        return share_script(&problem, &Source::open(folder)?, program);
    }
    let Handout { machine, statement, starter } = Handout::read(folder, &problem)?;
    let folder_name = file_name(&folder.canonicalize().unwrap_or_else(|_| folder.to_owned()));
    let Statement { text: statement, title, pictures, warnings } = Statement::read(statement.as_ref());
    let name = match &starter {
        Some(starter) if !file_name(starter.name().as_ref()).starts_with("starter.") => {
            file_name(starter.name().as_ref())
        }
        _ => format!("{folder_name}.{}", machine.extension()),
    };
    let source = starter.as_ref().map_or("", Source::text);
    let secret_count = problem.tests().iter().filter(|test| test.is_secret()).count();

    let mut remarks = [problem.warnings(), &warnings].concat();
    let mut warn =
        |message: &str, help: &str| remarks.push(Diagnostic::warning(ErrorKind::Dubious, message).help(help));
    if statement.is_empty() {
        warn("the problem has no statement", "write one in statement.md, in the problem's folder");
    }
    if secret_count == problem.tests().len() {
        warn("every test is secret, so students can try none", "add a test that is not secret");
    }
    if starter.is_some() && solves(&problem, &name, source) {
        warn("the starter passes every test", "students get the starter, so check that it is not the solution");
    }

    let tests = OpenTests::of(&problem);
    let settings = json!({
        "compat": tests.compat,
        "strict": tests.strict,
        "ascii": tests.ascii,
        "disable": tests.disable.join(", "),
        "limits": tests.limits.join("\n"),
    });
    let mut exercise = json!({
        "title": title.unwrap_or(&folder_name),
        "folder": folder_name,
        "statement": statement,
        "fileName": name,
        "starter": source,
        "secretTests": secret_count,
        "tests": {"problem": tests},
    });
    if !pictures.is_empty() {
        exercise["pictures"] = json!(pictures);
    }
    let stored = json!({"name": name, "source": source, "input": "", "settings": settings, "exercise": exercise});
    finish(stored, machine, remarks)
}

/// The program beside a script is the teacher's solution, so only its name is shared.
fn share_script(problem: &Problem, source: &Source, program: &Path) -> Result<Shared, Error> {
    let name = file_name(&program.with_extension("asm"));
    let exercise = json!({
        "title": problem.tests()[0].name(),
        "statement": "",
        "fileName": name,
        "starter": "",
        "secretTests": 0,
        "tests": {"script": OpenScript::of(problem, source)},
    });
    let stored = json!({"name": name, "source": "", "input": "", "settings": {}, "exercise": exercise});
    finish(stored, machines::named("hack")?, Vec::new())
}

fn solves(problem: &Problem, name: &str, source: &str) -> bool {
    let passes_all =
        |program| (0..problem.tests().len()).all(|test| problem.judge(&program, test).verdict == Verdict::Accepted);
    problem.assemble(name, source.as_bytes()).is_ok_and(passes_all)
}

/// Adds the machine, and the earliest version that holds it all.
fn finish(mut stored: Value, kind: &'static MachineKind, remarks: Vec<Diagnostic>) -> Result<Shared, Error> {
    stored["machine"] = json!(kind.name());
    if let Some(text) = kind.description().filter(|_| !machines::named(kind.name()).is_ok_and(|named| named == kind)) {
        stored["description"] = json!(text);
        if !kind.parent_files.is_empty() {
            stored["parents"] = json!(kind.parent_files);
        }
    }
    let has = |paths: &[&str]| paths.iter().any(|path| stored.pointer(path).is_some());
    let version = if has(&["/exercise/pictures", "/parents"]) {
        3
    } else if has(&["/image", "/description", "/exercise"]) || stored["settings"]["strict"] == true {
        2
    } else {
        1
    };
    stored["version"] = json!(version);
    // The pictures stay in the page, so they take no room in a message.
    let json = stored.to_string();
    let pictures = stored.pointer("/exercise/pictures").map_or(0, |pictures| pictures.to_string().len());
    let bytes = json.len() - pictures;
    if bytes > MAX_BYTES {
        let message = format!(
            "this comes to {} bytes, and at most {} can be shared",
            grouped(bytes as u64),
            grouped(MAX_BYTES as u64)
        );
        let help = stored.get("exercise").map(|_| "make the large tests secret");
        return Err(Diagnostic::error(ErrorKind::TooLarge, message).help_if(help).into());
    }
    Ok(Shared { json, remarks })
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
