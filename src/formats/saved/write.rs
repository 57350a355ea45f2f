//! Writes an instance straight from its own lists, with no copy of any.

use std::collections::HashMap;
use std::fmt;
use std::fmt::Display;
use std::io::Write;
use std::sync::Arc;

use super::words::{FORMAT, METRICS, ROUNDINGS, VERSION};
use crate::base::refuse;
use crate::formats::errors::io_error;
use crate::formats::limits::{MAX_MATRIX_CITIES, MAX_VEHICLES};
use crate::formats::number::Number;
use crate::model::instance::{Break, Points, Source, Table};
use crate::{City, Instance, Length, Result, Vehicle};

/// Writes what [`Instance::write_file`] saves.
pub fn write_instance(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    let size = instance.size();
    if matches!(instance.source, Source::Callback(_)) && size > MAX_MATRIX_CITIES {
        refuse!("a cost function is saved as a matrix, of {MAX_MATRIX_CITIES} cities at most");
    } else if instance.vehicle_count() > MAX_VEHICLES {
        refuse!("a file holds {MAX_VEHICLES} vehicles at most");
    }
    let mut json = Writer { out };
    json.put(format_args!("{{\"format\": \"{FORMAT}\", \"version\": {VERSION},\n\"costs\": "))?;
    json.costs(instance)?;
    json.optional("names", instance.names().map(|names| List(names.iter().map(|it| Quoted(it)))))?;
    json.order(instance)?;
    json.choices(instance)?;
    json.times(instance)?;
    json.loads(instance)?;
    json.fleet(instance)?;
    json.put("\n}\n")
}

struct Writer<'a> {
    out: &'a mut dyn Write,
}

