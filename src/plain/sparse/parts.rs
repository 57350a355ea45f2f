//! A graph's parts, which are solved apart until a cycle runs through several of them.
//!
//! Arcs compete only if they share a tail or a head, so the assignment falls into many small parts.
//! The best covers of all parts bound the whole, and are its best cover unless they form a cycle.
//! The parts of such a cycle are joined and solved as one, and so on until there is none. So the
//! loops of a function are mostly solved one by one, even within an outer loop.

use super::cycles::Cycles;
use super::graph::{Arc, Cover, Graph, NONE, Part};
use super::losses::Losses;
use super::matching::Matching;
use super::tree;
use crate::base::{Clock, DisjointSets};
use crate::run::tuning::sparse::{self as tuning, work};
use crate::{City, Cost, Result, memory};

/// Improves the cover of a part, and returns a bound on its gain. `None` if it declines.
pub(super) type Solver<'a> = dyn FnMut(&Part, &mut Cover) -> Result<Option<Cost>> + 'a;

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Its cover is a best one, or as good as it gets.
    Done,
    /// It has just been joined from parts that are done.
    Joined,
    /// The tree has given up on it, or on a part within it.
    Hard,
}

/// What is known of a part. It is kept at the lowest of the first parts that it holds.
#[derive(Clone, Copy)]
struct Record {
    state: State,
    bound: Cost,
    account: u32,
    /// Whether its cover is worse than its bound.
    is_unproved: bool,
    /// How many cycles it has been joined for since it was last solved.
    cycles: usize,
}

pub(super) struct Parts<'a> {
    graph: &'a Graph,
    clock: &'a Clock,
    /// The parts' covers together. There may be cycles.
    pub cover: Cover,
    assignment_bound: Cost,
    /// For each arc, the first part that held it.
    first_parts: Vec<u32>,
    sets: DisjointSets,
    records: Vec<Record>,
    losses: Losses,
    /// Each city's number in the part that is being listed.
    numbers: Vec<City>,
}

impl<'a> Parts<'a> {
    /// Solves the assignment, and then the parts as far as the tree can.
    pub fn solve(graph: &'a Graph, clock: &'a Clock) -> Result<Self> {
        let most_work = clock.work() + tuning::assignment_work(graph.arcs.len());
        let mut matching = Matching::new(graph, clock)?;
        let is_complete = matching.complete(most_work)?;
        let mut parts = Self {
            graph,
            clock,
            cover: matching.cover()?,
            assignment_bound: matching.bound(),
            first_parts: Vec::new(),
            sets: DisjointSets::new(0)?,
            records: Vec::new(),
            losses: Losses::new(0)?,
            numbers: Vec::new(),
        };
        drop(matching);
        if is_complete {
            parts.open_cycles()?;
        }
        Ok(parts)
    }

    /// No cover gains more.
    pub fn bound(&self) -> Cost {
        self.assignment_bound - self.losses.total
    }

    /// Hands each hard part to `solver`, and then opens the new cycles. False if it took none.
    pub fn solve_hard(&mut self, solver: &mut Solver) -> Result<bool> {
        let mut any = false;
        self.solve_all(State::Hard, |part, cover, _| {
            let bound = solver(part, cover)?;
            any |= bound.is_some();
            Ok((bound.unwrap_or(part.bound), State::Done))
        })?;
        if any {
            self.open_cycles()?;
        }
        Ok(any)
    }

    fn open_cycles(&mut self) -> Result<()> {
        let clock = self.clock;
        let mut cycles = Cycles::new(self.graph.size, self.graph.size)?;
        let mut arcs_out = memory::filled(NONE, self.graph.size)?;
        while !clock
            .expired_after(work::SETUP + work::PASSED * (self.graph.size + self.cover.len()))
        {
            arcs_out.fill(NONE);
            for (index, arc) in self.graph.arcs.iter().enumerate().filter(|arc| self.cover[arc.0]) {
                arcs_out[arc.tail as usize] = index as u32;
            }
            cycles.find(self.graph, |city| arcs_out[city as usize]);
            if cycles.count() == 0 {
                break;
            }
            if self.records.is_empty() {
                self.split()?;
            }
            (0..cycles.count()).try_for_each(|index| self.join(cycles.get(index)))?;
            let any = self.solve_all(State::Joined, |part, cover, losses| {
                Ok(match tree::search(part, cover, losses, clock)? {
                    true => (part.graph.gain(cover), State::Done),
                    false => (part.bound, State::Hard),
                })
            })?;
            if !any {
                break;
            }
        }
        Ok(())
    }

