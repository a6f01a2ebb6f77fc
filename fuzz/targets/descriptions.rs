//! A description, and then a program for it: what follows the first line of dashes.

#![no_main]

use cogbox::{Source, machines};
use cogbox_fuzz::exercise;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (description, program) = text.split_once("\n---\n").unwrap_or((text, ""));
    match Source::new("machine.toml", description).and_then(machines::describe) {
        Ok(kind) => {
            kind.examples().iter().map(|it| it.source).chain([program]).for_each(|it| exercise(kind.compile(it)))
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
