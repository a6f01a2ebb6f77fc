//! Tells a whole JPEG file from one that is cut short, whose missing part the decoder would paint grey.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

const MARKER_PREFIX: u8 = 0xFF;
const END_OF_IMAGE: u8 = 0xD9;

pub fn is_complete(path: &Path) -> io::Result<bool> {
    match read_to_end_of_image(BufReader::new(File::open(path)?)) {
        Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        result => result.map(|()| true),
    }
}

/// Segments are skipped by their lengths, since one may hold a thumbnail with an end marker of its own.
fn read_to_end_of_image(mut file: BufReader<File>) -> io::Result<()> {
    loop {
        file.skip_until(MARKER_PREFIX)?;
        let mut marker = [MARKER_PREFIX];
        while marker == [MARKER_PREFIX] {
            file.read_exact(&mut marker)?;
        }
        match marker {
            [END_OF_IMAGE] => return Ok(()),
            // An escaped byte of the picture, or a marker with no segment after it.
            [0x00 | 0x01 | 0xD0..=0xD8] => {}
            _ => {
                let mut length = [0; 2];
                file.read_exact(&mut length)?;
                file.seek_relative(u16::from_be_bytes(length).saturating_sub(2).into())?;
            }
        }
    }
}
