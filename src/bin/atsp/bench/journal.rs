//! The runs made so far, one a line in a CSV file. A run that is there is not made again.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use atsp::Result;

use super::{AnyError, io_error};

const COLUMNS: [&str; 9] = [
    "instance",
    "n",
    "seed",
    "algorithm",
    "threads",
    "time_limit",
    "length",
    "percent_above_hk",
    "seconds",
];

/// All that decides the result of a run.
#[derive(Clone, PartialEq)]
pub struct Trial {
    /// A class or a file.
    pub instance: String,
    pub size: usize,
    pub seed: u64,
    pub algorithm: String,
    pub threads: u32,
    pub time_limit: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Score {
    pub length: f64,
    /// There is none where the bound is zero and the length is not.
    pub percent: Option<f64>,
    pub seconds: f64,
}

#[derive(Default)]
pub struct Journal {
    runs: Vec<(Trial, Score)>,
    file: Option<(PathBuf, csv::Writer<File>)>,
}

impl Journal {
    /// A file that is not `for_adding` must exist, and is left as it is.
    pub fn open(path: &Path, for_adding: bool) -> Result<Self> {
        Self::resume(path, for_adding).map_err(|error| io_error(path, error))
    }

    fn resume(path: &Path, for_adding: bool) -> Result<Self, AnyError> {
        let mut file =
            OpenOptions::new().read(true).append(for_adding).create(for_adding).open(path)?;
        let mut text = String::new();
        file.read_to_string(&mut text)?;
        if for_adding && text.is_empty() {
            text = COLUMNS.join(",") + "\n";
            file.write_all(text.as_bytes())?;
        }
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        if reader.headers()? != COLUMNS.as_slice() {
            return Err(
                format!("not a file of runs, which begins with {}", COLUMNS.join(",")).into()
            );
        }
        let mut runs = Vec::new();
        for record in reader.records() {
            let record = record?;
            let line = record.position().map_or(0, csv::Position::line);
            runs.push(parse(&record).map_err(|error| format!("line {line}: {error}"))?);
        }
        if for_adding && !text.ends_with('\n') {
            file.write_all(b"\n")?;
        }
        Ok(Self { runs, file: Some((path.into(), csv::Writer::from_writer(file))) })
    }

    pub fn find(&self, trial: &Trial) -> Option<Score> {
        self.runs.iter().find(|(known, _)| known == trial).map(|&(_, score)| score)
    }

    /// The line is on its way to the disk on return, so that stopping the command loses one run at most.
    pub fn add(&mut self, trial: Trial, score: Score) -> Result<()> {
        if let Some((path, file)) = &mut self.file {
            file.write_record([
                trial.instance.clone(),
                trial.size.to_string(),
                trial.seed.to_string(),
                trial.algorithm.clone(),
                trial.threads.to_string(),
                trial.time_limit.map_or_else(String::new, |limit| limit.to_string()),
                score.length.to_string(),
                score.percent.map_or_else(String::new, |percent| format!("{percent:.4}")),
                format!("{:.6}", score.seconds),
            ])
            .and_then(|()| Ok(file.flush()?))
            .map_err(|error| io_error(path, error))?;
        }
        self.runs.push((trial, score));
        Ok(())
    }
}

fn parse(record: &csv::StringRecord) -> Result<(Trial, Score), AnyError> {
    let optional =
        |column: usize| (!record[column].is_empty()).then(|| record[column].parse()).transpose();
    let trial = Trial {
        instance: record[0].into(),
        size: record[1].parse()?,
        seed: record[2].parse()?,
        algorithm: record[3].into(),
        threads: record[4].parse()?,
        time_limit: optional(5)?,
    };
    Ok((
        trial,
        Score { length: record[6].parse()?, percent: optional(7)?, seconds: record[8].parse()? },
    ))
}
