//! The iterations of the dual simplex method. They are compiled for each vector unit.

use super::vectors::{LANES, Vector, add_multiple};
use super::{Placement, Tableau, Variable};
use crate::lp::Effort;

/// A smaller entry is rounding noise.
const ZERO: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-6;
const FEASIBLE: f64 = 1e-6;

impl Tableau {
    /// Pivots to the optimum. False if the duals pass `cutoff` first, or the effort is spent.
    pub fn solve(&mut self, cutoff: f64, effort: &mut Effort) -> bool {
        self.unit.run(
            #[inline(always)]
            || self.iterate(cutoff, effort),
        )
    }

    /// What each unit costs at least by which the sum of these columns falls, and by which it rises.
    pub fn penalties(&mut self, terms: impl Iterator<Item = Variable>) -> [f64; 2] {
        let sum = self.add_row([0.0; 2], terms);
        let row = self.placements[sum].at;
        let rates = self.unit.run(
            #[inline(always)]
            || [self.least_ratio(row, -1.0), self.least_ratio(row, 1.0)],
        );
        self.remove_row(sum);
        self.placements.pop();
        rates
    }

    fn objective(&self) -> f64 {
        let values = self.nonbasic.iter().map(|&variable| self.value(variable));
        values.enumerate().map(|(at, value)| value * self.reduced_costs[at]).sum()
    }

    #[inline(always)]
    fn iterate(&mut self, cutoff: f64, effort: &mut Effort) -> bool {
        self.ray = (0, 0.0);
        let mut room = cutoff - self.objective();
        while room > 0.0 && !effort.is_spent() {
            let Some((row, lack)) = self.leaving_row() else { return true };
            let ratio = self.least_ratio(row, lack.signum());
            if ratio * lack.abs() >= room {
                self.ray = (row, lack.signum() * ratio.min(2.0 * room / lack.abs()));
                break;
            }
            room -= ratio * lack.abs();
            let holds =
                |vector: &Vector| vector.0.iter().fold(false, |any, &own| any | (own == ratio));
            let vector = self.scratch.0.iter().position(holds).unwrap_or(0);
            let lane = self.scratch.0[vector].0.iter().position(|&own| own == ratio).unwrap_or(0);
            let rows = self.pivot(row, vector * LANES + lane, lack);
            effort.add(2 * self.basic.len() + (rows + 8) * self.vectors() / 2);
        }
        false
    }

    /// The row that is furthest from its bounds for its length (steepest edge), and what it lacks.
    #[inline(always)]
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let (mut best, mut steepest) = (None, 0.0);
        for (row, &variable) in self.basic.iter().enumerate() {
            let Placement { value, bounds: [lower, upper], .. } = self.placements[variable];
            if (value < lower - FEASIBLE) | (value > upper + FEASIBLE) {
                let lack = if value < lower { lower - value } else { upper - value };
                let mut squares = [0.0; LANES];
                for vector in &self.cells.0[row * self.stride..][..self.vectors()] {
                    squares.iter_mut().zip(vector.0).for_each(|(sum, cell)| *sum += cell * cell);
                }
                let slope = lack * lack / (1.0 + squares.iter().sum::<f64>());
                if slope > steepest {
                    best = Some((row, lack));
                    steepest = slope;
                }
            }
        }
        best
    }

    /// The least cost of moving a row's variable one unit in direction `way`. Leaves that of each
    /// column in `scratch`.
    #[inline(always)]
    fn least_ratio(&mut self, row: usize, way: f64) -> f64 {
        let mut least = [f64::INFINITY; LANES];
        let cells = &self.cells.0[row * self.stride..][..self.vectors()];
        let columns = self.reduced_costs.0.iter().zip(&self.ways.0);
        for ((ratios, cells), (costs, ways)) in self.scratch.0.iter_mut().zip(cells).zip(columns) {
            let ratio = |lane: usize| {
                let pivot = way * ways.0[lane] * cells.0[lane];
                // The addend lets the larger pivot win a tie.
                let ratio = (costs.0[lane].abs() + 1.0) / pivot;
                if pivot > LEAST_PIVOT { ratio } else { f64::INFINITY }
            };
            ratios.0 = std::array::from_fn(ratio);
            least = std::array::from_fn(|lane| lesser(least[lane], ratios.0[lane]));
        }
        least.into_iter().fold(f64::INFINITY, lesser)
    }

    /// Exchanges two variables, and moves the leaving one by `lack`. Returns how many rows change.
    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize, lack: f64) -> usize {
        let (stride, vectors) = (self.stride, self.vectors());
        self.touched.resize(self.basic.len(), (0, 0.0));
        let mut count = 0;
        for (at, cells) in self.cells.0.chunks_exact(stride).enumerate() {
            let factor = cells[column / LANES].0[column % LANES];
            self.touched[count] = (at, factor);
            count += usize::from((factor.abs() > ZERO) & (at != row));
        }

        let inverse = 1.0 / self.cells[self.cell(row, column)];
        for (scaled, cells) in
            self.scratch.0[..vectors].iter_mut().zip(&self.cells.0[row * stride..])
        {
            scaled.0 = std::array::from_fn(|lane| -inverse * cells.0[lane]);
        }
        self.scratch[column] = inverse;
        self.cells.0[row * stride..][..vectors].copy_from_slice(&self.scratch.0[..vectors]);
        // Each other row has the factor in this column already.
        self.scratch[column] = inverse - 1.0;
        let (change, scaled) = (lack * inverse, &self.scratch.0[..vectors]);
        for &(at, factor) in &self.touched[..count] {
            add_multiple(&mut self.cells.0[at * stride..], factor, scaled);
            self.placements[self.basic[at]].value += factor * change;
        }
        let cost = self.reduced_costs[column];
        add_multiple(&mut self.reduced_costs.0, cost, scaled);

        let (leaving, entering) = (self.basic[row], self.nonbasic[column]);
        self.basic[row] = entering;
        self.nonbasic[column] = leaving;
        let placement = &mut self.placements[entering];
        placement.value += change;
        placement.is_basic = true;
        placement.at = row;
        let placement = &mut self.placements[leaving];
        placement.value = placement.bounds[usize::from(lack < 0.0)];
        placement.is_basic = false;
        placement.at = column;
        self.ways[column] = placement.way();
        count
    }
}

/// Unlike `f64::min`, this is one instruction.
#[inline(always)]
fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}
