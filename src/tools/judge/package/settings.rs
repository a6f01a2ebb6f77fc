//! One YAML file of a package.

use std::path::Path;

use super::constants::Constants;
use crate::text::{Diagnostic, Error, ErrorKind, Source, did_you_mean, listed, quoted};
use crate::tools::judge::findings::Findings;
use crate::tools::judge::yaml::Yaml;

const MAX_BYTES: usize = 1 << 20;
/// The keys below these are the author's own, or may have the name of an outer key.
const FREE_KEYS: [&str; 3] = ["constants", "credits", "source"];

pub(super) struct Settings {
    source: Source,
    root: Yaml,
}

impl Settings {
    /// Reads a file, or stands in for one that is not there. It warns of keys that are not `known`.
    pub fn open(
        path: Option<&Path>,
        known: &[&str],
        constants: &Constants,
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let source = path.map_or_else(|| Source::new("", ""), Source::open)?;
        if source.text().len() > MAX_BYTES {
            let message = format!("{} is larger than the limit of {} KiB", source.name(), MAX_BYTES >> 10);
            return Err(Diagnostic::error(ErrorKind::TooLarge, message).into());
        }
        let source = Source::new(source.name(), &constants.fill(source.name(), source.text())?)?.tidied();
        let settings = Self { root: Yaml::parse(&source, &[])?, source };
        if settings.root.map().is_none() && !settings.root.is_null() {
            let error = settings.error_at(&settings.root, "expected `key: value` lines".to_owned());
            return Err(error.help("put a space after each colon").into());
        }
        for (key, node) in settings.root.map().into_iter().flatten().filter(|(key, _)| !known.contains(&key.as_str())) {
            let message = format!("{} is not a key of this version of the format, and is not used", quoted(key));
            let warning = settings.source.line_span(node.line).warning(ErrorKind::Dubious, message);
            findings.warnings.push(warning.help_if(did_you_mean(key, known.iter().copied())));
        }
        settings.warn_of_indented_keys(known, findings);
        Ok(settings)
    }

    /// A key that is indented by mistake belongs to the key above it, where nothing looks for it.
    fn warn_of_indented_keys(&self, known: &[&str], findings: &mut Findings) {
        for (outer, node) in self.root.map().into_iter().flatten().filter(|(key, _)| !FREE_KEYS.contains(&key.as_str()))
        {
            for (key, node) in known.iter().filter_map(|key| Some((key, node.get(key)?))) {
                let message = format!("`{key}` is indented under {}, and is not used there", quoted(outer));
                let warning = self.source.line_span(node.line).warning(ErrorKind::Dubious, message);
                findings.warnings.push(warning.help("start it in the first column"));
            }
        }
    }

    pub fn exists(&self) -> bool {
        !self.source.name().is_empty()
    }

    /// The value of a key, or of a path of keys such as `limits.output`.
    pub fn get(&self, keys: &str) -> Option<&Yaml> {
        keys.split('.').try_fold(&self.root, Yaml::get)
    }

    /// The items of a list, or the words of a text.
    pub fn words(&self, key: &str) -> Result<Option<Vec<String>>, Diagnostic> {
        let Some(node) = self.get(key) else { return Ok(None) };
        let words: Option<Vec<&str>> = match node.text() {
            Some(text) => Some(text.split_whitespace().collect()),
            None => node.list().and_then(|items| items.iter().map(Yaml::text).collect()),
        };
        let words = words.ok_or_else(|| self.error(key, format!("`{key}` must be text, or a list of texts")))?;
        Ok(Some(words.into_iter().map(str::to_owned).collect()))
    }

    /// As `words`, each of which must be among `choices`.
    pub fn choices(&self, key: &str, choices: &[&'static str]) -> Result<Vec<&'static str>, Diagnostic> {
        let known = |word: String| {
            choices.iter().copied().find(|choice| *choice == word).ok_or_else(|| {
                let error = self.error(key, format!("`{key}` cannot be {}", quoted(&word)));
                error.help(format!("it can be {}", listed(choices, "or")))
            })
        };
        self.words(key)?.into_iter().flatten().map(known).collect()
    }

    pub fn truth(&self, key: &str) -> Result<Option<bool>, Diagnostic> {
        let Some(node) = self.get(key) else { return Ok(None) };
        match node.text().unwrap_or_default().to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(Some(true)),
            "false" | "no" | "off" => Ok(Some(false)),
            _ => Err(self.error(key, format!("`{key}` must be true or false"))),
        }
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>, Diagnostic> {
        let Some(node) = self.get(key) else { return Ok(None) };
        let number = node.text().and_then(|text| text.trim().parse().ok()).filter(|it| (0.0..=1e9).contains(it));
        number.map(Some).ok_or_else(|| {
            let found = quoted(node.text().unwrap_or("a list"));
            self.error(key, format!("cogbox needs `{key}` to be a number from 0 to a billion, but it is {found}"))
        })
    }

    /// An error that points at a key.
    pub fn error(&self, key: &str, message: String) -> Diagnostic {
        match self.get(key) {
            Some(node) if self.source.line(node.line).contains("{{") => {
                self.error_at(node, message).help("define that name under `constants` in problem.yaml")
            }
            Some(node) => self.error_at(node, message),
            None => Diagnostic::error(ErrorKind::BadOption, message),
        }
    }

    fn error_at(&self, node: &Yaml, message: String) -> Diagnostic {
        self.source.line_span(node.line).trim().error(ErrorKind::BadOption, message)
    }
}
