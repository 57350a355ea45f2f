//! Lin-Kernighan whose step is a sequential 5-opt move.
//!
//! A step adds up to four candidate arcs. It ends the chain as soon as closing the tour gains.
//! Failing that, it makes the 5-opt move with the most gain before closing, and the next step goes
//! on from there. In the symmetric problem only moves of three or five arcs can close.

use crate::base::Clock;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::search::awake::Awake;
use crate::study::improve::double_bridge;
use crate::study::improve::iterate::LocalSearch;
use crate::study::improve::open_tour::{CutPoint, OpenTour};
use crate::study::improve::priced_graph::{Direction, PricedGraph};
use crate::tour::{self, ArrayTour};
use crate::{City, Cost};

/// The most steps in a chain. Deeper ones seldom close with a gain.
const DEEPEST: usize = 20;

pub(super) struct FiveOpt<'a, C> {
    pub graph: PricedGraph<'a, C>,
    awake: Awake,
    path: OpenTour,
    /// For each direction and city, the tour's arc into it: where it comes from, and its weight.
    links: [Vec<(City, Cost)>; 2],
}

/// The end of the path after some exchanges, and its gain over the tour.
#[derive(Clone, Copy)]
struct PathEnd {
    city: City,
    gain: Cost,
}

enum ChainMove {
    /// With its gain once closed.
    ThreeOpt([CutPoint; 2], Cost),
    FiveOpt([CutPoint; 4], Cost),
    /// The best that does not gain once closed.
    Onward([CutPoint; 4], PathEnd),
}

impl<'a, C: Costs> FiveOpt<'a, C> {
    pub fn new(graph: PricedGraph<'a, C>) -> Self {
        let n = graph.costs.size();
        let links = [vec![(0, 0); n], vec![(0, 0); n]];
        Self { graph, awake: Awake::new(n), path: OpenTour::new(n), links }
    }

    /// A descent whose chains start only at arcs that are not the champion's.
    pub fn descend_beside(
        &mut self,
        tour: &mut ArrayTour,
        champion: &ArrayTour,
        clock: &Clock,
    ) -> Cost {
        tour.order().iter().for_each(|&city| self.awake.push(city));
        self.descend_from(tour, clock, &|tail, head| champion.next(tail) != head)
    }

    fn descend_from(
        &mut self,
        tour: &mut ArrayTour,
        clock: &Clock,
        may_start: &dyn Fn(City, City) -> bool,
    ) -> Cost {
        let costs = self.graph.costs;
        let before = cfg!(debug_assertions).then(|| tour::length(costs, tour.order()));
        costs.cities().for_each(|tail| link(&mut self.links, &self.graph, tour, tail));
        let mut total = 0;
        while let Some(tail) = self.awake.pop() {
            if !may_start(tail, tour.next(tail)) || clock.expired() {
                continue;
            }
            let search = |direction| self.search(tour, tail, direction, clock);
            if let Some(gain) = Direction::BOTH.into_iter().find_map(search) {
                for &tail in self.path.close(tour) {
                    link(&mut self.links, &self.graph, tour, tail);
                    self.awake.push(tail);
                }
                total += gain / self.graph.prices.scale;
            }
        }
        debug_assert_eq!(before, Some(tour::length(costs, tour.order()) + total));
        total
    }

    /// Follows the chain that removes the arc out of `tail`. If it closes with a gain, returns
    /// that and leaves the outcome in `path`.
    fn search(
        &mut self,
        tour: &ArrayTour,
        tail: City,
        direction: Direction,
        clock: &Clock,
    ) -> Option<Cost> {
        let (city, first) = direction.orient(tail, tour.next(tail));
        let mut end = PathEnd { city, gain: self.links[direction as usize][first as usize].1 };
        self.path.open(tour, first, direction);
        for _ in 0..DEEPEST {
            clock.charge(work::FIVE_OPT_STEP);
            match self.best_step(tour, direction, first, end)? {
                ChainMove::ThreeOpt(cuts, gain) => {
                    self.path.exchange(cuts);
                    return Some(gain);
                }
                ChainMove::FiveOpt(cuts, gain) => {
                    self.path.exchange(cuts);
                    return Some(gain);
                }
                ChainMove::Onward(cuts, onward) => {
                    self.path.exchange(cuts);
                    end = onward;
                }
            }
        }
        None
    }

