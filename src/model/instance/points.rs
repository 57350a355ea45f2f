//! Costs given as distances between points.

use super::{Instance, check_size};
use crate::base::refuse;
use crate::{Error, Result, memory};

/// Keeps the square of any distance finite.
const LARGEST_COORDINATE: f64 = 1e100;
/// The mean radius of the Earth, in metres.
const EARTH_RADIUS: f64 = 6_371_008.8;
/// The radius that TSPLIB's `GEO` uses, in kilometres.
const TSPLIB_EARTH_RADIUS: f64 = 6378.388;

/// How the distance between two points is measured. It parses from `"euclidean"`, `"manhattan"`,
/// `"chebyshev"` and `"great_circle"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Along the straight line.
    Euclidean,
    /// The sum of the distances along the axes.
    Manhattan,
    /// The largest of the distances along the axes, as when each axis has its own motor.
    Chebyshev,
    /// Metres on a sphere of radius 6,371,008.8, between latitudes and longitudes in degrees.
    GreatCircle,
}

impl std::str::FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "euclidean" => Ok(Self::Euclidean),
            "manhattan" => Ok(Self::Manhattan),
            "chebyshev" => Ok(Self::Chebyshev),
            "great_circle" => Ok(Self::GreatCircle),
            _ => refuse!(
                "unknown metric \"{name}\": the metrics are \"euclidean\", \"manhattan\", \
                 \"chebyshev\" and \"great_circle\""
            ),
        }
    }
}

/// How a distance becomes a whole number, as in TSPLIB (Reinelt, 1995).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    None,
    /// `EUC`, `MAN` and `MAX`.
    Nearest,
    /// `CEIL`.
    Up,
    /// `ATT`: the root of a tenth of the square, rounded up.
    PseudoEuclidean,
    /// `GEO`: kilometres between places given in degrees.minutes, plus 1, rounded down.
    Geographic,
}

/// A metric and its rounding, between positions: the coordinates as given, or a place on the globe
/// as a vector of length 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Distance {
    pub metric: Metric,
    pub rounding: Rounding,
}

pub(crate) struct Points {
    pub distance: Distance,
    /// The numbers in a position.
    pub axes: usize,
    pub(super) starts: Vec<f64>,
    /// Empty if each city ends where it starts.
    pub(super) ends: Vec<f64>,
}

impl Instance<'static> {
    /// An instance whose cost from `i` to `j` is the distance from the end of `i` to the start of
    /// `j`, unrounded. Without `ends`, each city ends where it starts.
    ///
    /// Each slice holds `dimensions` coordinates for one city after another, and is copied.
    ///
    /// ```
    /// let corners = [0.0, 0.0, 3.0, 4.0, 3.0, 0.0, 0.0, 4.0];
    /// let instance = atsp::Instance::from_points(2, &corners, None, atsp::Metric::Euclidean)?;
    /// assert_eq!(atsp::solve(&instance, &atsp::Options::new())?.length(), 14.0);
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn from_points(
        dimensions: usize,
        starts: &[f64],
        ends: Option<&[f64]>,
        metric: Metric,
    ) -> Result<Self> {
        let distance = Distance { metric, rounding: Rounding::None };
        Ok(Self::new(Points::new(dimensions, starts, ends, distance)?))
    }

    /// Points with one of TSPLIB's whole distances.
    pub(crate) fn from_rounded_points(
        dimensions: usize,
        coordinates: &[f64],
        distance: Distance,
    ) -> Result<Self> {
        Ok(Self::new(Points::new(dimensions, coordinates, None, distance)?))
    }
}

