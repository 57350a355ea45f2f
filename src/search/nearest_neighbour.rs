//! Nearest neighbour: always go on to the closest city not yet visited. It reads the costs once.

use crate::City;
use crate::base::Clock;
use crate::problem::{Costs, UNVISITED, VISITED};

pub(crate) fn tour_from(costs: &impl Costs, first: City, clock: &Clock) -> Vec<City> {
    clock.charge(costs.size() * costs.row_work());
    let mut marks = vec![UNVISITED; costs.size()];
    let mut tour = Vec::with_capacity(costs.size());
    let mut nearest = Some(first);
    while let Some(city) = nearest {
        tour.push(city);
        marks[city as usize] = VISITED;
        nearest = costs.nearest(city, &marks);
    }
    tour
}
