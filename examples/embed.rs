//! Embeds a machine: preloads it, limits it, watches it in slices, and reads its state.
//!
//! Run it with `cargo run --example embed`.

use cogbox::{Error, Machine, Options, Stop, machines};

/// Adds up the first N cells of the pool MA into S.
const SUM: &str = "
    label Next
    indload V MA
    add S S V
    inc i
    lt z i N
    condjmp Next
";

fn main() -> Result<(), Error> {
    println!("the sum is {}", sum_of_squares(100)?);
    Ok(())
}

fn sum_of_squares(count: i64) -> Result<i64, Error> {
    let program = machines::QASM.compile(SUM)?;
    let mut options = Options::default();
    options.limits.max_steps = Some(10_000);
    options.limits.pools.read_only[0] = true;

    let mut machine = Machine::new(&program, &options)?;
    machine.set("N", count)?;
    machine.load("MA", (1..=count).map(|number| number * number))?;
    loop {
        match machine.run_for(200) {
            Stop::Paused => println!("after {} steps, S = {}", machine.steps(), machine.state().get("S")?),
            Stop::Fault(error) | Stop::Limit(error) => return Err(error.into()),
            _ => return machine.state().get("S"),
        }
    }
}

#[test]
fn it_sums_within_its_limit() {
    assert_eq!(sum_of_squares(100), Ok(338_350));
    assert_eq!(sum_of_squares(5000).unwrap_err().first().kind(), cogbox::ErrorKind::StepLimit);
}
