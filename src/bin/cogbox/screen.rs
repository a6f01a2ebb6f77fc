//! `cogbox run --screen`.

use std::path::Path;

use cogbox::support::has_extension;
use cogbox::{Diagnostic, Error, ErrorKind, Machine, Screen};

use crate::shared::files;

/// Refuses before the run what could not be saved after it.
pub fn check(machine: &Machine, path: &Path) -> Result<(), Error> {
    let refuse = |message: String| Err(Diagnostic::error(ErrorKind::BadOption, message).into());
    if machine.state().screen().is_none() {
        return refuse(format!("{} has no screen", machine.program().kind().title()));
    }
    if !has_extension(path, "png") {
        return refuse(format!("the screen is saved as a PNG picture, so {} must end in .png", path.display()));
    }
    files::check_destination(path)
}

pub fn save(machine: &Machine, path: &Path) -> Result<(), Error> {
    let screen = machine.state().screen().expect("it was checked before the run");
    files::save(path, encode(&screen).map_err(|cause| Diagnostic::io("write", path.display(), &cause.into()))?)
}

fn encode(screen: &Screen) -> Result<Vec<u8>, png::EncodingError> {
    let mut picture = Vec::new();
    let mut encoder = png::Encoder::new(&mut picture, screen.width as u32, screen.height as u32);
    encoder.set_color(png::ColorType::Grayscale);
    let greys: Vec<u8> = screen.pixels.iter().map(|&is_black| if is_black { 0 } else { 255 }).collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&greys)?;
    writer.finish()?;
    Ok(picture)
}
