//! Repeated assignment (Frieze, Galbiati and Maffioli): pick a city of each cycle, find a minimum
//! cycle cover of those, and repeat until all is connected. Under the triangle inequality, the tour
//! is at most log₂ n times the optimum.
//!
//! This is the study's RA+, with chosen representatives and greedy shortcuts. A representative is
//! visited twice, and the visit that saves more is dropped in the same round.

use super::cheapest_arcs::CLOSED;
use super::cycles::{Cycles, predecessors};
use crate::bounds::Assignment;
use crate::budget::Clock;
use crate::problem::{Costs, NO_LIMIT};
use crate::{City, Cost, Result};

/// Each city's successor; `None` if the clock runs out.
pub(super) fn successors(
    costs: &impl Costs,
    assignment: &Assignment,
    order: &[City],
    clock: &Clock,
) -> Result<Option<Vec<City>>> {
    let mut next = assignment.next.clone();
    loop {
        let cycles = Cycles::new(&next, order);
        if cycles.iter().len() == 1 {
            return Ok(Some(next));
        }
        let Some(cities) = representatives(costs, assignment, &cycles, clock) else {
            return Ok(None);
        };
        let links = match cities.len() {
            2 => vec![1, 0],
            _ => Assignment::solve(&Subset { costs, cities: &cities }, clock)?.next,
        };
        if links.is_empty() {
            return Ok(None);
        }
        link_with_shortcuts(costs, &mut next, &cities, &links);
    }
}

/// From each cycle, the city with the least reduced cost to another cycle.
fn representatives(
    costs: &impl Costs,
    assignment: &Assignment,
    cycles: &Cycles,
    clock: &Clock,
) -> Option<Vec<City>> {
    let mut prices = assignment.head_price.clone();
    let choose = |cycle: &[City]| {
        cycle.iter().for_each(|&city| prices[city as usize] = CLOSED);
        let (mut least, mut chosen) = (NO_LIMIT / 2, cycle[0]);
        for &tail in cycle {
            if clock.expired() {
                return None;
            }
            let price = assignment.tail_price[tail as usize];
            costs.scan_row(tail, &prices, least + price, |_, priced| {
                (least, chosen) = (priced - price, tail);
                priced
            });
        }
        cycle.iter().for_each(|&city| prices[city as usize] = assignment.head_price[city as usize]);
        Some(chosen)
    };
    cycles.iter().map(choose).collect()
}

/// Joins the cycles of `cities` as `links`, a cover of their indices, says. Each cycle is entered at
/// its representative and left just before it, or entered just after it and left there.
fn link_with_shortcuts(costs: &impl Costs, next: &mut [City], cities: &[City], links: &[City]) {
    let (previous, back_links) = (predecessors(next), predecessors(links));
    let (mut entries, mut exits) = (cities.to_vec(), cities.to_vec());
    for (at, &city) in cities.iter().enumerate() {
        let (from, to) = (exits[back_links[at] as usize], entries[links[at] as usize]);
        let extra = |&(exit, entry): &(City, City)| {
            costs.cost(from, entry) + costs.cost(exit, to) - costs.cost(exit, entry)
        };
        let (before, after) = ((previous[city as usize], city), (city, next[city as usize]));
        (exits[at], entries[at]) = std::cmp::min_by_key(before, after, extra);
    }
    for (&exit, &link) in exits.iter().zip(links) {
        next[exit as usize] = entries[link as usize];
    }
}

/// The costs between some of the cities.
struct Subset<'a, C> {
    costs: &'a C,
    cities: &'a [City],
}

impl<C: Costs> Costs for Subset<'_, C> {
    fn size(&self) -> usize {
        self.cities.len()
    }

    fn cost(&self, tail: City, head: City) -> Cost {
        self.costs.cost(self.cities[tail as usize], self.cities[head as usize])
    }
}
