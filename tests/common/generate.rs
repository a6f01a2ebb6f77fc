//! Random programs that assemble, and tend to run for a while.

use cogbox::MachineKind;
use cogbox::machines::{NEUMANN, QASM, QC32, QUEUE, TURING};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::neumann_model;

pub const INPUT: &str = "3 1\n200 -4\n7.5 x\n\n12\n9 9 9 9 9 9 9 9\n";

pub const WORDS: [u32; 14] =
    [0, 1, 1, 2, 3, 5, 31, 33, 0x7FFF_FFFF, 0x8000_0000, u32::MAX, 0x3FC0_0000, 0x7F80_0000, 0xFFC0_0001];

pub fn any_program() -> impl Strategy<Value = (&'static MachineKind, String)> {
    prop_oneof![
        qasm().prop_map(|source| (&QASM, source)),
        queue().prop_map(|source| (&QUEUE, source)),
        qc32().prop_map(|source| (&QC32, source)),
        turing().prop_map(|source| (&TURING, source)),
        neumann_model::programs().prop_map(|source| (&NEUMANN, source)),
    ]
}

/// A loop around random instructions, which calls two functions made of more.
pub fn qasm() -> impl Strategy<Value = String> {
    let faults_at_once = ["terminate", "return", "condreturn", "read", "iread", "fread", "cread", "cwrite", "indcpy"];
    let rows = || QASM.instructions().iter();
    let likely = rows().filter(|row| !faults_at_once.contains(&row.mnemonic) && !row.mnemonic.starts_with("ind"));
    let structural =
        rows().filter(|row| ["structures", "jumps"].contains(&row.category) || row.mnemonic.ends_with("call"));
    let row = prop_oneof![
        6 => select(likely.collect::<Vec<_>>()),
        4 => select(structural.collect::<Vec<_>>()),
        1 => select(rows().collect::<Vec<_>>()),
    ];
    let line = (row, any::<[usize; 3]>()).prop_map(|(row, picks)| {
        let kind = ["S", "Q", "T", "M"][picks[2] % 4];
        let operands = row.operands.iter().zip(picks).map(|(&operand, pick)| {
            let instance = if pick % 97 == 0 { "E" } else { ["A", "A", "B"][pick % 3] };
            match operand {
                "unsigned" => WORDS[pick % WORDS.len()].to_string(),
                "signed" => (WORDS[pick % WORDS.len()] as i32).to_string(),
                "float" => ["0", "-0", "2.5", "-1e30", "inf", "nan", "1e-40"][pick % 7].to_owned(),
                "cell" if kind == "M" => format!("M{instance}@{}", [0, 1, 7, 40][pick % 4]),
                "cell" | "structure" => format!("{kind}{instance}"),
                "kind" => format!("{kind}A"),
                "stack" | "queue" | "tape" => format!("{}{instance}", operand[..1].to_uppercase()),
                "pool" => format!("M{instance}"),
                "label" => ["Middle", "End"][pick % 2].to_owned(),
                "function" => ["First", "Second"][pick % 2].to_owned(),
                "dst" if pick % 29 == 0 => ["i", "j"][pick % 2].to_owned(),
                "dst" => ["A", "B", "C", "z", "z"][pick % 5].to_owned(),
                _ => ["A", "B", "C", "D", "N", "z", "s", "p", "l", "r", "f", "a"][pick % 12].to_owned(),
            }
        });
        format!("{} {}\n", row.mnemonic, operands.collect::<Vec<_>>().join(" "))
    });
    let lines = |most| vec(line.clone(), 0..most).prop_map(|lines| lines.concat());
    (any::<[u32; 2]>(), [lines(8), lines(8), lines(4), lines(4), lines(3)]).prop_map(|([a, b], [one, two, three, four, five])| {
        let leaf = |text: &str| text.replace("call Second", "call First").replace("condcall First", "binv C").replace("call First", "inc C");
        let (two, four) = (two.replace("Middle", "End"), leaf(&four).replace("Middle", "End"));
        let fill = "push SA A\npush SB B\nenqueue QA A\nenqueue QB B\n";
        format!(
            "set A {a}\nset B {b}\nset C 3\nset D 7\nlabel Top\n{fill}inc N\nmod i N D\n{one}label Middle\n{two}label End\njump Top\n\
             function First\n{}label Middle\n{four}label End\nreturn\nfunction Second\n{five}label Middle\nlabel End\nreturn\n",
            leaf(&three),
        )
    })
}

/// Branches mostly go to labels, and addresses are mostly small.
pub fn qc32() -> impl Strategy<Value = String> {
    let line = (0..24usize, [0..6u8, 0..8, 0..8], 0..5usize).prop_map(|(choice, [a, b, c], label)| match choice {
        0..8 => format!("{} {a} {b} {c}", ["ADD", "ADD", "SUB", "MUL", "NAND", "OR", "MOVE", "ADD"][choice]),
        8 => format!("DIV {a} {b} {}", c.max(4)),
        9..12 => format!("LOADIM {a} {}", [0, 1, 5, 300, 33554431][label]),
        12..14 => format!("LOAD {a} {}", b.max(5)),
        14..16 => format!("STORE {b} {}", c.max(5)),
        16..20 => format!("LOADIM 5 l{label}\n{} 5 {b}", ["BRCZER", "BRCNZE"][choice % 2]),
        20 => format!("LOADIM 4 l{label}\nSTORE 4 6\nLOAD 5 6\nBRCNZE 5 {b}"),
        21 => format!("BRCZER {c} {b}"),
        22 => format!("OUTPUT {c}"),
        _ => format!("INPUT {a}"),
    });
    vec(vec(line, 0..5), 5).prop_map(|blocks| {
        let body: String =
            blocks.iter().enumerate().map(|(n, lines)| format!("l{n}: ADD 6 6 7\n{}\n", lines.join("\n"))).collect();
        format!("LOADIM 7 1\n{body}LOADIM 5 l0\nBRCUNC 5\nHALT\n")
    })
}

