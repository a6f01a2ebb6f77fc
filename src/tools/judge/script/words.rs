//! Cuts a script into commands, and refuses one that is for another of the course's simulators.

use crate::text::{Diagnostic, ErrorKind, Source, Span};

const MAX_WORDS: usize = 1 << 20;

/// A command's words, and the `,`, `;`, `!`, `{` or `}` after them. Only the last may lack that.
pub struct Phrase<'a> {
    pub words: Vec<Span<'a>>,
    pub end: Option<Span<'a>>,
}

impl Phrase<'_> {
    pub fn is(&self, command: &str) -> bool {
        self.words.first().is_some_and(|word| word.text.eq_ignore_ascii_case(command))
    }
}

pub fn phrases(source: &Source) -> Result<Vec<Phrase<'_>>, Diagnostic> {
    let mut phrases = Vec::new();
    let mut words = Vec::new();
    let mut count = 0;
    let mut open_comment = None;
    for mut rest in source.lines() {
        loop {
            if open_comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else { break };
                open_comment = None;
                rest = after;
            }
            rest = rest.trim();
            if rest.is_empty() || rest.text.starts_with("//") {
                break;
            }
            let word;
            (word, rest) = rest.split_at(word_length(rest)?);
            count += 1;
            match word.text {
                _ if count > MAX_WORDS => {
                    return Err(word.error(ErrorKind::TooLarge, "the script has more than a million words"));
                }
                "/*" => open_comment = Some(word),
                "," | ";" | "!" | "{" | "}" => {
                    phrases.push(Phrase { words: std::mem::take(&mut words), end: Some(word) })
                }
                _ => words.push(word),
            }
        }
    }
    if let Some(comment) = open_comment {
        return Err(comment.error(ErrorKind::Syntax, "this comment is never closed").help("end it with `*/`"));
    }
    phrases.extend((!words.is_empty()).then_some(Phrase { words, end: None }));
    Ok(phrases)
}

fn word_length(rest: Span<'_>) -> Result<usize, Diagnostic> {
    let text = rest.text;
    if let Some(inside) = text.strip_prefix('"') {
        return inside
            .find('"')
            .map(|close| close + 2)
            .ok_or_else(|| rest.error(ErrorKind::Syntax, "this text is not closed on its line"));
    }
    let is_end = |&(at, character): &(usize, char)| {
        character.is_whitespace()
            || ",;!{}<>=\"".contains(character)
            || ["//", "/*"].iter().any(|it| text[at..].starts_with(it))
    };
    let sign = ["/*", "<>", "<=", ">="].into_iter().find(|sign| text.starts_with(sign));
    Ok(sign.map_or_else(|| text.char_indices().find(is_end).map_or(text.len(), |(at, _)| at.max(1)), str::len))
}

/// The first of these causes that applies anywhere is named.
pub fn refuse_other_scripts(source: &Source, phrases: &[Phrase<'_>]) -> Result<(), Diagnostic> {
    let refuse =
        |phrase: &Phrase<'_>, what: &str| phrase.words[0].error(ErrorKind::BadOption, format!("this script is {what}"));
    let loaded_extension = |phrase: &Phrase<'_>| {
        let name = phrase.words.get(1).map_or("", |word| word.text);
        phrase.is("load").then(|| {
            name.rsplit_once('.').filter(|it| !it.1.contains(['/', '\\'])).map_or("", |it| it.1).to_lowercase()
        })
    };
    let file_name = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
    if let Some(phrase) =
        phrases.iter().find(|it| it.is("vmstep") || loaded_extension(it).is_some_and(|it| it.is_empty() || it == "vm"))
    {
        let help = match file_name.contains("VME") {
            true => format!("use {}, which tests the translated program", file_name.replace("VME", "")),
            false => "use the script without `VME` in its name, which tests the translated program".to_owned(),
        };
        return Err(refuse(phrase, "for the VM emulator").help(help));
    }
    let is_hardware = |it: &&Phrase<'_>| {
        ["tick", "tock", "eval", "ROM32K"].iter().any(|word| it.is(word))
            || loaded_extension(it).is_some_and(|it| it == "hdl")
    };
    if let Some(phrase) = phrases.iter().find(is_hardware) {
        return Err(refuse(phrase, "for the hardware simulator").help("cogbox runs the scripts for the CPU emulator"));
    }
    let help = match file_name.eq_ignore_ascii_case("Fill.tst") {
        true => "use FillAutomatic.tst",
        false => "a script that can be judged ends, and has an `output` to compare",
    };
    if let Some(phrase) = phrases.iter().find(|phrase| phrase.is("repeat") && phrase.words.len() == 1) {
        return Err(refuse(phrase, "interactive").help(help));
    }
    if !phrases.iter().any(|phrase| phrase.is("output")) {
        let error = Diagnostic::error(
            ErrorKind::BadOption,
            format!("this script is interactive: {} has no `output`", source.name()),
        );
        return Err(phrases
            .iter()
            .flat_map(|phrase| &phrase.words)
            .take(1)
            .copied()
            .fold(error, Diagnostic::at)
            .help(help));
    }
    Ok(())
}
