//! Puts stops in where they add least.

use super::Search;
use crate::City;
use crate::routes::plan::{Freedom, Gauge, Proposal, Slice};
use crate::routes::tuning;

/// Where an insertion looks.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    /// At every position.
    Everywhere,
    /// By near stops, and now and then past the best place, so that repeats differ.
    Near,
    /// At the last few positions of a few routes, for lack of time.
    Ends,
}

/// The best way so far to put in a stop, or the two of a pair.
#[derive(Clone, Copy)]
struct Best {
    /// What it adds; at first, what is too much.
    rise: f64,
    route: usize,
    /// Each stop, and the position before which it goes in the route as it is.
    stops: [Option<(City, usize)>; 2],
}

impl<'p> Search<'p> {
    /// Puts in the waiting groups in their order. It gives up, and returns false, once the rise
    /// since the plan's `begin` cannot stay below `limit`.
    pub(super) fn recreate(&mut self, limit: f64) -> bool {
        let (problem, waiting) = (self.plan.problem, std::mem::take(&mut self.waiting));
        let may_abandon = limit < f64::MAX && !problem.has_choices();
        // Stops that pay only together are tried by putting in the first few at a loss.
        let mut forced =
            match problem.has_choices() && self.random.below(tuning::ODDS_OF_FORCING) == 0 {
                true => 1 + self.random.below(2),
                false => 0,
            };
        let is_whole = waiting.iter().all(|&(_, group)| {
            if self.plan.chosen(group).is_some() {
                return true;
            }
            let is_forced = forced > 0;
            forced -= usize::from(is_forced);
            let is_served = self.serve(group, Reach::Near, is_forced);
            let is_lost = !is_served && problem.groups.skip_cost(group).is_none();
            !(limit < f64::INFINITY && is_lost
                || may_abandon && self.plan.rise_of_routes() >= limit)
        });
        self.waiting = waiting;
        is_whole
    }

    /// Visits a stop of a group, with its bundle, if that gains or `is_forced`.
    pub(super) fn serve(&mut self, group: u32, reach: Reach, is_forced: bool) -> bool {
        let (problem, groups) = (self.plan.problem, &self.plan.problem.groups);
        // Each stop's rise is counted less what it saves.
        let mut best = Best { rise: 0.0, route: 0, stops: [None; 2] };
        let mut large_bundle = None;
        for stop in groups.cities(group) {
            let own = [stop];
            let bundle =
                Some(problem.order.bundle(stop)).filter(|it| !it.is_empty()).unwrap_or(&own);
            let is_free = |&mate: &City| self.plan.chosen(groups.of(mate)).is_none();
            if !bundle.iter().all(is_free) {
                continue;
            }
            let saved: f64 =
                bundle.iter().map(|&mate| self.plan.skip_energy(groups.of(mate))).sum();
            // The stops of a group that must be served save the same, which would swamp the rises.
            let is_optional = saved < self.plan.weights().unserved && !is_forced;
            let (saved, most) =
                if is_optional { (saved, 0.0) } else { (0.0, self.plan.weights().unserved) };
            let bar = if best.stops[0].is_some() { best.rise } else { most };
            let mut found = Best { rise: bar + saved, stops: [None; 2], ..best };
            match *bundle {
                [stop] => self.seek(&[stop], reach, &mut found),
                [one, other] if groups.of(one) == groups.of(other) => {}
                [one, other] if problem.order.successors(one).contains(&other) => {
                    self.seek(&[one, other], reach, &mut found)
                }
                [one, other] => self.seek(&[other, one], reach, &mut found),
                _ if large_bundle.is_none() || self.random.bits() & 1 == 0 => {
                    large_bundle = Some(stop)
                }
                _ => {}
            }
            if found.stops[0].is_some() {
                best = Best { rise: found.rise - saved, ..found };
            }
        }
        match (best.stops[0], large_bundle) {
            (None, None) => false,
            (None, Some(stop)) => self.serve_bundle(problem.order.bundle(stop), reach),
            _ => best
                .stops
                .iter()
                .rev()
                .flatten()
                .all(|&(stop, at)| self.plan.insert(stop, best.route, at)),
        }
    }

