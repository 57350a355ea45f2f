//! A case in the library's terms.

use atsp::{Instance, Matrix, Metric, NEXT_ROUTE, Options, Result};

use super::case::{Case, Form, Plan, Vehicle};

impl Case {
    pub fn instance(&self) -> Result<Instance<'static>> {
        let mut instance = match &self.form {
            Form::Points(places) => {
                let starts: Vec<i64> = places.iter().flat_map(|it| [it[0], it[1]]).collect();
                let ends: Vec<i64> = places.iter().flat_map(|it| [it[2], it[3]]).collect();
                let (starts, ends) = (self.reals(&starts), self.reals(&ends));
                let ends = (ends != starts).then_some(&ends[..]);
                Instance::from_points(2, &starts, ends, Metric::Manhattan)?
            }
            _ => self.matrix(&self.costs)?,
        };
        self.add_order(&mut instance)?;
        self.add_times(&mut instance)?;
        self.add_fleet(&mut instance)?;
        Ok(instance)
    }

    pub fn options(&self) -> Options<'static> {
        let mut options = Options::new();
        let objective = format!("{:?}", self.objective).to_lowercase();
        options.set("objective", objective.as_str()).unwrap();
        if let Some(start) = &self.start {
            options.set_start_tour(&Self::listed(start));
        }
        if let Some(partial) = &self.partial {
            options.add_partial_tour(&Self::listed(partial));
        }
        options
    }

    pub fn listed(plan: &Plan) -> Vec<usize> {
        plan.join(&NEXT_ROUTE)
    }

    pub fn routes(list: &[usize]) -> Plan {
        list.split(|&city| city == NEXT_ROUTE).map(<[usize]>::to_vec).collect()
    }

    fn add_order(&self, instance: &mut Instance) -> Result<()> {
        if let Some((first, last)) = self.path {
            instance.set_path(first, last)?;
        }
        if let Some(depot) = self.depot {
            instance.set_depot(depot)?;
        }
        for &(tail, head) in &self.required {
            instance.require_arc(tail, head)?;
        }
        for &(tail, head) in &self.forbidden {
            instance.forbid_arc(tail, head)?;
        }
        for (before, after) in &self.precedences {
            match (&before[..], &after[..]) {
                (&[before], &[after]) => instance.add_precedence(before, after)?,
                _ => instance.add_precedences(before, after)?,
            };
        }
        for group in &self.groups {
            instance.add_group(group)?;
        }
        for &(city, cost) in &self.skip_costs {
            instance.set_skip_cost(city, self.real(cost))?;
        }
        Ok(())
    }

    fn add_times(&self, instance: &mut Instance) -> Result<()> {
        if let Some(travel) = &self.travel {
            instance.set_travel_times(&self.matrix(travel)?)?;
        }
        if let Some(pace) = self.pace {
            instance.set_speed(1.0 / pace as f64)?;
        }
        for &(city, earliest, latest) in &self.windows {
            instance.add_window(city, self.real(earliest), self.real(latest))?;
        }
        for &(city, duration) in &self.services {
            instance.set_service_time(city, self.real(duration))?;
        }
        for &(city, time, weight) in &self.dues {
            instance.set_due(city, self.real(time), weight as f64)?;
        }
        for pause in &self.breaks {
            instance.add_break(self.real(pause.from), self.real(pause.to), pause.may_split)?;
        }
        Ok(())
    }

    fn add_fleet(&self, instance: &mut Instance) -> Result<()> {
        for (city, load) in &self.demands {
            instance.set_demand(*city, &self.reals(load))?;
        }
        for (city, load) in &self.supplies {
            instance.set_supply(*city, &self.reals(load))?;
        }
        for (pickup, delivery, load) in &self.pairs {
            instance.add_pair(*pickup, *delivery, &self.reals(load))?;
        }
        for vehicle in &self.vehicles {
            instance.add_vehicles(&self.vehicle(vehicle)?, vehicle.count)?;
        }
        Ok(())
    }

    fn vehicle(&self, given: &Vehicle) -> Result<atsp::Vehicle> {
        let mut vehicle = atsp::Vehicle::new(given.first, given.last);
        vehicle.set_fixed_cost(self.real(given.fixed_cost))?;
        vehicle.set_must_be_used(given.must_be_used)?;
        if let Some(capacity) = &given.capacity {
            vehicle.set_capacity(&self.reals(capacity))?;
        }
        if let Some((start, end)) = given.shift {
            vehicle.set_shift(self.real(start), self.real(end))?;
        }
        if let Some(length) = given.max_length {
            vehicle.set_max_length(self.real(length))?;
        }
        if let Some(allowed) = &given.allowed {
            vehicle.set_allowed(allowed)?;
        }
        for pause in &given.breaks {
            vehicle.add_break(self.real(pause.from), self.real(pause.to), pause.may_split)?;
        }
        if let Some(costs) = &given.costs {
            vehicle.set_costs(&self.matrix(costs)?)?;
        }
        if let Some(travel) = &given.travel {
            vehicle.set_travel_times(&self.matrix(travel)?)?;
        }
        if let Some(services) = &given.services {
            vehicle.set_service_times(&self.reals(services))?;
        }
        Ok(vehicle)
    }

    fn reals(&self, numbers: &[i64]) -> Vec<f64> {
        numbers.iter().map(|&number| self.real(number)).collect()
    }

    fn matrix(&self, cells: &[Option<i64>]) -> Result<Instance<'static>> {
        let n = self.n;
        let reals: Vec<f64> =
            cells.iter().map(|it| it.map_or(f64::INFINITY, |it| self.real(it))).collect();
        match self.form {
            Form::Integers if self.divisor == 1.0 => {
                Instance::from_vec(n, cells.iter().map(|it| it.unwrap_or(i64::MAX)).collect())
            }
            Form::Arcs => {
                let arcs = (0..n * n).map(|at| (at / n, at % n, reals[at]));
                Instance::from_arcs(n, arcs.filter(|arc| arc.2.is_finite()), f64::INFINITY)
            }
            Form::Callback => Instance::from_fn(n, move |from, to| reals[from * n + to]),
            _ => Instance::copied(Matrix::new(n, &reals)),
        }
    }
}
