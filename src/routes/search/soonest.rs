//! Nearest neighbour in time, which suits windows that leave no room for detours.

use crate::City;
use crate::routes::problem::{Limits, later};

/// Goes each time to the stop whose service can start soonest. Stops that it misses are left out.
pub(crate) fn soonest_first(limits: &Limits) -> Vec<City> {
    let problem = limits.problem;
    let mut waits_for: Vec<usize> = limits.predecessors.iter().map(Vec::len).collect();
    let mut is_open = vec![true; problem.groups.len()];
    let (mut order, mut time, mut last) = (Vec::new(), 0.0, 0);
    loop {
        is_open[problem.group_of(last)] = false;
        limits.successors[last as usize].iter().for_each(|&next| waits_for[next as usize] -= 1);
        let is_ready =
            |&stop: &City| is_open[problem.group_of(stop)] && waits_for[stop as usize] == 0;
        let starts = limits.usable.of(last).filter(is_ready).filter_map(|stop| {
            let window = problem.windows[stop as usize];
            let start = later(time + problem.duration(last, stop), window.earliest);
            (start <= window.latest).then_some((start, stop))
        });
        let Some(next) = starts.min_by(|a, b| a.0.total_cmp(&b.0)) else { return order };
        (time, last) = next;
        order.push(last);
    }
}
