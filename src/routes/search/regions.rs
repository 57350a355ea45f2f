//! Divides a plan of many routes into regions of neighbouring routes, which searches anneal apart.
//! That spares the cache, and gives each thread a search of its own.

use super::Search;
use crate::City;
use crate::routes::problem::NONE;
use crate::routes::tuning;

/// The region of each route, and of each group.
pub struct Regions {
    of_route: Vec<u32>,
    of_group: Vec<u32>,
}

impl Search<'_> {
    /// Each region grows from one route, by the route that has the most near stops in it.
    pub(super) fn divide(&mut self, count: usize) -> Regions {
        let (problem, used) = (self.plan.problem, self.plan.used.clone());
        let mut of_route = vec![NONE; self.plan.routes.len()];
        let mut links = vec![0.0; self.plan.routes.len()];
        let all: usize = self.plan.used_routes().map(|route| route.jobs().len()).sum();
        let (mut region, mut taken) = (0, 0);
        used.iter().for_each(|&route| links[route as usize] = self.random.fraction());
        for _ in 0..used.len() {
            let free =
                used.iter().map(|&route| route as usize).filter(|&route| of_route[route] == NONE);
            let pull = |route: &usize| links[*route] / self.plan.routes[*route].stops.len() as f64;
            let Some(route) = free.max_by(|a, b| pull(a).total_cmp(&pull(b))) else { break };
            let size = self.plan.routes[route].jobs().len();
            if (taken + size / 2) * count > all * (region + 1) && region + 1 < count {
                region += 1;
                used.iter().for_each(|&route| links[route as usize] *= tuning::TIE_BREAK);
            }
            of_route[route] = region as u32;
            taken += size;
            for at in 1..=size {
                let near = self.near(self.plan.routes[route].stops[at]);
                let routes = near
                    .iter()
                    .take(tuning::LINKED_NEIGHBOURS)
                    .filter_map(|&it| self.plan.place(it));
                routes.for_each(|(other, _)| links[other] += 1.0);
            }
            self.plan.steps += 2 * used.len() + size * tuning::LINKED_NEIGHBOURS;
        }
        let shift = self.random.below(count);
        for (index, region) in of_route.iter_mut().enumerate().filter(|it| *it.1 == NONE) {
            *region = ((index + shift) % count) as u32;
        }
        let of_group = (0..problem.groups.count() as u32).map(|group| {
            let stop = self.plan.chosen(group).unwrap_or(problem.groups.cities(group).start);
            let leader = problem.order.bundle(stop).first().copied().unwrap_or(stop);
            let near = if problem.is_terminal(stop) { &[] } else { self.near(leader) };
            let place = [leader].iter().chain(near).find_map(|&it| self.plan.place(it));
            place.map_or(leader % count as u32, |(route, _)| of_route[route])
        });
        Regions { of_group: of_group.collect(), of_route }
    }

    /// Takes charge of one region of an order.
    pub(super) fn take_region(&mut self, order: &[City], regions: &Regions, region: u32) {
        let (problem, groups) = (self.plan.problem, &self.plan.problem.groups);
        self.owned = regions.of_group.iter().map(|&own| own == region).collect();
        let is_own = |&stop: &City| problem.is_terminal(stop) || self.owns(groups.of(stop));
        let own: Vec<City> = order.iter().copied().filter(is_own).collect();
        self.plan.load(&own);
        problem
            .job_groups()
            .filter(|&it| !self.owned[it as usize])
            .for_each(|it| self.plan.disown(it));
        self.plan.disown_spare(|route| regions.of_route[route as usize] == region);
        self.cursor = (0, 0);
    }
}

impl Regions {
    /// One order of each region's routes in its own order.
    pub(super) fn merge(&self, orders: &[Vec<City>], terminals: usize) -> Vec<City> {
        let routes_of =
            |order| <[City]>::chunk_by(order, move |_, &next| next as usize >= terminals);
        let routes: Vec<Vec<&[City]>> =
            orders.iter().map(|order| routes_of(order).collect()).collect();
        let own =
            self.of_route.iter().enumerate().map(|(route, &region)| routes[region as usize][route]);
        own.flatten().copied().collect()
    }
}
