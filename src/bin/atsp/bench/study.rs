//! Published results, and whether ours agree with them.

use std::collections::HashMap;
use std::path::Path;

use atsp::Result;

use super::table::Cell;
use super::{AnyError, io_error};

/// These leave nothing to the implementer, so a better result is as suspect as a worse one.
const FULLY_SPECIFIED: [&str; 6] = ["nn", "greedy", "patch", "cop", "zhang", "ap"];

/// A difference within this many standard errors is put down to the choice of instances.
const STANDARD_ERRORS: f64 = 2.0;

/// How many instances of a size the study has.
pub fn instances(size: usize) -> u32 {
    match size {
        ..=316 => 10,
        317..=1000 => 3,
        _ => 1,
    }
}

/// Percent above the Held-Karp bound, by class, algorithm and size.
#[derive(Default)]
pub struct Study(HashMap<(String, String, usize), f64>);

impl Study {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path).map_err(|error| io_error(path, error))
    }

    fn parse(path: &Path) -> Result<Self, AnyError> {
        let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').from_path(path)?;
        let headers = reader.headers()?.clone();
        let column = |name| {
            headers
                .iter()
                .position(|header| header == name)
                .ok_or(format!("no column is named {name}"))
        };
        let [class, algorithm, size, percent] =
            [column("class")?, column("algorithm")?, column("n")?, column("percent_above_hk")?];
        let mut results = HashMap::new();
        for record in reader.records() {
            let record = record?;
            let line = record.position().map_or(0, csv::Position::line);
            let bad = |column: usize| format!("line {line}: {:?} is not a number", &record[column]);
            let key = (
                record[class].into(),
                record[algorithm].into(),
                record[size].parse().map_err(|_| bad(size))?,
            );
            results.insert(key, record[percent].parse().map_err(|_| bad(percent))?);
        }
        Ok(Self(results))
    }

    pub fn compare(&self, cell: &Cell) -> Option<(f64, Verdict)> {
        let published = *self.0.get(&(cell.instance.clone(), cell.algorithm.clone(), cell.size))?;
        let difference = cell.percent()? - published;
        // The study gives no spread, so ours stands in for it.
        let samples = 1.0 / cell.scores.len() as f64 + 1.0 / f64::from(instances(cell.size));
        let sampling = STANDARD_ERRORS * cell.deviation() * samples.sqrt();
        let noise = (published.abs() / 10.0).max(0.1);
        let verdict = match FULLY_SPECIFIED.contains(&cell.algorithm.as_str()) {
            _ if difference > noise.max(sampling) => Verdict::Above,
            true if -difference > noise.max(sampling) => Verdict::Below,
            _ => Verdict::Agrees,
        };
        Some((published, verdict))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Agrees,
    Above,
    Below,
}
