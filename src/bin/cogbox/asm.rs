//! `cogbox asm`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use cogbox::Error;

use crate::options::Language;
use crate::shared::files;
use crate::shared::streams::{is_standard, refuse_overwriting};
use crate::shared::terminal;

#[derive(Args)]
pub struct Arguments {
    /// The source, or - for standard input
    file: PathBuf,
    /// The image to write [default: FILE with the machine's image extension; words go to standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print each cell's address, encoding and source line; then only -o writes an image
    #[arg(long)]
    listing: bool,
    #[command(flatten)]
    language: Language,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { file, output, listing, language } = arguments;
    let program = language.load(file)?;
    let beside_source =
        program.kind().image_extension().filter(|_| !is_standard(file)).map(|it| file.with_extension(it));
    let default = (!listing).then(|| beside_source.unwrap_or_else(|| "-".into()));
    let output = output.as_ref().or(default.as_ref());
    // A program with several origins has a listing, even where it can have no image.
    let image = output.map(|_| program.to_image()).transpose()?;
    terminal::show(program.warnings());
    if let Some((output, image)) = output.zip(image) {
        refuse_overwriting(&[file], &[output])?;
        files::save(output, image)?;
    }
    if *listing { files::print(program.to_listing()?) } else { Ok(ExitCode::SUCCESS) }
}
