//! A model in working form, and all that is computed afresh from a basis.
//!
//! Row `i` reads `A[i] x - s = 0`, where `s` is the variable numbered `columns + i`.

use super::entry::SparseEntry;
use super::factor::{Factor, MAX_UPDATES, ValuePair};
use super::lists::Lists;
use super::model::{BasisState, Model, PERTURBATION, WarmStart};
use crate::base::bits::Bits;

pub(super) const PRIMAL_TOLERANCE: f64 = 1e-8;
/// As a share of the unit of cost.
const DUAL_TOLERANCE: f64 = 1e-9;
/// The rounding error in a reduced cost, as a share of the largest dual.
const ROUNDING: f64 = 4e-15;
/// A reduced cost that is wrong by fewer perturbations than this is a tie, and not worth a pivot.
const TIE: f64 = 30.0;

#[derive(Clone, Copy, Default)]
pub(super) struct Coefficient {
    pub index: u32,
    pub value: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Basic {
    pub variable: u32,
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// The squared norm of its row of the basis inverse.
    pub weight: f64,
}

impl Basic {
    #[inline]
    pub fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }
}

/// All that a pivot changes, but for the factors.
#[derive(Default)]
pub(super) struct Vertex {
    /// By slot, retired slots included.
    pub basics: Vec<Basic>,
    pub infeasible: Bits,
    pub states: Vec<BasisState>,
    pub reduced_costs: Vec<f64>,
    /// The way each variable can move off its bound: 1, -1, or 0 if it is basic or fixed.
    pub directions: Vec<f32>,
    pub objective: f64,
}

impl Vertex {
    pub fn copy_from(&mut self, other: &Self) {
        self.basics.clone_from(&other.basics);
        self.infeasible.words.clone_from(&other.infeasible.words);
        self.states.clone_from(&other.states);
        self.reduced_costs.clone_from(&other.reduced_costs);
        self.directions.clone_from(&other.directions);
        self.objective = other.objective;
    }
}

#[derive(Default)]
pub(super) struct Basis {
    pub by_row: Lists<Coefficient>,
    pub by_column: Lists<Coefficient>,
    pub bounds: Vec<[f64; 2]>,
    /// Perturbed.
    pub costs: Vec<f64>,
    shifts: Vec<f32>,
    pub unit: f64,
    pub dual_tolerance: f64,
    pub factor: Factor,
    pub vertex: Vertex,
    /// The results of the last solves.
    pub row: Vec<SparseEntry>,
    pub column: Vec<(u32, ValuePair)>,
    lengths: Vec<u32>,
    sums: Vec<f64>,
    unsorted: Vec<Basic>,
}

impl Basis {
    pub fn load(&mut self, model: &Model, unit: f64) {
        self.unit = unit;
        self.load_matrix(model);
        let variables = || model.columns.iter().chain(&model.rows);
        self.bounds.clear();
        self.bounds.extend(variables().map(|variable| [variable.lower, variable.upper]));
        self.shifts.clear();
        self.shifts.extend(variables().map(|variable| variable.warm_start.shift));
        self.costs.clear();
        self.costs.extend(
            variables().map(|v| v.cost + f64::from(v.warm_start.shift) * PERTURBATION * unit),
        );

        let vertex = &mut self.vertex;
        vertex.states.clear();
        vertex.states.extend(variables().map(|variable| variable.warm_start.state));
        vertex.directions.resize(self.costs.len(), 0.0);
        vertex.basics.clear();
        vertex.basics.extend(variables().enumerate().filter(|(_, v)| v.warm_start.is_basic()).map(
            |(index, v)| Basic {
                variable: index as u32,
                value: 0.0,
                lower: v.lower,
                upper: v.upper,
                weight: v.warm_start.weight.into(),
            },
        ));
        debug_assert_eq!(vertex.basics.len(), model.rows.len());
        for variable in 0..self.costs.len() {
            self.set_state(variable, self.vertex.states[variable]);
        }
        self.refresh();
    }

