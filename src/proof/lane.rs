//! The work on nodes of branch and cut, one linear program at a time.

use super::branching::{Branching, Split};
use super::cut::{Cuts, Role, Row};
use super::history::Lessons;
use super::live_arcs::LiveArcs;
use super::node::Node;
use super::open_nodes::OpenNodes;
use super::relaxation::{self, INTEGRAL, Relaxation};
use super::shared::Shared;
use super::zero_half::{Point, ZeroHalf};
use crate::bounds::held_karp::{Share, Subtours, fixed};
use crate::lp::{Effort, LpStatus, Simplex};
use crate::run::tuning;
use crate::{City, Cost, memory};

/// After so many solves a node keeps all its rows, and after twice that it branches, so that rows
/// cannot come and go for ever.
const MANY_SOLVES: u32 = 200;
/// A column is dropped if its reduced cost exceeds the gap divided by this. Pricing brings it back.
const COLUMN_REACH: i128 = 2;
/// Nodes, cuts and the program allocate in ways that abort when memory runs out. So room is
/// checked each time they have grown by this many bytes.
const CHECK_EVERY: usize = 1 << 18;
/// What the program and its factors take for a nonzero, while their vectors double.
const BYTES_PER_NONZERO: usize = 100;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Nothing,
    /// `shares` is a solution that is worth rounding.
    Solution,
    /// `shares` may be a tour, which must be offered before the next step.
    Tour,
    /// No node is left.
    Exhausted,
    OutOfMemory,
}

/// The work on the current node so far.
#[derive(Default)]
struct Visit {
    /// The objective before each round of cuts other than subtours.
    objectives: Vec<f64>,
    solves: u32,
    has_shown_tour: bool,
    /// Whether the duals failed to confirm a cutoff.
    is_doubtful: bool,
}

pub(super) struct Lane {
    pub shares: Vec<Share>,
    pub open: OpenNodes<Node>,
    pub cuts: Cuts,
    pub lessons: Lessons,
    /// Of the cuts, and of the nodes that it does not hold.
    pub bytes_elsewhere: usize,
    /// The bytes in use at which room is next checked.
    next_check: usize,
    /// The bytes in use at which little room was left.
    room_ends: usize,
    current: Option<Node>,
    visit: Visit,
    relaxation: Relaxation,
    subtours: Subtours,
    zero_half: ZeroHalf,
    branching: Branching,
}

impl Lane {
    pub fn new(graph: &LiveArcs, cuts: Cuts, simplex: Simplex) -> Self {
        let mut subtours = Subtours::default();
        subtours.keeps_tight = true;
        Self {
            shares: Vec::new(),
            open: OpenNodes::default(),
            cuts,
            lessons: Lessons::default(),
            bytes_elsewhere: 0,
            next_check: 0,
            room_ends: usize::MAX,
            current: None,
            visit: Visit::default(),
            relaxation: Relaxation::new(graph, simplex),
            subtours,
            zero_half: ZeroHalf::default(),
            branching: Branching::default(),
        }
    }

    /// No tour in its nodes that is as short as the last target is below this.
    pub fn bound(&self) -> Cost {
        self.current.as_ref().map_or(Cost::MAX, |node| node.bound).min(self.open.lowest_bound())
    }

    fn bytes(&self) -> usize {
        self.open.bytes + self.bytes_elsewhere
    }

    /// Whether the next steps can have the memory that they may need. Where little more than that
    /// is left, the search turns depth-first.
    fn has_room(&mut self) -> bool {
        let program = BYTES_PER_NONZERO * self.relaxation.model.nonzeros();
        if self.bytes() + program < self.next_check {
            return true;
        }
        self.next_check = self.bytes() + program + CHECK_EVERY;
        let needed = 8 * CHECK_EVERY + 2 * program + self.bytes() / 64;
        if memory::check_room(3 * needed).is_ok() {
            return true;
        }
        self.room_ends = self.room_ends.min(2 * self.bytes());
        memory::check_room(needed).is_ok()
    }

