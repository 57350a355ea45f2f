//! Making the changes that the evaluator has priced, and taking a series of them back.

use super::{NOWHERE, Place, Plan, Proposal, Slice, Totals};
use crate::City;
use crate::routes::problem::NONE;
use crate::routes::summaries::Leg;

/// A total that falls below this share of the old one has lost its digits.
const CANCELLATION: f64 = 1e-4;

/// What has changed since [`Plan::begin`].
#[derive(Clone, Default)]
pub(super) struct Undo {
    is_open: bool,
    /// By route: whether it is among the saved ones.
    is_saved: Vec<bool>,
    /// Those beyond `count` are kept for their memory.
    saved: Vec<Saved>,
    count: usize,
    /// Each group that was visited or left, with its stop before.
    choices: Vec<(u32, City)>,
}

#[derive(Clone, Default)]
struct Saved {
    route: usize,
    stops: Vec<City>,
    legs: Vec<Leg>,
    totals: Totals,
    energy: f64,
    /// The positions that are still as they were: so many at the start.
    unchanged: usize,
}

impl Undo {
    pub fn new(routes: usize) -> Self {
        Self { is_saved: vec![false; routes], ..Self::default() }
    }
}

impl Plan<'_> {
    /// Makes a change if it adds less than `limit` to the energy, and returns what it does add.
    #[inline(always)]
    pub fn try_change<const N: usize>(
        &mut self,
        change: &[Proposal; N],
        limit: f64,
    ) -> Option<f64> {
        let rise = self.price(change, limit)?;
        self.apply(change);
        Some(rise)
    }

    /// The same, out of line, for changes that are rare or nearly always made.
    pub fn change_route(&mut self, proposal: Proposal, limit: f64) -> Option<f64> {
        let rise = self.price_route(proposal, limit)?;
        self.apply(&[proposal]);
        Some(rise)
    }

    /// A proposal that ends with the tail of any route.
    #[inline(always)]
    pub fn with_tail(&self, proposal: Proposal, route: usize, from: usize) -> Proposal {
        let (own, other) = (&self.routes[proposal.route], &self.routes[route]);
        if own.terminal() == other.terminal() {
            return proposal.ending_with(route, from);
        }
        proposal
            .through_any(route, from, other.last(), false)
            .ending_with(proposal.route, own.last())
    }

    /// Puts in a stop whose group is not visited, where the precedences allow it.
    pub fn insert(&mut self, stop: City, route: usize, at: usize) -> bool {
        let is_made =
            self.change_route(Proposal::insertion(route, at, stop), f64::INFINITY).is_some();
        if is_made {
            self.choose(self.problem.groups.of(stop), stop);
        }
        is_made
    }

    /// Takes out the stops at `from..to`.
    pub fn remove(&mut self, route: usize, from: usize, to: usize) {
        let proposal = Proposal::new(route, from - 1, to).known_in_order();
        let rise = self.price_route(proposal, f64::INFINITY);
        debug_assert!(rise.is_some(), "no leg that a removal makes is barred");
        for at in from..to {
            let stop = self.routes[route].stops[at];
            self.places[stop as usize] = NOWHERE;
            self.choose(self.problem.groups.of(stop), NONE);
            self.anchors.forget(self.problem, stop);
        }
        self.apply(&[proposal]);
    }

    fn choose(&mut self, group: u32, stop: City) {
        let old = std::mem::replace(&mut self.chosen[group as usize], stop);
        if self.undo.is_open {
            self.undo.choices.push((group, old));
        }
        match (self.problem.groups.skip_cost(group), stop) {
            (Some(cost), NONE) => self.skips += cost,
            (Some(cost), _) => self.skips -= cost,
            (None, NONE) => {
                self.unserved_at[group as usize] = self.unserved.len() as u32;
                self.unserved.push(group);
            }
            (None, _) => self.strike_unserved(group),
        }
    }

    pub(super) fn strike_unserved(&mut self, group: u32) {
        let at = self.unserved_at[group as usize];
        self.unserved.swap_remove(at as usize);
        if let Some(&moved) = self.unserved.get(at as usize) {
            self.unserved_at[moved as usize] = at;
        }
    }

    /// Makes the change that has just been priced.
    fn apply(&mut self, change: &[Proposal]) {
        for (side, proposal) in change.iter().enumerate() {
            self.save(proposal.route, proposal.keep + 1);
            self.gather(proposal, side);
        }
        for (side, proposal) in change.iter().enumerate() {
            self.splice(proposal, side);
        }
        self.grown = Default::default();
        #[cfg(debug_assertions)]
        change.iter().for_each(|proposal| self.check(proposal.route));
    }

    /// Copies the stops that are new at their places, before any route changes.
    fn gather(&mut self, proposal: &Proposal, side: usize) {
        let (mut stops, mut legs) = std::mem::take(&mut self.pending[side]);
        stops.clear();
        legs.clear();
        let end = self.routes[proposal.tail_route].last();
        let has_other_tail = proposal.tail_route != proposal.route && proposal.tail_from < end;
        let other_tail =
            has_other_tail.then(|| Slice::of(proposal.tail_route, proposal.tail_from, end));
        for (joint, slice) in proposal.slices().iter().copied().chain(other_tail).enumerate() {
            legs.push(self.priced[side].joints[joint]);
            if !slice.is_lone() && !slice.is_reversed() && self.keeps_legs(proposal.route, slice) {
                let (source, (low, high)) = (&self.routes[slice.route as usize], slice.bounds());
                stops.extend_from_slice(&source.stops[low..=high]);
                legs.extend_from_slice(&source.legs[low + 1..=high]);
            } else {
                stops.extend((0..slice.len()).map(|step| self.stop_at(slice, step)));
                legs.extend(
                    (1..slice.len()).map(|step| self.inner_leg(proposal.route, slice, step)),
                );
            }
        }
        legs.push(match has_other_tail {
            true => self.routes[proposal.tail_route].legs[end],
            false => self.priced[side].joints[proposal.slices().len()],
        });
        self.pending[side] = (stops, legs);
    }

    fn splice(&mut self, proposal: &Proposal, side: usize) {
        let (problem, index, from) = (self.problem, proposal.route, proposal.keep + 1);
        let (route, (stops, legs)) = (&mut self.routes[index], &self.pending[side]);
        let to = if proposal.tail_route == index { proposal.tail_from } else { route.last() };
        let (was_empty, old) = (route.is_empty(), route.totals);
        route.keep_summaries(from, route.stops.len() - to, problem.dimensions);
        replace(&mut route.stops, from, to, stops);
        replace(&mut route.legs, from, to + 1, legs);
        let end = from + stops.len();
        if !problem.order.sets.is_empty() {
            stops.iter().for_each(|&stop| self.anchors.forget(problem, stop));
        }
        if let Some(touched) = &mut self.touched {
            touched.extend([from - 1, from, end - 1, end].map(|at| route.stops[at]));
        }
        let renumbered = if end == to { end } else { route.last() };
        self.renumber(index, from, renumbered);
        self.note_use(index, was_empty);
        let totals = self.priced[side].totals;
        self.set_totals(index, totals);
        let has_cancelled = |new: f64, old: f64| new.abs() < CANCELLATION * old.abs();
        if has_cancelled(totals.distance.length, old.distance.length)
            || has_cancelled(totals.end.lateness, old.end.lateness)
        {
            self.recount(index);
        }
        self.steps += 20 + (end - from) / 2;
    }

    #[inline]
    fn renumber(&mut self, index: usize, from: usize, to: usize) {
        let route = index as u32;
        for (position, &stop) in (from as u32..).zip(&self.routes[index].stops[from..to]) {
            self.places[stop as usize] = Place { route, position };
        }
        self.steps += (to - from) / 2;
    }

    fn note_use(&mut self, index: usize, was_empty: bool) {
        let route = &self.routes[index];
        if !self.problem.has_vehicles || route.is_empty() == was_empty {
            return;
        }
        let spare = &mut self.spare[route.terminal() as usize];
        let (from, to) = if was_empty { (spare, &mut self.used) } else { (&mut self.used, spare) };
        if let Some(at) = from.iter().rposition(|&other| other as usize == index) {
            from.swap_remove(at);
        }
        to.push(index as u32);
    }

    /// From here on, changes can be taken back.
    pub fn begin(&mut self) {
        self.undo.is_open = true;
    }

    fn save(&mut self, index: usize, unchanged: usize) {
        let (undo, route) = (&mut self.undo, &self.routes[index]);
        if !undo.is_open {
            return;
        }
        if std::mem::replace(&mut undo.is_saved[index], true) {
            let saved = undo.saved.iter_mut().find(|saved| saved.route == index);
            saved.into_iter().for_each(|saved| saved.unchanged = saved.unchanged.min(unchanged));
            return;
        }
        if undo.count == undo.saved.len() {
            undo.saved.push(Saved::default());
        }
        let saved = &mut undo.saved[undo.count];
        undo.count += 1;
        saved.route = index;
        saved.stops.clone_from(&route.stops);
        saved.legs.clone_from(&route.legs);
        saved.totals = route.totals;
        saved.energy = route.energy;
        saved.unchanged = unchanged;
        self.steps += 10 + route.stops.len() / 4;
    }

    /// What the changes since [`Self::begin`] have added to the energy of the routes.
    pub fn rise_of_routes(&self) -> f64 {
        let saved = self.undo.saved[..self.undo.count].iter();
        saved.map(|saved| self.routes[saved.route].energy - saved.energy).sum()
    }

    /// The same with that of the stops left out.
    pub fn rise(&self) -> f64 {
        // Counts keep the price of what must be served, which is huge, out of the sum.
        let (mut skips, mut unserved) = (0.0, 0);
        for &(group, old) in &self.undo.choices {
            let sign = if old == NONE { -1 } else { 1 };
            match self.problem.groups.skip_cost(group) {
                Some(cost) => skips += f64::from(sign) * cost,
                None => unserved += sign,
            }
        }
        self.rise_of_routes() + skips + f64::from(unserved) * self.weights.unserved
    }

    /// Keeps the changes since [`Self::begin`].
    pub fn commit(&mut self) {
        let undo = &mut self.undo;
        undo.saved[..undo.count].iter().for_each(|saved| undo.is_saved[saved.route] = false);
        undo.count = 0;
        undo.choices.clear();
        undo.is_open = false;
    }

    /// Takes them back.
    pub fn roll_back(&mut self) {
        self.undo.is_open = false;
        while let Some((group, old)) = self.undo.choices.pop() {
            let stop = if old == NONE { self.chosen[group as usize] } else { old };
            self.places[stop as usize] = NOWHERE;
            self.anchors.forget(self.problem, stop);
            self.choose(group, old);
        }
        for at in 0..self.undo.count {
            let saved = &mut self.undo.saved[at];
            let (index, totals, unchanged) = (saved.route, saved.totals, saved.unchanged);
            let route = &mut self.routes[index];
            let was_empty = route.is_empty();
            std::mem::swap(&mut route.stops, &mut saved.stops);
            std::mem::swap(&mut route.legs, &mut saved.legs);
            route.keep_summaries(unchanged, 0, self.problem.dimensions);
            let last = route.last();
            if !self.problem.order.sets.is_empty() {
                route.jobs().iter().for_each(|&stop| self.anchors.forget(self.problem, stop));
            }
            self.renumber(index, unchanged, last);
            self.note_use(index, was_empty);
            self.set_totals(index, totals);
        }
        self.grown = Default::default();
        self.commit();
    }

    /// Holds what the evaluator has predicted against the route as it is.
    #[cfg(debug_assertions)]
    fn check(&mut self, index: usize) {
        use crate::model::options::Objective;
        let kept = self.routes[index].clone();
        let route = &mut self.routes[index];
        for (at, pair) in route.stops.windows(2).enumerate().filter(|_| route.network.is_dense()) {
            assert_eq!(route.legs[at + 1].cost, route.network.cost(pair[0], pair[1]));
        }
        route.keep_summaries(0, 0, 0);
        let (found, predicted) = (self.totals_of(index), kept.totals);
        let scale = 1e-6 * (found.end.moment.time.abs() + found.end.moment.warp + 1.0);
        let sizes = kept.legs.iter().map(|leg| leg.cost.abs()).filter(|&size| size < f64::MAX);
        let weights = kept.stops.iter().map(|&it| kept.timetable.visits[it as usize].due.weight);
        let start = kept.kind.shift.start;
        let is_duration = self.problem.objective == Objective::Duration;
        let figures = |totals: &Totals| {
            let Totals { distance, end, overload } = totals;
            let duration = if is_duration && end.moment.warp == 0.0 {
                end.moment.duration(start)
            } else {
                0.0
            };
            [
                distance.length,
                distance.missing,
                end.moment.time,
                end.moment.warp,
                duration,
                end.lateness,
                *overload,
            ]
        };
        let length = 1e-6 * (1.0 + sizes.sum::<f64>());
        let lateness = scale * weights.sum::<f64>() + 1e-6 * found.end.lateness;
        let tolerances =
            [length, 0.0, scale, scale, scale, lateness, 1e-6 * (1.0 + found.overload)];
        let errors =
            figures(&found).into_iter().zip(figures(&predicted)).map(|(a, b)| (a - b).abs());
        assert!(
            errors.zip(tolerances).all(|(error, most)| error <= most),
            "{predicted:?} for {found:?}"
        );
        self.routes[index] = kept;
    }
}

/// Puts `items` in place of `list[from..to]`.
#[inline(always)]
fn replace<T: Copy + Default>(list: &mut Vec<T>, from: usize, to: usize, items: &[T]) {
    let (end, length) = (from + items.len(), list.len());
    if end > to {
        list.resize(length + end - to, T::default());
    }
    if end != to {
        list.copy_within(to..length, end);
        list.truncate(length + end - to);
    }
    list[from..end].copy_from_slice(items);
}
