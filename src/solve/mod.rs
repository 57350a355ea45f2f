//! The driver: it checks the hints, chooses the solver, and makes the solution of what that finds.

mod addresses;
mod callbacks;
mod evaluate;
mod finish;
mod fixed_edges;
mod hints;
mod judge;
mod solution;
mod tuning;

use callbacks::Callbacks;
pub use evaluate::evaluate;
use judge::Judge;
pub use solution::{Route, Solution};

use crate::base::workers::Workers;
use crate::run::{Journal, Outcome, Report, Session};
use crate::{BoundKind, Instance, Options, Result, groups, plain, routes};

/// Finds a short tour, and a bound on how short any tour can be.
///
/// A budget that runs out is no error: the solution is then the best tour so far.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution> {
    instance.check_rules(options.settings.objective)?;
    in_session(instance, options, |session, judge, callbacks| {
        hints::check(instance, options)?;
        let outcome = match instance.chains[..] {
            [] => run_solver(session),
            _ => fixed_edges::solve(session, run_solver),
        };
        finish::finish(session, judge, callbacks, outcome)
    })
}

/// Computes a length that no tour is below. Stopped early by the time limit or the interrupt, it
/// returns a lower value that is still valid.
pub fn bound(instance: &Instance, kind: BoundKind, options: &Options) -> Result<f64> {
    instance.check_rules(options.settings.objective)?;
    let mut options = options.clone();
    let settings = &mut options.settings;
    (settings.target_length, settings.target_gap) = (None, None);
    (settings.iterations, settings.stall) = (None, None);
    (options.progress, options.on_tour) = (None, None);
    options.set_start_tour(&[]);
    in_session(instance, &options, |session, _, _| match instance.chains[..] {
        [] => run_bound(session, kind),
        _ => fixed_edges::bound(session, |session| run_bound(session, kind)),
    })
}

fn in_session<R>(
    instance: &Instance,
    options: &Options,
    work: impl FnOnce(&Session, Judge, &Callbacks) -> R,
) -> R {
    let clock = &options.start_clock();
    let journal = &Journal::new(options.log.as_deref(), instance.size());
    let judge = Judge::new(instance, &options.settings, clock);
    let callbacks = Callbacks::new(judge, options, clock, journal);
    let listener = |report: Report| callbacks.hear(report);
    let session = Session {
        instance,
        options,
        clock,
        workers: &Workers::new(options.settings.threads),
        journal,
        listener: if callbacks.are_set() { Some(&listener) } else { None },
        is_callers: true,
        ends_by_own_rule: false,
        group_search: groups::search,
        guide: None,
    };
    work(&session, judge, &callbacks)
}

enum Solver {
    Plain,
    Groups,
    Routes,
}

impl Solver {
    fn of(session: &Session) -> Self {
        let Session { instance, options, .. } = session;
        if instance.has_order_rules(options.settings.objective) {
            Self::Routes
        } else if instance.has_choices() {
            Self::Groups
        } else {
            Self::Plain
        }
    }
}

fn run_solver(session: &Session) -> Result<Outcome> {
    match Solver::of(session) {
        Solver::Plain => plain::solve(session),
        Solver::Groups => groups::solve(session),
        Solver::Routes => routes::solve(session),
    }
}

fn run_bound(session: &Session, kind: BoundKind) -> Result<f64> {
    match Solver::of(session) {
        Solver::Plain => plain::bound(session, kind),
        Solver::Groups => groups::bound(session, kind),
        Solver::Routes => routes::bound(session, kind),
    }
}
