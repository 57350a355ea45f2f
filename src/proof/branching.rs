//! How to split a node: on an arc, or on whether a set is left once or more often (Clochard and
//! Naddef 1993). Sets matter where cities cluster, since another arc would do as well there.
//!
//! Candidates are ranked by the gains they brought before. The first few without such a record
//! are tried by a few pivots on each side (reliability branching, Achterberg, Koch and Martin 2005).

use super::cut::{Cuts, Role};
use super::history::{self, History, RELIABLE, key_of};
use super::live_arcs::LiveArcs;
use super::node::Node;
use super::relaxation::{self, INTEGRAL, Relaxation};
use super::shared::Shared;
use crate::City;
use crate::base::StableSort;
use crate::lp::{Effort, Lists};

/// Of the first so many candidates, so many are tried, by so many pivots on each side. More of any
/// gives fewer nodes, but dearer ones.
const MOST_CANDIDATES: usize = 20;
const TRIALS: usize = 4;
const PIVOTS: usize = 15;

#[derive(Clone, Copy)]
pub(super) enum Split {
    Arc(usize),
    /// On the node's last row.
    Set,
}

#[derive(Clone, Copy)]
enum Subject {
    Arc(usize),
    Pair([City; 2]),
    Known(usize),
}

#[derive(Clone, Copy)]
struct Candidate {
    subject: Subject,
    key: u64,
    /// How far the solution is from the lower side.
    fraction: f64,
    gains: [f64; 2],
    trials: u32,
}

#[derive(Default)]
pub(super) struct Branching {
    candidates: Vec<Candidate>,
    /// For the history.
    pub trials: Vec<(u64, usize, [f64; 2])>,
}

impl Branching {
    /// The best split of the solved node and the gains it promises; `None` if all is integral.
    pub fn choose(
        &mut self,
        Shared { graph, history, target, .. }: Shared,
        node: &mut Node,
        relaxation: &mut Relaxation,
        cuts: &mut Cuts,
        effort: &mut Effort,
    ) -> Option<(Split, [f64; 2])> {
        let cutoff = relaxation::cutoff(target, graph.size());
        self.list_candidates(graph, history, relaxation, effort);
        let room = cutoff - relaxation.simplex.objective();
        let score = |candidate: &Candidate| history::score(candidate.gains, room);
        self.candidates.stable_sort_by(|a, b| score(b).total_cmp(&score(a)));
        let mut trials_left = TRIALS;
        let mut rank = 0;
        self.candidates.retain(|candidate| {
            rank += 1;
            let is_kept = trials_left > 0 && rank <= MOST_CANDIDATES;
            trials_left -= usize::from(is_kept && candidate.trials < RELIABLE);
            is_kept
        });

        // Each set gets a slack row, whose bounds a trial can then move.
        let first_row = node.rows.len();
        let mut rows = Vec::new();
        for candidate in &self.candidates {
            let cities = match &candidate.subject {
                Subject::Arc(_) => &[][..],
                Subject::Pair(pair) => pair,
                Subject::Known(set) => &history.known[*set],
            };
            rows.push(node.rows.len());
            if !cities.is_empty() {
                node.rows.push(cuts.branch_row(graph, &node.alive, cities));
            }
        }
        let mut is_loaded = false;
        for (at, &row) in rows.iter().enumerate() {
            let candidate = self.candidates[at];
            if candidate.trials >= RELIABLE || effort.is_spent() {
                continue;
            }
            if !std::mem::replace(&mut is_loaded, true) {
                relaxation.solve(graph, node, f64::INFINITY, effort);
                relaxation.simplex.start_probing();
            }
            let (variable, sides) = match candidate.subject {
                Subject::Arc(arc) => {
                    (relaxation.column(arc).unwrap_or(usize::MAX), [[0.0; 2], [1.0; 2]])
                }
                _ => {
                    let row = graph.equations() + row;
                    let (lower, upper) =
                        (relaxation.model.rows[row].lower, relaxation.model.rows[row].upper);
                    (relaxation.arcs.len() + row, [[lower; 2], [lower + 1.0, upper]])
                }
            };
            let gains = sides
                .map(|bounds| relaxation.simplex.probe(variable, bounds, cutoff, PIVOTS, effort));
            self.candidates[at].gains = gains;
            let rates = history::rates(gains, candidate.fraction);
            self.trials.push((candidate.key, candidate.subject.kind(), rates));
        }

        let best = (0..rows.len())
            .rev()
            .max_by(|&a, &b| score(&self.candidates[a]).total_cmp(&score(&self.candidates[b])))?;
        let Candidate { subject, gains, .. } = self.candidates[best];
        let (split, kept) = match subject {
            Subject::Arc(arc) => (Split::Arc(arc), None),
            _ => (Split::Set, Some(rows[best])),
        };
        let kept = kept.map(|row| node.rows.swap_remove(row));
        // A nonbasic row cannot go. One is so only if rounding made the last solve pivot.
        let others = node.rows.split_off(first_row);
        node.rows.extend(others.into_iter().filter(|row| !row.warm_start.is_basic()).chain(kept));
        Some((split, gains))
    }

