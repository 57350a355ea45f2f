//! {0, 1/2}-Chvatal-Gomory cuts (Caprara and Fischetti 1996), which include blossoms, combs and
//! odd closed alternating trails.
//!
//! Half of a sum of rows may be rounded up on both sides. That cuts off the solution if the right
//! side is odd, and the rows' slacks and the shares of the odd arcs add up to less than 1. Such
//! sums are sought by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka 2009).

mod halving;

use halving::halve;

use super::cut::{Cuts, Inequality, Row, Term};
use super::live_arcs::LiveArcs;
use super::node::Node;
use super::relaxation::{INTEGRAL, Relaxation};
use crate::City;
use crate::base::StableSort;
use crate::lp::{Effort, Lists, ones};

/// Slacks and odd shares may add up to this. The cut is violated by half of what is left to 1.
const MOST_WASTE: f64 = 0.9;
/// Rows with larger coefficients are not combined further, which keeps the program well behaved.
const LARGEST_COEFFICIENT: i32 = 2;
/// Sums of few rows give better cuts, but below about so many it is the violation that counts.
const SMALL_SUM: f64 = 10.0;
/// A sum that includes this share of a better one's rows gives much the same cut.
const OVERLAP: f64 = 0.6;
/// The bit matrix is capped at so many words.
const MOST_WORDS: usize = 1 << 20;
const WHOLE: u32 = u32::MAX;

/// A row that a sum may include.
#[derive(Clone, Copy)]
enum Source {
    Tail(City),
    Head(City),
    /// The equation for a city's edges.
    Degree(City),
    Row(usize),
    /// A subtour constraint that is tight without being in the program.
    Set(usize),
}

/// The solution to cut off.
#[derive(Clone, Copy)]
pub(super) struct Point<'a> {
    pub graph: &'a LiveArcs,
    pub node: &'a Node,
    pub relaxation: &'a Relaxation,
    pub tight_sets: &'a Lists<City>,
}

#[derive(Default)]
pub(super) struct ZeroHalf {
    /// The fractional arcs, first those that waste most if odd, and the place of each column among them.
    fractional: Vec<(f64, usize)>,
    place: Vec<u32>,
    sources: Vec<(Source, f64)>,
    set_cuts: Vec<Inequality>,
    /// A line for each sum: a bit for each odd arc, then for each source in it.
    matrix: Vec<u64>,
    arc_words: usize,
    width: usize,
    is_odd: Vec<bool>,
    slacks: Vec<f64>,
    /// Sums that give a cut: how large and wasteful each is, and its sources.
    found: Vec<(f64, usize)>,
    found_sources: Lists<u64>,
    coefficients: Vec<i32>,
    live: Vec<usize>,
}

impl ZeroHalf {
    /// At most `most` violated cuts, the deepest first.
    pub fn separate(
        &mut self,
        point: Point,
        cuts: &mut Cuts,
        most: usize,
        effort: &mut Effort,
    ) -> Vec<Row> {
        self.list_sources(point, cuts);
        self.arc_words = self.fractional.len().div_ceil(64);
        self.width = self.arc_words + self.sources.len().div_ceil(64);
        if self.fractional.is_empty() || self.width * self.sources.len() > MOST_WORDS {
            return Vec::new();
        }
        self.fill_matrix(point, effort);
        self.eliminate(effort);

        self.keep_unlike(most + most / 2, effort);
        self.live.clear();
        self.live.extend(point.node.alive.iter());
        self.coefficients.resize(point.graph.arcs.len(), 0);
        let mut made = Vec::new();
        for at in 0..self.found.len() {
            let least = self.add_up(point, self.found[at].1);
            let least = halve(point, &self.live, &mut self.coefficients, least);
            let terms = self
                .live
                .iter()
                .map(|&arc| Term { arc: arc as u32, coefficient: self.coefficients[arc] });
            let terms: Vec<Term> = terms.filter(|term| term.coefficient != 0).collect();
            let (mut violation, mut norm) = (least as f64, 1.0);
            for term in
                terms.iter().filter(|term| point.relaxation.column(term.arc as usize).is_some())
            {
                violation -= f64::from(term.coefficient) * point.relaxation.value(term.arc);
                norm += f64::from(term.coefficient).powi(2);
            }
            if violation > (1.0 - MOST_WASTE) / 4.0 {
                made.push((violation / norm.sqrt(), terms, least));
            }
            effort.add(10 * self.live.len() + 20 * point.graph.size());
            if effort.is_spent() {
                break;
            }
        }
        made.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        made.dedup_by(|a, b| {
            a.0 == b.0 && a.1.iter().map(|term| term.arc).eq(b.1.iter().map(|term| term.arc))
        });
        made.truncate(most);
        made.into_iter()
            .map(|(_, terms, least)| Row::new(cuts.make(terms, least, self.live.len())))
            .collect()
    }