    fn best_step(
        &self,
        tour: &ArrayTour,
        direction: Direction,
        first: City,
        end: PathEnd,
    ) -> Option<ChainMove> {
        let lists = self.graph.lists(direction);
        let links = &self.links[direction as usize][..];
        // Each way to add a candidate arc at the end, and to remove the other arc into its head.
        let exchanges = |end: PathEnd| {
            let arcs = lists.of(end.city).iter().take_while(move |arc| arc.cost < end.gain);
            arcs.filter_map(move |arc| {
                let (city, weight) = links[arc.city as usize];
                let cut = self.path.cut_before(tour, arc.city)?;
                Some((cut, PathEnd { city, gain: end.gain - arc.cost + weight }))
            })
        };
        let closed_gain = |end: PathEnd| end.gain - self.graph.weight(direction, end.city, first);
        let (mut best, mut best_gain) = (None, Cost::MIN);
        for (a, end) in exchanges(end) {
            for (b, end) in exchanges(end).filter(|&(b, _)| b.rank != a.rank) {
                if b.rank > a.rank && closed_gain(end) > 0 {
                    return Some(ChainMove::ThreeOpt([a, b], closed_gain(end)));
                }
                for (c, end) in exchanges(end) {
                    let Some(closes) = last_cuts(a.rank, b.rank, c.rank) else { continue };
                    for (d, end) in exchanges(end).filter(|&(d, _)| closes(d.rank)) {
                        if closed_gain(end) > 0 {
                            return Some(ChainMove::FiveOpt([a, b, c, d], closed_gain(end)));
                        }
                        if end.gain > best_gain {
                            best = Some(ChainMove::Onward([a, b, c, d], end));
                            best_gain = end.gain;
                        }
                    }
                }
            }
        }
        best
    }
}

/// Notes the tour's arc out of `tail`.
#[inline]
fn link<C: Costs>(
    links: &mut [Vec<(City, Cost)>; 2],
    graph: &PricedGraph<C>,
    tour: &ArrayTour,
    tail: City,
) {
    let head = tour.next(tail);
    let weight = graph.weight(Direction::Forward, tail, head);
    links[Direction::Forward as usize][head as usize] = (tail, weight);
    links[Direction::Backward as usize][tail as usize] = (head, weight);
}

/// Given the ranks of three cuts, the test for a fourth that leaves no subtour, if one might.
#[inline]
fn last_cuts(a: u32, b: u32, c: u32) -> Option<impl Fn(u32) -> bool> {
    const END: u32 = u32::MAX;
    if c == a || c == b {
        return None;
    }
    // The fourth cut must be strictly inside one of these ranges.
    let ranges = match (a < b, c < a, c < b) {
        // The first two cuts swap two segments. The third closes off all that then follows it.
        (true, true, _) => [(c, a), (a, b), (b, END)],
        (true, false, true) => [(c, b), (0, 0), (0, 0)],
        (true, false, false) => [(a, b), (c, END), (0, 0)],
        // They close off two subtours, and the other two cuts must break into one each.
        (false, _, true) => return None,
        (false, true, false) => [(a, END), (0, 0), (0, 0)],
        (false, false, false) => [(b, a), (0, 0), (0, 0)],
    };
    Some(move |d| ranges.iter().fold(false, |inside, &(low, high)| inside | (low < d) & (d < high)))
}

impl<C: Costs> LocalSearch for FiveOpt<'_, C> {
    fn wake(&mut self, city: City) {
        self.awake.push(city);
    }

    fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        self.descend_from(tour, clock, &|_, _| true)
    }

    /// The move that no sequential search finds.
    fn polish(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        double_bridge::improve(self.graph.costs, tour, &mut self.awake, clock)
    }

    fn polish_interval(&self) -> u64 {
        double_bridge::interval(self.graph.costs.size())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_moves_that_leave_no_subtour_are_allowed_and_made() {
        const N: u32 = 8;
        let order: Vec<City> = (0..N).collect();
        for code in 0..(N - 1).pow(4) {
            let heads = [0, 1, 2, 3].map(|digit| 1 + code / (N - 1).pow(digit) % (N - 1));
            let [a, b, c, d] = heads;
            if a == b {
                continue;
            }
            let (mut next, mut last) = (tour::successors(&order), N - 1);
            for head in heads.into_iter().chain([0]) {
                next[last as usize] = head;
                last = head.saturating_sub(1);
            }
            let is_distinct = (1..4).all(|cut| !heads[..cut].contains(&heads[cut]));
            let is_tour = is_distinct && tour::cycle(&next, 0).count() == N as usize;
            assert_eq!(last_cuts(a, b, c).is_some_and(|closes| closes(d)), is_tour, "{heads:?}");
            if is_tour {
                let (mut tour, mut path) = (ArrayTour::new(&order), OpenTour::new(order.len()));
                path.open(&tour, 0, Direction::Forward);
                path.exchange(heads.map(|head| path.cut_before(&tour, head).unwrap()));
                path.close(&mut tour);
                assert_eq!(tour::successors(tour.order()), next);
            }
        }
    }
}
