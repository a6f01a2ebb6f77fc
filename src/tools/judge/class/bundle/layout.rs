//! Tells from its names which site a bundle comes from. A student has one voice in that, however many files.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::claim::{Owner, find_part};
use super::{blackboard, brightspace, canvas, gradescope, moodle};
use crate::tools::judge::class::entry::Entry;
use crate::tools::judge::class::file_kind::FileKind;
use crate::tools::judge::class::listing::Listing;
use crate::tools::judge::class::student::Site;

type OwnerOf = fn(&str) -> Option<Owner>;

/// The last wins among equals. Canvas's names are the easiest to match by chance.
const SITES: [(Site, OwnerOf); 4] = [
    (Site::Canvas, canvas::owner),
    (Site::Moodle, moodle::owner),
    (Site::Blackboard, blackboard::owner),
    (Site::Brightspace, brightspace::owner),
];
const MAX_WRAPPERS: usize = 8;

/// The files and folders at the top of the class. Each has the paths of the files below it.
type Children<'a> = BTreeMap<&'a str, Vec<&'a str>>;

/// What speaks for and against a site.
struct Votes {
    students: usize,
    /// The folders that hold several of its students.
    sections: usize,
    against: usize,
}

/// The site whose names most of the bundle has, if there is one. Among equals it is that of the roster.
pub(super) fn detect(listing: &Listing, site_of_roster: Option<Site>) -> Option<Site> {
    let (root, children) = top_of_class(listing);
    if gradescope::is_export(&listing.entries, root) {
        return Some(Site::Gradescope);
    }
    let is_clone = |name: &str| listing.clones.binary_search(&format!("{root}{name}")).is_ok();
    let votes = SITES.map(|(site, owner_of)| (site, votes_for(site, owner_of, &children, &is_clone)));
    // A student's own name for a file may look like another site's, which then explains fewer of the files.
    let rank = |(site, votes): &(Site, Votes)| {
        (Reverse(votes.against), Some(*site) == site_of_roster, votes.students + votes.sections)
    };
    votes.into_iter().filter(|(_, votes)| votes.are_enough()).max_by_key(rank).map(|(site, _)| site)
}

/// The folder below any that only wrap it, with its final `/`, and what is in it.
fn top_of_class(listing: &Listing) -> (&str, Children<'_>) {
    let mut root = "";
    for _ in 0..MAX_WRAPPERS {
        let children = children_of(&listing.entries, root);
        let mut works = children.iter().filter(|(name, below)| !below.is_empty() || may_be_work(name));
        let (Some((only, below)), None) = (works.next(), works.next()) else { break };
        let folder = format!("{root}{only}");
        let is_students = listing.clones.contains(&folder)
            || gradescope::is_folder(only)
            || SITES.iter().any(|(_, owner_of)| owner_of(only).is_some());
        let start = format!("{folder}/");
        let inside = listing.entries.iter().find(|entry| entry.path.starts_with(&start));
        match inside {
            Some(entry) if !is_students && !below.is_empty() => root = &entry.path[..start.len()],
            _ => break,
        }
    }
    (root, children_of(&listing.entries, root))
}

fn children_of<'a>(entries: &'a [Entry], root: &str) -> Children<'a> {
    let mut children = Children::new();
    for entry in entries {
        let Some(path) = entry.path.strip_prefix(root) else { continue };
        match path.split_once('/') {
            Some((folder, rest)) => children.entry(folder).or_default().extend((!entry.is_folder()).then_some(rest)),
            None => drop(children.entry(path).or_default()),
        }
    }
    children
}

fn votes_for(site: Site, owner_of: OwnerOf, children: &Children<'_>, is_clone: &dyn Fn(&str) -> bool) -> Votes {
    let mut at_top = HashSet::new();
    let mut folders = Vec::new();
    let mut against = 0;
    for (name, below) in children {
        match owner_of(name) {
            // Canvas has no folders, and a repository may be called `lab_1_2026_fall`.
            Some(_) if site == Site::Canvas && is_clone(name) => against += 1,
            Some(owner) => drop(at_top.insert(owner)),
            None if !below.is_empty() && !is_clone(name) => folders.push(owners_below(owner_of, below)),
            None => against += usize::from(!below.is_empty() || may_be_work(name)),
        }
    }
    // A site never gives one id to two people, so those are the students' own names, like `smith_2026_1_sum`.
    let names_of_id = count(at_top.iter().map(|owner| &owner.id));
    let (sound, unsound): (Vec<&Owner>, Vec<&Owner>) = at_top.iter().partition(|owner| names_of_id[&owner.id] == 1);
    against += unsound.len();
    let students = people(site, sound.into_iter());

    // A folder may hold a section of the class. What several folders hold is rather the starter files.
    let folders_of_owner = count(folders.iter().flat_map(|(owners, _)| owners));
    let mut sections = 0;
    for (owners, other_programs) in &folders {
        let people = people(site, owners.iter().filter(|owner| folders_of_owner[owner] == 1));
        if people > (*other_programs).max(1) { sections += 1 } else { against += 1 }
    }
    Votes { students, sections, against }
}

impl Votes {
    /// One folder against another is not enough, since each may be a student's.
    fn are_enough(&self) -> bool {
        self.students >= self.against.max(1) || self.students + self.sections > self.against
    }
}

/// Whom the names below a folder stand for, and how many programs there stand for nobody.
fn owners_below(owner_of: OwnerOf, paths: &[&str]) -> (HashSet<Owner>, usize) {
    let mut owners = HashSet::new();
    let mut other_programs = 0;
    for path in paths {
        match find_part(path, owner_of) {
            Some((owner, _)) => drop(owners.insert(owner)),
            None => other_programs += usize::from(matches!(FileKind::of(path), FileKind::Program | FileKind::Zip)),
        }
    }
    (owners, other_programs)
}

/// To Canvas, `test_1_0_in.txt` and `test_2_0_in.txt` are two people of one name. They get one voice.
fn people<'a>(site: Site, owners: impl Iterator<Item = &'a Owner>) -> usize {
    let keys: HashSet<&str> = owners.map(|it| if site == Site::Canvas { &*it.name } else { &*it.id }).collect();
    keys.len()
}

pub(super) fn may_be_work(name: &str) -> bool {
    !matches!(FileKind::of(name), FileKind::Document | FileKind::Backup)
}

fn count<T: std::hash::Hash + Eq>(items: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    counts
}
