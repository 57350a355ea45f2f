//! What a reader returns, and what the command may ask of it.

use super::rules::timescale::Timescale;
use crate::base::refuse;
use crate::model::instance::Points;
use crate::{Instance, Length, Metric, Result, Vehicle, memory};

/// What was read.
#[derive(Debug)]
pub struct Contents {
    /// The instance, with its names and its rules.
    pub instance: Instance<'static>,
    /// Choices of the reader, and doubts about the file, that a person should know of.
    pub notes: Vec<String>,
    /// Whether the file fixes edges and not arcs, so that a tour may be given in either direction.
    pub undirected: bool,
    /// Where the cities are, if the file says.
    pub map: Option<Map>,
    /// What its times count in.
    pub timescale: Timescale,
    /// What the titles of loads call their dimensions.
    pub(super) dimensions: Vec<String>,
}

/// Places to draw, as x and y or as longitude and latitude.
#[derive(Debug)]
pub struct Map {
    /// Where each city is entered.
    pub starts: Vec<[f64; 2]>,
    /// Where each is left, or nothing if that is the same place.
    pub ends: Vec<[f64; 2]>,
    /// Whether they are degrees.
    pub is_globe: bool,
}

impl Map {
    pub(super) fn of(points: &Points) -> Result<Self> {
        let is_globe = points.distance.metric == Metric::GreatCircle;
        let flat = |position: &[f64]| match *position {
            [x, y, z] if is_globe => [y.atan2(x), z.atan2(x.hypot(y))].map(f64::to_degrees),
            _ => [position[0], position.get(1).copied().unwrap_or(0.0)],
        };
        let with_ends = if points.is_symmetric() { 0 } else { points.size() };
        let starts = memory::collect((0..points.size()).map(|city| flat(points.start(city))))?;
        let ends = memory::collect((0..with_ends).map(|city| flat(points.end(city))))?;
        Ok(Self { starts, ends, is_globe })
    }
}

impl Contents {
    pub(super) fn new(mut instance: Instance<'static>) -> Self {
        // While a reader adds rules, messages count as the file does.
        instance.count_from_one_in_messages();
        let (notes, timescale, dimensions) = Default::default();
        Self { instance, notes, undirected: false, map: None, timescale, dimensions }
    }

    /// Marks the costs as distances, which are not to be taken for times without a word.
    pub(super) fn of_distances(mut self) -> Self {
        self.instance.rules.times.costs_are_distances = true;
        self
    }

    /// The fixed ends of the path, or `None` for a round trip.
    pub fn path(&self) -> Option<[Option<usize>; 2]> {
        self.instance.path.map(Into::into)
    }

    /// The city that a round trip was told to start at.
    pub fn depot(&self) -> Option<usize> {
        self.instance.rules.depot
    }

    /// Where a vehicle starts and ends if nothing else is said.
    pub fn ends(&self) -> [Option<usize>; 2] {
        match self.instance.vehicle_count() {
            0 => self.instance.ends().into(),
            _ => self.ends_of(0),
        }
    }

    /// Asks for a path, or for a round trip if both ends are one city, whatever was asked before.
    /// Any vehicles get these ends too.
    pub fn set_ends(&mut self, first: Option<usize>, last: Option<usize>) -> Result<()> {
        (self.instance.path, self.instance.rules.depot) = (None, None);
        if self.instance.has_vehicles() {
            return self.change_vehicles(|vehicle, _| {
                (vehicle.first, vehicle.last) = (first, last);
                Ok(())
            });
        }
        match first.filter(|_| first == last) {
            Some(depot) => self.instance.set_depot(depot).map(drop),
            None => self.instance.set_path(first, last).map(drop),
        }
    }

    /// A speed would change nothing beside travel times, which shows a misunderstanding.
    pub fn set_speed(&mut self, speed: f64) -> Result<()> {
        if self.instance.set_speed(speed)?.rules.times.travel_times.is_some() {
            refuse!("--speed is for costs that have no travel times, and this file gives them");
        }
        Ok(())
    }

