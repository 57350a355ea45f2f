//! The names of cities, and how a word typed by a person finds its city.

use std::collections::HashMap;
use std::sync::OnceLock;

#[cfg(feature = "cli")]
use unicode_normalization::UnicodeNormalization;

use super::number::parse_index;
use super::text::quote;
use crate::Instance;

/// What a file calls its cities: their names, or else their numbers from 1.
#[derive(Debug)]
pub struct Names<'a> {
    size: usize,
    /// Empty if the cities have only numbers.
    names: &'a [String],
    index: OnceLock<Index>,
}

impl<'a> Names<'a> {
    /// The names or numbers of an instance's cities.
    pub fn of(instance: &'a Instance) -> Self {
        Self::new(instance.size(), instance.names().unwrap_or_default())
    }

    pub(super) fn new(size: usize, names: &'a [String]) -> Self {
        Self { size, names, index: OnceLock::new() }
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn list(&self) -> Option<&[String]> {
        (!self.names.is_empty()).then_some(self.names)
    }

    /// A city as a message speaks of it: its name in quotes, or its number from 1.
    pub(super) fn mention(&self, city: usize) -> String {
        self.names.get(city).map_or_else(|| (city + 1).to_string(), |name| quote(name))
    }

    /// The city that has this name, or else this number.
    pub fn find(&self, word: &str) -> Result<usize, String> {
        let index = self.index.get_or_init(|| Index::new(self.names));
        match index.find(&tidy(word)) {
            Match::One(city) => Ok(city),
            Match::Several => {
                Err(format!("several cities are named {}; give its number", quote(word)))
            }
            // Among names that are numbers, another number is a mistake and not a position.
            Match::None if self.list().is_some() && (index.numeric || !is_integer(word)) => {
                Err(format!("no city is named {}", quote(word)))
            }
            Match::None => self.find_number(word),
        }
    }

    pub(super) fn has_name(&self, word: &str) -> bool {
        self.index.get_or_init(|| Index::new(self.names)).find(&tidy(word)) != Match::None
    }

    /// The city that has this number, counted from 1.
    pub(super) fn find_number(&self, word: &str) -> Result<usize, String> {
        match parse_index(word) {
            Some(number) if (1..=self.size).contains(&number) => Ok(number - 1),
            _ => Err(format!(
                "there is no city {}: cities count from 1 to {}",
                quote(word),
                self.size
            )),
        }
    }
}

pub(super) fn count_from_one(names: &[String]) -> bool {
    names.iter().zip(1..).all(|(name, number)| parse_index(name) == Some(number))
}

/// Another code page, read as Windows-1252, shows as a run of accented letters.
pub(super) fn note_if_garbled(names: &[String]) -> Option<String> {
    let is_accented = |c| ('\u{80}'..='\u{FF}').contains(&c);
    let has_run =
        |name: &&String| name.split(|c| !is_accented(c)).any(|run| run.chars().count() >= 4);
    let name = names.iter().find(has_run)?;
    Some(format!("if the name {} is garbled, save the file as UTF-8", quote(name)))
}

/// Only the letters and digits of a name or a title, in lower case.
pub(super) fn key_of(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a title or a key speaks of something that may bind a tour.
pub(super) fn may_name_rule(title: &str) -> bool {
    const STEMS: [&str; 12] = [
        "vehicle",
        "salesm",
        "capacit",
        "demand",
        "window",
        "deadline",
        "preced",
        "pickup",
        "penalt",
        "forbid",
        "oneway",
        "constraint",
    ];
    let key = key_of(title);
    STEMS.iter().any(|stem| key.contains(stem))
}

/// A name that many copies share must not multiply the size of the file.
pub(super) fn shortened(name: &str) -> String {
    name.chars().take(60).collect()
}

fn is_integer(word: &str) -> bool {
    word.parse::<i64>().is_ok()
}

/// One spelling for names that look the same: composed accents and single plain spaces.
pub(super) fn tidy(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return name.to_owned();
    }
    let words = name.split(|c: char| c.is_whitespace() || c.is_ascii_control());
    compose_accents(words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}

#[cfg(feature = "cli")]
fn compose_accents(name: String) -> String {
    name.nfc().collect()
}

/// Only the command matches typed names, and the tables would add 120 KB to the libraries.
#[cfg(not(feature = "cli"))]
fn compose_accents(name: String) -> String {
    name
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Match {
    None,
    One(usize),
    Several,
}

/// Finds a name in a list: as it is spelled, or failing that in another letter case.
#[derive(Debug)]
pub(super) struct Index {
    exact: HashMap<String, Match>,
    lowercase: HashMap<String, Match>,
    numeric: bool,
}

impl Index {
    pub fn new(names: &[String]) -> Self {
        let by = |key: fn(&str) -> String| {
            let mut places = HashMap::with_capacity(names.len());
            for (place, name) in names.iter().enumerate() {
                let entry = places.entry(key(name));
                entry.and_modify(|found| *found = Match::Several).or_insert(Match::One(place));
            }
            places
        };
        let numeric = names.iter().all(|name| is_integer(name));
        Self { exact: by(str::to_owned), lowercase: by(str::to_lowercase), numeric }
    }

    pub fn find(&self, name: &str) -> Match {
        let found = self.exact.get(name).or_else(|| self.lowercase.get(&name.to_lowercase()));
        found.copied().unwrap_or(Match::None)
    }
}
