//! `cogbox share`: a program or an exercise as a link, or built into a copy of the workbench's page.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use clap::Args;
use cogbox::support::has_extension;
use cogbox::support::judging::is_script;
use cogbox::workbench::{Shared, share_exercise, share_program};
use cogbox::{Diagnostic, Error, ErrorKind, Overrides, Source};

use crate::options::Language;
use crate::shared::files;
use crate::shared::streams::refuse_overwriting;
use crate::shared::terminal;

/// `web/single-file.js` leaves this element for the handout.
const SLOT: &str = r#"<script id="handout" type="application/json">"#;

/// Chromium opens no longer address.
const MAX_LINK_BYTES: usize = 2 << 20;

#[derive(Args)]
pub struct Arguments {
    /// A problem's folder, a .tst script, or a program
    #[arg(value_name = "PROBLEM|FILE")]
    subject: PathBuf,
    /// Where students open the workbench, such as https://example.org/cogbox.html
    #[arg(long, value_name = "ADDRESS", default_value = "http://127.0.0.1:8642/", value_parser = address)]
    url: String,
    /// Write a handout instead of a link: a copy of this workbench page, with the exercise in it
    #[arg(long, value_name = "cogbox.html", requires = "output", conflicts_with = "url")]
    page: Option<PathBuf>,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The prepared input of a program
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    language: Language,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { subject, url, page, output, input, .. } = arguments;
    let read: Vec<&Path> = [subject].into_iter().chain(page).chain(input).map(PathBuf::as_path).collect();
    refuse_overwriting(&read, output.as_deref().as_slice())?;
    if let Some(output) = output {
        files::check_destination(output)?;
        if page.is_none() && has_extension(output, "html") {
            let error = Diagnostic::error(ErrorKind::BadOption, "a handout is made from the workbench's page");
            return Err(error.help("add --page cogbox.html").into());
        }
    }
    let Shared { json, remarks } = share(arguments)?;
    terminal::show(&remarks);
    let text = match page {
        Some(page) => handout(page, &json)?,
        None => link(url, &json)?,
    };
    match output {
        Some(path) => files::save(path, text).map(|()| ExitCode::SUCCESS),
        None => files::print(text),
    }
}

fn share(Arguments { subject, input, language, .. }: &Arguments) -> Result<Shared, Error> {
    if !subject.is_dir() && !is_script(subject) {
        if has_extension(subject, "toml") {
            let error = Diagnostic::error(ErrorKind::BadOption, format!("{} is no program", subject.display()));
            return Err(error.help("name a problem's folder, or a program with --machine FILE.toml").into());
        }
        let input = input.as_ref().map(Source::open).transpose()?;
        return share_program(
            subject,
            language.machine()?,
            language.options(),
            input.as_ref().map_or("", Source::text),
        );
    }
    if input.is_some() {
        let error = Diagnostic::error(ErrorKind::BadOption, "--input is for a program");
        return Err(error.help("an exercise takes its input from its tests").into());
    }
    let mut overrides = Overrides::default();
    overrides.machine = language.machine()?;
    overrides.language = language.options();
    share_exercise(subject, &overrides)
}

fn link(url: &str, json: &str) -> Result<String, Diagnostic> {
    let link = format!("{url}#share={}\n", URL_SAFE_NO_PAD.encode(json));
    if link.len() > MAX_LINK_BYTES {
        let error = Diagnostic::error(ErrorKind::TooLarge, "this link would be too long for a browser");
        return Err(error.help("make a handout with --page cogbox.html, or use smaller pictures"));
    }
    Ok(link)
}

/// A handout may be made from another, whose exercise it replaces.
fn handout(page: &Path, json: &str) -> Result<String, Diagnostic> {
    let bytes = fs::read(page).map_err(|cause| Diagnostic::io("read", page.display(), &cause))?;
    let html = str::from_utf8(&bytes).unwrap_or_default();
    let parts = html.split_once(SLOT).and_then(|(before, rest)| Some((before, rest.split_once("</script>")?.1)));
    let (before, after) = parts.ok_or_else(|| {
        Diagnostic::error(ErrorKind::BadOption, format!("{} is not the workbench's single page", page.display()))
            .help("name cogbox.html, which comes with a release; in a clone, `scripts/build-page` writes it")
    })?;
    // With no `<` left, nothing in a statement can end the element.
    Ok(format!("{before}{SLOT}{}</script>{after}", json.replace('<', "\\u003c")))
}

fn address(text: &str) -> Result<String, &'static str> {
    let has_scheme = ["http://", "https://", "file://"].iter().any(|scheme| text.starts_with(scheme));
    match has_scheme && !text.contains(|character: char| character == '#' || character.is_whitespace()) {
        true => Ok(text.to_owned()),
        false => Err("it must start with https://, http:// or file://, and have no # or space"),
    }
}
