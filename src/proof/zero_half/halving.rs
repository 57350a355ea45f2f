//! From a sum of rows to a strong and sparse cut.

use super::{Point, is_rounded_up};
use crate::City;

/// Turns the coefficients of the `live` arcs into those of the cut, and returns its right side.
pub(super) fn halve(
    Point { graph, node, relaxation, .. }: Point,
    live: &[usize],
    coefficients: &mut [i32],
    mut least: i64,
) -> i64 {
    let leaving = |tail| node.alive.within(graph.leaving(tail));
    let entering = |head| graph.entering(head, &node.alive);
    // Any of three tight rows makes a whole arc even. The best makes the most others even too.
    for (arc, _) in relaxation
        .support()
        .filter(|&(arc, value)| is_rounded_up(graph, value) && node.alive.contains(arc))
    {
        if coefficients[arc] % 2 == 0 {
            continue;
        }
        least -= 1;
        if graph.is_undirected {
            coefficients[arc] -= 1;
            continue;
        }
        let (tail, head) = (graph.arcs[arc].tail, graph.arcs[arc].head);
        let is_odd =
            |&other: &usize| coefficients[other] % 2 != 0 && relaxation.column(other).is_some();
        let (out, into) =
            (leaving(tail).filter(is_odd).count(), entering(head).filter(is_odd).count());
        match graph.find(head, tail).filter(|back| node.alive.contains(*back) && is_odd(back)) {
            Some(back) => [arc, back].into_iter().for_each(|arc| coefficients[arc] -= 1),
            None if out >= into => leaving(tail).for_each(|arc| coefficients[arc] -= 1),
            None => entering(head).for_each(|arc| coefficients[arc] -= 1),
        }
    }
    live.iter().for_each(|&arc| coefficients[arc] = (coefficients[arc] + 1) >> 1);
    least = (least + 1) >> 1;
    // Degree equations are free to add, and can cancel most terms.
    if graph.is_undirected {
        for city in 0..graph.size() as City {
            least -= 2 * subtract_majority(coefficients, || leaving(city).chain(entering(city)));
        }
        return least;
    }
    for city in 0..graph.size() as City {
        least -= subtract_majority(coefficients, || leaving(city));
    }
    for city in 0..graph.size() as City {
        least -= subtract_majority(coefficients, || entering(city));
    }
    least
}

/// Takes the commonest coefficient off all the arcs, if it is commoner than zero, and returns it.
#[inline]
fn subtract_majority<I: Iterator<Item = usize>>(
    coefficients: &mut [i32],
    arcs: impl Fn() -> I,
) -> i64 {
    let (mut leader, mut lead) = (0, 0);
    for arc in arcs() {
        leader = if lead == 0 { coefficients[arc] } else { leader };
        lead += if coefficients[arc] == leader { 1 } else { -1 };
    }
    let margin =
        |arc: usize| i32::from(coefficients[arc] == leader) - i32::from(coefficients[arc] == 0);
    if leader == 0 || arcs().map(margin).sum::<i32>() <= 0 {
        return 0;
    }
    arcs().for_each(|arc| coefficients[arc] -= leader);
    leader.into()
}