    fn list_sources(
        &mut self,
        Point { graph, node, relaxation, tight_sets }: Point,
        cuts: &mut Cuts,
    ) {
        let n = graph.size();
        self.fractional.clear();
        let fractional = relaxation.support().filter(|&(_, value)| value < 1.0 - INTEGRAL);
        let waste = |value: f64| if is_rounded_up(graph, value) { 1.0 - value } else { value };
        self.fractional.extend(fractional.map(|(arc, value)| (waste(value), arc)));
        self.fractional.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        self.place.clear();
        self.place.resize(relaxation.arcs.len(), WHOLE);
        let mut is_split = vec![[false; 2]; n];
        for (place, &(_, arc)) in self.fractional.iter().enumerate() {
            relaxation.column(arc).into_iter().for_each(|column| self.place[column] = place as u32);
            is_split[graph.arcs[arc].tail as usize][0] = true;
            is_split[graph.arcs[arc].head as usize][1] = true;
        }
        self.sources.clear();
        for (city, &[leaves, enters]) in (0..).zip(&is_split) {
            if graph.is_undirected {
                self.sources.extend((leaves || enters).then_some((Source::Degree(city), 0.0)));
                continue;
            }
            self.sources.extend(leaves.then_some((Source::Tail(city), 0.0)));
            self.sources.extend(enters.then_some((Source::Head(city), 0.0)));
        }
        self.set_cuts.clear();
        for set in tight_sets.iter() {
            // A pair joined by a whole arc says no more than that arc's bound.
            let is_whole = |tail, head| {
                graph
                    .find(tail, head)
                    .is_some_and(|arc| relaxation.value(arc as u32) > 1.0 - INTEGRAL)
            };
            if !matches!(*set, [a, b] if is_whole(a, b) || is_whole(b, a)) {
                self.sources.push((Source::Set(self.set_cuts.len()), 0.0));
                self.set_cuts.push(cuts.subtour(graph, &node.alive, set, graph.exact_form()));
            }
        }
        for (index, (row, variable)) in
            node.rows.iter().zip(&relaxation.model.rows[graph.equations()..]).enumerate()
        {
            let slack = variable.value - variable.lower;
            if slack < MOST_WASTE
                && row.cut.terms.iter().all(|term| term.coefficient.abs() <= LARGEST_COEFFICIENT)
            {
                self.sources.push((Source::Row(index), if slack < INTEGRAL { 0.0 } else { slack }));
            }
        }
    }

    /// Whole arcs get no column. Those rounded up count on the right side, and `halve` makes them even.
    fn fill_matrix(&mut self, Point { graph, node, relaxation, .. }: Point, effort: &mut Effort) {
        self.matrix.clear();
        self.matrix.resize(self.width * self.sources.len(), 0);
        self.is_odd.clear();
        self.slacks.clear();
        for (index, (line, &(source, slack))) in
            self.matrix.chunks_mut(self.width).zip(&self.sources).enumerate()
        {
            line[self.arc_words + index / 64] = 1 << (index % 64);
            let mut is_odd = false;
            let least = for_each_term(source, graph, node, &self.set_cuts, |arc, coefficient| {
                effort.add(4);
                if let Some(column) = relaxation.column(arc).filter(|_| coefficient % 2 != 0) {
                    is_odd ^= is_rounded_up(graph, relaxation.model.columns[column].value);
                    let place = self.place[column];
                    if place != WHOLE {
                        line[place as usize / 64] ^= 1 << (place % 64);
                    }
                }
            });
            self.is_odd.push(is_odd ^ (least % 2 != 0));
            self.slacks.push(slack);
        }
    }

