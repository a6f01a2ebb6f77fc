//! The image mode. A picture's pixels are floats in `MA`, and its size is in `W`, `H` and `C`.

use image::{DynamicImage, ImageBuffer};

use crate::machine::{Limits, Machine};
use crate::text::{Diagnostic, Error, ErrorKind};

/// The most samples, which is width × height × channels: 44 megapixels of RGB.
pub const MAX_SAMPLES: u64 = 1 << 27;
/// This many pools are given the size of the picture.
const PICTURE_POOLS: usize = 4;
const SIZE_REGISTERS: [&str; 3] = ["W", "H", "C"];

/// The limits that leave room for a picture.
pub fn limits(picture: &DynamicImage) -> Limits {
    let samples: u32 = size(picture).iter().product();
    let mut limits = Limits::default();
    limits.pools.capacities[..PICTURE_POOLS].fill(samples);
    limits.max_memory = Some(Limits::DEFAULT_MAX_MEMORY + PICTURE_POOLS as u64 * u64::from(samples));
    limits
}

/// Gives a machine the picture, before its run.
pub fn load(machine: &mut Machine, picture: &DynamicImage) -> Result<(), Error> {
    SIZE_REGISTERS.into_iter().zip(size(picture)).try_for_each(|(name, value)| machine.set(name, value.into()))?;

    let fraction = |sample: u16, white: u16| i64::from((f32::from(sample) / f32::from(white)).to_bits());
    if is_16_bits(picture) {
        let samples = picture.as_bytes().as_chunks().0.iter();
        machine.load("MA", samples.map(|&pair| fraction(u16::from_ne_bytes(pair), u16::MAX)))?;
    } else {
        machine.load("MA", picture.as_bytes().iter().map(|&sample| fraction(sample.into(), u8::MAX.into())))?;
    }
    Ok(())
}

/// The picture that a halted program left behind.
pub fn collect(machine: &Machine, is_deep: bool) -> Result<DynamicImage, Error> {
    let state = machine.state();
    let [width, height, channels] = SIZE_REGISTERS.map(|name| state.get(name).map(|value| value as u32));
    let width = width?;
    let height = height?;
    let channels = channels?;
    let no_picture = |why: &str| {
        Diagnostic::error(
            ErrorKind::BadImage,
            format!("the program left W = {width}, H = {height} and C = {channels}, {why}"),
        )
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

/// Whether each sample has 16 bits, and not 8.
pub fn is_16_bits(picture: &DynamicImage) -> bool {
    picture.color().bytes_per_pixel() > picture.color().channel_count()
}

fn size(picture: &DynamicImage) -> [u32; 3] {
    [picture.width(), picture.height(), picture.color().channel_count().into()]
}