impl Writer<'_> {
    fn put(&mut self, text: impl Display) -> Result<()> {
        write!(self.out, "{text}").map_err(io_error)
    }

    /// Any member of an object but its first.
    fn member(&mut self, key: &str, value: impl Display) -> Result<()> {
        self.put(format_args!(",\n\"{key}\": {value}"))
    }

    fn optional(&mut self, key: &str, value: Option<impl Display>) -> Result<()> {
        value.map_or(Ok(()), |value| self.member(key, value))
    }

    /// Leaves out a list with no items.
    fn list<T: Display>(
        &mut self,
        key: &str,
        items: impl Iterator<Item = T> + Clone,
    ) -> Result<()> {
        self.optional(key, items.clone().next().map(|_| List(items)))
    }

    fn costs(&mut self, instance: &Instance) -> Result<()> {
        let cities = 0..instance.size();
        match &instance.source {
            Source::Matrix(Table::I32(_)) => self.matrix("i32", instance)?,
            Source::Matrix(Table::I64(_)) => self.matrix("i64", instance)?,
            Source::Matrix(Table::F64(_)) | Source::Callback(_) => self.matrix("f64", instance)?,
            Source::Points(points) => self.points(points)?,
            Source::Arcs(arcs) => {
                let rows = cities.map(|city| arcs.row(city).iter());
                self.put("{\"form\": \"arcs\"")?;
                self.member("other_cost", Real(arcs.other_cost))?;
                self.list("heads", rows.clone().map(|row| List(row.map(|arc| arc.1))))?;
                self.list("costs", rows.map(|row| List(row.map(|arc| Real(arc.2)))))?;
            }
        }
        self.list("forbidden", instance.forbidden.iter().map(|&(from, to)| pair(from, to)))?;
        self.put("}")
    }

    fn matrix(&mut self, element: &str, instance: &Instance) -> Result<()> {
        self.put(format_args!("{{\"form\": \"matrix\", \"type\": \"{element}\", \"rows\": ["))?;
        for from in 0..instance.size() {
            self.put(if from == 0 { "\n[" } else { "],\n[" })?;
            for to in 0..instance.size() {
                let comma = if to == 0 { "" } else { "," };
                let cost = if from == to {
                    Some(Length::Int(0))
                } else {
                    instance.source.cost(from, to)?
                };
                match cost {
                    Some(Length::Int(cost)) => self.put(format_args!("{comma}{cost}")),
                    _ => {
                        let cost = Real(cost.map_or(f64::INFINITY, Length::to_f64));
                        self.put(format_args!("{comma}{cost}"))
                    }
                }?;
            }
        }
        self.put("]]")
    }

    fn points(&mut self, points: &Points) -> Result<()> {
        let metric = METRICS.iter().find(|it| it.1 == points.distance.metric);
        let rounding = ROUNDINGS.iter().find(|it| it.1 == points.distance.rounding);
        self.put("{\"form\": \"points\"")?;
        self.optional("metric", metric.map(|it| Quoted(it.0)))?;
        self.optional("rounding", rounding.map(|it| Quoted(it.0)))?;
        self.list("starts", (0..points.size()).map(|city| reals(points.start(city))))?;
        let with_ends = if points.is_symmetric() { 0 } else { points.size() };
        self.list("ends", (0..with_ends).map(|city| reals(points.end(city))))
    }

    fn order(&mut self, instance: &Instance) -> Result<()> {
        let rules = &instance.rules;
        self.optional("path", instance.path.map(|(first, last)| pair(End(first), End(last))))?;
        self.optional("depot", rules.depot)?;
        self.list("required", instance.required.iter().map(|&(from, to)| pair(from, to)))?;
        self.list("chains", instance.chains.iter().map(|chain| List(chain.iter())))?;
        self.list("precedences", rules.precedences.iter().map(|&(one, other)| pair(one, other)))?;
        self.list("sets_before", rules.set_precedences.iter().map(|it| List(it.before.iter())))?;
        self.list("sets_after", rules.set_precedences.iter().map(|it| List(it.after.iter())))
    }

    fn choices(&mut self, instance: &Instance) -> Result<()> {
        let rules = &instance.rules;
        let groups = (0..rules.groups().len()).map(|group| List(rules.group(group).iter()));
        self.list("groups", groups)?;
        let costs = (0..instance.size() as City).map(|city| rules.skip_cost(&[city]));
        let has_any = costs.clone().any(|cost| cost.is_some());
        let costs = List(costs.map(|cost| Real(cost.unwrap_or(f64::INFINITY))));
        self.optional("skip_costs", has_any.then_some(costs))
    }

    fn times(&mut self, instance: &Instance) -> Result<()> {
        let times = &instance.rules.times;
        let windows_of = |city: usize| {
            let open = times.windows(city).iter().map(|window| [window.earliest, window.latest]);
            let overdue = times.windows(city).is_empty().then(|| [0.0, times.timing(city).latest]);
            open.chain(overdue).map(move |[from, to]| List([city as f64, from, to].map(Real)))
        };
        let cities = (0..instance.size()).filter(|&city| times.has_window(city));
        self.list("windows", cities.flat_map(windows_of))?;
        self.list("service_times", times.service_times.iter().copied().map(Real))?;
        self.list("dues", times.dues.iter().map(|due| pair(Real(due.time), Real(due.weight))))?;
        self.breaks(&times.breaks)?;
        self.optional("speed", times.speed.map(Real))?;
        self.optional("costs_are_distances", times.costs_are_distances.then_some(true))?;
        if let Some(travel_times) = &times.travel_times {
            self.member(if times.are_spare { "spare_times" } else { "travel_times" }, "")?;
            self.costs(travel_times)?;
        }
        Ok(())
    }

    fn breaks(&mut self, breaks: &[Break]) -> Result<()> {
        let row = |it: &Break| List([it.from, it.to, it.may_split_service.into()].map(Real));
        self.list("breaks", breaks.iter().map(row))
    }

    fn loads(&mut self, instance: &Instance) -> Result<()> {
        let loads = &instance.rules.loads;
        self.list("demands", loads.demands.chunks(loads.dimensions.max(1)).map(reals))?;
        self.list("supplies", loads.supplies.chunks(loads.dimensions.max(1)).map(reals))?;
        let pairs = loads.pairs.iter().map(|pair| {
            let cities = [pair.pickup, pair.delivery].map(f64::from);
            List(cities.into_iter().chain(pair.load.iter().copied()).map(Real))
        });
        self.list("pairs", pairs)
    }

    /// Vehicles may share their own costs or times, which are then written once.
    fn fleet(&mut self, instance: &Instance) -> Result<()> {
        let kinds = &instance.rules.fleet.kinds;
        let mut places = HashMap::new();
        let tables = kinds.iter().flat_map(|it| [&it.vehicle.costs, &it.vehicle.travel_times]);
        for table in tables.flatten() {
            let next = places.len();
            if *places.entry(Arc::as_ptr(table)).or_insert(next) == next {
                self.put(if next == 0 { ",\n\"tables\": [" } else { ",\n" })?;
                self.costs(table)?;
            }
        }
        self.put(if places.is_empty() { "" } else { "]" })?;
        for (index, kind) in kinds.iter().enumerate() {
            self.put(if index == 0 { ",\n\"vehicles\": [" } else { ",\n" })?;
            self.put(format_args!("{{\"count\": {}", kind.indices.len()))?;
            self.vehicle(&kind.vehicle, |table| places[&Arc::as_ptr(table)])?;
            self.put("}")?;
        }
        self.put(if kinds.is_empty() { "" } else { "]" })?;
        self.list("vehicle_names", instance.rules.fleet.names.iter().map(|name| Quoted(name)))
    }

    fn vehicle(
        &mut self,
        vehicle: &Vehicle,
        place_of: impl Fn(&Arc<Instance<'static>>) -> usize,
    ) -> Result<()> {
        self.member("ends", pair(End(vehicle.first), End(vehicle.last)))?;
        self.list("capacity", vehicle.capacity.iter().copied().map(Real))?;
        self.member("shift", pair(Real(vehicle.shift.earliest), Real(vehicle.shift.latest)))?;
        self.member("max_length", Real(vehicle.max_length))?;
        self.member("fixed_cost", Real(vehicle.fixed_cost))?;
        self.member("must_be_used", vehicle.must_be_used)?;
        self.optional("allowed", vehicle.allowed.as_ref().map(|cities| List(cities.iter())))?;
        self.breaks(&vehicle.breaks)?;
        self.optional("costs", vehicle.costs.as_ref().map(&place_of))?;
        self.optional("travel_times", vehicle.travel_times.as_ref().map(&place_of))?;
        self.optional("service_times", vehicle.service_times.as_ref().map(|times| reals(times)))
    }
}