    pub fn step(&mut self, mut shared: Shared, effort: &mut Effort) -> Event {
        shared.memory = shared.memory.min(self.room_ends);
        if self.bytes() > shared.memory || !self.has_room() {
            return Event::OutOfMemory;
        }
        let Some(mut node) = self.current.take().or_else(|| self.open.pop()) else {
            return Event::Exhausted;
        };
        let verdict = if node.bound > shared.target {
            Verdict::Prune
        } else {
            self.tighten(shared, &mut node, effort)
        };
        effort.add(std::mem::take(&mut self.cuts.work));
        let event = match verdict {
            Verdict::Again(event) => {
                self.current = Some(node);
                return event;
            }
            Verdict::Prune => Event::Nothing,
            Verdict::Branch => self.branch(shared, node, effort),
            Verdict::Stuck => self.branch_blindly(shared, node),
        };
        self.visit = Visit::default();
        event
    }

    /// Solves the node's program, and adds the arcs and the cuts that it lacks.
    fn tighten(&mut self, shared: Shared, node: &mut Node, effort: &mut Effort) -> Verdict {
        let Self { relaxation, visit, .. } = self;
        let Shared { graph, target, .. } = shared;
        let cutoff = relaxation::cutoff(target, graph.size());
        let cutoff = if visit.is_doubtful { 2.0 * cutoff + 1.0 } else { cutoff };
        let outcome = relaxation.solve(graph, node, cutoff, effort);
        if outcome == LpStatus::Stopped {
            return Verdict::Again(Event::Nothing);
        }
        let Some(bound) = relaxation.price(graph, node, effort) else { return Verdict::Prune };
        node.bound = node.bound.max(fixed::ceil(bound));
        if node.bound > target {
            return Verdict::Prune;
        }
        let room = fixed::from_cost(target) - bound;
        let lacks_arcs = relaxation.revise_arcs(graph, node, room);
        if outcome == LpStatus::CutOff {
            let is_stuck = !lacks_arcs && std::mem::replace(&mut visit.is_doubtful, true);
            return if is_stuck { Verdict::Stuck } else { Verdict::Again(Event::Nothing) };
        }
        visit.solves += 1;
        node.rows.iter_mut().for_each(|row| {
            row.idle = if row.warm_start.is_basic() { row.idle.saturating_add(1) } else { 0 }
        });

        self.shares.clear();
        self.shares.extend(relaxation.shares(graph));
        let is_integral =
            self.shares.iter().all(|share| share.value < INTEGRAL || share.value > 1.0 - INTEGRAL);
        let mut rows = self.separate_subtours(graph, node, effort);
        if let Some(rules) = shared.rules.filter(|_| rows.is_empty()) {
            rows = self
                .cuts
                .rows(rules.separate(&self.shares, graph, &node.alive, effort), &node.alive);
        }
        if is_integral
            && rows.is_empty()
            && !std::mem::replace(&mut self.visit.has_shown_tour, !lacks_arcs)
        {
            return Verdict::Again(Event::Tour);
        }
        let is_promising = self.is_worth_cutting(node, cutoff);
        if rows.is_empty() && !is_integral && is_promising {
            self.visit.objectives.push(self.relaxation.simplex.objective());
            let point = Point {
                graph,
                node,
                relaxation: &self.relaxation,
                tight_sets: &self.subtours.tight,
            };
            let most = tuning::CUTS_PER_ROUND * (100 + graph.size()) / 100;
            rows = self.zero_half.separate(point, &mut self.cuts, most, effort);
        }
        if self.visit.solves < MANY_SOLVES {
            node.drop_idle_rows();
        }
        if rows.is_empty() && !lacks_arcs || !is_integral && self.visit.solves > 2 * MANY_SOLVES {
            self.relaxation.drop_columns_beyond(node, room / COLUMN_REACH);
            return Verdict::Branch;
        }
        self.visit.has_shown_tour = false;
        node.rows.append(&mut rows);
        Verdict::Again(if node.depth == 0 { Event::Solution } else { Event::Nothing })
    }

