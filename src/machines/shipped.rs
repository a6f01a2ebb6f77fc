//! The described machines that come with cogbox. Each is read when it is first needed.

use std::sync::OnceLock;

use super::described::{Description, Origin, Parents, kind_of, read};
use crate::machine::{Example, MachineKind, example};
use crate::text::Source;

pub(super) struct Shipped {
    pub name: &'static str,
    /// Only `--machine` tells its programs from those of the machine that it varies.
    pub is_variant: bool,
    /// The extensions that mean this machine, whatever the file holds.
    pub own_extensions: &'static [&'static str],
    /// The extensions that mean it unless a machine written in Rust accepts the file.
    pub shared_extensions: &'static [&'static str],
    pub signs: Signs,
    examples: &'static [Example],
}

/// What marks a file as being for a machine, beside lines that are its statements.
#[derive(Clone, Copy)]
pub(super) struct Signs {
    pub first_bytes: &'static [u8],
    /// Patterns for a line that settles it, whatever the extension.
    pub certain: &'static [&'static str],
    /// Patterns for a line that settles it among the machines whose sources end in `.asm`.
    pub in_asm: &'static [&'static str],
    /// The same, for a line that settles it only where no machine has one of those.
    pub in_asm_otherwise: &'static [&'static str],
    /// For a machine of plain words: the digits of the first word, and its least and greatest value.
    pub first_word: Option<(usize, i64, i64)>,
}

macro_rules! files {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/machines/", $name, ".toml")))),*]
    };
}

/// The name and the text of each description that `extends` can name.
pub(super) const FILES: [(&str, &str); 9] =
    files!("simpletron" "lmc" "lmc-unsigned" "marie" "uvsim" "uvsim4" "lc3" "lc3-3e" "hack");

const NO_SIGNS: Signs = Signs { first_bytes: &[], certain: &[], in_asm: &[], in_asm_otherwise: &[], first_word: None };

pub(super) const SIMPLETRON_EXAMPLES: &[Example] = &[
    example!("simpletron", "larger.sml"),
    example!("simpletron", "average.sml"),
    example!("simpletron", "factorial.sml"),
    example!("simpletron", "backwards.sml"),
];
const LMC_EXAMPLES: &[Example] = &[
    example!("lmc", "larger.lmc"),
    example!("lmc", "times.lmc"),
    example!("lmc", "divide.lmc"),
    example!("lmc", "reverse.lmc"),
];
const LC3_EXAMPLES: &[Example] = &[
    example!("lc3", "count.asm"),
    example!("lc3", "shout.asm"),
    example!("lc3", "triangle.asm"),
    example!("lc3", "guess.asm"),
];

/// Where several could claim a file, the earlier does.
pub(super) static SHIPPED: [Shipped; 8] = [
    Shipped { own_extensions: &["lmc"], ..Shipped::new("lmc", LMC_EXAMPLES) },
    Shipped { is_variant: true, ..Shipped::new("lmc-unsigned", LMC_EXAMPLES) },
    Shipped {
        own_extensions: &["mas", "mhex"],
        ..Shipped::new(
            "marie",
            &[
                example!("marie", "sum.mas"),
                example!("marie", "square.mas"),
                example!("marie", "largest.mas"),
                example!("marie", "hello.mas"),
            ],
        )
    },
    Shipped {
        signs: Signs { first_word: Some((6, 10_000, 43_999)), ..NO_SIGNS },
        ..Shipped::new(
            "uvsim",
            &[
                example!("uvsim", "difference.txt"),
                example!("uvsim", "power.txt"),
                example!("uvsim", "digits.txt"),
                example!("uvsim", "table.txt"),
            ],
        )
    },
    Shipped { is_variant: true, ..Shipped::new("uvsim4", SIMPLETRON_EXAMPLES) },
    Shipped {
        own_extensions: &["hack"],
        signs: Signs { in_asm: &["@*", "(*"], in_asm_otherwise: &["//*"], ..NO_SIGNS },
        ..Shipped::new(
            "hack",
            &[
                example!("hack", "total.asm"),
                example!("hack", "halve.asm"),
                example!("hack", "stripes.asm"),
                example!("hack", "catch.asm"),
            ],
        )
    },
    Shipped {
        shared_extensions: &["obj", "bin", "hex"],
        signs: Signs {
            certain: &[".ORIG", ".ORIG[ ,;]*", "* .ORIG *"],
            in_asm: &["*.FILL*", "*.BLKW*", "*.STRINGZ*", "*.END*", "*[ ,]R[01234567]", "*[ ,]R[01234567][ ,;]*"],
            ..NO_SIGNS
        },
        ..Shipped::new("lc3", LC3_EXAMPLES)
    },
    Shipped {
        is_variant: true,
        signs: Signs { first_bytes: b"\x1C\x30\x15\xC0\x01\x01\x01", ..NO_SIGNS },
        ..Shipped::new("lc3-3e", LC3_EXAMPLES)
    },
];

impl Shipped {
    const fn new(name: &'static str, examples: &'static [Example]) -> Self {
        Self { name, is_variant: false, own_extensions: &[], shared_extensions: &[], signs: NO_SIGNS, examples }
    }

    pub fn kind(&self) -> &'static MachineKind {
        static KINDS: [OnceLock<MachineKind>; FILES.len()] = [const { OnceLock::new() }; _];
        let file = FILES.iter().position(|(name, _)| *name == self.name).expect("each shipped machine has a file");
        KINDS[file].get_or_init(|| kind_of(Box::leak(Box::new(read_own(self.name, FILES[file].1))), self.examples))
    }
}

/// Reads one of cogbox's own descriptions, which the tests have checked.
pub(super) fn read_own(name: &str, text: &str) -> Description {
    let source = Source::new(&format!("{name}.toml"), text);
    let reading =
        source.and_then(|source| read(source, Parents { shipped: &FILES, folder: None, given: &[] }, Origin::Shipped));
    reading.unwrap_or_else(|error| panic!("cogbox's own description is wrong:\n{error}")).description
}
