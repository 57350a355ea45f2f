//! Finds sets of cities that a fractional tour leaves less than once.
//!
//! As much enters a set as leaves it, so directions are dropped and a cut must weigh 2. Edges of
//! weight 1 are shrunk (Padberg and Rinaldi 1990). Then each node in turn sends 2 units to the
//! nodes before it, on top of their flows (Hao and Orlin 1994). Those soon lie all around it, so
//! the searches stay local. A violated set is found whenever there is one.

use crate::City;
use crate::lp::{Effort, Lists};

/// A smaller violation is rounding noise.
const VIOLATION: f64 = 1e-6;
const ZERO: f64 = 1e-9;
/// Nested sets could take quadratic memory, so a round lists each city about so often at most.
const MOST_LISTED: usize = 64;
const NONE: u32 = u32::MAX;

/// An arc and its share of a fractional tour.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub tail: City,
    pub head: City,
    pub value: f64,
}

#[derive(Default)]
pub(crate) struct Subtours {
    /// No set holds more than half of the cities.
    pub violated: Lists<City>,
    /// Sets met on the way that are left exactly once, if `keeps_tight`.
    pub tight: Lists<City>,
    pub keeps_tight: bool,
    size: usize,
    edges: Vec<Share>,
    members: Lists<City>,
    old_members: Lists<City>,
    degrees: Vec<f64>,
    /// For each node, the lightest cut already reported inside it, or 2.
    lightest: Vec<f64>,
    /// (neighbour, side), where edge `e` has the sides `2e` and `2e + 1`.
    neighbours: Lists<(u32, u32)>,
    residual: Vec<f64>,
    labels: Vec<u32>,
    counts: Vec<u32>,
    queue: Vec<u32>,
}

impl Subtours {
    pub fn separate(
        &mut self,
        size: usize,
        shares: impl Iterator<Item = Share>,
        effort: &mut Effort,
    ) {
        self.size = size;
        self.violated.clear();
        self.tight.clear();
        self.edges.clear();
        self.edges.extend(shares.filter(|share| share.value > ZERO));
        self.members.clear();
        (0..size as City).for_each(|city| self.members.push_list([city]));
        self.lightest.clear();
        self.lightest.resize(size, 2.0);
        let mut worth_shrinking = true;
        loop {
            effort.add(4 * size + 30 * self.edges.len());
            self.merge_parallel_edges();
            let nodes = self.members.len();
            if nodes == 1 {
                return;
            }
            for node in 0..nodes {
                if self.degrees[node] < self.lightest[node] - VIOLATION {
                    self.lightest[node] = self.degrees[node];
                    report(&mut self.violated, &self.members, &[node as u32], size);
                }
            }
            if !worth_shrinking || !self.shrink() {
                return self.send_flows(effort);
            }
            worth_shrinking = 32 * (nodes - self.members.len()) >= nodes;
        }
    }

    /// Lists the sides of the edges at each node.
    fn link(&mut self) {
        self.counts.clear();
        self.counts.resize(self.members.len(), 0);
        for edge in &self.edges {
            self.counts[edge.tail as usize] += 1;
            self.counts[edge.head as usize] += 1;
        }
        self.neighbours.reset(self.counts.iter().copied());
        for (index, edge) in self.edges.iter().enumerate() {
            self.neighbours.push(edge.tail as usize, (edge.head, 2 * index as u32));
            self.neighbours.push(edge.head as usize, (edge.tail, 2 * index as u32 + 1));
        }
    }

    fn merge_parallel_edges(&mut self) {
        self.link();
        self.residual.clear();
        self.residual.extend(self.edges.iter().map(|edge| edge.value));
        self.edges.clear();
        self.degrees.clear();
        self.labels.clear();
        self.labels.resize(self.members.len(), NONE);
        for tail in 0..self.members.len() as u32 {
            let mut degree = 0.0;
            for &(head, side) in &self.neighbours[tail as usize] {
                let value = self.residual[side as usize / 2];
                degree += value;
                match self.edges.get_mut(self.labels[head as usize] as usize) {
                    _ if head < tail => {}
                    Some(edge) if edge.tail == tail => edge.value += value,
                    _ => {
                        self.labels[head as usize] = self.edges.len() as u32;
                        self.edges.push(Share { tail, head, value });
                    }
                }
            }
            self.degrees.push(degree);
        }
    }