    /// One stop after another, on the route of the first. Either all find a place, or none stays.
    fn serve_bundle(&mut self, bundle: &[City], reach: Reach) -> bool {
        let (problem, mut route) = (self.plan.problem, None);
        // A load is priced only once all are in, since a pickup alone keeps it to the end.
        let weights = *self.plan.weights();
        self.plan.set_weights(weights.without_loads());
        let is_whole = bundle.iter().all(|&stop| {
            let mut best = Best { rise: weights.unserved, route: 0, stops: [None; 2] };
            match route {
                _ if self.plan.chosen(problem.groups.of(stop)).is_some() => return false,
                Some(route) => self.seek_on_route(&[stop], route, reach, &mut best),
                None => self.seek(&[stop], reach, &mut best),
            }
            route = Some(best.route);
            best.stops[0].is_some_and(|(stop, at)| self.plan.insert(stop, best.route, at))
        });
        self.plan.set_weights(weights);
        let is_kept = is_whole
            && route.is_some_and(|route| self.plan.routes[route].energy < weights.unserved);
        for &stop in bundle.iter().filter(|_| !is_kept) {
            if let Some((route, at)) = self.plan.place(stop) {
                self.plan.remove(route, at, at + 1);
            }
        }
        is_kept
    }

    /// Seeks a better place for a stop, or for a pair.
    #[inline]
    fn seek(&mut self, stops: &[City], reach: Reach, best: &mut Best) {
        let problem = self.plan.problem;
        for &stop in stops.iter().filter(|&&stop| problem.order.binds(stop)) {
            match self.plan.freedom(stop) {
                Freedom::Nowhere => return,
                Freedom::Within { route, .. } => {
                    return self.seek_on_route(stops, route, reach, best);
                }
                Freedom::Anywhere => {}
            }
        }
        self.step += 1;
        let is_small = problem.size() <= tuning::MOST_STOPS_TRIED_WHOLE
            || problem.networks.len() > 1 && problem.size() <= tuning::MOST_STOPS_OF_UNLIKE_ROUTES;
        let is_local = reach == Reach::Near && !is_small && problem.ties(stops[0]) == [false; 2];
        for &stop in stops.iter().filter(|_| is_local) {
            let near = self.near(stop);
            for &other in &near[..near.len().min(tuning::INSERTION_NEIGHBOURS / stops.len())] {
                self.plan.steps += 1;
                let Some((route, at)) = self.plan.place(other) else { continue };
                if self.plan.routes[route].last() > tuning::LONG_ROUTE && stops.len() == 1 {
                    self.seek_between(stop, route, (at, at + 1), reach, best);
                } else if self.sees_first(route) {
                    self.seek_on_route(stops, route, reach, best);
                }
            }
        }
        let is_found = best.stops[0].is_some();
        let is_needed = best.rise >= self.plan.weights().unserved;
        let (count, skipped) = (self.plan.used.len(), self.random.below(self.plan.used.len()));
        let tried = match reach {
            Reach::Ends => tuning::HURRIED_ROUTES,
            _ if !is_local => count,
            _ if is_needed => tuning::FURTHER_ROUTES,
            _ => usize::from(!is_found || count == 1),
        };
        for index in (skipped..count).chain(0..skipped).take(tried) {
            let route = self.plan.used[index] as usize;
            let last = self.plan.routes[route].last();
            if is_local && !is_needed && last > tuning::LONG_ROUTE && stops.len() == 1 {
                self.seek_between(stops[0], route, (1, 1), reach, best);
                self.seek_between(stops[0], route, (last, last), reach, best);
            } else if self.sees_first(route) {
                self.seek_on_route(stops, route, reach, best);
            }
        }
        for kind in (0..self.plan.spare.len()).take_while(|_| problem.has_vehicles) {
            if let Some(&spare) = self.plan.spare[kind].last().filter(|_| self.may_open_routes) {
                self.seek_on_route(stops, spare as usize, reach, best);
            }
        }
    }