impl Points {
    pub fn new(
        dimensions: usize,
        starts: &[f64],
        ends: Option<&[f64]>,
        distance: Distance,
    ) -> Result<Self> {
        let count = starts.len();
        if dimensions == 0 {
            refuse!("points need at least 1 dimension");
        }
        if distance.metric == Metric::GreatCircle && dimensions != 2 {
            refuse!(
                "the metric \"great_circle\" needs 2 dimensions, latitude and longitude, \
                 not {dimensions}"
            );
        }
        if !count.is_multiple_of(dimensions) {
            refuse!("{count} coordinates do not make whole points of {dimensions} dimensions");
        }
        check_size(count / dimensions)?;
        if let Some(ends) = ends.filter(|ends| ends.len() != count) {
            refuse!("the starts have {count} coordinates, but the ends have {}", ends.len());
        }
        let ends = ends.filter(|&ends| ends != starts).unwrap_or_default();
        let axes = if distance.metric == Metric::GreatCircle { 3 } else { dimensions };
        let positions = |coordinates: &[f64], what: &str| {
            let mut positions = memory::with_capacity(coordinates.len() / dimensions * axes)?;
            for (city, point) in coordinates.chunks_exact(dimensions).enumerate() {
                if let Some(fault) = distance.fault_of(point) {
                    refuse!("the {what} of city {city} (counted from 0) has {fault}");
                }
                match distance.metric {
                    Metric::GreatCircle => positions.extend(distance.on_globe(point)),
                    _ => positions.extend_from_slice(point),
                }
            }
            Ok(positions)
        };
        let start = if ends.is_empty() { "point" } else { "start" };
        let (starts, ends) = (positions(starts, start)?, positions(ends, "end")?);
        Ok(Self { distance, axes, starts, ends })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { starts: memory::copy(&self.starts)?, ends: memory::copy(&self.ends)?, ..*self })
    }

    /// From what [`start`](Self::start) and [`end`](Self::end) give. Degrees would not give the same
    /// places on the globe again.
    pub fn from_positions(
        axes: usize,
        starts: Vec<f64>,
        ends: Vec<f64>,
        distance: Distance,
    ) -> Result<Self> {
        let is_globe = distance.metric == Metric::GreatCircle;
        let fits_rounding = match distance.rounding {
            Rounding::None => true,
            Rounding::Geographic => is_globe,
            Rounding::PseudoEuclidean => distance.metric == Metric::Euclidean,
            Rounding::Nearest | Rounding::Up => !is_globe,
        };
        if !fits_rounding {
            refuse!("the rounding does not go with the metric");
        } else if !is_globe {
            return Self::new(axes, &starts, (!ends.is_empty()).then_some(&ends), distance);
        }
        let is_unit = |at: &[f64]| (at.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-14;
        let are_on_globe = axes == 3 && starts.chunks(3).chain(ends.chunks(3)).all(is_unit);
        if !are_on_globe || ![0, starts.len()].contains(&ends.len()) {
            refuse!("each place on the globe must be a vector of length 1");
        }
        check_size(starts.len() / axes)?;
        Ok(Self { distance, axes, starts, ends })
    }

    pub fn size(&self) -> usize {
        self.starts.len() / self.axes
    }

    /// Whether each city ends where it starts.
    pub fn is_symmetric(&self) -> bool {
        self.ends.is_empty()
    }

    /// No cost is higher.
    pub fn longest_distance(&self) -> f64 {
        if self.distance.metric == Metric::GreatCircle {
            return self.distance.of_angle(std::f64::consts::PI);
        }
        let side = |axis| {
            let along = || self.starts.iter().chain(&self.ends).skip(axis).step_by(self.axes);
            along().fold(f64::MIN, |a, &b| a.max(b)) - along().fold(f64::MAX, |a, &b| a.min(b))
        };
        self.distance.at(self.distance.combine((0..self.axes).map(side)))
    }

    #[inline]
    pub fn start(&self, city: usize) -> &[f64] {
        &self.starts[city * self.axes..][..self.axes]
    }

    #[inline]
    pub fn end(&self, city: usize) -> &[f64] {
        let ends = if self.is_symmetric() { &self.starts } else { &self.ends };
        &ends[city * self.axes..][..self.axes]
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        self.distance.between(self.end(from), self.start(to))
    }
}

