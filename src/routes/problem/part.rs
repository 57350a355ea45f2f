//! A stretch of a tour as a problem of its own.

use super::{Group, Limits, RuledProblem, Window};
use crate::{City, Result, memory};

/// How a stretch is joined to the rest of its tour.
#[derive(Clone, Copy)]
pub(crate) struct Joints {
    /// The stop before it, and when that starts.
    pub before: City,
    pub start: f64,
    /// The stop after it, and by when that must start.
    pub after: City,
    pub deadline: f64,
}

impl Limits<'_> {
    /// The problem of ordering `stops[1..]` between the joints, which become its stop 0.
    pub fn part(&self, stops: &[City], joints: Joints) -> Result<RuledProblem> {
        let (whole, size) = (self.problem, stops.len());
        let arcs = || {
            let tails = [joints.before].into_iter().chain(stops[1..].iter().copied());
            let heads = || [joints.after].into_iter().chain(stops[1..].iter().copied());
            tails.flat_map(move |tail| heads().map(move |head| (tail, head)))
        };
        let mut costs = memory::collect(arcs().map(|(tail, head)| whole.cost(tail, head)))?;
        costs[0] = whole.penalty();
        let timed_arcs = arcs().take_while(|_| whole.is_timed());
        let mut durations =
            memory::collect(timed_arcs.map(|(tail, head)| whole.duration(tail, head)))?;
        for (cost, duration) in costs.iter_mut().zip(&mut durations).take(size) {
            *duration += joints.start;
            if whole.is_makespan && *cost < whole.penalty() {
                *cost = whole.scale.code_down(*duration);
            }
        }
        let mut windows: Vec<Window> = stops.iter().map(|&it| self.windows[it as usize]).collect();
        windows[0] = Window { earliest: 0.0, latest: joints.deadline.max(0.0) };
        let mut index = vec![0; whole.size()];
        (0..).zip(stops).skip(1).for_each(|(at, &stop): (City, _)| index[stop as usize] = at);
        let pairs = (0..).zip(stops).skip(1).flat_map(|(at, &stop)| {
            let before = self.predecessors[stop as usize].iter().map(|&it| index[it as usize]);
            before.filter(|&it| it != 0).map(move |it| (it, at))
        });
        let alone = |stop| Group { stops: stop..stop + 1, skip_cost: whole.penalty() };
        Ok(RuledProblem {
            size,
            costs,
            durations,
            windows,
            precedences: memory::collect(pairs)?,
            groups: (0..size as City).map(alone).collect(),
            group_of: (0..size as u32).collect(),
            has_choices: false,
            base: 0,
            ..*whole
        })
    }
}
