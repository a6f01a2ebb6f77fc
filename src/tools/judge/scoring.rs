//! Turns the results of tests into points. The groups of `problem.toml` and those of a package are one tree.

use std::ops::Range;

/// What a checker gives a test, in place of all or nothing. The number is finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Credit {
    Points(f64),
    Share(f64),
}

impl Eq for Credit {}

/// What scoring needs to know of a test's result.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    pub passed: bool,
    pub credit: Option<Credit>,
}

#[derive(Default)]
pub(super) struct Group {
    pub members: Vec<Member>,
    pub total: Total,
    pub acceptance: Acceptance,
    /// The members after the first that fails earn nothing.
    pub stops_at_failure: bool,
    /// Unless all these tests pass, its own earn nothing and count as failed.
    pub requires: Vec<Range<usize>>,
}

pub(super) enum Member {
    Test { position: usize, if_accepted: f64, if_rejected: f64 },
    Group(Group),
}

/// How a group's score follows from those of its members.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Total {
    #[default]
    Sum,
    AllOrNothing,
    Average,
    Least,
    Most,
}

/// Which members must pass for the group above to count this one as passed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Acceptance {
    #[default]
    All,
    Any,
    Always,
}

impl Outcome {
    pub const PASSED: Self = Self { passed: true, credit: None };
    pub const FAILED: Self = Self { passed: false, credit: None };
}

impl Member {
    pub fn test(position: usize, points: f64) -> Self {
        Self::Test { position, if_accepted: points, if_rejected: 0.0 }
    }
}

impl Group {
    /// Each test's part of the whole score.
    pub fn scores(&self, outcomes: &[Outcome]) -> Vec<f64> {
        let mut outcomes = outcomes.to_vec();
        // A group may require a later one, which a single round would not have failed yet.
        while self.fail_barred_tests(&mut outcomes) {}
        let mut scores = vec![0.0; outcomes.len()];
        self.settle(&outcomes, &mut scores);
        scores
    }

    /// Fails the tests of each group whose requirements are not met, and gives whether any of them had passed.
    fn fail_barred_tests(&self, outcomes: &mut [Outcome]) -> bool {
        let mut has_changed = false;
        if self.requires.iter().any(|tests| outcomes[tests.clone()].iter().any(|outcome| !outcome.passed)) {
            self.visit(&mut |position, _| {
                has_changed |= outcomes[position].passed;
                outcomes[position] = Outcome::FAILED;
            });
        }
        for member in &self.members {
            if let Member::Group(group) = member {
                has_changed |= group.fail_barred_tests(outcomes);
            }
        }
        has_changed
    }

    /// Its score when every test passes.
    pub fn maximum(&self) -> f64 {
        let maximum = |member: &Member| match member {
            Member::Test { if_accepted, .. } => *if_accepted,
            Member::Group(group) => group.maximum(),
        };
        self.total.of(&self.members.iter().map(maximum).collect::<Vec<_>>(), true)
    }

    /// Multiplies what each test below it is worth.
    pub fn scale(&mut self, factor: f64) {
        for member in &mut self.members {
            match member {
                Member::Test { if_accepted, .. } => *if_accepted *= factor,
                Member::Group(group) => group.scale(factor),
            }
        }
    }

    /// Visits each test below it, with what that is worth to its own group.
    pub fn visit(&self, visit: &mut impl FnMut(usize, f64)) {
        for member in &self.members {
            match member {
                Member::Test { position, if_accepted, .. } => visit(*position, *if_accepted),
                Member::Group(group) => group.visit(visit),
            }
        }
    }

    /// Gives whether the group passed and its score, and shares that score among its tests.
    fn settle(&self, outcomes: &[Outcome], scores: &mut [f64]) -> (bool, f64) {
        let mut earned = Vec::new();
        let mut passes = 0;
        for member in &self.members {
            let (passed, score) = match *member {
                Member::Group(ref group) => group.settle(outcomes, scores),
                Member::Test { position, if_accepted, if_rejected } => {
                    scores[position] = match outcomes[position] {
                        Outcome { credit: Some(Credit::Points(points)), .. } => points,
                        Outcome { credit: Some(Credit::Share(share)), .. } => share * if_accepted,
                        Outcome { passed: true, .. } => if_accepted,
                        Outcome { passed: false, .. } => if_rejected,
                    };
                    (outcomes[position].passed, scores[position])
                }
            };
            earned.push(score);
            passes += usize::from(passed);
            if !passed && self.stops_at_failure {
                break;
            }
        }
        let all_passed = passes == earned.len();
        let score = self.total.of(&earned, all_passed);
        let sum = Total::Sum.of(&earned, all_passed);
        if score != sum {
            self.visit(&mut |position, _| scores[position] *= score / sum);
        }
        let passed = match self.acceptance {
            Acceptance::All => all_passed,
            Acceptance::Any => all_passed || passes > 0,
            Acceptance::Always => true,
        };
        (passed, score)
    }
}

impl Total {
    fn of(self, scores: &[f64], all_passed: bool) -> f64 {
        let sum = scores.iter().fold(0.0, |sum, score| sum + score);
        match self {
            Self::AllOrNothing if !all_passed => 0.0,
            Self::Sum | Self::AllOrNothing => sum,
            Self::Average => sum / scores.len().max(1) as f64,
            Self::Least => scores.iter().copied().reduce(f64::min).unwrap_or(0.0),
            Self::Most => scores.iter().copied().fold(0.0, f64::max),
        }
    }
}