    fn separate_subtours(
        &mut self,
        graph: &LiveArcs,
        node: &Node,
        effort: &mut Effort,
    ) -> Vec<Row> {
        self.subtours.separate(graph.size(), self.shares.iter().copied(), effort);
        let (mut rows, alive) = (Vec::new(), node.alive.count());
        for set in self.subtours.violated.iter() {
            self.lessons.subtours.push_list(set.iter().copied());
            let (terms, least) = self.cuts.subtour(graph, &node.alive, set, None);
            rows.push(Row::new(self.cuts.make(terms, least, alive)));
        }
        rows
    }

    /// Whether the last rounds of cuts closed enough of the gap to try another.
    fn is_worth_cutting(&self, node: &Node, cutoff: f64) -> bool {
        let (window, share) =
            if node.depth == 0 { tuning::ROOT_PROGRESS } else { tuning::NODE_PROGRESS };
        let (now, earlier) = (self.relaxation.simplex.objective(), &self.visit.objectives);
        earlier
            .len()
            .checked_sub(window)
            .is_none_or(|at| now - earlier[at] > share * (cutoff - earlier[at]))
    }

    fn branch(&mut self, shared: Shared, mut node: Node, effort: &mut Effort) -> Event {
        let Self { relaxation, cuts, branching, lessons, .. } = self;
        node.drop_dead_columns();
        node.shorten_rows(cuts);
        let choice = branching.choose(shared, &mut node, relaxation, cuts, effort);
        lessons.trials.append(&mut branching.trials);
        let Some((split, gains)) = choice else { return self.branch_blindly(shared, node) };
        self.descend(shared, split, node, gains[1] <= gains[0]);
        Event::Solution
    }

    /// Where rounding errors hide the answer, any split makes progress, down to a single cover.
    fn branch_blindly(&mut self, shared: Shared, mut node: Node) -> Event {
        let graph = shared.graph;
        let mut taken = node.alive.clone();
        let split = if graph.is_undirected {
            let mut open = node.alive.clone();
            for row in node.rows.iter().filter(|row| row.role != Role::Cut && row.cut.least == -1) {
                for term in &row.cut.terms {
                    open.remove(term.arc as usize);
                    if row.role == Role::Twice {
                        taken.remove(term.arc as usize);
                    }
                }
            }
            open.iter().next().map(|edge| {
                let pair = [graph.arcs[edge].tail, graph.arcs[edge].head];
                node.rows.push(self.cuts.branch_row(graph, &node.alive, &pair));
                Split::Set
            })
        } else {
            let choice = |tail| node.alive.within(graph.leaving(tail)).nth(1);
            (0..graph.size() as City).find_map(choice).map(Split::Arc)
        };
        if let Some(split) = split {
            self.descend(Shared { target: Cost::MAX / 2, ..shared }, split, node, true);
            return Event::Nothing;
        }
        let arcs = taken.iter().map(|arc| graph.arcs[arc]);
        self.shares =
            arcs.map(|arc| Share { tail: arc.tail, head: arc.head, value: 1.0 }).collect();
        Event::Tour
    }

    /// Dives into one side, which finds tours, as long as its bound is among the lowest.
    fn descend(&mut self, shared: Shared, split: Split, node: Node, upper_first: bool) {
        let (is_short, lowest) =
            (self.bytes() > shared.memory / 2, self.open.lowest_bound().min(node.bound));
        let dives = (node.bound - lowest) as f64 <= tuning::DIVE * (shared.target - lowest) as f64;
        let [lower, upper] = split.apply(shared.graph, node);
        let (first, second) = if upper_first { (upper, lower) } else { (lower, upper) };
        self.open.push(second, is_short);
        self.open.push(first, is_short || dives);
    }
}

enum Verdict {
    Again(Event),
    Prune,
    Branch,
    /// The simplex method and the exact bound disagree.
    Stuck,
}
