//! Costs that are valid, but probably do not mean what they say.
//!
//! Each doubt is a note that names the option for the other meaning. None changes the instance.
//! A matrix that raises no doubt is cleared by its range and a few of its cells.

use super::{Names, ReadOptions};
use crate::Instance;
use crate::model::instance::{ArcList, Number, Source, with_grid};

/// Zeros are counted in so many rows of a matrix, and compared in as many columns.
const SAMPLED_ROWS: usize = 40;

type Arc = (usize, usize, f64);

pub(super) fn about(instance: &Instance, options: &ReadOptions) -> Vec<String> {
    let names = Names::of(instance);
    let doubts = match &instance.source {
        Source::Matrix(table) => with_grid!(table, grid => {
            let cost = |from: usize, to: usize| finite_or_missing(grid.row(from)[to]);
            let lowest = finite_or_missing(grid.range.min);
            let [direction, marks] = about_matrix(&names, &cost, lowest, grid.range.has_missing);
            [direction, marks.or_else(|| about_highest(finite_or_missing(grid.range.max)))]
        }),
        Source::Arcs(list) => about_list(&names, list),
        _ => return Vec::new(),
    };
    let [direction, marks] = doubts;
    let direction = direction.filter(|_| !options.symmetric);
    direction.into_iter().chain(marks.filter(|_| options.no_arc.is_empty())).collect()
}

fn finite_or_missing<T: Number>(cell: T) -> f64 {
    if cell == T::MISSING { f64::INFINITY } else { cell.to_length().to_f64() }
}

fn about_matrix(
    names: &Names,
    cost: &dyn Fn(usize, usize) -> f64,
    lowest: f64,
    has_missing: bool,
) -> [Option<String>; 2] {
    let size = names.size();
    let arcs = |rows: usize| {
        let row = move |from| (0..size).filter(move |&to| to != from).map(move |to| (from, to));
        (0..rows.min(size)).flat_map(row).map(|(from, to)| (from, to, cost(from, to)))
    };
    let is_blank = |cost: f64| cost == 0.0 || cost == f64::INFINITY;
    let given = || arcs(size).filter(|arc| !is_blank(arc.2));
    let is_half = given().all(|(from, to, _)| is_blank(cost(to, from))) && given().nth(2).is_some();
    let half = is_half.then(|| {
        "each pair of cities has a cost in one direction only, and a blank or 0 in the other; if \
         this is half of a symmetric table, use --symmetric"
            .to_owned()
    });

    // Zeros are to be expected between cities at one place, and around a dummy city.
    let is_explained = |&(from, to, _): &Arc| {
        let others = || (0..size).filter(|&city| city != from && city != to).take(SAMPLED_ROWS);
        others().all(|city| cost(from, city) == cost(to, city))
            || others().all(|city| cost(from, city) == 0.0)
            || others().all(|city| cost(city, to) == 0.0)
    };
    let marks = match lowest {
        ..0.0 => about_negatives(names, arcs(size)),
        0.0 if !has_missing && !is_half => about_zeros(names, arcs(SAMPLED_ROWS), is_explained),
        _ => None,
    };
    [half, marks]
}

/// Programs mark a missing arc with the largest value of their type.
fn about_highest(cost: f64) -> Option<String> {
    [i32::MAX.into(), u32::MAX.into()].contains(&cost).then(|| {
        format!("some arcs cost {cost}; if that means \"no such arc\", use --no-arc {cost}")
    })
}

fn about_list(names: &Names, list: &ArcList) -> [Option<String>; 2] {
    let arcs = || {
        let all = list.listed().iter().map(|&(from, to, cost)| (from as usize, to as usize, cost));
        all.filter(|arc| arc.2.is_finite())
    };
    // A few edges of a real list are entered twice, once each way.
    let (count, mut two_way) = (arcs().count(), 0);
    let is_undirected = arcs().all(|(from, to, cost)| {
        let back = list.cost(to, from);
        two_way += usize::from(back != list.other_cost);
        (back == list.other_cost || back == cost) && 3 * two_way <= count
    });
    let is_tail =
        |city: usize| list.listed().binary_search_by_key(&city, |arc| arc.0 as usize).is_ok();
    let undirected = (is_undirected && count >= 3).then(|| {
        if !arcs().any(|(_, to, _)| is_tail(to)) {
            return "no city is both left and entered; do the two columns name the cities alike? If \
                    the graph is undirected, use --symmetric"
                .to_owned();
        }
        "the list gives pairs of cities in one direction only, and is read so; if it is an \
         undirected graph, use --symmetric"
            .to_owned()
    });
    let is_complete = count == names.size().saturating_mul(names.size() - 1);
    let zeros = || about_zeros(names, arcs(), |_| !is_complete);
    [undirected, about_negatives(names, arcs()).or_else(zeros)]
}

/// Profits differ from one another, or fill the file. A mark for "no road" is one value among costs.
fn about_negatives(names: &Names, arcs: impl Iterator<Item = Arc>) -> Option<String> {
    let (mut first, mut negative, mut positive, mut is_one_value) = (None, 0, 0, true);
    for arc in arcs {
        positive += usize::from(arc.2 > 0.0 && arc.2.is_finite());
        if arc.2 < 0.0 {
            negative += 1;
            is_one_value &= first.get_or_insert(arc).2 == arc.2;
        }
    }
    let (from, to, cost) = first.filter(|_| positive > 0)?;
    let (from, to) = (names.mention(from), names.mention(to));
    let example = format!("the cost from {from} to {to} is {cost}, and is taken as negative");
    match is_one_value {
        true => Some(format!("{example}; if {cost} means \"no such arc\", use --no-arc {cost}")),
        false => {
            (4 * negative < positive).then(|| format!("{example}, like {} more", negative - 1))
        }
    }
}

/// As a cost, 0 is about as common as the next higher one.
fn about_zeros(
    names: &Names,
    arcs: impl Iterator<Item = Arc>,
    is_explained: impl Fn(&Arc) -> bool,
) -> Option<String> {
    // A few zeros are chance. The larger a network, the more of its pairs lack a road.
    let least_percent = if names.size() < 200 { 1 } else { 10 };
    let (mut first, mut count, mut zeros) = (None, 0, 0);
    let (mut next_cost, mut next_count) = (f64::INFINITY, 0);
    for arc in arcs {
        count += 1;
        if arc.2 == 0.0 && !is_explained(&arc) {
            first.get_or_insert(arc);
            zeros += 1;
        } else if arc.2 > 0.0 && arc.2 <= next_cost {
            (next_cost, next_count) = (arc.2, if arc.2 < next_cost { 1 } else { next_count + 1 });
        }
    }
    // In a matrix of 0 and 1, the zeros may be few.
    let is_common = zeros >= next_count || zeros + next_count == count;
    let (from, to, _) = first.filter(|_| is_common && 100 * zeros >= least_percent * count)?;
    let (from, to) = (names.mention(from), names.mention(to));
    Some(format!(
        "some arcs cost 0, such as that from {from} to {to}; if zero means \"no such arc\", use \
         --no-arc 0"
    ))
}
