//! `--plot`: a picture of a solution.

mod map;
mod steps;
pub mod svg;
mod timeline;

use self::svg::{COLOURS, Canvas, LETTER, MARGIN, WIDTH};
use crate::answer::Answer;
use crate::report;

/// The route where there are coordinates, a timeline where there are times, and else the steps.
pub fn draw(answer: &Answer, source: &str) -> String {
    let (solution, mut canvas) = (answer.solution, Canvas::default());
    let quality = match solution.gap() {
        _ if solution.is_optimal() => ", optimal".to_owned(),
        gap if gap.is_finite() => format!(", gap {}", report::percent(gap)),
        _ => String::new(),
    };
    let (cities, length) = (answer.jobs().count(), report::length(answer.length()));
    let subject = match answer.used_routes().count() {
        1 if answer.has_vehicles() => format!("{cities} jobs on one route"),
        routes if answer.has_vehicles() => format!("{cities} jobs on {routes} routes"),
        _ => format!("a {} of {cities} cities", answer.kind()),
    };
    let title =
        format!("{}: {subject}, {} {length}{quality}", svg::short(source), answer.objective);
    canvas.heading("title", &title);
    if let Some(map) = &answer.contents.map {
        map::draw(&mut canvas, answer, map);
    }
    match solution.start_times() {
        Some(_) => timeline::draw(&mut canvas, answer),
        None if answer.contents.map.is_none() => steps::draw(&mut canvas, answer),
        None => {}
    }
    canvas.finish(&title)
}

/// Names the colour of each route, while each has its own.
fn legend(canvas: &mut Canvas, answer: &Answer) {
    if !answer.has_vehicles() || answer.used_routes().count() > COLOURS.len() {
        return;
    }
    let mut x = WIDTH;
    for (number, route) in answer.used_routes().enumerate() {
        let name = svg::short(&answer.vehicle_name(route));
        let width = LETTER * name.chars().count() as f64 + 36.0;
        if x + width > WIDTH {
            (x, canvas.top) = (MARGIN, canvas.top + 20.0);
        }
        canvas.bar(
            &svg::colour("fill", number),
            [x, canvas.top - 7.0],
            [x + 14.0, canvas.top - 2.0],
        );
        canvas.text("", [x + 18.0, canvas.top], &name);
        x += width;
    }
}