    fn eliminate(&mut self, effort: &mut Effort) {
        let (lines, width) = (self.sources.len(), self.width);
        self.found.clear();
        self.found_sources.clear();
        (0..lines).for_each(|line| self.consider(line));
        let mut may_pivot: Vec<bool> = self.slacks.iter().map(|&slack| slack == 0.0).collect();
        let (mut holders, mut pivot_line) = (Vec::new(), Vec::new());
        for place in 0..self.fractional.len() {
            holders.clear();
            holders
                .extend((0..lines).filter(|line| {
                    self.matrix[line * width + place / 64] >> (place % 64) & 1 == 1
                }));
            effort.add(lines + holders.len() * (20 + 4 * width));
            let bits = |&line: &usize| count(self.matrix[line * width..][..width].iter().copied());
            let Some(pivot) =
                holders.iter().copied().filter(|&line| may_pivot[line]).min_by_key(bits)
            else {
                continue;
            };
            may_pivot[pivot] = false;
            self.matrix[pivot * width..][..width].clone_into(&mut pivot_line);
            for &line in holders.iter().filter(|&&line| line != pivot) {
                self.matrix[line * width..][..width]
                    .iter_mut()
                    .zip(&pivot_line)
                    .for_each(|(word, other)| *word ^= other);
                self.is_odd[line] ^= self.is_odd[pivot];
                self.consider(line);
            }
            if effort.is_spent() {
                return;
            }
        }
    }

    /// Notes the sum in `line` if it gives a violated cut.
    fn consider(&mut self, line: usize) {
        if !self.is_odd[line] || self.found_sources.footprint() > MOST_WORDS {
            return;
        }
        let (arcs, sources) =
            self.matrix[line * self.width..][..self.width].split_at(self.arc_words);
        let mut waste = self.slacks[line];
        for place in ones(arcs) {
            waste += self.fractional[place].0;
            if waste > MOST_WASTE {
                return;
            }
        }
        let badness =
            (f64::from(count(sources.iter().copied())) + SMALL_SUM) / (1.0 - waste).powi(2);
        self.found.push((badness, self.found_sources.len()));
        self.found_sources.push_list(sources.iter().copied());
    }

    /// Keeps the `most` best sums that do not largely repeat a better one.
    fn keep_unlike(&mut self, most: usize, effort: &mut Effort) {
        self.found.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut kept = 0;
        for at in 0..self.found.len().min(30 * most) {
            let sources = &self.found_sources[self.found[at].1];
            let is_like = |&(_, other): &(f64, usize)| {
                let pairs = || sources.iter().zip(&self.found_sources[other]);
                let (shared, own) =
                    (count(pairs().map(|(a, b)| a & b)), count(pairs().map(|(_, &b)| b)));
                effort.add(8 * sources.len());
                f64::from(shared) > OVERLAP * f64::from(own)
            };
            if kept < most && !self.found[..kept].iter().any(is_like) {
                self.found.swap(kept, at);
                kept += 1;
            }
        }
        self.found.truncate(kept);
    }

    /// Sums the rows into `coefficients`, and returns the right side.
    fn add_up(&mut self, Point { graph, node, .. }: Point, sum: usize) -> i64 {
        self.live.iter().for_each(|&arc| self.coefficients[arc] = 0);
        let add = |source: usize| {
            for_each_term(
                self.sources[source].0,
                graph,
                node,
                &self.set_cuts,
                |arc, coefficient| {
                    // Those of dead arcs are never reset or read.
                    self.coefficients[arc] = self.coefficients[arc].wrapping_add(coefficient);
                },
            )
        };
        ones(&self.found_sources[sum]).map(add).sum()
    }
}

/// Whether an odd coefficient is made even by an upper bound. An arc that is not whole has better
/// ones among the sources.
fn is_rounded_up(graph: &LiveArcs, value: f64) -> bool {
    value >= if graph.is_undirected { 0.5 + INTEGRAL } else { 1.0 - INTEGRAL }
}

fn count(words: impl Iterator<Item = u64>) -> u32 {
    words.map(u64::count_ones).sum()
}

/// Shows `visit` each arc of a source with its coefficient, and returns the right side.
#[inline]
fn for_each_term(
    source: Source,
    graph: &LiveArcs,
    node: &Node,
    sets: &[Inequality],
    mut visit: impl FnMut(usize, i32),
) -> i64 {
    let (terms, least) = match source {
        Source::Tail(tail) => {
            node.alive.within(graph.leaving(tail)).for_each(|arc| visit(arc, -1));
            return -1;
        }
        Source::Head(head) => {
            graph.entering[head as usize].iter().for_each(|&arc| visit(arc as usize, -1));
            return -1;
        }
        Source::Degree(city) => {
            let edges = graph.entering(city, &node.alive);
            edges.chain(node.alive.within(graph.leaving(city))).for_each(|edge| visit(edge, -1));
            return -2;
        }
        Source::Row(row) => (&node.rows[row].cut.terms, node.rows[row].least()),
        Source::Set(set) => (&sets[set].0, sets[set].1),
    };
    terms.iter().for_each(|term| visit(term.arc as usize, term.coefficient));
    least
}
