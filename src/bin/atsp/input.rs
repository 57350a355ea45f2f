//! The files that the command reads, and the flags that say how.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use atsp::formats::{self, Contents, Coverage};
use atsp::{Error, Metric, ReadOptions, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[cfg(feature = "containers")]
use crate::containers::unpack;
use crate::content::Sheet;
use crate::output::{check_writable, is_same_file};
use crate::rule_flags::RuleFlags;

#[derive(clap::Args)]
pub struct Input {
    /// The costs or the coordinates; - for standard input
    pub file: PathBuf,
    /// Print one JSON object and nothing else
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What the file means")]
struct Reading {
    /// The key, variable or column that holds the costs, or time or distance
    #[arg(long, value_name = "NAME")]
    costs: Option<String>,
    /// The sheet of a workbook [default: the one named costs, or else the first]
    #[cfg(feature = "containers")]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// A number or word that stands for a missing arc, such as -1, 0 or NA; may be repeated
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true)]
    no_arc: Vec<String>,
    /// In a list of arcs, the cost of every arc that is not listed [default: no such arc]
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = cost)]
    other_cost: Option<f64>,
    /// A cost that is given in one direction holds in both
    #[arg(long)]
    symmetric: bool,
    /// Arcs lead from the columns to the rows
    #[arg(long)]
    transpose: bool,
    /// The distance between coordinates, unrounded
    #[arg(long, value_name = "NAME", value_parser = metric())]
    metric: Option<Metric>,
    /// Strokes (x1,y1,x2,y2) may be drawn from either end
    #[arg(long)]
    either_way: bool,
    /// Keep the costs that a routing service only estimated
    #[arg(long)]
    keep_estimates: bool,
    /// Read lines that start with "# " or "//" as rows
    #[arg(long)]
    no_comments: bool,
    /// The pickups and deliveries of OR-Tools have no rule beyond their order
    #[arg(long)]
    pickups_first: bool,
}

impl Input {
    pub fn read(&self) -> Result<Contents> {
        self.reading.read(&self.file, false)
    }

    /// Fails if a file cannot be written, or is one of those that are read.
    pub fn check_output(&self, rules: &RuleFlags, flag: &str, path: &Path) -> Result<()> {
        let tables = rules.tables().map(|(kind, path)| (kind.name(), path));
        let mut inputs = [("costs", self.file.as_path())].into_iter().chain(tables);
        match inputs.find(|(_, input)| is_same_file(input, path)) {
            Some((content, _)) => {
                Err(Error::InvalidArgument(format!("{flag} would overwrite the file of {content}")))
            }
            None => check_writable(path),
        }
    }

    pub fn read_with_rules(&self, rules: &RuleFlags) -> Result<Contents> {
        let has_own_stops = rules.stops.as_ref().is_some_and(|it| is_same_file(it, &self.file));
        let mut contents = self.reading.read(&self.file, has_own_stops)?;
        rules.apply(&mut contents).map(|()| contents)
    }
}

/// Reads a file for which there are no flags.
pub fn read_plainly(path: &Path) -> Result<Contents> {
    let options = ReadOptions::default();
    open(path, Sheet::Costs, |file| formats::read(file, &options))
}

impl Reading {
    fn read(&self, path: &Path, has_own_stops: bool) -> Result<Contents> {
        let mut options = ReadOptions::default();
        options.costs = self.costs.clone();
        options.no_arc = self.no_arc.clone();
        options.other_cost = self.other_cost;
        options.symmetric = self.symmetric;
        options.transpose = self.transpose;
        options.metric = self.metric;
        options.either_way = self.either_way;
        options.keep_estimates = self.keep_estimates;
        options.no_comments = self.no_comments;
        options.pickups_first = self.pickups_first;
        options.has_own_stops = has_own_stops;
        let sheet = None;
        #[cfg(feature = "containers")]
        let sheet = self.sheet.as_deref().or(sheet);
        let mut contents = open(path, sheet.map_or(Sheet::Costs, Sheet::Named), |file| {
            formats::read(file, &options)
        })?;
        tell_notes(&mut contents);
        contents.instance.count_from_one_in_messages();
        Ok(contents)
    }
}

pub fn tell_notes(contents: &mut Contents) {
    contents.notes.drain(..).for_each(|note| crate::tell("note", &note));
}

/// Reads a whole tour, turned round if only that fits the file's fixed edges.
pub fn read_tour(path: &Path, contents: &Contents, coverage: Coverage) -> Result<Vec<usize>> {
    let (instance, tour) = (&contents.instance, read_cities(path, contents, coverage)?);
    if contents.undirected && instance.tour_length(&tour).is_err() {
        let reversed: Vec<_> = tour.iter().rev().copied().collect();
        if instance.tour_length(&reversed).is_ok() {
            return Ok(reversed);
        }
    }
    Ok(tour)
}

pub fn read_cities(path: &Path, contents: &Contents, coverage: Coverage) -> Result<Vec<usize>> {
    let (cities, note) =
        open(path, Sheet::Tour, |file| formats::read_tour(file, &contents.instance, coverage))?;
    note.iter().for_each(|note| crate::tell("note", note));
    Ok(cities)
}

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

#[cfg_attr(not(feature = "containers"), expect(unused_variables))]
pub fn open<T>(
    path: &Path,
    sheet: Sheet,
    read: impl FnOnce(&mut dyn Read) -> Result<T>,
) -> Result<T> {
    static HAS_READ_INPUT: AtomicBool = AtomicBool::new(false);
    #[cfg(feature = "containers")]
    let read = |file: &mut dyn Read| unpack(file, sheet, read);
    if !is_standard(path) {
        formats::with_file(path, read)
    } else if HAS_READ_INPUT.swap(true, Ordering::Relaxed) {
        Err(Error::InvalidArgument("only one file can come from standard input".into()))
    } else {
        read(&mut std::io::stdin().lock())
    }
}

fn cost(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&cost| cost > f64::NEG_INFINITY).ok_or("it must be a number or inf")
}

fn metric() -> impl TypedValueParser<Value = Metric> {
    let names = ["euclidean", "manhattan", "chebyshev", "great_circle"];
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Metric>())
}
