//! Nearest neighbour: always go on to the closest city not yet visited. It reads the costs once.

use crate::City;
use crate::problem::{Costs, HIDDEN, LONGEST};

pub(crate) fn tour_from(costs: &impl Costs, first: City) -> Vec<City> {
    let mut prices = vec![0; costs.size()];
    let mut tour = Vec::with_capacity(costs.size());
    let mut nearest = Some(first);
    while let Some(city) = nearest.take() {
        tour.push(city);
        prices[city as usize] = HIDDEN;
        costs.scan_row(city, &prices, LONGEST, |head, cost| {
            nearest = Some(head);
            cost
        });
    }
    tour
}
