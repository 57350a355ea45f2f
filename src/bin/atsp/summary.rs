//! A solution as a person reads it.

use std::io::{self, Write};

use atsp::StopReason;

use crate::report;
use crate::tour_file::Answer;

/// Lists that take more lines go above the figures, which would else scroll off the screen.
const MOST_LINES_BELOW: usize = 12;
/// A longer tour is left out if it has gone to a file.
const MOST_CITIES_REPEATED: usize = 200;
const LINE_WIDTH: usize = 66;

pub fn write(out: &mut dyn Write, answer: &Answer, is_saved: bool) -> io::Result<()> {
    let mut lines = figures(answer);
    if !is_saved || answer.solution.tour().len() <= MOST_CITIES_REPEATED {
        let lists = lists(answer);
        let height: usize = lists.iter().map(|(_, list)| list.lines().count()).sum();
        let at = if height > MOST_LINES_BELOW { 0 } else { lines.len() };
        lines.splice(at..at, lists);
    }
    report::write_lines(out, &lines)
}

fn figures<'a>(answer: &Answer<'a>) -> Vec<(&'a str, String)> {
    let solution = answer.solution;
    let (visited, size) = (solution.tour().len(), answer.contents.instance.size());
    let gap = match solution.is_optimal() {
        true => "0 (optimal)".to_owned(),
        false => report::percent(solution.gap()),
    };
    let stopped = format!("after {:.3} s: {}", solution.seconds(), explain(solution.stop_reason()));
    vec![
        ("cities", if visited < size { format!("{visited} of {size}") } else { size.to_string() }),
        (answer.objective, report::length(answer.length())),
        ("lower bound", report::number(solution.lower_bound())),
        ("gap", gap),
        ("stopped", stopped),
    ]
}

fn explain(reason: StopReason) -> &'static str {
    match reason {
        StopReason::Completed => "the search ended, without a proof",
        StopReason::Optimal => "no shorter one exists",
        StopReason::TimeLimit => "the time limit was reached",
        StopReason::Iterations => "the iterations were used up",
        StopReason::Stall => "the search had stalled",
        StopReason::TargetLength => "the target length was reached",
        StopReason::TargetGap => "the target gap was reached",
        StopReason::WorkLimit => "the work limit was reached",
        StopReason::MemoryLimit => "the memory limit was reached",
        other => other.name(),
    }
}

fn lists(answer: &Answer) -> Vec<(&'static str, String)> {
    let (solution, has_names) = (answer.solution, answer.contents.instance.names().is_some());
    let cities = |cities: &[usize], mark: &str| {
        let mark = |position| if has_names && position > 0 { mark } else { "" };
        wrap(
            cities
                .iter()
                .enumerate()
                .map(|(at, &city)| format!("{}{}", mark(at), answer.name(city))),
        )
    };
    let mut lists = vec![(answer.kind(), cities(solution.tour(), "-> "))];
    let times = |times: &[f64]| wrap(times.iter().copied().map(report::number));
    lists.extend(solution.start_times().map(|all| ("start times", times(all))));
    if !solution.skipped().is_empty() {
        lists.push(("skipped", cities(solution.skipped(), "/ ")));
    }
    lists
}

fn wrap(items: impl Iterator<Item = String>) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for item in items {
        let width = item.chars().count();
        if !text.is_empty() {
            let wraps = column + width >= LINE_WIDTH;
            text.push(if wraps { '\n' } else { ' ' });
            column = if wraps { 0 } else { column + 1 };
        }
        text.push_str(&item);
        column += width;
    }
    text
}