    /// The positions of a route that the precedences and the reach leave a stop.
    #[inline]
    fn range(&mut self, stop: City, route: usize, reach: Reach) -> Option<(usize, usize)> {
        let (lowest, highest) = match self.plan.freedom(stop) {
            Freedom::Anywhere => (1, self.plan.routes[route].last()),
            Freedom::Within { route: own, lowest, highest } if own == route => (lowest, highest),
            _ => return None,
        };
        let [is_first, is_last] = self.plan.problem.ties(stop);
        if is_first || is_last {
            return Some(if is_first { (lowest, lowest) } else { (highest, highest) });
        }
        let (lowest, highest) = self.plan.timely_range(route, stop, lowest, highest);
        let hurried = if reach == Reach::Ends {
            highest.saturating_sub(tuning::HURRIED_POSITIONS)
        } else {
            0
        };
        Some((lowest.max(hurried), highest))
    }

    #[inline]
    fn seek_on_route(&mut self, stops: &[City], route: usize, reach: Reach, best: &mut Best) {
        let &[stop] = stops else {
            return self.seek_pair([stops[0], stops[1]], route, reach, best);
        };
        // A full route is known to be so before its positions are.
        let least_rise = self.plan.least_rise(route, stop);
        if least_rise < best.rise
            && let Some(range) = self.range(stop, route, reach)
        {
            self.scan(stop, route, range, least_rise, reach, best);
        }
    }

    /// The gauge of a route, and the least energy of a unit of its size.
    #[inline(always)]
    fn least_rate(&self, route: usize) -> (Gauge<'p>, f64) {
        let (length, time) = (self.plan.weights().length, self.plan.least_price_of_time(route));
        let mut gauge = self.plan.gauge(route, 1.0);
        let rate = match (gauge.is_by_time(), self.plan.routes[route].network.times_are_costs()) {
            (true, _) => time.max(tuning::TIE_BREAK * self.rate),
            (false, true) => length + time,
            (false, false) => length,
        };
        gauge.weigh_missing(rate);
        (gauge, rate)
    }

    #[inline]
    fn seek_between(
        &mut self,
        stop: City,
        route: usize,
        range: (usize, usize),
        reach: Reach,
        best: &mut Best,
    ) {
        let least_rise = self.plan.least_rise(route, stop);
        if least_rise < f64::INFINITY {
            self.scan(stop, route, range, least_rise, reach, best);
        }
    }

    /// Tries the shortest detour first. Mostly no other can beat it.
    #[inline]
    fn scan(
        &mut self,
        stop: City,
        route: usize,
        (lowest, highest): (usize, usize),
        least_rise: f64,
        reach: Reach,
        best: &mut Best,
    ) {
        let odds = tuning::ODDS_OF_BLINK;
        let blink = if reach == Reach::Near { lowest + self.random.below(odds) } else { 0 };
        let mut spots = std::mem::take(&mut self.spots[0]);
        let ((gauge, rate), own) = (self.least_rate(route), &self.plan.routes[route]);
        let room = (best.rise - least_rise) / rate;
        let mut shortest = 0;
        spots.clear();
        gauge.for_detours_below(own, (lowest, highest), stop, room, |detour, at| {
            if at != blink {
                if spots.get(shortest).is_some_and(|spot| detour < spot.0) {
                    shortest = spots.len();
                }
                spots.push((detour, at));
            }
        });
        self.plan.steps += 6 + (highest + 1 - lowest) * gauge.steps();
        if !spots.is_empty() {
            spots.swap(0, shortest);
        }
        for (index, &(detour, at)) in spots.iter().enumerate() {
            let least = least_rise + rate * detour;
            if least >= best.rise
                || least + self.plan.added_warp(route, at, stop).unwrap_or(0.0) >= best.rise
            {
                continue;
            }
            let rise = self.plan.price(&[Proposal::insertion(route, at, stop)], best.rise);
            if let Some(rise) = rise {
                *best = Best { rise, route, stops: [Some((stop, at)), None] };
            }
            if index == 0 && self.plan.was_smooth(route, rise.is_some()) {
                break;
            }
        }
        self.spots[0] = spots;
    }

