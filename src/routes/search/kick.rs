//! Makes a change whatever it costs, descends around it, and judges the outcome as one move (iterated
//! local search). That crosses barriers which single changes seldom do.

use super::Search;
use super::moves::Attempt;
use crate::City;
use crate::routes::plan::Proposal;
use crate::routes::tuning;

impl Search<'_> {
    pub(super) fn kick(&mut self, Attempt { route, at, limit, .. }: Attempt) -> bool {
        let (problem, outer) = (self.plan.problem, self.plan.touched.replace(Vec::new()));
        self.plan.begin();
        let is_kicked = if problem.is_trimmed {
            self.kick_by_region(at)
        } else if (problem.has_choices() || problem.routes.len() > 1) && self.random.bits() & 3 != 0
        {
            let seed = self.draw_seed(route, at);
            self.ruin(seed);
            self.recreate(f64::MAX)
        } else {
            let elsewhere = 1 + self.random.below(self.plan.routes[route].last());
            let is_twice = self.plan.routes[route].last() <= tuning::MOST_STOPS_KICKED_TWICE;
            self.swap_at_random(route, at + 1) | (is_twice && self.swap_at_random(route, elsewhere))
        };
        if is_kicked {
            self.descend();
        }
        self.plan.touched = outer;
        let is_kept = is_kicked && self.plan.rise() < limit;
        if is_kept {
            self.plan.commit()
        } else {
            self.plan.roll_back()
        }
        is_kept
    }

    /// Makes changes that gain, around the stops that have got other neighbours.
    fn descend(&mut self) {
        let mut awake = self.plan.touched.replace(Vec::new()).unwrap_or_default();
        let end = self.plan.work() + tuning::KICK_WORK;
        while self.plan.work() < end
            && self.wake_next(&mut awake, tuning::TRIES_AFTER_A_KICK, false)
        {}
    }

    fn kick_by_region(&mut self, at: usize) -> bool {
        let seed = self.draw_seed(0, at);
        self.take_region_in(seed);
        self.descend();
        while self.trim_once(tuning::LONGEST_TRIMMED[1]) {}
        true
    }

    fn swap_at_random(&mut self, route: usize, from: usize) -> bool {
        let (last, longest) = (self.plan.routes[route].last(), tuning::LONGEST_KICKED);
        let middle = from + 1 + self.random.below(longest.min(last.saturating_sub(from + 1)));
        let to = middle + 1 + self.random.below(longest.min(last.saturating_sub(middle)));
        to <= last
            && self
                .plan
                .change_route(Proposal::swap(route, [from, middle, to]), tuning::UNSERVED)
                .is_some()
    }

    /// Tries for a gain beside the next of the stops that are awake, which wakes those that get
    /// other neighbours. False if none is awake.
    pub(super) fn wake_next(
        &mut self,
        awake: &mut Vec<City>,
        tries: usize,
        may_rebuild: bool,
    ) -> bool {
        if awake.is_empty() {
            return false;
        }
        let stop = awake.swap_remove(self.random.below(awake.len()));
        for side in (0..2).cycle().take(tries) {
            let Some((route, at)) = self.plan.place(stop) else { break };
            let has_gained = self.improve_at(route, at - side, may_rebuild);
            for touched in self.plan.touched.iter_mut().flat_map(|touched| touched.drain(..)) {
                if has_gained
                    && !awake.iter().rev().take(tuning::RECENTLY_WOKEN).any(|&it| it == touched)
                {
                    awake.push(touched);
                }
            }
            if has_gained {
                break;
            }
        }
        true
    }
}
