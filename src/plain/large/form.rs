//! The three forms of costs, and what each does its own way.

use crate::model::instance::Source;
use crate::model::options::Algorithm;
use crate::plain::task::Task;
use crate::problem::computed::Computed;
use crate::problem::points::PointCosts;
use crate::problem::sparse::Sparse;
use crate::problem::spatial_index::SpatialIndex;
use crate::problem::{Coding, Costs};
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::search::partial;
use crate::search::regions::{LinkCosts, LinkedTour, index_of_cities, offer_blind_walk};
use crate::{City, Cost, Result, memory, tour};

pub(super) enum Form<'a> {
    List(Sparse, Coding),
    Function(Computed<'a>),
    Points(PointCosts<'a>),
}

impl<'a> Form<'a> {
    pub fn of(task: &'a Task) -> Result<Self> {
        let Task { instance, reduction, clock, .. } = task;
        task.session.phase("coding", || {
            Ok(match &instance.source {
                Source::Arcs(list) => {
                    clock.charge(list.listed().len() * work::SORTED_LINK);
                    let (costs, coding) = Sparse::new(instance, list, reduction)?;
                    Self::List(costs, coding)
                }
                Source::Callback(callback) => {
                    Self::Function(Computed::new(instance, callback, reduction, clock)?)
                }
                Source::Points(points) => {
                    Self::Points(PointCosts::new(instance, points, reduction))
                }
                Source::Matrix(_) => unreachable!("a matrix has its own schedule"),
            })
        })
    }

    pub fn coding(&self) -> &Coding {
        match self {
            Self::List(_, coding) => coding,
            Self::Function(costs) => &costs.coding,
            Self::Points(costs) => &costs.coding,
        }
    }

    pub fn costs(&self, task: &Task) -> LinkCosts<'_> {
        let penalty = self.coding().penalty;
        let mut costs;
        match self {
            Self::List(list, _) => {
                costs = LinkCosts::new(list, penalty);
                costs.unlisted = Some(list.other);
            }
            Self::Function(function) => {
                costs = LinkCosts::new(function, penalty);
                costs.thread_safe = function.callback.thread_safe;
            }
            Self::Points(points) => {
                costs = LinkCosts::new(points, penalty);
                costs.places = Some(points.places);
                costs.is_symmetric = points.places.points.is_symmetric()
                    && task.instance.required.is_empty()
                    && task.instance.forbidden.is_empty();
            }
        }
        costs.gate = task.reduction.gate();
        costs
    }

    /// Fails if a function has returned something that is no cost.
    pub fn check(&self) -> Result<()> {
        if let Self::Function(costs) = self { costs.check() } else { Ok(()) }
    }

    /// Whether a bound on the coded costs holds for the caller's.
    pub fn bounds_hold(&self) -> bool {
        !matches!(self, Self::Function(costs) if !costs.bounds_hold())
    }

    /// A function's costs on a better scale, if the run's best tour shows one.
    pub fn rescaled(&self, run: &mut Run) -> Result<Option<Computed<'a>>> {
        match self {
            Self::Function(costs) if !run.should_stop() => run.phase("coding", |run| {
                run.best().map_or(Ok(None), |best| costs.rescaled(best, run.clock()))
            }),
            _ => Ok(None),
        }
    }

    /// A run that only ever holds tours without a missing arc, since their lengths do not tell.
    pub fn start_run<'t>(&self, task: &'t Task) -> Result<Run<'t>> {
        let mut run = match self {
            Self::Function(costs) => task.run_in(costs.units()),
            _ => task.empty_run(self.coding()),
        };
        run.units.penalty = Cost::MAX;
        run.reserve_tour(task.reduction.size())?;
        if let Self::Points(_) = self {
            run.raise_bound(0);
        }
        Ok(run)
    }

    /// Offers the caller's tours, and the best one of an earlier schedule.
    pub fn offer_known_tours(&self, task: &Task, run: &mut Run) -> Result<()> {
        let costs = self.costs(task);
        let reduced = task.options.start_tours.iter().map(|tour| task.reduction.reduce_tour(tour));
        let mut starts: Vec<_> = reduced.collect();
        for partial in partial_tours(task, true) {
            starts
                .push(run.phase("insertion", |_| partial::complete(&costs, &partial, task.clock))?);
        }
        starts.sort_by_cached_key(|start| tour::length(&costs, start));
        for known in starts.iter().chain(task.earlier.borrow().as_ref()) {
            offer_order(known, costs, run);
        }
        run.start_tours = starts;
        Ok(())
    }

    /// Offers the known tours, and one for about the price of reading the instance. For
    /// symmetric points, that comes with their index.
    pub fn offer_first_tour(&self, task: &Task, run: &mut Run) -> Result<Option<SpatialIndex>> {
        let costs = self.costs(task);
        self.offer_known_tours(task, run)?;
        let mut index = None;
        match self {
            _ if run.best().is_some() && run.should_stop() => {}
            // The schedule for sparse costs has made the greedy tour, and reserved the time.
            Self::List(..) if task.earlier.borrow().is_some() => return Ok(None),
            Self::List(list, _) => {
                offer_order(&memory::collect(costs.cities())?, costs, run);
                reserve_time(run);
                // It might beat the algorithm that the caller has named.
                if run.settings.algorithm == Algorithm::Auto {
                    let greedy = LinkedTour::greedy_of_list(list, costs, run)?;
                    greedy.iter().try_for_each(|tour| tour.offer(costs, run))?;
                }
            }
            Self::Points(points) if points.places.points.is_symmetric() => {
                let built = index_of_cities(costs, points.places, run.clock())?;
                let order = built.as_ref().map_or_else(|rough| &rough[..], SpatialIndex::items);
                offer_order(&memory::collect(order.iter().copied().chain(costs.gate))?, costs, run);
                index = built.ok();
            }
            _ => offer_blind_walk(costs, run)?,
        }
        reserve_time(run);
        Ok(index)
    }
}

/// The caller's partial tours that can be completed at once, or else those that cannot.
pub(super) fn partial_tours(task: &Task, at_once: bool) -> impl Iterator<Item = Vec<City>> {
    let n = task.reduction.size();
    let reduced = task.options.partial_tours.iter().map(|tour| task.reduction.reduce_tour(tour));
    reduced.filter(move |tour| {
        let calls = 2 * n * (n - tour.len());
        !tour.is_empty() && (calls <= tuning::insertion_calls(n)) == at_once
    })
}

/// Offers a tour unless it uses a missing arc.
pub(super) fn offer_order(order: &[City], costs: LinkCosts, run: &mut Run) {
    run.clock().charge(order.len() * costs.cost_work());
    let present = |(tail, head)| Some(costs.cost(tail, head)).filter(|&cost| cost < costs.penalty);
    if let Some(length) = tour::arcs(order).map(present).sum::<Option<Cost>>() {
        run.offer(order, length);
    }
}

/// Steps that go over the whole tour cannot be cut short, and take about as long as those so far.
fn reserve_time(run: &Run) {
    if run.best().is_some() {
        run.clock().reserve_as_much_again();
    }
}
