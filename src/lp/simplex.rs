//! The dual simplex method for bounded variables, with steepest edge (Forrest and Goldfarb 1992).

use super::basis::{Basic, Basis, PRIMAL_TOLERANCE, RETIRED, Vertex};
use super::effort::Effort;
use super::factor::MAX_UPDATES;
use super::model::{BasisState, Model, WarmStart};
use super::ratio_test::{DualStep, RatioTest};

/// After so many pivots without progress the perturbation is lost in rounding, and is enlarged.
const STALL: usize = 60;
/// A step of so many units of cost leaves rounding errors that could hide a better vertex.
const HUGE_STEP: f64 = 1e7;
const LIGHTEST_WEIGHT: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum LpStatus {
    Optimal,
    /// The objective passed the cutoff, as it does if the program is infeasible. The duals show it.
    CutOff,
    Stopped,
}

/// The solver and its buffers, which serve one model after another.
#[derive(Default)]
pub(crate) struct Simplex {
    basis: Basis,
    ratio_test: RatioTest,
    saved: Vertex,
    /// How far to go along `basis.row` to pass the cutoff, if the program is infeasible.
    ray: Option<f64>,
    longest_step: f64,
}

impl Simplex {
    /// Solves from the model's basis. Costs that differ do so by `unit` or more.
    pub fn solve(
        &mut self,
        model: &mut Model,
        unit: f64,
        cutoff: f64,
        effort: &mut Effort,
    ) -> LpStatus {
        self.basis.load(model, unit);
        self.ratio_test.prepare(&self.basis);
        self.longest_step = 0.0;
        let mut outcome = self.iterate(cutoff, usize::MAX, effort);
        if outcome == LpStatus::Optimal && self.longest_step > HUGE_STEP * unit {
            self.basis.refresh();
            outcome = self.iterate(cutoff, usize::MAX, effort);
        }
        let ray = self.ray.map(|length| (length, self.basis.row.clone()));
        self.basis.store(model);
        if let Some((length, row)) = ray {
            row.iter().for_each(|entry| model.duals[entry.index as usize] += length * entry.value);
        }
        outcome
    }

    /// Of the perturbed costs.
    pub fn objective(&self) -> f64 {
        self.basis.vertex.objective
    }

    /// Makes the solved model the starting point of every `probe`.
    pub fn start_probing(&mut self) {
        if self.basis.factor.updates() > 0 {
            self.basis.refresh();
        }
        self.saved.copy_from(&self.basis.vertex);
    }

    /// Estimates, by a few pivots, how far the objective rises if a basic variable gets new
    /// bounds. Rows are numbered after the columns.
    pub fn probe(
        &mut self,
        variable: usize,
        bounds: [f64; 2],
        cutoff: f64,
        pivots: usize,
        effort: &mut Effort,
    ) -> f64 {
        let vertex = &mut self.basis.vertex;
        let Some(slot) = vertex.basics.iter().position(|basic| basic.variable as usize == variable)
        else {
            return 0.0;
        };
        let old_bounds = std::mem::replace(&mut self.basis.bounds[variable], bounds);
        [vertex.basics[slot].lower, vertex.basics[slot].upper] = bounds;
        vertex.infeasible.set(slot, vertex.basics[slot].violation() > PRIMAL_TOLERANCE);
        let outcome = self.iterate(cutoff, pivots.min(MAX_UPDATES), effort);
        let reached = if outcome == LpStatus::CutOff { cutoff } else { self.objective() };

        self.basis.bounds[variable] = old_bounds;
        self.basis.factor.undo_updates();
        self.basis.vertex.copy_from(&self.saved);
        effort.add(self.saved.basics.len() + self.saved.states.len() / 4);
        reached - self.objective()
    }

    /// A probe, known by its limit on pivots, keeps its factors and costs, so that it can be undone.
    fn iterate(&mut self, cutoff: f64, pivots: usize, effort: &mut Effort) -> LpStatus {
        let probing = pivots <= MAX_UPDATES;
        let (mut idle, mut stalls) = (0, 0);
        self.ray = None;
        for _ in 0..pivots {
            effort.add(std::mem::take(&mut self.basis.factor.work) as usize);
            if self.objective() > cutoff {
                return LpStatus::CutOff;
            }
            let Some(slot) = self.choose_leaving(effort) else { return LpStatus::Optimal };
            if effort.is_spent() {
                break;
            }
            let leaving = self.basis.vertex.basics[slot];
            let sign = if leaving.value < leaving.lower { -1.0 } else { 1.0 };
            self.basis.vertex.basics[slot].weight = self.basis.compute_row(slot);
            effort.add(self.ratio_test.compute_pivot_row(&self.basis, sign));
            let sound = match self.ratio_test.choose(&self.basis, leaving.violation()) {
                Ok(step) => {
                    idle = if step.length > self.basis.dual_tolerance { 0 } else { idle + 1 };
                    self.pivot(slot, sign, &step)
                }
                Err(_) if !probing && self.basis.factor.updates() > 0 => false,
                Err((length, slope)) => {
                    let missing = cutoff - self.objective() + self.basis.unit;
                    self.ray = cutoff.is_finite().then(|| sign * (length + 2.0 * missing / slope));
                    return LpStatus::CutOff;
                }
            };
            if probing && !sound {
                break;
            }
            if !probing && (!sound || self.basis.factor.is_stale()) {
                self.basis.refresh();
            }
            if !probing && idle > STALL {
                idle = 0;
                stalls += 1;
                self.perturb(stalls);
            }
        }
        LpStatus::Stopped
    }