    fn load_matrix(&mut self, model: &Model) {
        let (columns, rows) = (model.columns.len(), model.rows.len());
        self.lengths.clear();
        self.lengths.resize(columns, 0);
        self.lengths.resize(columns + 2 * rows, 1);
        for element in &model.elements {
            self.lengths[element.column as usize] += 1;
            self.lengths[columns + rows + element.row as usize] += 1;
        }
        self.by_column.reset(self.lengths[..columns + rows].iter().copied());
        self.by_row.reset(self.lengths[columns + rows..].iter().copied());
        let mut set = |row: u32, column: u32, value| {
            self.by_row.push(row as usize, Coefficient { index: column, value });
            self.by_column.push(column as usize, Coefficient { index: row, value });
        };
        model.elements.iter().for_each(|element| set(element.row, element.column, element.value));
        (0..rows as u32).for_each(|row| set(row, columns as u32 + row, -1.0));
        self.factor.work += 4 * self.by_row.footprint() as u64 + 8 * columns as u64;
    }

    /// Writes the basis, the values and the duals of the unperturbed costs to the model.
    pub fn store(&mut self, model: &mut Model) {
        let columns = model.columns.len();
        for (index, variable) in model.columns.iter_mut().chain(&mut model.rows).enumerate() {
            variable.warm_start = WarmStart {
                state: self.vertex.states[index],
                shift: self.shifts[index],
                weight: 0.0,
            };
            variable.value = self.bound_value(index);
        }
        for basic in self.vertex.basics.iter().filter(|basic| basic.variable != RETIRED) {
            let index = basic.variable as usize;
            let variable =
                model.columns.get_mut(index).unwrap_or_else(|| &mut model.rows[index - columns]);
            variable.value = basic.value;
            variable.warm_start.weight = basic.weight as f32;
        }
        let costs = (self.vertex.basics.iter().enumerate()).filter_map(|(slot, basic)| {
            Some((slot, model.columns.get(basic.variable as usize)?.cost))
        });
        self.factor.solve_transposed(costs, &mut self.row);
        model.duals.clear();
        model.duals.resize(model.rows.len(), 0.0);
        self.row.iter().for_each(|entry| model.duals[entry.index as usize] = entry.value);
    }

    #[inline]
    pub fn set_state(&mut self, variable: usize, state: BasisState) {
        let [lower, upper] = self.bounds[variable];
        self.vertex.states[variable] = state;
        let direction = [0.0, 1.0, -1.0][state as usize];
        self.vertex.directions[variable] = if lower < upper { direction } else { 0.0 };
    }

    #[inline]
    pub fn bound_value(&self, variable: usize) -> f64 {
        self.bounds[variable][usize::from(self.vertex.states[variable] == BasisState::AtUpper)]
    }

    /// Moves a nonbasic variable to its other bound, and returns the change in its value.
    pub fn flip(&mut self, variable: usize) -> f64 {
        let [lower, upper] = self.bounds[variable];
        let direction = self.vertex.directions[variable];
        self.set_state(
            variable,
            if direction > 0.0 { BasisState::AtUpper } else { BasisState::AtLower },
        );
        f64::from(direction) * (upper - lower)
    }

    /// Factorises the basis and computes the vertex anew, which sheds all rounding errors.
    pub fn refresh(&mut self) {
        self.factorise();
        self.compute_reduced_costs();
        self.compute_values();
        self.factor.work += 2 * self.by_row.footprint() as u64 + 6 * self.costs.len() as u64;
    }

    fn factorise(&mut self) {
        self.unsorted.clear();
        self.unsorted.extend(self.vertex.basics.iter().filter(|basic| basic.variable != RETIRED));
        self.vertex.basics.truncate(self.unsorted.len());
        loop {
            let input = self.factor.input();
            for basic in &self.unsorted {
                let column = self.by_column[basic.variable as usize].iter();
                input.push_list(
                    column
                        .map(|entry| SparseEntry { index: entry.index, value: entry.value.into() }),
                );
            }
            match self.factor.factorise() {
                Ok(slots) => {
                    for (basic, &slot) in self.unsorted.iter().zip(slots) {
                        self.vertex.basics[slot as usize] = *basic;
                    }
                    return;
                }
                Err(defects) => defects
                    .into_iter()
                    .for_each(|(position, row)| self.replace_by_row(position, row)),
            }
        }
    }

