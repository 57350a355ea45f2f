//! Precedences, windows, service times, demands, the depot and groups.

use super::header::{Header, Kind};
use super::sections::{next_city, section_ends};
use crate::formats::Contents;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, on_line, push, unreadable};
use crate::formats::number::Number;
use crate::formats::text::{Text, quote};
use crate::{Result, memory};

/// Each item with its line.
#[derive(Default)]
pub(super) struct RuleSections {
    precedences: Vec<[u32; 2]>,
    windows: Vec<(usize, usize, [f64; 2])>,
    service_times: Vec<(usize, usize, [f64; 1])>,
    demands: Vec<(usize, usize, [f64; 1])>,
    depot: Option<usize>,
    groups: Vec<(usize, Vec<usize>)>,
}

impl RuleSections {
    /// Reads the section, if it is one of these.
    pub fn read(&mut self, text: &mut Text, size: usize, key: &str) -> Result<bool> {
        match key {
            "TIME_WINDOW_SECTION" => read_by_city(text, size, key, &mut self.windows)?,
            "SERVICE_TIME_SECTION" => read_by_city(text, size, key, &mut self.service_times)?,
            "DEMAND_SECTION" => read_by_city(text, size, key, &mut self.demands)?,
            "DEPOT_SECTION" => {
                while let Some((line, depot)) = next_city(text, size)? {
                    if self.depot.replace(depot).is_some() {
                        return Err(at_line(line, "a second depot cannot be honoured"));
                    }
                }
            }
            "GTSP_SET_SECTION" => {
                while !section_ends(text)? {
                    let (line, mut cities) = (text.word()?.0, Vec::new());
                    while let Some((_, city)) = next_city(text, size)? {
                        push(&mut cities, city)?;
                    }
                    push(&mut self.groups, (line, cities))?;
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// In `SOP`, -1 in row i and column j says that j comes before i.
    pub fn take_precedences(&mut self, size: usize, weights: &mut Entries) -> Result<()> {
        for index in 0..size * size {
            let (after, before) = (index / size, index % size);
            if weights.get(index) == -1.0 && before != after {
                weights.set(index, Number::NO_ARC)?;
                push(&mut self.precedences, [before as u32, after as u32])?;
            }
        }
        Ok(())
    }

    fn check_demands(&self, header: &Header) -> Result<()> {
        match (header.has_loads(), self.demands.first(), header.capacity) {
            (false, Some(&(line, ..)), _) => {
                Err(at_line(line, "\"DEMAND_SECTION\" needs a TYPE with vehicles, such as CVRP"))
            }
            (true, Some(_), None) => Err(unreadable("the file has no CAPACITY")),
            (true, None, Some(_)) => Err(unreadable("the file has no DEMAND_SECTION")),
            (true, None, None) if self.windows.is_empty() && header.max_length.is_none() => {
                Err(unreadable("the file has no DEMAND_SECTION"))
            }
            _ => Ok(()),
        }
    }

    pub fn apply(self, header: &Header, contents: &mut Contents) -> Result<()> {
        let size = contents.instance.size();
        self.check_demands(header)?;
        if header.capacity.is_some() && !header.has_loads() {
            contents.notes.push("\"CAPACITY\" is left out, since the TYPE has no loads".to_owned());
        }
        match header.kind {
            Kind::Ordered => contents.set_ends(Some(0), Some(size - 1))?,
            Kind::Open => contents.set_ends(self.depot, None)?,
            Kind::Timed if self.windows.is_empty() => {
                return Err(unreadable("the file has no TIME_WINDOW_SECTION"));
            }
            Kind::Grouped if self.groups.is_empty() => {
                return Err(unreadable("the file has no GTSP_SET_SECTION"));
            }
            Kind::Timed if self.depot.is_none() => contents.set_ends(Some(0), Some(0))?,
            _ if self.depot.is_some() => contents.set_ends(self.depot, self.depot)?,
            _ => {}
        }
        if let Some(count) = header.groups.filter(|&count| count != self.groups.len()) {
            let found = self.groups.len();
            return Err(unreadable(format!("GTSP_SETS is {count}, but the file has {found} sets")));
        }

        let (instance, scale) = (&mut contents.instance, header.scale.unwrap_or(1.0));
        for [before, after] in self.precedences {
            instance.add_precedence(before as usize, after as usize)?;
        }
        if let Some(time) = header.service_time {
            for city in (0..size).filter(|&city| city != self.depot.unwrap_or(0)) {
                instance.set_service_time(city, scale * time)?;
            }
        }
        for (line, city, [time]) in self.service_times {
            on_line(line, instance.set_service_time(city, scale * time))?;
        }
        for (line, city, [earliest, latest]) in self.windows {
            on_line(line, instance.set_window(city, scale * earliest, scale * latest))?;
        }
        for (line, city, load) in self.demands {
            on_line(line, instance.set_demand(city, &load))?;
        }
        for (line, cities) in self.groups {
            on_line(line, instance.add_group(&cities))?;
        }
        Ok(())
    }
}

/// Reads a city and `N` numbers, for each city once.
fn read_by_city<const N: usize>(
    text: &mut Text,
    size: usize,
    key: &str,
    items: &mut Vec<(usize, usize, [f64; N])>,
) -> Result<()> {
    while let Some((line, city)) = next_city(text, size)? {
        let rest = text.rest_of_line()?.1;
        let times: Option<Vec<_>> = rest.split_whitespace().map(Number::parse_cost).collect();
        let Some(Ok(times)) = times.map(<[Number; N]>::try_from) else {
            let expected = if N == 1 { "a number" } else { "two times" };
            return Err(at_line(line, format!("expected {expected}, but found {}", quote(&rest))));
        };
        push(items, (line, city, times.map(Number::to_f64)))?;
    }
    // LKH's files may leave out the depot.
    if items.len() + 1 < size {
        return Err(text.error(format!("{key} has {} of {size} cities", items.len())));
    }
    let mut seen = memory::filled(false, size)?;
    match items.iter().find(|item| std::mem::replace(&mut seen[item.1], true)) {
        Some((line, city, _)) => Err(at_line(*line, format!("city {} is given twice", city + 1))),
        None => Ok(()),
    }
}
