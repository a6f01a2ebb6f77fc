//! That native code really takes the steps. The tests that compare engines would pass if it never ran.

use crate::machines::open;
use crate::native::STEPS_TAKEN;
use crate::{CompileOptions, Engine, Machine, Options};

#[test]
fn native_code_takes_most_steps_of_every_workload() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| !path.ends_with("echo.qasm")) {
        let language = CompileOptions { compat: path.extension().is_some_and(|it| it == "qc"), ..Default::default() };
        let program = open(&path, None, language).unwrap();
        let mut machine = Machine::new(&program, &Options { engine: Engine::Native, ..Options::default() }).unwrap();
        if program.kind().name() == "hack" {
            let arguments = [("R0", 999), ("R1", 99), ("R5", 22), ("R6", 11)];
            arguments.into_iter().for_each(|(name, value)| machine.set(name, value).unwrap());
        }
        machine.feed_input("200 99\n");
        machine.close_input();
        STEPS_TAKEN.set(0);
        machine.run_for(100_000);
        let native = STEPS_TAKEN.get();
        let all = machine.steps();
        assert!(all > 4000 && native > all * 9 / 10, "{}: {native} of {all}", path.display());
    }
}
