//! The one machine that reads what it is from a description.
//!
//! `read` turns TOML into the checked `model`. `syntax` and `assembler` make programs from its patterns. `effect` walks
//! its effects, and three things follow that walk: the exact `cpu`, the fast `blocks`, and the warnings of `advice`.

mod advice;
mod assembler;
mod blocks;
mod cpu;
mod effect;
mod kind;
mod model;
mod program;
mod read;
mod self_test;
mod syntax;

pub(super) use self::advice::{Outline, advise};
pub(super) use self::assembler::{
    Assembly, Size, count_mnemonic_lines, count_word_lines, disassemble_at, first_word, load_words,
};
pub(super) use self::cpu::{Cpu, Loaded};
pub(super) use self::kind::{keep, kind_of};
pub(super) use self::model::Description;
pub(super) use self::read::{Origin, Parents, Reading, is_path, read};
pub(super) use self::self_test::failures;
pub(super) use self::syntax::captures;
