//! A problem in the terms of one machine. It is worked out when a program for that machine first turns up.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use super::file::{Limit, locate};
use super::state::{Assignment, Resolved, StateChecks};
use super::test::Test;
use crate::machine::{Machine, MachineKind, Options, Place, Program, RegionKind};
use crate::text::{Error, ErrorKind, Source};

/// The rules, before a machine is known.
pub(super) struct RuleBook {
    /// The problem file, for the places of errors.
    pub source: Source,
    pub options: Options,
    pub limits_files: Vec<Source>,
    /// Instructions, each with its place in the problem file if it is from there.
    pub disable: Vec<(String, Option<Range<usize>>)>,
    pub enables_breakpoints: bool,
    pub is_machine_named: bool,
    pub common: StateChecks,
    pub known: RwLock<Vec<(&'static MachineKind, Fit)>>,
}

/// The rules for a machine, or why they do not fit it.
pub(super) type Fit = Result<Arc<Rules>, Error>;

pub(super) struct Rules {
    pub options: Options,
    common: StateRules,
    each: Vec<StateRules>,
}

/// A machine before a test's first step.
pub(super) struct Start {
    pub machine: Machine,
    /// One for each name in `keeps`.
    pub kept: Vec<KeptValue>,
}

pub(super) struct KeptValue {
    /// As the caller had it.
    pub before: i64,
    /// What the call itself has put there, such as a return address. It may stay.
    pub from_call: Option<i64>,
}

struct StateRules {
    data: Vec<Program>,
    preload: Vec<Resolved>,
    expected: Vec<Resolved>,
}

impl RuleBook {
    pub fn rules(&self, kind: &'static MachineKind, tests: &[Test]) -> Fit {
        let find = |known: &[(&MachineKind, Fit)]| known.iter().find(|it| it.0 == kind).map(|it| it.1.clone());
        if let Some(rules) = find(&self.known.read().unwrap_or_else(PoisonError::into_inner)) {
            return rules;
        }
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        find(&known).unwrap_or_else(|| {
            let rules = self.work_out(kind, tests).map(Arc::new);
            known.push((kind, rules.clone()));
            rules
        })
    }

    /// Whether the problem names nothing that a machine might lack.
    pub fn fits_any_machine(&self, tests: &[Test]) -> bool {
        let is_plain = |it: &StateChecks| {
            it.preload.is_empty()
                && it.data.is_empty()
                && it.expected.is_empty()
                && it.call.is_none()
                && it.keeps.is_empty()
        };
        let has_no_limits = self.limits_files.is_empty() && self.disable.is_empty();
        has_no_limits && is_plain(&self.common) && tests.iter().all(|test| is_plain(&test.state_checks))
    }

    fn work_out(&self, kind: &'static MachineKind, tests: &[Test]) -> Result<Rules, Error> {
        let mut options = self.options.clone();
        for file in &self.limits_files {
            options.limits.apply_ini(file, kind)?;
        }
        for (name, bytes) in &self.disable {
            options.limits.forbid([name.as_str()], kind).map_err(|error| self.place(&error, bytes.clone()))?;
        }
        if self.enables_breakpoints {
            options.limits.enable_breakpoints(kind);
        }
        // The names and values are tried on some program of the machine, so that a slip is no student's fault.
        let example = kind.examples().first().map_or("", |example| example.source);
        let example = kind.compile(example).ok();
        let probe = |options: &Options| example.as_ref().map(|program| Machine::new(program, options)).transpose();
        let common = self.resolve(&self.common, kind, probe(&options)?)?;
        let mut each = Vec::new();
        for test in tests {
            each.push(self.resolve(&test.state_checks, kind, probe(&limited(&options, test))?)?);
        }
        Ok(Rules { options, common, each })
    }

    fn resolve(
        &self,
        state_checks: &StateChecks,
        kind: &'static MachineKind,
        probe: Option<Machine>,
    ) -> Result<StateRules, Error> {
        let resolve_all = |assignments: &[Assignment]| -> Result<Vec<Resolved>, Error> {
            assignments
                .iter()
                .map(|it| it.resolve(kind).map_err(|error| self.place(&error, it.bytes.clone())))
                .collect()
        };
        let data = state_checks
            .data
            .iter()
            .map(|file| kind.load(&file.name, &file.bytes, Default::default()))
            .collect::<Result<_, _>>()?;
        let rules = StateRules {
            data,
            preload: resolve_all(&state_checks.preload)?,
            expected: resolve_all(&state_checks.expected)?,
        };
        let Some(mut probe) = probe else { return Ok(rules) };
        // Only a submission knows its variables. Unless its machine is named, an unknown name is more likely a slip.
        let may_name_variables = (probe.program().is_compiled() || kind.is_described) && self.is_machine_named;
        let check = |tried: Result<(), Error>, may_be_unknown: bool, bytes| match tried {
            Err(error) if !may_be_unknown || error.first().kind() != ErrorKind::UndefinedName => {
                Err(self.place(&error, bytes))
            }
            _ => Ok(()),
        };
        if let Some(function) = &state_checks.call {
            check(probe.clone().call(function.get_ref()), true, Some(function.span()))?;
        }
        for (resolved, written) in rules.preload.iter().zip(&state_checks.preload) {
            check(resolved.apply(&mut probe), may_name_variables, written.bytes.clone())?;
        }
        for (resolved, written) in rules.expected.iter().zip(&state_checks.expected) {
            check(resolved.check_name(&probe), may_name_variables, written.bytes.clone())?;
        }
        for name in &state_checks.keeps {
            check(probe.state().find(name.get_ref()).map(drop), may_name_variables, Some(name.span()))?;
        }
        Ok(rules)
    }