    /// Repairs a singular basis.
    fn replace_by_row(&mut self, position: usize, row: usize) {
        let variable = self.costs.len() - self.by_row.len() + row;
        self.set_state(self.unsorted[position].variable as usize, BasisState::AtLower);
        self.set_state(variable, BasisState::Basic);
        let [lower, upper] = self.bounds[variable];
        self.unsorted[position] =
            Basic { variable: variable as u32, value: 0.0, lower, upper, weight: 0.0 };
    }

    /// Also restores dual feasibility.
    fn compute_reduced_costs(&mut self) {
        let costs = self.vertex.basics.iter().map(|basic| self.costs[basic.variable as usize]);
        self.factor
            .solve_transposed(costs.enumerate().filter(|&(_, cost)| cost != 0.0), &mut self.row);
        self.vertex.reduced_costs.clone_from(&self.costs);
        let mut largest = 0.0;
        for dual in &self.row {
            largest = dual.value.abs().max(largest);
            for entry in &self.by_row[dual.index as usize] {
                self.vertex.reduced_costs[entry.index as usize] -=
                    dual.value * f64::from(entry.value);
            }
        }
        self.dual_tolerance = DUAL_TOLERANCE * self.unit + ROUNDING * largest;
        let perturbation = PERTURBATION * self.unit;
        for variable in 0..self.costs.len() {
            let direction = f64::from(self.vertex.directions[variable]);
            let error = -direction * self.vertex.reduced_costs[variable];
            if error <= 2.0 * self.dual_tolerance {
                continue;
            }
            if error < TIE * perturbation {
                let shift = direction
                    * (error / perturbation
                        + f64::from(WarmStart::at_lower(variable as u64).shift));
                self.shifts[variable] += shift as f32;
                self.costs[variable] += shift * perturbation;
                self.vertex.reduced_costs[variable] += shift * perturbation;
            } else {
                self.flip(variable);
            }
        }
    }

    fn compute_values(&mut self) {
        self.sums.clear();
        self.sums.resize(self.by_row.len(), 0.0);
        let mut objective = 0.0;
        for variable in 0..self.costs.len() {
            let value = self.bound_value(variable);
            if value != 0.0 && self.vertex.states[variable] != BasisState::Basic {
                objective += value * self.costs[variable];
                for entry in &self.by_column[variable] {
                    self.sums[entry.index as usize] -= value * f64::from(entry.value);
                }
            }
        }
        for (row, &sum) in self.sums.iter().enumerate().filter(|(_, sum)| **sum != 0.0) {
            self.factor.add(0, row as u32, sum);
        }
        self.factor.solve(&mut self.column);
        let vertex = &mut self.vertex;
        vertex.basics.iter_mut().for_each(|basic| basic.value = 0.0);
        for &(slot, [value, _]) in &self.column {
            let basic = &mut vertex.basics[slot as usize];
            basic.value = value;
            objective += value * self.costs[basic.variable as usize];
        }
        vertex.objective = objective;
        vertex.infeasible.reset(vertex.basics.len() + MAX_UPDATES);
        for (slot, basic) in vertex.basics.iter().enumerate() {
            vertex.infeasible.set(slot, basic.violation() > PRIMAL_TOLERANCE);
        }
    }

    /// Computes the row of the basis inverse in `slot`, and returns its squared norm.
    pub fn compute_row(&mut self, slot: usize) -> f64 {
        self.factor.solve_transposed([(slot, 1.0)], &mut self.row);
        self.row.iter().map(|entry| entry.value * entry.value).sum()
    }
}

/// The variable of a retired slot.
pub(super) const RETIRED: u32 = u32::MAX;
