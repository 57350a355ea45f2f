//! Means over instances, printed as Markdown tables that also read well in a terminal.

use std::fmt::Write;

use super::journal::Score;
use super::study::{Study, Verdict};

/// The runs of one algorithm on one file, or on one class at one size.
pub struct Cell {
    pub instance: String,
    pub size: usize,
    pub algorithm: String,
    pub scores: Vec<Score>,
}

impl Cell {
    fn percents(&self) -> impl Iterator<Item = f64> {
        self.scores.iter().filter_map(|score| score.percent)
    }

    pub fn percent(&self) -> Option<f64> {
        mean(self.percents())
    }

    /// The sample standard deviation of the percentages, or 0 for a single one.
    pub fn deviation(&self) -> f64 {
        let mean = self.percent().unwrap_or(0.0);
        let squares: f64 = self.percents().map(|percent| (percent - mean).powi(2)).sum();
        (squares / (self.percents().count().max(2) - 1) as f64).sqrt()
    }

    pub fn seconds(&self) -> f64 {
        mean(self.scores.iter().map(|score| score.seconds)).unwrap_or(0.0)
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// Each value once, in the order of first appearance.
pub fn distinct<T: PartialEq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for value in values {
        if !seen.contains(&value) {
            seen.push(value);
        }
    }
    seen
}

/// A table for each class, with a row for each algorithm and two columns for each size.
pub fn of_classes(cells: &[Cell], study: &Study) -> String {
    let mut text = String::new();
    for class in distinct(cells.iter().map(|cell| &cell.instance)) {
        let cells = || cells.iter().filter(|cell| &cell.instance == class);
        let sizes = distinct(cells().map(|cell| cell.size));
        let titles = |unit: &'static str| sizes.iter().map(move |size| format!("{unit} {size}"));
        let mut rows =
            vec![[class.clone()].into_iter().chain(titles("%")).chain(titles("s")).collect()];
        for algorithm in distinct(cells().map(|cell| &cell.algorithm)) {
            let find = |&size: &usize| {
                cells().find(|cell| &cell.algorithm == algorithm && cell.size == size)
            };
            rows.push(row(algorithm, &sizes.iter().map(find).collect::<Vec<_>>(), study));
        }
        text += &align(&rows);
    }
    let verdicts: Vec<_> = cells.iter().filter_map(|cell| Some(study.compare(cell)?.1)).collect();
    if !verdicts.is_empty() {
        let count = |verdict| verdicts.iter().filter(|&&other| other == verdict).count();
        let (agree, above, below) =
            (count(Verdict::Agrees), count(Verdict::Above), count(Verdict::Below));
        let _ = writeln!(
            text,
            "In brackets, the reference: {agree} cells match, {above} are above (▲), {below} below (▼)."
        );
    }
    text
}

/// One table, with a row for each file and two columns for each algorithm.
pub fn of_files(cells: &[Cell]) -> String {
    let algorithms = distinct(cells.iter().map(|cell| &cell.algorithm));
    let titles =
        |unit: &'static str| algorithms.iter().map(move |algorithm| format!("{unit} {algorithm}"));
    let mut rows =
        vec![["file".into()].into_iter().chain(titles("%")).chain(titles("s")).collect()];
    let files = distinct(cells.iter().map(|cell| &cell.instance));
    let pooled = |algorithm: &&String| {
        let scores = cells
            .iter()
            .filter(|cell| &&cell.algorithm == algorithm)
            .flat_map(|cell| cell.scores.clone());
        Cell {
            instance: String::new(),
            size: 0,
            algorithm: algorithm.to_string(),
            scores: scores.collect(),
        }
    };
    for &file in &files {
        let find = |algorithm: &&String| {
            cells.iter().find(|cell| &cell.instance == file && &&cell.algorithm == algorithm)
        };
        rows.push(row(file, &algorithms.iter().map(find).collect::<Vec<_>>(), &Study::default()));
    }
    if files.len() > 1 {
        let means: Vec<_> = algorithms.iter().map(pooled).collect();
        rows.push(row("mean", &means.iter().map(Some).collect::<Vec<_>>(), &Study::default()));
    }
    if files.is_empty() { String::new() } else { align(&rows) }
}

fn row(name: &str, cells: &[Option<&Cell>], study: &Study) -> Vec<String> {
    let percents = cells.iter().map(|&cell| percent(cell?, study));
    let times = cells.iter().map(|&cell| Some(seconds(cell?.seconds())));
    [Some(name.into())]
        .into_iter()
        .chain(percents)
        .chain(times)
        .map(|text| text.unwrap_or("-".into()))
        .collect()
}

fn percent(cell: &Cell, study: &Study) -> Option<String> {
    // Adding zero drops the sign of what rounds to nothing.
    let ours = format!("{:.2}", (cell.percent()? * 100.0).round() / 100.0 + 0.0);
    Some(match study.compare(cell) {
        None => ours,
        Some((published, Verdict::Agrees)) => format!("{ours} ({published:.2})"),
        Some((published, Verdict::Above)) => format!("▲ {ours} ({published:.2})"),
        Some((published, Verdict::Below)) => format!("▼ {ours} ({published:.2})"),
    })
}

/// To two significant digits, or to the second.
fn seconds(seconds: f64) -> String {
    let decimals = (1.0 - seconds.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{seconds:.decimals$}")
}

fn align(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let mut text = String::new();
    for (index, row) in rows.iter().enumerate() {
        let _ = write!(text, "| {:1$} |", row[0], widths[0]);
        text.extend(
            row.iter().zip(&widths).skip(1).map(|(entry, &width)| format!(" {entry:>width$} |")),
        );
        if index == 0 {
            let _ = write!(text, "\n|{}|", "-".repeat(widths[0] + 2));
            text.extend(widths[1..].iter().map(|&width| "-".repeat(width + 1) + ":|"));
        }
        text.push('\n');
    }
    text + "\n"
}
