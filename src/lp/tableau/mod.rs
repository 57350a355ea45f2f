//! The dual simplex method on a dense tableau, for programs of a hundred rows or so.
//!
//! A pivot is a few hundred vector operations, with nothing to factorise. Every variable has two
//! bounds, so any basis is dual feasible once each nonbasic variable is at the right one: bounds,
//! rows and columns can change at will, and the next solve goes on from the last.

mod pivots;
mod vectors;

use std::ops::{Index, IndexMut};

use vectors::{LANES, Vector, Vectors, add_multiple};

use crate::base::vector::VectorUnit;

/// A column of the program, or the sum in one of its rows.
#[derive(Clone, Copy)]
pub(crate) struct Variable(u32);

#[derive(Clone, Copy)]
struct Placement {
    value: f64,
    bounds: [f64; 2],
    is_basic: bool,
    /// Its row of the tableau if it is basic, and else its column.
    at: usize,
}

pub(crate) struct Tableau {
    unit: VectorUnit,
    placements: Vec<Placement>,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    /// Each basic variable as a sum of the nonbasic ones, `stride` vectors apart.
    cells: Vectors,
    stride: usize,
    reduced_costs: Vectors,
    /// The way that each nonbasic variable can move: 1, -1, or 0 if it is fixed.
    ways: Vectors,
    scratch: Vectors,
    touched: Vec<(usize, f64)>,
    /// After a cutoff: a row, and how far the duals have gone along it.
    ray: (usize, f64),
}

impl Tableau {
    pub fn new(rows: usize, columns: usize, unit: VectorUnit) -> Self {
        let stride = columns.div_ceil(LANES);
        let [reduced_costs, ways, scratch] =
            [(); 3].map(|()| Vectors(vec![Vector::default(); stride]));
        Self {
            unit,
            placements: Vec::with_capacity(rows + columns),
            basic: Vec::with_capacity(rows),
            nonbasic: Vec::with_capacity(columns),
            cells: Vectors(Vec::with_capacity(rows * stride)),
            stride,
            reduced_costs,
            ways,
            scratch,
            touched: Vec::new(),
            ray: (0, 0.0),
        }
    }

    #[inline]
    pub fn value(&self, variable: Variable) -> f64 {
        self.placements[variable].value
    }

    #[inline]
    pub fn is_basic(&self, variable: Variable) -> bool {
        self.placements[variable].is_basic
    }

    /// The dual of a row, as the last solve left it.
    #[inline]
    pub fn dual(&self, row: Variable) -> f64 {
        let Placement { is_basic, at, .. } = self.placements[row];
        let (ray, step) = self.ray;
        match is_basic {
            true if at == ray => step,
            true => 0.0,
            false => self.reduced_costs[at] - step * self.cells[self.cell(ray, at)],
        }
    }

    /// Adds a column from 0 to 1 that counts once in each of `rows`.
    pub fn add_column(&mut self, cost: f64, rows: impl Iterator<Item = Variable>) -> Variable {
        let column = self.nonbasic.len();
        if column == self.stride * LANES {
            *self = self.with_room(4);
        }
        self.reduced_costs[column] = cost;
        for row in rows {
            let Placement { is_basic, at, .. } = self.placements[row];
            if is_basic {
                let cell = self.cell(at, column);
                self.cells[cell] += 1.0;
                continue;
            }
            self.reduced_costs[column] -= self.reduced_costs[at];
            for first in (0..self.cell(self.basic.len(), 0)).step_by(self.stride * LANES) {
                self.cells[first + column] -= self.cells[first + at];
            }
        }
        let variable =
            self.add(Placement { value: 0.0, bounds: [0.0; 2], is_basic: false, at: column });
        self.nonbasic.push(variable);
        self.set_bounds(variable, [0.0, 1.0]);
        variable
    }