impl Distance {
    #[inline]
    pub fn between(self, one: &[f64], other: &[f64]) -> f64 {
        let separation = self.separation(one, other);
        if self.metric == Metric::GreatCircle && separation > 3.9 {
            // Near the antipode, the chord tells little, and the chord to the antipode all.
            let rest = one.iter().zip(other).map(|(a, b)| (a + b) * (a + b)).sum::<f64>();
            return self.of_angle(std::f64::consts::PI - 2.0 * (rest.sqrt() / 2.0).asin());
        }
        self.at(separation)
    }

    /// A number that grows with the distance, and is quicker to compute.
    #[inline]
    pub fn separation(self, one: &[f64], other: &[f64]) -> f64 {
        match (one, other) {
            ([a, b], [x, y]) => self.combine([a - x, b - y].into_iter()),
            _ => self.combine(one.iter().zip(other).map(|(a, b)| a - b)),
        }
    }

    /// The separation that these differences along the axes amount to.
    #[inline]
    pub fn combine(self, differences: impl Iterator<Item = f64>) -> f64 {
        let sizes = differences.map(f64::abs);
        match self.metric {
            Metric::Euclidean | Metric::GreatCircle => sizes.map(|size| size * size).sum(),
            Metric::Manhattan => sizes.sum(),
            Metric::Chebyshev => {
                sizes.fold(0.0, |most, size| if size > most { size } else { most })
            }
        }
    }

    /// No two positions of this separation or more are at a smaller distance.
    #[inline]
    pub fn at_least(self, separation: f64) -> f64 {
        match self.metric {
            // The arc sine is not promised to be monotonic in its last digit.
            Metric::GreatCircle => self.at(separation.min(3.9) * (1.0 - 1e-12)),
            _ => self.at(separation),
        }
    }

    #[inline]
    fn at(self, separation: f64) -> f64 {
        let exact = match (self.metric, self.rounding) {
            (Metric::GreatCircle, _) => {
                return self.of_angle(2.0 * (separation.sqrt() / 2.0).asin());
            }
            (Metric::Euclidean, Rounding::PseudoEuclidean) => (separation / 10.0).sqrt(),
            (Metric::Euclidean, _) => separation.sqrt(),
            _ => separation,
        };
        match self.rounding {
            Rounding::None => exact,
            // The cast is one instruction on any processor, where `floor` may be a call.
            Rounding::Nearest if exact < 1e15 => (exact + 0.5) as i64 as f64,
            Rounding::Nearest => exact.round(),
            _ => exact.ceil(),
        }
    }

    fn of_angle(self, angle: f64) -> f64 {
        match self.rounding {
            Rounding::Geographic => (TSPLIB_EARTH_RADIUS * angle + 1.0).trunc(),
            _ => EARTH_RADIUS * angle,
        }
    }

    fn on_globe(self, point: &[f64]) -> [f64; 3] {
        #[expect(clippy::approx_constant, reason = "TSPLIB's optima depend on these digits")]
        const TSPLIB_PI: f64 = 3.141592;
        let [latitude, longitude] = [point[0], point[1]].map(|angle| match self.rounding {
            Rounding::Geographic => TSPLIB_PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0,
            _ => angle.to_radians(),
        });
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    }

    /// What is wrong with a point, if anything.
    pub(super) fn fault_of(self, point: &[f64]) -> Option<String> {
        let is_bad = |value: &&f64| value.is_nan() || value.abs() > LARGEST_COORDINATE;
        if let Some(value) = point.iter().find(is_bad) {
            return Some(format!(
                "the coordinate {value:e}: coordinates must be numbers of size \
                 {LARGEST_COORDINATE:e} at most"
            ));
        }
        match (self.metric, self.rounding, point) {
            (Metric::GreatCircle, Rounding::None, [latitude, _]) if latitude.abs() > 90.0 => Some(
                format!("the latitude {latitude}: it comes first, and is from -90 to 90 degrees"),
            ),
            (Metric::GreatCircle, Rounding::None, [_, longitude]) if longitude.abs() > 360.0 => {
                Some(format!("the longitude {longitude}: it must be from -360 to 360 degrees"))
            }
            _ => None,
        }
    }
}
