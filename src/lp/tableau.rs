//! The dual simplex method on a dense tableau, for programs of a hundred rows or so.
//!
//! A pivot is a few hundred vector operations, with nothing to factorise. Every variable has two
//! bounds, so any basis is dual feasible once each nonbasic variable is at the right one: bounds,
//! rows and columns can change at will, and the next solve goes on from the last.

use std::ops::{Index, IndexMut};

use super::Effort;
use crate::vector::VectorUnit;

const LANES: usize = 8;
/// A smaller entry is rounding noise.
const ZERO: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-6;
const FEASIBLE: f64 = 1e-6;

/// A column of the program, or the sum in one of its rows.
#[derive(Clone, Copy)]
pub(crate) struct Variable(u32);

#[derive(Clone, Copy)]
struct State {
    value: f64,
    bounds: [f64; 2],
    is_basic: bool,
    /// Its row of the tableau if it is basic, and else its column.
    at: usize,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block([f64; LANES]);

/// Numbers in whole vectors, padded with zeros.
#[derive(Default)]
struct Blocks(Vec<Block>);

pub(crate) struct Tableau {
    unit: VectorUnit,
    states: Vec<State>,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    /// Each basic variable as a sum of the nonbasic ones, `stride` blocks apart.
    cells: Blocks,
    stride: usize,
    reduced_costs: Blocks,
    /// The way that each nonbasic variable can move: 1, -1, or 0 if it is fixed.
    ways: Blocks,
    scratch: Blocks,
    touched: Vec<(usize, f64)>,
    /// After a cutoff: a row, and how far the duals have gone along it.
    ray: (usize, f64),
}

impl Tableau {
    pub fn new(rows: usize, columns: usize, unit: VectorUnit) -> Self {
        let stride = columns.div_ceil(LANES);
        let [reduced_costs, ways, scratch] =
            [(); 3].map(|()| Blocks(vec![Block::default(); stride]));
        Self {
            unit,
            states: Vec::with_capacity(rows + columns),
            basic: Vec::with_capacity(rows),
            nonbasic: Vec::with_capacity(columns),
            cells: Blocks(Vec::with_capacity(rows * stride)),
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
        self.states[variable].value
    }

    #[inline]
    pub fn is_basic(&self, variable: Variable) -> bool {
        self.states[variable].is_basic
    }

    /// The dual of a row, as the last solve left it.
    #[inline]
    pub fn dual(&self, row: Variable) -> f64 {
        let (State { is_basic, at, .. }, (ray, step)) = (self.states[row], self.ray);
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
            let State { is_basic, at, .. } = self.states[row];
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
            self.add(State { value: 0.0, bounds: [0.0; 2], is_basic: false, at: column });
        self.nonbasic.push(variable);
        self.set_bounds(variable, [0.0, 1.0]);
        variable
    }

    /// Adds a row that bounds the sum of some columns.
    pub fn add_row(&mut self, bounds: [f64; 2], terms: impl Iterator<Item = Variable>) -> Variable {
        let (at, stride, mut value) = (self.basic.len(), self.stride, 0.0);
        self.cells.0.resize((at + 1) * stride, Block::default());
        for term in terms {
            let state = self.states[term];
            value += state.value;
            if state.is_basic {
                let (others, new) = self.cells.0.split_at_mut(at * stride);
                self.unit.run(
                    #[inline(always)]
                    || add_multiple(new, 1.0, &others[state.at * stride..]),
                );
            } else {
                self.cells[at * stride * LANES + state.at] += 1.0;
            }
        }
        let variable = self.add(State { value, bounds, is_basic: true, at });
        self.basic.push(variable);
        variable
    }

    /// Removes a row that is basic.
    pub fn remove_row(&mut self, row: Variable) {
        let (at, last) = (self.states[row].at, self.basic.len() - 1);
        self.states[self.basic[last]].at = at;
        self.basic.swap_remove(at);
        self.cells.0.copy_within(last * self.stride.., at * self.stride);
        self.cells.0.truncate(last * self.stride);
    }

    /// Removes a column that is nonbasic at 0.
    pub fn remove_column(&mut self, column: Variable) {
        let (at, last) = (self.states[column].at, self.nonbasic.len() - 1);
        self.states[self.nonbasic[last]].at = at;
        self.nonbasic.swap_remove(at);
        for numbers in [&mut self.cells, &mut self.reduced_costs, &mut self.ways] {
            for first in (0..numbers.0.len() * LANES).step_by(self.stride * LANES) {
                numbers[first + at] = numbers[first + last];
                numbers[first + last] = 0.0;
            }
        }
    }

    pub fn set_bounds(&mut self, variable: Variable, bounds: [f64; 2]) {
        let state = &mut self.states[variable];
        if std::mem::replace(&mut state.bounds, bounds) == bounds || state.is_basic {
            return;
        }
        let (at, is_upper) = (state.at, self.reduced_costs[state.at] < 0.0);
        let change = bounds[usize::from(is_upper)] - state.value;
        state.value += change;
        self.ways[at] = state.way();
        if change != 0.0 {
            for (row, &basic) in self.basic.iter().enumerate() {
                self.states[basic].value += change * self.cells[row * self.stride * LANES + at];
            }
        }
    }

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
        let row = self.states[sum].at;
        let rates = self.unit.run(
            #[inline(always)]
            || [self.least_ratio(row, -1.0), self.least_ratio(row, 1.0)],
        );
        self.remove_row(sum);
        self.states.pop();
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
            let holds = |block: &Block| block.0.iter().fold(false, |any, &it| any | (it == ratio));
            let block = self.scratch.0.iter().position(holds).unwrap_or(0);
            let lane = self.scratch.0[block].0.iter().position(|&it| it == ratio).unwrap_or(0);
            let rows = self.pivot(row, block * LANES + lane, lack);
            effort.add(2 * self.basic.len() + (rows + 8) * self.blocks() / 2);
        }
        false
    }

