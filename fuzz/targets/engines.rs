//! Native code and blocks against plain steps, on every machine. What comes before a line of dashes is a description.

#![no_main]

use cogbox::{Engine, MachineKind, Source, machines};
use cogbox_fuzz::{language, outcome, small};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((description, program)) = str::from_utf8(bytes).ok().and_then(|text| text.split_once("\n---\n")) else {
        return machines::all().iter().for_each(|kind| compare(kind, bytes));
    };
    if let Ok(kind) = Source::new("machine.toml", description).and_then(machines::describe) {
        compare(kind, program.as_bytes());
    }
});

fn compare(kind: &'static MachineKind, bytes: &[u8]) {
    let Ok(program) = kind.load("file", bytes, language(bytes.len().is_multiple_of(3))) else { return };
    let plain = outcome(&program, &small(Engine::Interpreter), 1);
    // The second run starts with what the first has had made, and its slices end inside blocks.
    for slice in [u64::MAX, 500 + bytes.len() as u64] {
        assert_eq!(outcome(&program, &small(Engine::Native), slice), plain);
    }
    assert_eq!(outcome(&program, &small(Engine::Interpreter), u64::MAX), plain);
}
