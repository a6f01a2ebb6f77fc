//! Which form of results was asked for.

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use cogbox::support::judging::Grade;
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

    /// Drops from a grade what this form does not show.
    pub fn trim(self, grade: &mut Grade) {
        match self {
            Self::Table | Self::Csv | Self::Tsv => grade.keep_only(1, 0),
            Self::Html => grade.keep_only(usize::MAX, pages::FAILURES_SHOWN),
            Self::Json | Self::Junit | Self::Gradescope => grade.keep_only(usize::MAX, 0),
        }
    }

    pub fn write(self, results: &Results<'_>, stream: &mut dyn Write) -> io::Result<()> {
        let mut write = |text: String| stream.write_all(text.as_bytes());
        match self {
            Self::Table => write(tables::text(results)),
            Self::Json => results.grades.iter().try_for_each(|grade| write(json::line(results, grade))),
            Self::Csv => write(tables::separated(results, b',')),
            Self::Tsv => write(tables::separated(results, b'\t')),
            Self::Junit => write(junit::report(results)),
            Self::Html => write(pages::results_page(results)),
            Self::Gradescope => gradescope::lines(results).try_for_each(write),
        }
    }
}