    /// Adds a row that bounds the sum of some columns.
    pub fn add_row(&mut self, bounds: [f64; 2], terms: impl Iterator<Item = Variable>) -> Variable {
        let at = self.basic.len();
        let stride = self.stride;
        let mut value = 0.0;
        self.cells.0.resize((at + 1) * stride, Vector::default());
        for term in terms {
            let placement = self.placements[term];
            value += placement.value;
            if placement.is_basic {
                let (others, new) = self.cells.0.split_at_mut(at * stride);
                self.unit.run(
                    #[inline(always)]
                    || add_multiple(new, 1.0, &others[placement.at * stride..]),
                );
            } else {
                self.cells[at * stride * LANES + placement.at] += 1.0;
            }
        }
        let variable = self.add(Placement { value, bounds, is_basic: true, at });
        self.basic.push(variable);
        variable
    }

    /// Removes a row that is basic.
    pub fn remove_row(&mut self, row: Variable) {
        let (at, last) = (self.placements[row].at, self.basic.len() - 1);
        self.placements[self.basic[last]].at = at;
        self.basic.swap_remove(at);
        self.cells.0.copy_within(last * self.stride.., at * self.stride);
        self.cells.0.truncate(last * self.stride);
    }

    /// Removes a column that is nonbasic at 0.
    pub fn remove_column(&mut self, column: Variable) {
        let (at, last) = (self.placements[column].at, self.nonbasic.len() - 1);
        self.placements[self.nonbasic[last]].at = at;
        self.nonbasic.swap_remove(at);
        for numbers in [&mut self.cells, &mut self.reduced_costs, &mut self.ways] {
            for first in (0..numbers.0.len() * LANES).step_by(self.stride * LANES) {
                numbers[first + at] = numbers[first + last];
                numbers[first + last] = 0.0;
            }
        }
    }

    pub fn set_bounds(&mut self, variable: Variable, bounds: [f64; 2]) {
        let placement = &mut self.placements[variable];
        if std::mem::replace(&mut placement.bounds, bounds) == bounds || placement.is_basic {
            return;
        }
        let at = placement.at;
        let is_upper = self.reduced_costs[placement.at] < 0.0;
        let change = bounds[usize::from(is_upper)] - placement.value;
        placement.value += change;
        self.ways[at] = placement.way();
        if change != 0.0 {
            for (row, &basic) in self.basic.iter().enumerate() {
                self.placements[basic].value += change * self.cells[row * self.stride * LANES + at];
            }
        }
    }

    fn add(&mut self, placement: Placement) -> Variable {
        self.placements.push(placement);
        Variable(self.placements.len() as u32 - 1)
    }

    /// A copy with room for some more rows, and for `spare` more vectors in each.
    fn with_room(&self, spare: usize) -> Self {
        let (vectors, stride) = (self.vectors(), self.vectors() + spare);
        let copy = |numbers: &Vectors, rows: usize| {
            let mut copy = Vec::with_capacity(rows * stride);
            for row in numbers.0.chunks(self.stride) {
                copy.extend_from_slice(&row[..vectors]);
                copy.extend((0..spare).map(|_| Vector::default()));
            }
            Vectors(copy)
        };
        Self {
            placements: self.placements.clone(),
            basic: self.basic.clone(),
            nonbasic: self.nonbasic.clone(),
            cells: copy(&self.cells, self.basic.len() + 16),
            stride,
            reduced_costs: copy(&self.reduced_costs, 1),
            ways: copy(&self.ways, 1),
            scratch: copy(&self.scratch, 1),
            touched: Vec::new(),
            ..*self
        }
    }

    /// How many vectors of a row are in use.
    #[inline(always)]
    fn vectors(&self) -> usize {
        self.nonbasic.len().div_ceil(LANES)
    }

    #[inline(always)]
    fn cell(&self, row: usize, column: usize) -> usize {
        row * self.stride * LANES + column
    }
}

impl Clone for Tableau {
    fn clone(&self) -> Self {
        self.with_room(1)
    }
}

impl Placement {
    fn way(&self) -> f64 {
        f64::from(i8::from(self.value < self.bounds[1]) - i8::from(self.value > self.bounds[0]))
    }
}

impl Index<Variable> for Vec<Placement> {
    type Output = Placement;

    #[inline(always)]
    fn index(&self, variable: Variable) -> &Placement {
        &self[variable.0 as usize]
    }
}

impl IndexMut<Variable> for Vec<Placement> {
    #[inline(always)]
    fn index_mut(&mut self, variable: Variable) -> &mut Placement {
        &mut self[variable.0 as usize]
    }
}
