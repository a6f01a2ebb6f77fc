//! `cogbox image`: qASM's image mode. The pixels are floats in `MA`, and the size is in `W`, `H` and `C`.

mod jpeg;

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use cogbox::support::grouped;
use cogbox::{Diagnostic, Error, ErrorKind, Limits, Machine, Program, machines};
use image::{DynamicImage, ImageBuffer, ImageDecoder, ImageFormat, ImageReader};

use crate::run::Execution;
use crate::shared::files;
use crate::shared::outcome::{Outcome, Status};
use crate::shared::{console, streams, terminal};

/// The most samples, which is width × height × channels: 44 megapixels of RGB.
const MAX_SAMPLES: u64 = 1 << 27;
/// This many pools are given the size of the picture.
const PICTURE_POOLS: usize = 4;
const SIZE_REGISTERS: [&str; 3] = ["W", "H", "C"];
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
        match collect(&machine, is_deep) {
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

fn is_16_bits(picture: &DynamicImage) -> bool {
    picture.color().bytes_per_pixel() > picture.color().channel_count()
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
    let size = [picture.width(), picture.height(), picture.color().channel_count().into()];
    let samples: u32 = size.iter().product();
    let mut limits = Limits::default();
    limits.pools.capacities[..PICTURE_POOLS].fill(samples);
    limits.max_memory = Some(Limits::DEFAULT_MAX_MEMORY + PICTURE_POOLS as u64 * u64::from(samples));
    let mut machine = Machine::new(program, &execution.conditions.options(limits, program.kind())?)?;
    SIZE_REGISTERS.into_iter().zip(size).try_for_each(|(name, value)| machine.set(name, value.into()))?;

    let fraction = |sample: u16, white: u16| i64::from((f32::from(sample) / f32::from(white)).to_bits());
    if is_16_bits(&picture) {
        let samples = picture.as_bytes().as_chunks().0.iter();
        machine.load("MA", samples.map(|&pair| fraction(u16::from_ne_bytes(pair), u16::MAX)))?;
    } else {
        machine.load("MA", picture.as_bytes().iter().map(|&sample| fraction(sample.into(), u8::MAX.into())))?;
    }
    execution.conditions.preload(&mut machine)?;
    Ok(machine)
}

/// The picture that a halted program left behind.
fn collect(machine: &Machine, is_deep: bool) -> Result<DynamicImage, Error> {
    let state = machine.state();
    let [width, height, channels] = SIZE_REGISTERS.map(|name| state.get(name).map(|value| value as u32));
    let width = width?;
    let height = height?;
    let channels = channels?;
    let no_picture = |why: &str| {
        bad_image(format!("the program left W = {width}, H = {height} and C = {channels}, {why}"))
            .help("at the halt they must hold the width, height and channels of the picture in MA")
    };
    let samples = u128::from(width) * u128::from(height) * u128::from(channels);
    if samples == 0 || samples > MAX_SAMPLES.into() || channels > 4 {
        return Err(no_picture("which is no size of a picture").into());
    }
    let cells = state.read(&state.region("MA")?, 0..samples as i64);
    // Casting saturates, and makes a NaN black. MinGW's own `round` takes the last float below a half up.
    let scaled = |white: f32| cells.map(move |cell| libm::roundf(f32::from_bits(cell as u32) * white));
    let picture = if is_deep {
        let samples: Vec<u16> = scaled(u16::MAX.into()).map(|sample| sample as u16).collect();
        match channels {
            1 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLuma16),
            2 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLumaA16),
            3 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgb16),
            _ => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgba16),
        }
    } else {
        let samples: Vec<u8> = scaled(u8::MAX.into()).map(|sample| sample as u8).collect();
        match channels {
            1 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLuma8),
            2 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageLumaA8),
            3 => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgb8),
            _ => ImageBuffer::from_raw(width, height, samples).map(DynamicImage::ImageRgba8),
        }
    };
    picture.ok_or_else(|| no_picture("which is more than MA holds").into())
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
