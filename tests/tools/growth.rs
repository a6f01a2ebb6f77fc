//! Growth is never sure and wrong, on generated programs whose class is known.

use cogbox::machines::QASM;
use cogbox::{Class, Experiment, Generator, Growth, Machine};

use crate::common::options;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Loop {
    Counting,
    Halving,
    Doubling,
    Root,
    /// These three follow no formula that cogbox tries.
    EveryThird,
    Trebling,
    AtRandom,
}
use Loop::*;

impl Loop {
    /// The loop round `body`, with its counter in the register `K`.
    fn around(self, body: &str, depth: usize) -> String {
        let (start, advance, goes_on) = match self {
            Counting => ("set K 0", "inc K", "lt z K N"),
            Halving => ("copy K N", "set T 2\ndiv K K T", "test z K"),
            Doubling => ("set K 1", "add K K K", "lt z K N"),
            Root => ("set K 1", "inc K", "mul T K K\nlte z T N"),
            EveryThird => ("set K 0", "set T 3\nadd K K T", "lt z K N"),
            Trebling => ("set K 1", "set T 3\nmul K K T", "lt z K N"),
            AtRandom => ("set K 0", "rand T\nset U 3\nmod T T U\nadd K K T", "lt z K N"),
        };
        let counter = ["A", "B", "C", "D", "E"][depth];
        format!("{start}\nlabel Loop{depth}\nBODY\n{advance}\n{goes_on}\ncondjmp Loop{depth}")
            .replace('K', counter)
            .replace("BODY", body)
    }
}

/// The power of n in halves, and the power of log n.
fn order(nest: &[Loop]) -> (usize, usize) {
    let count = |kinds: &[Loop]| nest.iter().filter(|it| kinds.contains(it)).count();
    (2 * count(&[Counting, EveryThird, AtRandom]) + count(&[Root]), count(&[Halving, Doubling, Trebling]))
}

fn class_of(nest: &[Loop]) -> Option<&'static str> {
    Some(match order(nest) {
        (0, 1) => "log n",
        (1, 0) => "sqrt n",
        (2, 0) => "n",
        (2, 1) => "n log n",
        (2, 2) => "n log^2 n",
        (3, 0) => "n^1.5",
        (4, 0) => "n^2",
        (4, 1) => "n^2 log n",
        (6, 0) => "n^3",
        (8, 0) => "n^4",
        _ => return None,
    })
}

fn measure(source: &str, generator: Generator, budget: u64) -> Growth {
    let machine = Machine::new(&QASM.compile(source).unwrap(), &options(|_| {})).unwrap();
    let mut experiment = Experiment::default();
    experiment.generator = generator;
    experiment.budget = budget;
    let growth = experiment.run(&[machine]).unwrap().remove(0);
    assert_eq!(growth.failures, []);
    growth
}

fn measure_nest(nest: &[Loop]) -> Growth {
    let loops = nest.iter().enumerate().rev().fold("inc S".to_owned(), |body, (depth, it)| it.around(&body, depth));
    measure(&format!("readln\nread N\n{loops}"), Generator::Size, 1_000_000)
}

fn verdict(growth: &Growth) -> Option<&'static str> {
    growth.steps_fit().map(|fit| fit.class.name())
}

#[test]
fn regular_loops_get_their_class_or_lie_between_two() {
    let nests: [&[Loop]; 18] = [
        &[Halving],
        &[Root],
        &[Counting],
        &[Counting, Doubling],
        &[Halving, Counting],
        &[Counting, Halving, Halving],
        &[Doubling, Doubling, Counting],
        &[Counting, Root],
        &[Counting, Counting],
        &[Counting, Counting, Halving],
        &[Doubling, Counting, Counting],
        &[Counting, Counting, Counting],
        &[Counting, Counting, Counting, Counting],
        &[Halving, Halving],
        &[Root, Halving],
        &[Counting, Halving, Halving, Halving],
        &[Counting, Counting, Root],
        &[Counting, Counting, Counting, Halving],
    ];
    for nest in nests {
        let growth = measure_nest(nest);
        assert_eq!(verdict(&growth), class_of(nest), "{nest:?}");
        assert_eq!(growth.steps_candidates().is_some(), class_of(nest).is_none(), "{nest:?}");
        let power = order(nest).0 as f64 / 2.0;
        let exponent = growth.steps_exponent().unwrap();
        assert!((power - 0.3..power + 0.1 + 0.35 * order(nest).1 as f64).contains(&exponent), "{nest:?}: {exponent}");
    }
}

