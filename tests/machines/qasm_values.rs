//! Every qASM instruction that computes a value.

use std::fs;

use cogbox::machines::QASM;

use crate::common::{files_below, finish, options};

/// The mnemonic, its operands and its result. A value with a point, `inf` or `nan` is a float.
const RESULTS: &str = "
    add 4294967295 2 1|sub 1 2 4294967295|mul 65536 65537 65536|div 4294967295 2 2147483647|mod 4294967295 10 5
    inc -1 0|dec 0 -1|iadd -5 3 -2|isub -2147483648 1 2147483647|imul -3 7 -21|iinc -1 0|idec 0 -1
    idiv -7 2 -3|idiv -2147483648 -1 -2147483648|imod -7 2 -1|imod -2147483648 -1 0|iabs -5 5|iabs -2147483648 -2147483648
    fadd 0.5 0.25 0.75|fadd inf -inf nan|fsub 0.5 2.0 -1.5|fmul 1.5 -2.0 -3.0|fdiv 1.0 0.0 inf|fdiv 0.0 0.0 nan
    fpow 2.0 10.0 1024.0|fatan2 0.0 1.0 1.5707964|fabs -0.0 0.0|fabs 0xFFC00001 nan|fsqrt 2.25 1.5|fsqrt -1.0 nan
    flog 2.0 0.6931472|fsin 1.0 0.84147096|fcos 1.0 0.5403023|ftan 1.0 1.5574077|fasin 1.0 1.5707964
    facos -1.0 3.1415925|fatan 1.0 0.7853982|ffloor -1.5 -2.0|fround 2.5 3.0|fround -0.5 -1.0|fceil -1.5 -1.0
    fround 0.49999997 0.0
    s2f -3 -3.0|u2f -1 4294967296.0|f2s -1.9 -1|f2s 1.0e20 2147483647|f2s nan 0|f2u -1.0 0|f2u inf 4294967295
    and 2 4 1|and 2 0 0|or 0 4 1|or 0 0 0|xor 2 4 0|xor 0 4 1|not 256 0|not 0 1|inv 256 0|inv 0 1
    shl 3 33 6|shr -1 28 15|rol 0x80000001 1 3|ror 3 1 0x80000001|band 12 10 8|bor 12 10 14|bxor 12 10 6|bnot 0 -1|binv 5 -6
    eq 3 3 1|eq 3 4 0|neq 3 4 1|lt 1 -1 1|lt 1 1 0|gt -1 1 1|gt 1 1 0|lte 1 1 1|lte -1 1 0|gte 1 1 1|gte 1 -1 0
    ieq -1 -1 1|ineq -1 -1 0|ilt -1 1 1|ilt 1 1 0|igt 1 -1 1|igt 1 1 0|ilte 1 1 1|ilte 1 -1 0|igte 1 1 1|igte -1 1 0
    feq 0.0 -0.0 1|feq nan nan 0|fneq nan nan 1|flt -2.0 -1.0 1|flt 1.0 1.0 0|fgt nan 1.0 0|fgt 2.0 1.0 1|flte 1.0 1.0 1|fgte 1.0 1.0 1
    fisnan nan 1|fisnan inf 0|fisinf -inf 1|fisinf nan 0|fisfin 1.0 1|fisfin inf 0|fisnorm 1.0e-40 0|fisnorm 1.0 1|test 256 1|test 0 0";

fn results() -> impl Iterator<Item = Vec<&'static str>> {
    RESULTS.trim().split(['|', '\n']).map(|case| case.split_whitespace().collect())
}

#[test]
fn instructions_compute_these_values() {
    for case in results() {
        let value = |text: &str| QASM.parse_value(text).unwrap();
        let [mnemonic, operands @ .., expected] = &case[..] else { unreachable!() };
        let registers = ["A", "B", "C"].get(..QASM.look_up(mnemonic).unwrap()[0].operands.len()).unwrap();
        let inputs = registers[registers.len() - operands.len()..].iter().zip(operands);
        let setting: String = inputs.map(|(register, text)| format!("set {register} {}\n", value(text))).collect();
        let program = QASM.compile(&format!("{setting}{mnemonic} {}", registers.join(" "))).unwrap();
        assert_eq!(
            finish(&program, &options(|_| {}), "").machine.state().get("A").unwrap(),
            value(expected),
            "{case:?}"
        );
    }
}

/// A seed's sequence is part of the interface. It is xoshiro128** seeded through SplitMix64.
#[test]
fn a_seed_gives_this_sequence_for_good() {
    let program =
        QASM.compile("rand A\nwrite A\nwriteln\nirand A\niwrite A\nwriteln\nfrand A\nfwrite A\nwriteln").unwrap();
    assert_eq!(
        finish(&program, &options(|options| options.seed = Some(7)), "").output,
        "1801096769\n1554325924\n0.6968157\n"
    );
}

#[test]
fn every_instruction_has_a_test() {
    let programs = files_below("tests/programs")
        .into_iter()
        .filter(|path| path.ends_with("qasm-running.qasm") || path.ends_with("qasm-faults.qasm"));
    let programs: String = programs.map(|path| fs::read_to_string(path).unwrap()).collect();
    let in_programs = programs.lines().filter_map(|line| line.split(' ').next());
    let tested: Vec<&str> =
        results().map(|case| case[0]).chain(in_programs).chain(["rand", "irand", "frand"]).collect();
    let untested: Vec<&str> =
        QASM.instructions().iter().map(|it| it.mnemonic).filter(|it| !tested.contains(it)).collect();
    assert_eq!(untested, [""; 0]);
}
