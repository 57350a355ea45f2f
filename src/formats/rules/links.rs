//! The rules of a table of stops that tie cities together: precedences, groups and sets.

use std::collections::HashMap;

use super::cities::{Stop, find, items_in};
use super::titled::{Column, Row, column_of};
use crate::base::StableSort;
use crate::formats::Names;
use crate::formats::errors::{at_line, on_line, push};
use crate::formats::names::tidy;
use crate::formats::text::quote;
use crate::formats::titles::{AFTER, GROUP, SET};
use crate::{Instance, Result};

/// Each rule with its line.
#[derive(Default)]
pub(super) struct Links {
    precedences: Vec<(usize, usize, usize)>,
    /// Groups and sets, in the order of their first mention.
    sets: Vec<Set>,
}

#[derive(Default)]
struct Set {
    line: usize,
    is_group: bool,
    cities: Vec<usize>,
    followers: Vec<usize>,
}

enum Before {
    City(usize),
    /// Its place among the sets.
    Set(usize),
}

impl Links {
    pub fn read(stops: &[Stop], columns: &[Column], names: &Names) -> Result<Self> {
        let mut stops = stops.to_vec();
        stops.stable_sort_by_key(|stop| stop.row.line);
        // A city may well be called "NA" or "None".
        let text = |row: &'_ Row, role| {
            let column = column_of(columns, role)?;
            let is_city = role == AFTER && names.has_name(row.cell(column.index));
            (is_city || row.value(column).is_some()).then(|| row.cell(column.index).to_owned())
        };
        let (mut links, mut places) = (Self::default(), HashMap::new());
        for (&Stop { city, row, .. }, role) in stops.iter().flat_map(|it| [(it, GROUP), (it, SET)])
        {
            let Some(name) = text(row, role) else { continue };
            let (is_group, line) = (role == GROUP, row.line);
            let place = *places.entry((tidy(&name), is_group)).or_insert(links.sets.len());
            if place == links.sets.len() {
                push(&mut links.sets, Set { line, is_group, ..Set::default() })?;
            }
            push(&mut links.sets[place].cities, city)?;
        }
        let before = |word: &str| {
            let set = |is_group| places.get(&(tidy(word), is_group)).map(|&it| Before::Set(it));
            match (find(word, names), set(false)) {
                (Ok(_), Some(_)) => Err(format!("{} is both a city and a set", quote(word))),
                (Ok(city), None) => Ok(Before::City(city)),
                (Err(cause), found) => found.or_else(|| set(true)).ok_or(cause),
            }
        };
        for &Stop { city, row, .. } in &stops {
            let blame = |cause| at_line(row.line, cause);
            let list = text(row, AFTER).map(|list| items_in(&list, before).map_err(blame));
            for item in list.transpose()?.into_iter().flatten() {
                match item {
                    Before::City(before) => push(&mut links.precedences, (row.line, before, city)),
                    Before::Set(place) => push(&mut links.sets[place].followers, city),
                }?;
            }
        }
        Ok(links)
    }

    pub fn add(self, instance: &mut Instance) -> Result<()> {
        for (line, before, after) in self.precedences {
            on_line(line, instance.add_precedence(before, after))?;
        }
        for Set { line, is_group, mut cities, followers } in self.sets {
            cities.sort_unstable();
            cities.dedup();
            if is_group {
                on_line(line, instance.add_group(&cities))?;
            }
            on_line(line, instance.add_precedences(&cities, &followers))?;
        }
        Ok(())
    }
}
