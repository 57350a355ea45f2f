//! A solution as TSPLIB, JSON or CSV. `check` and `--start-tour` read all three.

use std::io::{self, Write};
use std::path::Path;

use crate::answer::Answer;
use crate::json;
use crate::report::{self, json_length};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Tsplib,
    Json,
    Csv,
}

impl Format {
    pub fn of(path: &Path) -> Self {
        match path.extension().unwrap_or_default() {
            extension if extension.eq_ignore_ascii_case("json") => Self::Json,
            extension if extension.eq_ignore_ascii_case("csv") => Self::Csv,
            _ => Self::Tsplib,
        }
    }

    /// `source` is the file of costs, after which a TSPLIB tour is named.
    pub fn write(self, out: &mut dyn Write, answer: &Answer, source: &Path) -> io::Result<()> {
        match self {
            Self::Tsplib => write_tsplib(out, answer, source),
            Self::Json => writeln!(out, "{}", json::of_solve(answer)),
            Self::Csv => write_csv(out, answer),
        }
    }
}

/// Each vehicle has a tour of its own, which is empty if it is not used.
fn write_tsplib(out: &mut dyn Write, answer: &Answer, source: &Path) -> io::Result<()> {
    let name = report::printable(&source.file_stem().unwrap_or_default().to_string_lossy());
    let (kind, dimension) = match answer.kind() {
        "plan" => ("Routes", answer.contents.instance.size()),
        "path" => ("Open path", answer.jobs().count()),
        _ => ("Tour", answer.jobs().count()),
    };
    let (objective, length) = (answer.objective, report::length(answer.length()));
    writeln!(out, "NAME : {name}.tour\nCOMMENT : {kind} of {objective} {length}")?;
    writeln!(out, "TYPE : TOUR\nDIMENSION : {dimension}\nTOUR_SECTION")?;
    let needed = answer.used_routes().last().map_or(1, |route| route.vehicle() + 1);
    for route in answer.solution.routes().take(needed) {
        let mut stops = if route.cities().is_empty() { Vec::new() } else { answer.stops(route) };
        if stops.len() > 1 && stops[0].city == stops[stops.len() - 1].city {
            stops.pop();
        }
        stops.iter().try_for_each(|stop| writeln!(out, "{}", stop.city + 1))?;
        writeln!(out, "-1")?;
    }
    writeln!(out, "EOF")
}

fn write_csv(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    let (contents, names) = (answer.contents, answer.contents.instance.names());
    let vehicle_names = answer.used_routes().filter_map(|it| contents.vehicle_name(it.vehicle()));
    // Without the mark, Excel reads UTF-8 as the local code page.
    if !names.into_iter().flatten().map(String::as_str).chain(vehicle_names).all(str::is_ascii) {
        write!(out, "\u{FEFF}")?;
    }
    let is_timed = answer.solution.start_times().is_some();
    let has_ends =
        answer.has_vehicles() || contents.has_dues() || contents.breaks(0).next().is_some();
    let columns = [
        ("vehicle", answer.has_vehicles()),
        ("vehicle_name", contents.vehicle_name(0).is_some()),
        ("position", true),
        ("city", true),
        ("name", names.is_some()),
        ("cost_to_next", true),
        ("start_time", is_timed),
        ("end_time", is_timed && has_ends),
        ("lateness", contents.has_dues()),
    ];
    let mut table = csv::Writer::from_writer(out);
    table.write_record(columns.iter().filter(|column| column.1).map(|column| column.0))?;
    for route in answer.used_routes() {
        let (vehicle, mut steps) = (route.vehicle(), answer.steps(route).into_iter());
        for (stop, position) in answer.stops(route).into_iter().zip(1_usize..) {
            let cost = steps.next().and_then(|(from, to)| contents.cost(vehicle, from, to));
            let times = stop.times.map(|it| [it.start, it.end, it.lateness].map(report::number));
            let [start, end, lateness] = times.unwrap_or_default();
            let row = [
                (vehicle + 1).to_string(),
                contents.vehicle_name(vehicle).map(as_text).unwrap_or_default(),
                position.to_string(),
                (stop.city + 1).to_string(),
                names.map(|names| as_text(&names[stop.city])).unwrap_or_default(),
                cost.map(|cost| json_length(cost).to_string()).unwrap_or_default(),
                start,
                end,
                lateness,
            ];
            table.write_record(row.iter().zip(columns).filter(|it| it.1.1).map(|it| it.0))?;
        }
    }
    table.flush()
}

/// A leading apostrophe keeps a spreadsheet from running a name as a formula.
fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("{guard}{name}")
}
