//! Putting chosen cities in order, by the plain problem's search for large instances.
//!
//! If nearly all of them are strokes, that search turns them as it reverses stretches, so it makes
//! their choices too.

use crate::groups::costs::ComputedGroups;
use crate::groups::tuning::{FEWEST_ORDERED, ONE_WAY_SHARE};
use crate::model::instance::{Points, Source};
use crate::plain::large;
use crate::problem::points::Places;
use crate::problem::{Costs, Reduction, Units};
use crate::run::{Run, Standing};
use crate::search::regions::LinkCosts;
use crate::{City, Cost, Instance, Result, memory};

/// The plain problem of some cities. A missing arc is merely dear in it, since another choice of
/// cities may avoid that arc.
struct Chosen<'a> {
    problem: &'a ComputedGroups<'a>,
    cities: &'a [City],
    /// Whether a city stands for its whole group, with the cheapest of its arcs.
    is_loose: bool,
}

impl Chosen<'_> {
    fn dear(&self) -> Cost {
        let coding = &self.problem.coding;
        (coding.ceiling + 1).saturating_mul(16).min(coding.penalty - 1)
    }
}

impl Costs for Chosen<'_> {
    fn size(&self) -> usize {
        self.cities.len()
    }

    fn cost(&self, tail: City, head: City) -> Cost {
        let (problem, groups) = (self.problem, &self.problem.groups);
        let [tail, head] = [tail, head].map(|at| self.cities[at as usize]);
        if !self.is_loose {
            return problem.cost(tail, head).min(self.dear());
        }
        let [tails, heads] = [tail, head].map(|city| groups.cities(groups.of(city)));
        let costs = tails.flat_map(|tail| heads.clone().map(move |head| problem.cost(tail, head)));
        costs.fold(self.dear(), Cost::min)
    }
}

/// The city of the same group that is entered where this one is left, and left where it is entered.
fn turned(reduction: &Reduction, points: &Points, city: City) -> Option<City> {
    let groups = &reduction.groups;
    let ends =
        |city| Some([points.start(reduction.entry(city)?), points.end(reduction.exit(city)?)]);
    let [start, end] = ends(city)?;
    let mates = groups.cities(groups.of(city)).take(2);
    [city].into_iter().chain(mates).find(|&mate| ends(mate) == Some([end, start]))
}

/// Whether there is nothing to choose but the direction of strokes, so that ordering does it all.
pub(super) fn is_all(instance: &Instance, reduction: &Reduction) -> bool {
    let groups = &reduction.groups;
    let Source::Points(points) = &instance.source else { return false };
    let is_stroke = |group| {
        let cities = groups.cities(group);
        cities.len() <= 2 && turned(reduction, points, cities.start) == Some(cities.end - 1)
    };
    // The whole tour can be turned round to suit one city that cannot.
    let mut others = groups.all().filter(|&group| !is_stroke(group));
    others.next().is_none_or(|group| groups.cities(group).len() == 1)
        && others.next().is_none()
        && groups.needed().count() == groups.count()
        && instance.forbidden.is_empty()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Thoroughness {
    /// To a local optimum, for cities that merely stand for their groups.
    First,
    /// To a local optimum.
    Brief,
    Full,
}

/// Seeks a shorter order of the cities, and offers the run what it finds.
pub(super) fn improve(
    problem: &ComputedGroups,
    order: &mut Vec<City>,
    kind: Thoroughness,
    run: &mut Run,
) -> Result<()> {
    if order.len() < FEWEST_ORDERED {
        return Ok(());
    }
    let (groups, source) = (&problem.groups, &problem.instance.source);
    let cities = memory::collect(order.iter().copied())?;
    let is_loose = kind == Thoroughness::First && matches!(source, Source::Arcs(_));
    let chosen = Chosen { problem, cities: &cities, is_loose };
    let mut costs = LinkCosts::new(&chosen, problem.coding.penalty);
    let (mut given, mut turns) = (Vec::new(), Vec::new());
    let (reduction, positions, link);
    if let Source::Points(points) = source {
        reduction = problem.reduction.restricted(&cities)?;
        let places = Places { points, reduction: Some(&reduction) };
        turns =
            memory::collect(cities.iter().map(|&city| turned(problem.reduction, points, city)))?;
        let one_way = turns.iter().filter(|it| it.is_none()).count();
        let Instance { required, forbidden, .. } = problem.instance;
        costs.is_symmetric = points.is_symmetric() && required.is_empty() && forbidden.is_empty();
        if costs.is_symmetric || one_way as f64 > ONE_WAY_SHARE * cities.len() as f64 {
            turns.clear();
        } else {
            let ends = (0..cities.len() as City).flat_map(|it| [places.entry(it), places.exit(it)]);
            positions = memory::collect(ends)?;
            link = |one: u32, other: u32| match (positions[one as usize], positions[other as usize])
            {
                (Some(one), Some(other)) => problem.code(points.distance.between(one, other)),
                _ => problem.code(0.0),
            };
            costs = LinkCosts::turnable(cities.len(), &link, problem.coding.penalty);
        }
        (costs.places, costs.gate) = (Some(places), reduction.gate());
    } else {
        let mut places = memory::filled(None, groups.count())?;
        (0..)
            .zip(&cities)
            .for_each(|(place, &city)| places[groups.of(city) as usize] = Some(place));
        let place = |city| places[groups.of(city) as usize];
        let (listed, named) = match source {
            Source::Arcs(list) => (list.listed(), &[][..]),
            Source::Callback(callback) => (&[][..], &callback.candidates[..]),
            _ => Default::default(),
        };
        let arcs = listed.iter().map(|arc| (arc.0, arc.1)).chain(named.iter().copied());
        let arcs =
            arcs.filter_map(|(from, to)| problem.reduction.reduce_arc(from as usize, to as usize));
        let arcs = arcs.filter_map(|(tail, head)| place(tail).zip(place(head)));
        given = memory::collect(arcs.filter(|(tail, head)| tail != head))?;
    }
    costs.thread_safe = problem.is_thread_safe();

    let step = if turns.is_empty() { 1 } else { 2 };
    let present = memory::collect((0..cities.len() as City).map(|place| step * place))?;
    let mut shortest = problem.length(order).0;
    let mut found = memory::with_capacity(cities.len())?;
    let lift = |run: &mut Run, standing: Standing| {
        let Some(tour) = standing.new_tour else { return };
        found.clear();
        if turns.is_empty() {
            found.extend(tour.iter().map(|&place| cities[place as usize]));
        } else {
            let one_way = tour.iter().filter(|&&end| turns[end as usize / 2].is_none());
            let is_reversed =
                one_way.map(|&end| if end & 1 == 1 { 1 } else { -1 }).sum::<i64>() > 0;
            found.extend(tour.iter().map(|&end| {
                let turn = turns[end as usize / 2].filter(|_| (end & 1 == 1) != is_reversed);
                turn.unwrap_or(cities[end as usize / 2])
            }));
            if is_reversed {
                found.reverse();
            }
        }
        let length = problem.offer(&found, run);
        if is_loose || length < shortest {
            shortest = length;
            std::mem::swap(order, &mut found);
        }
    };
    run.child(Units::PLAIN, lift, |child| {
        child.reserve_tour(present.len())?;
        child.offer(&present, crate::tour::length(&costs, &memory::collect(costs.cities())?));
        child.start_tours.push(present);
        large::search(costs, &given, kind != Thoroughness::Full, child)
    })
}
