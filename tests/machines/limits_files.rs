//! Limits files.

use cogbox::machines::{QASM, QUEUE};
use cogbox::{Error, Limits, MachineKind, Source};

pub const SAMPLE: &str = "# für alle\n[memory]\ninstances = 26\ncapacity_26 = 5 ; MZ\nread_only_2 = true\n[stacks]\ninstances = 1\n\
    [queues]\ncapacity = 7\n[tapes]\ncapacity = 8\n[callstack]\ncapacity = 9\n[instructions]\ndisable = fsqrt, logic\nenable = band\n";

pub fn read(kind: &MachineKind, bytes: &[u8]) -> Result<Limits, Error> {
    let mut limits = Limits::default();
    limits.apply_ini(&Source::decode("limits.ini", bytes)?, kind).map(|()| limits)
}

#[test]
fn every_key_lands_in_its_place() {
    let mut expected = Limits::default();
    (expected.pools.instances, expected.pools.capacities[25], expected.pools.read_only[1]) = (26, 5, true);
    (expected.stacks.instances, expected.queues.capacity, expected.tapes.capacity, expected.call_depth) = (1, 7, 8, 9);
    (expected.disable, expected.enable) = (vec!["fsqrt".into(), "logic".into()], vec!["band".into()]);
    assert_eq!(read(&QASM, SAMPLE.as_bytes()).unwrap(), expected);
}

#[test]
fn mistakes_name_their_line_and_mend() {
    let cases = [
        ("[stack]\ncapacity = 1", 1, "did you mean `stacks`?"),
        ("[queues]\ncapcity = 1", 2, "did you mean `capacity`?"),
        ("[memory]\ncapacity_27 = 1", 2, "unknown key"),
        ("[memory]\ncapacity = 1", 2, "did you mean `capacity_1`?"),
        ("[tapes]\ncapacity = 0", 2, "from 1 to"),
        ("[tapes]\ninstances = 27", 2, "from 0 to 26"),
        ("[tapes]\ncapacity = 2\n[stacks]\n[tapes]\nCapacity = 3", 5, "line 2"),
        ("[memory]\nread_only_1 = maybe", 2, "`true` or `false`"),
        ("[instructions]\ndisable = add, logik", 2, "did you mean `logic`?"),
        ("capacity = 1", 1, "before the first section"),
        ("[stacks]\ncapacity 1", 2, "`key = value`"),
        ("[stacks", 1, "does not end with"),
    ];
    for (text, line, fragment) in cases {
        let error = read(&QASM, text.as_bytes()).unwrap_err();
        assert_eq!((error.diagnostics().len(), error.first().line()), (1, Some(line)), "{error}");
        assert!(error.to_string().contains(fragment), "{error}");
    }
    assert!(read(&QUEUE, b"[queues]\ncapacity = 1").unwrap_err().to_string().contains("does not apply to queue"));
}
