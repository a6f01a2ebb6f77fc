//! Breakpoints and watches, and the listener that notices them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::machine::{Event, Listener, Listing, Place, Program, StateView};
use crate::text::{Diagnostic, Error, ErrorKind, choose_a_twin, did_you_mean, is_minus, quoted};

/// A breakpoint or a watch.
#[derive(Clone, Debug)]
pub(super) struct Trigger {
    pub description: String,
    pub cause: Cause,
    pub request: Request,
}

/// A trigger as it was asked for, from which it can be made again for a changed program.
#[derive(Clone, Debug)]
pub(super) enum Request {
    Breakpoint { location: String, condition: Option<String> },
    Watch(String),
}

impl Trigger {
    pub fn new(request: Request, state: StateView<'_>) -> Result<Self, Error> {
        match &request {
            Request::Breakpoint { location, condition } => {
                let addresses = addresses(state.program, location)?;
                let line = state.program.listing().line(addresses[0]);
                let place = line.map_or(location.clone(), |line| format!("line {line}"));
                let proviso = condition.as_ref().map(|text| format!(" if {text}")).unwrap_or_default();
                let condition = condition.as_ref().map(|text| Condition::parse(text, state)).transpose()?;
                let cause = Cause::Arrival { addresses, condition };
                Ok(Self { description: format!("at {place}{proviso}"), cause, request })
            }
            Request::Watch(name) => {
                let is_variable = state.variables(1).iter().any(|variable| variable.name == *name);
                let watched = match state.region(name).ok().filter(|_| !is_variable) {
                    Some(region) => Watched::Region(region.id),
                    None => Watched::Place(state.find(name)?),
                };
                Ok(Self { description: format!("on {name}"), cause: Cause::Change(watched), request })
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Cause {
    Arrival { addresses: Vec<usize>, condition: Option<Condition> },
    Change(Watched),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Watched {
    Place(Place),
    /// Any cell of the region with this id.
    Region(usize),
}

impl Watched {
    /// Whether the event writes this. With `only_changes`, writing what was there already does not count.
    fn is_touched_by(self, event: Event<'_>, only_changes: bool) -> bool {
        let region_of = |place| if let Place::Cell { region, .. } = place { Some(region) } else { None };
        let region = match self {
            Self::Place(place) => region_of(place),
            Self::Region(region) => Some(region),
        };
        let place = match event {
            Event::Write { old, new, .. } if only_changes && old == new => return false,
            Event::Write { place, .. } | Event::Insert { place, .. } => place,
            Event::Remove { place, .. } if only_changes => place,
            Event::Swap { regions } => return region.is_some_and(|region| regions.contains(&region)),
            _ => return false,
        };
        self == Self::Place(place) || region_of(place).map(Self::Region) == Some(self)
    }
}

/// Where a breakpoint at a line, a label or a function goes.
pub(super) fn addresses(program: &Program, location: &str) -> Result<Vec<usize>, Diagnostic> {
    let listing = program.listing();
    let symbols = || listing.functions.iter().chain(&listing.labels);
    let address = location.strip_prefix('*');
    // On a machine whose users write `x3000`, that needs no star.
    let hexadecimal = program
        .kind()
        .hexadecimal(address.unwrap_or(location))
        .filter(|_| address.is_some() || program.kind().prefers_hexadecimal());
    if let Some(index) = hexadecimal.map(|index| index as usize).or(address.and_then(|address| address.parse().ok())) {
        return Ok(vec![index / program.kind().address_stride]);
    }
    let Ok(line) = location.parse::<usize>() else {
        let is_exact = symbols().any(|symbol| symbol.name == location);
        let error = || {
            Diagnostic::error(ErrorKind::UndefinedName, format!("there is no label or function {}", quoted(location)))
        };
        let labels = listing.labels.iter().map(|label| label.name.as_str());
        if !is_exact && let Some(help) = choose_a_twin(location, labels) {
            return Err(error().help(help));
        }
        let is_meant = |name: &str| {
            name == location || !is_exact && program.kind().is_described && name.eq_ignore_ascii_case(location)
        };
        // A subroutine may start after its label, on the cell that follows its return address.
        let is_function =
            listing.functions.iter().any(|function| is_meant(&function.name)) && program.kind().is_described;
        let candidates = symbols().take(if is_function { listing.functions.len() } else { usize::MAX });
        let found: Vec<usize> =
            candidates.filter(|symbol| is_meant(&symbol.name)).map(|symbol| symbol.address).collect();
        let help = || did_you_mean(location, symbols().map(|symbol| symbol.name.as_str()));
        return if found.is_empty() { Err(error().help_if(help())) } else { Ok(found) };
    };
    if let Some(symbol) = symbols().find(|symbol| symbol.line == Some(line)) {
        return Ok(vec![symbol.address]);
    }
    // A line without an instruction stands for the next line that has one.
    let starts = (0..listing.len()).filter(|&address| listing.starts_statement(address) && !listing.is_data(address));
    let first =
        starts.filter_map(|address| Some((listing.line(address).filter(|&found| found >= line)?, address))).min();
    match first.filter(|_| line > 0) {
        Some((found, _)) if found > line && symbols().any(|it| it.line == Some(found)) => {
            addresses(program, &found.to_string())
        }
        Some((_, address)) => Ok(vec![address]),
        None => {
            Err(Diagnostic::error(ErrorKind::BadOption, format!("there is no instruction on line {line} or after it"))
                .help_if(program.source().is_none().then_some("an image has no lines: give an address, as in *24")))
        }
    }
}

/// A comparison of two values, each a name or a number.
#[derive(Clone, Debug)]
pub(super) struct Condition {
    sides: [String; 2],
    holds_when: &'static [Ordering],
}

impl Condition {
    pub fn parse(text: &str, state: StateView<'_>) -> Result<Self, Error> {
        use Ordering::{Equal, Greater, Less};
        const RELATIONS: [(&str, &[Ordering]); 7] = [
            ("==", &[Equal]),
            ("!=", &[Less, Greater]),
            ("<=", &[Less, Equal]),
            (">=", &[Greater, Equal]),
            ("<", &[Less]),
            (">", &[Greater]),
            ("=", &[Equal]),
        ];
        let found = RELATIONS.iter().find_map(|&(sign, holds_when)| Some((text.split_once(sign)?, holds_when)));
        let Some(((left, right), holds_when)) = found else {
            let error = Diagnostic::error(ErrorKind::Syntax, format!("{} is not a comparison", quoted(text)));
            return Err(error.help("write one as `A > 5`, with ==, !=, <, <=, > or >=").into());
        };
        if [left, right].iter().any(|side| side.contains(['<', '>', '=', '&', '|'])) {
            let error = Diagnostic::error(ErrorKind::Syntax, "a condition is a single comparison");
            return Err(error.help("write one such as `A > 5`; a line may have several breakpoints").into());
        }
        let sides = [left, right].map(|side| side.trim().replace(is_minus, "-"));
        for side in sides.iter().filter(|side| state.program.kind().parse_value(side).is_err()) {
            // A local variable exists only while its function runs.
            if !state.state.has_variable(side) {
                state.find(side)?;
            }
        }
        Ok(Self { sides, holds_when })
    }

    /// A negative number makes the comparison signed, and a float makes it one of floats.
    /// It fails while a side names something that does not exist.
    fn holds(&self, state: StateView<'_>) -> bool {
        let kind = state.program.kind();
        let number = |side: &str, other: &str| {
            let number = kind.parse_value(side).ok()?;
            // The places of a described machine differ in size and sign.
            let place = kind.is_described.then(|| state.find(other).ok()).flatten();
            Some(place.and_then(|place| state.as_held(place, number).ok()).unwrap_or(number))
        };
        let value = |side: &str, other: &str| state.value_of(side).or_else(|| number(side, other));
        let [first, second] = &self.sides;
        let Some((left, right)) = value(first, second).zip(value(second, first)) else { return false };
        let order = if self.sides.iter().any(|side| kind.is_float(side)) {
            let number = |side: &str, bits: i64| side.parse().unwrap_or(f32::from_bits(bits as u32));
            number(&self.sides[0], left).partial_cmp(&number(&self.sides[1], right))
        } else if self.sides.iter().any(|side| side.starts_with('-')) {
            Some((left as i32).cmp(&(right as i32)))
        } else {
            Some(left.cmp(&right))
        };
        order.is_some_and(|order| self.holds_when.contains(&order))
    }
}

/// The triggers, by their numbers.
pub(super) type Triggers = BTreeMap<usize, Trigger>;

/// The number of a breakpoint at which the machine stands now.
pub(super) fn breakpoint_here(triggers: &Triggers, state: StateView<'_>) -> Option<usize> {
    let is_here = |trigger: &Trigger| match &trigger.cause {
        Cause::Arrival { addresses, condition } => {
            addresses.contains(&state.state.address())
                && condition.as_ref().is_none_or(|condition| condition.holds(state))
        }
        Cause::Change(_) => false,
    };
    triggers.iter().find(|(_, trigger)| is_here(trigger)).map(|(&number, _)| number)
}

/// Pauses a run wherever something may be of interest, for the debugger to judge. It never pauses before
/// the first step, as the debugger has judged that place already.
pub(super) struct TriggerListener<'a> {
    listing: &'a Listing,
    addresses: Vec<usize>,
    watches: Vec<(usize, Watched)>,
    only_changes: bool,
    /// Pause at a statement's start while the depth is at most this.
    pub statements_within: Option<i64>,
    /// Pause when the depth falls below zero.
    pub awaits_return: bool,
    /// Pause at these addresses too.
    pub until: Vec<usize>,
    /// Calls less returns.
    pub depth: i64,
    pub has_stepped: bool,
    /// The number of a watch that the last step touched.
    pub touched: Option<usize>,
}

impl<'a> TriggerListener<'a> {
    pub fn new(listing: &'a Listing, triggers: &Triggers) -> Self {
        let mut addresses = Vec::new();
        let mut watches = Vec::new();
        for (&number, trigger) in triggers {
            match &trigger.cause {
                Cause::Arrival { addresses: more, .. } => addresses.extend(more),
                Cause::Change(watched) => watches.push((number, *watched)),
            }
        }
        Self {
            listing,
            addresses,
            watches,
            only_changes: true,
            statements_within: None,
            awaits_return: false,
            until: Vec::new(),
            depth: 0,
            has_stepped: false,
            touched: None,
        }
    }

    pub fn for_writes(listing: &'a Listing, watched: Watched) -> Self {
        Self { watches: vec![(0, watched)], only_changes: false, ..Self::new(listing, &Triggers::new()) }
    }

    /// Whether it could ever pause. If not, the run can go at full speed without it.
    pub fn is_needed(&self) -> bool {
        let awaits_address = !self.addresses.is_empty() || !self.until.is_empty();
        awaits_address || !self.watches.is_empty() || self.statements_within.is_some() || self.awaits_return
    }

    pub fn is_at_statement(&self, address: usize) -> bool {
        self.statements_within.is_some_and(|depth| self.depth <= depth && self.listing.starts_statement(address))
    }
}

impl Listener for TriggerListener<'_> {
    fn pauses_before(&mut self, address: usize) -> bool {
        std::mem::replace(&mut self.has_stepped, true)
            && (self.touched.is_some()
                || self.addresses.contains(&address)
                || self.until.contains(&address)
                || self.is_at_statement(address)
                || self.awaits_return && self.depth < 0)
    }

    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Read { .. } => {}
            Event::Call { .. } => self.depth += 1,
            Event::Return { .. } => self.depth -= 1,
            _ => {
                let touched = self.watches.iter().find(|(_, watched)| watched.is_touched_by(event, self.only_changes));
                self.touched = self.touched.or(touched.map(|&(number, _)| number));
            }
        }
    }
}