    /// Makes the vehicles so many, or gives them all a capacity. With none so far, there is one.
    pub fn set_fleet(&mut self, count: Option<usize>, capacity: Option<&[f64]>) -> Result<()> {
        if !self.instance.has_vehicles() {
            let [first, last] = self.ends();
            self.add_vehicles(&Vehicle::new(first, last), 1)?;
        }
        if count.is_some() && self.instance.rules.fleet.kinds.len() > 1 {
            refuse!("--vehicles N needs vehicles that are alike, and those of the file differ");
        }
        self.change_vehicles(|vehicle, own_count| {
            *own_count = count.unwrap_or(*own_count);
            capacity.map_or(Ok(()), |capacity| vehicle.set_capacity(capacity).map(drop))
        })
    }

    fn change_vehicles(
        &mut self,
        change: impl Fn(&mut Vehicle, &mut usize) -> Result<()>,
    ) -> Result<()> {
        let old = std::mem::take(&mut self.instance.rules.fleet);
        for mut kind in old.kinds {
            let mut count = kind.indices.len();
            change(&mut kind.vehicle, &mut count)?;
            self.instance.add_vehicles(&kind.vehicle, count)?;
        }
        if old.names.len() == self.instance.vehicle_count() {
            self.instance.rules.fleet.names = old.names;
        }
        Ok(())
    }

    /// The vehicles' ends take the place of the instance's own.
    pub(super) fn add_vehicles(&mut self, vehicle: &Vehicle, count: usize) -> Result<()> {
        (self.instance.path, self.instance.rules.depot) = (None, None);
        self.instance.add_vehicles(vehicle, count).map(drop)
    }

    /// Tells how many there were.
    pub(super) fn remove_vehicles(&mut self) -> usize {
        std::mem::take(&mut self.instance.rules.fleet).len()
    }

    /// What the file calls a vehicle, if anything.
    pub fn vehicle_name(&self, vehicle: usize) -> Option<&str> {
        self.instance.rules.fleet.names.get(vehicle).map(String::as_str)
    }

    /// A vehicle's first and last city. With no vehicles there are none, since a tour lists all.
    pub fn ends_of(&self, vehicle: usize) -> [Option<usize>; 2] {
        self.vehicle(vehicle).map_or([None; 2], |vehicle| [vehicle.first, vehicle.last])
    }

    /// What an arc costs a vehicle, or the tour.
    pub fn cost(&self, vehicle: usize, from: usize, to: usize) -> Option<Length> {
        match self.vehicle(vehicle) {
            Some(vehicle) => self.instance.cost_for(vehicle, from, to).ok()?,
            None => self.instance.cost(from, to).ok()?,
        }
    }

    /// The breaks of the instance, and those of a vehicle.
    pub fn breaks(&self, vehicle: usize) -> impl Iterator<Item = [f64; 2]> {
        let own = self.vehicle(vehicle).into_iter().flat_map(|vehicle| &vehicle.breaks);
        self.instance.rules.times.breaks.iter().chain(own).map(|it| [it.from, it.to])
    }

    fn vehicle(&self, index: usize) -> Option<&Vehicle> {
        let fleet = &self.instance.rules.fleet;
        (index < fleet.len()).then(|| fleet.vehicle(index))
    }

    /// Whether a tour may leave cities out.
    pub fn has_choices(&self) -> bool {
        self.instance.has_choices()
    }

    /// When a city's service may start, unless that is always.
    pub fn windows(&self, city: usize) -> impl Iterator<Item = [f64; 2]> {
        let windows = self.instance.rules.times.windows(city).iter();
        windows.map(|it| [it.earliest, it.latest]).filter(|&it| it != [0.0, f64::INFINITY])
    }

    /// When a city's service should end, if lateness costs anything there.
    pub fn due(&self, city: usize) -> Option<f64> {
        Some(self.instance.rules.times.due(city)).filter(|due| due.can_cost()).map(|due| due.time)
    }

    /// Whether any city has a due date.
    pub fn has_dues(&self) -> bool {
        self.instance.rules.times.has_dues()
    }

    /// Doubts that arise only once all rules are known.
    pub fn notes_on_rules(&self) -> impl Iterator<Item = String> {
        let (rules, kinds) = (&self.instance.rules, &self.instance.rules.fleet.kinds);
        let has_loads = rules.loads.dimensions > 0;
        let is_unlimited = kinds.iter().all(|kind| kind.vehicle.capacity.is_empty());
        let on_loads = "the loads limit nothing, since no vehicle has a capacity; see --capacity";
        let on_times = self.instance.note_on_times().map(|note| note.to_string_lossy().into());
        on_times.into_iter().chain((has_loads && is_unlimited).then(|| on_loads.to_owned()))
    }
}
