//! What the title of a column means. The spellings and the rules for matching are in `titles.tsv`,
//! which the Python package reads too.

use super::names::key_of;

const VOCABULARY: &str = include_str!("titles.tsv");

pub(super) const X: Role = Role::named("x");
pub(super) const Y: Role = Role::named("y");
pub(super) const Z: Role = Role::named("z");
pub(super) const LATITUDE: Role = Role::named("latitude");
pub(super) const LONGITUDE: Role = Role::named("longitude");
pub(super) const END: Role = Role::named("end");
pub(super) const NAME: Role = Role::named("name");
pub(super) const ID: Role = Role::named("id");
const ROW_NUMBER: Role = Role::named("row_number");

pub(super) const EARLIEST: Role = Role::named("earliest");
pub(super) const LATEST: Role = Role::named("latest");
pub(super) const WINDOW: Role = Role::named("window");
pub(super) const SERVICE: Role = Role::named("service");
pub(super) const DUE: Role = Role::named("due");
pub(super) const WEIGHT: Role = Role::named("weight");
pub(super) const SKIP_COST: Role = Role::named("skip_cost");
pub(super) const DEMAND: Role = Role::named("demand");
pub(super) const SUPPLY: Role = Role::named("supply");
pub(super) const PICKUP: Role = Role::named("pickup");
pub(super) const AFTER: Role = Role::named("after");
pub(super) const GROUP: Role = Role::named("group");
pub(super) const SET: Role = Role::named("set");

pub(super) const RULES_OF_STOPS: [Role; 13] = [
    EARLIEST, LATEST, WINDOW, SERVICE, DUE, WEIGHT, SKIP_COST, DEMAND, SUPPLY, PICKUP, AFTER,
    GROUP, SET,
];

/// What a spreadsheet calls a row of sums.
pub(super) const TOTALS: [&str; 5] = ["total", "totals", "sum", "grand total", "summe"];

/// Each with its number of seconds.
const UNITS: [(Role, f64); 4] = [
    (Role::named("1"), 1.0),
    (Role::named("60"), 60.0),
    (Role::named("3600"), 3600.0),
    (Role::named("86400"), 86_400.0),
];

/// What a column may stand for: a line of the vocabulary.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Role {
    name: &'static str,
    matching: &'static str,
    spellings: &'static str,
}

impl Role {
    /// Meant for constants, so that a role that the vocabulary lacks fails the build.
    pub const fn named(wanted: &str) -> Self {
        let mut rest = VOCABULARY;
        loop {
            assert!(!rest.is_empty(), "titles.tsv lacks a role");
            let (line, below) = split(rest, b'\n');
            let (name, fields) = split(line, b'\t');
            if name.as_bytes().eq_ignore_ascii_case(wanted.as_bytes()) {
                let (matching, spellings) = split(fields, b'\t');
                return Self { name, matching, spellings: spellings.trim_ascii() };
            }
            rest = below;
        }
    }

    /// The place of the title's spelling among the role's, if it has one. The best is 0.
    pub fn rank(self, title: &str) -> Option<usize> {
        match self.matching {
            "word" => words(title).iter().filter_map(|word| self.place_of(word)).min(),
            "load" => self.place_of(words(title).first()?),
            _ => self.place_of(&key_of(split_unit(title).0)),
        }
    }

    pub fn is_in(self, title: &str) -> bool {
        self.rank(title).is_some()
    }

    /// What the manual calls the column.
    pub fn title(self) -> &'static str {
        self.name.trim_start_matches("vehicle_").trim_start_matches("break_")
    }

    /// Whether a table may have a column of it for each dimension.
    pub fn is_load(self) -> bool {
        self.matching == "load"
    }

    fn place_of(self, word: &str) -> Option<usize> {
        self.spellings.split(' ').position(|spelling| spelling == word)
    }
}

