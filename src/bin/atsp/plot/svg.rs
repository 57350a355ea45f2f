//! A page that grows downwards, and the few shapes that the plots need.

use std::fmt::Write;

use crate::report;

pub const WIDTH: f64 = 900.0;
pub const MARGIN: f64 = 24.0;
/// About the width of a letter.
pub const LETTER: f64 = 7.0;

const STYLE: &str = "text{font:12px sans-serif;fill:#222}.title{font-size:16px;font-weight:bold}\
    .caption{fill:#555}.end{text-anchor:end}.middle{text-anchor:middle}\
    path{stroke-linejoin:round;stroke-linecap:round}.grid{stroke:#ddd}\
    .route{fill:none;stroke:#0072b2}.travel{fill:none;stroke:#9cc8e4}.stroke{fill:none;stroke:#222}\
    .main{fill:#0072b2}.pale{fill:#d6e7f3}.marked{fill:#d55e00}.unvisited{fill:#fff;stroke:#888}\
    .break{fill:#e2e2e2;fill-opacity:.85}.late{fill:none;stroke:#d55e00}.inside{fill:#fff}\
    .edged{stroke:#fff;stroke-width:.6}";

/// For routes, in turn. None is the orange that marks things.
pub const COLOURS: [&str; 10] = [
    "#0072b2", "#009e73", "#cc79a7", "#b8a000", "#56b4e9", "#7b3294", "#8c510a", "#444444",
    "#7fbc41", "#b2182b",
];

/// The class with which the route of this number has its `fill` or its `line`.
pub fn colour(kind: &str, number: usize) -> String {
    format!("{kind}{}", number % COLOURS.len())
}

#[derive(Default)]
pub struct Canvas {
    body: String,
    /// Where the next part begins.
    pub top: f64,
}

impl Canvas {
    pub fn heading(&mut self, class: &str, text: &str) {
        self.top += 24.0;
        self.text(class, [MARGIN, self.top], text);
    }

    pub fn text(&mut self, class: &str, [x, y]: [f64; 2], text: &str) {
        let text = escape(text);
        self.add(format_args!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{text}</text>"#));
    }

    pub fn dot(&mut self, class: &str, [x, y]: [f64; 2], radius: f64) {
        self.add(format_args!(r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#));
    }

    /// Between two opposite corners, and never too thin to see.
    pub fn bar(&mut self, class: &str, one: [f64; 2], other: [f64; 2]) {
        let [x, y] = [0, 1].map(|axis| one[axis].min(other[axis]));
        let [width, height] = [0, 1].map(|axis| (one[axis] - other[axis]).abs().max(0.5));
        self.add(format_args!(
            r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}"/>"#
        ));
    }

    /// Draws each list of points as a line.
    pub fn lines<L: IntoIterator<Item = [f64; 2]>>(
        &mut self,
        class: &str,
        width: f64,
        lines: impl IntoIterator<Item = L>,
    ) {
        /// Parsers of XML limit the length of an attribute.
        const LONGEST_PATH: usize = 1 << 16;
        let mut path = String::new();
        let mut flush = |path: &mut String| {
            self.add(format_args!(r#"<path class="{class}" stroke-width="{width}" d="{path}"/>"#));
            path.clear();
        };
        for line in lines {
            for (index, [x, y]) in line.into_iter().enumerate() {
                write!(path, "{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' }).ok();
                if path.len() > LONGEST_PATH {
                    flush(&mut path);
                    write!(path, "M{x:.1} {y:.1}").ok();
                }
            }
        }
        if !path.is_empty() {
            flush(&mut path);
        }
    }

    fn add(&mut self, element: std::fmt::Arguments) {
        writeln!(self.body, "{element}").ok();
    }

    pub fn finish(self, title: &str) -> String {
        let (height, title, body) = ((self.top + MARGIN).ceil(), escape(title), self.body);
        let classes = |(number, colour)| {
            format!(".fill{number}{{fill:{colour}}}.line{number}{{fill:none;stroke:{colour}}}")
        };
        let colours: String = COLOURS.iter().enumerate().map(classes).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\">\n<title>{title}</title>\n<style>{STYLE}{colours}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n"
        )
    }
}

/// Maps values from `low` to `high` onto places from `start` to `end`.
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub start: f64,
    pub end: f64,
}

impl Axis {
    pub fn place(&self, value: f64) -> f64 {
        // In halves, so that no difference overflows.
        let share = (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0);
        self.start
            + (self.end - self.start) * if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    /// Up to nine round values, each with its place and its label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let least = self.high / 8.0 - self.low / 8.0;
        let power = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0].map(|it| it * power).into_iter().find(|&it| it >= least);
        self.multiples(step.unwrap_or(least)).map(|it| (self.place(it), report::number(it)))
    }

    /// The same for times by the clock, where a unit has so many `seconds`.
    pub fn clock_ticks(&self, seconds: f64) -> impl Iterator<Item = (f64, String)> {
        const MINUTES: [f64; 12] =
            [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 360.0, 720.0, 1440.0];
        let least = (self.high / 8.0 - self.low / 8.0) * seconds / 60.0;
        let whole_days = 1440.0 * (least / 1440.0).ceil();
        let step = MINUTES.into_iter().find(|&it| it >= least).unwrap_or(whole_days);
        let values = self.multiples(60.0 * step / seconds);
        values.map(move |it| (self.place(it), report::clock(it * seconds)))
    }

    fn multiples(&self, step: f64) -> impl Iterator<Item = f64> {
        let values = (0..9).map(move |index| ((self.low / step).ceil() + f64::from(index)) * step);
        values.filter(|&value| value <= self.high)
    }
}

/// Text that stays text in XML.
pub fn escape(text: &str) -> String {
    let text = report::printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn short(name: &str) -> String {
    const MOST_LETTERS: usize = 28;
    match name.chars().nth(MOST_LETTERS) {
        Some(_) => name.chars().take(MOST_LETTERS - 1).chain(['…']).collect(),
        None => name.to_owned(),
    }
}
