//! The best plan of a small fleet, from the best routes through each set of jobs: dynamic programming
//! over the sets that the first vehicles serve.

use crate::base::bits::ones;
use crate::base::{Clock, memory};
use crate::model::options::Objective;
use crate::routes::problem::Problem;
use crate::routes::summaries::Worth;
use crate::{City, Result};

/// Jobs, by their distance from the first.
pub type JobSet = u64;

/// What a search has found out.
pub struct Finding {
    /// The best plan that it has met.
    pub order: Option<Vec<City>>,
    /// No plan beats both that and the one that was known, unless it is worth this or more.
    pub bound: f64,
}

/// A whole route, or several.
#[derive(Clone, Copy)]
pub struct Offer {
    pub visited: JobSet,
    /// What it adds to the objective, a makespan aside.
    pub cost: f64,
    pub end: f64,
    pub length: f64,
    /// For one route, its last step in the trail. For several, their entry in the history.
    pub step: u32,
}

impl Offer {
    #[inline]
    fn worth(&self) -> Worth {
        Worth { value: self.cost, length: self.length }
    }
}

/// For each set, the offers that no other beats.
struct Fronts {
    lists: Vec<Vec<Offer>>,
    counts_end: bool,
}

impl Fronts {
    fn new(problem: &Problem) -> Result<Self> {
        let sets = 1 << problem.jobs().len();
        memory::check_room(300 * sets)?;
        Ok(Self {
            lists: vec![Vec::new(); sets],
            counts_end: problem.objective == Objective::Makespan,
        })
    }

    /// Says whether it is kept.
    #[inline]
    fn add(&mut self, offer: Offer) -> bool {
        let beats = |one: &Offer, other: &Offer| {
            !other.worth().beats(one.worth()) && (!self.counts_end || one.end <= other.end)
        };
        let list = &mut self.lists[offer.visited as usize];
        let is_kept = !list.iter().any(|old| beats(old, &offer));
        if is_kept {
            list.retain(|old| !beats(&offer, old));
            list.push(offer);
        }
        is_kept
    }
}

/// `offers` has the routes of each kind, `rivals` the jobs that cannot be on another route than each,
/// and `route` gives the stops of an offer's step. `None` if the clock runs out.
pub fn solve(
    problem: &Problem,
    offers: &[Vec<Offer>],
    rivals: &[JobSet],
    route: &dyn Fn(u32) -> Vec<City>,
    clock: Option<&Clock>,
) -> Result<Option<Finding>> {
    let all: JobSet = (1 << rivals.len()) - 1;
    // Each entry is the one for the routes before it, and the step of its own route.
    let mut history: Vec<(u32, u32)> = Vec::new();
    let mut plans = Fronts::new(problem)?;
    plans.add(Offer { visited: 0, cost: 0.0, end: 0.0, length: 0.0, step: u32::MAX });
    for vehicles in problem.routes.chunk_by(|one, other| one == other) {
        let mut routes = Fronts::new(problem)?;
        offers[vehicles[0] as usize].iter().for_each(|&offer| _ = routes.add(offer));
        for _ in vehicles {
            let mut longer = Fronts::new(problem)?;
            for (served, before) in (0..).zip(&plans.lists).filter(|it| !it.1.is_empty()) {
                let free = all & !ones(&[served]).fold(served, |set, job| set | rivals[job]);
                for own in
                    std::iter::successors(Some(free), |&set| Some(set.checked_sub(1)? & free))
                {
                    for (route, plan) in routes.lists[own as usize]
                        .iter()
                        .flat_map(|it| before.iter().map(move |plan| (it, plan)))
                    {
                        let joined = Offer {
                            visited: served | own,
                            cost: plan.cost + route.cost,
                            end: plan.end.max(route.end),
                            length: plan.length + route.length,
                            step: history.len() as u32,
                        };
                        if longer.add(joined) {
                            memory::push(&mut history, (plan.step, route.step))?;
                        }
                    }
                }
                if clock.is_some_and(|clock| {
                    clock.expired_after((8 * before.len()) << free.count_ones())
                }) {
                    return Ok(None);
                }
            }
            plans = longer;
        }
    }
    let (mut best, skips) = ((Worth::NONE, None), skip_costs(problem));
    for plan in plans.lists.iter().flatten() {
        let worth = Worth {
            value: plan.cost + makespan(problem, plan.end) + skips(plan.visited),
            length: plan.length,
        };
        if worth.value < f64::INFINITY && worth.beats(best.0) {
            best = (worth, Some(plan.step));
        }
    }
    let order = best.1.map(|last| {
        let entries =
            std::iter::successors(history.get(last as usize), |it| history.get(it.0 as usize));
        let routes: Vec<_> = entries.map(|entry| route(entry.1)).collect();
        routes.into_iter().rev().flatten().collect()
    });
    Ok(Some(Finding { order, bound: f64::INFINITY }))
}

/// What a plan pays for the groups that its jobs leave out; infinite if one must be served.
pub fn skip_costs(problem: &Problem) -> impl Fn(JobSet) -> f64 {
    let (groups, first) = (&problem.groups, problem.jobs().start);
    move |visited| {
        let is_left_out =
            |&group: &u32| groups.cities(group).all(|job| visited >> (job - first) & 1 == 0);
        let left_out = problem.job_groups().filter(is_left_out);
        left_out.map(|group| groups.skip_cost(group).unwrap_or(f64::INFINITY)).sum()
    }
}

/// What the last end adds to the objective.
pub fn makespan(problem: &Problem, end: f64) -> f64 {
    if problem.objective == Objective::Makespan { end - problem.origin } else { 0.0 }
}
