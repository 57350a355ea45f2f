//! The lines of `KEY : value`.

use super::nodes::distance_named;
use super::weights::WeightFormat;
use crate::Result;
use crate::formats::errors::at_line;
use crate::formats::limits::{MAX_CITIES, MAX_VEHICLES};
use crate::formats::number::{Number, parse_index};
use crate::formats::text::quote;
use crate::model::instance::Distance;

/// Keys with a number that say nothing about the problem.
const REMARKS: [&str; 7] = ["NAME", "COMMENT", "OPTIM", "BEST", "KNOWN", "SEED", "VERSION"];

/// So many unknown keys get a note each.
const MOST_NOTES: usize = 8;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Plain,
    /// `SOP`: a path, with -1 for a precedence.
    Ordered,
    /// `TSPTW`.
    Timed,
    /// `GTSP` and `AGTSP`.
    Grouped,
    /// `HPP`: a path with free ends.
    Open,
    /// `CVRP`, `VRPTW` and their kin: vehicles from a depot and back.
    Routed,
    /// `OVRP`: they do not return.
    OpenRoutes,
}

#[derive(Default)]
pub(super) struct Header {
    pub kind: Kind,
    is_asymmetric: bool,
    pub size: Option<usize>,
    /// With the number of coordinates.
    pub distance: Option<(Distance, usize)>,
    pub layout: WeightFormat,
    pub has_adjacency_lists: bool,
    pub groups: Option<usize>,
    pub scale: Option<f64>,
    pub service_time: Option<f64>,
    pub vehicles: Option<usize>,
    pub capacity: Option<f64>,
    pub max_length: Option<f64>,
    pub is_from_r: bool,
    pub notes: Vec<String>,
}

impl Header {
    pub fn has_loads(&self) -> bool {
        matches!(self.kind, Kind::Routed | Kind::OpenRoutes)
    }

    pub fn is_directed(&self) -> bool {
        self.is_asymmetric || matches!(self.kind, Kind::Ordered | Kind::Timed) || self.has_loads()
    }

    pub fn set(&mut self, line: usize, key: &str, value: &str, has_costs: bool) -> Result<()> {
        let word = value.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        let number = Number::parse(&word).map(Number::to_f64);
        let fault = |cause: &str| at_line(line, format!("{key} {} {cause}", quote(value)));
        let unknown = |known: &str| fault(&format!("is not one of {known}"));
        let amount = || number.filter(|&it| it >= 0.0).ok_or_else(|| fault("is negative"));
        match (key, word.as_str()) {
            ("TYPE", "TOUR") => return Err(at_line(line, "this is a tour and not a problem")),
            ("TYPE", name) => {
                self.is_asymmetric = name.starts_with('A');
                self.kind = match name {
                    "ATSP" | "TSP" | "HCP" => Kind::Plain,
                    "SOP" => Kind::Ordered,
                    "TSPTW" | "ATSPTW" => Kind::Timed,
                    "GTSP" | "AGTSP" => Kind::Grouped,
                    "HPP" => Kind::Open,
                    "CVRP" | "ACVRP" | "DCVRP" | "ADCVRP" | "VRPTW" | "CVRPTW" => Kind::Routed,
                    "OVRP" => Kind::OpenRoutes,
                    _ => {
                        let tours = "ATSP, TSP, SOP, TSPTW, GTSP, AGTSP, HCP, HPP";
                        return Err(unknown(&format!("{tours}, CVRP, ACVRP, DCVRP, OVRP, VRPTW")));
                    }
                };
            }
            ("DIMENSION", _) => {
                let size = parse_index(&word).filter(|size| (1..=MAX_CITIES).contains(size));
                let size = size.ok_or_else(|| {
                    let limits = format!("from 1 to {MAX_CITIES} cities");
                    at_line(line, format!("DIMENSION must be {limits}, but is {}", quote(&word)))
                })?;
                if self.size.replace(size).is_some_and(|earlier| earlier != size) {
                    return Err(at_line(line, "DIMENSION is given twice, with different values"));
                }
            }
            ("EDGE_WEIGHT_TYPE", "EXPLICIT") | ("EDGE_WEIGHT_FORMAT", "FUNCTION") => {}
            ("EDGE_WEIGHT_TYPE" | "EDGE_WEIGHT_FORMAT", _) if has_costs => {
                return Err(at_line(line, format!("{key} must come before the sections")));
            }
            ("EDGE_WEIGHT_TYPE", name) => {
                let known =
                    "EXPLICIT, EUC_2D, EUC_3D, CEIL_2D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, GEO, ATT";
                self.distance = Some(distance_named(name).ok_or_else(|| unknown(known))?);
            }
            ("EDGE_WEIGHT_FORMAT", name) => {
                let known =
                    "FULL_MATRIX, or UPPER or LOWER with _ROW, _COL, _DIAG_ROW or _DIAG_COL";
                self.layout = WeightFormat::named(name).ok_or_else(|| unknown(known))?;
            }
            ("EDGE_DATA_FORMAT", name) => self.has_adjacency_lists = name == "ADJ_LIST",
            ("GTSP_SETS", _) => {
                self.groups = Some(parse_index(&word).ok_or_else(|| fault("is no count"))?);
            }
            ("SCALE", _) => {
                let scale = number.filter(|scale| (1e-9..=1e9).contains(scale));
                let scale = scale.ok_or_else(|| fault("is not from 1e-9 to 1e9"))?;
                self.scale = (scale != 1.0).then_some(scale);
            }
            ("SERVICE_TIME", _) => {
                let time = number.filter(|&time| time >= 0.0).ok_or_else(|| fault("is no time"))?;
                self.service_time = (time > 0.0).then_some(time);
            }
            ("SALESMEN" | "VEHICLES", _) => {
                let count = parse_index(&word).filter(|count| (1..=MAX_VEHICLES).contains(count));
                let no_count = || fault(&format!("is not from 1 to {MAX_VEHICLES}"));
                self.vehicles = Some(count.ok_or_else(no_count)?);
            }
            ("CAPACITY", _) if number.is_some() => self.capacity = Some(amount()?),
            ("DISTANCE" | "VEHICLES_MAX_DISTANCE", _) if number.is_some() => {
                self.max_length = Some(amount()?);
            }
            _ if key.starts_with("VEHICLES_") => {
                return Err(fault("cannot be honoured"));
            }
            ("COMMENT", _) => self.is_from_r |= value.contains("write_TSPLIB"),
            _ => {
                let is_remark = REMARKS.iter().any(|remark| key.contains(remark));
                if number.is_some() && !is_remark && self.notes.len() < MOST_NOTES {
                    self.notes.push(format!("line {line}: {} is left out", quote(key)));
                }
            }
        }
        Ok(())
    }
}
