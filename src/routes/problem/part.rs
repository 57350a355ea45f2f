//! A stretch of a lone route as a problem of its own, and a problem narrowed by what its rules imply.

use super::{Kind, Network, Order, Problem, Timetable, Timing};
use crate::base::memory;
use crate::problem::Groups;
use crate::routes::summaries::{Leg, MISSING, Span};
use crate::{City, Result};

/// How a stretch is joined to the rest of its route.
#[derive(Clone, Copy)]
pub struct Joints {
    /// The stop before it, and when that is left.
    pub before: City,
    pub departure: f64,
    /// The stop after it, and by when that must start.
    pub after: City,
    pub deadline: f64,
}

impl<'a> Problem<'a> {
    /// The problem of ordering `stops[1..]` between the joints, which become its terminal. Its
    /// time must be one of spans, or none.
    pub fn part(&self, stops: &[City], joints: Joints) -> Result<Self> {
        let (size, jobs, kind) = (stops.len(), &stops[1..], &self.kinds[0]);
        let with_end = |end: City| std::iter::once(end).chain(jobs.iter().copied());
        let legs = with_end(joints.before).flat_map(|tail| {
            with_end(joints.after).map(move |head| match (tail, head) {
                _ if (tail, head) == (joints.before, joints.after) => {
                    Leg { cost: MISSING, time: 0.0 }
                }
                _ => self.networks[0].leg(tail, head),
            })
        });
        let arrival = Span::of(0.0, joints.deadline.max(0.0), 0.0);
        let spans = jobs.iter().map(|&job| self.timetables[0].span(job));
        let mut index = memory::filled(0, self.size())?;
        (1..).zip(jobs).for_each(|(at, &job): (City, _)| index[job as usize] = at);
        let pairs = (1..).zip(jobs).flat_map(|(at, &job)| {
            let before = self.order.predecessors(job).iter().map(|&it| index[it as usize]);
            before.filter(|&it| it != 0).map(move |it| (it, at))
        });
        let shift = kind.shift.from(joints.departure);
        Ok(Self {
            kinds: vec![Kind { shift, capacity: Vec::new(), allowed: Vec::new(), ..*kind }],
            routes: vec![0],
            networks: vec![Network::of_legs(size, legs)?],
            timetables: vec![Timetable::of_spans(std::iter::once(arrival).chain(spans))?],
            groups: Groups::new(std::iter::repeat_n((1, None), size))?,
            is_needed: vec![true; size],
            order: Order::of_pairs(size, &memory::collect(pairs)?)?,
            loads: Vec::new(),
            has_choices: false,
            is_trimmed: false,
            has_deadlines: self.timing != Timing::None,
            ties: Vec::new(),
            origin: joints.departure,
            offset: 0.0,
            failure: Default::default(),
            ..*self
        })
    }

    /// Takes on precedences and windows that every plan of a lone route keeps, in place of its own.
    pub fn narrow(
        &mut self,
        pairs: &[(City, City)],
        window: Option<impl Fn(City) -> (f64, f64)>,
    ) -> Result<()> {
        // Sets would be spelt out, which slows the search.
        if self.order.sets.is_empty() {
            self.order.replace_pairs(Order::of_pairs(self.size(), pairs)?);
        }
        let Some(window) = window.filter(|_| self.has_waiting) else { return Ok(()) };
        for job in self.jobs() {
            let (span, (earliest, latest)) =
                (&mut self.timetables[0].visits[job as usize].span, window(job));
            span.latest = latest.clamp(span.earliest, span.latest);
            span.earliest = earliest.clamp(span.earliest, span.latest);
        }
        Ok(())
    }
}
