//! What is known of values along one path of the generated code, so that no test is made twice.
//!
//! Checks of an index are left out on the strength of this, so it holds only what the code itself has tested.

use cranelift_codegen::ir as clif;

/// How many facts of each sort a path remembers.
const MAX_FACTS: usize = 12;

/// A Cranelift value, of the machine's width or a float, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub value: clif::Value,
    pub constant: Option<u64>,
    /// It is 0 or 1.
    pub is_truth: bool,
    pub sum: Sum,
    /// It is other than 0 exactly when this holds.
    pub test: Option<Claim>,
    /// The same float with any NaN's bits, which is all that arithmetic needs.
    pub rough: Option<clif::Value>,
}

/// A value as another plus a constant, which is how neighbouring cells are recognised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Sum {
    pub base: clif::Value,
    pub offset: u64,
}

/// That a value is one of `span + 1` numbers from `first` on. They may run on from the greatest number to 0.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    subject: clif::Value,
    first: u64,
    span: u64,
}

#[derive(Clone)]
pub(super) struct Facts {
    /// The greatest number of the machine's width. All arithmetic here is modulo the next.
    pub most: u64,
    claims: Vec<Claim>,
    /// Windows with indices that are below their high marks, which only rise.
    marked: Vec<(u8, Sum)>,
    /// The same for those that are not below their low marks. Safety does not rest on these.
    above_low_mark: Vec<(u8, Sum)>,
}

impl Known {
    pub fn opaque(value: clif::Value) -> Self {
        Self { value, constant: None, is_truth: false, sum: Sum { base: value, offset: 0 }, test: None, rough: None }
    }
}

impl Facts {
    pub fn new(most: u64) -> Self {
        Self { most, claims: Vec::new(), marked: Vec::new(), above_low_mark: Vec::new() }
    }

    pub fn between(&self, value: Known, first: u64, last: u64) -> Claim {
        Claim {
            subject: value.sum.base,
            first: first.wrapping_sub(value.sum.offset) & self.most,
            span: last.wrapping_sub(first) & self.most,
        }
    }

    /// There is none for a claim that always holds.
    pub fn opposite(&self, claim: Claim) -> Option<Claim> {
        let span = (self.most - claim.span).checked_sub(1)?;
        Some(Claim { first: claim.first.wrapping_add(claim.span + 1) & self.most, span, ..claim })
    }

    pub fn is_not_zero(&self, value: Known) -> Claim {
        value.test.unwrap_or_else(|| self.between(value, 1, self.most))
    }

    /// Whether a value is other than 0, if that is known.
    pub fn truth(&self, value: Known) -> Option<bool> {
        let claim = self.is_not_zero(value);
        match value.constant {
            Some(constant) => Some(constant != 0),
            None if self.implies(claim) => Some(true),
            None => self.opposite(claim).is_some_and(|opposite| self.implies(opposite)).then_some(false),
        }
    }

    pub fn is_below(&self, value: Known, end: u32) -> bool {
        match value.constant {
            Some(constant) => constant < end.into(),
            None => end > 0 && self.implies(self.between(value, 0, u64::from(end) - 1)),
        }
    }

    /// The one number that a value can be, if a test has shown that.
    pub fn only_value(&self, value: Known) -> Option<u64> {
        let exact = self.claims.iter().find(|claim| claim.subject == value.sum.base && claim.span == 0);
        let exact = exact.map(|claim| claim.first.wrapping_add(value.sum.offset) & self.most);
        exact.or_else(|| self.truth(value).filter(|_| value.is_truth).map(u64::from))
    }

    pub fn learn(&mut self, claim: Claim) {
        self.claims.truncate(MAX_FACTS);
        self.claims.insert(0, claim);
    }

    pub fn learn_truth(&mut self, value: Known, is_true: bool) {
        let claim = self.is_not_zero(value);
        if let Some(claim) = if is_true { Some(claim) } else { self.opposite(claim) } {
            self.learn(claim);
        }
    }

    /// An index is below the high mark if it lies between two near ones that are. None of them can have wrapped
    /// round, since a mark is less than half of the greatest number.
    pub fn is_marked(&self, window: u8, index: Known) -> bool {
        const NEAR: u64 = 1 << 16;
        let others = || self.marked.iter().filter(|(number, it)| *number == window && it.base == index.sum.base);
        let is_near = |low: u64, high: u64| high.wrapping_sub(low) & self.most < NEAR;
        others().any(|(_, other)| is_near(other.offset, index.sum.offset))
            && others().any(|(_, other)| is_near(index.sum.offset, other.offset))
    }

    pub fn learn_marked(&mut self, window: u8, index: Known) {
        self.marked.truncate(MAX_FACTS);
        self.marked.insert(0, (window, index.sum));
    }

    pub fn is_above_low_mark(&self, window: u8, index: Known) -> bool {
        self.above_low_mark.contains(&(window, index.sum))
    }

    pub fn learn_above_low_mark(&mut self, window: u8, index: Known) {
        self.above_low_mark.truncate(MAX_FACTS);
        self.above_low_mark.insert(0, (window, index.sum));
    }

    fn implies(&self, wanted: Claim) -> bool {
        let lies_inside = |claim: &Claim| {
            let start = claim.first.wrapping_sub(wanted.first) & self.most;
            claim.subject == wanted.subject && start.checked_add(claim.span).is_some_and(|end| end <= wanted.span)
        };
        wanted.span == self.most || self.claims.iter().any(lies_inside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With numbers of four bits, every claim can be tried against every value.
    #[test]
    fn whatever_is_concluded_holds_for_every_value_that_passed_the_test() {
        let base = Known::opaque(clif::Value::from_u32(0));
        let plus = |offset| Known { sum: Sum { offset, ..base.sum }, ..base };
        let mut conclusions = 0;
        for case in 0..16 * 16 * 16 * 16 * 2 {
            let [first, last, tested, asked] = [0, 4, 8, 12].map(|shift| case >> shift & 15);
            let is_true = case >> 16 == 1;
            let mut facts = Facts::new(15);
            facts.learn_truth(Known { test: Some(facts.between(plus(tested), first, last)), ..base }, is_true);
            let passes = |value: &u64| ((value + tested + 16 - first) % 16 <= (last + 16 - first) % 16) == is_true;
            for value in (0..16).filter(passes).map(|value| (value + asked) % 16) {
                assert!(!facts.is_below(plus(asked), 5) || value < 5);
                assert!(facts.truth(plus(asked)).is_none_or(|truth| truth == (value != 0)));
                assert!(facts.only_value(plus(asked)).is_none_or(|only| only == value));
            }
            conclusions += usize::from(facts.is_below(plus(asked), 5));
        }
        assert_eq!(conclusions, 2 * 16 * 16 * (1 + 2 + 3 + 4 + 5));
    }
}