    /// The infeasible variable whose edge is steepest.
    fn choose_leaving(&mut self, effort: &mut Effort) -> Option<usize> {
        loop {
            let vertex = &self.basis.vertex;
            let (mut best, mut best_score, mut seen) = (None, 0.0, 0);
            for slot in vertex.infeasible.iter() {
                let basic = &vertex.basics[slot];
                let square = basic.violation() * basic.violation();
                if square > best_score * basic.weight {
                    best = Some(slot);
                    best_score = square / basic.weight;
                    if basic.weight == 0.0 {
                        break;
                    }
                }
                seen += 2;
            }
            effort.add(40 + seen + vertex.infeasible.words.len());
            if best_score < f64::INFINITY {
                return best;
            }
            let slot = best?;
            self.basis.vertex.basics[slot].weight = self.basis.compute_row(slot);
        }
    }

    /// Returns false if the factors have lost their accuracy, and must be computed anew.
    fn pivot(&mut self, slot: usize, sign: f64, step: &DualStep) -> bool {
        let entering = step.entering;
        let pivot = sign * step.rate * f64::from(self.basis.vertex.directions[entering]);
        self.flip_passed();
        let basis = &mut self.basis;
        for entry in &basis.by_column[entering] {
            basis.factor.add(0, entry.index, entry.value.into());
        }
        for entry in &basis.row {
            basis.factor.add(1, entry.index, entry.value);
        }
        basis.factor.solve(&mut basis.column);
        let check = basis
            .column
            .iter()
            .find(|entry| entry.0 as usize == slot)
            .map_or(0.0, |entry| entry.1[0]);
        let sound = (check - pivot).abs() <= 1e-8 * pivot.abs();
        if !sound && basis.factor.updates() > 0 {
            return false;
        }
        basis.factor.update(slot, pivot);
        basis.factor.work += 4 * (basis.column.len() + basis.row.len()) as u64;

        let start = basis.bound_value(entering);
        let Vertex { basics, infeasible, reduced_costs, objective, .. } = &mut basis.vertex;
        let leaving = basics[slot];
        let change =
            (leaving.value - if sign < 0.0 { leaving.lower } else { leaving.upper }) / pivot;
        let weight = leaving.weight / (pivot * pivot);
        let twice_inverse = 2.0 / pivot;
        for &(slot, [entry, product]) in &basis.column {
            let basic = &mut basics[slot as usize];
            basic.value -= change * entry;
            let updated = basic.weight + entry * (entry * weight - twice_inverse * product);
            let updated = if updated > LIGHTEST_WEIGHT { updated } else { LIGHTEST_WEIGHT };
            basic.weight = if basic.weight == 0.0 { 0.0 } else { updated };
            infeasible.set(slot as usize, basic.violation() > PRIMAL_TOLERANCE);
        }
        basics[slot].variable = RETIRED;
        infeasible.remove(slot);
        let [lower, upper] = basis.bounds[entering];
        let basic =
            Basic { variable: entering as u32, value: start + change, lower, upper, weight };
        infeasible.set(basics.len(), basic.violation() > PRIMAL_TOLERANCE);
        basics.push(basic);

        for entry in self.ratio_test.pivot_row() {
            reduced_costs[entry.index as usize] -= step.length * entry.value;
        }
        reduced_costs[leaving.variable as usize] = -sign * step.length;
        *objective += step.gain;
        basis.set_state(entering, BasisState::Basic);
        basis.set_state(
            leaving.variable as usize,
            if sign < 0.0 { BasisState::AtLower } else { BasisState::AtUpper },
        );
        self.longest_step = self.longest_step.max(step.length);
        sound
    }

    fn flip_passed(&mut self) {
        if self.ratio_test.passed.is_empty() {
            return;
        }
        let basis = &mut self.basis;
        for &variable in &self.ratio_test.passed {
            let change = basis.flip(variable);
            for entry in &basis.by_column[variable] {
                basis.factor.add(0, entry.index, change * f64::from(entry.value));
            }
        }
        basis.factor.solve(&mut basis.column);
        for &(slot, [change, _]) in &basis.column {
            let basic = &mut basis.vertex.basics[slot as usize];
            basic.value -= change;
            basis.vertex.infeasible.set(slot as usize, basic.violation() > PRIMAL_TOLERANCE);
        }
    }

    /// Perturbs the costs for the rest of this solve, by more each time.
    fn perturb(&mut self, times: u64) {
        let basis = &mut self.basis;
        let size = basis.dual_tolerance * (100 * times * times) as f64;
        for variable in 0..basis.costs.len() {
            let random = WarmStart::at_lower(times << 32 | variable as u64).shift;
            let shift = size * f64::from(random * basis.vertex.directions[variable]);
            basis.costs[variable] += shift;
            basis.vertex.reduced_costs[variable] += shift;
        }
    }
}
