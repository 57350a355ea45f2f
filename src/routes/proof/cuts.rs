//! What branch and cut needs to know of precedences and windows: their cuts, and which tours count.
//!
//! A tour goes from stop 0 to any stop past none of its successors, from there back past none of its
//! predecessors, and from a predecessor to a successor past neither kind. So a unit of flow must get
//! through without those stops (Balas, Fischetti and Pulleyblank 1995). A path that ends late cannot
//! be used whole, even with its shortcuts counted (Ascheuer, Fischetti and Grötschel 2000).

use crate::base::StableSort;
use crate::base::bits::{Bits, ones};
use crate::bounds::held_karp::Share;
use crate::lp::Effort;
use crate::proof::FurtherCuts;
use crate::proof::cut::{Inequality, Term};
use crate::proof::live_arcs::LiveArcs;
use crate::proof::network::Network;
use crate::routes::coded::{Limits, Relation, has};
use crate::routes::summaries::later;
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, tour};

/// For a problem without choices whose objective is a sum of arcs.
#[derive(Clone, Copy)]
pub struct RuleCuts<'l>(pub &'l Limits<'l>);

/// Some arc leads from a stop of the first set to one of the second.
type Crossing = [Bits; 2];

impl FurtherCuts for RuleCuts<'_> {
    fn offer(&self, shares: &[Share], run: &mut Run) {
        let problem = self.0.problem;
        let mut next = vec![0; problem.size()];
        shares.iter().filter(|it| it.value > 0.5).for_each(|it| next[it.tail as usize] = it.head);
        let tour: Vec<City> = tour::cycle(&next, 0).take(problem.size() + 1).collect();
        if tour.len() == problem.size() && problem.is_in_order(&tour) {
            problem.value(&tour).inspect(|&value| _ = run.offer(&tour, value));
        }
    }

    fn separate(
        &self,
        shares: &[Share],
        graph: &LiveArcs,
        alive: &Bits,
        effort: &mut Effort,
    ) -> Vec<Inequality> {
        let network = Network::new(graph.size(), shares.iter().copied());
        let mut cuts = Vec::new();
        for [tails, heads] in self.crossings(&network, effort) {
            let arcs = tails.iter().flat_map(|tail| alive.within(graph.leaving(tail as City)));
            let arcs = arcs
                .inspect(|_| effort.add(3))
                .filter(|&arc| heads.contains(graph.arcs[arc].head as usize));
            cuts.push((arcs.map(|arc| Term { arc: arc as u32, coefficient: 1 }).collect(), 1));
        }
        for path in self.late_paths(&network, effort) {
            let pairs = (1..path.len()).flat_map(|to| (0..to).map(move |from| (from, to)));
            let arcs = pairs.filter_map(|(from, to)| graph.find(path[from], path[to]));
            let terms = arcs
                .filter(|&arc| alive.contains(arc))
                .map(|arc| Term { arc: arc as u32, coefficient: -1 });
            cuts.push((terms.collect(), 2 - path.len() as i64));
            effort.add(5 * path.len().pow(2));
        }
        cuts
    }
}

impl RuleCuts<'_> {
    fn crossings(self, network: &Network, effort: &mut Effort) -> Vec<Crossing> {
        let Limits { before, after, problem, predecessors, .. } = self.0;
        let mut found: Vec<(f64, Crossing)> = Vec::new();
        let mut try_between = |from: City, to: City| {
            let is_barred = |it: City| {
                it == 0 && to != 0 || has(before.row(from), it) || has(after.row(to), it)
            };
            let demand = 1.0 - tuning::LEAST_VIOLATION;
            let cut = (!effort.is_spent()).then(|| {
                network.short_cut([from].into_iter(), |it| it == to, is_barred, demand, effort)
            });
            let Some((lack, tails)) = cut.flatten() else { return };
            let mut heads = Bits::new(problem.size());
            let others =
                (0..problem.size()).filter(|&it| !tails.contains(it) && !is_barred(it as City));
            others.for_each(|it| heads.insert(it));
            let mut sides = [tails, heads];
            // The last stop of a set precedes none of them, nor does the next; likewise the first.
            match (from, to) {
                (_, 0) => strike_related(&mut sides, 0, before),
                (0, _) => strike_related(&mut sides, 1, after),
                _ => {}
            }
            effort.add(10 * problem.size());
            if !found
                .iter()
                .any(|other| (0..2).all(|side| other.1[side].words == sides[side].words))
            {
                found.push((lack, sides));
            }
        };
        for stop in problem.stops() {
            if before.of(stop).next().is_some() {
                try_between(stop, 0);
            }
            if after.of(stop).next().is_some() {
                try_between(0, stop);
            }
            predecessors[stop as usize].iter().for_each(|&other| try_between(other, stop));
        }
        found.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        found.into_iter().take(tuning::most_cuts(problem.size())).map(|cut| cut.1).collect()
    }

    /// The shortest late path from each stop whose inequality is violated, but for those that
    /// hold another.
    fn late_paths(self, network: &Network, effort: &mut Effort) -> Vec<Vec<City>> {
        let Limits { problem, windows, .. } = self.0;
        let mut found: Vec<Vec<City>> = Vec::new();
        let mut is_on_path = vec![false; problem.size()];
        for first in (0..problem.size() as City).filter(|_| problem.is_timed()) {
            // What the arcs from the path so far carry into each stop.
            let mut inflow = vec![0.0; problem.size()];
            let mut time = if first == 0 { 0.0 } else { windows[first as usize].earliest };
            let (mut path, mut slack) = (vec![first], 0.0);
            while let Some(&tail) = path.last() {
                is_on_path[tail as usize] = tail != 0;
                network.leaving(tail).for_each(|(head, share)| inflow[head as usize] += share);
                let heads =
                    network.leaving(tail).map(|it| it.0).filter(|&it| !is_on_path[it as usize]);
                let Some(head) =
                    heads.max_by(|&a, &b| inflow[a as usize].total_cmp(&inflow[b as usize]))
                else {
                    break;
                };
                slack += 1.0 - inflow[head as usize];
                time = later(time + problem.duration(tail, head), windows[head as usize].earliest);
                path.push(head);
                if slack < 1.0 - tuning::LEAST_VIOLATION && time > windows[head as usize].latest {
                    found.push(path.clone());
                    break;
                }
                if slack >= 1.0 || head == 0 {
                    break;
                }
            }
            path.iter().for_each(|&stop| is_on_path[stop as usize] = false);
            effort.add(20 * path.len() + problem.size() / 4);
        }
        found.stable_sort_by_key(|path| (path.last().copied(), path.len()));
        found.dedup_by_key(|path| path.last().copied());
        found.stable_sort_by_key(Vec::len);
        found.truncate(tuning::most_cuts(problem.size()));
        found
    }
}

/// Takes out of both sides all that is related to a stop of one side.
fn strike_related(sides: &mut Crossing, side: usize, relation: &Relation) {
    let stops: Vec<usize> = ones(&sides[side].words).collect();
    for (set, stop) in stops.into_iter().flat_map(|stop| [(0, stop), (1, stop)]) {
        sides[set]
            .words
            .iter_mut()
            .zip(relation.row(stop as City))
            .for_each(|(word, related)| *word &= !related);
    }
}
