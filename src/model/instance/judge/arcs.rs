//! The arcs of a plan: their costs, those that it must use, and those that it cannot.

use super::{Judge, Route};
use crate::model::instance::Sum;
use crate::{Length, NEXT_ROUTE, Result, memory};

impl Judge<'_> {
    pub(super) fn check_required_arcs(&mut self) -> Result<()> {
        let (instance, whole) = (self.instance, self.whole());
        let (first, last) = instance.path.filter(|_| !instance.has_vehicles()).unwrap_or_default();
        let ends = [("start", first, self.plan.first()), ("end", last, self.plan.last())];
        for (verb, fixed, found) in ends {
            if let Some((fixed, &city)) = fixed.zip(found).filter(|&(fixed, &city)| fixed != city) {
                let (right, wrong) = (instance.label(fixed), instance.label(city));
                self.report_city(fixed, format!("the path must {verb} at {right}, not {wrong}"))?;
            }
        }
        for [from, to] in instance.chain_edges() {
            if !self.uses(from, to) && !self.uses(to, from) {
                let arc = instance.arc_label(from, to);
                let message = format!("{whole} does not use {arc} or its reverse, a fixed edge");
                self.report_city(from, message)?;
            }
        }
        for &(from, to) in &instance.required {
            if !self.uses(from, to) {
                let arc = instance.arc_label(from, to);
                self.report_city(from, format!("{whole} does not use {arc}, which is required"))?;
            }
        }
        Ok(())
    }

    fn uses(&self, from: usize, to: usize) -> bool {
        let (instance, plan) = (self.instance, self.plan);
        let is_gap =
            |at: Option<usize>| at.and_then(|at| plan.get(at)).is_none_or(|&it| it == NEXT_ROUTE);
        let vehicle_at = |at: usize| instance.rules.fleet.vehicle(self.route_at(at));
        match (self.position(from), self.position(to)) {
            (Some(tail), Some(head)) => {
                let is_cycle = instance.path.is_none() && !instance.has_vehicles();
                head == tail + 1 || is_cycle && head == 0 && tail + 1 == plan.len()
            }
            _ if !instance.has_vehicles() => false,
            (None, Some(head)) => {
                is_gap(head.checked_sub(1)) && vehicle_at(head).first == Some(from)
            }
            (Some(tail), None) => is_gap(Some(tail + 1)) && vehicle_at(tail).last == Some(to),
            (None, None) => false,
        }
    }

    /// The length of a route and, if the plan has times, how long each of its arcs takes. An arc
    /// that cannot be used costs and takes nothing.
    pub(super) fn add_arcs(&mut self, route: &Route) -> Result<(f64, Vec<f64>)> {
        let (instance, vehicle) = (self.instance, route.vehicle);
        let is_timed = self.found.start_times.is_some();
        let mut travel_times = memory::with_capacity(if is_timed { route.stops.len() } else { 0 })?;
        let mut length = Sum::default();
        for (from, to) in route.arcs() {
            let cost = instance.cost_for(vehicle, from, to)?;
            let mut time = cost.map(Length::to_f64);
            if is_timed {
                if let Some(cost) = time {
                    time = instance.travel_time_for(vehicle, from, to, cost)?;
                }
                travel_times.push(time.unwrap_or(0.0));
            }
            length.add(cost.unwrap_or(Length::Int(0)));
            // A city that follows itself has been reported as repeated.
            if time.is_none() && from != to {
                let (subject, arc) = (self.subject(route), instance.arc_label(from, to));
                let message = format!("{subject} uses {arc}, which is missing or forbidden");
                self.report_city(from, message)?;
            }
        }
        self.sums.arcs.add_sum(length);
        let (length, most) = (length.to_f64(), vehicle.max_length);
        if length > instance.leeway().above(most) {
            let subject = self.subject(route);
            let message = format!("{subject} travels {length}, but its max_length is {most}");
            self.report(None, length - most, message)?;
        }
        Ok((length, travel_times))
    }
}
