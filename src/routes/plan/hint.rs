//! From any order to a plan: what cannot stay where it is gets left out.

use super::{Plan, Walker};
use crate::City;
use crate::routes::problem::{NONE, Problem};
use crate::routes::summaries::BARRED;

impl Plan<'_> {
    /// Follows a hint as far as the rules without a price allow.
    pub fn follow(&mut self, hint: &[City]) {
        let mut order = kept_in_order(self.problem, hint);
        drop_broken_bundles(self.problem, &mut order);
        self.load(&order);
    }

    /// Leaves out the stops that make a route break a rule with a price, and those that `is_dropped`.
    pub fn drop_faulty_stops(&mut self, is_dropped: impl Fn(City) -> bool) {
        let (problem, mut order) = (self.problem, Vec::new());
        for route in &self.routes {
            order.push(route.terminal());
            if !route.totals.is_faulty(route.kind) {
                order.extend(route.jobs());
                continue;
            }
            let mut walker = Walker::new(problem, route.terminal());
            for &stop in route.jobs().iter().filter(|&&stop| !is_dropped(stop)) {
                if walker.fits(stop) {
                    walker.go_to(stop);
                    order.push(stop);
                }
            }
            self.steps += 20 * route.stops.len();
        }
        drop_broken_bundles(problem, &mut order);
        self.load(&order);
    }
}

/// The hint without the stops that come too late for a precedence, repeat a group, or are barred.
fn kept_in_order(problem: &Problem, hint: &[City]) -> Vec<City> {
    let mut sieve = Sieve {
        problem,
        route_of: vec![NONE; problem.size()],
        is_too_late: vec![false; problem.size()],
        set_routes: vec![[NONE; 2]; problem.order.sets.len()],
    };
    let mut is_served = vec![false; problem.groups.count()];
    let mut routes_left = vec![0usize; problem.kinds.len()];
    problem.routes.iter().for_each(|&kind| routes_left[kind as usize] += 1);
    let mut order: Vec<City> = Vec::new();
    let lists = hint.chunk_by(|_, &next| !problem.is_terminal(next));
    for (route, (&terminal, jobs)) in (0..).zip(lists.filter_map(<[City]>::split_first)) {
        let Some(left) = routes_left[terminal as usize].checked_sub(1) else { continue };
        routes_left[terminal as usize] = left;
        let kind = &problem.kinds[terminal as usize];
        let is_barred = |tail, head| problem.networks[kind.network].cost(tail, head) == BARRED;
        order.push(terminal);
        for (at, &stop) in jobs.iter().enumerate() {
            let (group, next) = (problem.groups.of(stop) as usize, jobs.get(at + 1));
            let is_stuck = is_barred(order[order.len() - 1], stop)
                || problem.ties(stop)[1] && (next.is_some() || is_barred(stop, terminal));
            if !is_served[group] && kind.allows(stop) && !is_stuck && sieve.admits(stop, route) {
                is_served[group] = true;
                order.push(stop);
            }
        }
    }
    order
}

/// Admits stops one after another, as long as the precedences hold.
struct Sieve<'p> {
    problem: &'p Problem<'p>,
    route_of: Vec<u32>,
    /// Whether a stop that must come after it has been admitted.
    is_too_late: Vec<bool>,
    /// By set and side: the route of its admitted stops, `NONE`, or `SEVERAL`.
    set_routes: Vec<[u32; 2]>,
}

const SEVERAL: u32 = NONE - 1;

impl Sieve<'_> {
    fn admits(&mut self, stop: City, route: u32) -> bool {
        let (problem, order) = (self.problem, &self.problem.order);
        let is_elsewhere = |other: u32| other != NONE && other != route;
        let is_refused = self.is_too_late[stop as usize]
            || order.predecessors(stop).iter().any(|&it| is_elsewhere(self.route_of[it as usize]))
            || order.memberships(stop).iter().any(|&(set, side)| {
                let [before, after] = self.set_routes[set as usize];
                if side == 0 { after != NONE } else { is_elsewhere(before) }
            });
        if is_refused {
            return false;
        }
        self.route_of[stop as usize] = route;
        for &(set, side) in order.memberships(stop) {
            let own = &mut self.set_routes[set as usize][side];
            *own = if is_elsewhere(*own) { SEVERAL } else { route };
        }
        // A needed stop will be put in before this one, so its predecessors are too late as well.
        let mut passed = Vec::from_iter(order.binds(stop).then_some(stop));
        while let Some(later) = passed.pop() {
            for &earlier in order.predecessors(later) {
                let was_open = !std::mem::replace(&mut self.is_too_late[earlier as usize], true);
                let is_absent = self.route_of[earlier as usize] == NONE;
                passed.extend(
                    (was_open && is_absent && problem.is_needed[earlier as usize])
                        .then_some(earlier),
                );
            }
        }
        true
    }
}

fn drop_broken_bundles(problem: &Problem, order: &mut Vec<City>) {
    if problem.order.is_empty() {
        return;
    }
    let mut is_listed = vec![false; problem.size()];
    order.iter().for_each(|&stop| is_listed[stop as usize] = true);
    order.retain(|&stop| problem.order.bundle(stop).iter().all(|&mate| is_listed[mate as usize]));
}
