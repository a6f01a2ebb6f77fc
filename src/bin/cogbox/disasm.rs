//! `cogbox disasm`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use cogbox::Error;

use crate::options::Language;
use crate::shared::files;
use crate::shared::streams::refuse_overwriting;

#[derive(Args)]
pub struct Arguments {
    /// The image or file of words, or - for standard input
    file: PathBuf,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Give a table of addresses, encodings and instructions instead of source
    #[arg(long)]
    listing: bool,
    #[command(flatten)]
    language: Language,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { file, output, listing, language } = arguments;
    refuse_overwriting(&[file], &[output])?;
    let program = language.load(file)?;
    files::save(output, if *listing { program.to_listing()? } else { program.disassemble()? })?;
    Ok(ExitCode::SUCCESS)
}
