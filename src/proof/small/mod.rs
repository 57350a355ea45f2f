//! Branch and cut for up to a hundred cities or so. It mostly ends before the general search would
//! have begun.
//!
//! A set of cities is one number, and a node is a dense tableau, copied at each branch. A node is
//! split on whether a set, often a pair, is left once or more often, which does not tell a tour
//! from its reverse. It is discarded only on a bound that is summed in exact arithmetic.

mod program;
mod reduced;

use program::{Exits, Program, Set};
use reduced::Reduced;

use crate::bounds::Assignment;
use crate::bounds::held_karp::{Share, Subtours};
use crate::lp::Effort;
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning;
use crate::{City, Cost, Result, memory};

/// Above half of this, it pays only where the tree is small or has no direction.
const MOST_CITIES: usize = Set::BITS as usize;
/// A deeper tree is too large to finish.
const MOST_OPEN: usize = 40;
/// A node takes about this for each cell of the matrix.
const BYTES_PER_CELL: usize = 150;
/// Values this close to an integer count as one.
const INTEGRAL: f64 = 1e-4;
/// The sets whose penalties are compared at a branch, the most fractional first.
const CANDIDATES: usize = 24;

enum Verdict {
    Prune,
    /// The set to branch on, its sides in the order to try them, and the node's bound.
    Branch(Set, [Exits; 2], Cost),
    /// The effort is spent, or the simplex method and the exact bound disagree.
    GiveUp,
}

struct SmallTree<'a> {
    costs: &'a Reduced,
    subtours: Subtours,
    effort: Effort<'a>,
    /// The latest solution.
    shares: Vec<Share>,
}

/// Mostly finds and proves the optimum, if the instance suits this search. The run must have a tour.
pub(crate) fn solve_small(
    costs: &impl Costs,
    assignment: &Assignment,
    is_near_assignment: bool,
    most_work: u64,
    run: &mut Run,
) -> Result<()> {
    if costs.size() <= MOST_CITIES && assignment.is_complete() && !run.should_stop() {
        run.clock().charge(10 * costs.size().pow(2));
        let costs = Reduced::new(costs, assignment, run)?;
        if costs.size <= MOST_CITIES / 2 || costs.is_symmetric || is_near_assignment {
            run.phase("branch and cut", |run| search(&costs, &assignment.next, most_work, run));
        }
    }
    Ok(())
}

/// Depth first.
fn search(costs: &Reduced, cover: &[City], most_work: u64, run: &mut Run) {
    let node_bytes = BYTES_PER_CELL * costs.size.pow(2);
    let most_open = MOST_OPEN.min(run.settings.memory_limit.saturating_mul(1 << 20) / node_bytes);
    // For the smallest, asking would take as long as the search.
    if costs.size > MOST_CITIES / 2 && memory::check_room(most_open * node_bytes).is_err() {
        return;
    }
    let clock = run.clock();
    let effort = Effort::new(most_work.min(tuning::SMALL_PROOF_WORK), clock);
    let mut search = SmallTree { costs, subtours: Subtours::default(), effort, shares: Vec::new() };
    let mut open = vec![(0, Program::new(costs, cover, run))];
    while let Some((bound, mut program)) = open.pop() {
        // A node's bound is no lower than those of the nodes that were opened before it.
        costs.raise_bound(open.first().map_or(bound, |node| node.0), run);
        if run.should_stop() || open.len() >= most_open {
            return;
        }
        if bound > costs.target(run) {
            continue;
        }
        match search.visit(&mut program, run) {
            Verdict::Prune => {}
            Verdict::GiveUp => return,
            Verdict::Branch(set, [first, second], own) => {
                program.slim(costs.target(run) - own);
                search.effort.add(node_bytes / 32);
                let mut other = program.clone();
                other.constrain(set, second);
                program.constrain(set, first);
                open.extend([(bound.max(own), other), (bound.max(own), program)]);
            }
        }
    }
    run.raise_bound(run.cutoff());
}

impl SmallTree<'_> {
    /// Solves a node's program, with the cuts and the arcs that it lacks.
    fn visit(&mut self, program: &mut Program, run: &mut Run) -> Verdict {
        let mut rounds = 0;
        loop {
            let cutoff = self.costs.target(run) + self.costs.resolution(run) / 2;
            let is_solved = program.tableau.solve(cutoff as f64, &mut self.effort);
            if is_solved && self.add_subtours(program) {
                // Cuts for a solution that lacks good arcs are partly in vain.
                rounds += 1;
                if rounds % 2 == 0 {
                    program.price(&mut self.effort);
                    program.add_gainful_arcs();
                }
                continue;
            }
            let bound = program.price(&mut self.effort);
            let may_improve = |run: &Run| bound <= self.costs.target(run);
            if may_improve(run) && !self.effort.is_spent() && program.add_gainful_arcs() {
                continue;
            }
            if may_improve(run) && is_solved {
                self.costs.round(&mut self.shares, run);
            }
            return match self.costs.target(run) - bound {
                ..0 => Verdict::Prune,
                _ if !is_solved => Verdict::GiveUp,
                room => match self.choose_branch(program, room as f64) {
                    Some((set, sides)) => Verdict::Branch(set, sides, bound),
                    None => Verdict::GiveUp,
                },
            };
        }
    }

    fn add_subtours(&mut self, program: &mut Program) -> bool {
        self.shares.clear();
        self.shares.extend(program.shares());
        self.subtours.separate(self.costs.size, self.shares.iter().copied(), &mut self.effort);
        for cities in self.subtours.violated.iter() {
            program.constrain(cities.iter().fold(0, |set, city| set | 1 << city), Exits::Any);
        }
        self.subtours.violated.len() > 0
    }

    /// The set with the largest product of penalties. `None` if the solution is a tour.
    fn choose_branch(&self, program: &mut Program, room: f64) -> Option<(Set, [Exits; 2])> {
        let mut sets: Vec<_> = program.exits().filter(|(set, _)| set.count_ones() > 2).collect();
        for share in self.shares.iter().filter(|share| share.value < 1.0 - INTEGRAL) {
            let pair = 1 << share.tail | 1 << share.head;
            match sets.iter_mut().find(|other| other.0 == pair) {
                Some(other) => other.1 -= share.value,
                None => sets.push((pair, 2.0 - share.value)),
            }
        }
        sets.retain(|&(_, exits)| (exits - 1.5).abs() < 0.5 - INTEGRAL);
        sets.sort_unstable_by_key(|&(_, exits)| (exits - 1.5).abs().to_bits());
        let (mut best, mut highest) = (None, -1.0);
        for &(set, exits) in sets.iter().take(CANDIDATES) {
            let [fewer, more] = program.penalties(set);
            // The addend ranks the sets where one side is free.
            let [one, more] = [fewer * (exits - 1.0), more * (2.0 - exits)]
                .map(|rise| rise.min(room) + room / 200.0);
            if one * more > highest {
                let sides =
                    if one <= more { [Exits::One, Exits::More] } else { [Exits::More, Exits::One] };
                (best, highest) = (Some((set, sides)), one * more);
            }
        }
        best
    }
}