    /// Prices each stop alone, and then both at the positions whose sums are least.
    fn seek_pair(&mut self, stops: [City; 2], route: usize, reach: Reach, best: &mut Best) {
        let least_rise = self.plan.least_rise(route, stops[0]);
        if least_rise >= best.rise {
            return;
        }
        let mut spots = std::mem::take(&mut self.spots);
        let mut lowest = 1;
        let is_empty = self.plan.routes[route].is_empty();
        for (spots, stop) in spots.iter_mut().zip(stops) {
            spots.clear();
            let Some((from, to)) = self.range(stop, route, reach) else { break };
            if is_empty {
                spots.push((0.0, 1));
                continue;
            }
            self.list_spots(stop, route, (from.max(lowest), to), best.rise, spots);
            let Some(first) = spots.first() else { break };
            lowest = first.1;
            spots.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        }
        let [pickups, deliveries] = &spots;
        let mut tries = tuning::PAIR_TRIES;
        for &(first_rise, first) in pickups.iter().take_while(|_| !deliveries.is_empty()) {
            if first_rise >= best.rise || tries == 0 {
                break;
            }
            let later = deliveries.iter().filter(|spot| spot.1 > first);
            let beside = deliveries
                .iter()
                .find(|spot| spot.1 == first)
                .map(|spot| (spot.0 - first_rise, first));
            self.plan.steps += deliveries.len() / 2;
            for (second_rise, second) in beside.into_iter().chain(later.copied()) {
                if first_rise + second_rise >= best.rise && second == first {
                    continue;
                }
                if first_rise + second_rise >= best.rise || tries == 0 {
                    break;
                }
                tries -= usize::from(reach != Reach::Everywhere);
                if reach == Reach::Near && self.random.below(tuning::ODDS_OF_BLINK) == 0 {
                    continue;
                }
                let mut proposal =
                    Proposal::new(route, first - 1, second).through(Slice::lone(stops[0]));
                if first < second {
                    proposal = proposal.through(Slice::of(route, first, second));
                }
                let proposal = proposal.through(Slice::lone(stops[1])).known_in_order();
                if let Some(rise) = self.plan.price_route(proposal, best.rise) {
                    *best = Best {
                        rise,
                        route,
                        stops: [Some((stops[0], first)), Some((stops[1], second))],
                    };
                }
            }
        }
        self.spots = spots;
        self.spots[1].clear();
    }

    /// The positions at which a stop adds less than `limit`, its load aside, with what it adds.
    fn list_spots(
        &mut self,
        stop: City,
        route: usize,
        (lowest, highest): (usize, usize),
        limit: f64,
        spots: &mut Vec<(f64, usize)>,
    ) {
        let ((gauge, rate), own) = (self.least_rate(route), &self.plan.routes[route]);
        if lowest <= highest {
            gauge.for_detours_below(own, (lowest, highest), stop, limit / rate, |detour, at| {
                spots.push((rate * detour, at))
            });
            self.plan.steps += 4 + (highest + 1 - lowest) * gauge.steps();
        }
        spots.retain_mut(|(rise, at)| {
            *rise = match self.plan.added_warp(route, *at, stop) {
                Some(warp) => *rise + warp,
                None => self
                    .plan
                    .price_without_loads(Proposal::insertion(route, *at, stop), limit)
                    .unwrap_or(limit),
            };
            *rise < limit
        });
    }
}
