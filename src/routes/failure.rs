//! Why there is no tour, in the caller's terms.

use crate::routes::problem::{Conflict, RuledProblem, Stops, later};
use crate::run::Run;
use crate::{City, Error, Instance};

/// A message lists so many cities, and counts the rest.
const MOST_NAMED: usize = 10;

pub(super) struct Failure<'a> {
    pub instance: &'a Instance<'a>,
    pub stops: &'a Stops,
    pub problem: &'a RuledProblem,
}

impl Failure<'_> {
    pub fn explain(&self, conflict: Conflict) -> Error {
        let label = |stop| self.label(stop);
        let cause = match conflict {
            Conflict::Cycle(cycle) => {
                let labels: Vec<String> =
                    cycle.iter().chain(&cycle[..1]).map(|&it| label(it)).collect();
                format!("the rules force a cycle: {}", labels.join(" before "))
            }
            Conflict::Unreachable(stop, arrival) => format!(
                "{} cannot be reached before {arrival}, but its window closes at {}",
                label(stop),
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
                let exit = self.stops.exit(stop as usize).map(|city| self.instance.label(city));
                format!("the rules leave no arc out of {}", exit.unwrap_or_else(|| label(stop)))
            }
            Conflict::DeadGroup(stop) => {
                format!("the rules let no city in the group of {} be visited", label(stop))
            }
        };
        Error::Infeasible(format!("no tour exists: {cause}"))
    }

    /// For a proof by search, which has no short reason.
    pub fn proved(&self) -> Error {
        let problem = self.problem;
        let faults = [
            (problem.is_timed(), "misses a window"),
            (!self.instance.rules.precedences.is_empty(), "breaks a precedence"),
            (problem.has_missing || !problem.is_timed(), "needs a missing arc"),
        ];
        let faults: Vec<&str> = faults.iter().filter(|it| it.0).map(|it| it.1).collect();
        Error::Infeasible(format!(
            "no tour exists: every order of the cities {}",
            faults.join(" or ")
        ))
    }

    /// Says what is wrong with the tour that came closest.
    pub fn not_found(&self, run: &Run, closest: &[City]) -> Error {
        let problem = self.problem;
        let (mut late, mut missing, mut time) = (Vec::new(), Vec::new(), 0.0);
        let mut is_visited = vec![false; problem.groups.len()];
        for (at, &tail) in closest.iter().enumerate() {
            let head = closest.get(at + 1).copied().unwrap_or(0);
            is_visited[problem.group_of(tail)] = true;
            if problem.cost(tail, head) == problem.penalty()
                && let Some((from, to)) =
                    self.stops.exit(tail as usize).zip(self.stops.entry(head as usize))
            {
                missing.push(self.instance.arc_label(from, to));
            }
            if problem.is_timed() {
                let window = problem.windows[head as usize];
                time = later(time + problem.duration(tail, head), window.earliest);
                late.extend((time > window.latest).then(|| self.label(head)));
            }
        }
        let groups = problem.groups.iter().zip(is_visited);
        let left_out =
            groups.filter(|(it, is_visited)| !is_visited && it.skip_cost == problem.penalty());
        let left_out = left_out.map(|(group, _)| self.label(group.stops.start)).collect();
        let faults =
            [("is late at", late), ("lacks", missing), ("has no place for the group of", left_out)];
        let faults = faults.into_iter().filter(|it| !it.1.is_empty()).map(|(verb, mut names)| {
            let more =
                names.len().checked_sub(MOST_NAMED + 1).map(|it| format!(" and {} more", it + 1));
            names.truncate(MOST_NAMED);
            format!("{verb} {}{}", names.join(", "), more.unwrap_or_default())
        });
        Error::NoTourFound(format!(
            "the search ended ({}) before it found a tour that keeps the rules; one may exist. The \
             best attempt {}",
            run.stop_reason().name(),
            faults.collect::<Vec<_>>().join(", and ")
        ))
    }

    fn city(&self, stop: City) -> Option<usize> {
        self.stops.entry(stop as usize).or(self.stops.exit(stop as usize))
    }

    fn label(&self, stop: City) -> String {
        let Some(city) = self.city(stop) else { return "the ends of the path".into() };
        let is_chain = stop != 0 && self.stops.exit(stop as usize) != Some(city);
        let chain = if is_chain { " (with the required arcs from it)" } else { "" };
        format!("{}{chain}", self.instance.label(city))
    }

    /// The end of the stop's window, without its leeway where the caller has given it.
    fn latest(&self, stop: City) -> f64 {
        let own = self.city(stop).map_or(f64::INFINITY, |it| self.instance.rules.timing(it).latest);
        let is_alone = self.stops.exit(stop as usize) == self.city(stop) || stop == 0;
        if is_alone {
            own
        } else {
            own.min((self.problem.windows[stop as usize].latest * 1e6).round() / 1e6)
        }
    }
}
