//! The default algorithm.

use crate::Result;
use crate::bounds::{Assignment, Candidates};
use crate::budget::Run;
use crate::construct::nearest_neighbour;
use crate::improve::or_opt::OrOpt;
use crate::problem::Costs;
use crate::tour::{self, ArrayTour};

pub(super) fn solve(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let first = nearest_neighbour::tour_from(costs, 0);
    run.offer(&first, tour::length(costs, &first));
    let assignment = Assignment::solve(costs, run.clock())?;
    run.raise_bound(assignment.bound);
    let Assignment { tail_price, head_price, .. } = &assignment;
    if let Some(candidates) =
        Candidates::by_reduced_cost(costs, tail_price, head_price, 10, run.clock())?
    {
        let mut descent = OrOpt::new(costs, &candidates.outgoing, head_price);
        let mut tour = ArrayTour::new(&first);
        costs.cities().for_each(|city| descent.wake(city));
        descent.descend(&mut tour, run.clock());
        run.offer(tour.order(), tour::length(costs, tour.order()));
    }
    Ok(())
}

pub(super) fn eax_alone(costs: &impl Costs, run: &mut Run) -> Result<()> {
    solve(costs, run)
}
