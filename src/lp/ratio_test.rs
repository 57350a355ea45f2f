//! The choice of the entering variable: Harris's two passes, with bound flipping (Fourer 1994).

use super::basis::{Basis, PRIMAL_TOLERANCE};
use super::entry::{NEGLIGIBLE, SparseEntry};

/// Smaller pivots would ruin the factors.
const SMALLEST_PIVOT: f64 = 1e-7;

/// A variable whose reduced cost the dual step drives towards the wrong sign.
#[derive(Clone, Copy, Default)]
struct Breakpoint {
    variable: u32,
    rate: f64,
    slack: f64,
}

pub(super) struct DualStep {
    pub entering: usize,
    pub length: f64,
    pub rate: f64,
    /// The rise of the objective.
    pub gain: f64,
}

#[derive(Default)]
pub(super) struct RatioTest {
    /// The pivot row while it is summed, and zero otherwise.
    sums: Vec<f64>,
    touched: Vec<u32>,
    /// The nonzeros of the pivot row are the first `row_len`.
    row: Vec<SparseEntry>,
    row_len: usize,
    breakpoints: Vec<Breakpoint>,
    breakpoints_len: usize,
    /// The variables that the last step passed, which must change bounds.
    pub passed: Vec<usize>,
}

impl RatioTest {
    pub fn prepare(&mut self, basis: &Basis) {
        let variables = basis.costs.len();
        self.sums.resize(variables, 0.0);
        self.touched.resize(basis.by_row.footprint() + 1, 0);
        self.row.resize(variables + 1, SparseEntry::default());
        self.breakpoints.resize(variables + 1, Breakpoint::default());
    }

    /// The rate at which each reduced cost falls along the step.
    pub fn pivot_row(&self) -> &[SparseEntry] {
        &self.row[..self.row_len]
    }

    /// Multiplies `sign` times the row of the inverse with the matrix, and returns the work done.
    /// Whether an entry is kept cannot be predicted, so each is written and only counted if kept.
    pub fn compute_pivot_row(&mut self, basis: &Basis, sign: f64) -> usize {
        let (sums, touched) = (&mut self.sums[..], &mut self.touched[..]);
        let (mut count, mut work) = (0, 0);
        for multiplier in &basis.row {
            let (times, entries) =
                (sign * multiplier.value, &basis.by_row[multiplier.index as usize]);
            for entry in entries {
                let sum = &mut sums[entry.index as usize];
                touched[count] = entry.index;
                count += usize::from(sum.to_bits() == 0);
                *sum += times * f64::from(entry.value);
            }
            work += 6 + entries.len();
        }
        let (row, directions) = (&mut self.row[..], &basis.vertex.directions[..]);
        let mut len = 0;
        for &index in &touched[..count] {
            let value = std::mem::take(&mut sums[index as usize]);
            row[len] = SparseEntry { index, value };
            len += usize::from((value * f64::from(directions[index as usize])).abs() > NEGLIGIBLE);
        }
        self.row_len = len;
        let mut found = 0;
        for &SparseEntry { index, value } in &row[..len] {
            let direction = f64::from(directions[index as usize]);
            let (rate, slack) =
                (value * direction, basis.vertex.reduced_costs[index as usize] * direction);
            self.breakpoints[found] = Breakpoint { variable: index, rate, slack };
            found += usize::from(rate > SMALLEST_PIVOT);
        }
        self.breakpoints_len = found;
        work + count + 3 * len
    }

    /// The longest step along which the objective rises, at first by `slope`. Without one the
    /// program is infeasible, and the error holds the last breakpoint and the slope beyond it.
    pub fn choose(&mut self, basis: &Basis, mut slope: f64) -> Result<DualStep, (f64, f64)> {
        let mut ahead = &mut self.breakpoints[..self.breakpoints_len];
        let (mut length, mut gain) = (0.0, 0.0);
        self.passed.clear();
        while !ahead.is_empty() {
            let mut reach = f64::INFINITY;
            for point in &*ahead {
                let ratio = (point.slack + basis.dual_tolerance) / point.rate;
                reach = if ratio < reach { ratio } else { reach };
            }
            // Widened, so that rounding cannot leave the group empty.
            let reach = reach.max(0.0) * (1.0 + 1e-14);
            let (mut group, mut fall, mut best) = (0, 0.0, Breakpoint::default());
            for position in 0..ahead.len() {
                let point = ahead[position];
                if point.slack <= reach * point.rate {
                    let [lower, upper] = basis.bounds[point.variable as usize];
                    fall += point.rate * (upper - lower);
                    best = if point.rate > best.rate { point } else { best };
                    ahead.swap(group, position);
                    group += 1;
                }
            }
            if group == 0 {
                break;
            }
            let ratio = (best.slack / best.rate).max(length);
            gain += slope * (ratio - length);
            length = ratio;
            if fall >= slope - PRIMAL_TOLERANCE / 2.0 {
                return Ok(DualStep {
                    entering: best.variable as usize,
                    length,
                    rate: best.rate,
                    gain,
                });
            }
            slope -= fall;
            self.passed.extend(ahead[..group].iter().map(|point| point.variable as usize));
            ahead = &mut ahead[group..];
        }
        Err((length, slope))
    }
}
