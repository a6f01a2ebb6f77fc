//! `cogbox image`: reads a picture for qASM's image mode, and writes the one that the program leaves.

mod jpeg;

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::grouped;
use cogbox::support::image_mode::{self, MAX_SAMPLES, is_16_bits};
use cogbox::{Diagnostic, Error, ErrorKind, Machine, Program, machines};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::run::Execution;
use crate::shared::files;
use crate::shared::outcome::{Outcome, Status};
use crate::shared::{console, streams, terminal};

const JPEG_QUALITY: u8 = 92;

#[derive(Args)]
pub struct Arguments {
    /// The qASM program
    file: PathBuf,
    /// The picture to read: PNG, JPEG or BMP
    #[arg(short, long, value_name = "FILE")]
    input: PathBuf,
    /// The picture to write; its extension picks the format
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    execution: Execution,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Error> {
    let Arguments { file, input, output, execution } = arguments;
    execution.run_and_report(file, Some(input), Some(output), |program, report| {
        let format = output_format(output)?;
        let picture = open(input)?;
        let is_deep = format == ImageFormat::Png && is_16_bits(&picture);
        let mut machine = start(program, picture, execution)?;
        execution.check_shown(&machine)?;
        let outcome = execution.execute(&mut machine, streams::open_input(None)?, console::stdout(), report)?;
        if outcome.status != Status::Halted {
            return Ok(outcome);
        }
        match image_mode::collect(&machine, is_deep) {
            Ok(picture) => files::save(output, encode(&picture, format)?).map(|()| outcome),
            Err(error) => {
                terminal::show(error.diagnostics());
                Ok(Outcome { status: Status::Fault, error: Some(error) })
            }
        }
    })
}

fn bad_image(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::BadImage, message)
}

fn output_format(path: &Path) -> Result<ImageFormat, Diagnostic> {
    ImageFormat::from_path(path).ok().filter(ImageFormat::writing_enabled).ok_or_else(|| {
        bad_image(format!("cannot tell a format from the name {}", path.display()))
            .help("end it with .png, .jpg or .bmp")
    })
}

fn open(path: &Path) -> Result<DynamicImage, Diagnostic> {
    let io_error = |cause| Diagnostic::io("read", path.display(), &cause);
    let reader = ImageReader::open(path).and_then(ImageReader::with_guessed_format).map_err(io_error)?;
    let is_jpeg = reader.format() == Some(ImageFormat::Jpeg);
    let unreadable =
        |cause| bad_image(format!("cannot read {} as a PNG, JPEG or BMP picture: {cause}", path.display()));
    let mut decoder = reader.into_decoder().map_err(unreadable)?;
    let (width, height) = decoder.dimensions();
    let channels = decoder.color_type().channel_count();
    if u128::from(width) * u128::from(height) * u128::from(channels) > MAX_SAMPLES.into() {
        let message = format!("{} is {width} × {height} with {channels} channels, which is too large", path.display());
        let help = format!("width × height × channels may be at most {}", grouped(MAX_SAMPLES));
        return Err(Diagnostic::error(ErrorKind::TooLarge, message).help(help));
    }
    if is_jpeg && !jpeg::is_complete(path).map_err(io_error)? {
        let error = bad_image(format!("{} is cut short: the file ends before the picture does", path.display()));
        return Err(error.help("copy or download it again"));
    }
    // A camera stores a turned picture with a note of the turn, which the output would not carry.
    let orientation = decoder.orientation().map_err(unreadable)?;
    let mut picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

fn start(program: &Program, picture: DynamicImage, execution: &Execution) -> Result<Machine, Error> {
    if program.kind() != &machines::QASM {
        let message = format!("only qASM has an image mode, and {} is for {}", program.name(), program.kind().name());
        return Err(Diagnostic::error(ErrorKind::BadOption, message).into());
    }
    let mut machine =
        Machine::new(program, &execution.conditions.options(image_mode::limits(&picture), program.kind())?)?;
    image_mode::load(&mut machine, &picture)?;
    execution.conditions.preload(&mut machine)?;
    Ok(machine)
}

fn encode(picture: &DynamicImage, format: ImageFormat) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Cursor::new(Vec::new());
    let written = match format {
        ImageFormat::Jpeg if picture.color().has_alpha() => {
            return Err(bad_image("JPEG cannot hold this picture's alpha channel".to_owned()).help("write a .png file"));
        }
        ImageFormat::Jpeg => {
            picture.write_with_encoder(image::codecs::jpeg::JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))
        }
        // The encoder would drop the alpha of a grey picture.
        ImageFormat::Bmp if picture.color().has_alpha() => picture.to_rgba8().write_to(&mut bytes, format),
        _ => picture.write_to(&mut bytes, format),
    };
    written.map(|()| bytes.into_inner()).map_err(|cause| bad_image(format!("cannot encode the picture: {cause}")))
}