    /// Contracts every edge of weight 1 or more, and tells whether there was one.
    fn shrink(&mut self) -> bool {
        let nodes = self.members.len();
        let parents = &mut self.queue;
        parents.clear();
        parents.extend(0..nodes as u32);
        let mut shrunk = false;
        for edge in self.edges.iter().filter(|edge| edge.value >= 1.0 - ZERO) {
            let (tail, head) = (edge.tail as usize, edge.head as usize);
            let cut = self.degrees[tail] + self.degrees[head] - 2.0 * edge.value;
            if cut < self.lightest[tail].min(self.lightest[head]) - VIOLATION {
                self.lightest[tail] = cut;
                self.lightest[head] = cut;
                report(&mut self.violated, &self.members, &[edge.tail, edge.head], self.size);
            } else if self.keeps_tight {
                report(&mut self.tight, &self.members, &[edge.tail, edge.head], self.size);
            }
            let first = root(parents, edge.tail);
            let second = root(parents, edge.head);
            parents[first.max(second) as usize] = first.min(second);
            shrunk = true;
        }
        if !shrunk {
            return false;
        }
        // A root precedes the nodes below it, and no label exceeds its node.
        self.counts.clear();
        for node in 0..nodes {
            let top = root(parents, node as u32) as usize;
            let lightest = self.lightest[node];
            let label = if top == node { self.counts.len() } else { self.labels[top] as usize };
            if top == node {
                self.counts.push(0);
                self.lightest[label] = lightest;
            }
            self.labels[node] = label as u32;
            self.counts[label] += self.members[node].len() as u32;
            self.lightest[label] = self.lightest[label].min(lightest);
        }
        std::mem::swap(&mut self.members, &mut self.old_members);
        self.members.reset(self.counts.iter().copied());
        for node in 0..nodes {
            self.old_members[node]
                .iter()
                .for_each(|&city| self.members.push(self.labels[node] as usize, city));
        }
        self.edges.retain_mut(|edge| {
            edge.tail = self.labels[edge.tail as usize];
            edge.head = self.labels[edge.head as usize];
            edge.tail != edge.head
        });
        true
    }

    fn send_flows(&mut self, effort: &mut Effort) {
        self.link();
        self.residual.clear();
        self.residual.extend(self.edges.iter().flat_map(|edge| [edge.value; 2]));
        let nodes = self.members.len();
        self.labels.fill(NONE);
        // Reversing the bits scatters the order, however the cities are numbered.
        let bits = nodes.next_power_of_two().ilog2();
        let mut order = (0..1u32 << bits)
            .map(|rank| rank.reverse_bits() >> (32 - bits))
            .filter(|&node| node < nodes as u32);
        self.labels[order.next().unwrap_or(0) as usize] = SINK;
        for source in order {
            let mut missing = 2.0;
            while missing > VIOLATION {
                let sent = self.augment(source, missing);
                effort.add(20 * self.queue.len());
                if sent == 0.0 {
                    if self.queue.len() > 1 {
                        report(&mut self.violated, &self.members, &self.queue, self.size);
                    }
                    break;
                }
                missing -= sent;
            }
            self.labels[source as usize] = SINK;
            if effort.is_spent() {
                return;
            }
        }
    }

    /// Sends flow along a shortest path to a sink. If there is none, `queue` holds the nodes reached.
    fn augment(&mut self, source: u32, most: f64) -> f64 {
        self.queue.clear();
        self.queue.push(source);
        self.labels[source as usize] = 0;
        let (mut next, mut last_side) = (0, None);
        while let (Some(&node), None) = (self.queue.get(next), last_side) {
            next += 1;
            for &(other, side) in &self.neighbours[node as usize] {
                match self.labels[other as usize] {
                    _ if self.residual[side as usize] <= ZERO => {}
                    SINK => last_side = Some(side),
                    NONE => {
                        self.labels[other as usize] = side;
                        self.queue.push(other);
                    }
                    _ => {}
                }
            }
        }
        let path = std::iter::successors(last_side, |&side| {
            let edge = self.edges[side as usize / 2];
            let from = if side % 2 == 0 { edge.tail } else { edge.head };
            (from != source).then(|| self.labels[from as usize])
        });
        let sent = path
            .clone()
            .map(|side| self.residual[side as usize].min(most))
            .reduce(f64::min)
            .unwrap_or(0.0);
        for side in path {
            self.residual[side as usize] -= sent;
            self.residual[side as usize ^ 1] += sent;
        }
        self.queue.iter().for_each(|&node| self.labels[node as usize] = NONE);
        sent
    }
}

const SINK: u32 = NONE - 1;

fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}

/// Appends the cities of `nodes`, or all the others if those are fewer.
fn report(sets: &mut Lists<City>, members: &Lists<City>, nodes: &[u32], size: usize) {
    let count: usize = nodes.iter().map(|&node| members[node as usize].len()).sum();
    if count < 2 || count + 2 > size || sets.footprint() > MOST_LISTED * size {
        return;
    }
    let cities = |node: u32| members[node as usize].iter().copied();
    if 2 * count <= size {
        return sets.push_list(nodes.iter().copied().flat_map(cities));
    }
    let mut outside = vec![true; members.len()];
    nodes.iter().for_each(|&node| outside[node as usize] = false);
    sets.push_list(
        (0..members.len() as u32).filter(|&node| outside[node as usize]).flat_map(cities),
    );
}