pub fn queue() -> impl Strategy<Value = String> {
    let line = (select(QUEUE.instructions().iter().collect::<Vec<_>>()), any::<u8>(), 0..30u8).prop_map(
        |(row, value, address)| {
            let operands =
                row.operands.iter().map(|&operand| format!(" {}", if operand == "value" { value } else { address }));
            format!("PUSH {address}\n{}{}\n", row.mnemonic, operands.collect::<String>())
        },
    );
    vec(line, 5..25).prop_map(|lines| lines.concat() + "JMP 0")
}

pub fn turing() -> impl Strategy<Value = String> {
    let word = (select(vec![0, 10, 11, 11, 20, 20, 21, 21, 30, 31, 31, 32, 33, 40, 41, 42]), 0..40)
        .prop_map(|(op, cell)| op * 100 + cell);
    (vec(word, 20), vec(-9..9, 19))
        .prop_map(|(code, data)| code.iter().chain(&[4000]).chain(&data).map(|word| format!("{word}\n")).collect())
}

/// A loop that keeps a few values in turn, as real programs do, and now and then one more or fewer.
pub fn balanced_queue() -> impl Strategy<Value = String> {
    let piece = (0..16usize, any::<u8>(), 0..3usize).prop_map(|(choice, value, label)| match choice {
        0..5 => "POP\nPOP".to_owned(),
        5..7 => format!("PEEK\n{}", ["ADD", "SUB", "MUL", "XOR", "OR", "AND"][usize::from(value) % 6]),
        7..9 => format!("PUSH {value}\nPOP\n{}", ["ADD", "SUB", "DIV", "MOD"][usize::from(value) % 4]),
        9 => format!("DROP\nPUSH {value}"),
        10..13 => format!("{} {value} l{label}", ["JL", "JLE", "JG", "JGE", "JE", "JN"][usize::from(value) % 6]),
        13 => "PEEK\nWRITE".to_owned(),
        _ => ["POP", "NOP", "PEEK", "DROP", "READ"][usize::from(value) % 5].to_owned(),
    });
    (vec(1..255u8, 1..6), vec(vec(piece, 1..8), 3)).prop_map(|(values, parts)| {
        let start: String = values.iter().map(|value| format!("PUSH {value}\n")).collect();
        let body: String = parts.iter().zip(0..).map(|(part, n)| format!("l{n}: POP\n{}\n", part.join("\n"))).collect();
        format!("{start}{body}JMP l0")
    })
}

/// A von Neumann image that loops, and whose fields name registers, globals, its own code and the stack alike.
pub fn neumann_loop() -> impl Strategy<Value = Vec<u8>> {
    const CODE: u16 = 7;
    const LENGTH: u16 = 12;
    const STACK: u16 = CODE + LENGTH + 1;
    let cell = prop_oneof![12 => 2..CODE, 4 => Just(1), 4 => STACK..STACK + 4, 1 => 0..STACK];
    let direct = cell.prop_map(|cell| (1u8, cell * 6));
    let indirect = select(vec![1, 1, 1, 2, 3, 4]).prop_map(|cell: u16| (2u8, cell * 6));
    let number = select(vec![0, 1, 2, 3, 6, 6, 7, 12, -1, -5, -6, i16::MIN]).prop_map(|number| (0u8, number as u16));
    let place = prop_oneof![4 => direct, 1 => indirect].boxed();
    let value = prop_oneof![2 => place.clone(), 1 => number].boxed();
    let target = (CODE..=STACK).prop_map(|cell| cell * 6);
    let pair = |opcode: u8, (high, arg0): (u8, u16), (low, arg1): (u8, u16)| vec![(opcode, high * 4 + low, arg0, arg1)];
    let piece = prop_oneof![
        4 => (8..13u8, value.clone(), value.clone()).prop_map(move |(opcode, y, x)| pair(opcode, y, x)),
        4 => (place, value.clone()).prop_map(move |(to, from)| pair(5, to, from)),
        2 => value.clone().prop_map(move |from| pair(3, (0, 0), from)),
        1 => Just(vec![(4, 0, 0, 0)]),
        2 => (0..6u8, select(vec![0, 0, 16]), target.clone(), target.clone()).prop_map(|(test, flag, x, y)| vec![(7, test + flag, x, y)]),
        3 => (0..4u16, value, any::<bool>()).prop_map(move |(below, from, is_read)| {
            let through_ag = if is_read { pair(5, (1, 30), (2, 12)) } else { pair(5, (2, 12), from) };
            [pair(9, (0, below * 6), (1, 6)), through_ag].concat()
        }),
        1 => target.prop_map(|to| vec![(3, 0, 0, to), (6, 2, 0, 6)]),
    ];
    vec(piece, usize::from(LENGTH)).prop_map(|pieces| {
        let globals =
            [CODE * 6, 0, (STACK + 2) * 6, (STACK + 3) * 6, (STACK + 2) * 6, 5, 9].map(|value| (1, 0, 0, value));
        let pushes = [(3, 0, 0, 7); 2];
        let code = pushes.into_iter().chain(pieces.concat()).take(LENGTH.into()).chain([(6, 0, 0, CODE * 6)]);
        let cells = globals.into_iter().chain(code).chain([(2, 0, 0, 3); 2]);
        cells
            .flat_map(|(opcode, flag, arg0, arg1)| [[opcode, flag], arg0.to_be_bytes(), arg1.to_be_bytes()].concat())
            .collect()
    })
}
