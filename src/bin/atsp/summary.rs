//! A solution as a person reads it.

use std::io::{self, Write};

use atsp::{Route, StopReason};

use crate::answer::{Answer, Stop};
use crate::report;

/// Lists that take more lines go above the figures, which would else scroll off the screen.
const MOST_LINES_BELOW: usize = 12;
/// A longer tour is left out if it has gone to a file.
const MOST_CITIES_REPEATED: usize = 200;
const LINE_WIDTH: usize = 66;

pub fn write(out: &mut dyn Write, answer: &Answer, is_saved: bool) -> io::Result<()> {
    let mut lines = figures(answer);
    if !is_saved || answer.jobs().count() <= MOST_CITIES_REPEATED {
        let lists = lists(answer);
        let height: usize = lists.iter().map(|(_, list)| list.lines().count()).sum();
        let at = if height > MOST_LINES_BELOW { 0 } else { lines.len() };
        lines.splice(at..at, lists);
    }
    report::write_lines(out, &lines)
}

/// A label and its text.
pub type Line = (String, String);

fn line(label: &str, text: String) -> Line {
    (label.to_owned(), text)
}

fn figures(answer: &Answer) -> Vec<Line> {
    let (solution, instance) = (answer.solution, &answer.contents.instance);
    let share = |part, all| if part < all { format!("{part} of {all}") } else { format!("{all}") };
    let mut lines = match answer.jobs().count() {
        jobs if answer.has_vehicles() => vec![
            line("jobs", share(jobs, jobs + solution.skipped().len())),
            line("vehicles", share(answer.used_routes().count(), instance.vehicle_count())),
        ],
        visited => vec![line("cities", share(visited, instance.size()))],
    };
    let gap = match solution.is_optimal() {
        true => "0 (optimal)".to_owned(),
        false => report::percent(solution.gap()),
    };
    let stopped = format!("after {:.3} s: {}", solution.seconds(), explain(solution.stop_reason()));
    lines.extend(objective(answer));
    lines.push(line("lower bound", report::number(solution.lower_bound())));
    lines.extend([line("gap", gap), line("stopped", stopped)]);
    lines
}

/// Its value, and its parts if it has several.
pub fn objective(answer: &Answer) -> Vec<Line> {
    let mut lines = vec![line(answer.objective, report::length(answer.length()))];
    let parts = answer.parts();
    if parts.len() > 1 {
        let parts = parts.iter().map(|&(name, value)| format!("{name} {}", report::number(value)));
        lines.push(line("made of", parts.collect::<Vec<_>>().join(" + ")));
    }
    if answer.contents.has_dues() {
        let late = answer.jobs().filter(|stop| stop.times.is_some_and(|it| it.lateness > 0.0));
        lines.push(line("late jobs", late.count().to_string()));
    }
    lines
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

fn lists(answer: &Answer) -> Vec<Line> {
    let mut lists = Vec::new();
    for route in answer.used_routes() {
        let stops = answer.stops(route);
        let order = cities(answer, stops.iter().map(|stop| stop.city), "-> ");
        if answer.has_vehicles() {
            let is_timed = route.start_times().is_some();
            let list = if is_timed { schedule(answer, &stops) } else { order };
            lists.push((answer.vehicle_name(route), format!("{}\n{list}", totals(answer, route))));
            continue;
        }
        lists.push(line(answer.kind(), order));
        if answer.contents.has_dues() || answer.contents.breaks(0).next().is_some() {
            lists.push(line("schedule", schedule(answer, &stops)));
        } else if let Some(times) = route.start_times() {
            lists.push(line("start times", wrap(times.iter().copied().map(report::number))));
        }
    }
    let skipped = answer.solution.skipped();
    if !skipped.is_empty() {
        lists.push(line("skipped", cities(answer, skipped.iter().copied(), "/ ")));
    }
    lists
}

fn cities(answer: &Answer, cities: impl Iterator<Item = usize>, mark: &str) -> String {
    let has_names = answer.contents.instance.names().is_some();
    let mark = |position| if has_names && position > 0 { mark } else { "" };
    wrap(cities.enumerate().map(|(at, city)| format!("{}{}", mark(at), answer.name(city))))
}

fn totals(answer: &Answer, route: Route) -> String {
    let mut totals = format!("length {}", report::number(route.length()));
    if let Some((start, end)) = route.start_time().zip(route.end_time()) {
        totals += &format!(", from {} to {}", answer.time(start), answer.time(end));
    }
    if !route.peak_load().is_empty() {
        let amounts: Vec<_> = route.peak_load().iter().copied().map(report::number).collect();
        totals += &format!(", load {}", amounts.join(" / "));
    }
    totals
}

/// A row for each job: when it starts and ends, and by how much it is late.
fn schedule(answer: &Answer, stops: &[Stop]) -> String {
    let row = |stop: &Stop| {
        let times = stop.times.filter(|times| stop.is_job || times.lateness > 0.0)?;
        let late =
            (times.lateness > 0.0).then(|| format!(", late by {}", answer.time(times.lateness)));
        let what = answer.name(stop.city) + &late.unwrap_or_default();
        Some((answer.time(times.start), answer.time(times.end), what))
    };
    let rows: Vec<_> = stops.iter().filter_map(row).collect();
    let width = rows.iter().map(|(start, end, _)| start.len().max(end.len())).max().unwrap_or(0);
    let rows =
        rows.iter().map(|(start, end, what)| format!("{start:>width$} - {end:>width$}  {what}"));
    rows.collect::<Vec<_>>().join("\n")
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
