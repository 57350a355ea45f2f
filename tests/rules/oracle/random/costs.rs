//! Costs and travel times, in every form.

use super::Builder;
use crate::oracle::case::{Cells, Form, Objective};

impl Builder<'_> {
    pub(super) fn add_costs(&mut self) {
        let has_travel =
            self.magnitudes.needs_travel_times() || (self.is_timed && self.dice.one_in(3));
        let is_time = self.is_timed || !matches!(self.case.objective, Objective::Length);
        let is_negative = (has_travel || !is_time) && self.dice.one_in(4);
        let least = if is_negative { -self.top / 2 } else { 0 };
        self.case.costs = self.costs(least);
        self.case.form = match self.dice.below(5) {
            0 if !self.magnitudes.has_huge_arcs() => self.points(),
            1 => Form::Floats,
            2 => Form::Arcs,
            3 => Form::Callback,
            _ => Form::Integers,
        };
        self.case.travel = has_travel.then(|| self.matrix(0));
        let is_paced = self.dice.one_in(6) && !is_negative && !self.magnitudes.has_huge_arcs();
        self.case.pace = is_paced.then(|| self.dice.pick(&[2, 3]));
        for kind in 0..self.case.vehicles.len() {
            self.case.vehicles[kind].costs = self.dice.one_in(4).then(|| self.costs(least));
            let has_own = self.is_timed && self.dice.one_in(6);
            self.case.vehicles[kind].travel = has_own.then(|| self.matrix(0));
            if self.dice.one_in(3) {
                self.case.vehicles[kind].fixed_cost = self.price();
            }
        }
    }

    fn costs(&mut self, least: i64) -> Cells {
        let mut cells = self.matrix(least);
        cells.iter_mut().flatten().for_each(|it| *it = self.magnitudes.arc(*it, self.dice));
        cells
    }

    fn matrix(&mut self, least: i64) -> Cells {
        let (n, holes) = (self.case.n, self.dice.pick(&[0, 0, 0, 1, 4]));
        let mut cells: Cells =
            (0..n * n).map(|_| Some(least + self.dice.number(self.top))).collect();
        let needed: Vec<_> = self.hidden_arcs().iter().map(|arc| arc.0 * n + arc.1).collect();
        for (at, cell) in cells.iter_mut().enumerate() {
            if self.dice.below(12) < holes && (self.strays || !needed.contains(&at)) {
                *cell = None;
            }
        }
        cells
    }

    fn points(&mut self) -> Form {
        let is_symmetric = self.dice.one_in(2);
        let place = |_| {
            let [x, y, end_x, end_y] = [(); 4].map(|()| self.dice.number(self.top / 2 + 1));
            if is_symmetric { [x, y, x, y] } else { [x, y, end_x, end_y] }
        };
        let places: Vec<[i64; 4]> = (0..self.case.n).map(place).collect();
        let row = |tail: [i64; 4]| {
            places
                .iter()
                .map(move |head| Some((tail[2] - head[0]).abs() + (tail[3] - head[1]).abs()))
        };
        self.case.costs = places.iter().copied().flat_map(row).collect();
        Form::Points(places)
    }
}
