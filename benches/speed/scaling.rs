//! Ten times the size should take ten times as long.

use cogbox::machines::{QASM, QUEUE};
use cogbox::{Machine, MachineKind, Options};

use crate::{ROUNDS, best_of};

pub fn run() {
    let repeat = |body: &str, size: u64| format!("set N {size}\nlabel Again\n{body}\ndec N\ntest z N\ncondjmp Again");
    let cases: [(&str, &'static MachineKind, u64, &dyn Fn(u64) -> String); 6] = [
        ("a long queue", &QASM, 2_000_000, &|size| repeat("enqueue QA N\nenqueue QA N\ndequeue V QA", size)),
        ("a tape growing leftward", &QASM, 2_000_000, &|size| repeat("left TA\nstore TA N", size)),
        ("a deep stack", &QASM, 2_000_000, &|size| repeat("push SA N", size)),
        ("a long Queue Machine queue", &QUEUE, 2_000_000, &|_| "PUSH 1\nJMP 0".to_owned()),
        ("a long source", &QASM, 100_000, &|size| {
            (0..size / 2).map(|n| format!("jump Next{n}\nlabel Next{n}\n")).collect()
        }),
        ("many functions", &QASM, 100_000, &|size| {
            (0..size / 2).map(|n| format!("function Sub{n}\ncall Sub{}\n", n / 2)).collect()
        }),
    ];
    for (name, kind, size, source) in cases {
        let [small, large] = [size, 10 * size].map(|size| {
            let (source, mut options) = (source(size), Options::default());
            let limits = &mut options.limits;
            [limits.stacks.capacity, limits.queues.capacity, limits.tapes.capacity] = [u32::MAX; 3];
            limits.max_memory = Some(size + 1);
            best_of(ROUNDS, || {
                assert!(Machine::new(&kind.compile(&source).unwrap(), &options).unwrap().run().is_final())
            })
        });
        println!(
            "{name:<28}{size:>9}: {small:>8.1?}   ten times that: {large:>8.1?}, {:.1}×",
            large.div_duration_f64(small)
        );
    }
}
