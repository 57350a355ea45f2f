//! What the tests of the readers share.

use atsp::formats::{self, Contents, Coverage, ReadOptions};
use atsp::{Error, Instance, Length, Result, Solution};

pub const NO_ARC: f64 = f64::INFINITY;
pub const SMALL: [&[f64]; 3] = [&[0.0, 5.0, 7.0], &[4.0, 0.0, 9.0], &[8.0, 6.0, 0.0]];

pub fn read_with(file: impl AsRef<[u8]>, settings: &ReadOptions) -> Result<Contents> {
    formats::read(&mut file.as_ref(), settings)
}

pub fn read(file: impl AsRef<[u8]>) -> Result<Instance<'static>> {
    Ok(read_with(file, &ReadOptions::default())?.instance)
}

/// The matrix, with 0 on the diagonal.
pub fn costs(instance: &Instance) -> Vec<Vec<f64>> {
    let cost = |from, to| match instance.cost(from, to).unwrap() {
        _ if from == to => 0.0,
        cost => cost.map_or(NO_ARC, Length::to_f64),
    };
    let cities = 0..instance.size();
    cities.clone().map(|from| cities.clone().map(|to| cost(from, to)).collect()).collect()
}

fn start_of(file: &[u8]) -> String {
    String::from_utf8_lossy(&file[..file.len().min(600)]).into()
}

#[track_caller]
pub fn assert_reads(file: impl AsRef<[u8]>, expected: &[&[f64]], names: &[&str]) {
    let start = start_of(file.as_ref());
    let instance = read(file).unwrap_or_else(|error| panic!("{error}, in:\n{start}"));
    assert!(costs(&instance) == expected, "other costs in:\n{start}");
    assert_eq!(instance.names().unwrap_or_default(), names, "in:\n{start}");
}

#[track_caller]
pub fn assert_refused(file: impl AsRef<[u8]>, message: &str) {
    let start = start_of(file.as_ref());
    match read(file) {
        Err(Error::Parse(found)) if found.contains(message) => {}
        other => panic!("expected \"{message}\", but got {other:?} from:\n{start}"),
    }
}

/// From words like `symmetric no_arc=-1`.
pub fn options(words: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for word in words.split_whitespace() {
        let (name, value) = word.split_once('=').unwrap_or((word, "true"));
        options.set(name, value).unwrap();
    }
    options
}

#[track_caller]
pub fn contents(file: impl AsRef<[u8]>, words: &str) -> Contents {
    let start = start_of(file.as_ref());
    read_with(file, &options(words)).unwrap_or_else(|error| panic!("{error}, in:\n{start}"))
}

#[track_caller]
pub fn assert_noted(file: impl AsRef<[u8]>, words: &str, note: &str) -> Instance<'static> {
    let Contents { notes, instance, .. } = contents(&file, words);
    assert!(
        notes.iter().any(|it| it.contains(note)),
        "{notes:?} from:\n{}",
        start_of(file.as_ref())
    );
    instance
}

pub fn tour(file: &str, instance: &Instance) -> Result<Vec<usize>> {
    Ok(formats::read_tour(&mut file.as_bytes(), instance, Coverage::All)?.0)
}

/// The value of a tour, or the rule that it breaks.
pub fn worth(instance: &Instance, tour: &[usize]) -> std::result::Result<f64, String> {
    instance.tour_length(tour).map(Length::to_f64).map_err(|error| error.to_string())
}

#[track_caller]
pub fn assert_breaks(instance: &Instance, tour: &[usize], rule: &str) {
    let found = worth(instance, tour);
    assert!(found.as_ref().is_err_and(|cause| cause.contains(rule)), "{tour:?}: {found:?}");
}

/// What a plan is worth, and the rules that it breaks. `|` stands between two routes.
pub fn judge(instance: &Instance, plan: &str) -> Solution {
    let city = |word: &str| word.parse().unwrap_or(atsp::NEXT_ROUTE);
    let plan: Vec<_> = plan.split_whitespace().map(city).collect();
    atsp::evaluate(instance, &plan, &atsp::Options::new()).unwrap()
}

/// The value of a plan, if it keeps all rules.
pub fn value(instance: &Instance, plan: &str) -> Option<f64> {
    Some(judge(instance, plan)).filter(|it| it.violations().is_empty()).map(|it| it.length())
}
