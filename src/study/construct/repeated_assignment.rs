//! Repeated assignment (Frieze, Galbiati and Maffioli): pick a city of each cycle, find a minimum
//! cycle cover of those, and repeat until all is connected. Under the triangle inequality, the tour
//! is at most log₂ n times the optimum.
//!
//! This is the study's RA+, with chosen representatives and greedy shortcuts. A representative is
//! visited twice, and the visit that saves more is dropped in the same round.

use super::cycles::{Cycles, predecessors};
use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::Costs;
use crate::{City, Cost, Result};

/// Each city's successor; `None` if the clock runs out.
pub(super) fn successors(
    costs: &impl Costs,
    assignment: &Assignment,
    clock: &Clock,
) -> Result<Option<Vec<City>>> {
    let mut next = assignment.next.clone();
    loop {
        let cycles = Cycles::new(&next).largest_first();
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

/// From each cycle in turn, the city where it could be linked most cheaply to the representatives of
/// the others. The largest cycles, which have the most choice, choose last.
fn representatives(
    costs: &impl Costs,
    assignment: &Assignment,
    cycles: &Cycles,
    clock: &Clock,
) -> Option<Vec<City>> {
    let reduced = |tail, head| assignment.reduce(tail, head, costs.cost(tail, head));
    let mut chosen: Vec<_> = cycles.iter().map(|cycle| cycle[0]).collect();
    for (index, cycle) in cycles.iter().enumerate().rev() {
        let others = || chosen[..index].iter().chain(&chosen[index + 1..]);
        let mut links = Vec::with_capacity(cycle.len());
        for &city in cycle {
            if clock.expired_after(2 * chosen.len() * costs.cost_work()) {
                return None;
            }
            let way_in = others().map(|&other| reduced(other, city)).min()?;
            let way_out = others().map(|&other| reduced(city, other)).min()?;
            links.push((way_in, way_out));
        }
        let after = |at: usize| (at + 1) % cycle.len();
        let extra =
            |&at: &usize| links[at].1 + links[after(at)].0 - reduced(cycle[at], cycle[after(at)]);
        let exit = (0..cycle.len()).min_by_key(extra)?;
        // Either end of the arc will do, so take the one that shows the next cover the truer costs.
        chosen[index] =
            cycle[std::cmp::min_by_key(exit, after(exit), |&at| links[at].0 + links[at].1)];
    }
    Some(chosen)
}

/// Joins the cycles of `cities` as `links`, a cover of their indices, says. Each cycle is entered at
/// its representative and left just before it, or entered just after it and left there.
fn link_with_shortcuts(costs: &impl Costs, next: &mut [City], cities: &[City], links: &[City]) {
    let (previous, back_links) = (predecessors(next), predecessors(links));
    let (mut entries, mut exits) = (cities.to_vec(), cities.to_vec());
    for (at, &city) in cities.iter().enumerate() {
        let from = exits[back_links[at] as usize];
        let to = entries[links[at] as usize];
        let extra = |&(exit, entry): &(City, City)| {
            costs.cost(from, entry) + costs.cost(exit, to) - costs.cost(exit, entry)
        };
        let before = (previous[city as usize], city);
        let after = (city, next[city as usize]);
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

    fn cost_work(&self) -> usize {
        self.costs.cost_work()
    }

    fn cost(&self, tail: City, head: City) -> Cost {
        self.costs.cost(self.cities[tail as usize], self.cities[head as usize])
    }
}
