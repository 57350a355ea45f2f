//! A part of the search space, with all that its linear program needs for a warm start.

use super::cut::{Cuts, Role, Row};
use super::live_arcs::LiveArcs;
use super::open_nodes::OpenNode;
use crate::Cost;
use crate::bounds::held_karp::HeldKarp;
use crate::lp::{Bits, Effort, WarmStart};

/// A cut that has been slack in so many solutions is dropped.
const IDLE_CUT: u8 = 3;

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub arc: u32,
    pub warm_start: WarmStart,
}

#[derive(Clone)]
pub(super) struct Node {
    /// The arcs that neither a branch nor a reduced cost has ruled out.
    pub alive: Bits,
    /// Some of those arcs, and any others that are still basic.
    pub columns: Vec<Column>,
    /// Of the equations for the tails, then the heads; on edges, for the cities.
    pub degrees: Vec<WarmStart>,
    pub rows: Vec<Row>,
    /// In the graph's costs.
    pub bound: Cost,
    pub depth: u32,
}

impl Node {
    /// Takes over the Held-Karp program and its basis. `None` if time runs out.
    pub fn root(
        graph: &LiveArcs,
        held_karp: &HeldKarp,
        cuts: &mut Cuts,
        effort: &mut Effort,
    ) -> Option<Self> {
        let core = &held_karp.core;
        let (degrees, sets) = core.model.rows.split_at(graph.equations());
        let mut alive = Bits::new(graph.arcs.len());
        (0..graph.arcs.len()).for_each(|arc| alive.insert(arc));
        let mut rows = Vec::with_capacity(2 * sets.len());
        for (set, row) in core.sets.iter().zip(sets) {
            let (terms, least) = cuts.subtour(graph, &alive, &set.cities, Some(set.counts_inside));
            rows.push(Row {
                warm_start: row.warm_start,
                ..Row::new(cuts.make(terms, least, graph.arcs.len()))
            });
            effort.add(std::mem::take(&mut cuts.work));
            if effort.is_spent() {
                return None;
            }
        }
        let columns = core.arcs.iter().zip(&core.model.columns).filter_map(|(arc, column)| {
            Some(Column {
                arc: graph.find(arc.tail, arc.head)? as u32,
                warm_start: column.warm_start,
            })
        });
        Some(Self {
            alive,
            columns: columns.collect(),
            degrees: degrees.iter().map(|row| row.warm_start).collect(),
            rows,
            bound: graph.cost_of(held_karp.bound()),
            depth: 0,
        })
    }

    /// Rules out the other arcs with this one's tail or head, and its reverse.
    pub fn require(&mut self, graph: &LiveArcs, arc: usize) {
        let (tail, head) = (graph.arcs[arc].tail, graph.arcs[arc].head);
        let entering = graph.entering[head as usize].iter().map(|&other| other as usize);
        let rivals = graph.leaving(tail).chain(entering).chain(graph.find(head, tail));
        rivals.filter(|&other| other != arc).for_each(|other| self.alive.remove(other));
    }

    pub fn drop_dead_columns(&mut self) {
        self.columns.retain(|column| {
            column.warm_start.is_basic() || self.alive.contains(column.arc as usize)
        });
    }

    pub fn drop_idle_rows(&mut self) {
        self.rows.retain(|row| {
            row.role != Role::Cut || row.idle < IDLE_CUT || !row.warm_start.is_basic()
        });
    }

    /// Lists the terms of old cuts anew, once most of their arcs are gone.
    pub fn shorten_rows(&mut self, cuts: &Cuts) {
        let mut in_use = self.alive.clone();
        self.columns.iter().for_each(|column| in_use.insert(column.arc as usize));
        let count = in_use.count();
        for row in self.rows.iter_mut().filter(|row| row.cut.listed_among > 2 * count) {
            let terms = row.cut.terms.iter().filter(|term| in_use.contains(term.arc as usize));
            row.cut = cuts.make(terms.copied().collect(), row.cut.least, count);
        }
    }
}

impl OpenNode for Node {
    fn bound(&self) -> Cost {
        self.bound
    }

    /// Without the cuts, which nodes share.
    fn bytes(&self) -> usize {
        2 * size_of::<Self>()
            + self.alive.words.capacity() * size_of::<u64>()
            + self.columns.capacity() * size_of::<Column>()
            + self.degrees.capacity() * size_of::<WarmStart>()
            + self.rows.capacity() * size_of::<Row>()
    }
}
