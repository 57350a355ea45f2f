//! The open nodes of branch and cut, and the lanes that work on them.
//!
//! A small tree has one lane. A larger one is searched in rounds: each lane is dealt a few nodes
//! and does a fixed amount of work on them, knowing only what was known when the round began. The
//! number of lanes depends on the tree alone, so any number of threads makes the same search.

use super::cut::Cuts;
use super::further_cuts::FurtherCuts;
use super::history::History;
use super::lane::{Event, Lane};
use super::live_arcs::LiveArcs;
use super::node::Node;
use super::open_nodes::OpenNodes;
use super::rounding::Rounding;
use super::shared::Shared;
use crate::bounds::held_karp::HeldKarp;
use crate::lp::Effort;
use crate::problem::Costs;
use crate::run::{Run, tuning};
use crate::{City, Cost, memory, tour};

/// A lane's reduced costs and buffers, for each live arc.
const LANE_BYTES_PER_ARC: usize = 40;

pub(super) struct Tree {
    pub graph: LiveArcs,
    pub lanes: Vec<Lane>,
    /// The nodes that no lane holds.
    open: OpenNodes<Node>,
    history: History,
    /// The most bytes for nodes and cuts. At half of it the search turns depth-first.
    memory: usize,
    /// On the nodes below the root.
    work: u64,
    /// The bound when the root was split.
    first_bound: Cost,
}

/// What a lane has done in a round.
#[derive(Default)]
struct Turn {
    work: u64,
    best: Option<(Cost, Vec<City>)>,
    is_out_of_memory: bool,
}

impl Tree {
    /// `None` if time runs out.
    pub fn new(
        graph: LiveArcs,
        held_karp: &mut HeldKarp,
        memory: usize,
        effort: &mut Effort,
    ) -> Option<Self> {
        let mut cuts = Cuts::new(graph.size());
        let root = Node::root(&graph, held_karp, &mut cuts, effort)?;
        let mut history = History::default();
        held_karp.core.sets.iter().for_each(|set| history.remember(&set.cities));
        let mut lane = Lane::new(&graph, cuts, std::mem::take(&mut held_karp.simplex));
        lane.open.push(root, true);
        Some(Self {
            graph,
            lanes: vec![lane],
            open: OpenNodes::default(),
            history,
            memory,
            work: 0,
            first_bound: Cost::MAX,
        })
    }

    /// No tour in the graph that is as short as the last target is below this.
    pub fn bound(&self) -> Cost {
        self.lanes.iter().map(Lane::bound).fold(self.open.lowest_bound(), Cost::min)
    }

    /// Solves one program or, in a large tree, makes one round. It offers the tours that it finds.
    pub fn step(
        &mut self,
        costs: &impl Costs,
        rules: Option<&dyn FurtherCuts>,
        rounding: Option<&Rounding>,
        run: &mut Run,
        effort: &mut Effort,
    ) -> Event {
        let before = effort.done();
        // Only the run can tell which tours keep the rules.
        let event = match rounding.filter(|_| rules.is_none() && self.widen()) {
            Some(rounding) => self.round(costs, rounding, run, effort),
            None => self.step_alone(costs, rules, rounding, run, effort),
        };
        self.lanes.iter_mut().for_each(|lane| self.history.learn(&mut lane.lessons));
        if self.waiting() > 0 {
            self.work += effort.done() - before;
            self.first_bound = self.first_bound.min(self.bound());
        }
        event
    }

    fn step_alone(
        &mut self,
        costs: &impl Costs,
        rules: Option<&dyn FurtherCuts>,
        rounding: Option<&Rounding>,
        run: &mut Run,
        effort: &mut Effort,
    ) -> Event {
        let Self { graph, history, memory, .. } = self;
        let (lane, target) = (&mut self.lanes[0], graph.target(run.cutoff()));
        lane.bytes_elsewhere = lane.cuts.bytes();
        let event = lane.step(Shared { graph, history, rules, target, memory: *memory }, effort);
        match (event, rules, rounding) {
            (Event::Tour, Some(rules), _) => rules.offer(&lane.shares, run),
            (Event::Solution | Event::Tour, None, Some(rounding)) => {
                let tour = rounding.tour(costs, &mut lane.shares, run.clock(), effort);
                run.offer(&tour, tour::length(costs, &tour));
            }
            _ => {}
        }
        event
    }

