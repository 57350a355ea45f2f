//! The routes among their cities, to scale, each in a colour of its own.

use atsp::formats::Map;

use super::svg::{Canvas, LETTER, MARGIN, WIDTH, colour, short};
use crate::answer::Answer;

const TALLEST: f64 = 720.0;
/// With more cities, names and arrows would hide the route, and then dots too.
const MOST_NAMED: usize = 60;
const MOST_DOTTED: usize = 2000;

pub fn draw(canvas: &mut Canvas, answer: &Answer, map: &Map) {
    let (size, has_strokes) = (map.starts.len(), !map.ends.is_empty());
    let routes: Vec<_> =
        answer.used_routes().map(|it| (answer.stops(it), answer.steps(it))).collect();
    let mut route_of = vec![None; size];
    for (number, (stops, _)) in routes.iter().enumerate() {
        stops.iter().for_each(|stop| route_of[stop.city] = Some(number));
    }
    let visited: Vec<_> = (0..size).filter(|&city| route_of[city].is_some()).collect();
    let marked = marked_cities(answer);
    canvas.heading("caption", &caption(answer, &marked, has_strokes, visited.len() < size));
    super::legend(canvas, answer);
    let (place, height) = projection(map, canvas.top + 1.5 * MARGIN);
    let start = |city: usize| place(map.starts[city]);
    let end = |city: usize| place(*map.ends.get(city).unwrap_or(&map.starts[city]));

    let width = if visited.len() <= MOST_DOTTED { 1.5 } else { 0.5 };
    for (number, (stops, steps)) in routes.iter().enumerate() {
        let (line, moves) =
            (colour("line", number), steps.iter().map(|&(from, to)| [end(from), start(to)]));
        if has_strokes {
            let class = if answer.has_vehicles() { &line } else { "stroke" };
            canvas.lines("travel", width, moves.clone());
            canvas.lines(class, width, stops.iter().map(|stop| [start(stop.city), end(stop.city)]));
        } else {
            let cities = [stops[0].city].into_iter().chain(steps.iter().map(|&(_, to)| to));
            canvas.lines(&line, width, [cities.map(start)]);
        }
        if visited.len() <= MOST_NAMED {
            canvas.lines(&line, width, moves.filter_map(arrowhead));
        }
    }
    if size <= MOST_DOTTED && !has_strokes {
        let radius = if size <= MOST_NAMED { 3.5 } else { 2.0 };
        for (city, route) in route_of.into_iter().enumerate() {
            let class = route.map_or_else(|| "unvisited".to_owned(), |it| colour("fill", it));
            canvas.dot(&class, start(city), radius);
        }
    }
    marked.iter().for_each(|&city| canvas.dot("marked", start(city), 5.5));
    for &city in visited.iter().filter(|_| visited.len() <= MOST_NAMED) {
        let (name, [x, y]) = (short(&answer.name(city)), start(city));
        match x + 8.0 + LETTER * name.chars().count() as f64 > WIDTH {
            true => canvas.text("end", [x - 8.0, y - 6.0], &name),
            false => canvas.text("", [x + 8.0, y - 6.0], &name),
        }
    }
    canvas.top += height + 2.0 * MARGIN;
}

/// Where the routes start.
fn marked_cities(answer: &Answer) -> Vec<usize> {
    let mut cities: Vec<_> = answer.used_routes().map(|it| answer.stops(it)[0].city).collect();
    cities.sort_unstable();
    cities.dedup();
    cities
}

fn caption(answer: &Answer, marked: &[usize], has_strokes: bool, has_unvisited: bool) -> String {
    let subject = if answer.has_vehicles() { "Each route" } else { "The route" };
    let start = match marked {
        &[city] => format!("the orange dot, {}", short(&answer.name(city))),
        _ => "an orange dot".to_owned(),
    };
    let more = match (has_strokes, has_unvisited) {
        (true, _) => " Strokes are dark, and the travel between them is pale.",
        (false, true) => " Hollow cities are left out.",
        (false, false) => "",
    };
    format!("{subject} starts at {start}.{more}")
}

/// From coordinates to the page below `top`, and the height that they take there.
fn projection(map: &Map, top: f64) -> (impl Fn([f64; 2]) -> [f64; 2], f64) {
    let all = || map.starts.iter().chain(&map.ends).copied();
    let (is_globe, meridian) = (map.is_globe, map.starts[0][0]);
    let range = |values: &mut dyn Iterator<Item = f64>| {
        values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
    };
    let [south, north] = range(&mut all().map(|[_, y]| y));
    // Degrees of longitude shrink towards the poles, and places across the date line are near.
    let narrowing = south.midpoint(north).to_radians().cos().max(0.05);
    let around = move |x: f64| (x - meridian + 180.0).rem_euclid(360.0);
    let span = |[low, high]: [f64; 2]| high - low;
    let wraps = span(range(&mut all().map(|[x, _]| around(x))))
        < span(range(&mut all().map(|[x, _]| x))) / 2.0;
    let across =
        move |x: f64| if is_globe { narrowing * if wraps { around(x) } else { x } } else { x };
    let [west, east] = range(&mut all().map(|[x, _]| across(x)));
    let scale = ((WIDTH - 4.0 * MARGIN) / (east - west)).min(TALLEST / (north - south));
    let scale = if scale.is_finite() { scale } else { 1.0 };
    let left = (WIDTH - scale * (east - west)) / 2.0;
    let place =
        move |[x, y]: [f64; 2]| [left + scale * (across(x) - west), top + scale * (north - y)];
    (place, scale * (north - south))
}

/// In the middle of a move that has room for it.
fn arrowhead([from, to]: [[f64; 2]; 2]) -> Option<[[f64; 2]; 3]> {
    const SIZE: f64 = 4.0;
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    let [dx, dy] = [0, 1].map(|axis| SIZE * (to[axis] - from[axis]) / length);
    let [x, y] = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
    let head = [[x - dx - dy, y - dy + dx], [x + dx, y + dy], [x - dx + dy, y - dy - dx]];
    (length > 6.0 * SIZE).then_some(head)
}
