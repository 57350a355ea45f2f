//! The one driver of the local searches: descend, then kick the champion and descend again
//! (Martin, Otto and Felten, 1991).

use super::double_bridge;
use crate::base::Clock;
use crate::base::Random;
use crate::problem::Costs;
use crate::run::Run;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost};

/// A local search. When the clock runs out, its methods return with a valid tour.
pub(crate) trait LocalSearch {
    /// Has the next descent look at the arc out of `city`.
    fn wake(&mut self, city: City);

    /// Makes improving moves until no city is awake. Returns the gain.
    fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost;

    /// Makes moves that take too long to find for any tour but a champion, and wakes the cities
    /// that they touch. Returns the gain.
    fn polish(&mut self, _tour: &mut ArrayTour, _clock: &Clock) -> Cost {
        0
    }

    /// The fewest iterations from one polish to the next.
    fn polish_interval(&self) -> u64 {
        1
    }
}

/// Takes the run's best tour to a local optimum.
pub(crate) fn descend(costs: &impl Costs, search: &mut dyn LocalSearch, run: &mut Run) {
    Champion::descended(costs, search, run);
}

/// Descends, then iterates as often as the caller says, or else `default_iterations` times.
pub(crate) fn iterate(
    costs: &impl Costs,
    search: &mut dyn LocalSearch,
    default_iterations: usize,
    run: &mut Run,
) {
    let mut champion = Champion::descended(costs, search, run);
    let mut tour = champion.tour.clone();
    let default_end = run.iterations() + default_iterations as u64;
    // Three cities have no double bridge, and the descent has seen both their tours.
    while costs.size() > 3 && next_iteration(run, default_end) {
        run.clock().charge(costs.size());
        tour.clone_from(&champion.tour);
        let tails = random_tails(&tour, &mut run.random);
        let kicked = champion.length - double_bridge::gain(costs, &tour, tails);
        double_bridge::make(&mut tour, tails);
        // Starting beside the new arcs makes it less likely that the descent just undoes the kick.
        let beside = tails.into_iter().flat_map(|city| [tour.next(city), tour.previous(city)]);
        beside.chain(tails).for_each(|city| search.wake(city));
        let length = kicked - search.descend(&mut tour, run.clock());
        champion.challenge(costs, &mut tour, length, run);
        champion.polish_if_due(costs, search, run);
    }
}

/// Counts an iteration, if one is left. The default end holds unless the caller counts them.
pub(super) fn next_iteration(run: &mut Run, default_end: u64) -> bool {
    let is_counted = run.settings.iterations.or(run.settings.stall).is_some();
    (is_counted || run.iterations() < default_end) && run.next_iteration()
}

/// Four distinct cities in tour order.
fn random_tails(tour: &ArrayTour, random: &mut Random) -> [City; 4] {
    let order = tour.order();
    let mut places = [(); 4].map(|()| random.below(order.len() - 3));
    places.sort_unstable();
    std::array::from_fn(|index| order[places[index] + index])
}

/// The tour that the next iteration starts from. It is as short as the run's best.
pub(super) struct Champion {
    pub tour: ArrayTour,
    pub length: Cost,
    is_polished: bool,
    next_polish: u64,
}

impl Champion {
    pub fn descended(costs: &impl Costs, search: &mut dyn LocalSearch, run: &mut Run) -> Self {
        let tour = ArrayTour::new(run.best().expect("a local search has a start tour"));
        let mut champion = Self { tour, length: run.length(), is_polished: false, next_polish: 0 };
        let mut cities: Vec<City> = costs.cities().collect();
        run.random.shuffle(&mut cities);
        cities.into_iter().for_each(|city| search.wake(city));
        champion.length -= search.descend(&mut champion.tour, run.clock());
        champion.offer(costs, run);
        champion.polish_if_due(costs, search, run);
        champion
    }

    /// Changes places with a tour that is no longer. Ties let the search cross a plateau.
    pub fn challenge(
        &mut self,
        costs: &impl Costs,
        tour: &mut ArrayTour,
        length: Cost,
        run: &mut Run,
    ) {
        if length <= self.length {
            self.is_polished &= length == self.length;
            self.length = length;
            std::mem::swap(&mut self.tour, tour);
            self.offer(costs, run);
        }
    }

    /// Alternates the search's two kinds of move until neither gains.
    pub fn polish_if_due(
        &mut self,
        costs: &impl Costs,
        search: &mut dyn LocalSearch,
        run: &mut Run,
    ) {
        if self.is_polished || run.iterations() < self.next_polish {
            return;
        }
        while !self.is_polished && !run.should_stop() {
            let gain = search.polish(&mut self.tour, run.clock());
            self.length -= gain + search.descend(&mut self.tour, run.clock());
            self.is_polished = gain == 0;
            self.offer(costs, run);
        }
        self.next_polish = run.iterations() + search.polish_interval();
    }

    fn offer(&self, costs: &impl Costs, run: &mut Run) {
        debug_assert_eq!(self.length, tour::length(costs, self.tour.order()));
        run.offer(self.tour.order(), self.length);
    }
}
