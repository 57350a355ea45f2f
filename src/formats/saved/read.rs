//! From the tree of a saved instance back to the instance.

use std::sync::Arc;

use super::object::{Object, exactly, index, indices};
use super::words::{FORMAT, METRICS, ROUNDINGS, VERSION};
use crate::base::refuse;
use crate::formats::errors::{at_line, on_line, push, unreadable};
use crate::formats::limits::MAX_VEHICLES;
use crate::formats::structured::node::Node;
use crate::formats::text::quote;
use crate::formats::{Contents, Map, ReadOptions};
use crate::model::instance::{Distance, Points, Source};
use crate::{Error, Instance, Result, Vehicle, memory};

pub(in crate::formats) fn from_tree(root: Node, options: &ReadOptions) -> Result<Contents> {
    let mut saved = Object(root);
    match saved.index("version")? {
        Some(VERSION) => {}
        Some(later @ VERSION..) => {
            return Err(unreadable(format!(
                "the instance was saved in version {later} of the format, and this atsp reads up \
                 to version {VERSION}; use a later atsp"
            )));
        }
        _ => return Err(saved.lacks("version")),
    }
    if options.changes_costs() {
        refuse!("a saved instance says what its costs mean, so the options for that do not apply");
    }
    let mut instance = costs(saved.required("costs")?)?;
    if let Some(names) = saved.words("names")? {
        on_line(saved.0.line, instance.set_names(names))?;
    }
    saved.add_order(&mut instance)?;
    saved.add_choices(&mut instance)?;
    saved.add_times(&mut instance)?;
    saved.add_loads(&mut instance)?;
    saved.add_fleet(&mut instance)?;
    // A program may keep facts of its own here.
    saved.0.remove("host");
    saved.0.remove("format");
    saved.finish()?;
    let map = match &instance.source {
        Source::Points(points) => Some(Map::of(points)?),
        _ => None,
    };
    Ok(Contents { map, undirected: !instance.chains.is_empty(), ..Contents::new(instance) })
}

/// Reads one form of costs.
type Form = fn(&mut Object) -> Result<Instance<'static>>;

fn costs(node: Node) -> Result<Instance<'static>> {
    let (line, mut saved) = (node.line, Object(node));
    let forms: [(&str, Form); 3] =
        [("matrix", Object::matrix), ("arcs", Object::arcs), ("points", Object::points)];
    let mut instance = match saved.choice("form", &forms)?(&mut saved) {
        Err(Error::InvalidArgument(cause)) => Err(at_line(line, cause)),
        outcome => outcome,
    }?;
    saved.arcs_under("forbidden", |from, to| instance.forbid_arc(from, to).map(drop))?;
    saved.finish().map(|()| instance)
}