    fn waiting(&self) -> usize {
        self.lanes.iter().map(|lane| lane.open.len()).sum::<usize>() + self.open.len()
    }

    /// Adds a lane if the tree has grown enough for it. Says whether there are several.
    fn widen(&mut self) -> bool {
        let count = self.lanes.len() + 1;
        if count <= tuning::MOST_LANES
            && self.work >= count as u64 * tuning::ROUNDS_BEFORE_LANE * tuning::TURN_WORK
            && self.waiting() >= count * tuning::NODES_PER_TURN
            // Among ties the bound stays put, and one long dive finds a tour sooner than many short.
            && self.bound() > self.first_bound
            && memory::check_room(3 * LANE_BYTES_PER_ARC * self.graph.arcs.len()).is_ok()
        {
            let cuts = self.lanes[0].cuts.sibling();
            self.lanes.push(Lane::new(&self.graph, cuts, Default::default()));
        }
        self.lanes.len() > 1
    }

    /// Takes back the lanes' nodes, but for those of their dives, and deals out the lowest.
    fn deal(&mut self) {
        self.lanes.iter_mut().for_each(|lane| self.open.take_queue_of(&mut lane.open));
        for _ in 0..tuning::NODES_PER_TURN {
            for lane in &mut self.lanes {
                self.open.pop().into_iter().for_each(|node| lane.open.push(node, false));
            }
        }
        let held: usize = self.lanes.iter().map(|lane| lane.open.bytes).sum();
        for lane in &mut self.lanes {
            lane.bytes_elsewhere = self.open.bytes + lane.cuts.bytes() + held - lane.open.bytes;
        }
    }

    fn round(
        &mut self,
        costs: &impl Costs,
        rounding: &Rounding,
        run: &mut Run,
        effort: &mut Effort,
    ) -> Event {
        let target = self.graph.target(run.cutoff());
        self.open.drop_above(target);
        self.deal();
        let (clock, units) = (run.clock(), run.units);
        let (graph, history, memory) = (&self.graph, &self.history, self.memory);
        let mut turns: Vec<_> = self.lanes.iter_mut().map(|lane| (lane, Turn::default())).collect();
        let mut threads = vec![(); run.workers.count().min(turns.len())];
        run.workers.for_each(clock, &mut threads, &mut turns, &|(), _, (lane, turn), clock| {
            let mut effort = Effort::new(u64::MAX, clock);
            let mut shared = Shared { graph, history, rules: None, target, memory };
            while effort.done() < tuning::TURN_WORK && !effort.is_spent() {
                match lane.step(shared, &mut effort) {
                    Event::Nothing => {}
                    Event::Solution | Event::Tour => {
                        let tour = rounding.tour(costs, &mut lane.shares, clock, &mut effort);
                        let length = tour::length(costs, &tour);
                        if turn.best.as_ref().is_none_or(|best| length < best.0) {
                            shared.target = shared.target.min(graph.target(units.cutoff(length)));
                            turn.best = Some((length, tour));
                        }
                    }
                    event => {
                        turn.is_out_of_memory = matches!(event, Event::OutOfMemory);
                        break;
                    }
                }
            }
            turn.work = effort.done();
        });
        let mut event = Event::Nothing;
        for (_, turn) in turns {
            effort.include(turn.work);
            turn.best.inspect(|(length, tour)| _ = run.offer(tour, *length));
            event = if turn.is_out_of_memory { Event::OutOfMemory } else { event };
        }
        if self.bound() == Cost::MAX { Event::Exhausted } else { event }
    }
}
