//! Every assembler, in both of its modes, and then what it made.

#![no_main]

use cogbox::{Source, machines};
use cogbox_fuzz::{exercise, language};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for kind in machines::all() {
        let options = language(text.len() % 2 == 1);
        exercise(Source::new("file", text).and_then(|source| kind.compile_source(source, options)));
    }
});
