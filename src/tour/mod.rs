//! Tours. The plain form is a list of the cities in visiting order.

mod array;
mod paths;

use std::ops::Range;

pub(crate) use array::ArrayTour;
pub(crate) use paths::Paths;

use crate::problem::Costs;
pub(crate) use crate::problem::arcs;
use crate::run::Run;
use crate::{City, Cost, Result, memory};

pub(crate) fn length(costs: &impl Costs, tour: &[City]) -> Cost {
    arcs(tour).map(|(tail, head)| costs.cost(tail, head)).sum()
}

/// Measures a tour, and offers it to the run.
pub(crate) fn offer(costs: &impl Costs, tour: &[City], run: &mut Run) {
    run.clock().charge(tour.len() * costs.cost_work());
    run.offer(tour, length(costs, tour));
}

/// The city after each city.
pub(crate) fn successors(tour: &[City]) -> Vec<City> {
    let mut next = vec![0; tour.len()];
    arcs(tour).for_each(|(tail, head)| next[tail as usize] = head);
    next
}

/// Where each city is in the tour.
pub(crate) fn places(tour: &[City]) -> Result<Vec<u32>> {
    let mut places = memory::filled(0, tour.len())?;
    (0..).zip(tour).for_each(|(place, &city)| places[city as usize] = place);
    Ok(places)
}

/// The cycle through `first`, given the city after each city.
pub(crate) fn cycle(next: &[City], first: City) -> impl Iterator<Item = City> {
    let after = move |&city: &City| Some(next[city as usize]).filter(|&city| city != first);
    std::iter::successors(Some(first), after)
}

/// The cities cycle after cycle, and where each cycle is among them.
pub(crate) fn cycles(next: &[City]) -> (Vec<City>, Vec<Range<usize>>) {
    let mut cities = Vec::with_capacity(next.len());
    let mut cycles = Vec::new();
    let mut is_listed = vec![false; next.len()];
    for first in 0..next.len() {
        if !is_listed[first] {
            let start = cities.len();
            cities.extend(
                cycle(next, first as City).inspect(|&city| is_listed[city as usize] = true),
            );
            cycles.push(start..cities.len());
        }
    }
    (cities, cycles)
}

/// The tour from city 0, given successors that form one cycle.
pub(crate) fn from_successors(next: &[City]) -> Vec<City> {
    let mut tour = Vec::with_capacity(next.len());
    tour.extend(cycle(next, 0));
    debug_assert_eq!(tour.len(), next.len(), "the successors form several cycles");
    tour
}