impl Object {
    fn matrix(&mut self) -> Result<Instance<'static>> {
        let widest =
            self.choice("type", &[("i32", None), ("i64", Some(true)), ("f64", Some(false))])?;
        let (size, mut entries) = self.required("rows")?.into_matrix(&ReadOptions::default())?;
        widest.map_or(Ok(()), |is_whole| entries.widen(is_whole))?;
        entries.into_instance(size)
    }

    fn arcs(&mut self) -> Result<Instance<'static>> {
        let other_cost = self.number("other_cost")?.unwrap_or(f64::INFINITY);
        let (heads, costs) = (self.lists("heads")?, self.lists("costs")?);
        if !heads.iter().map(Vec::len).eq(costs.iter().map(Vec::len)) {
            refuse!("\"heads\" and \"costs\" must have the same shape");
        }
        let mut arcs = Vec::new();
        for (tail, (heads, costs)) in heads.iter().zip(&costs).enumerate() {
            for (&head, &cost) in heads.iter().zip(costs) {
                push(&mut arcs, (tail, index(head)?, cost))?;
            }
        }
        Instance::from_arcs(heads.len(), arcs, other_cost)
    }

    fn points(&mut self) -> Result<Instance<'static>> {
        let (metric, rounding) =
            (self.choice("metric", &METRICS)?, self.choice("rounding", &ROUNDINGS)?);
        let (mut axes, mut positions) = (None, [Vec::new(), Vec::new()]);
        for (key, positions) in ["starts", "ends"].into_iter().zip(&mut positions) {
            self.rows(key, |row| {
                if *axes.get_or_insert(row.len()) != row.len() {
                    refuse!("the points differ in their dimensions");
                }
                row.iter().try_for_each(|&value| push(positions, value))
            })?;
        }
        let ([starts, ends], distance) = (positions, Distance { metric, rounding });
        let points = Points::from_positions(axes.unwrap_or(0), starts, ends, distance)?;
        Ok(Instance::new(Source::Points(points)))
    }

    fn add_order(&mut self, instance: &mut Instance) -> Result<()> {
        let line = self.0.line;
        if let Some([first, last]) = self.ends("path")? {
            on_line(line, instance.set_path(first, last))?;
        }
        if let Some(depot) = self.index("depot")? {
            on_line(line, instance.set_depot(depot))?;
        }
        self.arcs_under("required", |from, to| instance.require_arc(from, to).map(drop))?;
        self.arcs_under("precedences", |one, other| instance.add_precedence(one, other).map(drop))?;
        let mut is_chained = memory::filled(false, instance.size())?;
        self.rows("chains", |row| {
            let chain = indices(row)?;
            let is_free = |&city: &usize| {
                is_chained.get_mut(city).is_some_and(|it| !std::mem::replace(it, true))
            };
            if chain.len() < 2 || !chain.iter().all(is_free) {
                refuse!("a chain needs two cities or more, which are in no other");
            }
            push(&mut instance.chains, chain)
        })?;
        let mut befores = self.lists("sets_before")?.into_iter();
        self.rows("sets_after", |after| {
            let Some(before) = befores.next() else { refuse!("a set has none before it") };
            instance.add_precedences(&indices(&before)?, &indices(after)?).map(drop)
        })?;
        befores.next().map_or(Ok(()), |_| Err(at_line(line, "a set has none after it")))
    }

    fn add_choices(&mut self, instance: &mut Instance) -> Result<()> {
        self.rows("groups", |group| instance.add_group(&indices(group)?).map(drop))?;
        self.numbers("skip_costs", |costs| {
            let mut costs = costs.iter().enumerate();
            costs.try_for_each(|(city, &cost)| instance.set_skip_cost(city, cost).map(drop))
        })
    }

    fn add_times(&mut self, instance: &mut Instance) -> Result<()> {
        let line = self.0.line;
        self.rows("windows", |row| {
            let [city, earliest, latest] = exactly(row)?;
            instance.add_window(index(city)?, earliest, latest).map(drop)
        })?;
        self.numbers("service_times", |times| {
            let mut times = times.iter().enumerate();
            times.try_for_each(|(city, &time)| instance.set_service_time(city, time).map(drop))
        })?;
        self.rows_by_city("dues", |city, row| {
            let [time, weight] = exactly(row)?;
            instance.set_due(city, time, weight).map(drop)
        })?;
        self.breaks(|from, to, splits| instance.add_break(from, to, splits).map(drop))?;
        if let Some(speed) = self.number("speed")? {
            on_line(line, instance.set_speed(speed))?;
        }
        instance.rules.times.costs_are_distances = self.switch("costs_are_distances")?;
        if let Some(times) = self.0.remove("spare_times") {
            on_line(times.line, instance.keep_spare_times(costs(times)?))?;
        }
        if let Some(times) = self.0.remove("travel_times") {
            on_line(times.line, instance.take_travel_times(costs(times)?))?;
        }
        Ok(())
    }

    fn add_loads(&mut self, instance: &mut Instance) -> Result<()> {
        let size = instance.size();
        for key in ["demands", "supplies"] {
            // One long row would otherwise claim as much room for every city.
            let block = self.0.get(key).and_then(Node::block);
            if block.is_some_and(|it| {
                it.height() != size || it.spans().any(|row| row.len() != it.width())
            }) {
                return Err(at_line(
                    self.0.line,
                    format!("{} needs a load for each city", quote(key)),
                ));
            }
        }
        self.rows_by_city("demands", |city, load| instance.set_demand(city, load).map(drop))?;
        self.rows_by_city("supplies", |city, load| instance.set_supply(city, load).map(drop))?;
        self.rows("pairs", |row| {
            let [pickup, delivery, load @ ..] = row else { refuse!("a pair needs two cities") };
            instance.add_pair(index(*pickup)?, index(*delivery)?, load).map(drop)
        })
    }

    fn add_fleet(&mut self, instance: &mut Instance) -> Result<()> {
        let tables = self.objects("tables")?.into_iter().map(|table| costs(table).map(Arc::new));
        let tables = tables.collect::<Result<Vec<_>>>()?;
        for node in self.objects("vehicles")? {
            let (line, mut saved) = (node.line, Self(node));
            let count = saved.index("count")?.unwrap_or(1);
            if count > MAX_VEHICLES - instance.vehicle_count() {
                return Err(at_line(line, format!("the limit is {MAX_VEHICLES} vehicles")));
            }
            let vehicle = saved.vehicle(&tables)?;
            saved.finish()?;
            on_line(line, instance.add_vehicles(&vehicle, count))?;
        }
        instance.rules.fleet.names = self.words("vehicle_names")?.unwrap_or_default();
        Ok(())
    }

    fn vehicle(&mut self, tables: &[Arc<Instance<'static>>]) -> Result<Vehicle> {
        let (line, [first, last]) = (self.0.line, self.ends("ends")?.unwrap_or_default());
        let mut vehicle = Vehicle::new(first, last);
        self.numbers("capacity", |capacity| vehicle.set_capacity(capacity).map(drop))?;
        self.numbers("shift", |shift| {
            let [start, end] = exactly(shift)?;
            vehicle.set_shift(start, end).map(drop)
        })?;
        on_line(line, vehicle.set_max_length(self.number("max_length")?.unwrap_or(f64::INFINITY)))?;
        on_line(line, vehicle.set_fixed_cost(self.number("fixed_cost")?.unwrap_or(0.0)))?;
        vehicle.set_must_be_used(self.switch("must_be_used")?)?;
        self.numbers("allowed", |cities| vehicle.set_allowed(&indices(cities)?).map(drop))?;
        self.breaks(|from, to, splits| vehicle.add_break(from, to, splits).map(drop))?;
        self.numbers("service_times", |times| vehicle.set_service_times(times).map(drop))?;
        let mut table = |key| {
            let missing = || at_line(line, format!("{} is none of the \"tables\"", quote(key)));
            self.index(key)?.map(|place| tables.get(place).cloned().ok_or_else(missing)).transpose()
        };
        (vehicle.costs, vehicle.travel_times) = (table("costs")?, table("travel_times")?);
        Ok(vehicle)
    }

    fn breaks(&mut self, mut add: impl FnMut(f64, f64, bool) -> Result<()>) -> Result<()> {
        self.rows("breaks", |row| {
            let [from, to, may_split_service] = exactly(row)?;
            add(from, to, may_split_service != 0.0)
        })
    }
}

pub(in crate::formats) fn is_saved(root: &Node) -> bool {
    root.get("format").and_then(Node::scalar) == Some(FORMAT)
}
