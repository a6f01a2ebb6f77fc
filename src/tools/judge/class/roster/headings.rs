//! What the columns of a roster hold.

use super::sheet::Row;

/// Moodle translates its headings, so the commonest translations are here too.
const ROLES: [(Role, &str); 12] = [
    (Role::Name, "student name fullname studentname rosteridentifier vollständigername nomcomplet nombrecompleto"),
    (Role::FirstName, "firstname givenname first vorname prénom nombre имя nome voornaam"),
    (Role::LastName, "lastname surname familyname last nachname nom nomdefamille apellidos фамилия cognome achternaam"),
    (Role::Id, "id userid identifier"),
    (Role::Username, "username login sisloginid githubusername user"),
    (Role::Number, "sid studentid idnumber sisuserid orgdefinedid studentnumber integrationid"),
    (Role::Name, "nomecompleto полноеимя"),
    (Role::Section, "section sections"),
    (Role::Team, "group groups team gruppe grupo groupe группа gruppo groep grupp grupa grup skupina nhóm 小组 群組"),
    (Role::Status, "status statut estado stato статус"),
    (Role::Other, "rootaccount institution department lastaccess availability childcourseid notes"),
    (Role::Other, "lastdownloadedfromthiscourse endoflineindicator suspended startercodeurl submissiontimestamp"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Name,
    FirstName,
    LastName,
    /// The site's own number, which means nothing elsewhere.
    Id,
    Username,
    Number,
    Email,
    Section,
    Team,
    Status,
    /// Known, and no place for a score.
    Other,
}

impl Role {
    /// Whether a column of this role says who a student is.
    pub fn identifies(self) -> bool {
        !matches!(self, Self::Section | Self::Team | Self::Status | Self::Other)
    }
}

/// A heading in lower case, without spaces and punctuation.
pub(super) fn simplified(heading: &str) -> String {
    heading.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect()
}

pub(super) fn role_of(heading: &str) -> Option<Role> {
    let heading = simplified(heading);
    let is_email = ["email", "emailaddress", "emailadresse", "mail", "adressedecourriel"].contains(&&*heading);
    let known = ROLES.iter().find(|(_, headings)| headings.split(' ').any(|known| known == heading));
    known.map(|&(role, _)| role).or(is_email.then_some(Role::Email))
}

/// How many of a row's cells are headings of columns that say who a student is.
pub(super) fn count_known(row: &Row) -> usize {
    row.cells
        .iter()
        .filter(|cell| role_of(&cell.text).is_some_and(|role| !matches!(role, Role::Status | Role::Other)))
        .count()
}

/// An assignment's title, without the id, the points and the words that a site puts around it.
pub(super) fn title_of(heading: &str) -> &str {
    let marks = [" [Total Pts", " |", " Points Grade <", " (Real)"];
    let title = marks.iter().fold(heading, |title, mark| split_at_mark(title, mark).map_or(title, |it| it.0));
    let title = split_at_mark(title, "Assignment: ").filter(|it| it.0.is_empty()).map_or(title, |it| it.1);
    id_of(title).and_then(|_| title.rsplit_once('(')).map_or(title, |(title, _)| title).trim()
}

/// The number in `Lab 1 (987)` and in `Lab 1 |987`.
pub(super) fn id_of(heading: &str) -> Option<&str> {
    let (_, id) = heading.strip_suffix(')').map_or(heading.rsplit_once('|'), |rest| rest.rsplit_once('('))?;
    (!id.is_empty() && id.bytes().all(|byte| byte.is_ascii_digit())).then_some(id)
}

/// The most points, where a heading says `[Total Pts: 10 Score]` or `<Numeric MaxPoints:10>`.
pub(super) fn points_in(heading: &str) -> Option<&str> {
    let (_, rest) = split_at_mark(heading, "[Total Pts:").or_else(|| split_at_mark(heading, "MaxPoints:"))?;
    let rest = &rest[rest.find(|character: char| character.is_ascii_digit() || "]>".contains(character))?..];
    let end = rest.find(|character: char| character.is_alphabetic() || "]>".contains(character));
    Some(rest[..end.unwrap_or(rest.len())].trim())
}

/// What stands before and after the first of a site's marks, in any letter case.
fn split_at_mark<'a>(heading: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let start = heading.to_ascii_lowercase().find(&mark.to_ascii_lowercase())?;
    Some((&heading[..start], &heading[start + mark.len()..]))
}