    fn place(&self, error: &Error, bytes: Option<Range<usize>>) -> Error {
        locate(error.first().clone(), &self.source, bytes).into()
    }
}

impl Rules {
    /// A machine that is ready for `test`, which is at `index` among the tests that these rules are for.
    pub fn start(&self, program: &Program, test: &Test, index: usize) -> Result<Start, Error> {
        let mut machine = Machine::new(program, &limited(&self.options, test))?;
        self.common.data.iter().chain(&self.each[index].data).try_for_each(|data| machine.load_beside(data))?;
        // A described machine's call may use what is set, such as a stack pointer. Elsewhere it makes the variables.
        let is_set_first = program.kind().is_described;
        let mut before_call = Vec::new();
        if is_set_first {
            self.preload(&mut machine, index)?;
            before_call = kept_values(&machine, test)?;
        }
        if let Some(function) = &test.state_checks.call {
            machine.call(function.get_ref())?;
            self.disguise_kept_registers(&mut machine, test, index, &mut before_call);
        }
        if !is_set_first {
            self.preload(&mut machine, index)?;
        }
        let at_entry = kept_values(&machine, test)?;
        let before = if is_set_first { before_call } else { at_entry.clone() };
        let again = (before != at_entry).then(|| kept_values_after_another_call(&machine, test)).flatten();
        // A second call gives a link the same value. It moves a stack pointer on, and that must be restored.
        let kept = before.into_iter().zip(at_entry).enumerate().map(|(position, (before, at_entry))| KeptValue {
            before,
            from_call: again.as_ref().map(|again| again[position]).filter(|&again| again == at_entry),
        });
        Ok(Start { kept: kept.collect(), machine })
    }

    fn preload(&self, machine: &mut Machine, index: usize) -> Result<(), Error> {
        let own = &self.each[index].preload;
        for common in &self.common.preload {
            // A memory's lists lie over each other. A stack with the rest of another list under it is a mistake.
            let is_sized = |kind| matches!(kind, RegionKind::Stack | RegionKind::Queue | RegionKind::Tape);
            let is_replaced = own.iter().any(|it| it.is_list && it.name == common.name)
                && machine.state().region(&common.name).is_ok_and(|region| is_sized(region.kind));
            if !is_replaced {
                common.apply(machine)?;
            }
        }
        own.iter().try_for_each(|preload| preload.apply(machine))
    }

    /// A function that counts a register down to 0 would seem to keep it, if it began as 0.
    fn disguise_kept_registers(&self, machine: &mut Machine, test: &Test, index: usize, before_call: &mut [i64]) {
        let preloads = self.common.preload.iter().chain(&self.each[index].preload);
        let set: Vec<Place> = preloads.filter_map(|it| machine.state().find(&it.name).ok()).collect();
        // These fit the smallest word, and differ so that a swap shows.
        for (position, (name, value)) in test.state_checks.keeps.iter().zip((53..100).cycle()).enumerate() {
            let state = machine.state();
            let is_free = state.find(name.get_ref()).is_ok_and(|it| state.value(it) == Some(0) && !set.contains(&it));
            let is_untouched = before_call.get(position).is_none_or(|&before| before == 0);
            // What cannot be set is still compared.
            if is_free && is_untouched && machine.set(name.get_ref(), value).is_ok() {
                before_call.get_mut(position).into_iter().for_each(|before| *before = value);
            }
        }
    }

    /// How a machine's final state differs from what the test at `index` expects.
    pub fn difference(&self, machine: &Machine, index: usize, tolerance: f64) -> Option<String> {
        let mut expected = self.common.expected.iter().chain(&self.each[index].expected);
        expected.find_map(|it| it.difference(machine, tolerance))
    }
}

fn limited(options: &Options, test: &Test) -> Options {
    let mut options = options.clone();
    options.limits.max_steps = test.max_steps.and_then(Limit::number).or(options.limits.max_steps);
    options.limits.max_memory = test.max_memory.and_then(Limit::number).or(options.limits.max_memory);
    options.limits.max_output = test.max_output.or(options.limits.max_output);
    options
}

/// The present value of each name in a test's `keeps`.
fn kept_values(machine: &Machine, test: &Test) -> Result<Vec<i64>, Error> {
    test.state_checks.keeps.iter().map(|name| machine.state().get(name.get_ref())).collect()
}

fn kept_values_after_another_call(machine: &Machine, test: &Test) -> Option<Vec<i64>> {
    let mut machine = machine.clone();
    machine.call(test.state_checks.call.as_ref()?.get_ref()).ok()?;
    kept_values(&machine, test).ok()
}
