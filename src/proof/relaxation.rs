//! The linear program of a node, and what its duals prove in exact arithmetic.

use super::cut::Role;
use super::live_arcs::LiveArcs;
use super::node::{Column, Node};
use crate::Cost;
use crate::bounds::held_karp::Share;
use crate::bounds::held_karp::fixed::{self, Fixed};
use crate::lp::{Effort, LpStatus, Model, Simplex, WarmStart};

/// Values this close to an integer count as one.
pub(super) const INTEGRAL: f64 = 1e-6;
/// An arc enters the program if its reduced cost is below this.
const GAINFUL: f64 = -1e-5;
/// So many arcs out of one city may enter at a time.
const MOST_ENTERING: usize = 3;
const ABSENT: u32 = u32::MAX;

pub(super) struct Relaxation {
    pub model: Model,
    pub simplex: Simplex,
    column_of_arc: Vec<u32>,
    /// The arcs of the model's columns.
    pub arcs: Vec<u32>,
    /// After `price`: by how much each live arc raises the bound.
    reduced_costs: Vec<Fixed>,
    head_prices: Vec<Fixed>,
    tail_duals: Vec<Fixed>,
    entering: Vec<(Fixed, usize)>,
}

impl Relaxation {
    pub fn new(graph: &LiveArcs, simplex: Simplex) -> Self {
        Self {
            model: Model::with_capacity(3 * graph.size(), 8 * graph.size()),
            simplex,
            column_of_arc: vec![ABSENT; graph.arcs.len()],
            arcs: Vec::new(),
            reduced_costs: vec![0; graph.arcs.len()],
            head_prices: Vec::new(),
            tail_duals: Vec::new(),
            entering: Vec::new(),
        }
    }

    /// Solves from the node's basis, and leaves the new one there.
    pub fn solve(
        &mut self,
        graph: &LiveArcs,
        node: &mut Node,
        cutoff: f64,
        effort: &mut Effort,
    ) -> LpStatus {
        node.drop_dead_columns();
        self.build(graph, node, effort);
        let outcome = self.simplex.solve(&mut self.model, 1.0, cutoff, effort);
        let columns = node.columns.iter_mut().map(|column| &mut column.warm_start);
        let rows =
            node.degrees.iter_mut().chain(node.rows.iter_mut().map(|row| &mut row.warm_start));
        for (warm_start, variable) in
            columns.chain(rows).zip(self.model.columns.iter().chain(&self.model.rows))
        {
            *warm_start = variable.warm_start;
        }
        outcome
    }

    fn build(&mut self, graph: &LiveArcs, node: &Node, effort: &mut Effort) {
        let (n, degree, model) = (graph.size(), graph.degree() as f64, &mut self.model);
        model.clear();
        self.arcs.drain(..).for_each(|arc| self.column_of_arc[arc as usize] = ABSENT);
        for &warm_start in &node.degrees {
            model.add_row(degree, degree, warm_start);
        }
        for &Column { arc: index, warm_start } in &node.columns {
            let arc = graph.arcs[index as usize];
            let column = model.add_column(arc.cost as f64, warm_start);
            model.columns[column].upper = f64::from(node.alive.contains(index as usize));
            model.set(arc.tail as usize, column, 1);
            model.set(graph.equations() - n + arc.head as usize, column, 1);
            self.column_of_arc[index as usize] = column as u32;
            self.arcs.push(index);
        }
        for row in &node.rows {
            let (index, least, mut most) = (model.rows.len(), row.least() as f64, 0);
            for term in &row.cut.terms {
                let column = self.column_of_arc[term.arc as usize];
                if column != ABSENT {
                    model.set(index, column as usize, term.coefficient);
                    most += term.coefficient.max(0);
                }
            }
            // The upper bound is out of reach. It is there because the simplex method wants one.
            let upper = if row.role == Role::Once { least } else { least.max(most.into()) + 1.0 };
            model.add_row(least, upper, row.warm_start);
            effort.add(10 + 2 * row.cut.terms.len());
        }
        effort.add(8 * (n + node.columns.len()));
    }

    /// The share of an arc in the solution.
    #[inline]
    pub fn value(&self, arc: u32) -> f64 {
        self.model
            .columns
            .get(self.column_of_arc[arc as usize] as usize)
            .map_or(0.0, |column| column.value)
    }

    #[inline]
    pub fn column(&self, arc: usize) -> Option<usize> {
        Some(self.column_of_arc[arc])
            .filter(|&column| column != ABSENT)
            .map(|column| column as usize)
    }

