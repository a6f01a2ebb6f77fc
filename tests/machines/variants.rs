//! What a shipped machine accepts, or warns of, must not get in the way of a variant.

use cogbox::{MachineKind, Source, machines};

fn variant(parent: &str, changes: &str) -> &'static MachineKind {
    let text = format!("version = 1\nname = 'mine'\nextends = '{parent}'\n{changes}");
    machines::describe(Source::new("mine.toml", &text).unwrap()).unwrap_or_else(|error| panic!("{error}"))
}

/// The image of a program that earns no warning.
fn image(kind: &'static MachineKind, source: &str) -> Vec<u8> {
    let program = kind.compile(source).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(program.warnings(), []);
    program.to_image().unwrap()
}

#[test]
fn marks_and_sums_go_before_weak_names() {
    let changes = "assembly.label_sums = true\naliases = [\n\
        { syntax = 'LD {r:R}, [{base:R}]', means = 'LDR {r}, {base}, #0' },\n\
        { syntax = 'LD {r:R}, ={label:offset}', means = 'LEA {r}, {label}' }]";
    let source = ".ORIG x3000\nLD R1, [R2]\nLD R1, =T\nLD R1, T+1\nLD R1, U?\nHALT\nT .FILL 1\nU? .FILL 2\n.END";
    assert_eq!(image(variant("lc3", changes), source)[2..10], [0x62, 0x80, 0xE2, 0x03, 0x22, 0x03, 0x22, 0x02]);
}

#[test]
fn where_the_last_label_wins_there_are_no_twins() {
    let kind = variant("lc3", "assembly.last_label_wins = true");
    let program = kind.compile(".ORIG x3000\nHALT\na .FILL a\nA .FILL 0\n.END").unwrap();
    assert_eq!(program.to_image().unwrap()[4..6], [0x30, 0x02]);
}

#[test]
fn a_word_that_the_parent_ignores_may_get_a_meaning() {
    let added =
        "instructions = [{ syntax = 'Output {X:address}', encoding = '1111 {X}', effect = 'write_line(MEM[X])' }]";
    assert_eq!(image(variant("marie", added), "Output X\nHalt\nX, DEC 1"), b"0000\nF002\n7000\n0001\n");
    let alias = "aliases = [{ syntax = 'Input {X:address}', means = ['Input', 'Store {X}'] }]";
    assert_eq!(image(variant("marie", alias), "Input X\nHalt\nX, DEC 1"), b"0000\n5000\n2003\n7000\n0001\n");
    let changed = "instructions = [{ name = 'Output', syntax = 'Output {X:address}', encoding = '0110 {X}' }]";
    assert_eq!(image(variant("marie", changed), "Output X\nHalt\nX, DEC 1"), b"0000\n6002\n7000\n0001\n");
}

#[test]
fn a_signed_number_is_still_a_number() {
    let added = "instructions = [{ syntax = 'Put {n:number -9..9}', encoding = '1111 {n:12}', effect = 'AC = n' }]";
    assert_eq!(image(variant("marie", added), "Put -1\nHalt\n-1, DEC 5"), b"0000\nFFFF\n7000\n0005\n");
}

#[test]
fn a_warning_goes_when_the_effect_that_it_relies_on_changes() {
    let source = "INP\nBRP a\nBRZ b\na OUT\nb HLT";
    let warnings = |changes: &str| variant("lmc", changes).compile(source).unwrap().warnings().len();
    assert_eq!(warnings("instructions = [{ name = 'BRP', help = 'Jumps.' }]"), 1);
    assert_eq!(warnings("instructions = [{ name = 'BRP', effect = 'if ACC > 0 { PC = cell }' }]"), 0);
    assert!(variant("lmc", "remove = 'BRP'").compile("BRZ 0\nHLT").is_ok());
    let unknown =
        "version = 1\nname = 'a'\nextends = 'lmc'\nwarnings = [{ written = 'a', say = 'b', relies_on = 'BRQ' }]";
    let error = machines::describe(Source::new("a.toml", unknown).unwrap()).unwrap_err();
    assert_eq!(error.first().message(), "there is no instruction `BRQ`");
}
