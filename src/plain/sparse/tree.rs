//! Branch and bound on the assignment of one part (Carpaneto and Toth, 1980).
//!
//! A node opens one cycle of its cover: the k-th child forbids the cycle's k-th arc and keeps those
//! before it. The arcs are in the order of what it costs to do without them, so the search, which
//! is depth-first, comes to good covers first.

use super::cycles::Cycles;
use super::graph::{Cover, Part};
use super::losses::Losses;
use super::matching::Matching;
use crate::base::Clock;
use crate::run::tuning::sparse::{self as tuning, work};
use crate::{Cost, Result, memory};

struct Tree<'a> {
    part: &'a Part,
    matching: Matching<'a>,
    losses: &'a mut Losses,
    cycles: Cycles,
    /// The arcs of the cycles being opened, each with the least that its child's bound falls.
    branches: Vec<(Cost, u32)>,
    best: &'a mut Cover,
    best_gain: Cost,
    clock: &'a Clock,
    /// The clock's work at which the search gives up.
    most_work: u64,
}

/// Improves the `cover` of a part, and says whether it is then proved to be a best one.
pub(super) fn search(
    part: &Part,
    cover: &mut Cover,
    losses: &mut Losses,
    clock: &Clock,
) -> Result<bool> {
    let graph = &part.graph;
    let best_gain = graph.gain(cover);
    if best_gain == part.bound {
        return Ok(true);
    }
    let mut matching = Matching::new(graph, clock)?;
    if !matching.complete(clock.work() + tuning::assignment_work(graph.arcs.len()))? {
        return Ok(false);
    }
    if graph.size < part.tour_size && best_gain >= matching.bound_with_a_path() {
        return Ok(true);
    }
    let mut cycles = Cycles::new(graph.size, part.tour_size)?;
    cycles.find(graph, |city| matching.arc_out_of(city));
    let mut work = tuning::tree_work(graph.size, graph.arcs.len());
    if has_weak_bound(part, &cycles, best_gain) {
        work /= tuning::WEAK_BOUND_IMPATIENCE;
    }
    let share = clock.seconds_left().map_or(f64::INFINITY, |left| tuning::TREE_SHARE * left);
    let most_work = clock.work() + work.min((1e9 * share) as u64);
    let branches = Vec::new();
    let mut tree =
        Tree { part, matching, losses, cycles, branches, best: cover, best_gain, clock, most_work };
    tree.visit(part.bound, 0)
}

/// The assignment says little if it has many cycles and is far above a cover, as with symmetric
/// gains. So it does if all cities are on cycles: it leaves out the ordinary arc that ends a path.
fn has_weak_bound(part: &Part, cycles: &Cycles, best_gain: Cost) -> bool {
    let is_far = (part.bound - best_gain) as f64 > tuning::WIDE_GAP * part.bound as f64;
    let cities_on_cycles: usize = (0..cycles.count()).map(|index| cycles.get(index).len()).sum();
    is_far && cycles.count() >= tuning::MANY_CYCLES || cities_on_cycles == part.graph.size
}

impl Tree<'_> {
    /// Searches below the present cover, whose `bound` beats the best. False if it gives up.
    fn visit(&mut self, bound: Cost, depth: usize) -> Result<bool> {
        let Self { part, matching, cycles, .. } = self;
        cycles.find(&part.graph, |city| matching.arc_out_of(city));
        self.clock.charge(work::PASSED * part.graph.size);
        if cycles.count() == 0 {
            *self.best = matching.cover()?;
            debug_assert_eq!(part.graph.gain(self.best), bound);
            self.best_gain = bound;
            return Ok(true);
        }
        if depth + cycles.count() > tuning::DEEPEST_TREE {
            return Ok(false);
        }
        let first = self.branches.len();
        if !self.list_branches(bound)? {
            return Ok(false);
        }
        let mut is_finished = true;
        for at in first..self.branches.len() {
            let (fall, arc) = self.branches[at];
            if bound - fall <= self.best_gain || !is_finished {
                break;
            }
            is_finished = self.visit_without(arc, bound, depth)?;
            self.matching.set_kept(arc, true);
        }
        self.branches.drain(first..).for_each(|(_, arc)| self.matching.set_kept(arc, false));
        Ok(is_finished)
    }

    fn visit_without(&mut self, arc: u32, bound: Cost, depth: usize) -> Result<bool> {
        let marks = (self.matching.mark(), self.losses.mark());
        let mut is_finished = true;
        if let Some((loss, fall)) = self.forbid(arc, bound)? {
            self.losses.pay(self.part.accounts[arc as usize], loss)?;
            is_finished = self.visit(bound - fall, depth + 1)?;
        }
        self.matching.allow(arc, marks.0);
        self.losses.refund(marks.1);
        Ok(is_finished)
    }

    /// What the assignment loses without the arc, and by how much that lowers the bound. `None` if
    /// no better cover is left.
    fn forbid(&mut self, arc: u32, bound: Cost) -> Result<Option<(Cost, Cost)>> {
        let credit = self.losses.credit(self.part.accounts[arc as usize]);
        let loss = self.matching.forbid(arc, bound - self.best_gain + credit)?;
        Ok(loss.map(|loss| (loss, (loss - credit).max(0))))
    }

    /// Adds the arcs of the cycle that has the fewest children worth a visit. False if the work is
    /// used up.
    fn list_branches(&mut self, bound: Cost) -> Result<bool> {
        let first = self.branches.len();
        let mut fewest = usize::MAX;
        for index in 0..self.cycles.count() {
            let (listed, mut children) = (self.branches.len(), 0);
            for at in 0..self.cycles.get(index).len() {
                let arc = self.cycles.get(index)[at];
                if self.matching.is_kept(arc) || children >= fewest {
                    continue;
                }
                if self.clock.work() > self.most_work || self.clock.expired_after(work::BRANCH) {
                    self.branches.truncate(first);
                    return Ok(false);
                }
                let mark = self.matching.mark();
                let child = self.forbid(arc, bound)?;
                self.matching.allow(arc, mark);
                if let Some((_, fall)) = child {
                    children += 1;
                    memory::push(&mut self.branches, (fall, arc))?;
                }
            }
            if children < fewest {
                fewest = children;
                self.branches.drain(first..listed);
            } else {
                self.branches.truncate(listed);
            }
            if fewest <= 1 {
                break;
            }
        }
        self.branches[first..].sort_unstable();
        Ok(true)
    }
}
