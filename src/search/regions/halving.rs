//! Compact groups of cities, found from the candidate graph alone.
//!
//! A group is halved by which of two cities each member is fewer links from, as a line halves the plane.

use super::link_graph::LinkGraph;
use super::linked_tour::LinkedTour;
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::{City, Result, memory};

const UNSEEN: i32 = i32::MAX;

/// How large regions are to be.
#[derive(Clone, Copy)]
pub(super) enum RegionSize {
    AtMost(usize),
    /// Larger where smaller ones would lack too many of their candidates.
    IfLocal(usize),
}

struct Halving<'a> {
    graph: &'a LinkGraph,
    tour: &'a LinkedTour,
    /// Links from the start of a search. Only the group at hand is ever `UNSEEN`.
    hops: Vec<i32>,
    queue: Vec<City>,
}

/// Different each time. Some cities are left out if the run ends.
pub(super) fn regions(
    graph: &LinkGraph,
    tour: &LinkedTour,
    size: RegionSize,
    run: &mut Run,
) -> Result<Vec<Vec<City>>> {
    let (RegionSize::AtMost(most) | RegionSize::IfLocal(most)) = size;
    let n = graph.ends() / 2;
    let mut halving =
        Halving { graph, tour, hops: memory::filled(0, n)?, queue: memory::with_capacity(n)? };
    let mut open = vec![memory::collect(0..n as City)?];
    let mut regions = Vec::new();
    while let Some(mut group) = open.pop().filter(|_| !run.should_stop()) {
        if group.len() <= most {
            regions.push(group);
            continue;
        }
        // A whole number of regions on each side keeps them all about equally large.
        let count = group.len().div_ceil(most);
        let cut = group.len() * (count / 2) / count;
        let seed = group[run.random.below(group.len())];
        run.clock().charge(group.len() * work::HALVED_CITY);
        halving.sort(&mut group, seed, cut)?;
        if matches!(size, RegionSize::IfLocal(_)) && !halving.is_clean(&group, cut) {
            regions.push(group);
        } else {
            open.push(memory::collect(group.drain(cut..))?);
            group.shrink_to_fit();
            open.push(group);
        }
    }
    Ok(regions)
}

impl Halving<'_> {
    /// Puts first the `cut` cities that are nearest to `seed` and furthest from its opposite.
    fn sort(&mut self, group: &mut [City], seed: City, cut: usize) -> Result<()> {
        let opposite = self.search(group, seed);
        let mut keyed =
            memory::collect(group.iter().map(|&city| (self.hops[city as usize], 0, city)))?;
        self.search(group, opposite);
        for (key, near, city) in &mut keyed {
            *near = *key;
            *key -= self.hops[*city as usize];
        }
        keyed.select_nth_unstable(cut);
        group.iter_mut().zip(keyed).for_each(|(city, keyed)| *city = keyed.2);
        Ok(())
    }

    /// Breadth first, and on through the pieces that are not connected. Returns the last city.
    fn search(&mut self, group: &[City], seed: City) -> City {
        let Self { graph, tour, hops, queue } = self;
        group.iter().for_each(|&city| hops[city as usize] = UNSEEN);
        queue.clear();
        let (mut done, mut depth) = (0, 0);
        for &start in [seed].iter().chain(group) {
            if hops[start as usize] == UNSEEN {
                hops[start as usize] = depth;
                queue.push(start);
            }
            while let Some(&city) = queue.get(done) {
                done += 1;
                depth = hops[city as usize] + 1;
                // A function's candidates are many, but only the tour's links connect its clusters.
                // An arc list's are few, and many links of its tour lead anywhere.
                let (ends, is_list) = ([2 * city + 1, 2 * city], graph.floor == 0);
                let links =
                    ends[..1 + usize::from(is_list)].iter().flat_map(|&end| graph.links(end));
                let mates = ends.iter().filter(|_| !is_list).map(|&end| tour.mate(end));
                links.map(|link| link.end).chain(mates).for_each(|other| {
                    if hops[other as usize / 2] == UNSEEN {
                        hops[other as usize / 2] = depth;
                        queue.push(other / 2);
                    }
                });
            }
        }
        queue[done - 1]
    }

    fn is_clean(&mut self, group: &[City], cut: usize) -> bool {
        let (front, back) = group.split_at(cut);
        back.iter().for_each(|&city| self.hops[city as usize] = UNSEEN);
        let links = front.iter().flat_map(|&city| self.graph.links(2 * city + 1));
        let severed =
            links.clone().filter(|link| self.hops[link.end as usize / 2] == UNSEEN).count();
        back.iter().for_each(|&city| self.hops[city as usize] = 0);
        severed * tuning::SEVERED_ONE_IN <= links.count()
    }
}