    fn list_candidates(
        &mut self,
        graph: &LiveArcs,
        history: &History,
        relaxation: &Relaxation,
        effort: &mut Effort,
    ) {
        let candidates = &mut self.candidates;
        candidates.clear();
        let estimate = |subject: Subject, key, fraction: f64| {
            let (rates, trials) = history.expect(key, subject.kind());
            let gains = [rates[0] * fraction, rates[1] * (1.0 - fraction)];
            Candidate { subject, key, fraction, gains, trials }
        };
        let is_open = |fraction: f64| (0.1..0.9).contains(&fraction);
        let mut leaving = Lists::default();
        leaving.reset((0..graph.size()).map(|_| 3));
        for (arc, value) in relaxation.support() {
            let (tail, head) = (graph.arcs[arc].tail, graph.arcs[arc].head);
            let (pair, is_fractional) = ([tail, head], value > INTEGRAL && value < 1.0 - INTEGRAL);
            if graph.is_undirected {
                leaving.push(tail as usize, (head, value / 2.0));
                leaving.push(head as usize, (tail, value / 2.0));
                let split = || estimate(Subject::Pair(pair), key_of(&pair), 1.0 - value);
                candidates.extend(is_fractional.then(split));
                continue;
            }
            leaving.push(tail as usize, (head, value));
            if is_fractional {
                candidates.push(estimate(Subject::Arc(arc), arc as u64, value));
                let back = graph.find(head, tail).map_or(0.0, |back| relaxation.value(back as u32));
                if (value, tail) > (back, head) && back >= INTEGRAL && is_open(value + back) {
                    candidates.push(estimate(
                        Subject::Pair(pair),
                        key_of(&pair),
                        1.0 - value - back,
                    ));
                }
            }
        }
        let mut inside = vec![usize::MAX; graph.size()];
        for (set, cities) in history.known.iter().enumerate() {
            cities.iter().for_each(|&city| inside[city as usize] = set);
            let arcs = cities.iter().flat_map(|&city| &leaving[city as usize]);
            let exits: f64 = arcs
                .filter(|(head, _)| inside[*head as usize] != set)
                .map(|(_, value)| value)
                .sum();
            if is_open(exits - 1.0) {
                candidates.push(estimate(Subject::Known(set), key_of(cities), exits - 1.0));
            }
        }
        effort.add(5 * history.known.footprint() + 60 * candidates.len());
    }
}

impl Subject {
    fn kind(self) -> usize {
        match self {
            Self::Arc(_) => 0,
            Self::Pair(_) => 1,
            Self::Known(_) => 2,
        }
    }
}

impl Split {
    /// The lower side and the upper.
    pub fn apply(self, graph: &LiveArcs, mut node: Node) -> [Node; 2] {
        node.depth += 1;
        let mut sides = [node.clone(), node];
        match self {
            Self::Arc(arc) => {
                sides[0].alive.remove(arc);
                sides[1].require(graph, arc);
            }
            Self::Set => {
                for (side, role) in sides.iter_mut().zip([Role::Once, Role::Twice]) {
                    side.rows.last_mut().into_iter().for_each(|row| row.role = role);
                }
            }
        }
        sides
    }
}
