//! Decoding and detection, on any bytes.

#![no_main]

use cogbox::{CompileOptions, Source, machines};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(source) = Source::decode("file", bytes) {
        assert!((1..=source.line_count()).all(|number| !source.line(number).contains(['\n', '\r'])));
    }
    if let Err(error) = machines::detect("file", bytes, CompileOptions::default()) {
        assert!(!error.to_string().is_empty());
    }
});
