//! When each stop is served: a row for each stop of a tour, or for each vehicle.

use atsp::Route;

use super::svg::{Axis, Canvas, LETTER, MARGIN, WIDTH, short};
use crate::answer::{Answer, Stop, StopTimes};

const STOP_ROW: f64 = 18.0;
const VEHICLE_ROW: f64 = 30.0;
const TALLEST: f64 = 900.0;

pub fn draw(canvas: &mut Canvas, answer: &Answer) {
    let routes: Vec<_> = answer.used_routes().collect();
    let Some(&first) = routes.first() else { return };
    canvas.heading("caption", &caption(answer));
    let (names, tallest_row): (Vec<_>, _) = match answer.has_vehicles() {
        true => (routes.iter().map(|&route| answer.vehicle_name(route)).collect(), VEHICLE_ROW),
        false => (first.cities().iter().map(|&city| answer.name(city)).collect(), STOP_ROW),
    };
    let chart = Chart::new(canvas, answer, &names, tallest_row);
    if answer.has_vehicles() {
        chart.drawn_rows().for_each(|row| chart.vehicle(canvas, row, routes[row]));
    } else {
        chart.tour(canvas, &answer.stops(first));
    }
    canvas.top = chart.bottom() + 20.0;
}

fn caption(answer: &Answer) -> String {
    let has_breaks =
        answer.used_routes().any(|it| answer.contents.breaks(it.vehicle()).next().is_some());
    let has_windows = answer.jobs().any(|stop| answer.contents.windows(stop.city).next().is_some());
    let (has_dues, is_tour) = (answer.contents.has_dues(), !answer.has_vehicles());
    let sentences = [
        ("Time runs to the right.", true),
        ("Windows are pale, and services are dark.", has_windows && is_tour),
        ("Services are dark.", !(has_windows && is_tour)),
        ("Breaks are grey.", has_breaks),
        ("A tick is a due date, and late jobs are orange.", has_dues && is_tour),
        ("Late jobs are orange, with a line back to their due dates.", has_dues && !is_tour),
    ];
    sentences.iter().filter(|it| it.1).map(|it| it.0).collect::<Vec<_>>().join(" ")
}

struct Chart<'a> {
    answer: &'a Answer<'a>,
    axis: Axis,
    top: f64,
    rows: usize,
    /// The height of a row.
    row: f64,
}

impl<'a> Chart<'a> {
    /// Draws the names of the rows, and the axis.
    fn new(canvas: &mut Canvas, answer: &'a Answer, names: &[String], tallest_row: f64) -> Self {
        let row = tallest_row.min(TALLEST / names.len() as f64);
        let named = || (0..names.len()).step_by((0.75 * STOP_ROW / row).ceil() as usize);
        let letters = named().map(|at| short(&names[at]).chars().count()).max().unwrap_or(0);
        let ([low, high], start) = (span(answer), MARGIN + LETTER * letters as f64 + 8.0);
        let axis = Axis { low, high, start, end: WIDTH - 2.0 * MARGIN };
        let chart = Self { answer, axis, top: canvas.top + 16.0, rows: names.len(), row };
        let ticks: Vec<_> = match answer.contents.timescale.unit_of_clock() {
            Some(seconds) => chart.axis.clock_ticks(seconds).collect(),
            None => chart.axis.ticks().collect(),
        };
        for (x, label) in ticks {
            canvas.lines("grid", 1.0, [[[x, chart.top], [x, chart.bottom()]]]);
            canvas.text("middle", [x, chart.bottom() + 16.0], &label);
        }
        for at in named() {
            canvas.text("end", [start - 8.0, chart.middle(at) + 4.0], &short(&names[at]));
        }
        chart
    }

    fn bottom(&self) -> f64 {
        self.top + self.row * self.rows as f64
    }

    fn middle(&self, row: usize) -> f64 {
        self.top + self.row * (row as f64 + 0.5)
    }