    /// The arcs in use, with their shares.
    pub fn support(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.arcs.iter().zip(&self.model.columns);
        values.map(|(&arc, column)| (arc as usize, column.value)).filter(|&(_, value)| value > 1e-9)
    }

    pub fn shares(&self, graph: &LiveArcs) -> impl Iterator<Item = Share> {
        self.support().map(|(arc, value)| Share {
            tail: graph.arcs[arc].tail,
            head: graph.arcs[arc].head,
            value,
        })
    }

    /// The bound that the duals prove for all live arcs; `None` if some city has none left.
    pub fn price(&mut self, graph: &LiveArcs, node: &Node, effort: &mut Effort) -> Option<Fixed> {
        let n = graph.size();
        let mut duals = self.model.duals.iter().map(|&dual| fixed::from_float(dual));
        self.tail_duals.clear();
        self.tail_duals.extend(duals.by_ref().take(graph.equations() - n));
        self.head_prices.clear();
        self.head_prices.extend(duals.by_ref().take(n));
        let mut bound = self.head_prices.iter().sum::<Fixed>() * Fixed::from(graph.degree());
        let mut work = 20 * n + node.alive.words.len();
        for index in node.alive.iter() {
            let arc = graph.arcs[index];
            self.reduced_costs[index] =
                fixed::from_cost(arc.cost) - self.head_prices[arc.head as usize];
            work += 8;
        }
        for (row, dual) in node.rows.iter().zip(duals) {
            if dual > 0 || dual < 0 && row.role == Role::Once {
                bound += dual * Fixed::from(row.least());
                for term in &row.cut.terms {
                    // Those of dead arcs are never reset or read.
                    let reduced = &mut self.reduced_costs[term.arc as usize];
                    *reduced = reduced.wrapping_sub(dual * Fixed::from(term.coefficient));
                }
                work += 2 * row.cut.terms.len();
            }
        }
        effort.add(work);
        if graph.is_undirected {
            for edge in node.alive.iter() {
                self.reduced_costs[edge] -= self.head_prices[graph.arcs[edge].tail as usize];
                bound += self.reduced_costs[edge].min(0);
            }
            self.tail_duals.resize(n, 0);
            return Some(bound);
        }
        for (tail, dual) in (0..).zip(&mut self.tail_duals) {
            let arcs = || node.alive.within(graph.leaving(tail));
            let least = arcs().map(|arc| self.reduced_costs[arc]).min()?;
            arcs().for_each(|arc| self.reduced_costs[arc] -= least);
            *dual -= least;
            bound += least;
        }
        Some(bound)
    }

    /// After `price`: rules out the arcs that would raise the bound by more than `room`, and adds
    /// those that improve the solution. Returns whether that calls for another solve.
    pub fn revise_arcs(&mut self, graph: &LiveArcs, node: &mut Node, room: Fixed) -> bool {
        let (mut is_changed, gainful) = (false, fixed::from_float(GAINFUL));
        for (tail, dual) in (0..).zip(&self.tail_duals) {
            self.entering.clear();
            for arc in graph.leaving(tail) {
                if !node.alive.contains(arc) {
                    continue;
                }
                let reduced = self.reduced_costs[arc];
                if reduced > room {
                    node.alive.remove(arc);
                    is_changed |= self.value(arc as u32) > INTEGRAL;
                } else if reduced < dual + gainful && self.column_of_arc[arc] == ABSENT {
                    self.entering.push((reduced, arc));
                }
            }
            self.entering.sort_unstable();
            for &(_, arc) in self.entering.iter().take(MOST_ENTERING) {
                node.columns
                    .push(Column { arc: arc as u32, warm_start: WarmStart::at_lower(arc as u64) });
                is_changed = true;
            }
        }
        is_changed
    }

    /// After `price`: drops the unused columns whose reduced cost exceeds `reach`.
    pub fn drop_columns_beyond(&self, node: &mut Node, reach: Fixed) {
        node.columns.retain(|column| {
            !column.warm_start.is_at_lower() || self.reduced_costs[column.arc as usize] <= reach
        });
    }
}

/// The objective at which no tour as short as `target` is left, allowing for the perturbation.
pub(super) fn cutoff(target: Cost, size: usize) -> f64 {
    target as f64 * (1.0 + 1e-13) + 0.01 + 1e-5 * size as f64
}
