//! A row for each stop, in the order of the tour: its window, and when it is served.

use super::svg::{Axis, Canvas, LETTER, MARGIN, WIDTH, short};
use crate::tour_file::Answer;

const ROW: f64 = 18.0;
const TALLEST: f64 = 900.0;

pub fn draw(canvas: &mut Canvas, answer: &Answer, times: &[f64]) {
    let (tour, contents) = (answer.solution.tour(), answer.contents);
    canvas.heading("caption", "Time runs to the right. Windows are pale, and services are dark.");
    let row = ROW.min(TALLEST / tour.len() as f64);
    let named = || (0..tour.len()).step_by((0.75 * ROW / row).ceil() as usize);
    let name = |position: usize| short(&answer.name(tour[position]));
    let letters = named().map(|position| name(position).chars().count()).max().unwrap_or(0);

    let done = |position: usize| answer.solution.end_times().unwrap_or(times)[position];
    let (first, last) = (times[0], done(tour.len() - 1));
    // A window that closes long after the tour would squeeze the rest.
    let closings = tour.iter().flat_map(|&city| contents.windows(city)).map(|it| it[1]);
    let high = closings.filter(|&time| time - last <= (last - first) / 4.0).fold(last, f64::max);
    let start = MARGIN + LETTER * letters as f64 + 8.0;
    let axis = Axis { low: first, high, start, end: WIDTH - 2.0 * MARGIN };
    let top = canvas.top + 16.0;
    let bottom = top + row * tour.len() as f64;
    let middle = |position: usize| top + row * (position as f64 + 0.5);

    for (x, label) in axis.ticks() {
        canvas.lines("grid", 1.0, [[[x, top], [x, bottom]]]);
        canvas.text("middle", [x, bottom + 16.0], &label);
    }
    let bar = |canvas: &mut Canvas, class, position, [from, to]: [f64; 2], half: f64| {
        let (from, y) = (axis.place(from), middle(position));
        canvas.bar(class, [from, y - half], [axis.place(to).max(from + 2.0), y + half]);
    };
    // Where rows are thinner than a dot, some stand for all.
    let drawn = || (0..tour.len()).step_by((0.5 / row).ceil() as usize);
    for position in drawn() {
        contents
            .windows(tour[position])
            .for_each(|it| bar(canvas, "pale", position, it, 0.42 * row));
    }
    let ends =
        |position| [times[position], done(position)].map(|it| [axis.place(it), middle(position)]);
    canvas.lines("route", 1.0, [drawn().flat_map(ends)]);
    drawn().for_each(|at| bar(canvas, "main", at, [times[at], done(at)], 0.3 * row));
    named().for_each(|at| canvas.text("end", [start - 8.0, middle(at) + 4.0], &name(at)));
    canvas.top = bottom + 20.0;
}
