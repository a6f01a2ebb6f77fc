//! Every image loader, and then what it loaded.

#![no_main]

use cogbox::machines;
use cogbox_fuzz::{exercise, language};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (kind, extension) in machines::all().iter().filter_map(|kind| Some((kind, kind.image_extension()?))) {
        for compat in [false, true] {
            exercise(kind.load(&format!("file.{extension}"), bytes, language(compat)));
        }
    }
});
