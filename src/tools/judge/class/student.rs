//! A student, and what they handed in.

use super::entry::Entry;

/// Where a bundle or a roster comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Site {
    /// Canvas.
    Canvas,
    /// Moodle.
    Moodle,
    /// Blackboard Original.
    Blackboard,
    /// Brightspace.
    Brightspace,
    /// Gradescope.
    Gradescope,
    /// GitHub Classroom.
    GitHub,
    /// None of those: a file or a folder for each student, or any table.
    #[default]
    Unknown,
}

/// Who a student is.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    /// The roster's name for them, or else the bundle's.
    pub name: String,
    /// The site's number or user name for them. It may be empty.
    pub id: String,
    /// Whether the site marked the work as late.
    pub is_late: bool,
    /// The site that `id` belongs to.
    pub(super) site: Site,
    /// The id that their files may be read as instead, where the roster has both.
    pub(super) rival_id: Option<String>,
    /// User names, student numbers and addresses that a roster may have too.
    pub(super) keys: Vec<String>,
    /// Their row in the roster, where that is certain.
    pub(super) row: Option<usize>,
}

/// One student's part of a bundle.
#[derive(Clone, Default)]
pub struct Student {
    pub(super) identity: Identity,
    /// The earliest is first.
    pub(super) attempts: Vec<Attempt>,
    pub(super) notes: Vec<String>,
    /// Why they may have handed in work, if none is found.
    pub(super) doubt_of_absence: Option<String>,
    /// Whether that holds too when they handed in something, but no program.
    pub(super) may_own_unmatched_work: bool,
}

#[derive(Clone, Default)]
pub(super) struct Attempt {
    /// When it was made, if the site says.
    pub time: String,
    pub files: Vec<HandedIn>,
}

#[derive(Clone)]
pub(super) struct HandedIn {
    /// The student's own name for it, without what the site added.
    pub name: String,
    pub entry: Entry,
}

impl Student {
    /// The name, with the id if that says more.
    pub fn label(&self) -> String {
        self.identity.label()
    }
}

impl Site {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Canvas => "Canvas",
            Self::Moodle => "Moodle",
            Self::Blackboard => "Blackboard",
            Self::Brightspace => "Brightspace",
            Self::Gradescope => "Gradescope",
            Self::GitHub => "GitHub Classroom",
            Self::Unknown => "a file or folder for each student",
        }
    }
}

impl Identity {
    /// The name, with the id if that says more.
    pub fn label(&self) -> String {
        if self.id.is_empty() || self.id == self.name {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.id)
        }
    }
}
