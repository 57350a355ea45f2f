//! From subtours to one tour, by patching (Karp, 1979).

use std::ops::Range;

use super::descent::GroupDescent;
use super::space::GroupSpace;
use crate::groups::tuning::{MERGE_BREADTH as BREADTH, MERGE_SCANS as SCANS};
use crate::run::Run;
use crate::{City, Cost};

/// Offers a local optimum made from a relaxation's arcs, of which the earlier are preferred.
pub(crate) fn offer_patched(
    space: &GroupSpace,
    arcs: impl Iterator<Item = (City, City)>,
    run: &mut Run,
) {
    let groups = space.groups;
    let (mut leaving, mut is_entered) = (vec![None; groups.count()], vec![false; groups.count()]);
    for (tail, head) in arcs {
        let [from, to] = [tail, head].map(|city| groups.of(city) as usize);
        if leaving[from].is_none() && !std::mem::replace(&mut is_entered[to], true) {
            leaving[from] = Some((tail, to));
        }
    }
    // Paths are closed on themselves. Their last cities come in again by insertion.
    let (mut cities, mut subtours) = (Vec::new(), Vec::new());
    for mut group in (0..groups.count()).filter(|&it| !is_entered[it]).chain(0..groups.count()) {
        let first = cities.len();
        while let Some((city, next)) = leaving[group].take() {
            cities.push(city);
            group = next;
        }
        subtours.extend(Some(first..cities.len()).filter(|subtour| !subtour.is_empty()));
    }
    if subtours.is_empty() {
        return;
    }
    let (mut descent, clock) = (GroupDescent::new(space), run.clock());
    merge_all(&mut cities, &mut subtours, true, &mut descent);
    descent.complete(&descent.visits.order.clone(), &mut run.random, clock);
    run.offer(&descent.visits.order, descent.visits.length);
}

/// Makes one or more subtours the descent's tour, but for its length, and wakes their joints.
/// If it `is_thorough`, it tries more than the candidates.
pub(super) fn merge_all(
    cities: &mut [City],
    subtours: &mut Vec<Range<usize>>,
    is_thorough: bool,
    descent: &mut GroupDescent,
) {
    subtours.sort_unstable_by_key(|subtour| (subtour.len(), subtour.start));
    let longest = subtours.pop().unwrap_or_default();
    descent.visits.assign(descent.space.groups, &cities[longest]);
    while !subtours.is_empty() {
        let count = subtours.len();
        subtours.retain(|it| {
            !merge(&mut cities[it.clone()], descent, if is_thorough { SCANS } else { 0 })
        });
        if subtours.len() == count {
            merge(&mut cities[subtours.remove(0)], descent, BREADTH);
        }
    }
}

/// Joins a subtour to the descent's tour by the best exchange of two arcs. It tries the candidates,
/// and all partners for the first `scans` arcs. Returns whether there was any exchange to try.
fn merge(subtour: &mut [City], descent: &mut GroupDescent, scans: usize) -> bool {
    let (space, visits) = (descent.space, &descent.visits);
    let cost = |tail, head| space.either_way(tail, head);
    let mut best: Option<(Cost, usize, usize, bool)> = None;
    for (at, (a, after_a)) in crate::tour::arcs(subtour).enumerate() {
        let mut consider = |place, is_reversed| {
            let (b, after_b) = visits.arc(place);
            let added = match is_reversed {
                true => cost(b, space.turned(a)) + cost(space.turned(after_a), after_b),
                false => cost(a, after_b) + cost(b, after_a),
            };
            let change = added - cost(a, after_a) - cost(b, after_b);
            if best.is_none_or(|best| change < best.0) {
                best = Some((change, at, place, is_reversed));
            }
        };
        for near in space.heads(a).iter().take(BREADTH) {
            let Some(place) = visits.place(near.group) else { continue };
            consider(visits.before(place), false);
            if space.is_reversible() {
                consider(place, true);
            }
        }
        if at < scans {
            (0..visits.order.len()).for_each(|place| consider(place, false));
        }
    }
    let Some((_, at, place, is_reversed)) = best else { return false };
    subtour.rotate_left(at + 1);
    if is_reversed {
        subtour.reverse();
        subtour.iter_mut().for_each(|city| *city = space.turned(*city));
    }
    let (tail, head) = visits.arc(place);
    descent.visits.insert(space.groups, place, subtour);
    descent.wake_cities([tail, head, subtour[0], subtour[subtour.len() - 1]]);
    true
}
