//! The words for a contradiction that tightening has found.

use super::{Failure, tidy};
use crate::problem::infeasible;
use crate::routes::coded::Conflict;
use crate::routes::problem::NONE;
use crate::{City, Error};

impl Failure<'_> {
    pub fn of_conflict(&self, conflict: Conflict) -> Error {
        let label = |stop| self.stops.label(stop);
        let cause = match conflict {
            Conflict::Cycle(cycle) => {
                let labels: Vec<String> =
                    cycle.iter().chain(&cycle[..1]).map(|&it| label(it)).collect();
                format!("the rules force a cycle: {}", labels.join(" before "))
            }
            Conflict::Unreachable(stop, arrival) => format!(
                "{} cannot be reached before {}, but its window closes at {}",
                label(stop),
                tidy(arrival + self.problem.origin),
                self.latest(stop)
            ),
            Conflict::NoReturn(stop) => format!(
                "a tour that keeps the window of {} cannot end at {} by {}",
                label(stop),
                label(0),
                self.latest(0)
            ),
            Conflict::Exclusive(one, other) => format!(
                "the windows of {} and {} exclude each other: whichever is first, the other is late",
                label(one),
                label(other)
            ),
            Conflict::LateAfter(first, second) => format!(
                "{} must come before {}, which is then late for its window",
                label(first),
                label(second)
            ),
            Conflict::Squeezed(stop) => format!(
                "the window of {} cannot be kept along with those of the cities around it",
                label(stop)
            ),
            Conflict::NoWayIn(stop) => format!("the rules leave no arc into {}", label(stop)),
            Conflict::NoWayOut(stop) => {
                let exit = Some(self.stops.exits[stop as usize]).filter(|&city| city != NONE);
                let exit = exit.map(|city| self.stops.instance.label(city as usize));
                format!("the rules leave no arc out of {}", exit.unwrap_or_else(|| label(stop)))
            }
            Conflict::DeadGroup(stop) => {
                format!("the rules let no city in the group of {} be visited", label(stop))
            }
        };
        infeasible(cause)
    }

    fn latest(&self, stop: City) -> f64 {
        tidy(self.problem.timetables[0].span(stop).latest)
    }
}