#[test]
fn irregular_loops_get_their_class_or_a_pair_that_holds_it() {
    let nests: [&[Loop]; 12] = [
        &[AtRandom],
        &[Trebling],
        &[Counting, Trebling],
        &[AtRandom, Halving],
        &[AtRandom, Halving, Doubling],
        &[Counting, Halving, Doubling],
        &[Counting, Trebling, Trebling],
        &[AtRandom, Root],
        &[EveryThird, AtRandom],
        &[Counting, AtRandom, Halving],
        &[Counting, Counting, Trebling],
        &[Counting, Counting, AtRandom],
    ];
    let mut clear = 0;
    for nest in nests {
        let growth = measure_nest(nest);
        let named: Vec<&str> = growth.steps_candidates().into_iter().flatten().map(Class::name).collect();
        let truth = class_of(nest).unwrap();
        assert!(
            verdict(&growth) == Some(truth) || named.contains(&truth),
            "{nest:?}: {:?} {named:?}",
            verdict(&growth)
        );
        clear += usize::from(verdict(&growth).is_some());
    }
    assert!(clear >= 6, "only {clear} are clear");
}

/// `gaps` leaves the gaps on SA, the greatest on top.
fn shell_sort(gaps: &str) -> String {
    format!(
        "label Read\nreadln\ninv z\ncondjmp Gaps\nread V\ncopy i N\nindstore MA V\ninc N\njump Read\nlabel Gaps\n{gaps}\n\
        label Pass\nstat SA\nnot z a\ncondjmp Done\npop G SA\ncopy I G\n\
        label Next\ngte z I N\ncondjmp Pass\ncopy i I\nindload V MA\ncopy J I\n\
        label Shift\nlt z J G\ncondjmp Place\nsub i J G\nindload W MA\nlte z W V\ncondjmp Place\n\
        copy i J\nindstore MA W\nsub J J G\njump Shift\n\
        label Place\ncopy i J\nindstore MA V\ninc I\njump Next\nlabel Done"
    )
}

#[test]
fn shell_sort_is_placed_between_n_log_n_and_n_squared() {
    let knuth = "set G 1\nset T 3\nlabel Gap\npush SA G\nmul G G T\ninc G\nlt z G N\ncondjmp Gap";
    let hibbard = "set G 1\nlabel Gap\npush SA G\nadd G G G\ninc G\nlt z G N\ncondjmp Gap";
    let powers_of_two = "set G 1\nlabel Gap\npush SA G\nadd G G G\nlt z G N\ncondjmp Gap";
    let halves = "set T 2\nset P 1\nlabel Rise\nadd P P P\nlte z P N\ncondjmp Rise\n\
        label Gap\ndiv P P T\ndiv G N P\npush SA G\ngt z P T\ncondjmp Gap";
    for gaps in [knuth, hibbard, powers_of_two, halves] {
        let growth = measure(&shell_sort(gaps), Generator::Random, 5_000_000);
        let named = growth.steps_fit().map(|fit| [fit.class; 2]).or(growth.steps_candidates()).unwrap();
        let is_fair = |class: &Class| [Class::LinearLogSquared, Class::LinearSquareRoot].contains(class);
        assert!(named.iter().any(is_fair), "{gaps}: {named:?}");
        assert!((1.1..1.6).contains(&growth.steps_exponent().unwrap()));
    }
}

#[test]
fn classes_compare_by_their_growth() {
    use Class::*;
    assert!(
        [Linearithmic, LinearLogSquared, LinearSquareRoot, Quadratic, QuadraticLog, Cubic, Quartic, Exponential]
            .is_sorted()
    );
}