#[derive(Clone)]
struct List<I>(I);

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (index, item) in self.0.clone().into_iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { "," })?;
        }
        f.write_str("]")
    }
}

fn pair<T>(one: T, other: T) -> List<[T; 2]> {
    List([one, other])
}

fn reals(values: &[f64]) -> List<impl Iterator<Item = Real> + Clone> {
    List(values.iter().copied().map(Real))
}

/// In the fewest digits that give the same float again.
#[derive(Clone, Copy)]
struct Real(f64);

impl Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Number::from_f64(self.0) {
            Number::NO_ARC => f.write_str("null"),
            Number::Whole(whole) => whole.fmt(f),
            Number::Real(real) => write!(f, "{real:?}"),
        }
    }
}

/// A city, or an open end.
#[derive(Clone, Copy)]
struct End(Option<usize>);

impl Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Real(self.0.map_or(f64::INFINITY, |city| city as f64)).fmt(f)
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        for (at, letter) in self.0.char_indices() {
            // The readers trim whatever is invisible off the ends of a string.
            let is_at_end = at == 0 || at + letter.len_utf8() == self.0.len();
            let is_invisible = letter.is_whitespace() || "\u{FEFF}\u{200B}".contains(letter);
            match letter {
                '"' | '\\' => write!(f, "\\{letter}"),
                _ if letter.is_control() || (is_at_end && is_invisible) => {
                    write!(f, "\\u{:04x}", u32::from(letter))
                }
                _ => letter.fmt(f),
            }?;
        }
        f.write_str("\"")
    }
}