    /// Finds the parts of the assignment.
    fn split(&mut self) -> Result<()> {
        let Graph { size, arcs } = self.graph;
        let mut rivals = DisjointSets::new(arcs.len())?;
        let mut first_arcs = memory::filled([NONE; 2], *size)?;
        for (index, arc) in (0..).zip(arcs) {
            for (side, city) in [arc.tail, arc.head].into_iter().enumerate() {
                let first = &mut first_arcs[city as usize][side];
                *first = index.min(*first);
                rivals.join(*first, index);
            }
        }
        let count;
        (self.first_parts, count) = rivals.into_numbers();
        let record = |account| Record {
            state: State::Done,
            bound: 0,
            account,
            is_unproved: false,
            cycles: 0,
        };
        self.records = memory::collect((0..count as u32).map(record))?;
        for (index, arc) in arcs.iter().enumerate().filter(|arc| self.cover[arc.0]) {
            self.records[self.first_parts[index] as usize].bound += arc.gain;
        }
        self.sets = DisjointSets::new(count)?;
        self.losses = Losses::new(count)?;
        self.numbers = memory::filled(NONE, *size)?;
        self.clock.charge(work::SETUP + work::LISTED * arcs.len());
        Ok(())
    }

    /// Makes one part of all those that a cycle runs through.
    fn join(&mut self, cycle: &[u32]) -> Result<()> {
        let account = self.losses.open()?;
        let mut joined =
            Record { state: State::Joined, bound: 0, account, is_unproved: false, cycles: 1 };
        let first = self.first_parts[cycle[0] as usize];
        for &arc in cycle {
            let part = self.sets.find(self.first_parts[arc as usize]);
            let record = self.records[part as usize];
            if record.account == account {
                continue;
            }
            self.losses.set_parent(record.account, account);
            joined.bound += record.bound;
            joined.cycles += record.cycles;
            if record.state == State::Hard
                || record.is_unproved
                || joined.cycles > tuning::DEEPEST_TREE
            {
                joined.state = State::Hard;
            }
            self.records[part as usize].state = State::Done;
            self.sets.join(first, part);
            self.records[self.sets.find(first) as usize] = joined;
        }
        Ok(())
    }

    /// Calls `solve` with each part in this state, the smallest first, and a cover of it by paths.
    /// It returns the part's new bound and state. False if there was no such part.
    fn solve_all(
        &mut self,
        state: State,
        mut solve: impl FnMut(&Part, &mut Cover, &mut Losses) -> Result<(Cost, State)>,
    ) -> Result<bool> {
        let mut members = Vec::new();
        for (arc, &first) in (0u32..).zip(&self.first_parts) {
            let part = self.sets.find(first);
            if self.records[part as usize].state == state {
                memory::push(&mut members, (part, arc))?;
            }
        }
        members.sort_unstable_by_key(|&(part, arc)| u64::from(part) << 32 | u64::from(arc));
        self.clock
            .charge(work::PASSED * self.first_parts.len() + work::SORTED_MEMBER * members.len());
        let mut lists = memory::collect(members.chunk_by(|one, other| one.0 == other.0))?;
        lists.sort_unstable_by_key(|list| (list.len(), list[0]));
        for list in lists.iter().take_while(|_| !self.clock.expired()) {
            let part = self.list(list)?;
            let present = memory::collect(list.iter().map(|&(_, arc)| self.cover[arc as usize]))?;
            let mut cover = part.graph.greedy(&present, self.clock)?;
            let (bound, state) = solve(&part, &mut cover, &mut self.losses)?;
            let record = &mut self.records[list[0].0 as usize];
            self.losses.add(record.account, part.bound - bound);
            *record = Record {
                state,
                bound,
                is_unproved: part.graph.gain(&cover) < bound,
                cycles: 0,
                ..*record
            };
            for (&(_, arc), is_taken) in list.iter().zip(cover) {
                self.cover[arc as usize] = is_taken;
            }
        }
        Ok(!lists.is_empty())
    }

    /// The part that has these arcs.
    fn list(&mut self, members: &[(u32, u32)]) -> Result<Part> {
        let arcs = || members.iter().map(|&(_, arc)| self.graph.arcs[arc as usize]);
        let mut size = 0;
        let mut number = |city: City| {
            if self.numbers[city as usize] == NONE {
                self.numbers[city as usize] = size;
                size += 1;
            }
            self.numbers[city as usize]
        };
        let renumbered = |arc: Arc| Arc { tail: number(arc.tail), head: number(arc.head), ..arc };
        let own = memory::collect(arcs().map(renumbered))?;
        for arc in arcs() {
            self.numbers[arc.tail as usize] = NONE;
            self.numbers[arc.head as usize] = NONE;
        }
        self.clock.charge(work::SETUP + work::LISTED * members.len());
        Ok(Part {
            graph: Graph { size: size as usize, arcs: own },
            bound: self.records[members[0].0 as usize].bound,
            tour_size: self.graph.size,
            accounts: memory::collect(
                members.iter().map(|&(_, arc)| self.first_parts[arc as usize]),
            )?,
        })
    }
}
