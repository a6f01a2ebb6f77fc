//! Which form of results was asked for.

use std::path::Path;

use clap::ValueEnum;
use cogbox::support::judging::report::{Results, gradescope, json, junit, pages, tables};
use cogbox::{Diagnostic, Error, ErrorKind};

/// A file with one of these would not open if it held the text table.
const UNWRITTEN: [&str; 12] =
    ["xlsx", "xls", "xlsm", "ods", "numbers", "pdf", "doc", "docx", "odt", "zip", "yaml", "yml"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
    Tsv,
    Junit,
    Html,
    Gradescope,
}

impl Format {
    pub fn implied_by(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "json" | "jsonl" | "ndjson" => Ok(Self::Json),
            "csv" => Ok(Self::Csv),
            "tsv" | "tab" => Ok(Self::Tsv),
            "xml" => Ok(Self::Junit),
            "html" | "htm" => Ok(Self::Html),
            extension if UNWRITTEN.contains(&extension) => {
                let error =
                    Diagnostic::error(ErrorKind::BadOption, format!("cogbox does not write .{extension} files"));
                Err(error
                    .help("end the name in .csv, which spreadsheets open, or in .tsv, .html, .json or .xml")
                    .into())
            }
            _ => Ok(Self::Table),
        }
    }
}

pub fn render(results: &Results<'_>, format: Format) -> String {
    match format {
        Format::Table => tables::text(results),
        Format::Json => results.grades.iter().map(|grade| json::line(results, grade)).collect(),
        Format::Csv => tables::separated(results, b','),
        Format::Tsv => tables::separated(results, b'\t'),
        Format::Junit => junit::report(results),
        Format::Html => pages::results_page(results),
        Format::Gradescope => gradescope::lines(results),
    }
}