    /// Where rows are thinner than a dot, some stand for all.
    fn drawn_rows(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.rows).step_by((0.5 / self.row).ceil() as usize)
    }

    /// `share` is how much of the row's height it takes.
    fn bar(&self, canvas: &mut Canvas, class: &str, row: usize, [from, to]: [f64; 2], share: f64) {
        if to >= self.axis.low && from <= self.axis.high {
            let (left, y, half) = (self.axis.place(from), self.middle(row), share * self.row / 2.0);
            canvas.bar(class, [left, y - half], [self.axis.place(to).max(left + 2.0), y + half]);
        }
    }

    fn service(&self, canvas: &mut Canvas, row: usize, times: StopTimes) {
        let class = if times.lateness > 0.0 { "marked" } else { "main" };
        let edge = if self.answer.has_vehicles() { " edged" } else { "" };
        self.bar(canvas, &format!("{class}{edge}"), row, [times.start, times.end], 0.6);
    }

    /// They are drawn last, since a service may pause in one.
    fn breaks(&self, canvas: &mut Canvas, vehicle: usize, [top, bottom]: [f64; 2]) {
        let is_shown = |&[from, to]: &[f64; 2]| to > self.axis.low && from < self.axis.high;
        for [from, to] in self.answer.contents.breaks(vehicle).filter(is_shown) {
            canvas.bar("break", [self.axis.place(from), top], [self.axis.place(to), bottom]);
        }
    }

    fn tour(&self, canvas: &mut Canvas, stops: &[Stop]) {
        let contents = self.answer.contents;
        let drawn = || self.drawn_rows().filter_map(|row| Some((row, stops[row].times?)));
        for row in self.drawn_rows() {
            contents
                .windows(stops[row].city)
                .for_each(|it| self.bar(canvas, "pale", row, it, 0.84));
        }
        let point = |row, time| [self.axis.place(time), self.middle(row)];
        let way = drawn().flat_map(|(row, it)| [point(row, it.start), point(row, it.end)]);
        canvas.lines("route", 1.0, [way]);
        drawn().for_each(|(row, times)| self.service(canvas, row, times));
        self.breaks(canvas, 0, [self.top, self.bottom()]);
        for (row, times) in drawn() {
            let due = contents.due(stops[row].city).filter(|&due| due <= self.axis.high);
            let Some([x, y]) = due.map(|due| point(row, due)) else { continue };
            if times.lateness > 0.0 && x < self.axis.place(times.start) {
                canvas.lines("late", 1.0, [[[x, y], point(row, times.start)]]);
            }
            canvas.lines("stroke", 1.5, [[[x, y - 0.4 * self.row], [x, y + 0.4 * self.row]]]);
        }
    }

    fn vehicle(&self, canvas: &mut Canvas, row: usize, route: Route) {
        let (y, half, stops) = (self.middle(row), self.row / 2.0, self.answer.stops(route));
        let ends = [route.start_time(), route.end_time()].into_iter().flatten();
        canvas.lines("route", 1.0, [ends.map(|time| [self.axis.place(time), y])]);
        let jobs =
            || stops.iter().filter(|it| it.is_job).filter_map(|it| Some((it.city, it.times?)));
        jobs().for_each(|(_, times)| self.service(canvas, row, times));
        self.breaks(canvas, route.vehicle(), [y - half, y + half]);
        for times in stops.iter().filter_map(|it| it.times).filter(|it| it.lateness > 0.0) {
            let [due, end] = [times.end - times.lateness, times.end].map(|it| self.axis.place(it));
            let (below, edge) = (y + 0.8 * half, y + 0.6 * half);
            canvas.lines("late", 1.0, [[[due, edge], [due, below], [end, below], [end, edge]]]);
        }
        for (city, times) in jobs().filter(|_| self.row == VEHICLE_ROW) {
            let pauses = self.answer.contents.breaks(route.vehicle()).map(|[from, _]| from);
            let until = pauses.filter(|&from| from > times.start).fold(times.end, f64::min);
            let ([left, right], name) =
                ([times.start, until].map(|it| self.axis.place(it)), self.answer.name(city));
            if LETTER * name.chars().count() as f64 + 2.0 <= right - left {
                canvas.text("middle inside", [left.midpoint(right), y + 4.0], &name);
            }
        }
    }
}

/// The times that the axis covers.
fn span(answer: &Answer) -> [f64; 2] {
    let first = answer.used_routes().filter_map(|it| it.start_time()).fold(f64::MAX, f64::min);
    let last = answer.used_routes().filter_map(|it| it.end_time()).fold(first, f64::max);
    if answer.has_vehicles() {
        return [first, last];
    }
    let contents = answer.contents;
    let marks =
        |stop: Stop| contents.windows(stop.city).map(|it| it[1]).chain(contents.due(stop.city));
    // A window that closes long after the tour would squeeze the rest.
    let near = answer.jobs().flat_map(marks).filter(|&time| time - last <= (last - first) / 4.0);
    [first, near.fold(last, f64::max)]
}
