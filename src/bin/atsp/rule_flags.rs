//! The flags that add rules to what a file holds.

use std::path::{Path, PathBuf};

use atsp::formats::{Contents, MAX_VEHICLES, Names, RuleTable};
use atsp::{Error, Result};
use clap::builder::{OsStringValueParser, TypedValueParser};

use crate::content::Sheet;
use crate::input::{open, tell_notes};

#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub struct RuleFlags {
    /// A round trip from this city, by name or number
    #[arg(long, value_name = "CITY", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["path", "first", "last"])]
    depot: Option<String>,
    /// An open path in place of a round trip
    #[arg(long)]
    path: bool,
    /// The path's first city; implies --path
    #[arg(long, value_name = "CITY", allow_negative_numbers = true)]
    first: Option<String>,
    /// The path's last city; implies --path, or a round trip if it is also the first
    #[arg(long, value_name = "CITY", allow_negative_numbers = true)]
    last: Option<String>,
    /// A table with a row per city, and any of the columns earliest, latest, window, service, due,
    /// weight, skip_cost, demand, supply, pickup, after, group and set
    #[arg(long, value_name = "FILE")]
    pub stops: Option<PathBuf>,
    /// A table of times in which nothing happens, with the columns from and to
    #[arg(long, value_name = "FILE")]
    breaks: Option<PathBuf>,
    /// So many vehicles or machines that are alike, or a table with a row for each kind
    #[arg(long, value_name = "N|FILE", allow_negative_numbers = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(|text| Vehicles::parse(text.into())))]
    vehicles: Option<Vehicles>,
    /// What each vehicle can carry; with commas, in each dimension of the loads
    #[arg(long, value_name = "C", value_delimiter = ',', allow_negative_numbers = true)]
    capacity: Option<Vec<f64>>,
    /// An arc takes its cost divided by this. Where costs are metres, it may be like 30km/h or 20mph
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = Speed::parse)]
    speed: Option<Speed>,
    /// What travel times count in, for tables with clock times or units [default: s]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
}

#[derive(Clone)]
enum Vehicles {
    Alike(usize),
    Table(PathBuf),
}

#[derive(Clone, Copy)]
enum Speed {
    Plain(f64),
    MetresPerSecond(f64),
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TimeUnit {
    #[value(name = "s", aliases = ["sec", "seconds"])]
    Second = 1,
    #[value(name = "min", alias = "minutes")]
    Minute = 60,
    #[value(name = "h", alias = "hours")]
    Hour = 3600,
    #[value(name = "d", alias = "days")]
    Day = 86_400,
}

impl Vehicles {
    fn parse(text: PathBuf) -> Result<Self, String> {
        match text.to_str().and_then(|text| text.parse::<f64>().ok()) {
            None => Ok(Self::Table(text)),
            Some(count) if count.fract() == 0.0 && (1.0..=MAX_VEHICLES as f64).contains(&count) => {
                Ok(Self::Alike(count as usize))
            }
            Some(_) => Err(format!("it must be a file, or a count from 1 to {MAX_VEHICLES}")),
        }
    }
}

impl Speed {
    fn parse(text: &str) -> Result<Self, &'static str> {
        const METRES_PER_HOUR: [(&str, f64); 5] =
            [("km/h", 1e3), ("kmh", 1e3), ("kph", 1e3), ("mph", 1609.344), ("m/s", 3600.0)];
        let number =
            |text: &str| text.trim().parse().ok().filter(|it: &f64| *it > 0.0 && it.is_finite());
        let with_unit = |(unit, metres): &(&str, f64)| {
            Some(Self::MetresPerSecond(number(text.strip_suffix(unit)?)? * metres / 3600.0))
        };
        (number(text).map(Self::Plain))
            .or_else(|| METRES_PER_HOUR.iter().find_map(with_unit))
            .ok_or("it must be a number above 0, perhaps with km/h, mph or m/s")
    }
}

impl RuleFlags {
    /// The tables of rules, in the order in which they are read.
    pub fn tables(&self) -> impl Iterator<Item = (RuleTable, &Path)> {
        let vehicles = match &self.vehicles {
            Some(Vehicles::Table(path)) => Some(path),
            _ => None,
        };
        let all = [
            (RuleTable::Vehicles, vehicles),
            (RuleTable::Stops, self.stops.as_ref()),
            (RuleTable::Breaks, self.breaks.as_ref()),
        ];
        all.into_iter().filter_map(|(kind, path)| Some((kind, path?.as_path())))
    }

    pub fn apply(&self, contents: &mut Contents) -> Result<()> {
        self.set_ends(contents)?;
        self.set_speed(contents)?;
        let count = match self.vehicles {
            Some(Vehicles::Alike(count)) => Some(count),
            _ => None,
        };
        for (kind, path) in self.tables() {
            let outcome = open(path, Sheet::Rules(kind), |file| kind.read(file, contents));
            tell_notes(contents);
            outcome?;
        }
        if count.is_some() || self.capacity.is_some() {
            contents.set_fleet(count, self.capacity.as_deref())?;
        }
        contents.notes_on_rules().for_each(|note| crate::tell("note", &note));
        Ok(())
    }

    fn set_speed(&self, contents: &mut Contents) -> Result<()> {
        if let Some(unit) = self.time_unit {
            let seconds = f64::from(unit as u32);
            if self.speed.is_none() && contents.timescale.unit().is_some_and(|it| it != seconds) {
                let cause = "--time-unit does not fit: the file gives its travel times in seconds";
                return Err(Error::InvalidArgument(cause.into()));
            }
            contents.timescale.set_unit(seconds);
        }
        let speed = match self.speed {
            None => return Ok(()),
            Some(Speed::Plain(speed)) => speed,
            Some(Speed::MetresPerSecond(speed)) => {
                let seconds = contents.timescale.unit().unwrap_or(1.0);
                contents.timescale.set_unit(seconds);
                speed * seconds
            }
        };
        contents.set_speed(speed)
    }

    /// An end that no flag names stays as the file has it.
    fn set_ends(&self, contents: &mut Contents) -> Result<()> {
        let names = Names::of(&contents.instance);
        let find = |flag: &str, city: &Option<String>| {
            let city = city.as_deref().map(|city| names.find(city)).transpose();
            city.map_err(|cause| Error::InvalidArgument(format!("{flag}: {cause}")))
        };
        let depot = find("--depot", &self.depot)?;
        let (first, last) = (find("--first", &self.first)?, find("--last", &self.last)?);
        if !self.path && depot.or(first).or(last).is_none() {
            return Ok(());
        }
        let [old_first, old_last] = match contents.instance.vehicle_count() {
            0 => contents.path().unwrap_or([contents.depot(), None]),
            _ => match contents.ends() {
                [first, last] if first == last => [first, None],
                ends => ends,
            },
        };
        let (first, last) = (depot.or(first).or(old_first), depot.or(last).or(old_last));
        if [(old_first, first), (old_last, last)]
            .iter()
            .any(|(old, new)| old.is_some() && old != new)
        {
            crate::tell("note", "the flags replace the ends that the file gives");
        }
        contents.set_ends(first, last)
    }
}
