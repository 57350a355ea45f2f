//! Lower bounds with no matrix.

use super::assignment::{assign_all, assign_list};
use super::form::Form;
use super::graphs::Graphs;
use crate::bounds::one_tree::{Check, OneTreeAscent};
use crate::bounds::{Assignment, Candidates};
use crate::model::options::{BoundChoice, Settings};
use crate::plain::task::Task;
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::search::regions::{LinkCosts, LinkGraph, LinkedTour};
use crate::{BoundKind, Cost, Result, memory, tour};

pub(super) fn asked_for(settings: &Settings) -> Option<BoundKind> {
    match settings.bound {
        BoundChoice::Auto => None,
        BoundChoice::Assignment => Some(BoundKind::Assignment),
        BoundChoice::HeldKarp => Some(BoundKind::HeldKarp),
    }
}

/// Raises the run's bound, with no search for a tour beyond what the bound needs.
pub(super) fn compute(task: &Task, form: &Form, kind: BoundKind, run: &mut Run) -> Result<()> {
    let costs = form.costs(task);
    match (kind, form) {
        (BoundKind::Assignment, Form::List(list, coding)) => {
            assign_list(task, list, coding, false, run).map(drop)
        }
        (BoundKind::Assignment, _) => assign_all(form, costs, run).map(drop),
        (BoundKind::HeldKarp, _) => {
            let Some(mut graphs) = Graphs::of(task, form, None, run)? else { return Ok(()) };
            let Some(tour) = graphs.local_optimum(costs, run)? else { return Ok(()) };
            let Some(tour) = graphs.refine(tour, costs, run)? else { return Ok(()) };
            ascend(form, &graphs, &tour, costs, tuning::LONE_ASCENT_SHARE, run)
        }
    }
}

/// Looks at all costs, if the caller has asked for the assignment bound or the blind search for
/// candidates has failed. In the second case, returns the graphs that the assignment leads to.
pub(super) fn scan_if_wanted(
    form: &Form,
    graphs: &Graphs,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<Option<Graphs>> {
    let is_asked = run.settings.bound == BoundChoice::Assignment;
    if run.should_stop() {
        return Ok(None);
    }
    let has_failed = match (form, &graphs.directed) {
        (Form::List(..), _) => return Ok(None),
        (Form::Function(function), Some(graph))
            if is_asked
                || function.callback.candidates.is_empty()
                    && costs.size <= tuning::LARGEST_RESCUE =>
        {
            let clock = run.clock();
            let began = clock.seconds();
            let recall =
                run.phase("candidates", |run| graph.recall(costs.named(&graphs.names), run));
            let one_scan = (clock.seconds() - began) * (costs.size / tuning::RECALL_ROWS) as f64;
            let is_in_time = |left: f64| left > tuning::RESCUE_SCANS * one_scan;
            recall < tuning::LEAST_RECALL
                && (is_asked || clock.seconds_left().is_none_or(is_in_time))
        }
        _ => false,
    };
    if !(is_asked || has_failed) || run.should_stop() {
        return Ok(None);
    }
    let assignment = assign_all(form, costs, run)?;
    if !has_failed || run.should_stop() || !assignment.is_complete() {
        return Ok(None);
    }
    run.phase("candidates", |run| {
        let Assignment { tail_price, head_price, next, .. } = &assignment;
        let width = tuning::LINKS_PER_END;
        let found =
            Candidates::by_reduced_cost(&costs, tail_price, head_price, width, run.clock())?;
        let Some(Candidates { outgoing, .. }) = found else { return Ok(None) };
        let cover = (0..).zip(next).map(|(tail, &head)| (tail, head, costs.cost(tail, head)));
        let out_of = |tail| outgoing.of(tail).iter().map(move |arc| (tail, arc.city, arc.cost));
        let graph = LinkGraph::of_arcs(
            costs.cities().flat_map(out_of).chain(cover),
            tail_price,
            head_price,
            run.clock(),
        )?;
        Graphs::of_directed(graph, Vec::new(), Some(assignment), costs, run).map(Some)
    })
}

/// Points always get a bound near Held-Karp's. Other costs must all be looked at for it, so they
/// get it only if the caller asks.
pub(super) fn ascend_if_wanted(
    form: &Form,
    graphs: &Graphs,
    tour: &LinkedTour,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<()> {
    let is_asked = run.settings.bound == BoundChoice::HeldKarp;
    let clock = run.clock();
    // One check takes about as long as all phases so far.
    let is_in_time =
        clock.seconds_left().is_none_or(|left| left > tuning::LEAST_ASCENT_TIME * clock.seconds());
    let share = match form {
        _ if is_asked => tuning::ASKED_ASCENT_SHARE,
        Form::Points(_) if is_in_time => tuning::ASCENT_SHARE,
        _ => return Ok(()),
    };
    ascend(form, graphs, tour, costs, share, run)
}

/// Takes about this share of the time left, if there is a limit.
fn ascend(
    form: &Form,
    graphs: &Graphs,
    tour: &LinkedTour,
    costs: LinkCosts,
    share: f64,
    run: &mut Run,
) -> Result<()> {
    run.phase_if_running("Held-Karp", |run| {
        let (graph, n) = (graphs.first(costs).0, costs.size);
        let costs = costs.named(&graphs.names);
        let order = tour.order()?;
        let arcs = graphs.directed.as_ref().unwrap_or(graph).arcs();
        let pairs = memory::collect(arcs.chain(tour::arcs(&order)))?;
        let prices = match (&graphs.assignment, &graphs.directed) {
            (_, None) => [memory::filled(0, n)?, memory::filled(0, n)?],
            _ if graphs.is_symmetric => levelling_prices(costs)?,
            (Some(Assignment { tail_price, head_price, .. }), _) => [
                memory::collect(tail_price.iter().copied())?,
                memory::collect(head_price.iter().copied())?,
            ],
            (None, Some(directed)) => {
                let Assignment { tail_price, head_price, .. } = directed.assign(run)?;
                [tail_price, head_price]
            }
        };
        let (check, checks) = match form {
            Form::Points(points) => {
                (Check::Nearby(points, &graphs.names), tuning::nearby_checks(n))
            }
            _ => (Check::Scan, tuning::SCAN_CHECKS),
        };
        let (ceiling, gate) = (form.coding().ceiling, costs.gate_number());
        let mut ascent =
            OneTreeAscent::new(&costs, ceiling, pairs, prices, graphs.is_symmetric, gate)?;
        let seconds = run.clock().seconds_left().map(|left| share * left);
        let effort = (tuning::ascent_steps(n), checks);
        ascent.raise_bound(check, effort, seconds, &|| form.bounds_hold(), run)
    })
}

/// Prices of tails and heads that take any `p(j) - p(i)` off costs that are symmetric but for it.
fn levelling_prices(costs: LinkCosts) -> Result<[Vec<Cost>; 2]> {
    let pivot = u32::from(costs.gate_number() == Some(0));
    let level = |city| {
        let ways = [costs.cost(city, pivot), costs.cost(pivot, city)];
        if ways.iter().all(|&way| way < costs.penalty) { (ways[0] - ways[1]) / 2 } else { 0 }
    };
    let tails = memory::collect(costs.cities().map(level))?;
    let heads = memory::collect(tails.iter().map(|price| -price))?;
    Ok([tails, heads])
}
