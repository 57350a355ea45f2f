//! Whether every tour is exactly as long as its reverse.

use super::Costs;
use crate::City;
use crate::base::Clock;

/// The columns that are read together, since they share their cache lines.
const BLOCK: usize = 32;

/// True if the costs are symmetric but for a `p(head) - p(tail)`; false if the clock runs out.
pub(crate) fn is_symmetric(costs: &impl Costs, clock: &Clock) -> bool {
    let lean = |tail, head| costs.cost(tail, head) - costs.cost(head, tail);
    let n = costs.size() as City;
    (1..n).step_by(BLOCK).all(|first| {
        let end = n.min(first + BLOCK as City);
        let mut leans = [0; BLOCK];
        (first..end).zip(&mut leans).for_each(|(city, its)| *its = lean(0, city));
        let agrees = |one: City| {
            let (own, start) = (lean(0, one), first.max(one + 1));
            let mut others = (start..end).zip(&leans[(start - first) as usize..]);
            others.all(|(other, &its)| own.wrapping_add(lean(one, other)) == its)
        };
        (1..end).all(agrees) && (end == n || !clock.expired_after(2 * BLOCK * end as usize))
    })
}