    /// The row that is furthest from its bounds for its length (steepest edge), and what it lacks.
    #[inline(always)]
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let (mut best, mut steepest) = (None, 0.0);
        for (row, &variable) in self.basic.iter().enumerate() {
            let State { value, bounds: [lower, upper], .. } = self.states[variable];
            if (value < lower - FEASIBLE) | (value > upper + FEASIBLE) {
                let lack = if value < lower { lower - value } else { upper - value };
                let mut squares = [0.0; LANES];
                for block in &self.cells.0[row * self.stride..][..self.blocks()] {
                    squares.iter_mut().zip(block.0).for_each(|(sum, cell)| *sum += cell * cell);
                }
                let slope = lack * lack / (1.0 + squares.iter().sum::<f64>());
                if slope > steepest {
                    (best, steepest) = (Some((row, lack)), slope);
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
        let cells = &self.cells.0[row * self.stride..][..self.blocks()];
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
        let (stride, blocks) = (self.stride, self.blocks());
        self.touched.resize(self.basic.len(), (0, 0.0));
        let mut count = 0;
        for (at, cells) in self.cells.0.chunks_exact(stride).enumerate() {
            let factor = cells[column / LANES].0[column % LANES];
            self.touched[count] = (at, factor);
            count += usize::from((factor.abs() > ZERO) & (at != row));
        }

        let inverse = 1.0 / self.cells[self.cell(row, column)];
        for (scaled, cells) in
            self.scratch.0[..blocks].iter_mut().zip(&self.cells.0[row * stride..])
        {
            scaled.0 = std::array::from_fn(|lane| -inverse * cells.0[lane]);
        }
        self.scratch[column] = inverse;
        self.cells.0[row * stride..][..blocks].copy_from_slice(&self.scratch.0[..blocks]);
        // Each other row has the factor in this column already.
        self.scratch[column] = inverse - 1.0;
        let (change, scaled) = (lack * inverse, &self.scratch.0[..blocks]);
        for &(at, factor) in &self.touched[..count] {
            add_multiple(&mut self.cells.0[at * stride..], factor, scaled);
            self.states[self.basic[at]].value += factor * change;
        }
        let cost = self.reduced_costs[column];
        add_multiple(&mut self.reduced_costs.0, cost, scaled);

        let (leaving, entering) = (self.basic[row], self.nonbasic[column]);
        (self.basic[row], self.nonbasic[column]) = (entering, leaving);
        let state = &mut self.states[entering];
        (state.value, state.is_basic, state.at) = (state.value + change, true, row);
        let state = &mut self.states[leaving];
        (state.value, state.is_basic, state.at) =
            (state.bounds[usize::from(lack < 0.0)], false, column);
        self.ways[column] = state.way();
        count
    }

    fn add(&mut self, state: State) -> Variable {
        self.states.push(state);
        Variable(self.states.len() as u32 - 1)
    }

    /// A copy with room for some more rows, and for `spare` more blocks in each.
    fn with_room(&self, spare: usize) -> Self {
        let (blocks, stride) = (self.blocks(), self.blocks() + spare);
        let copy = |numbers: &Blocks, rows: usize| {
            let mut copy = Vec::with_capacity(rows * stride);
            for row in numbers.0.chunks(self.stride) {
                copy.extend_from_slice(&row[..blocks]);
                copy.extend((0..spare).map(|_| Block::default()));
            }
            Blocks(copy)
        };
        Self {
            states: self.states.clone(),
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

    /// How many blocks of a row are in use.
    #[inline(always)]
    fn blocks(&self) -> usize {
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

#[inline(always)]
fn add_multiple(sum: &mut [Block], factor: f64, row: &[Block]) {
    for (sum, block) in sum.iter_mut().zip(row) {
        sum.0 = std::array::from_fn(|lane| sum.0[lane] + factor * block.0[lane]);
        // Without this the compiler vectorises across blocks, with gathers.
        std::hint::black_box(());
    }
}

/// Unlike `f64::min`, this is one instruction.
#[inline(always)]
fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

impl State {
    fn way(&self) -> f64 {
        f64::from(i8::from(self.value < self.bounds[1]) - i8::from(self.value > self.bounds[0]))
    }
}

impl Index<usize> for Blocks {
    type Output = f64;

    #[inline(always)]
    fn index(&self, at: usize) -> &f64 {
        &self.0[at / LANES].0[at % LANES]
    }
}

impl IndexMut<usize> for Blocks {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut f64 {
        &mut self.0[at / LANES].0[at % LANES]
    }
}

impl Index<Variable> for Vec<State> {
    type Output = State;

    #[inline(always)]
    fn index(&self, variable: Variable) -> &State {
        &self[variable.0 as usize]
    }
}

impl IndexMut<Variable> for Vec<State> {
    #[inline(always)]
    fn index_mut(&mut self, variable: Variable) -> &mut State {
        &mut self[variable.0 as usize]
    }
}