/// What stands before the first `mark`, and what stands after it.
const fn split(text: &str, mark: u8) -> (&str, &str) {
    let mut at = 0;
    while at < text.len() {
        if text.as_bytes()[at] == mark {
            return (text.split_at(at).0, text.split_at(at + 1).1);
        }
        at += 1;
    }
    (text, "")
}

pub(super) fn is_axis(title: &str) -> bool {
    [X, Y, Z, LATITUDE, LONGITUDE].iter().any(|axis| axis.is_in(title))
}

pub(super) fn is_id(title: &str) -> bool {
    ID.is_in(title) || ROW_NUMBER.is_in(title)
}

/// How well a column serves to name the cities, if at all. The least is the best.
pub(super) fn rank_as_name(title: &str, is_text: bool, counts_rows: bool) -> Option<u8> {
    let is_row_number = ROW_NUMBER.is_in(title);
    match (NAME.rank(title), ID.rank(title)) {
        (Some(0), _) => Some(0),
        (Some(_), _) => Some(1),
        // The spellings after "id", "node" and "point" may as well be the titles of other facts.
        (_, Some(..3)) => Some(2),
        _ if is_row_number && !counts_rows => Some(2),
        (_, Some(_)) if is_text => Some(3),
        _ if is_text && !has_times(title) => Some(4),
        _ => is_row_number.then_some(5),
    }
}

fn has_times(title: &str) -> bool {
    [EARLIEST, LATEST, WINDOW, SERVICE, DUE].iter().any(|role| role.is_in(title))
}

/// The seconds in a unit of time, such as `min`.
pub(super) fn seconds_in(unit: &str) -> Option<f64> {
    let key = key_of(unit);
    UNITS.iter().find(|(role, _)| role.place_of(&key).is_some()).map(|&(_, seconds)| seconds)
}

/// The title without its unit, and the seconds in that unit if it is one of time.
pub(super) fn split_unit(title: &str) -> (&str, Option<f64>) {
    if let Some((stem, unit)) = title.split_once(['(', '[']) {
        return (stem, words(unit).iter().find_map(|word| seconds_in(word)));
    }
    let (stem, unit) = split_last_word(title);
    match (seconds_in(unit), split_last_word(stem)) {
        (None, _) => (title, None),
        (seconds, (shorter, word)) if word.eq_ignore_ascii_case("in") => (shorter, seconds),
        (seconds, _) => (stem, seconds),
    }
}

fn split_last_word(title: &str) -> (&str, &str) {
    let title = title.trim_end_matches(|c: char| !c.is_alphanumeric());
    let mut start = title.len();
    for (at, letter) in title.char_indices().rev().take_while(|(_, c)| c.is_alphabetic()) {
        start = at;
        if letter.is_uppercase() && title[..at].ends_with(char::is_lowercase) {
            break;
        }
    }
    title.split_at(start)
}

/// The words of a title, in lower case: `start` and `x` in `startX` or `Start x1`.
pub(super) fn words(mut title: &str) -> Vec<String> {
    /// A longer title is prose.
    const MOST: usize = 8;
    let mut words = Vec::new();
    while words.len() < MOST {
        title = title.trim_start_matches(|c: char| !c.is_alphabetic());
        let word = first_word(title);
        if word.is_empty() {
            break;
        }
        words.push(word.to_lowercase());
        title = &title[word.len()..];
    }
    words
}

/// `from` in `From city`, `from_id` or `fromNode`.
pub(super) fn first_word(name: &str) -> &str {
    let name = name.trim_start_matches(['#', ' ']);
    let mut previous = ' ';
    let ends_word = |c: char| {
        !c.is_alphabetic()
            || (std::mem::replace(&mut previous, c).is_lowercase() && c.is_uppercase())
    };
    name.split(ends_word).next().unwrap_or(name)
}

pub(super) fn is_rule_of_stops(title: &str) -> bool {
    RULES_OF_STOPS.iter().any(|role| role.is_in(title))
}
